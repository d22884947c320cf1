package templates

import (
	"math/rand/v2"
	"slices"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/equal"
	"github.com/slpc-dev/slpc/ir"
)

// MaxSeriesDegree bounds the degree of components, taylor and remove_divisions.
const MaxSeriesDegree = 1024

// jets runs a function on power series with n coefficients. Conditions are decided by constant terms.
type jets struct {
	poly.Series[ir.Value]
	b *ir.Builder
}

// alongLine returns the coefficients of t^0 to t^degree in f(point + t*direction), for each output.
// The direction has a coordinate for each of the first inputs.
func (u algebraUse) alongLine(b *ir.Builder, f *ir.Func, point, direction []ir.Value, degree int) [][]ir.Value {
	if degree > MaxSeriesDegree {
		u.failf(u, "the degree %d passes the limit of %d", degree, MaxSeriesDegree)
	}
	f = u.flattened(f)
	j := jets{poly.Series[ir.Value]{Base: b, Precision: degree + 1}, b}
	series, constants := make([][]ir.Value, len(f.Code)), make([]ir.Value, len(f.Code))
	for v, in := range f.Code {
		switch {
		case in.Type == ir.Count:
			u.failf(u, "%s returns a count, which has no series", f.Name)
		case in.Op == ir.OpInput:
			if constants[v] = point[in.A]; int(in.A) < len(direction) {
				series[v] = j.Reduce([]ir.Value{point[in.A], direction[in.A]})
				continue
			}
		default:
			constants[v] = b.Copy(f, ir.Value(v), constants)
		}
		if in.Type == ir.Element {
			series[v] = j.Const(constants[v])
		}
		if in.Type == ir.Element && !in.Op.IsLeaf() {
			series[v] = j.apply(in.Op, constants[v], constants[in.A], series[in.A], series[in.B], series[in.C])
			u.spend(u, len(series[v]))
			u.check(u, b.Err())
		}
	}
	if f.CanFail && constants[f.OK] != b.Bool(true) {
		b.Guard(constants[f.OK])
	}
	outputs := make([][]ir.Value, len(f.Outputs))
	for i, v := range f.Outputs {
		outputs[i] = j.padded(series[v])
	}
	return outputs
}

func (j jets) padded(a []ir.Value) []ir.Value { return poly.Over(j.Base).Padded(a, j.Precision) }

// apply returns the series of op(x, y, z), whose constant term is given. first is that of x.
func (j jets) apply(op ir.Op, constant, first ir.Value, x, y, z []ir.Value) []ir.Value {
	b := j.b
	switch {
	case op == ir.OpSelect:
		return j.choose(first, y, z)
	case len(x) <= 1 && (op.Arity() == 1 || len(y) <= 1):
		return j.Const(constant)
	case op == ir.OpNeg:
		return j.Neg(x)
	case op == ir.OpAdd:
		return j.Add(x, y)
	case op == ir.OpSub:
		return j.Sub(x, y)
	case op == ir.OpMul:
		return j.Mul(x, y)
	case op == ir.OpDiv:
		return j.quotient(x, y)
	case op == ir.OpAbs:
		return j.choose(b.Less(first, b.Zero()), j.Neg(x), x)
	case op == ir.OpLog:
		// With D = t d/dt, D log x = Dx / x.
		logarithm := j.quotient(j.euler(x), x)
		for k := range logarithm {
			logarithm[k] = b.Quo(logarithm[k], b.FromInt(int64(max(k, 1))))
		}
		return j.Add(logarithm, j.Const(constant))
	case op == ir.OpSqrt:
		root, x := []ir.Value{constant}, j.padded(x)
		for k := 1; k < j.Precision; k++ {
			root = append(root, b.Quo(b.Sub(x[k], ring.Dot(b, root[1:], backwards(root))), b.Add(constant, constant)))
		}
		return j.Reduce(root)
	}
	return j.exponential(op, first, j.padded(j.euler(x)))
}

func (j jets) choose(condition ir.Value, yes, no []ir.Value) []ir.Value {
	yes, no = j.padded(yes), j.padded(no)
	for k := range yes {
		yes[k] = j.b.Select(condition, yes[k], no[k])
	}
	return j.Reduce(yes)
}

// euler returns t x'.
func (j jets) euler(x []ir.Value) []ir.Value {
	return append([]ir.Value{j.b.Zero()}, poly.Over(j.Base).Derivative(x)...)
}

