// Package geometry describes sets of solutions that need not be finite: their dimension and degree,
// their equidimensional components, and certificates that they are empty.
package geometry

import (
	"context"
	"errors"
	"math/big"

	"github.com/slpc-dev/slpc/algebra/groebner"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/circuit"
	"github.com/slpc-dev/slpc/internal/solve/kronecker"
	"github.com/slpc-dev/slpc/internal/solve/problem"
	"github.com/slpc-dev/slpc/ir"
)

// Options are the resources of a computation.
type Options = kronecker.Options

// A modular system is what every method here works on.
type modular = circuit.System[uint64]

// primeRisk stands for the probability that one random prime is unlucky for a system over Q. It
// makes a vote ask for two that agree.
const primeRisk = 0x1p-31

// certain returns the risk of a computation that makes no choice but the prime.
func certain(p *problem.Problem) float64 {
	if p.Characteristic() == 0 {
		return primeRisk
	}
	return 0
}

func newSampler(ctx context.Context, p *problem.Problem, seed uint64) (*kronecker.Sampler, error) {
	if p.Characteristic() == 0 {
		system, err := circuit.New[*big.Rat](ctx, ring.Q{}, p.Equations, p.NonZero)
		if err != nil {
			return nil, err
		}
		return kronecker.SampleRational(system, seed), nil
	}
	field, err := ring.NewPrime(p.Characteristic())
	if err != nil {
		return nil, err
	}
	system, err := circuit.New[uint64](ctx, field, p.Equations, p.NonZero)
	if err != nil {
		return nil, err
	}
	return kronecker.SampleModular(system, seed), nil
}

// refuseAuxiliary is for results that are written in the user's unknowns, and so can have no others.
func refuseAuxiliary(p *problem.Problem) error {
	if p.HasAngles() {
		return errors.New("this needs polynomials: make the cosine and the sine of each angle unknowns c and s, and add the equation c^2 + s^2 = 1")
	}
	if p.Equations.Uses(ir.OpImag) || p.NonZero.Uses(ir.OpImag) {
		return errors.New("this needs rational or modular coefficients: make the imaginary unit an unknown j, and add the equation j^2 + 1")
	}
	return nil
}

func basisOf(ctx context.Context, field ring.Prime, vars int, polys []poly.Sparse[uint64], o Options) (*groebner.Basis, error) {
	return groebner.Compute(ctx, field, vars, polys, groebner.Options{
		Threads: o.Threads, MaxMemory: o.MaxMemory,
		Progress: func(degree, _, _ int) { o.Report("Gröbner basis, degree", degree, 0) },
	})
}

func mapped[S, T any](from []S, f func(S) T) []T {
	to := make([]T, len(from))
	for i, x := range from {
		to[i] = f(x)
	}
	return to
}
