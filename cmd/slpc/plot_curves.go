package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/cmd/slpc/internal/chart"
	"github.com/slpc-dev/slpc/internal/solve/box"
	"github.com/slpc-dev/slpc/ir"
)

// curveSampler evaluates equations in two unknowns factor by factor, since a square changes sign nowhere.
type curveSampler struct {
	ctx     context.Context
	factors *ir.Interpreter[float64]
	counts  []int // of the factors of each equation
}

func newCurveSampler(r *solveRun) (*curveSampler, error) {
	equations, _, err := box.RealFunctions(r.problem)
	if err != nil {
		return nil, err
	}
	s, b := &curveSampler{ctx: r.ctx}, ir.NewBuilder(equations.Domain)
	copies := make([]ir.Value, len(equations.Code))
	for v := range copies {
		copies[v] = b.Copy(equations, ir.Value(v), copies)
	}
	var outputs []ir.Value
	for _, output := range equations.Outputs {
		factors := writtenFactors(equations, output)
		for _, v := range factors {
			outputs = append(outputs, copies[v])
		}
		s.counts = append(s.counts, len(factors))
	}
	f, err := b.Finish(ir.Flat(equations.Name, 2, len(outputs)), outputs)
	if err != nil {
		return nil, err
	}
	s.factors, err = ir.NewInterpreter[float64](f, ring.Float[float64]{})
	return s, err
}

// writtenFactors returns the distinct values that a product is made of, or itself if they are too many.
func writtenFactors(f *ir.Func, product ir.Value) (factors []ir.Value) {
	const most = 24
	seen := map[ir.Value]bool{}
	for pending := []ir.Value{product}; len(pending) > 0; pending = pending[1:] {
		v := pending[0]
		switch in := f.Code[v]; {
		case seen[v]:
		case in.Op == ir.OpMul:
			pending = append(pending, in.A, in.B)
		case in.Op == ir.OpNeg:
			pending = append(pending, in.A)
		default:
			factors = append(factors, v)
		}
		seen[v] = true
	}
	if len(factors) > most {
		return []ir.Value{product}
	}
	return factors
}

// sample returns the curves on a grid with side points each way.
func (s *curveSampler) sample(window chart.Window, side int) ([]chart.Curve, error) {
	curves := make([]chart.Curve, len(s.counts))
	for i, count := range s.counts {
		curves[i] = chart.Curve{Name: fmt.Sprintf("equation %d", i+1), Factors: make([][]float64, count)}
	}
	stride := float64(chart.Samples-1) / float64(side-1)
	for k := range side * side {
		x, y := window.At(stride*float64(k%side), stride*float64(k/side))
		result, err := s.factors.Run(s.ctx, []float64{x, y})
		if err != nil {
			return nil, err
		}
		values := result.Values
		for _, curve := range curves {
			for j := range curve.Factors {
				curve.Factors[j], values = append(curve.Factors[j], values[0]), values[1:]
			}
		}
	}
	return curves, nil
}

// findWindow returns a square about the origin in which the most curves show, for a picture without points.
func (s *curveSampler) findWindow() (best chart.Window, err error) {
	changesSign := func(values []float64) bool { return slices.Min(values) < 0 && slices.Max(values) > 0 }
	most := -1
	for _, half := range []float64{4, 1, 12, 40, 0.25, 120, 400, 0.05, 1200, 4000, 0.01, 12000, 1e5, 1e-3, 1e6} {
		window := chart.Window{Left: -half, Right: half, Bottom: -half, Top: half}
		curves, err := s.sample(window, 81)
		if err != nil {
			return best, err
		}
		shown := slices.DeleteFunc(curves, func(c chart.Curve) bool { return !slices.ContainsFunc(c.Factors, changesSign) })
		if len(shown) > most {
			best, most = window, len(shown)
		}
		if most == len(s.counts) {
			break
		}
	}
	return best, nil
}
