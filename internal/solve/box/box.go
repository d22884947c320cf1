// Package box finds the real solutions of a system in a box by exclusion. Interval evaluation of
// the program discards parts of the box, and Krawczyk's test proves that a part holds exactly one
// solution. Whatever is neither is reported, so no solution is lost.
package box

import (
	"errors"
	"math"
	"slices"

	"github.com/slpc-dev/slpc/internal/solve/problem"
	"github.com/slpc-dev/slpc/ir"
	"github.com/slpc-dev/slpc/runtime/interval"
)

// Box has a finite side for each unknown.
type Box []interval.Interval

func middle(a interval.Interval) float64 { return min(max(a.Lo/2+a.Hi/2, a.Lo), a.Hi) }

func width(a interval.Interval) float64 { return a.Hi - a.Lo }

func magnitude(a interval.Interval) float64 { return max(math.Abs(a.Lo), math.Abs(a.Hi)) }

func (b Box) each(f func(j int, side interval.Interval) interval.Interval) Box {
	result := make(Box, len(b))
	for j, side := range b {
		result[j] = f(j, side)
	}
	return result
}

func (b Box) centre() Box {
	return b.each(func(_ int, side interval.Interval) interval.Interval { return interval.Point(middle(side)) })
}

// inflated returns b with each side longer at both ends by a share of its width, and by a little more.
func (b Box) inflated(share float64) Box {
	return b.each(func(_ int, side interval.Interval) interval.Interval {
		margin := share*width(side) + 0x1p-50*magnitude(side) + 0x1p-1000
		return interval.Interval{Lo: side.Lo - margin, Hi: side.Hi + margin}
	})
}

func (b Box) hull(c Box) Box {
	return b.each(func(j int, side interval.Interval) interval.Interval { return side.Hull(c[j]) })
}

// intersection returns nil for boxes that do not meet.
func (b Box) intersection(c Box) Box {
	if !b.meets(c) {
		return nil
	}
	return b.each(func(j int, side interval.Interval) interval.Interval {
		return interval.Interval{Lo: max(side.Lo, c[j].Lo), Hi: min(side.Hi, c[j].Hi)}
	})
}

func (b Box) meets(c Box) bool {
	return slices.EqualFunc(b, c, func(x, y interval.Interval) bool { return x.Lo <= y.Hi && y.Lo <= x.Hi })
}

func (b Box) within(c Box) bool {
	return slices.EqualFunc(b, c, func(x, y interval.Interval) bool { return y.Lo <= x.Lo && x.Hi <= y.Hi })
}

func (b Box) strictlyWithin(c Box) bool {
	return slices.EqualFunc(b, c, func(x, y interval.Interval) bool { return y.Lo < x.Lo && x.Hi < y.Hi })
}

// merged replaces boxes that are close together by their hulls.
func merged(boxes []Box) (hulls []Box) {
	const maxHulls = 200
	for _, b := range boxes {
		for {
			reach := b.inflated(1)
			k := slices.IndexFunc(hulls, reach.meets)
			if k < 0 && len(hulls) < maxHulls {
				break
			}
			k = max(k, 0)
			b, hulls = b.hull(hulls[k]), slices.Delete(hulls, k, k+1)
		}
		hulls = append(hulls, b)
	}
	return hulls
}

// RealFunctions returns the equations of a problem, without denominators, and the values that must
// not vanish, as functions of the user's own unknowns: an angle is itself, not its cosine and sine.
func RealFunctions(p *problem.Problem) (equations, nonZero *ir.Func, err error) {
	if p.Equations.Uses(ir.OpImag) || p.NonZero.Uses(ir.OpImag) {
		return nil, nil, errors.New("the equations must be real, and these hold the imaginary unit")
	}
	b := ir.NewBuilder(ir.Domain{Kind: ir.Rational, Angles: true})
	unknowns := make([]ir.Value, len(p.Unknowns))
	for i, v := range p.Variables {
		if unknowns[i] = b.Input(i); v.IsAngle() {
			unknowns[i], unknowns[v.Sine] = b.Cos(b.Input(i)), b.Sin(b.Input(i))
		}
	}
	finish := func(outputs []ir.Value) (*ir.Func, error) {
		return b.Finish(ir.Flat(p.Source.Name, len(p.Variables), len(outputs)), outputs)
	}
	if equations, err = finish(b.Inline(p.Equations, unknowns)[:len(p.Source.Outputs)]); err != nil {
		return nil, nil, err
	}
	nonZero, err = finish(b.Inline(p.NonZero, unknowns))
	return equations, nonZero, err
}
