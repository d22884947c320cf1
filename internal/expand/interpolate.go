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

// MaxInterpolatedDegree bounds the degree in each variable, in which interpolation is quadratic.
const MaxInterpolatedDegree = 1 << 13

// Interpolated is [Polynomials] over the rationals, from values at random points. Its cost follows the
// size of the result and not that of intermediate values, and f may divide on its way to a polynomial.
// An output is wrong with a probability near its degree over 2^49.
func Interpolated(ctx context.Context, f *ir.Func, options Options, seed uint64) ([]poly.Sparse[*big.Rat], error) {
	if f.Uses(ir.OpImag) {
		return nil, errors.New("interpolation needs rational coefficients")
	}
	return eachOutput(f, options, seed, func(i int, _ Bound, limits interpolate.Options) (poly.Sparse[*big.Rat], error) {
		return interpolate.Rational(ctx, f.NumInputs(), func(field ring.Prime) interpolate.Box { return outputBox(ctx, f, i, field) }, limits)
	})
}

// InterpolatedModulo is [Interpolated] over a prime field that is large beside the degree and the
// square of the number of terms. An output is wrong with probability below 2^-40.
func InterpolatedModulo(ctx context.Context, f *ir.Func, field ring.Prime, options Options, seed uint64) ([]poly.Sparse[uint64], error) {
	return eachOutput(f, options, seed, func(i int, bound Bound, limits interpolate.Options) (poly.Sparse[uint64], error) {
		if bound.Numerator == Unbounded {
			return nil, errors.New("interpolation modulo a prime needs a bound on the degree, and none was found")
		}
		return interpolate.Modular(ctx, f.NumInputs(), field, outputBox(ctx, f, i, field), bound.Numerator+bound.Denominator, limits)
	})
}

func eachOutput[T any](f *ir.Func, options Options, seed uint64,
	find func(output int, bound Bound, limits interpolate.Options) (poly.Sparse[T], error),
) (polynomials []poly.Sparse[T], err error) {
	if f.Uses(ir.OpAbs, ir.OpLess) {
		return nil, fmt.Errorf("%w: %s uses abs or an ordering test", ErrNotPolynomial, f.Name)
	}
	limits := interpolate.Options{MaxTerms: cmp.Or(options.MaxTerms, DefaultMaxTerms), Seed: seed}
	for i, bound := range Degrees(f, f.NumInputs()) {
		limits.MaxDegree = min(cmp.Or(options.MaxDegree, DefaultMaxDegree), MaxInterpolatedDegree)
		if bound.Numerator != Unbounded {
			limits.MaxDegree = int(min(bound.Numerator, int64(limits.MaxDegree)))
		}
		p, err := find(i, bound, limits)
		switch {
		case errors.Is(err, interpolate.ErrTooLarge) && bound.Denominator != 0:
			return nil, fmt.Errorf("value %d of %s is %w of at most %d terms and degree %d in each input", i, f.Name, ErrNotPolynomial, limits.MaxTerms, limits.MaxDegree)
		case err != nil:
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
