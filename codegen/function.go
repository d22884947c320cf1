package codegen

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/slpc-dev/slpc/ir"
)

// printFunction declares the function for one point: the Go twin, behind a call to its kernel if it has one.
func (g *generator) printFunction(f *function) {
	doc := f.Doc
	if doc == "" {
		doc = fmt.Sprintf("%s is generated from %s.", f.name, g.Source)
	}
	s, twin := g.newSignature(f.Func), f.name
	if s.canFail {
		doc += "\n\nIt reports false where it is undefined, and its other results then mean nothing."
	}
	if f.pointKernel != nil {
		twin = g.prefix + f.name + "_go"
		g.file.Add(docComment(doc).Add(g.newSignature(f.Func).dispatch(f, twin))).Line()
		doc = fmt.Sprintf("%s is %s in plain Go.", twin, f.name)
	}
	head := s.head(twin)
	b := g.newBody(s, f.Uses(ir.OpIsZero) && !f.fuseFreely)
	statements := b.whole(f.name)
	if h := g.dialect.context(); h != nil && b.usesContext {
		statements = append(h.setUp(s), statements...)
	}
	g.file.Add(docComment(doc).Add(head).Block(statements...)).Line()
}

// whole returns the statements of the function. The parts of a long one become helpers named after it.
func (b *body) whole(name string) []jen.Code {
	var returned []jen.Code
	if b.parts == 1 {
		returned = b.inOnePart()
	} else {
		returned = b.inParts(name)
	}
	if b.canFail {
		returned = append(returned, b.success().code)
	}
	if returned != nil {
		b.add(jen.Return(returned...))
	}
	return slices.Concat(b.loads, b.statements)
}

// success returns the function's ok.
func (b *body) success() expr {
	var conditions []expr
	if b.f.CanFail {
		conditions = append(conditions, b.holds(b.f.OK))
	}
	if b.g.Type.Kind == Generic {
		conditions = append(conditions, method(b.context(), "OK"))
	} else {
		seen := map[string]bool{}
		for _, q := range fractions(b.f) {
			if key := q.Denom().String(); !seen[key] {
				seen[key] = true
				conditions = append(conditions, prefix("!", b.inPlace.isZero(b.inPlace.constant(b, new(big.Rat).SetInt(q.Denom())))))
			}
		}
	}
	all := conditions[0]
	for _, c := range conditions[1:] {
		all = infix(all, "&&", precAnd, c)
	}
	return all
}

// prepareTemporaries gives those of big.Float their precision.
func (b *body) prepareTemporaries(temps *jen.Statement) {
	if b.g.Type.Kind == BigFloat && b.slots[ir.Element] > 0 {
		i := jen.Id(b.name("k"))
		b.add(jen.For(jen.Add(i).Op(":=").Range().Add(temps)).Block(jen.Add(temps).Index(i).Dot("SetPrec").Call(b.context().code)))
	}
}

func (b *body) inOnePart() (returned []jen.Code) {
	if n := b.slots[ir.Element]; n > 0 {
		b.add(jen.Var().Id(b.temps).Index(jen.Lit(n)).Add(b.inPlace.number()))
		b.prepareTemporaries(jen.Id(b.temps))
	}
	for v := range b.f.Code {
		b.instruction(ir.Value(v))
	}
	for _, r := range b.results {
		for i, v := range b.f.Outputs[r.offset:][:r.Size()] {
			if result := b.result(v); r.isArray() {
				b.add(r.element(jen.Id(r.id), i).Op("=").Add(result))
			} else {
				returned = append(returned, result)
			}
		}
	}
	return returned
}

func (b *body) resultField(r variable) *jen.Statement {
	return jen.Id(b.frame).Dot(fmt.Sprint("out", slices.IndexFunc(b.results, func(v variable) bool { return v.id == r.id })))
}

