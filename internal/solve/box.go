package solve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/slpc-dev/slpc/internal/solve/answer"
	"github.com/slpc-dev/slpc/internal/solve/box"
	"github.com/slpc-dev/slpc/internal/solve/problem"
)

// InBox returns the method that finds the real solutions in a box, which has a side for each variable.
func InBox(region box.Box) Method {
	return func(ctx context.Context, p *problem.Problem, options answer.Options) (*answer.Answer, error) {
		if err := refuseExactRequests(p, options); err != nil {
			return nil, err
		}
		if options.Complex {
			return nil, errors.New("a box holds only real solutions; leave out --complex")
		}
		equations, nonZero, err := box.RealFunctions(p)
		if err != nil {
			return nil, err
		}
		result, err := box.Search(ctx, equations, nonZero, region, func(boxes int) { options.Progress("boxes searched", boxes, 0) })
		if err != nil {
			return nil, err
		}
		a, err := answer.FromEstimates(p, nil, options)
		if err != nil {
			return nil, err
		}
		a.Dimension, a.Degree, a.Distinct = 0, answer.Uncounted, answer.Uncounted
		slices.SortFunc(result.Roots, func(r, s box.Root) int { return slices.CompareFunc(r.Point, s.Point, cmp.Compare) })
		for _, root := range result.Roots {
			if err := addRoot(a, p, root, options); err != nil {
				return nil, err
			}
		}
		for _, region := range result.Undecided {
			var sides []answer.Interval
			for _, side := range region {
				sides = append(sides, answer.Enclosure(side.Lo, side.Hi).Re)
			}
			a.Undecided = append(a.Undecided, sides)
		}
		if a.Incomplete = result.Cause != ""; a.Incomplete {
			a.Warnings = append(a.Warnings, "incomplete: the undecided regions may hold more solutions; "+result.Cause+". The exact method, --method rur with --where, decides them")
		}
		return a, nil
	}
}

// addRoot lists a root in a, unless it fails a condition.
func addRoot(a *answer.Answer, p *problem.Problem, root box.Root, options answer.Options) error {
	point := make([]complex128, len(p.Unknowns))
	for i, v := range p.Variables {
		if point[i] = complex(root.Point[i], 0); v.IsAngle() {
			point[i], point[v.Sine] = complex(math.Cos(root.Point[i]), 0), complex(math.Sin(root.Point[i]), 0)
		}
	}
	quality := answer.Quality{Residual: root.Residual, Condition: root.Condition}
	one, err := answer.FromEstimates(p, []answer.Estimated{{Point: point, Real: true, Quality: quality, Error: root.Condition * 0x1p-53}}, options)
	if err != nil {
		return err
	}
	for _, warning := range one.Warnings {
		if !slices.Contains(a.Warnings, warning) {
			a.Warnings = append(a.Warnings, warning)
		}
	}
	for _, s := range one.Solutions {
		for i, x := range root.Point {
			s.Point[i] = answer.Estimate(complex(x, 0)) // an angle stays where the box has it
		}
		if a.Solutions = append(a.Solutions, s); root.OnEdge {
			a.Warnings = append(a.Warnings, fmt.Sprintf("solution %d lies on the edge of the box, or within rounding of it", len(a.Solutions)))
		}
	}
	return nil
}
