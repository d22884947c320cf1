package solve

import (
	"context"
	"fmt"
	"math/big"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/algebra/roots"
	"github.com/slpc-dev/slpc/algebra/rur"
	"github.com/slpc-dev/slpc/internal/bigint"
	"github.com/slpc-dev/slpc/internal/expand"
	"github.com/slpc-dev/slpc/internal/intpoly"
	"github.com/slpc-dev/slpc/internal/solve/answer"
	"github.com/slpc-dev/slpc/internal/solve/problem"
	"github.com/slpc-dev/slpc/ir"
)

// densePolynomials returns the outputs of a function of one unknown as lists of coefficients.
func densePolynomials[T any](ctx context.Context, f *ir.Func, field ring.Field[T]) ([][]T, error) {
	polys, err := expand.Polynomials(ctx, f, field, expand.Options{MaxDegree: roots.MaxDegree})
	if err != nil {
		return nil, err
	}
	dense := make([][]T, len(polys))
	for i, terms := range polys {
		dense[i] = ring.Zeros(field, terms.Degree()+1)
		for _, term := range terms {
			dense[i][term.Exp[0]] = term.Coef
		}
	}
	return dense, nil
}

// integerPolynomials returns the outputs of a function of one unknown, each scaled to whole coefficients.
func integerPolynomials(ctx context.Context, f *ir.Func) ([][]*big.Int, error) {
	dense, err := densePolynomials[*big.Rat](ctx, f, ring.Q{})
	whole := make([][]*big.Int, len(dense))
	for i, g := range dense {
		whole[i], _ = bigint.CommonDenominator(g)
	}
	return whole, err
}

// univariateFactors returns, by multiplicity, the polynomials whose roots solve a rational problem
// in one unknown. It reports false if all but finitely many numbers do.
func univariateFactors(ctx context.Context, p *problem.Problem) (factors []rur.Factor[*big.Int], finite bool, err error) {
	equations, err := integerPolynomials(ctx, p.Equations)
	if err != nil {
		return nil, false, err
	}
	denominators, err := integerPolynomials(ctx, p.NonZero)
	if err != nil {
		return nil, false, err
	}
	var f []*big.Int
	for _, g := range equations {
		if len(f) == 0 {
			f = g
			continue
		}
		split, err := intpoly.GCD(ctx, f, g)
		if err != nil {
			return nil, false, err
		}
		f = split.Common
	}
	excluded := intpoly.Ring().Product(denominators...)
	if len(f) == 0 {
		return nil, len(excluded) == 0, nil
	}
	squarefree, err := roots.Squarefree(ctx, f)
	for _, factor := range squarefree {
		split, err := intpoly.GCD(ctx, factor.Poly, excluded)
		if err != nil {
			return nil, false, err
		}
		if len(split.Rest) > 1 {
			factors = append(factors, rur.Factor[*big.Int]{Multiplicity: factor.Multiplicity, Poly: split.Rest})
		}
	}
	return factors, true, err
}

// solveUnivariate needs no Gröbner basis, and leaves nothing to chance: each gcd is checked by division.
func solveUnivariate(ctx context.Context, p *problem.Problem, options answer.Options) (*answer.Answer, error) {
	factors, finite, err := univariateFactors(ctx, p)
	if err != nil {
		return nil, err
	}
	a := answer.Infinite(p, 1)
	if finite {
		if a, err = answer.FromRational(ctx, p, ownRepresentation(intpoly.Ring(), factors), options); err != nil {
			return nil, err
		}
	}
	if options.Verify {
		a.Certainty = answer.Verified
	}
	return a, nil
}

// solveUnivariateModular is solveUnivariate over a prime field.
func solveUnivariateModular(ctx context.Context, p *problem.Problem, options answer.Options) (*answer.Answer, error) {
	field, err := ring.NewPrime(p.Characteristic())
	if err != nil {
		return nil, err
	}
	equations, err := densePolynomials[uint64](ctx, p.Equations, field)
	if err != nil {
		return nil, err
	}
	denominators, err := densePolynomials[uint64](ctx, p.NonZero, field)
	if err != nil {
		return nil, err
	}
	polys := poly.OverField[uint64](field)
	f, excluded := polys.Zero(), polys.Product(denominators...)
	for _, g := range equations {
		f = polys.GCD(f, g)
	}
	a := answer.Infinite(p, 1)
	if len(f) > 0 || len(excluded) == 0 {
		var factors []rur.Factor[uint64]
		for _, factor := range polys.Squarefree(f) {
			if rest := polys.Quo(factor.Poly, polys.GCD(factor.Poly, excluded)); len(rest) > 1 {
				factors = append(factors, rur.Factor[uint64]{Multiplicity: factor.Multiplicity, Poly: rest})
			}
		}
		if a, err = answer.FromModular(ctx, p, ownRepresentation(polys.DenseRing, factors), options); err != nil {
			return nil, err
		}
	}
	if options.Verify {
		a.Certainty = answer.Verified
	}
	return a, nil
}

// ownRepresentation returns the representation whose points are the roots of the factors themselves.
func ownRepresentation[T any](r poly.DenseRing[T], factors []rur.Factor[T]) *rur.Representation[T] {
	f := r.One()
	for _, factor := range factors {
		f = r.Mul(f, factor.Poly)
	}
	// At a root t of f, t*f'(t) - n*f(t) is t*f'(t), and it has a lower degree than f.
	numerator := r.Sub(r.Mul(r.X(), r.Derivative(f)), r.Mul(r.FromInt(int64(len(f)-1)), f))
	return &rur.Representation[T]{Form: r.One(), Minimal: f, Factors: factors, Numerators: [][]T{numerator}, Denominators: r.One()}
}

// checkUnivariate returns an error unless the user's problem has one unknown.
func checkUnivariate(p *problem.Problem) error {
	if names := p.Names(); len(names) != 1 {
		return fmt.Errorf("roots takes a polynomial in one unknown, and this has %d: %v; slpc solve takes systems", len(names), names)
	}
	return nil
}
