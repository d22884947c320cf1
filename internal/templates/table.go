package templates

import (
	"slices"

	"github.com/slpc-dev/slpc/internal/syntax"
	"github.com/slpc-dev/slpc/ir"
)

// template is a function that the language supplies. It runs at compile time and leaves code behind.
type template struct {
	name string
	// least and most bound the number of arguments; most is -1 for no bound.
	least, most int
	apply       func(*use) value
}

func (*template) describe() string { return "a function" }

func newTable() map[string]*template {
	table := map[string]*template{}
	for _, t := range slices.Concat(
		basicTemplates(), derivativeTemplates(), algebraTemplates(),
		solverTemplates(), resolutionTemplates(), resultantTemplates(),
	) {
		table[t.name] = &t
	}
	return table
}

// use is one call of a template. Its methods end the lowering with a positioned error where an
// argument is not what they ask for. An argument is evaluated when it is first asked for.
type use struct {
	*evaluator
	*syntax.Call
	name  string
	scope *scope
	args  []value
}

func (e *evaluator) apply(t *template, x *syntax.Call, s *scope) value {
	switch n := len(x.Args); {
	case t.least == t.most:
		e.checkCount(x, t.name, t.least)
	case n < t.least:
		e.failf(x, "%s takes at least %d arguments, not %d", t.name, t.least, n)
	case n > t.most && t.most >= 0:
		e.failf(x, "%s takes at most %d arguments, not %d", t.name, t.most, n)
	}
	return t.apply(&use{e, x, t.name, s, make([]value, len(x.Args))})
}

func (u *use) arg(i int) value {
	if u.args[i] == nil {
		u.args[i] = u.eval(u.Args[i], u.scope)
	}
	return u.args[i]
}

// reject fails at argument i, which should have been what is wanted.
func (u *use) reject(i int, wanted string) {
	u.failf(u.Args[i], "%s needs %s here, not %s", u.name, wanted, u.arg(i).describe())
}

func (u *use) ofRank(i, rank int, wanted string) (shape []int, values []ir.Value) {
	if shape, _, ok := numeric(u.arg(i)); !ok || len(shape) != rank {
		u.reject(i, wanted)
	}
	return u.elements(u.Args[i], u.arg(i))
}

func (u *use) scalarArg(i int) ir.Value {
	_, values := u.ofRank(i, 0, "a scalar")
	return values[0]
}

func (u *use) vectorArg(i int) []ir.Value {
	_, values := u.ofRank(i, 1, "a vector")
	return values
}

func (u *use) matrixArg(i int) (rows, columns int, values []ir.Value) {
	shape, values := u.ofRank(i, 2, "a matrix")
	return shape[0], shape[1], values
}

// sizeArg returns a whole number that is known at compile time and not negative.
func (u *use) sizeArg(i int) int { return u.size(u.Args[i], u.arg(i)) }

func (u *use) isFunction(i int) bool {
	switch u.arg(i).(type) {
	case declared, compiled:
		return true
	}
	return false
}

func (u *use) functionArg(i int) *ir.Func {
	if !u.isFunction(i) {
		u.reject(i, "a function")
	}
	return u.function(u.Args[i], u.arg(i))
}

// functionIn returns a function argument lowered for another domain, such as the exact one that a
// solver is derived in.
func (u *use) functionIn(i int, domain ir.Domain) *ir.Func {
	if u.scope != nil {
		u.failf(u, "%s must be declared on its own, as in func Name = %[1]s(F)", u.name)
	}
	other := u.unit.evaluator(domain)
	return other.function(u.Args[i], other.eval(u.Args[i], nil))
}

// derive returns a new function with the parameters of signature. build gets a new builder and its
// inputs, and returns a scalar, an array or a tuple.
func (u *use) derive(signature ir.Signature, build func(b *ir.Builder, inputs []ir.Value) value) value {
	own := u.unit.evaluator(u.b.Domain())
	signature.Name, signature.Doc, signature.Results = u.name+"_"+signature.Name, "", nil
	return compiled{own.finish(u, signature, build(own.b, own.b.Inputs(signature.NumInputs())))}
}

// transform serves a template that takes a function, as in t(F), or an expression and its variables,
// as in t(x*y, [x, y]). build gets the function and the values of its inputs in b, unknowns first.
// The template's other arguments start at [use.afterSubject].
func (u *use) transform(build func(b *ir.Builder, f *ir.Func, inputs []ir.Value) value) value {
	if u.isFunction(0) {
		f := u.functionArg(0)
		return u.derive(f.Signature, func(b *ir.Builder, inputs []ir.Value) value { return build(b, f, inputs) })
	}
	f, inputs := u.abstract()
	return build(u.b, f, inputs)
}

// afterSubject returns the index of the first argument after the function, or the expression and its variables.
func (u *use) afterSubject() int {
	if u.isFunction(0) {
		return 1
	}
	return 2
}

// abstract returns argument 0 as a function whose unknowns are argument 1, and its inputs here.
func (u *use) abstract() (*ir.Func, []ir.Value) {
	if len(u.Args) < 2 {
		u.failf(u, "%s takes a function, or an expression and its variables, as in %[1]s(x*y, [x, y])", u.name)
	}
	if u.inlined {
		panic(ownInputs{})
	}
	shape, outputs := u.elements(u.Args[0], u.arg(0))
	_, unknowns := u.elements(u.Args[1], u.arg(1))
	place := map[ir.Value]int{}
	for i, v := range unknowns {
		if _, twice := place[v]; twice || u.b.Instr(v).Op != ir.OpInput {
			u.failf(u.Args[1], "the variables of %s must be distinct parameters of the enclosing function", u.name)
		}
		place[v] = i
	}
	whole, err := u.b.Extract(outputs)
	u.check(u, err)
	inputs := slices.Clone(unknowns)
	b := ir.NewBuilder(u.b.Domain())
	args := make([]ir.Value, whole.NumInputs())
	for i := range args {
		at, ok := place[u.b.Input(i)]
		if !ok {
			at, inputs = len(inputs), append(inputs, u.b.Input(i))
		}
		args[i] = b.Input(at)
	}
	f, err := b.Finish(ir.Signature{
		Name: "expression", Unknowns: 1, Results: []ir.Var{{Name: "out", Shape: shape}},
		Params: []ir.Var{{Name: "x", Shape: []int{len(unknowns)}}, {Name: "p", Shape: []int{len(inputs) - len(unknowns)}}},
	}, b.Inline(whole, args))
	u.check(u, err)
	return f, inputs
}
