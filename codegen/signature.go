package codegen

import (
	"fmt"
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/slpc-dev/slpc/ir"
)

// variable is a parameter or a result with its name in Go.
type variable struct {
	ir.Var
	id string
	// offset is the index of its first scalar among all inputs or outputs.
	offset int
}

func (v variable) isArray() bool { return len(v.Shape) > 0 }

// element returns the scalar with index i of the array called id that has v's shape.
func (v variable) element(id jen.Code, i int) *jen.Statement {
	code, stride := jen.Add(id), v.Size()
	for _, size := range v.Shape {
		stride /= size
		code.Index(jen.Lit(i / stride % size))
	}
	return code
}

// signature is the outside of a function in Go, and the scope of its body.
type signature struct {
	*scope
	f               *ir.Func
	params, results []variable
	// ring is the argument of a generic function, and context the name of the dialect's [handover].
	ring, context string
	canFail       bool
	indices       []string
}

func (g *generator) newSignature(f *ir.Func) *signature {
	s := &signature{scope: g.newScope(), f: f, canFail: f.CanFail || len(fractions(f)) > 0}
	name := func(vars []ir.Var) (named []variable) {
		offset := 0
		for _, v := range vars {
			named = append(named, variable{v, s.name(v.Name), offset})
			offset += v.Size()
		}
		return named
	}
	s.params, s.results = name(f.Params), name(f.Results)
	if g.Type.Kind == Generic {
		s.ring = s.name("ring")
	}
	if h := g.dialect.context(); h != nil {
		s.context = s.name(h.name)
	}
	return s
}

// locate returns the variable that holds the scalar with index i.
func locate(vars []variable, i int) variable {
	at, _ := slices.BinarySearchFunc(vars, i+1, func(v variable, end int) int { return v.offset + v.Size() - end })
	return vars[at]
}

func (s *signature) scalarType(v variable) *jen.Statement {
	if v.Count {
		return jen.Int()
	}
	return s.g.dialect.elem()
}

// arrayOf returns the type of an array with v's shape, or the entry's type for a scalar.
func arrayOf(v variable, entry jen.Code) *jen.Statement {
	typ := jen.Null()
	for _, size := range v.Shape {
		typ.Index(jen.Lit(size))
	}
	return typ.Add(entry)
}

// argument declares v as a Go parameter: a scalar by value, an array by pointer.
func argument(v variable, entry jen.Code) jen.Code {
	if v.isArray() {
		return jen.Id(v.id).Op("*").Add(arrayOf(v, entry))
	}
	return jen.Id(v.id).Add(entry)
}

// arguments returns the results that are arrays, then the parameters.
func (s *signature) arguments() []variable {
	return append(slices.DeleteFunc(slices.Clone(s.results), func(v variable) bool { return !v.isArray() }), s.params...)
}

// returned gives the results that are scalars.
func (s *signature) returned() []variable {
	return slices.DeleteFunc(slices.Clone(s.results), variable.isArray)
}

// funcHead starts the declaration of a function, with the type parameter if there is one.
func (g *generator) funcHead(name string) *jen.Statement {
	return jen.Func().Id(name).Add(g.typeParams())
}

func (g *generator) typeParams() *jen.Statement {
	if g.Type.Kind == Generic {
		return jen.Types(jen.Id("T").Any())
	}
	return jen.Null()
}

// ringParam declares the ring argument of a generic function, which must divide if the function does.
func (s *signature) ringParam() *jen.Statement {
	if s.ring == "" {
		return jen.Null()
	}
	kind := "Ring"
	if s.f.Uses(ir.OpDiv) {
		kind = "Field"
	}
	return jen.Id(s.ring).Add(s.g.rt("generic", kind)).Types(jen.Id("T"))
}

// head returns the declaration of the function for one point, without its body.
func (s *signature) head(name string) *jen.Statement {
	params := []jen.Code{s.ringParam()}
	for _, v := range s.arguments() {
		params = append(params, argument(v, s.scalarType(v)))
	}
	var results []jen.Code
	returned := s.returned()
	for _, v := range returned {
		if len(returned) == 1 && !s.canFail {
			results = append(results, s.scalarType(v))
		} else {
			results = append(results, jen.Id(v.id).Add(s.scalarType(v)))
		}
	}
	if s.canFail {
		results = append(results, jen.Id(s.name("ok")).Bool())
	}
	return s.g.funcHead(name).Params(params...).Params(results...)
}

// invoke calls the function for one point on the local variables that local names, and assigns what it
// returns to those of the results and to ok.
func (s *signature) invoke(name string, local func(variable) string, ok jen.Code) jen.Code {
	var args, targets []jen.Code
	if s.ring != "" {
		args = append(args, jen.Id(s.ring))
	}
	for _, v := range s.arguments() {
		if v.isArray() {
			args = append(args, jen.Op("&").Id(local(v)))
		} else {
			args = append(args, jen.Id(local(v)))
		}
	}
	for _, v := range s.returned() {
		targets = append(targets, jen.Id(local(v)))
	}
	if s.canFail {
		targets = append(targets, ok)
	}
	if targets == nil {
		return jen.Id(name).Call(args...)
	}
	return jen.List(targets...).Op("=").Id(name).Call(args...)
}

// forEach returns loops over v's shape around a statement. at indexes an array of that shape by the
// loops' variables, and flat is the index among all inputs or outputs.
func (s *signature) forEach(v variable, statement func(at func(id string) *jen.Statement, flat jen.Code) jen.Code) jen.Code {
	for len(s.indices) < len(v.Shape) {
		s.indices = append(s.indices, s.name(string("ijk"[len(s.indices)%3])))
	}
	flat, stride := "", 1
	for axis, size := range slices.Backward(v.Shape) {
		if stride == 1 {
			flat = "+" + s.indices[axis] + flat
		} else {
			flat = fmt.Sprint("+", stride, "*", s.indices[axis], flat)
		}
		stride *= size
	}
	if flat = fmt.Sprint(v.offset, flat); v.offset == 0 && v.isArray() {
		flat = flat[len("0+"):]
	}
	code := statement(func(id string) *jen.Statement {
		indexed := jen.Id(id)
		for _, index := range s.indices[:len(v.Shape)] {
			indexed.Index(jen.Id(index))
		}
		return indexed
	}, jen.Id(flat))
	if v.Size() == 0 {
		return jen.Null()
	}
	for axis, size := range slices.Backward(v.Shape) {
		code = jen.For(jen.Id(s.indices[axis]).Op(":=").Range().Lit(size)).Block(code)
	}
	return code
}
