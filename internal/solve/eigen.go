package solve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/cmplx"
	"slices"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/expand"
	"github.com/slpc-dev/slpc/internal/solve/answer"
	"github.com/slpc-dev/slpc/internal/solve/eigen"
	"github.com/slpc-dev/slpc/internal/solve/problem"
)

// Eigen is the floating-point method that takes the solutions from eigenvectors.
type Eigen struct {
	// Hidden, if it is not nil, is the index of the unknown to hide in a resultant matrix.
	Hidden *int
	// Near, if it is not nil, asks only for the solution nearest to this point.
	Near []complex128
}

// Solve is a [Method].
func (e Eigen) Solve(ctx context.Context, p *problem.Problem, options answer.Options) (*answer.Answer, error) {
	if err := refuseExactRequests(p, options); err != nil {
		return nil, err
	}
	p, err := p.Polynomial()
	if err != nil {
		return nil, err
	}
	polys, err := expand.Polynomials[*big.Rat](ctx, p.Equations, ring.Q{}, expand.Options{})
	if err != nil {
		return nil, err
	}
	system := eigen.System{Vars: len(p.Unknowns), Polys: polys, HasUnit: p.Imaginary != 0}
	engine := eigen.Options{Hidden: e.Hidden, Seed: options.Seed, Threads: options.Threads, MaxMemory: options.MaxMemory, Progress: options.Progress}
	// Inverse iteration measures distance in all unknowns, and knows no conditions.
	var near *eigen.Point
	var sure bool
	if e.Near != nil && len(p.Unknowns) == len(p.Variables) && len(options.Where) == 0 {
		if near, sure, err = eigen.Near(ctx, system, e.Near, options.Complex, engine); err != nil {
			return nil, err
		}
	}
	var result *eigen.Result
	if !sure {
		result, err = eigen.Solve(ctx, system, engine)
	}
	if sure || near != nil && errors.Is(err, eigen.ErrTooLarge) {
		a, failure := answer.FromEstimates(p, estimates(p, *near), options)
		if failure == nil && !sure {
			a.Incomplete, a.Warnings = true, append(a.Warnings, "incomplete: there may be a nearer solution, as "+err.Error())
		}
		return e.nearest(p, a), failure
	}
	if err != nil {
		return nil, err
	}
	if result.Dimension != 0 {
		a := answer.Infinite(p, result.Dimension)
		if result.Dimension < 0 && len(polys) > system.Vars {
			a.Warnings = []string{"the coefficients are taken as exact; with more equations than unknowns, rounding them is enough to leave no solution"}
		}
		return a, nil
	}
	a, err := answer.FromEstimates(p, estimates(p, result.Points...), options)
	if err != nil {
		return nil, err
	}
	if result.FalseZeros {
		a.Warnings = append(a.Warnings, "some coordinates that are listed as 0 are tiny but not zero; the exact method, --method rur, gives them")
	}
	if anyCoincide(a.Solutions) {
		a.Warnings = append(a.Warnings, "some solutions are distinct but agree to all the digits of float64; the exact method, --method rur, tells them apart")
	}
	if a.Incomplete = result.Shortfall != ""; a.Incomplete {
		found := a.Distinct
		if a.Dimension, a.Degree, a.Distinct = 0, result.Degree, result.Distinct; p.Imaginary != 0 {
			a.Degree, a.Distinct = a.Degree/2, a.Distinct/2
		}
		a.Warnings = append(a.Warnings, fmt.Sprintf("incomplete: only %d of the %d solutions were found, and real ones may be missing; %s. The exact method, --method rur, finds all",
			found, a.Distinct, result.Shortfall))
	}
	return e.nearest(p, a), nil
}

// anyCoincide reports whether two solutions would be printed alike.
func anyCoincide(solutions []answer.Solution) bool {
	parts := make([][]float64, len(solutions))
	for k, s := range solutions {
		for _, x := range s.Point {
			parts[k] = append(parts[k], x.Re.Float64(), x.Im.Float64())
		}
		for _, earlier := range parts[:k] {
			if slices.EqualFunc(earlier, parts[k], func(x, y float64) bool { return math.Abs(x-y) <= 1e-15*math.Abs(x) }) {
				return true
			}
		}
	}
	return false
}

// refuseExactRequests returns an error for what no floating-point method can give.
func refuseExactRequests(p *problem.Problem, options answer.Options) error {
	switch {
	case p.Characteristic() != 0:
		return errors.New("floating point has no meaning in a prime field; use the exact method, --method rur")
	case options.Verify:
		return errors.New("a numerical answer cannot be verified; use the exact method, --method rur")
	}
	return nil
}

func estimates(p *problem.Problem, points ...eigen.Point) (list []answer.Estimated) {
	for _, point := range points {
		// An auxiliary unknown, such as i, may be complex at a real solution.
		isReal := true
		for i, v := range p.Variables {
			isReal = isReal && imag(point.Coordinates[i]) == 0 && (!v.IsAngle() || imag(point.Coordinates[v.Sine]) == 0)
		}
		list = append(list, answer.Estimated{
			Point: point.Coordinates, Multiplicity: point.Multiplicity, Real: isReal,
			Quality: answer.Quality{Residual: point.Residual, Condition: point.Condition},
		})
	}
	return list
}

// nearest keeps only the solution nearest to the point, if one was asked for.
func (e Eigen) nearest(p *problem.Problem, a *answer.Answer) *answer.Answer {
	if e.Near == nil || a == nil || len(a.Solutions) == 0 {
		return a
	}
	distance := func(s answer.Solution) (length float64) {
		for i, x := range s.Point {
			gap := x.Complex128() - e.Near[i]
			if p.Variables[i].IsAngle() {
				gap = complex(math.Remainder(real(gap), 2*math.Pi), imag(gap))
			}
			length = math.Hypot(length, cmplx.Abs(gap))
		}
		return length
	}
	a.Solutions = []answer.Solution{slices.MinFunc(a.Solutions, func(s, t answer.Solution) int { return cmp.Compare(distance(s), distance(t)) })}
	a.Degree, a.Distinct = answer.Uncounted, answer.Uncounted
	a.Warnings = append(a.Warnings, "only the solution nearest to the point is listed")
	return a
}
