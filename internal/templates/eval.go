package templates

import (
	"fmt"
	"math"

	"github.com/slpc-dev/slpc/internal/syntax"
	"github.com/slpc-dev/slpc/ir"
)

// evaluator runs expressions and statements into one builder.
type evaluator struct {
	*unit
	b *ir.Builder
	// inlined says that the running function's parameters are a caller's values, not the builder's inputs.
	inlined bool
	// deciding says that the condition of an "if" is running, which compares exact numbers.
	deciding bool
}

func (u *unit) evaluator(domain ir.Domain) *evaluator {
	return &evaluator{unit: u, b: ir.NewBuilder(domain)}
}

// variable is a local name.
type variable struct {
	value value
}

type scope struct {
	variables map[string]*variable
	outer     *scope
}

func (s *scope) find(name string) *variable {
	for ; s != nil; s = s.outer {
		if v := s.variables[name]; v != nil {
			return v
		}
	}
	return nil
}

func (s *scope) declare(name string, v value) *variable {
	if s.variables == nil {
		s.variables = map[string]*variable{}
	}
	s.variables[name] = &variable{v}
	return s.variables[name]
}

// failf ends the lowering with an error at a node.
func (e *evaluator) failf(at syntax.Node, format string, args ...any) {
	panic(failure{e.file.ErrorAt(at.Pos(), fmt.Errorf(format, args...))})
}

// check ends the lowering if err is not nil.
func (e *evaluator) check(at syntax.Node, err error) {
	if err != nil && e.ctx.Err() != nil {
		panic(failure{e.ctx.Err()})
	}
	if err != nil {
		e.failf(at, "%w", err)
	}
}

// spend counts work against MaxSteps before it is done.
func (e *evaluator) spend(at syntax.Node, steps int) {
	before := e.steps
	if e.steps += int64(steps); e.steps > MaxSteps {
		e.tooMuchWork(at)
	}
	if before>>12 != e.steps>>12 {
		e.check(at, e.ctx.Err())
	}
}

func (e *evaluator) tooMuchWork(at syntax.Node) {
	e.failf(at, "unrolling this passes the limit of %d steps at compile time", MaxSteps)
}

// descend counts a level of recursion, which the caller undoes.
func (e *evaluator) descend(at syntax.Node) {
	if e.depth++; e.depth > maxDepth {
		e.failf(at, "the nesting, summed over calls, passes the limit of %d levels", maxDepth)
	}
}

func (e *evaluator) eval(x syntax.Expr, s *scope) value {
	e.descend(x)
	v := e.dispatch(x, s)
	e.depth--
	e.check(x, e.b.Err())
	return v
}

func (e *evaluator) dispatch(x syntax.Expr, s *scope) value {
	switch x := x.(type) {
	case *syntax.Number:
		return scalar{exact: x.Value}
	case *syntax.Name:
		v := e.lookup(x, s)
		switch v := v.(type) {
		case *array:
			v.owner = nil
		case imaginary:
			return scalar{v: e.b.I()}
		}
		return v
	case *syntax.Unary:
		return e.unary(x, e.eval(x.X, s))
	case *syntax.Binary:
		return e.binary(x, e.eval(x.X, s), e.eval(x.Y, s))
	case *syntax.Chain:
		return e.chain(x, s)
	case *syntax.Call:
		return e.call(x, s)
	case *syntax.Index:
		return e.index(x, s)
	case *syntax.List:
		return e.stack(x, e.evalAll(x.Items, s))
	case *syntax.Tuple:
		return e.tuple(x, s)
	case *syntax.Comprehension:
		var items []value
		scalars := 0
		e.comprehend(x, x.Clauses, s, func(item value) {
			_, elems := e.numeric(x.Body, item)
			scalars += max(len(elems), 1)
			if scalars > ir.MaxArray {
				e.check(x, ir.CheckShape([]int{scalars}))
			}
			items = append(items, item)
		})
		return e.stack(x, items)
	}
	return x.(known).value
}

func (e *evaluator) evalAll(xs []syntax.Expr, s *scope) []value {
	values := make([]value, len(xs))
	for i, x := range xs {
		values[i] = e.eval(x, s)
	}
	return values
}

