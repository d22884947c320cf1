package templates

import (
	"github.com/slpc-dev/slpc/algebra/matrix"
	"github.com/slpc-dev/slpc/ir"
)

const (
	// defaultTemplateSeed makes the random constants of a program the same on every run.
	defaultTemplateSeed = 1
	// largestMulmuley is the size up to which rank prefers Mulmuley's method outside the integers.
	largestMulmuley = 4
	// MaxMulmuleySize bounds mulmuley outside the integers, where it takes O(n^6) operations or more.
	MaxMulmuleySize = 24
	// MaxScaledSize bounds wiedemann_scaled in characteristic 0.
	MaxScaledSize = 12
)

func scalarsOf(domain ir.Domain) matrix.Scalars {
	switch domain.Kind {
	case ir.Generic:
		return matrix.AnyCharacteristic
	case ir.Integer:
		return matrix.Real
	}
	return matrix.CharacteristicZero
}

func (u algebraUse) needExact() {
	if !u.b.Domain().Exact() {
		u.failf(u, "%s tests for exact zeros, which rounding defeats; use an exact type such as mod:P or bigrat", u.name)
	}
}

// random returns the choices of a randomised template, whose seed may be argument i.
func (u algebraUse) random(i int) matrix.Random {
	u.needExact()
	return matrix.Random{Seed: uint64(u.optionalSize(i, defaultTemplateSeed)), Scalars: scalarsOf(u.b.Domain())}
}

func (u algebraUse) minPoly(a matrixOperand) []ir.Value {
	u.needDivision("; wiedemann_scaled does not divide")
	coefficients, err := matrix.MinPoly(u.ctx, a.b, a.Box, u.random(1))
	u.check(u, err)
	return coefficients
}

func (u algebraUse) wiedemann() value {
	return u.onSquare(func(a matrixOperand) value { return vector(u.minPoly(a)) })
}

func (u algebraUse) pseudodet() value {
	return u.onSquare(func(a matrixOperand) value { return scalar{v: u.minPoly(a)[0]} })
}

func (u algebraUse) wiedemannScaled() value {
	return u.onSquare(func(a matrixOperand) value {
		if kind := a.b.Domain().Kind; a.Rows > MaxScaledSize && (kind == ir.Integer || kind == ir.Rational) {
			u.failf(u, "the numbers in wiedemann_scaled grow exponentially, and a %dx%[1]d matrix passes its limit of %d; use wiedemann over bigrat", a.Rows, MaxScaledSize)
		}
		coefficients, err := matrix.ScaledMinPoly(u.ctx, a.b, a.Box, u.random(1))
		u.check(u, err)
		return vector(coefficients)
	})
}

func (u algebraUse) pseudoadjugate() value {
	u.needDivision("; adjugate does not divide")
	return u.onSquare(func(a matrixOperand) value {
		adjugate, _, err := matrix.PseudoAdjugateTimes(u.ctx, a.b, a.Box, u.identitySides(a), u.random(1))
		u.check(u, err)
		return matrixValue(adjugate)
	})
}

func (u algebraUse) wiedemannDet() value {
	u.needDivision("; det does not divide")
	return u.onSquare(func(a matrixOperand) value {
		det, err := matrix.DetBox(u.ctx, a.b, a.Box, u.random(1))
		u.check(u, err)
		return scalar{v: det}
	})
}

func (u algebraUse) wiedemannSolve() value {
	u.needDivision("")
	return u.onSystem(func(a matrixOperand, sides valueMatrix) valueMatrix {
		x, err := matrix.SolveBox(u.ctx, a.b, a.Box, sides, u.random(2))
		u.check(u, err)
		return x
	})
}

// onRank returns, as a count, the rank that find's witnesses stand for.
func (u algebraUse) onRank(find func(a matrixOperand) (matrix.Witnesses[ir.Value], error)) value {
	return u.onMatrix(func(a matrixOperand) value {
		witnesses, err := find(a)
		u.check(u, err)
		count := a.b.Count(0)
		for i, w := range witnesses {
			count = a.b.IfZero(w, count, a.b.Count(i+1))
		}
		return scalar{v: count}
	})
}

func (u algebraUse) rank() value {
	return u.onRank(func(a matrixOperand) (matrix.Witnesses[ir.Value], error) {
		b, domain := a.b, a.b.Domain()
		switch {
		case isLargeBox(a) && a.Rows*a.Cols > MaxDenseEntries: // below that elimination is as quick, and certain
			return matrix.KaltofenSaunders(u.ctx, b, a.Box, u.random(1))
		case !domain.Exact():
			return matrix.PivotRank(u.ctx, b, u.entries(a), roundingPower(b, 46, 18), true)
		case domain.Kind == ir.Integer || domain.Kind != ir.Modular && max(a.Rows, a.Cols) <= largestMulmuley:
			return matrix.Mulmuley(u.ctx, b, u.entries(a), scalarsOf(domain))
		}
		return matrix.PivotRank(u.ctx, b, u.entries(a), b.Zero(), domain.Kind == ir.Rational)
	})
}

func (u algebraUse) mulmuley() value {
	u.needExact()
	return u.onRank(func(a matrixOperand) (matrix.Witnesses[ir.Value], error) {
		if max(a.Rows, a.Cols) > MaxMulmuleySize && a.b.Domain().Kind != ir.Integer {
			u.failf(u, "a %dx%d matrix passes mulmuley's limit of %d; use rank", a.Rows, a.Cols, MaxMulmuleySize)
		}
		return matrix.Mulmuley(u.ctx, a.b, u.entries(a), scalarsOf(a.b.Domain()))
	})
}

func (u algebraUse) kaltofenSaunders() value {
	u.needDivision("; rank does not divide")
	return u.onRank(func(a matrixOperand) (matrix.Witnesses[ir.Value], error) {
		return matrix.KaltofenSaunders(u.ctx, a.b, a.Box, u.random(1))
	})
}
