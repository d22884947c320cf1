package parametric

import (
	"context"
	"errors"
	"slices"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/ir"
	"github.com/slpc-dev/slpc/runtime/solver"
)

const (
	// minFastPrime is where the sample becomes likely to be generic at every step of an elimination.
	minFastPrime = 1 << 14
	// modularSamples is how many instances the stages must solve as the tables do.
	modularSamples = 64
)

// InterpretedModular is [Solver.Interpreted] for a system over a prime field. Its results mean nothing
// once ctx is done.
func (s *Solver) InterpretedModular(ctx context.Context) (*solver.Modular, error) {
	field, err := ring.NewPrime(s.Coefficients.Domain.Modulus)
	if err != nil {
		return nil, err
	}
	kernel := func(f *ir.Func) solver.ModularKernel {
		it, failure := ir.NewInterpreter(f, field)
		err = errors.Join(err, failure)
		inputs := make([]uint64, f.NumInputs())
		return func(out, in [][]uint64) {
			for lane := range out[0] {
				for k := range inputs {
					inputs[k] = in[k][lane]
				}
				result, _ := it.Run(ctx, inputs)
				for k, value := range result.Values {
					out[k][lane] = value
				}
			}
		}
	}
	m := &solver.Modular{System: s.System, Prime: field.P(), Coefficients: kernel(s.Coefficients), Lanes: 1}
	if k := s.Stages; k != nil {
		m.Stages = &solver.ModularStages{Roots: k.Roots, Forms: k.Forms, Eliminate: kernel(k.Eliminate), Square: kernel(k.Square), Lift: kernel(k.Lift)}
	}
	return m, err
}

// hasFastField reports whether the sample can stand for all instances in a straight-line elimination.
func (s *system) hasFastField() bool {
	return s.field.P() >= minFastPrime && !slices.ContainsFunc(s.sample, func(p polynomial[uint64]) bool { return slices.Contains(p.coefficients, 0) })
}

// takeFirstSound gives the solver the stages of the smallest plan that agrees with the tables. One
// that does not has taken a chance zero of the sample for a structural one.
func (x *search) takeFirstSound(ctx context.Context, s *Solver) error {
	for _, p := range x.plans[:min(len(x.plans), finalists)] {
		stages, err := x.buildModularStages(p)
		if errors.Is(err, errUnsuitable) {
			continue
		} else if err != nil {
			return err
		}
		candidate := *s
		candidate.Stages = stages
		sound, err := x.agreesWithTables(ctx, &candidate)
		if err != nil {
			return err
		}
		if sound {
			x.adopt(&candidate, p, stages)
			*s = candidate
			return nil
		}
	}
	return nil
}

// agreesWithTables runs random instances with and without the stages, and notes the counts in the report.
func (x *search) agreesWithTables(ctx context.Context, s *Solver) (bool, error) {
	fast, err := s.InterpretedModular(ctx)
	if err != nil {
		return false, err
	}
	tables := &solver.Modular{System: fast.System, Prime: fast.Prime, Coefficients: fast.Coefficients}
	size, r := s.System.Degree*s.System.Unknowns, &s.Report
	got, want, counts, errs := make([]uint64, size), make([]uint64, size), make([]int, 1), make([]error, 1)
	for range modularSamples {
		parameters, err := drawParameters(ctx, x.system, x.field, func() uint64 { return x.random.Uint64N(x.field.P()) })
		if errors.Is(err, ir.ErrFailed) {
			continue
		} else if err != nil {
			return false, err
		}
		slow := fast.Batch(slices.Collect(slices.Chunk(got, 1)), slices.Collect(slices.Chunk(parameters[:x.parameters], 1)), counts, errs)
		n, err := tables.Points(want, parameters[:x.parameters])
		if ctx.Err() != nil || err == nil && !slices.Equal(got[:counts[0]*x.unknowns], want[:n*x.unknowns]) {
			return false, ctx.Err()
		}
		if r.Samples, r.Fast = r.Samples+1, r.Fast+1-slow; errs[0] == nil {
			r.Complete++
		}
	}
	return r.Fast > modularSamples*3/4, nil
}

func (x *search) buildModularStages(p *plan) (*Stages, error) {
	e, err := x.buildElimination(p, 1)
	if err != nil {
		return nil, err
	}
	s := &Stages{Roots: len(e.polynomial), Forms: len(e.outputs), Eliminate: e.kernel}
	t := x.newTracer()
	inputs := t.b.Inputs(1 + s.Forms)
	point, _ := t.coordinates(p, e, inputs[0], inputs[1:])
	if point == nil {
		return nil, errUnsuitable
	}
	if s.Lift, err = finish(t.b, "lift", len(inputs), append(point, *t.gauge)); err != nil {
		return nil, err
	}
	s.Square, err = buildSquare(x.newTracer().b, s.Roots)
	return s, err
}

// buildSquare returns the Square kernel. Each coefficient is one long sum, which is reduced only once.
func buildSquare(b *ir.Builder, d int) (*ir.Func, error) {
	inputs := b.Inputs(2*d + 1)
	f, r, bit := inputs[:d], inputs[d:2*d], inputs[2*d]
	c, below := make([]ir.Value, 2*d), b.Zero()
	for k := range c {
		square := b.Zero()
		for i := max(0, k-d+1); 2*i < k; i++ {
			square = b.Add(square, b.Mul(b.Add(r[i], r[i]), r[k-i]))
		}
		if k%2 == 0 {
			square = b.Add(square, b.Mul(r[k/2], r[k/2]))
		}
		c[k], below = b.IfZero(bit, square, below), square
	}
	// From the top down, c becomes the quotient and then the remainder.
	for k := len(c) - 1; k >= 0; k-- {
		for j := max(k+1, d); j <= min(k+d, len(c)-1); j++ {
			c[k] = b.Sub(c[k], b.Mul(c[j], f[k+d-j]))
		}
	}
	return finish(b, "square", len(inputs), c[:d])
}
