package answer

import (
	"slices"

	"github.com/slpc-dev/slpc/internal/ball"
)

// guardDigits is how many digits a bound has beyond those on which the two bounds agree.
const guardDigits = 2

// box returns decimal bounds on n, rounded outward.
func (n number) box(digits int) Coordinate {
	bounds := func(part ball.Ball) Interval {
		low, high := part.Bounds()
		return outward(ratioOfFloat(low), ratioOfFloat(high), digits+guardDigits)
	}
	if n.exact != nil {
		return Coordinate{Re: outward(ratioOfRat(n.exact), ratioOfRat(n.exact), digits+guardDigits), Exact: n.exact}
	}
	return Coordinate{Re: bounds(n.re), Im: bounds(n.im)}
}

// confusable returns the candidates whose boxes would meet another's if they were cut to the digits
// that are shown. All others look different in a table, and have disjoint boxes.
func confusable(candidates []*candidate) (crowded []*candidate) {
	type coarse struct {
		*candidate
		sides   []Interval
		crowded bool
	}
	boxes := make([]*coarse, len(candidates))
	for k, c := range candidates {
		boxes[k] = &coarse{candidate: c}
		for _, x := range c.Point {
			boxes[k].sides = append(boxes[k].sides, x.Re.coarsened(c.Digits), x.Im.coarsened(c.Digits))
		}
	}
	// Splitting at the gaps along each side in turn leaves only small groups to compare in pairs.
	groups := [][]*coarse{boxes}
	for side := 0; len(groups) > 0 && len(boxes) > 0 && side < len(boxes[0].sides); side++ {
		var finer [][]*coarse
		for _, group := range groups {
			slices.SortStableFunc(group, func(a, b *coarse) int { return a.sides[side].Low.Cmp(b.sides[side].Low) })
			for len(group) > 0 {
				end, reach := 1, group[0].sides[side].High
				for ; end < len(group) && group[end].sides[side].Low.Cmp(reach) <= 0; end++ {
					if high := group[end].sides[side].High; high.Cmp(reach) > 0 {
						reach = high
					}
				}
				if end > 1 {
					finer = append(finer, group[:end])
				}
				group = group[end:]
			}
		}
		groups = finer
	}
	for _, group := range groups {
		for k, a := range group {
			for _, b := range group[:k] {
				if slices.EqualFunc(a.sides, b.sides, Interval.meets) {
					a.crowded, b.crowded = true, true
				}
			}
		}
	}
	for _, box := range boxes {
		if box.crowded {
			crowded = append(crowded, box.candidate)
		}
	}
	return crowded
}

// sortSolutions puts real solutions first, and orders each kind by its coordinates.
func sortSolutions(solutions []Solution) {
	compare := func(a, b Interval) int {
		if a.meets(b) {
			return 0
		}
		return a.Low.Cmp(b.Low)
	}
	slices.SortStableFunc(solutions, func(a, b Solution) int {
		switch {
		case a.Real && !b.Real:
			return -1
		case b.Real && !a.Real:
			return 1
		}
		return slices.CompareFunc(a.Point, b.Point, func(x, y Coordinate) int {
			if order := compare(x.Re, y.Re); order != 0 {
				return order
			}
			return compare(x.Im, y.Im)
		})
	})
}
