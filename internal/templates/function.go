package templates

import (
	"fmt"
	"slices"

	"github.com/slpc-dev/slpc/internal/syntax"
	"github.com/slpc-dev/slpc/ir"
)

// declared is a function with parameters. A call runs its body in the caller's builder.
type declared struct{ *syntax.Decl }

func (declared) describe() string { return "a function" }

// frozen is a constant that is not made of exact numbers, such as sqrt(2), ready for any builder.
type frozen struct{ *ir.Func }

func (frozen) describe() string { return "a constant" }

// imaginary is the imaginary unit until it is used, which is where a domain without it refuses.
type imaginary struct{}

func (imaginary) describe() string { return "a scalar" }

// global returns the value of a declaration.
func (e *evaluator) global(d *syntax.Decl, at syntax.Node) value {
	if d.Value == nil {
		return declared{d}
	}
	if v := e.defined[d.Name]; v != nil {
		return v
	}
	key := declKey{d, e.b.Domain()}
	v, seen := e.globals[key]
	if seen && v == nil {
		e.failf(at, "%s is defined in terms of itself", d.Name)
	}
	if !seen {
		e.globals[key] = nil
		v = e.evalGlobal(d)
		e.globals[key] = v
	}
	if f, ok := v.(frozen); ok {
		return grouped(f.Results, e.b.Inline(f.Func, nil))
	}
	return v
}

func (e *evaluator) evalGlobal(d *syntax.Decl) value {
	own, rounds := e.evaluator(e.b.Domain()), e.rounds
	e.rounds = 1
	v := own.eval(d.Value, nil)
	e.rounds = rounds
	_, elems, isNumeric := numeric(v)
	switch v := v.(type) {
	case condition:
		if v.v != own.b.Bool(true) && v.v != own.b.Bool(false) {
			e.failf(d, "the condition %s cannot be decided at compile time", d.Name)
		}
	case tuple:
		isNumeric, elems = true, []scalar{{}}
	}
	switch {
	case isNumeric && !d.Const:
		return compiled{own.finish(d, ir.Signature{Name: d.Name}, v)}
	case slices.ContainsFunc(elems, func(s scalar) bool { return s.exact == nil }):
		return frozen{own.finish(d, ir.Signature{Name: d.Name}, v)}
	}
	return v
}

// function returns a function as IR, for its declared shapes.
func (e *evaluator) function(at syntax.Node, v value) *ir.Func {
	if f, ok := v.(compiled); ok {
		return f.Func
	}
	d, ok := v.(declared)
	if !ok {
		e.failf(at, "expected a function, found %s", v.describe())
	}
	key := declKey{d.Decl, e.b.Domain()}
	f, seen := e.compiled[key]
	if seen && f == nil {
		e.failf(at, "%s is defined in terms of itself", d.Name)
	}
	if !seen {
		e.compiled[key] = nil
		f = e.compile(d.Decl)
		e.compiled[key] = f
	}
	return f
}

func (e *evaluator) compile(d *syntax.Decl) *ir.Func {
	own, rounds := e.evaluator(e.b.Domain()), e.rounds
	e.rounds = 1
	defer func() { e.rounds = rounds }()
	if system := e.file.System; system != nil {
		return own.plain(d, system)
	}
	signature, s, inputs := ir.Signature{Name: d.Name, Unknowns: d.Unknowns}, &scope{}, 0
	for _, p := range d.Params {
		a := own.allocate(p, own.shapeOf(p, s)...)
		e.check(p, ir.CheckShape([]int{inputs + len(a.elems)}))
		for i := range a.elems {
			a.elems[i].v = own.b.Input(inputs + i)
		}
		inputs += len(a.elems)
		signature.Params = append(signature.Params, ir.Var{Name: p.Name, Shape: a.shape})
		s.declare(p.Name, fromElems(a.shape, a.elems))
	}
	return own.finish(d, signature, own.body(d, s))
}

func (e *evaluator) plain(d *syntax.Decl, system *syntax.System) *ir.Func {
	signature := ir.Signature{Name: d.Name, Unknowns: 1}
	signature.Params = []ir.Var{{Name: "x", Shape: []int{len(system.Unknowns)}, Labels: append([]string{}, system.Unknowns...)}}
	if len(system.Params) > 0 {
		signature.Params = append(signature.Params, ir.Var{Name: "p", Shape: []int{len(system.Params)}, Labels: system.Params})
	}
	s := &scope{}
	for i, name := range signature.InputNames() {
		s.declare(name, scalar{v: e.b.Input(i)})
	}
	if system.Imaginary {
		s.declare("i", imaginary{})
		s.declare("I", imaginary{})
	}
	values := make([]ir.Value, len(system.Polynomials))
	for i, x := range system.Polynomials {
		values[i] = e.element(x, e.eval(x, s).(scalar))
	}
	return e.finish(d, signature, vector(values))
}

func (e *evaluator) shapeOf(p syntax.Param, s *scope) (shape []int) {
	for _, x := range p.Shape {
		shape = append(shape, e.size(x, e.eval(x, s)))
	}
	return shape
}

func (e *evaluator) size(at syntax.Node, v value) int {
	n := e.integer(at, v, "a size")
	if n < 0 {
		e.failf(at, "the size %d is negative", n)
	}
	return n
}

func (e *evaluator) body(d *syntax.Decl, s *scope) value {
	result := e.run(d.Body, s)
	if result == nil {
		e.failf(d, "%s ends without a return", d.Name)
	}
	return result
}

// finish returns the function that the builder holds, with result as its results.
func (e *evaluator) finish(at syntax.Node, signature ir.Signature, result value) *ir.Func {
	results, ok := result.(tuple)
	if !ok {
		results.items = []value{result}
	}
	var outputs []ir.Value
	isCount := func(s scalar) bool { return s.exact == nil && e.b.Instr(s.v).Type == ir.Count }
	for i, item := range results.items {
		shape, elems, ok := numeric(item)
		if !ok {
			e.failf(at, "a result must be a scalar or an array, but %s gives %s", signature.Name, item.describe())
		}
		r := ir.Var{Name: "out", Shape: shape, Count: len(elems) > 0 && !slices.ContainsFunc(elems, func(s scalar) bool { return !isCount(s) })}
		if i < len(results.names) && results.names[i] != "" {
			r.Name = results.names[i]
		} else if len(results.items) > 1 {
			r.Name = fmt.Sprint("out", i)
		}
		for _, s := range elems {
			if !r.Count {
				s.v = e.element(at, s)
			}
			outputs = append(outputs, s.v)
		}
		signature.Results = append(signature.Results, r)
	}
	f, err := e.b.Finish(signature, outputs)
	e.check(at, err)
	return f
}
