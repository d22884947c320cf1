package answer

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"slices"
	"sync/atomic"

	"github.com/slpc-dev/slpc/algebra/roots"
	"github.com/slpc-dev/slpc/algebra/rur"
	"github.com/slpc-dev/slpc/internal/ball"
	"github.com/slpc-dev/slpc/internal/intpoly"
	"github.com/slpc-dev/slpc/internal/parallel"
	"github.com/slpc-dev/slpc/internal/solve/problem"
	"github.com/slpc-dev/slpc/ir"
)

// A variety is the points of a rational representation: the real ones, or one of each conjugate pair too.
type variety struct {
	rep         *rur.Representation[*big.Int]
	derivative  ball.Polynomial
	points      []*point
	coordinates []*quantity
	key         intpoly.Key
	options     Options
}

// FromRational returns the certified solutions of p, given a representation of them over the
// rationals with a coordinate for each of its unknowns. p holds no imaginary unit.
func FromRational(ctx context.Context, p *problem.Problem, rep *rur.Representation[*big.Int], options Options) (*Answer, error) {
	options, err := options.Completed()
	if err != nil {
		return nil, err
	}
	fractions, err := options.Fractions(p)
	if err != nil {
		return nil, err
	}
	if rep.Distinct() < 1 {
		return None(p), nil
	}
	a := finite(p, rep.Degree(), rep.Distinct(), options)
	if p.Imaginary != 0 {
		a.Degree, a.Distinct = a.Degree/2, a.Distinct/2
	}
	a.Representation, a.Unknowns = rep, p.Unknowns

	// With i among the unknowns no root is real, not even that of a real solution.
	v, err := newVariety(ctx, rep, options.Complex || p.Imaginary != 0, options)
	if err != nil {
		return nil, err
	}
	listed, err := v.candidates(ctx, p)
	if err != nil {
		return nil, err
	}
	for _, f := range fractions {
		signs, err := v.signs(ctx, f)
		if err != nil {
			return nil, err
		}
		for _, c := range listed {
			c.Signs = append(c.Signs, signs[c.point.index])
		}
	}
	if err := v.describe(ctx, p, listed, options.Digits); err != nil {
		return nil, err
	}
	listed = slices.DeleteFunc(listed, func(c *candidate) bool { return !options.admit(&c.Solution, c.Signs) })
	for digits, crowded := options.Digits, confusable(listed); len(crowded) > 0; crowded = confusable(crowded) {
		digits += 2 + digits/2
		if err := v.describe(ctx, p, crowded, digits); err != nil {
			return nil, err
		}
	}
	for _, c := range listed {
		a.Solutions = append(a.Solutions, c.Solution)
	}
	sortSolutions(a.Solutions)
	return a, nil
}

func newVariety(ctx context.Context, rep *rur.Representation[*big.Int], all bool, options Options) (*variety, error) {
	find := roots.Real
	if all {
		find = roots.Complex
	}
	options.Progress("isolating roots", 0, 0)
	found, err := find(ctx, rep.Minimal, roots.Options{Threads: options.Threads})
	if err != nil {
		return nil, err
	}
	v := &variety{rep: rep, derivative: ball.Polynomial{Coefficients: intpoly.Ring().Derivative(rep.Minimal)}, options: options}
	v.key = v.key.With(fmt.Sprint(options.Seed), append([][]*big.Int{rep.Minimal, rep.Denominators}, rep.Numerators...)...)
	for _, root := range found {
		if _, im, _ := root.Disk(); im.Sign() >= 0 {
			v.points = append(v.points, &point{index: len(v.points), root: root})
		}
	}
	for i := range rep.Numerators {
		v.coordinates = append(v.coordinates, v.coordinate(i))
	}
	return v, nil
}

func (v *variety) each(ctx context.Context, points []*point, work func(context.Context, *point) error) error {
	return parallel.For(ctx, v.options.Threads, len(points), func(ctx context.Context, i int) error { return work(ctx, points[i]) })
}

// A candidate is a solution in the making: a point, or its conjugate.
type candidate struct {
	Solution
	point     *point
	conjugate bool
}

