package templates

import (
	"slices"

	"github.com/slpc-dev/slpc/internal/syntax"
	"github.com/slpc-dev/slpc/ir"
)

// run returns the value of the return statement that it reaches, or nil. A variable that an inner
// block sets first lives on to the end of the function; only a loop's own variable does not.
func (e *evaluator) run(body []syntax.Node, s *scope) (result value) {
	for _, statement := range body {
		e.descend(statement)
		switch x := statement.(type) {
		case *syntax.Return:
			result = e.eval(x.Value, s)
		case *syntax.Assign:
			e.assign(x, s)
		case *syntax.If:
			if e.decide(x.Cond, s) {
				result = e.run(x.Then, s)
			} else {
				result = e.run(x.Else, s)
			}
		case *syntax.For:
			e.loop(x.Clause, s, func(inner *scope) bool {
				result = e.run(x.Body, inner)
				return result == nil
			})
		}
		if e.depth--; result != nil {
			return result
		}
	}
	return nil
}

// loop runs round for each number of a range or entry of an array, until it reports false.
func (e *evaluator) loop(clause syntax.Clause, s *scope, round func(*scope) bool) {
	over := e.eval(clause.X, s)
	var count int
	var item func(int) value
	switch over := over.(type) {
	case span:
		count, item = over.count, func(i int) value { return whole(over.first + i) }
	case *array:
		count, item = over.shape[0], func(i int) value {
			size := len(over.elems) / count
			return fromElems(over.shape[1:], over.elems[i*size:][:size])
		}
	default:
		e.failf(clause.X, "a loop runs over a range such as 0..<n or an array, not %s", over.describe())
	}
	// Nested loops are refused from the product of their lengths, with room for triangular ones.
	outer := e.rounds
	if e.rounds *= float64(count); count > MaxSteps || e.rounds > 16*MaxSteps {
		e.tooMuchWork(clause.X)
	}
	inner := &scope{outer: s}
	v := inner.declare(clause.Var, nil)
	var last cost
	alike := 0
	for i := range count {
		before := e.cost()
		e.spend(clause.X, 1)
		if v.value = item(i); !round(inner) {
			break
		}
		this := e.cost().since(before)
		if alike++; this != last || this.choices > 0 {
			last, alike = this, 0
		}
		if _, isRange := over.(span); isRange && alike >= steadyRounds {
			e.foresee(clause.X, this, count-1-i)
		}
	}
	e.rounds = outer
}

// After this many rounds of equal cost, none of which made a choice, a loop is taken to go on so.
const steadyRounds = 8

// cost is work at compile time.
type cost struct{ steps, instructions, choices int64 }

func (e *evaluator) cost() cost { return cost{e.steps, int64(e.b.Len()), e.choices} }

func (c cost) since(start cost) cost {
	return cost{c.steps - start.steps, c.instructions - start.instructions, c.choices - start.choices}
}

// foresee refuses now what the remaining rounds would be refused for.
func (e *evaluator) foresee(at syntax.Node, each cost, rounds int) {
	if int64(e.b.Len())+each.instructions*int64(rounds) > ir.MaxInstructions {
		e.check(at, ir.ErrTooLong)
	}
	if e.steps+each.steps*int64(rounds) > MaxSteps {
		e.tooMuchWork(at)
	}
}

// comprehend yields the body of a comprehension for each combination of the clauses.
func (e *evaluator) comprehend(x *syntax.Comprehension, clauses []syntax.Clause, s *scope, yield func(value)) {
	switch {
	case len(clauses) == 0:
		yield(e.eval(x.Body, s))
	case clauses[0].Var != "":
		e.loop(clauses[0], s, func(inner *scope) bool {
			e.comprehend(x, clauses[1:], inner, yield)
			return true
		})
	case e.decide(clauses[0].X, s):
		e.comprehend(x, clauses[1:], s, yield)
	}
}

func (e *evaluator) assign(x *syntax.Assign, s *scope) {
	v := e.eval(x.Value, s)
	if x.Op != syntax.Set {
		v = e.arithmetic(x, x.Op, e.eval(x.Targets[0], s), v)
	}
	values := []value{v}
	if len(x.Targets) > 1 {
		values = e.spread(x, v, len(x.Targets))
	}
	for i, target := range x.Targets {
		e.store(target, values[i], s)
	}
}

// spread takes several results, or an array, apart into n values.
func (e *evaluator) spread(at syntax.Node, v value, n int) (items []value) {
	switch v := v.(type) {
	case tuple:
		items = v.items
	case *array:
		for i := 0; i < n && v.shape[0] == n; i++ {
			size := len(v.elems) / n
			items = append(items, fromElems(v.shape[1:], v.elems[i*size:][:size]))
		}
	}
	if len(items) != n {
		e.failf(at, "cannot assign %s to %d names", v.describe(), n)
	}
	return items
}

func (e *evaluator) store(target syntax.Expr, v value, s *scope) {
	var indices []syntax.Expr
	base := target
	for index, ok := base.(*syntax.Index); ok; index, ok = base.(*syntax.Index) {
		for _, i := range index.Indices {
			if indices != nil && (i == nil || isSpan(e.eval(i, s))) {
				e.failf(index, "to assign to part of a slice, write the indices in one pair of brackets")
			}
		}
		base, indices = index.X, slices.Concat(index.Indices, indices)
	}
	name, ok := base.(*syntax.Name)
	if !ok {
		e.failf(target, "only a name or a part of an array can be assigned to")
	}
	slot := s.find(name.Text)
	switch {
	case slot == nil && indices != nil:
		e.failf(name, "%s is not a variable of this function; start it with %[1]s = zeros(...)", name.Text)
	case slot == nil:
		for s.outer != nil {
			s = s.outer
		}
		s.declare(name.Text, v)
	case indices == nil:
		slot.value = v
	default:
		e.storePart(target, slot, indices, v, s)
	}
}

func isSpan(v value) bool {
	_, ok := v.(span)
	return ok
}

// storePart copies the array only if it may be shared, so that filling an array costs its size.
func (e *evaluator) storePart(at syntax.Node, slot *variable, indices []syntax.Expr, v value, s *scope) {
	shape, offsets := e.locate(at, slot.value, indices, s)
	given, elems := e.numeric(at, v)
	if !slices.Equal(given, shape) {
		e.failf(at, "cannot assign %s to %s", v.describe(), describeShape(shape))
	}
	a := slot.value.(*array)
	if a.owner != slot {
		e.spend(at, len(a.elems)/16)
		a = &array{a.shape, slices.Clone(a.elems), slot}
		slot.value = a
	}
	for i, offset := range offsets {
		a.elems[offset] = elems[i]
	}
}
