package templates

import (
	"math"
	"math/big"

	"github.com/slpc-dev/slpc/algebra/matrix"
	"github.com/slpc-dev/slpc/ir"
)

// largestCramer is the size up to which one division after the adjugate beats a division for each pivot.
const largestCramer = 6

// roundingPower returns 2^-double, or 2^-single for float32.
func roundingPower(b *ir.Builder, double, single int) ir.Value {
	if b.Domain().Bits == 32 {
		double = single
	}
	return b.Const(new(big.Rat).SetFloat64(math.Ldexp(1, -double)))
}

// roundingLevel is the relative size below which a result of cancellation is taken for zero.
// It is zero where arithmetic is exact, or its precision is chosen at run time.
func roundingLevel(b *ir.Builder) ir.Value {
	if b.Domain().Exact() || b.Domain().Bits == 0 {
		return b.Zero()
	}
	return roundingPower(b, 46, 20)
}

// solveLinear returns x with a*x = sides, and makes the function fail where a is singular.
func (u algebraUse) solveLinear(a matrixOperand, sides valueMatrix) (x valueMatrix) {
	b, domain := a.b, a.b.Domain()
	var err error
	switch {
	case domain.Kind == ir.Generic || domain.Exact() && a.Rows <= largestCramer:
		var det ir.Value
		if det, x = u.adjugateTimes(a, sides); !b.Require(det) {
			err = matrix.ErrSingular
		}
		inverse := b.Quo(b.One(), det)
		for i, numerator := range x.Data {
			x.Data[i] = b.Mul(numerator, inverse)
		}
	case isLargeBox(a):
		x, err = matrix.SolveBox(u.ctx, b, a.Box, sides, matrix.Random{Seed: defaultTemplateSeed})
	default:
		x, err = matrix.SolveWithin(u.ctx, b, u.entries(a), sides, roundingLevel(b))
	}
	u.check(u, err)
	requireFinite(b, x.Data)
	return x
}

// requireFinite makes the function fail where a value has overflowed or is not a number.
func requireFinite(b *ir.Builder, values []ir.Value) {
	for _, x := range values {
		b.Guard(b.Finite(x))
	}
}

// isLargeBox reports whether a is best left to the randomised methods.
func isLargeBox(a matrixOperand) bool {
	return a.black && min(a.Rows, a.Cols) > largestUnrolledBox && a.b.Domain().Kind == ir.Modular
}

func (u algebraUse) inverse() value {
	u.needDivision("; adjugate and det do not divide")
	return u.onSquare(func(a matrixOperand) value { return matrixValue(u.solveLinear(a, u.identitySides(a))) })
}

func (u algebraUse) linsolve() value {
	u.needDivision("; adjugate and det do not divide")
	return u.onSystem(u.solveLinear)
}

// onSystem serves a template that takes a square matrix and a right-hand side, which is a vector or a matrix.
func (u algebraUse) onSystem(solve func(a matrixOperand, sides valueMatrix) valueMatrix) value {
	return u.onSquare(func(a matrixOperand) value {
		if a.b != u.b {
			u.failf(u.Args[0], "this function has parameters: give them as in %s(blackbox(F, p), b)", u.name)
		}
		shape, values := u.elements(u.Args[1], u.arg(1))
		if len(shape) == 0 || len(shape) > 2 || shape[0] != a.Rows {
			u.failf(u.Args[1], "the matrix is %dx%d, so the right-hand side needs %[1]d rows, but it is %[3]s", a.Rows, a.Cols, u.arg(1).describe())
		}
		return shaped(solve(a, valueMatrix{Rows: a.Rows, Cols: ir.Var{Shape: shape[1:]}.Size(), Data: values}).Data, shape...)
	})
}