// candidates returns the solutions of p, with their multiplicities.
func (v *variety) candidates(ctx context.Context, p *problem.Problem) (listed []*candidate, err error) {
	var factors [][]*big.Int
	for _, f := range v.rep.Factors {
		factors = append(factors, f.Poly)
	}
	found := make([][]*candidate, len(v.points))
	err = v.each(ctx, v.points, func(ctx context.Context, pt *point) error {
		k, err := pt.factor(ctx, factors...)
		if err != nil {
			return err
		}
		c := candidate{Solution: Solution{Multiplicity: v.rep.Factors[k].Multiplicity}, point: pt}
		found[pt.index] = []*candidate{&c}
		switch {
		case p.Imaginary != 0:
			unit, err := v.coordinates[p.Imaginary].nonZero(ctx, pt, 32)
			c.conjugate = err == nil && unit.Im.Sign() < 0
			return err
		case !pt.root.IsReal():
			found[pt.index] = append(found[pt.index], &candidate{c.Solution, pt, true})
		}
		return nil
	})
	return slices.Concat(found...), err
}

// evaluate returns a quantity at some points, to a relative accuracy in each part, by point index.
func (v *variety) evaluate(ctx context.Context, q *quantity, points []*point, bits int, tick func()) ([]number, error) {
	starts, values := make([]ball.Ball, len(v.points)), make([]number, len(v.points))
	var nearAxis atomic.Bool
	err := v.each(ctx, points, func(ctx context.Context, p *point) error {
		start, err := q.nonZero(ctx, p, q.startingBits(p, bits))
		if err == nil && !p.root.IsReal() && start.ExcludesZero() && (!start.RealPart().ExcludesZero() || !start.ImagPart().ExcludesZero()) {
			nearAxis.Store(true)
		}
		starts[p.index] = start
		tick()
		return err
	})
	if err == nil && nearAxis.Load() && q.onAxis == nil {
		err = v.findAxes(ctx, q, bits+24)
	}
	if err != nil {
		return nil, err
	}
	return values, v.each(ctx, points, func(ctx context.Context, p *point) (err error) {
		values[p.index], err = q.resolve(ctx, p, starts[p.index], bits)
		return err
	})
}

// signs returns the sign of a fraction at every point, which is also that at its conjugate.
func (v *variety) signs(ctx context.Context, fraction *ir.Func) ([]Sign, error) {
	const bits = 40
	v.options.Progress("deciding signs", 0, 0)
	undefined := make([]bool, len(v.points))
	denominator, quotient := v.fraction(fraction, undefined)
	if err := v.each(ctx, v.points, func(ctx context.Context, p *point) error {
		value, err := denominator.nonZero(ctx, p, bits)
		undefined[p.index] = err == nil && !value.ExcludesZero()
		return err
	}); err != nil {
		return nil, err
	}
	values, err := v.evaluate(ctx, quotient, v.points, bits, func() {})
	if err != nil {
		return nil, err
	}
	signs := make([]Sign, len(values))
	for i, value := range values {
		if signs[i] = value.sign(); undefined[i] {
			signs[i] = Undefined
		}
	}
	return signs, nil
}

// describe gives candidates their coordinates, to a number of digits.
func (v *variety) describe(ctx context.Context, p *problem.Problem, candidates []*candidate, digits int) error {
	bits := int(float64(digits+guardDigits)*math.Log2(10)) + 6
	var points []*point
	taken := make([]bool, len(v.points))
	for _, c := range candidates {
		c.Point, c.Real, c.Digits = make([]Coordinate, len(p.Variables)), true, digits
		if !taken[c.point.index] {
			points, taken[c.point.index] = append(points, c.point), true
		}
	}
	var done atomic.Int64
	tick := func() { v.options.Progress("refining solutions", int(done.Add(1)), len(points)*len(v.coordinates)) }
	for i, variable := range p.Variables {
		values, err := v.evaluate(ctx, v.coordinates[i], points, bits, tick)
		if err == nil && variable.IsAngle() {
			var sines []number
			if sines, err = v.evaluate(ctx, v.coordinates[variable.Sine], points, bits, tick); err == nil {
				err = v.each(ctx, points, func(ctx context.Context, p *point) error {
					values[p.index] = angle(ctx, values[p.index], sines[p.index], bits)
					return ctx.Err()
				})
			}
		}
		if err != nil {
			return err
		}
		if err := parallel.For(ctx, v.options.Threads, len(candidates), func(_ context.Context, k int) error {
			c := candidates[k]
			value := values[c.point.index]
			if c.conjugate {
				value = value.conj()
			}
			c.Point[i], c.Real = value.box(digits), c.Real && value.isReal()
			return nil
		}); err != nil {
			return err
		}
	}
	return nil
}
