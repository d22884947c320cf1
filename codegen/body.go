package codegen

import (
	"fmt"

	"github.com/dave/jennifer/jen"

	"github.com/slpc-dev/slpc/ir"
)

// body spells the instructions of one function as statements.
type body struct {
	*signature
	*plan
	// inPlace is the dialect, if it writes into temporaries.
	inPlace *pointers
	// testsZero says that the function, or one that calls it, compares with zero.
	testsZero bool
	// frame is the variable through which parts share values, and temps the array of temporaries.
	frame, temps string
	exprs        map[ir.Value]expr
	inputNames   map[int]string
	labels       map[string][]string
	temporaries  int
	// loads and statements are the current part, and usesContext says that it needs the handover.
	loads, statements []jen.Code
	usesContext       bool
}

func (g *generator) newBody(s *signature, testsZero bool) *body {
	b := &body{signature: s, testsZero: testsZero, exprs: map[ir.Value]expr{}, inputNames: map[int]string{}, labels: map[string][]string{}}
	if d, ok := g.dialect.(pointers); ok {
		b.inPlace = &d
	}
	b.plan = newPlan(s.f, b.inPlace != nil)
	if b.parts > 1 {
		b.frame = s.name("w")
	} else if b.inPlace != nil {
		b.temps = s.name("t")
	}
	return b
}

func (b *body) add(statement jen.Code) { b.statements = append(b.statements, statement) }

// context refers to the dialect's handover.
func (b *body) context() expr {
	b.usesContext = true
	return atom(jen.Id(b.signature.context))
}

func (b *body) typeOf(t ir.Type) *jen.Statement {
	switch {
	case t == ir.Count:
		return jen.Int()
	case t == ir.Bool && b.g.Type.Kind != Interval:
		return jen.Bool()
	}
	return b.g.dialect.elem()
}

func (b *body) temporary(letter string) string {
	b.temporaries++
	return b.name(fmt.Sprint(letter, b.temporaries))
}

// define puts x into a new local variable.
func (b *body) define(x expr, t ir.Type) expr {
	if x = b.g.dialect.settle(x); x.literal {
		x = call(b.typeOf(t), x)
	}
	id := b.temporary("t")
	b.add(jen.Id(id).Op(":=").Add(x.code))
	return atom(jen.Id(id))
}

// slotField is the field of the frame for values of a type.
func slotField(t ir.Type) string { return [...]string{"t", "holds", "counts"}[t] }

func (b *body) slotOf(v ir.Value) *jen.Statement {
	if b.frame == "" {
		return jen.Id(b.temps).Index(jen.Lit(int(b.slot[v])))
	}
	return jen.Id(b.frame).Dot(slotField(b.f.Code[v].Type)).Index(jen.Lit(int(b.slot[v])))
}

// input refers to an input. A function in one part reads its inputs before it writes any result,
// which is what lets them alias; one in several parts writes to its frame.
func (b *body) input(i int) expr {
	v := locate(b.params, i)
	switch {
	case !v.isArray():
		return atom(jen.Id(v.id))
	case b.parts > 1:
		return atom(v.element(jen.Id(v.id), i-v.offset))
	}
	if b.inputNames[i] == "" {
		if b.labels[v.id] == nil {
			b.labels[v.id] = v.Names()
		}
		label := b.labels[v.id][i-v.offset]
		if label == v.id {
			label += fmt.Sprint(i - v.offset)
		}
		b.inputNames[i] = b.name(label)
		b.loads = append(b.loads, jen.Id(b.inputNames[i]).Op(":=").Add(v.element(jen.Id(v.id), i-v.offset)))
	}
	return atom(jen.Id(b.inputNames[i]))
}

// value returns the expression for v.
func (b *body) value(v ir.Value) expr {
	switch in := b.f.Code[v]; {
	case in.Op == ir.OpInput:
		return b.input(int(in.A))
	case in.Op == ir.OpElem:
		return atom(jen.Add(b.value(in.A).code).Index(jen.Lit(int(in.B))))
	case in.Op == ir.OpCount:
		return literal(fmt.Sprint(in.A))
	case in.Type == ir.Array && b.slot[v] >= 0:
		return atom(jen.Id(b.frame).Dot(fmt.Sprint("a", v)))
	case b.slot[v] >= 0 && b.inPlace != nil && in.Type == ir.Element:
		return expr{code: jen.Op("&").Add(b.slotOf(v)), prec: precUnary, receiver: b.slotOf(v)}
	case b.slot[v] >= 0:
		return atom(b.slotOf(v))
	case in.Op == ir.OpConst:
		return b.g.dialect.constant(b, b.f.Consts[in.A])
	case in.Op.IsLeaf() || b.folded[v]:
		return b.operation(in)
	}
	return b.exprs[v]
}

func (b *body) operands(in ir.Instr) (x, y expr) {
	if in.Op.Arity() > 0 {
		x = b.value(in.A)
	}
	if in.Op.Arity() > 1 {
		y = b.value(in.B)
	}
	if x.literal && (y.literal || y.code == nil) {
		x = b.define(x, ir.Element) // or Go would compute with untyped constants
	}
	return x, y
}

func (b *body) operation(in ir.Instr) expr {
	x, y := b.operands(in)
	return b.g.dialect.operate(b, in, x, y)
}

// stored returns v as it goes into an array or a result.
func (b *body) stored(v ir.Value) expr { return b.g.dialect.settle(b.value(v)) }

// result returns v as a value that the caller may keep.
func (b *body) result(v ir.Value) jen.Code {
	if b.inPlace != nil && b.f.Code[v].Type == ir.Element {
		return b.inPlace.clone(b.value(v)).code
	}
	return b.stored(v).code
}

// holds returns the condition v as a Go bool.
func (b *body) holds(v ir.Value) expr {
	if b.g.Type.Kind == Interval {
		return infix(atom(b.value(v).at(precAtom).Dot("Lo")), "==", precCompare, literal("1"))
	}
	return b.value(v)
}

// keep gives the value v its home.
func (b *body) keep(v ir.Value, x expr) {
	if b.slot[v] >= 0 {
		b.add(b.slotOf(v).Op("=").Add(b.g.dialect.settle(x).code))
	} else {
		b.exprs[v] = b.define(x, b.f.Code[v].Type)
	}
}

func (b *body) instruction(v ir.Value) {
	switch in := b.f.Code[v]; {
	case in.Op == ir.OpConst && b.slot[v] >= 0:
		b.add(method(b.value(v), "SetRat", b.g.dialect.constant(b, b.f.Consts[in.A])).code)
	case in.Op.IsLeaf() || in.Op == ir.OpElem || b.folded[v]:
	case in.Type == ir.Array:
		b.array(v)
	case in.Op == ir.OpSelect:
		b.selection(v)
	case b.inPlace != nil && in.Type == ir.Element:
		x, y := b.operands(in)
		b.add(b.inPlace.set(b.value(v), in.Op, x, y))
	default:
		b.keep(v, b.operation(in))
	}
}

func (b *body) selection(v ir.Value) {
	in := b.f.Code[v]
	c, yes, no := b.value(in.A), b.stored(in.B), b.stored(in.C)
	if d, ok := b.g.dialect.(intervals); ok {
		b.keep(v, d.choose(c, yes, no))
	} else if b.inPlace != nil && in.Type == ir.Element {
		b.add(jen.If(c.code).Block(method(b.value(v), "Set", yes).code).Else().Block(method(b.value(v), "Set", no).code))
	} else {
		b.keep(v, no)
		b.add(jen.If(c.code).Block(jen.Add(b.value(v).code).Op("=").Add(yes.code)))
	}
}
