package roots

import (
	"context"
	"math"
	"math/big"

	"github.com/slpc-dev/slpc/internal/ball"
)

// narrowDepth is the number of bisections after which a cell that still has several sign changes is
// taken for a cluster. It is well above the logarithm of [MaxDegree].
const narrowDepth = 40

func (c cell) depth() int { return c.index.BitLen() - 1 }

// expandOn returns f on a narrow cell, from the first few terms of its Taylor series.
//
// On the circle of radius a/d around the lower end a, f is at most e times its envelope at a. So by
// Cauchy's bound term j is at most that times (d*width/a)^j.
func (f *polynomial) expandOn(ctx context.Context, c cell, unit int) (bernstein, error) {
	const extra = 20 // bits, so that the errors of all terms together stay below one unit
	at, degree := ball.Dyadic(c.index, c.exponent), f.Degree()
	logTail, logRatio := f.LogEnvelope(ball.Log(at))+3, math.Log2(float64(degree))-float64(c.depth())
	terms := make([]*big.Int, degree+1)
	for j := range terms {
		terms[j] = new(big.Int)
	}
	for j, g := 0, f.Coefficients; j <= degree && logTail > float64(unit-extra); j, logTail = j+1, logTail+logRatio {
		if err := ctx.Err(); err != nil {
			return bernstein{}, err
		}
		scale := unit - extra - j*c.exponent
		terms[j] = ball.Truncate(ball.Polynomial{Coefficients: g}.At(at, new(big.Float), float64(scale)).Re, scale)
		next := make([]*big.Int, len(g)-1)
		for k := range next {
			n := new(big.Int).Mul(g[k+1], big.NewInt(int64(k+1)))
			next[k] = n.Quo(n, big.NewInt(int64(j+1)))
		}
		g = next
	}
	b, err := newBernstein(ctx, terms, 0, extra)
	b.unit, b.slop = unit, b.slop+1
	return b, err
}

// leap tries to replace a cell by one of its 2^logParts parts, the one that Newton's step for a
// root of the given multiplicity points to. This makes the descent to a cluster quadratic, as in
// Sagraloff's method.
//
// The sign changes of the parts add up to no more than those of the whole. So if one part has them
// all, the others have no root.
func (s *octaveSearch) leap(ctx context.Context, c cell, variations, logParts int) (part cell, b *bernstein, err error) {
	at, scale := ball.Dyadic(c.index, c.exponent), c.ends[0].value.LogCentre()
	if c.ends[0].isRoot() {
		return c, nil, nil
	}
	field := ball.Field{Prec: uint(logParts + 32)}
	value, slope := valueAt(s.f.Polynomial, at, logParts+16, scale), valueAt(s.f.derivative, at, logParts+16, scale-float64(c.exponent))
	step, ok := field.Div(field.Mul(field.FromInt(int64(-variations)), value), slope)
	if !ok || step.Re.Sign() < 0 || step.LogCentre() > float64(c.exponent+1) {
		return c, nil, nil
	}
	one := big.NewInt(1)
	offset := ball.Truncate(step.Re, c.exponent-logParts)
	if offset.BitLen() > logParts {
		offset.Sub(offset.Lsh(one, uint(logParts)), one)
	}
	part = cell{index: offset.Add(offset, new(big.Int).Lsh(c.index, uint(logParts))), exponent: c.exponent - logParts}
	for i := range part.ends {
		part.ends[i] = s.f.endAt(ball.Dyadic(new(big.Int).Add(part.index, big.NewInt(int64(i))), part.exponent), scale-float64(variations*logParts))
		if part.ends[i].isRoot() {
			return c, nil, nil
		}
	}
	local, err := s.f.expandOn(ctx, part, int(part.logScale(s.f.Degree())-spareBits))
	if err != nil || local.leastVariations() < variations {
		return c, nil, err
	}
	return part, &local, nil
}
