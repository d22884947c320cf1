package solve

import (
	"context"
	"fmt"
	"math/big"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/algebra/rur"
	"github.com/slpc-dev/slpc/internal/expand"
	"github.com/slpc-dev/slpc/internal/solve/answer"
	"github.com/slpc-dev/slpc/internal/solve/exact"
	"github.com/slpc-dev/slpc/internal/solve/problem"
	"github.com/slpc-dev/slpc/ir"
)

// Exact returns the method that goes by a Gröbner basis to the rational univariate representation.
// adjust, unless it is nil, may change how the multi-modular work is done.
func Exact(adjust func(*exact.Options)) Method {
	return func(ctx context.Context, p *problem.Problem, options answer.Options) (*answer.Answer, error) {
		engine := exact.Options{Threads: options.Threads, Seed: options.Seed, MaxMemory: options.MaxMemory, Progress: options.Progress}
		if adjust != nil {
			adjust(&engine)
		}
		options.Progress("expanding", 0, 0)
		switch {
		case p.Characteristic() != 0 && len(p.Unknowns) == 1:
			return solveUnivariateModular(ctx, p, options)
		case p.Characteristic() != 0:
			return solveModular(ctx, p, engine, options)
		case len(p.Unknowns) == 1 && !p.Source.Uses(ir.OpImag) && !p.NonZero.Uses(ir.OpImag):
			return solveUnivariate(ctx, p, options)
		}
		return solveRational(ctx, p, engine, options)
	}
}

func solveRational(ctx context.Context, p *problem.Problem, engine exact.Options, options answer.Options) (*answer.Answer, error) {
	p, err := p.Polynomial()
	if err != nil {
		return nil, err
	}
	polys, err := expand.Polynomials[*big.Rat](ctx, p.Equations, ring.Q{}, expand.Options{})
	if err != nil {
		return nil, err
	}
	result, err := exact.Solve(ctx, exact.System{Vars: len(p.Unknowns), Polys: polys}, engine)
	if err != nil {
		return nil, err
	}
	if result.Dimension != 0 {
		return unverifiable(answer.Infinite(p, result.Dimension), options), nil
	}
	if options.Verify {
		options.Progress("verifying", 0, 0)
		if err := rur.Verify(ctx, result.Rational, polys); err != nil {
			return nil, err
		}
	}
	a, err := answer.FromRational(ctx, p, result.Rational, options)
	if err == nil && options.Verify {
		a.Certainty = answer.Verified
	}
	return a, err
}

// unverifiable notes, if a check was asked for, that there are no points to check.
func unverifiable(a *answer.Answer, options answer.Options) *answer.Answer {
	if options.Verify {
		a.Warnings = append(a.Warnings, "there are no isolated points to substitute, so nothing was verified; slpc certify proves that there is no solution")
	}
	return a
}

func solveModular(ctx context.Context, p *problem.Problem, engine exact.Options, options answer.Options) (*answer.Answer, error) {
	p, err := p.Saturated()
	if err != nil {
		return nil, err
	}
	field, err := ring.NewPrime(p.Characteristic())
	if err != nil {
		return nil, err
	}
	polys, err := expand.Polynomials[uint64](ctx, p.Equations, field, expand.Options{})
	if err != nil {
		return nil, err
	}
	system := exact.System{Vars: len(p.Unknowns), Char: field.P(), Polys: make([]poly.Sparse[*big.Rat], len(polys))}
	for i, terms := range polys {
		for _, term := range terms {
			system.Polys[i] = append(system.Polys[i], poly.Term[*big.Rat]{Coef: new(big.Rat).SetUint64(term.Coef), Exp: term.Exp})
		}
	}
	engine.Certain = options.Verify
	result, err := exact.Solve(ctx, system, engine)
	if err != nil {
		return nil, err
	}
	if result.Dimension != 0 {
		return unverifiable(answer.Infinite(p, result.Dimension), options), nil
	}
	a, err := answer.FromResidues(ctx, p, result.Points, result.Degree, result.Distinct, options)
	if err != nil {
		return nil, err
	}
	if result.Modular != nil {
		answer.SetModular(a, p, result.Modular)
	}
	if options.Verify {
		a.Certainty, err = answer.Verified, verifyModular(ctx, field, result, polys)
	}
	if err != nil {
		return nil, err
	}
	return a, nil
}

func verifyModular(ctx context.Context, field ring.Prime, result *exact.Result, polys []poly.Sparse[uint64]) error {
	if result.Modular != nil {
		return rur.VerifyModular(ctx, field, result.Modular, polys)
	}
	for _, point := range result.Points {
		r := poly.SparseRing[uint64]{Base: field, Vars: len(point.Coordinates)}
		for _, f := range polys {
			if r.Eval(f, point.Coordinates) != 0 {
				return fmt.Errorf("%w: %v is no solution", rur.ErrRefuted, point.Coordinates)
			}
		}
	}
	return nil
}
