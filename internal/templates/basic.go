package templates

import (
	"math/big"
	"slices"

	"github.com/slpc-dev/slpc/internal/syntax"
	"github.com/slpc-dev/slpc/ir"
)

func basicTemplates() []template {
	list := []template{
		{"select", 3, 3, choose},
		{"sum", 1, 1, func(u *use) value { return fold(u, syntax.Plus, 0) }},
		{"prod", 1, 1, func(u *use) value { return fold(u, syntax.Times, 1) }},
		{"min", 2, 2, func(u *use) value { return extreme(u, 0) }},
		{"max", 2, 2, func(u *use) value { return extreme(u, 1) }},
		{"len", 1, 1, length},
		{"floor", 1, 1, floor},
		{"transpose", 1, 1, func(u *use) value { return u.transpose(u, u.arg(0)) }},
		{"identity", 1, 1, func(u *use) value { return u.identity(u, u.sizeArg(0)) }},
		{"zeros", 1, -1, zeros},
		{"concat", 1, -1, concat},
		{"reshape", 2, -1, reshape},
		{"dot", 2, 2, dot},
		{"cross", 2, 2, cross},
	}
	for _, op := range []ir.Op{ir.OpSqrt, ir.OpAbs, ir.OpSin, ir.OpCos, ir.OpExp, ir.OpLog} {
		list = append(list, template{op.String(), 1, 1, func(u *use) value {
			return u.each(u.Args[0], u.arg(0), func(s scalar) scalar {
				if op == ir.OpAbs && s.exact != nil {
					return scalar{exact: new(big.Rat).Abs(s.exact), position: s.position}
				}
				return scalar{v: u.b.Apply(op, u.element(u, s), 0, 0)}
			})
		}})
	}
	return list
}

// choose is select(c, a, b). A branch cannot make the function fail where it is not chosen.
func choose(u *use) value {
	c := u.condition(u.Args[0], u.arg(0))
	switch c {
	case u.b.Bool(true):
		return u.arg(1)
	case u.b.Bool(false):
		return u.arg(2)
	}
	u.b.When(c, func() { u.arg(1) })
	u.b.When(u.b.Not(c), func() { u.arg(2) })
	shape, yes := u.elements(u.Args[1], u.arg(1))
	other, no := u.elements(u.Args[2], u.arg(2))
	if !slices.Equal(shape, other) {
		u.failf(u, "select cannot choose between %s and %s", u.arg(1).describe(), u.arg(2).describe())
	}
	for i := range yes {
		yes[i] = u.b.Select(c, yes[i], no[i])
	}
	return shaped(yes, shape...)
}

// fold is sum or prod, over a comprehension, which it does not store, or the entries of an array.
func fold(u *use, op syntax.Kind, neutral int64) (total value) {
	add := func(item value) {
		if total == nil {
			u.numeric(u.Args[0], item)
			total = item
		} else {
			total = u.arithmetic(u, op, total, item)
		}
	}
	if c, ok := u.Args[0].(*syntax.Comprehension); ok {
		u.comprehend(c, c.Clauses, u.scope, add)
	} else {
		for _, item := range u.spread(u, u.arrayArg(0), u.arrayArg(0).shape[0]) {
			add(item)
		}
	}
	if total == nil {
		return scalar{exact: big.NewRat(neutral, 1)}
	}
	return total
}

func (u *use) arrayArg(i int) *array {
	a, ok := u.arg(i).(*array)
	if !ok {
		u.reject(i, "an array")
	}
	return a
}

func (u *use) number(i int) scalar {
	s, ok := u.arg(i).(scalar)
	if !ok {
		u.reject(i, "a scalar")
	}
	return s
}

// extreme returns the argument with index pick when the two are in order.
func extreme(u *use, pick int) value {
	switch inOrder := u.less(u, u.number(0), u.number(1)); inOrder {
	case u.b.Bool(true):
		return u.arg(pick)
	case u.b.Bool(false):
		return u.arg(1 - pick)
	default:
		return scalar{v: u.b.Select(inOrder, u.scalarArg(pick), u.scalarArg(1-pick))}
	}
}

func length(u *use) value { return whole(u.arrayArg(0).shape[0]) }

func floor(u *use) value {
	u.choices++
	s := u.number(0)
	q := u.exactly(s)
	if q == nil {
		u.failf(u.Args[0], "floor needs a number that is known at compile time")
	}
	return scalar{exact: new(big.Rat).SetInt(new(big.Int).Div(q.Num(), q.Denom())), position: s.position}
}

func (u *use) shapeFrom(first int) (shape []int) {
	for i := first; i < len(u.Args); i++ {
		shape = append(shape, u.sizeArg(i))
	}
	return shape
}

func zeros(u *use) value { return u.filled(u, 0, u.shapeFrom(0)...) }

func reshape(u *use) value {
	from, to := u.arrayArg(0), u.allocate(u, u.shapeFrom(1)...)
	if len(from.elems) != len(to.elems) {
		u.failf(u, "cannot reshape %s into %s", from.describe(), to.describe())
	}
	copy(to.elems, from.elems)
	return to
}

// concat joins scalars and vectors into a vector, or the rows of matrices into a matrix.
func concat(u *use) value {
	var joined array
	for i := range u.Args {
		shape, elems := u.numeric(u.Args[i], u.arg(i))
		if len(shape) == 0 {
			shape = []int{1}
		}
		if i == 0 {
			joined.shape = slices.Concat([]int{0}, shape[1:])
		}
		if !slices.Equal(shape[1:], joined.shape[1:]) {
			u.failf(u.Args[i], "cannot join %s to %s", u.arg(i).describe(), u.arg(0).describe())
		}
		joined.shape[0] += shape[0]
		u.check(u, ir.CheckShape(joined.shape))
		u.spend(u, len(elems))
		joined.elems = append(joined.elems, elems...)
	}
	return &joined
}

func dot(u *use) value {
	for i := range 2 {
		if len(u.arrayArg(i).shape) != 1 {
			u.reject(i, "a vector")
		}
	}
	return u.matrixProduct(u, u.arrayArg(0), u.arrayArg(1))
}

func cross(u *use) value {
	for i := range 2 {
		if !slices.Equal(u.arrayArg(i).shape, []int{3}) {
			u.reject(i, "a vector of 3")
		}
	}
	x, y, z := u.arrayArg(0).elems, u.arrayArg(1).elems, u.allocate(u, 3)
	for i := range 3 {
		j, k := (i+1)%3, (i+2)%3
		z.elems[i] = u.scalarOp(u, syntax.Minus, u.scalarOp(u, syntax.Times, x[j], y[k]), u.scalarOp(u, syntax.Times, x[k], y[j]))
	}
	return z
}
