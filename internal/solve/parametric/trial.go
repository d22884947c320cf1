package parametric

import (
	"context"
	"errors"
	"math"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/ir"
	"github.com/slpc-dev/slpc/runtime/solver"
)

const (
	trialSamples = 4096
	// trialBudget bounds the operations of one measurement.
	trialBudget = 1 << 28
)

// trial measures solvers on random instances, with the routines that generated code uses.
type trial struct {
	solver      *Solver
	instances   [][]float64
	carefulCost int
}

func newTrial(ctx context.Context, s *system, result *Solver) (*trial, error) {
	t := &trial{solver: result, carefulCost: result.Report.Operations}
	// A sum of uniform values is near enough to normal, and is the same on every port.
	draw := func() float64 {
		return float64(s.random.Int64N(1<<50)+s.random.Int64N(1<<50)+s.random.Int64N(1<<50)-3<<49) / (1 << 49)
	}
	for len(t.instances) < trialSamples {
		parameters, err := drawParameters(ctx, s, ring.Float[float64]{}, draw)
		if err != nil && !errors.Is(err, ir.ErrFailed) {
			return nil, err
		}
		t.instances = append(t.instances, parameters[:s.parameters])
	}
	return t, nil
}

// Interpreted returns a solver that runs the kernels without generating code. It is not safe for
// concurrent use.
func (s *Solver) Interpreted() *solver.Float {
	f := &solver.Float{System: s.System, Coefficients: interpret(s.Coefficients), Lanes: lanes}
	if k := s.Stages; k != nil {
		f.Stages = &solver.Stages{
			Roots: k.Roots, Forms: k.Forms, Flips: k.Flips,
			Eliminate: interpret(k.Eliminate), Chain: interpret(k.Chain), Start: interpret(k.Start),
			Bisect: interpret(k.Bisect),
			Refine: interpret(k.Refine), Lift: interpret(k.Lift), Polish: interpret(k.Polish),
		}
	}
	return f
}

// run solves the first instances, and passes each one's real solutions to visit. It returns how
// many took the careful path.
func (t *trial) run(ctx context.Context, s *Solver, samples int, visit func(parameters, solutions []float64, err error)) (int, error) {
	f, group, slow := s.Interpreted(), lanes, 0
	if s.Stages == nil {
		group, f.Lanes = 1, 1
	}
	in, out := make([][]float64, f.System.Parameters), make([][]float64, f.System.Degree*f.System.Unknowns)
	counts, errs := make([]int, group), make([]error, group)
	cells := make([]float64, (len(in)+len(out))*group)
	var solutions []float64
	for first := 0; first < samples; first += group {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		instances := t.instances[first:min(first+group, samples)]
		n := len(instances)
		for k := range out {
			out[k] = cells[k*group:][:n]
		}
		for k := range in {
			in[k] = cells[(len(out)+k)*group:][:n]
			for lane, parameters := range instances {
				in[k][lane] = parameters[k]
			}
		}
		slow += f.Batch(out, in, counts[:n], errs[:n])
		for lane, parameters := range instances {
			solutions = solutions[:0]
			for k := range counts[lane] * s.System.Unknowns {
				solutions = append(solutions, cells[k*group+lane])
			}
			visit(parameters, solutions, errs[lane])
		}
	}
	return slow, nil
}

// failures counts the instances that the stages leave to the careful path.
func (t *trial) failures(ctx context.Context, stages *Stages, samples int) (int, error) {
	s := *t.solver
	s.Stages, s.System.Templates = stages, nil
	return t.run(ctx, &s, samples, func([]float64, []float64, error) {})
}

// report measures the finished solver, on fewer instances if they are slow.
func (t *trial) report(ctx context.Context, s *Solver) error {
	r := &s.Report
	r.Samples = min(trialSamples, max(4, trialBudget/max(r.Operations+r.PerSolution*r.Eigenvalues, t.carefulCost/16)))
	if s.System.Parameters == 0 {
		r.Samples = 1
	}
	kernel := interpret(s.Coefficients)
	in, out := make([][]float64, s.Coefficients.NumInputs()), make([][]float64, len(s.Coefficients.Outputs))
	coefficients := make([]float64, len(out))
	for k := range out {
		out[k] = coefficients[k : k+1]
	}
	in[0] = make([]float64, 1)
	careful, err := t.run(ctx, s, r.Samples, func(parameters, solutions []float64, err error) {
		if err == nil {
			r.Complete++
		}
		for k := range parameters {
			in[k] = parameters[k : k+1]
		}
		kernel(out, in)
		for ; len(solutions) > 0; solutions = solutions[s.System.Unknowns:] {
			r.Residual = max(r.Residual, residual(&s.System, coefficients, solutions))
		}
	})
	r.Fast = r.Samples - careful
	return err
}

// residual returns the largest value of an equation in the unknowns, relative to the sizes of its terms.
func residual(s *solver.System, coefficients, x []float64) (largest float64) {
	// The equation of an auxiliary variable comes last.
	for _, exponents := range s.Equations[:len(s.Equations)-(s.Variables-s.Unknowns)] {
		var sum, size float64
		for ; len(exponents) > 0; exponents, coefficients = exponents[s.Variables:], coefficients[1:] {
			term := coefficients[0]
			for v, e := range exponents[:s.Unknowns] {
				for range e {
					term = float64(term * x[v])
				}
			}
			sum, size = sum+term, size+math.Abs(term)
		}
		if size > 0 {
			largest = max(largest, math.Abs(sum)/size)
		}
	}
	return largest
}
