package templates

import (
	"slices"

	"github.com/slpc-dev/slpc/internal/syntax"
	"github.com/slpc-dev/slpc/ir"
)

// inlineLimit is the length past which a function that a template made is called and not copied.
const inlineLimit = 50_000

func (e *evaluator) call(x *syntax.Call, s *scope) value {
	e.spend(x, 1)
	var callee value
	if name, ok := x.Func.(*syntax.Name); ok {
		// A name may be both a number and a template, as in "sum = sum(v)".
		t := e.table[name.Text]
		if t == nil && s.find(name.Text) == nil && e.byName[name.Text] == nil {
			e.failf(name, "unknown function %s", name.Text)
		}
		callee = e.lookup(name, s)
		if _, _, isNumeric := numeric(callee); isNumeric && t != nil {
			callee = t
		}
	} else {
		callee = e.eval(x.Func, s)
	}
	switch f := callee.(type) {
	case *template:
		return e.apply(f, x, s)
	case declared:
		return e.inline(x, f.Decl, e.evalAll(x.Args, s))
	case compiled:
		return e.callCompiled(x, f.Func, e.evalAll(x.Args, s))
	}
	e.failf(x, "this is %s, not a function; for a product write *", callee.describe())
	return nil
}

func (e *evaluator) checkCount(x *syntax.Call, name string, want int) {
	if len(x.Args) != want {
		e.failf(x, "%s takes %d arguments, not %d", name, want, len(x.Args))
	}
}

func (e *evaluator) checkShape(at syntax.Node, function, param string, want []int, v value) {
	if shape, _, ok := numeric(v); !ok || !slices.Equal(shape, want) {
		e.failf(at, "%s takes %s as %s, not %s", function, describeShape(want), param, v.describe())
	}
}

func (e *evaluator) callCompiled(x *syntax.Call, f *ir.Func, args []value) value {
	e.checkCount(x, f.Name, len(f.Params))
	var inputs []ir.Value
	for i, p := range f.Params {
		e.checkShape(x.Args[i], f.Name, p.Name, p.Shape, args[i])
		_, values := e.elements(x.Args[i], args[i])
		inputs = append(inputs, values...)
	}
	if len(f.Code) > inlineLimit {
		return grouped(f.Results, e.b.Call(f, inputs))
	}
	e.spend(x, len(f.Code))
	return grouped(f.Results, e.b.Inline(f, inputs))
}

// inline runs a declared function on args. A helper's parameter without a shape takes anything.
func (e *evaluator) inline(x *syntax.Call, d *syntax.Decl, args []value) (result value) {
	e.checkCount(x, d.Name, len(d.Params))
	s := &scope{}
	for i, p := range d.Params {
		if p.Shape != nil || isExported(d.Name) {
			e.checkShape(x.Args[i], d.Name, p.Name, e.shapeOf(p, s), args[i])
		}
		s.declare(p.Name, args[i])
	}
	if e.calls >= MaxCallDepth {
		e.failf(x, "the calls pass the limit of %d levels; recursion must end at compile time", MaxCallDepth)
	}
	saved, usage := *e, e.usage
	e.calls, e.inlined = e.calls+1, true
	needsInputs := catch[ownInputs](func() { result = e.body(d, s) })
	*e, e.usage = saved, usage
	if needsInputs {
		return e.separately(x, d, args)
	}
	return result
}

// ownInputs is the panic of a template that differentiates an expression, within an inlined function.
// The parameters must then be independent, which a caller's arguments need not be.
type ownInputs struct{}

// catch runs f and reports whether it panicked with a P.
func catch[P any](f func()) (caught bool) {
	defer func() {
		if r := recover(); r != nil {
			if _, caught = r.(P); !caught {
				panic(r)
			}
		}
	}()
	f()
	return false
}

// separately compiles d with inputs of its own for the arguments, then copies it in. Numbers that come
// from ranges and lengths stay constants.
func (e *evaluator) separately(x *syntax.Call, d *syntax.Decl, args []value) value {
	own, s := e.evaluator(e.b.Domain()), &scope{}
	var inputs []ir.Value
	for i, p := range d.Params {
		arg := args[i]
		if _, _, ok := numeric(arg); ok {
			arg = e.each(x, arg, func(given scalar) scalar {
				if given.position {
					return given
				}
				inputs = append(inputs, e.element(x.Args[i], given))
				return scalar{v: own.b.Input(len(inputs) - 1)}
			})
		} else if kind := arg.describe(); kind != "a function" && kind != "a range" {
			e.failf(x.Args[i], "%s differentiates an expression, so it cannot take %s", d.Name, kind)
		}
		s.declare(p.Name, arg)
	}
	e.calls++
	signature := ir.Signature{Name: d.Name, Params: []ir.Var{{Name: "x", Shape: []int{len(inputs)}}}}
	f := own.finish(x, signature, own.body(d, s))
	e.calls--
	return grouped(f.Results, e.b.Inline(f, inputs))
}
