package templates

import (
	"slices"

	"github.com/slpc-dev/slpc/algebra/matrix"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/ir"
)

const (
	// defaultRefineSteps leaves room for a far start, from which each step only halves the distance.
	defaultRefineSteps = 100
	// MaxNewtonSteps bounds the count of newton and the limit of refine.
	MaxNewtonSteps = 1 << 20
)

// asUnknowns gives a point the shape of f's unknowns: that of the only one, or else a vector.
func (u algebraUse) asUnknowns(f *ir.Func, x []ir.Value) value {
	if !u.isFunction(0) {
		shape, _ := u.numeric(u.Args[1], u.arg(1))
		return shaped(x, shape...)
	}
	if f.Unknowns == 1 {
		return shaped(x, f.Params[0].Shape...)
	}
	return vector(x)
}

// linearize returns the values and the Jacobian of f at inputs.
func (u algebraUse) linearize(b *ir.Builder, f *ir.Func, inputs []ir.Value) (values []ir.Value, jacobian valueMatrix) {
	m, n := len(f.Outputs), f.NumUnknowns()
	u.check(u, ir.CheckShape([]int{m, n}))
	tape := u.record(b, f, inputs)
	return tape.Values(), valueMatrix{Rows: m, Cols: n, Data: tape.Jacobian(n)}
}

func (u algebraUse) checkEquations(f *ir.Func, mayExceed bool) {
	switch m, n := len(f.Outputs), f.NumUnknowns(); {
	case m < n && mayExceed:
		u.failf(u, "%s needs at least as many equations as unknowns, but %s has %d equations in %d unknowns", u.name, f.Name, m, n)
	case m < n:
		u.failf(u, "%s needs a square system, but %s has %d equations in %d unknowns", u.name, f.Name, m, n)
	case m > n && !mayExceed:
		u.failf(u, "%s needs a square system, but %s has %d equations in %d unknowns; gauss_newton takes more equations", u.name, f.Name, m, n)
	case m > n && u.b.Domain().Kind == ir.Complex:
		u.failf(u, "least squares needs real numbers, and %s has %d complex equations in %d unknowns", f.Name, m, n)
	}
}

// correction returns what a step subtracts from the unknowns: the solution of J d = F, in the sense of
// least squares if there are more equations.
func (u algebraUse) correction(b *ir.Builder, values []ir.Value, jacobian valueMatrix) []ir.Value {
	switch {
	case jacobian.Rows == jacobian.Cols:
	case b.Domain().Exact():
		transposed := jacobian.Transpose()
		values = matrix.MulVec(b, transposed, values)
		jacobian, _ = matrix.Mul(b, transposed, jacobian)
	default:
		d, err := matrix.LeastSquares(u.ctx, b, jacobian, values, roundingLevel(b))
		u.check(u, err)
		requireFinite(b, d)
		return d
	}
	return u.solveLinear(entriesOperand(b, jacobian), matrix.Column(values)).Data
}

func minus(b *ir.Builder, x, d []ir.Value) []ir.Value {
	x = slices.Clone(x)
	ring.Axpy(b, x, b.FromInt(-1), d)
	return x
}

func (u algebraUse) newton() value      { return u.newtonSteps(false) }
func (u algebraUse) gaussNewton() value { return u.newtonSteps(true) }

// stepCount returns the argument after the subject, or otherwise.
func (u algebraUse) stepCount(otherwise int) int {
	count := u.optionalSize(u.afterSubject(), otherwise)
	if count > MaxNewtonSteps {
		u.failf(u, "%d steps pass the limit of %d", count, MaxNewtonSteps)
	}
	return count
}

