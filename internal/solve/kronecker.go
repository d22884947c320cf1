package solve

import (
	"context"
	"math/big"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/algebra/rur"
	"github.com/slpc-dev/slpc/internal/circuit"
	"github.com/slpc-dev/slpc/internal/solve/answer"
	"github.com/slpc-dev/slpc/internal/solve/kronecker"
	"github.com/slpc-dev/slpc/internal/solve/problem"
)

// Kronecker is the method that evaluates the system and never expands it.
func Kronecker(ctx context.Context, p *problem.Problem, options answer.Options) (*answer.Answer, error) {
	p, err := p.OverRationals()
	if err != nil {
		return nil, err
	}
	if p.Characteristic() == 0 {
		return byKronecker[*big.Rat](ctx, p, ring.Q{}, options, kronecker.SolveRational, kronecker.Verify, answer.FromRational)
	}
	field, err := ring.NewPrime(p.Characteristic())
	if err != nil {
		return nil, err
	}
	return byKronecker[uint64](ctx, p, field, options, kronecker.SolveModular, kronecker.VerifyModular, answer.FromModular)
}

func byKronecker[C, T any](ctx context.Context, p *problem.Problem, field ring.Field[C], options answer.Options,
	solve func(context.Context, *circuit.System[C], kronecker.Options) (kronecker.Result[T], error),
	verify func(context.Context, *circuit.System[C], *rur.Representation[T]) error,
	locate func(context.Context, *problem.Problem, *rur.Representation[T], answer.Options) (*answer.Answer, error),
) (*answer.Answer, error) {
	system, err := circuit.New(ctx, field, p.Equations, p.NonZero)
	if err != nil {
		return nil, err
	}
	result, err := solve(ctx, system, kronecker.Options{Threads: options.Threads, Seed: options.Seed, MaxMemory: options.MaxMemory, Progress: options.Progress})
	if err != nil {
		return nil, err
	}
	if result.Dimension != 0 {
		return unverifiable(answer.Infinite(p, result.Dimension), options), nil
	}
	if options.Verify {
		options.Progress("verifying", 0, 0)
		if err := verify(ctx, system, result.Points); err != nil {
			return nil, err
		}
	}
	a, err := locate(ctx, p, result.Points, options)
	if err == nil && options.Verify {
		a.Certainty = answer.Verified
	}
	return a, err
}