// tuple names each result that is a plain variable.
func (e *evaluator) tuple(x *syntax.Tuple, s *scope) value {
	t := tuple{items: e.evalAll(x.Items, s), names: make([]string, len(x.Items))}
	for i, item := range x.Items {
		if name, ok := item.(*syntax.Name); ok {
			t.names[i] = name.Text
		}
	}
	return t
}

func (e *evaluator) lookup(x *syntax.Name, s *scope) value {
	if v := s.find(x.Text); v != nil {
		return v.value
	}
	if d := e.byName[x.Text]; d != nil {
		return e.global(d, x)
	}
	if t := e.table[x.Text]; t != nil {
		return t
	}
	if x.Text != "I" {
		e.failf(x, "%s is not declared", x.Text)
	}
	return imaginary{}
}

func (e *evaluator) chain(x *syntax.Chain, s *scope) value {
	v := e.eval(x.First, s)
	for i := range x.Rest {
		link := &x.Rest[i]
		if link.Op == syntax.And || link.Op == syntax.Or {
			v = e.logical(link, e.condition(x.First, v), s)
		} else {
			v = e.arithmetic(link, link.Op, v, e.eval(link.X, s))
		}
	}
	return v
}

// logical runs the right side of && or || only where the left side leaves the answer open.
func (e *evaluator) logical(link *syntax.Link, left ir.Value, s *scope) value {
	open, right := left, left
	if link.Op == syntax.Or {
		open = e.b.Not(left)
	}
	if open != e.b.Bool(false) {
		e.b.When(open, func() { right = e.condition(link.X, e.eval(link.X, s)) })
	}
	if link.Op == syntax.Or {
		return condition{e.b.Or(left, right)}
	}
	return condition{e.b.And(left, right)}
}

func (e *evaluator) condition(at syntax.Node, v value) ir.Value {
	c, ok := v.(condition)
	if !ok {
		e.failf(at, "expected a condition such as x == 0, found %s", v.describe())
	}
	return c.v
}

// decide returns a condition that must be known at compile time.
func (e *evaluator) decide(x syntax.Expr, s *scope) bool {
	outer := e.deciding
	e.deciding = true
	c := e.condition(x, e.eval(x, s))
	e.deciding = outer
	if c != e.b.Bool(true) && c != e.b.Bool(false) {
		e.failf(x, "the condition of an if must be known at compile time; use select(condition, a, b)")
	}
	return c == e.b.Bool(true)
}

func (e *evaluator) numeric(at syntax.Node, v value) (shape []int, elems []scalar) {
	shape, elems, ok := numeric(v)
	if !ok {
		e.failf(at, "expected a scalar or an array, found %s", v.describe())
	}
	return shape, elems
}

// integer returns a whole number that must be known at compile time. what names it for a message.
func (e *evaluator) integer(at syntax.Node, v value, what string) int {
	s, ok := v.(scalar)
	if !ok {
		e.failf(at, "%s must be a whole number, not %s", what, v.describe())
	}
	q := e.exactly(s)
	switch {
	case q == nil:
		e.failf(at, "%s must be known at compile time", what)
	case !q.IsInt():
		e.failf(at, "%s must be a whole number", what)
	case q.Num().BitLen() > 30:
		e.failf(at, "%s passes the limit of %d", what, math.MaxInt32/2)
	}
	return int(q.Num().Int64())
}

// element returns a scalar as a ring element of the program.
func (e *evaluator) element(at syntax.Node, s scalar) ir.Value {
	if s.exact != nil {
		e.check(at, e.b.Domain().CheckConstant(s.exact))
		if e.b.Domain().Kind == ir.Generic && !s.exact.IsInt() {
			e.b.Guard(e.b.Bool(true)) // the ring may lack this fraction, so callers get an ok
		}
		return e.b.Const(s.exact)
	}
	if e.b.Instr(s.v).Type == ir.Count {
		e.failf(at, "a count, such as a rank, is a Go integer and not a ring element: it can only be returned")
	}
	return s.v
}

// elements returns a scalar or an array as ring elements of the program.
func (e *evaluator) elements(at syntax.Node, v value) (shape []int, values []ir.Value) {
	shape, elems := e.numeric(at, v)
	e.spend(at, len(elems))
	values = make([]ir.Value, len(elems))
	for i, s := range elems {
		values[i] = e.element(at, s)
	}
	return shape, values
}
