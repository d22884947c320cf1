package resultant

import (
	"context"
	"errors"
	"math/big"
	"math/rand/v2"

	"github.com/slpc-dev/slpc/algebra/matrix"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/interpolate"
	"github.com/slpc-dev/slpc/internal/terms"
)

// Limits on an expanded resultant.
const (
	MaxTerms  = 100_000
	MaxDegree = 10_000
)

// Expand returns the determinant of a square matrix over its extraneous minor, where coefficients
// are polynomials in vars parameters. It interpolates values modulo random primes, and is wrong
// with a probability near its degree over 2^49. The minor may vanish for all parameters.
func Expand(ctx context.Context, m *Matrix[poly.Sparse[*big.Rat]], vars int, seed uint64) (poly.Sparse[*big.Rat], error) {
	random := rand.New(rand.NewPCG(seed, 0xe11))
	return interpolate.Rational(ctx, vars, func(field ring.Prime) interpolate.Box {
		parameters := poly.SparseRing[uint64]{Base: field, Vars: vars}
		images, defined := terms.Convert(field, m.Coefs)
		if !defined {
			return nil
		}
		special := Specialize(m, make([]uint64, len(images)))
		minor := special.Minor()
		var limit *perturbation
		return func(point []uint64) (uint64, error) {
			for k, image := range images {
				special.Coefs[k] = parameters.Eval(image, point)
			}
			value, err := special.over(ctx, field, minor)
			if !errors.Is(err, matrix.ErrSingular) {
				return value, err
			}
			if limit == nil {
				if limit, err = newPerturbation(ctx, field, special, random); err != nil {
					return 0, err
				}
			}
			return limit.resultant(ctx, special)
		}
	}, interpolate.Options{MaxDegree: MaxDegree, MaxTerms: MaxTerms, Seed: seed})
}

// Sample returns the coefficients at a random point, modulo a random prime of 50 bits.
func Sample(coefs []poly.Sparse[*big.Rat], vars int, seed uint64) (ring.Prime, []uint64) {
	random := rand.New(rand.NewPCG(seed, 0x5a3))
	for {
		field := interpolate.RandomField(random)
		images, defined := terms.Convert(field, coefs)
		if !defined {
			continue
		}
		point, values := randomVector(field, vars, random), make([]uint64, len(coefs))
		for k, image := range images {
			values[k] = poly.SparseRing[uint64]{Base: field, Vars: vars}.Eval(image, point)
		}
		return field, values
	}
}

func randomVector(field ring.Prime, n int, random *rand.Rand) []uint64 {
	v := make([]uint64, n)
	for i := range v {
		v[i] = random.Uint64N(field.P())
	}
	return v
}

// perturbation finds the resultant of f where the extraneous minor vanishes, as the limit of that
// of f - t·g for a system g whose matrix G is invertible. Since det(M - t·G) is det(G) times a
// characteristic polynomial, that takes no more than a few matrix operations.
type perturbation struct {
	field    ring.Prime
	general  uint64                  // the resultant of g
	inverses [2]matrix.Dense[uint64] // of G and of its minor
}

func newPerturbation(ctx context.Context, field ring.Prime, m *Matrix[uint64], random *rand.Rand) (_ *perturbation, err error) {
	if m.diagonal {
		identities := [2]matrix.Dense[uint64]{matrix.Identity(field, len(m.Rows)), matrix.Identity(field, len(m.Extraneous))}
		return &perturbation{field, 1, identities}, nil
	}
	p, g := &perturbation{field: field}, Specialize(m, randomVector(field, len(m.Coefs), random))
	if p.general, err = g.Quotient(ctx, field); err != nil {
		return nil, err
	}
	for k, part := range []*Matrix[uint64]{g, g.Minor()} {
		if p.inverses[k], err = matrix.Inverse(ctx, field, part.Dense(field)); err != nil {
			return nil, err
		}
	}
	return p, nil
}

func (p *perturbation) resultant(ctx context.Context, m *Matrix[uint64]) (uint64, error) {
	var characteristic [2][]uint64
	for k, part := range []*Matrix[uint64]{m, m.Minor()} {
		product, err := matrix.Mul(p.field, part.Dense(p.field), p.inverses[k])
		if err != nil {
			return 0, err
		}
		if characteristic[k], err = matrix.CharPoly(ctx, p.field, product); err != nil {
			return 0, err
		}
	}
	return p.field.Mul(p.general, quotientAtZero(p.field, characteristic[0], characteristic[1])), nil
}