// quotient divides without a guard, since the function brings its own.
func (j jets) quotient(x, y []ir.Value) (q []ir.Value) {
	x, y = j.padded(x), j.padded(y)
	inverse := j.b.Quo(j.b.One(), y[0])
	for _, c := range x {
		q = append(q, j.b.Mul(j.b.Sub(c, ring.Dot(j.b, backwards(q), y[1:])), inverse))
	}
	return j.Reduce(q)
}

// exponential returns exp, sin or cos of the series x, from x(0) and t x', by their differential equations.
func (j jets) exponential(op ir.Op, first ir.Value, slope []ir.Value) []ir.Value {
	b := j.b
	next := func(derivative []ir.Value) ir.Value {
		return b.Quo(ring.Dot(b, backwards(derivative), slope[1:]), b.FromInt(int64(len(derivative))))
	}
	if op == ir.OpExp {
		exp := []ir.Value{b.Exp(first)}
		for len(exp) < j.Precision {
			exp = append(exp, next(exp))
		}
		return exp
	}
	sin, cos := []ir.Value{b.Sin(first)}, []ir.Value{b.Cos(first)}
	for len(sin) < j.Precision {
		s, c := next(cos), b.Neg(next(sin))
		sin, cos = append(sin, s), append(cos, c)
	}
	if op == ir.OpSin {
		return sin
	}
	return cos
}

// byDegree returns the results of f with a new first index, the degree.
func byDegree(f *ir.Func, series [][]ir.Value, degree int) value {
	results, values := slices.Clone(f.Results), []ir.Value(nil)
	for i, r := range f.Results {
		results[i].Shape = append([]int{degree + 1}, r.Shape...)
		for k := range degree + 1 {
			for _, s := range series[:r.Size()] {
				values = append(values, s[k])
			}
		}
		series = series[r.Size():]
	}
	return grouped(results, values)
}

// degreeArg returns the argument after the subject.
func (u algebraUse) degreeArg() int {
	if u.afterSubject() >= len(u.Args) {
		u.failf(u, "%s needs a degree, as in %[1]s(F, 3) or %[1]s(x*y, [x, y], 3)", u.name)
	}
	return u.sizeArg(u.afterSubject())
}

func (u algebraUse) components() value {
	u.atMost(u.afterSubject()+1, "(F, degree)")
	degree := u.degreeArg()
	return u.transform(func(b *ir.Builder, f *ir.Func, inputs []ir.Value) value {
		u.checkAnalyticAtOrigin(f)
		n := f.NumUnknowns()
		return byDegree(f, u.alongLine(b, f, append(ring.Zeros(b, n), inputs[n:]...), inputs[:n], degree), degree)
	})
}

// checkAnalyticAtOrigin refuses a function that is known to have no power series in its unknowns.
func (u algebraUse) checkAnalyticAtOrigin(f *ir.Func) {
	f, b := u.flattened(f), ir.NewBuilder(f.Domain)
	values, varies := make([]ir.Value, len(f.Code)), make([]bool, len(f.Code))
	for v, in := range f.Code {
		if varies[v] = in.Op == ir.OpInput && int(in.A) < f.NumUnknowns(); !varies[v] {
			values[v] = b.Copy(f, ir.Value(v), values)
		}
		for operand := range f.Operands(ir.Value(v)) {
			varies[v] = varies[v] || varies[operand]
		}
		switch {
		case in.Op == ir.OpSelect && varies[in.A] || in.Op == ir.OpAbs && varies[v]:
			u.failf(u, "%s makes a choice that depends on its unknowns, so it has no homogeneous parts%s", f.Name, pivotAdvice)
		case in.Op == ir.OpDiv && varies[in.B] && b.IsZero(values[in.B]):
			u.failf(u, "%s divides by zero at the origin, so it has no series there; for a polynomial, use remove_divisions first", f.Name)
		case (in.Op == ir.OpSqrt || in.Op == ir.OpLog) && varies[v] && b.IsZero(values[in.A]):
			u.failf(u, "%s takes %s of zero at the origin, so it has no series there", f.Name, in.Op)
		}
	}
}

const pivotAdvice = " (in floating point det pivots, and laplace does not)"

func (u algebraUse) taylor() value {
	degree := u.degreeArg()
	build := func(b *ir.Builder, f *ir.Func, inputs, direction []ir.Value) value {
		return byDegree(f, u.alongLine(b, f, inputs, direction, degree), degree)
	}
	if len(u.Args) == u.afterSubject()+1 && u.unknownCount() == 1 {
		return u.transform(func(b *ir.Builder, f *ir.Func, inputs []ir.Value) value {
			return build(b, f, inputs, []ir.Value{b.One()})
		})
	}
	return u.withVector("direction", 1, (*ir.Func).NumUnknowns, build)
}