// frameType declares the struct through which the parts share values and gather the results.
func (b *body) frameType(name string) *jen.Statement {
	var fields []jen.Code
	for t, n := range b.slots {
		entry := b.typeOf(ir.Type(t))
		if b.inPlace != nil && ir.Type(t) == ir.Element {
			entry = b.inPlace.number()
		}
		if n > 0 {
			fields = append(fields, jen.Id(slotField(ir.Type(t))).Index(jen.Lit(n)).Add(entry))
		}
	}
	for v, in := range b.f.Code {
		if in.Type == ir.Array && b.slot[v] >= 0 {
			fields = append(fields, jen.Id(fmt.Sprint("a", v)).Index(jen.Lit(b.f.Len(ir.Value(v)))).Add(b.g.dialect.elem()))
		}
	}
	for i, r := range b.results {
		fields = append(fields, jen.Id(fmt.Sprint("out", i)).Add(arrayOf(r, b.scalarType(r))))
	}
	typ := b.g.helper(name+"_frame", func(name string) jen.Code { return jen.Type().Id(name).Add(b.g.typeParams()).Struct(fields...) })
	if b.g.Type.Kind == Generic {
		typ.Types(jen.Id("T"))
	}
	return typ
}

func (b *body) inParts(name string) (returned []jen.Code) {
	frame := b.frameType(name)
	params, args := []jen.Code{jen.Id(b.frame).Op("*").Add(frame)}, []jen.Code{jen.Op("&").Id(b.frame)}
	if h := b.g.dialect.context(); h != nil {
		params, args = append(params, jen.Id(b.signature.context).Add(h.typ)), append(args, b.context().code)
	}
	for _, p := range b.params {
		params, args = append(params, argument(p, b.scalarType(p))), append(args, jen.Id(p.id))
	}
	var calls []jen.Code
	for v := range b.f.Code {
		b.instruction(ir.Value(v))
		b.storeOutputs(ir.Value(v))
		if v+1 < len(b.f.Code) && b.part[v+1] == b.part[v] || b.g.ctx.Err() != nil {
			continue
		}
		calls = append(calls, b.g.helper(fmt.Sprint(name, "_part", b.part[v]), func(name string) jen.Code {
			return b.g.funcHead(name).Params(params...).Block(b.statements...)
		}).Call(args...))
		b.statements = nil
		clear(b.exprs)
	}
	b.add(jen.Var().Id(b.frame).Add(frame))
	b.prepareTemporaries(jen.Id(b.frame).Dot(slotField(ir.Element)))
	b.statements = append(b.statements, calls...)
	for _, r := range b.results {
		if r.isArray() {
			b.add(jen.Op("*").Id(r.id).Op("=").Add(b.resultField(r)))
		} else {
			returned = append(returned, b.resultField(r))
		}
	}
	return returned
}

// storeOutputs writes v to the frame's results. A sparse result's zeros are there already, in the types whose zero value is zero.
func (b *body) storeOutputs(v ir.Value) {
	in := b.f.Code[v]
	if in.Op == ir.OpConst && b.f.Consts[in.A].Sign() == 0 && b.inPlace == nil && b.g.Type.Kind != Generic {
		return
	}
	for _, i := range b.outputs[v] {
		r := locate(b.results, i)
		result := b.result(v)
		b.add(r.element(b.resultField(r), i-r.offset).Op("=").Add(result))
	}
}

// dispatch returns the public function that tries the assembly kernel and falls back on the twin.
func (s *signature) dispatch(f *function, twin string) jen.Code {
	head := s.head(f.name)
	var statements, pointers, args, returned []jen.Code
	for _, v := range slices.Concat(s.results, s.params) {
		pointers = append(pointers, jen.Op("&").Add(v.element(jen.Id(v.id), 0)))
	}
	for _, v := range s.arguments() {
		args = append(args, jen.Id(v.id))
	}
	for _, v := range s.returned() {
		if returned = append(returned, jen.Id(v.id)); len(s.returned()) == 1 && !s.canFail {
			statements = append(statements, jen.Var().Id(v.id).Add(s.scalarType(v)))
		}
	}
	defined, done := "_", s.name("done")
	if s.canFail {
		defined = s.name("defined")
		returned = append(returned, jen.Id(defined))
	}
	fallback := jen.Id(twin).Call(args...)
	if returned != nil {
		fallback = jen.Return(fallback)
	}
	try := jen.List(jen.Id(defined), jen.Id(done)).Op(":=").Add(f.pointKernel).Call(pointers...)
	return head.Block(append(statements, jen.If(try, jen.Id(done)).Block(jen.Return(returned...)), fallback)...)
}
