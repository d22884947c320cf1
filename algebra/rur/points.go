package rur

import (
	"context"
	"slices"

	"github.com/slpc-dev/slpc/algebra/groebner"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/algebra/roots"
)

// Point is a solution whose coordinates are all in the prime field.
type Point struct {
	Coordinates  []uint64
	Multiplicity int
}

// Points returns the solutions that lie in the prime field, in lexicographic order. It does so even
// if there is no representation.
func (r *Result) Points(ctx context.Context) (points []Point, err error) {
	switch {
	case r.Dimension > 0:
		return nil, groebner.ErrInfinite
	case r.Dimension < 0:
		return nil, nil
	case r.Representation == nil:
		points, err = r.split(ctx, r.Basis, nil)
	default:
		points, err = Points(ctx, r.field, r.Representation)
	}
	slices.SortFunc(points, func(a, b Point) int { return slices.Compare(a.Coordinates, b.Coordinates) })
	return points, err
}

// Points returns the points of a representation that lie in its prime field, in no special order.
func Points(ctx context.Context, field ring.Prime, rep *Representation[uint64]) (points []Point, err error) {
	derivative := poly.Over(field).Derivative(rep.Minimal)
	for _, factor := range rep.Factors {
		found, err := roots.Modular(ctx, field, factor.Poly)
		if err != nil {
			return nil, err
		}
		if len(found) == 0 {
			continue
		}
		tree, first := poly.NewTree[uint64](field, found), len(points)
		points = append(points, slices.Repeat([]Point{{Multiplicity: factor.Multiplicity}}, len(found))...)
		slopes := tree.Eval(derivative)
		for i, numerator := range rep.Numerators {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			for k, value := range tree.Eval(numerator) {
				x, _ := field.Div(value, field.Mul(slopes[k], rep.Denominators[i]))
				points[first+k].Coordinates = append(points[first+k].Coordinates, x)
			}
		}
	}
	return points, nil
}

// split returns the points of an ideal all of whose solutions begin with the known coordinates. It
// cuts the ideal by the power of x - a that keeps whole the multiplicities of the points with x = a.
func (r *Result) split(ctx context.Context, basis *groebner.Basis, known []uint64) (points []Point, err error) {
	v := len(known)
	if v == r.vars {
		staircase, err := basis.Staircase()
		return []Point{{known, len(staircase)}}, err
	}
	q, err := basis.Quotient(ctx, []int{v})
	if err != nil {
		return nil, err
	}
	minimal, err := minimalOf(ctx, q, unitForm(r.vars, v))
	if err != nil {
		return nil, err
	}
	for _, factor := range squarefreeFactors(r.field, minimal) {
		values, err := roots.Modular(ctx, r.field, factor.Poly)
		if err != nil {
			return nil, err
		}
		for _, a := range values {
			part := basis
			if factor.Multiplicity < len(minimal)-1 {
				cut := ring.Pow(poly.Over(r.field), []uint64{r.field.Neg(a), 1}, uint64(factor.Multiplicity))
				if part, err = groebner.Compute(ctx, r.field, r.vars, append(basis.Polys(), univariate(cut, r.vars, v)), r.options); err != nil {
					return nil, err
				}
			}
			found, err := r.split(ctx, part, append(slices.Clip(known), a))
			if err != nil {
				return nil, err
			}
			points = append(points, found...)
		}
	}
	return points, nil
}
