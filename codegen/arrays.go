package codegen

import (
	"fmt"

	"github.com/dave/jennifer/jen"

	"github.com/slpc-dev/slpc/ir"
)

// array spells an instruction whose value is an array.
func (b *body) array(v ir.Value) {
	if b.slot[v] < 0 {
		id := b.temporary("a")
		b.add(jen.Var().Id(id).Index(jen.Lit(b.f.Len(v))).Add(b.g.dialect.elem()))
		b.exprs[v] = atom(jen.Id(id))
	}
	in, target := b.f.Code[v], b.value(v).code
	if in.Op == ir.OpPack {
		b.pack(target, b.f.Lists[in.A])
		return
	}
	b.add(jen.Id(b.g.callee(in.Op, b.f.Callees[in.B], b.testsZero)).CallFunc(func(args *jen.Group) {
		if b.g.dialect.context() != nil {
			args.Add(b.context().code)
		}
		args.Op("&").Add(target)
		args.Op("&").Add(b.value(in.A).code)
	}))
}

func span(array jen.Code, from, to jen.Code) *jen.Statement { return jen.Add(array).Index(from, to) }

func between(array jen.Code, from, to int) *jen.Statement {
	return span(array, jen.Lit(from), jen.Lit(to))
}

// pack fills an array. Neighbours in a parameter's row or in another array are copied at once.
func (b *body) pack(target jen.Code, list []ir.Value) {
	const shortestCopy = 3
	for i := 0; i < len(list); {
		source, start, length := b.run(list[i:])
		if length >= shortestCopy {
			b.add(jen.Copy(between(target, i, i+length), between(source(), start, start+length)))
			i += length
			continue
		}
		x := b.stored(list[i])
		b.add(jen.Add(target).Index(jen.Lit(i)).Op("=").Add(x.code))
		i++
	}
}

// run returns how many of the first values are neighbours in one Go array, that array, and where they start.
func (b *body) run(list []ir.Value) (source func() jen.Code, start, length int) {
	first, room := b.f.Code[list[0]], len(list)
	switch first.Op {
	case ir.OpElem:
		source, start = func() jen.Code { return b.value(first.A).code }, int(first.B)
	case ir.OpInput:
		p := locate(b.params, int(first.A))
		if !p.isArray() {
			return nil, 0, 1
		}
		rows, width, at := p, p.Shape[len(p.Shape)-1], int(first.A)-p.offset
		rows.Shape = p.Shape[:len(p.Shape)-1]
		source, start = func() jen.Code { return rows.element(jen.Id(p.id), at/width) }, at%width
		room = min(room, width-start)
	default:
		return nil, 0, 1
	}
	for next := first; length < room && b.f.Code[list[length]] == next; length++ {
		if first.Op == ir.OpElem {
			next.B++
		} else {
			next.A++
		}
	}
	return source, start, length
}

type calleeKey struct {
	op ir.Op
	ir.Callee
}

// callee returns the name of the helper that does a call, a loop or a routine, from array to array.
func (g *generator) callee(op ir.Op, c ir.Callee, testsZero bool) string {
	key := calleeKey{op, c}
	if name, ok := g.callees[key]; ok {
		return name
	}
	in, out := c.Sizes(op)
	flat := *c.Func
	flat.Signature = ir.Flat(c.Func.Name, in, out)
	s := g.newSignature(&flat)
	s.canFail = false // the public function answers for the constants
	name := fmt.Sprintf("%s%d", op, len(g.callees))
	g.callees[key] = g.prefix + name
	var statements []jen.Code
	if op == ir.OpCall {
		statements = g.newBody(s, testsZero).whole(name)
	} else {
		statements = s.repeat(op, c, g.callee(ir.OpCall, ir.Callee{Func: c.Func}, testsZero))
	}
	g.helper(name, func(name string) jen.Code {
		return g.funcHead(name).ParamsFunc(func(params *jen.Group) {
			if h := g.dialect.context(); h != nil {
				params.Id(s.context).Add(h.typ)
			}
			for _, v := range s.arguments() {
				params.Add(argument(v, s.scalarType(v)))
			}
		}).Block(statements...)
	})
	return g.callees[key]
}

// repeat returns the body of a loop or a routine around the helper called step.
func (s *signature) repeat(op ir.Op, c ir.Callee, step string) []jen.Code {
	args, result := jen.Id(s.params[0].id), jen.Id(s.results[0].id)
	in, next, round := jen.Id(s.name("in")), jen.Id(s.name("next")), jen.Id(s.name("round"))
	fixed, emitted := c.State+c.Shared(), len(c.Func.Outputs)-c.State
	from := func(array jen.Code, start, stride int) jen.Code {
		return span(array, jen.Lit(start).Op("+").Lit(stride).Op("*").Add(round), jen.Empty())
	}
	once := []jen.Code{jen.Id(step).CallFunc(func(group *jen.Group) {
		if s.context != "" {
			group.Id(s.context)
		}
		group.Op("&").Add(next)
		group.Op("&").Add(in)
	}), jen.Copy(between(in, 0, c.State), between(next, 0, c.State))}
	statements := []jen.Code{
		jen.Var().Add(in).Index(jen.Lit(fixed + c.Each)).Add(s.g.dialect.elem()),
		jen.Var().Add(next).Index(jen.Lit(c.State + emitted)).Add(s.g.dialect.elem()),
		jen.Copy(between(in, 0, fixed), between(args, 0, fixed)),
	}
	if op == ir.OpRoutine {
		b := &body{signature: s}
		stopped := prefix("!", s.g.dialect.operate(b, ir.Instr{Op: ir.OpIsZero, Type: ir.Bool}, atom(jen.Add(next).Index(jen.Lit(c.State))), expr{}))
		return append(statements,
			s.g.rt("iterate", "Until").Call(jen.Lit(c.Count), jen.Func().Params().Bool().Block(append(once, jen.Return(stopped.code))...)),
			jen.Op("*").Add(result).Op("=").Add(next))
	}
	if c.Each > 0 {
		once = append([]jen.Code{jen.Copy(between(in, fixed, fixed+c.Each), from(args, fixed, c.Each))}, once...)
	}
	if emitted > 0 {
		once = append(once, jen.Copy(from(result, c.State, emitted), between(next, c.State, c.State+emitted)))
	}
	loop := jen.Range().Lit(c.Count)
	if c.Each+emitted > 0 {
		loop = jen.Add(round).Op(":=").Add(loop)
	}
	return append(statements, jen.For(loop).Block(once...), jen.Copy(between(result, 0, c.State), between(in, 0, c.State)))
}
