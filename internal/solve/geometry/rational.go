package geometry

import (
	"context"
	"errors"
	"math/big"
	"math/rand/v2"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/algebra/rur"
	"github.com/slpc-dev/slpc/internal/circuit"
	"github.com/slpc-dev/slpc/internal/multimod"
	"github.com/slpc-dev/slpc/internal/solve/kronecker"
	"github.com/slpc-dev/slpc/lifting"
)

// overRationals returns the witness and the equations of part k over Q. The larger parts must have
// theirs already, so that each costs only the primes that its own numbers need.
func (d *decomposer) overRationals(k int) (*rur.Representation[*big.Int], []Equation, error) {
	system, err := circuit.New[*big.Rat](d.ctx, ring.Q{}, d.problem.Equations, d.problem.NonZero)
	if err != nil {
		return nil, nil, err
	}
	f := d.parts[k].frame
	if err := f.checkSize(); err != nil {
		return nil, nil, err
	}
	witness, err := d.rationalWitness(system, k)
	if err != nil || f.dimension == 0 {
		return witness, nil, err
	}
	coefs, err := d.recover(system, k, func(again *decomposer) ([][]uint64, error) {
		a, values, ok := multimod.Reduce(witness, again.field)
		if !ok {
			return nil, nil
		}
		return again.interpolate(f, &kronecker.Fibre{Field: again.field, Minimal: a.Modulus(), Values: values, Multiplicity: a.One()})
	})
	if err != nil {
		return nil, nil, err
	}
	return witness, f.equations(mapped(coefs, func(c multimod.Fractions) []*big.Int { return c.Lowest().Numerators })), nil
}

func (d *decomposer) rationalWitness(system *circuit.System[*big.Rat], k int) (*rur.Representation[*big.Int], error) {
	p := d.parts[k]
	if d.newtonPays(p.frame) {
		rats := func(v []int64) []*big.Rat { return mapped(v, ring.Q{}.FromInt) }
		witness, err := kronecker.Lift(d.ctx, system.Sliced(mapped(p.free, rats), rats(p.at)), p.witness, p.separating, d.random, d.options)
		if !errors.Is(err, lifting.ErrSingular) {
			return witness, err
		}
	}
	groups, err := d.recover(system, k, func(again *decomposer) ([][]uint64, error) {
		points, err := again.fibre(p.degree, again.residues(p.free), kronecker.Residues(again.field, p.at), again.parts)
		if points != nil {
			points, err = points.WithRoot(again.ctx, p.separating)
		}
		if points == nil {
			return nil, err
		}
		return part{frame: p.frame, witness: points}.groups(), nil
	})
	if err != nil {
		return nil, err
	}
	return representation(p.separating, groups), nil
}

// recover returns rational numbers from their images, which decomposers give that know k parts.
func (d *decomposer) recover(system *circuit.System[*big.Rat], k int, image func(*decomposer) ([][]uint64, error)) ([]multimod.Fractions, error) {
	progress := func(primes int) { d.options.Report("primes", primes, 0) }
	return multimod.Recover(d.ctx, d.random, d.options.Threads, progress, func(ctx context.Context, field ring.Prime, random *rand.Rand) ([][]uint64, error) {
		reduced, ok := circuit.Map(system, field, field.FromRat)
		if !ok {
			return nil, nil
		}
		again, err := newDecomposer(ctx, d.problem, reduced, random, Options{MaxMemory: d.options.MaxMemory})
		if err != nil {
			return nil, err
		}
		again.parts = d.parts[:k]
		groups, err := image(again)
		if errors.Is(err, kronecker.ErrUnlucky) {
			return nil, nil
		}
		return groups, err
	})
}
