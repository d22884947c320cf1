package kronecker

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/algebra/rur"
	"github.com/slpc-dev/slpc/internal/circuit"
	"github.com/slpc-dev/slpc/internal/expand"
	"github.com/slpc-dev/slpc/internal/multimod"
	"github.com/slpc-dev/slpc/ir"
)

// substitute checks that every point solves a system in which no unknown has been eliminated.
func substitute(ctx context.Context, system *circuit.System[uint64], points *Fibre, o Options) error {
	s := sweep{ctx: ctx, options: o, system: system}
	solutions, _, err := s.classify(points, nil)
	if errors.Is(err, ErrUnlucky) || err == nil && solutions.Len() != points.Len() {
		return refuted(points.Field)
	}
	return err
}

func refuted(field ring.Prime) error {
	return fmt.Errorf("%w modulo %d; try another --seed", rur.ErrRefuted, field.P())
}

// confirm substitutes points over Q into an image of the system as it was given.
func confirm(ctx context.Context, system *circuit.System[uint64], rep *rur.Representation[*big.Int], o Options) error {
	field := FieldOf(system)
	a, values, ok := multimod.Reduce(rep, field)
	if !ok {
		return refuted(field)
	}
	return substitute(ctx, system, &Fibre{field, a.Modulus(), values, a.One()}, o)
}

// VerifyModular proves that the points of a result solve a system.
func VerifyModular(ctx context.Context, system *circuit.System[uint64], rep *rur.Representation[uint64]) error {
	points := &Fibre{Field: FieldOf(system), Minimal: rep.Minimal}
	a := points.Algebra()
	scale, ok := a.Div(a.One(), points.polys().Derivative(rep.Minimal))
	for _, w := range rep.Numerators {
		points.Values = append(points.Values, a.Mul(scale, w))
	}
	if !ok || !slices.Equal(points.Combination(rep.Form), a.X()) {
		return refuted(points.Field)
	}
	return substitute(ctx, system, points, Options{})
}

// Verify proves that the points of a result over Q solve a system. It expands the equations, but only
// in the unknowns that the linear ones leave. The inequations were proved modulo a prime.
func Verify(ctx context.Context, system *circuit.System[*big.Rat], rep *rur.Representation[*big.Int]) error {
	system, err := system.WithoutLinear(ctx)
	if err != nil {
		return err
	}
	f, err := circuit.Func(system, slices.Concat(system.Coordinates, system.Equations))
	if err != nil {
		return err
	}
	b, n := ir.NewBuilder(f.Domain), len(system.Coordinates)
	free := make([]ir.Value, system.Inputs())
	for i, coordinate := range system.Free {
		free[i] = b.Input(coordinate)
	}
	outputs := b.Inline(f, free)
	for i := range n {
		outputs[i] = b.Sub(outputs[i], b.Input(i))
	}
	var polys []poly.Sparse[*big.Rat]
	if f, err = b.Finish(ir.Flat(f.Name, n, len(outputs)), outputs); err == nil {
		polys, err = expand.Polynomials[*big.Rat](ctx, f, ring.Q{}, expand.Options{})
	}
	if err != nil {
		return fmt.Errorf("cannot verify: %w", err)
	}
	return rur.Verify(ctx, rep, polys)
}