func (u algebraUse) unknownCount() int {
	if u.isFunction(0) {
		return u.functionArg(0).NumUnknowns()
	}
	_, variables := u.numeric(u.Args[1], u.arg(1))
	return len(variables)
}

// removeDivisions is Strassen's method: a polynomial is the sum of its Taylor coefficients about a
// point at which no divisor vanishes, and there the divisors' inverses are constants.
func (u algebraUse) removeDivisions() value {
	u.atMost(u.afterSubject()+1, "(F, degree)")
	degree := u.degreeArg()
	if u.isFunction(0) && u.scope == nil && u.b.Domain().Kind != ir.Modular {
		// Over the rationals the constants are exact, and the function may divide though the type does not.
		f := u.functionIn(0, ir.Domain{})
		return u.derive(f.Signature, func(b *ir.Builder, inputs []ir.Value) value { return u.withoutDivisions(b, f, inputs, degree) })
	}
	return u.transform(func(b *ir.Builder, f *ir.Func, inputs []ir.Value) value {
		return u.withoutDivisions(b, f, inputs, degree)
	})
}

func (u algebraUse) withoutDivisions(b *ir.Builder, f *ir.Func, inputs []ir.Value, degree int) value {
	// In floating point the guards are thresholds, which have no exact meaning.
	exact, unguarded := ir.Domain{Kind: ir.Rational}, *f
	if unguarded.CanFail = f.CanFail && f.Domain.Exact(); f.Domain.Kind == ir.Modular {
		exact = f.Domain
	}
	source := u.program(exact, len(inputs), func(b *ir.Builder, x []ir.Value) []ir.Value { return b.Flatten(&unguarded, x) })
	source.Name = f.Name
	centre := u.regularPoint(source)
	polynomial := u.program(exact, len(inputs), func(b *ir.Builder, x []ir.Value) (sums []ir.Value) {
		point := make([]ir.Value, len(x))
		for i, c := range centre {
			point[i] = b.FromInt(c)
		}
		for _, series := range u.alongLine(b, source, point, minus(b, x, point), degree) {
			sums = append(sums, poly.Over(b).Eval(series, b.One()))
		}
		return sums
	})
	verdict, err := equal.Test(u.ctx, source, polynomial, defaultTemplateSeed)
	if u.check(u, err); verdict.Witness != nil {
		u.failf(u, "%s is not a polynomial of degree at most %d in all its inputs", f.Name, degree)
	}
	return grouped(f.Results, b.Inline(polynomial, inputs))
}

// regularPoint returns small integers at which f divides by no zero and no tested value happens to vanish.
func (u algebraUse) regularPoint(f *ir.Func) []int64 {
	const attempts = 200
	rng, point := rand.New(rand.NewPCG(defaultTemplateSeed, 0)), make([]int64, f.NumInputs())
	for attempt := range int64(attempts) {
		u.spend(u, len(f.Code))
		b, values, regular := ir.NewBuilder(f.Domain), make([]ir.Value, len(f.Code)), true
		for v, in := range f.Code {
			if in.Op == ir.OpInput {
				values[v] = b.FromInt(point[in.A])
				continue
			}
			values[v] = b.Copy(f, ir.Value(v), values)
			// A selection may meet a value that is always zero, so later attempts let it.
			tested := attempt < attempts/2 && (in.Op == ir.OpIsZero && b.IsZero(values[in.A]) || in.Op == ir.OpPivot && b.IsZero(values[in.B]))
			if regular = regular && !tested; in.Op == ir.OpDiv {
				// Divisors of 1 and -1 leave no fractions, so the first attempts ask for those.
				q, constant := b.Constant(values[in.B])
				regular = regular && constant && q.Sign() != 0 && (attempt >= attempts/4 || q.IsInt() && q.Num().BitLen() == 1)
			}
		}
		if u.check(u, b.Err()); regular && (!f.CanFail || values[f.OK] == b.Bool(true)) {
			return point
		}
		for i := range point {
			reach := 1 + attempt*attempt/400
			point[i] = rng.Int64N(2*reach+1) - reach
		}
	}
	u.failf(u, "%s divides by zero at each of the %d points that were tried; its field may be too small", f.Name, attempts)
	return nil
}
