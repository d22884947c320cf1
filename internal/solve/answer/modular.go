package answer

import (
	"context"
	"math/big"
	"slices"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/algebra/rur"
	"github.com/slpc-dev/slpc/internal/solve/problem"
	"github.com/slpc-dev/slpc/ir"
)

// FromModular returns the solutions of p that lie in its prime field, given a representation of all.
func FromModular(ctx context.Context, p *problem.Problem, rep *rur.Representation[uint64], options Options) (*Answer, error) {
	field, err := ring.NewPrime(p.Characteristic())
	if err != nil {
		return nil, err
	}
	points, err := rur.Points(ctx, field, rep)
	if err != nil {
		return nil, err
	}
	a, err := FromResidues(ctx, p, points, rep.Degree(), rep.Distinct(), options)
	if err == nil && a.Dimension == 0 {
		SetModular(a, p, rep)
	}
	return a, err
}

// FromResidues returns the answer that has the given points in the prime field of p, and the given
// counts over its algebraic closure.
func FromResidues(ctx context.Context, p *problem.Problem, points []rur.Point, degree, distinct int, options Options) (*Answer, error) {
	field, err := ring.NewPrime(p.Characteristic())
	if err != nil {
		return nil, err
	}
	fractions, err := options.Fractions(p)
	if err != nil {
		return nil, err
	}
	a := finite(p, degree, distinct, options)
	for _, point := range slices.SortedFunc(slices.Values(points), func(x, y rur.Point) int { return slices.Compare(x.Coordinates, y.Coordinates) }) {
		s := Solution{Real: true, Multiplicity: point.Multiplicity}
		for _, x := range wholeNumbers(point.Coordinates[:len(p.Variables)]) {
			s.Point = append(s.Point, Coordinate{Re: Interval{Decimal{x, 0}, Decimal{x, 0}}, Exact: new(big.Rat).SetInt(x)})
		}
		signs := make([]Sign, len(fractions))
		for i, f := range fractions {
			switch parts, err := ir.Eval(ctx, f, field, point.Coordinates); {
			case err != nil:
				return nil, err
			case parts[1] == 0:
				signs[i] = Undefined
			case parts[0] != 0:
				signs[i] = NotReal
			}
		}
		if options.admit(&s, signs) {
			a.Solutions = append(a.Solutions, s)
		}
	}
	return a, nil
}

func wholeNumbers(residues []uint64) []*big.Int {
	numbers := make([]*big.Int, len(residues))
	for i, x := range residues {
		numbers[i] = new(big.Int).SetUint64(x)
	}
	return numbers
}

// SetModular records the representation that the points came from.
func SetModular(a *Answer, p *problem.Problem, rep *rur.Representation[uint64]) {
	whole := &rur.Representation[*big.Int]{
		Form: wholeNumbers(rep.Form), Minimal: wholeNumbers(rep.Minimal), Denominators: wholeNumbers(rep.Denominators),
	}
	for _, f := range rep.Factors {
		whole.Factors = append(whole.Factors, rur.Factor[*big.Int]{Multiplicity: f.Multiplicity, Poly: wholeNumbers(f.Poly)})
	}
	for _, numerator := range rep.Numerators {
		whole.Numerators = append(whole.Numerators, wholeNumbers(numerator))
	}
	a.Representation, a.Unknowns = whole, p.Unknowns
}
