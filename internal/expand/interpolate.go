package expand

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/interpolate"
	"github.com/slpc-dev/slpc/ir"
)

// Interpolated is [Polynomials] over the rationals, from values at random points. Its cost follows the
// size of the result and not that of intermediate values, and f may divide on its way to a polynomial.
// An output is wrong with a probability near its degree over 2^49.
func Interpolated(ctx context.Context, f *ir.Func, options Options, seed uint64) ([]poly.Sparse[*big.Rat], error) {
	if f.Domain.Modulus != 0 || f.Uses(ir.OpImag) {
		return nil, errors.New("interpolation needs rational coefficients")
	}
	options.MaxTerms, options.MaxDegree = cmp.Or(options.MaxTerms, DefaultMaxTerms), cmp.Or(options.MaxDegree, DefaultMaxDegree)
	var polynomials []poly.Sparse[*big.Rat]
	for i, bound := range Degrees(f, f.NumInputs()) {
		limits := interpolate.Options{MaxDegree: options.MaxDegree, MaxTerms: options.MaxTerms, Seed: seed}
		switch {
		case bound.Denominator == 0 && bound.Numerator > int64(options.MaxDegree):
			return nil, degreeError(options)
		case bound.Numerator != Unbounded:
			limits.MaxDegree = int(min(bound.Numerator, int64(options.MaxDegree)))
		}
		p, err := interpolate.Rational(ctx, f.NumInputs(), func(field ring.Prime) interpolate.Box { return outputBox(ctx, f, i, field) }, limits)
		if err != nil && ctx.Err() == nil && bound.Denominator != 0 {
			err = fmt.Errorf("value %d of %s may be %w: %w", i, f.Name, ErrNotPolynomial, err)
		}
		if err != nil {
			return nil, err
		}
		polynomials = append(polynomials, p)
	}
	return polynomials, nil
}

// outputBox returns nil if the prime divides the denominator of a constant.
func outputBox(ctx context.Context, f *ir.Func, output int, field ring.Prime) interpolate.Box {
	for _, g := range ir.Reachable(f) {
		for _, q := range g.Consts {
			if _, ok := field.FromRat(q); !ok {
				return nil
			}
		}
	}
	it, err := ir.NewInterpreter(f, field)
	return func(point []uint64) (uint64, error) {
		if err != nil {
			return 0, err
		}
		result, err := it.Run(ctx, point)
		if err != nil || !result.OK {
			return 0, cmp.Or(err, ir.ErrFailed)
		}
		return result.Values[output], nil
	}
}