func (u algebraUse) newtonSteps(mayExceed bool) value {
	u.needDivision("; newton_operator does not divide")
	u.atMost(u.afterSubject()+1, "(F) or "+u.name+"(F, steps)")
	count := u.stepCount(1)
	return u.transform(func(b *ir.Builder, f *ir.Func, inputs []ir.Value) value {
		u.checkEquations(f, mayExceed)
		n := f.NumUnknowns()
		step := u.program(b.Domain(), len(inputs), func(b *ir.Builder, inputs []ir.Value) []ir.Value {
			values, jacobian := u.linearize(b, f, inputs)
			return minus(b, inputs[:n], u.correction(b, values, jacobian))
		})
		b.Guard(b.Bool(true)) // the signature says that a step can fail, whatever the system
		x, _ := b.Scan(count, inputs[:n], inputs[n:], nil, func(r ring.Ring[ir.Value], x, params, _ []ir.Value) (next, _ []ir.Value) {
			return r.(*ir.Builder).Inline(step, slices.Concat(x, params)), nil
		})
		return u.asUnknowns(f, x)
	})
}

// newtonOperator returns det(J) x - adj(J) F and det(J).
func (u algebraUse) newtonOperator() value {
	u.noMoreArguments()
	return u.transform(func(b *ir.Builder, f *ir.Func, inputs []ir.Value) value {
		u.checkEquations(f, false)
		values, jacobian := u.linearize(b, f, inputs)
		det, d := u.adjugateTimes(entriesOperand(b, jacobian), matrix.Column(values))
		scaled := ring.Zeros(b, len(values))
		ring.Axpy(b, scaled, det, inputs[:len(values)])
		return tuple{[]value{u.asUnknowns(f, minus(b, scaled, d.Data)), scalar{v: det}}, []string{"numerators", "denominator"}}
	})
}

// refine repeats the step until it is small.
func (u algebraUse) refine() value {
	if u.b.Domain().Exact() {
		u.failf(u, "refine needs a floating type such as float64; in exact arithmetic use newton(F, steps)")
	}
	u.atMost(u.afterSubject()+2, "(F, most steps, tolerance)")
	limit := max(u.stepCount(defaultRefineSteps), 1)
	return u.transform(func(b *ir.Builder, f *ir.Func, inputs []ir.Value) value {
		u.checkEquations(f, true)
		n, tolerance := f.NumUnknowns(), roundingPower(b, 33, 13)
		if i := u.afterSubject() + 1; i < len(u.Args) {
			tolerance = u.constantIn(b, i)[0]
		}
		x, converged := b.Until(limit, inputs[:n], append([]ir.Value{tolerance}, inputs[n:]...),
			func(b *ir.Builder, x, shared []ir.Value) (next []ir.Value, done ir.Value) {
				values, jacobian := u.linearize(b, f, slices.Concat(x, shared[1:]))
				// An exact root needs no step, even where the Jacobian is singular.
				root := b.Bool(true)
				for _, y := range values {
					root = b.And(root, b.EqualsZero(y))
				}
				var d []ir.Value
				b.When(b.Not(root), func() { d = u.correction(b, values, jacobian) })
				for i := range d {
					d[i] = b.Select(root, b.Zero(), d[i])
				}
				return minus(b, x, d), stepIsSmall(b, x, d, shared[0])
			})
		b.Guard(converged)
		return u.asUnknowns(f, x)
	})
}

// stepIsSmall returns the condition that no coordinate of d is above tolerance times that of x. One
// that tends to zero beside larger ones need only fall to tolerance/256 times the largest.
func stepIsSmall(b *ir.Builder, x, d []ir.Value, tolerance ir.Value) ir.Value {
	larger := func(p, q ir.Value) ir.Value { return b.IfPivot(p, q, p, q) }
	largest, small := b.Zero(), b.Bool(true)
	for _, c := range x {
		largest = larger(c, largest)
	}
	floor := b.Mul(roundingPower(b, 8, 8), largest)
	for i, c := range x {
		small = b.And(small, b.Not(b.Pivot(d[i], b.Mul(tolerance, larger(c, floor)))))
	}
	return small
}

// constantIn returns argument i, which must be made of numbers known at compile time, as values of b.
func (u algebraUse) constantIn(b *ir.Builder, i int) []ir.Value {
	_, values := u.elements(u.Args[i], u.arg(i))
	f, err := u.b.Extract(values)
	u.check(u, err)
	if f.NumInputs() > 0 || len(values) == 0 {
		u.failf(u.Args[i], "%s needs numbers that are known at compile time here", u.name)
	}
	return b.Inline(f, nil)
}
