package geometry

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/multimod"
	"github.com/slpc-dev/slpc/internal/solve/kronecker"
	"github.com/slpc-dev/slpc/lifting"
)

// MaxLeadingTerms bounds C(degree + parameters, degree) for the leading coefficient of a resolution,
// each term of which costs a lift.
const MaxLeadingTerms = 4096

// degrees are those, in the parameters, of a resolution's common denominator and of the whole without it.
type degrees struct{ denominator, whole int }

// commonFraction returns a random combination of series as a fraction whose numerator has degree below n.
func commonFraction(field ring.Prime, random *rand.Rand, series [][]uint64, n int) (numerator, denominator []uint64) {
	sum := make([]uint64, 2*n)
	for _, s := range series {
		field.Axpy(sum, random.Uint64N(field.P()), s)
	}
	return poly.OverField[uint64](field).Reconstruct(sum, append(make([]uint64, 2*n), 1), n)
}

// degrees reads the degrees of the resolution off a general line through a point, and returns its
// monic value there too. A Padé approximant with coefficients to spare is the function itself.
func (r *resolver) degrees(field ring.Prime, point []uint64, start lifting.Resolution[uint64]) (shape degrees, value []uint64, err error) {
	l, err := lifting.Series[uint64](r.ctx, r.f, field, start, segment[uint64](field, point, kronecker.RandomVector(field, r.random, len(point))))
	if err != nil {
		return shape, nil, err
	}
	for n, size := 4, len(start.Minimal)-1; ; n *= 2 {
		series, err := coefficients(r.ctx, l, 2*n)
		if err != nil {
			return shape, nil, err
		}
		numerator, denominator := commonFraction(field, r.random, series, n)
		shape = degrees{len(denominator) - 1, max(len(numerator), len(denominator)) - 1}
		switch least := min(shape.whole, n-1); {
		case least*size > MaxResolution:
			return shape, nil, fmt.Errorf("%d solutions times a degree of %d or more in the parameters pass the limit of %d for a resolution",
				size, least, MaxResolution)
		case shape.whole < n-1:
			return shape, mapped(series, func(s []uint64) uint64 { return poly.Over[uint64](field).Eval(s, 0) }), nil
		}
	}
}

// denominator returns the common denominator of the monic resolution: over Q without content and with
// a positive first term, and otherwise with the first coefficient 1. All solutions are simple at base.
func (r *resolver) denominator(base []*big.Int, size int, shape degrees) (poly.Sparse[*big.Int], error) {
	if binomial(shape.denominator, len(base)) > MaxLeadingTerms {
		return nil, fmt.Errorf("solutions go to infinity where a polynomial of degree %d in %d parameters vanishes, which passes the limit of %d terms for a resolution",
			shape.denominator, len(base), MaxLeadingTerms)
	}
	indices, coefs := monomials(len(base), shape.denominator), []*big.Int{big.NewInt(1)}
	image := func(_ context.Context, field ring.Prime, random *rand.Rand) ([][]uint64, error) {
		return r.denominatorImage(field, random, base, indices, size, shape)
	}
	switch {
	case shape.denominator == 0:
	case r.f.Domain.Modulus == 0:
		groups, err := multimod.Recover(r.ctx, r.random, 1, func(int) {}, image)
		if err != nil {
			return nil, err
		}
		coefs = groups[0].Lowest().Numerators
	default:
		groups, err := image(r.ctx, kronecker.FieldOf(r.sampler.Next()), r.random)
		if groups == nil {
			return nil, errors.Join(err, kronecker.ErrSmallField)
		}
		coefs = wholes(groups[0])
	}
	d := newEquation(make([][]*big.Int, len(base)), indices, coefs).Poly
	unit := big.NewInt(int64(d[0].Coef.Sign()))
	if p := r.f.Domain.Modulus; p != 0 {
		unit.ModInverse(d[0].Coef, new(big.Int).SetUint64(p))
	}
	return poly.SparseRing[*big.Int]{Base: ring.Z{}, Vars: len(base)}.Scale(unit, d), nil
}

// denominatorImage interpolates the denominator that is 1 at base, from the lines that lead from there
// to the points of a simplex. It returns nil for a prime that is seen to be bad.
func (r *resolver) denominatorImage(field ring.Prime, random *rand.Rand, base []*big.Int, indices [][]uint32, size int, shape degrees) ([][]uint64, error) {
	start, err := r.modularFibre(field, base)
	if err != nil || len(start.Minimal) != size+1 {
		return nil, r.ctx.Err()
	}
	starts, table := kronecker.RandomVector(field, random, len(base)), make([][]uint64, len(indices))
	for g, index := range indices {
		l, err := lifting.Series[uint64](r.ctx, r.f, field, start, segment[uint64](field, mapped(base, field.FromBig), node(field, starts, index)))
		if err != nil {
			return nil, err
		}
		series, err := coefficients(r.ctx, l, 2*(shape.whole+1))
		if err != nil {
			return nil, err
		}
		_, d := commonFraction(field, random, series, shape.whole+1)
		value, ok := field.Div(poly.Over[uint64](field).Eval(d, 1), d[0])
		if !ok || len(d) != shape.denominator+1 {
			return nil, nil
		}
		table[g] = []uint64{value}
	}
	interpolateSimplex(field, indices, starts, table)
	return [][]uint64{slices.Concat(table...)}, nil
}
