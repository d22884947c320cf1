package box

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/slpc-dev/slpc/algebra/matrix"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/ir"
	"github.com/slpc-dev/slpc/passes"
	"github.com/slpc-dev/slpc/runtime/interval"
)

// MaxBoxes bounds the boxes that a search examines. Those that are left are undecided.
const MaxBoxes = 1 << 20

// Root is a simple solution whose existence is proved.
type Root struct {
	// Point is the centre of Enclosure, but zero where that holds zero.
	Point     []float64
	Enclosure Box
	// OnEdge says that the enclosure crosses the edge of the region.
	OnEdge bool
	// Residual is the largest value of an equation. Condition is the largest relative radius of
	// the enclosure, in units of rounding.
	Residual, Condition float64

	alone Box // holds no other solution
}

// Result accounts for the whole region: no solution lies outside Roots and Undecided.
type Result struct {
	Roots     []Root
	Undecided []Box
	// Cause says why regions are undecided, if any are.
	Cause string
}

type search struct {
	ctx                          context.Context
	equations, jacobian, nonZero *ir.Interpreter[interval.Interval]
	narrower                     *narrower
	rows                         int
	region                       Box
	err                          error
	Result
}

// Search finds the zeros of equations in a region at which no output of nonZero vanishes. It goes
// breadth first, so that what is left at the limit is spread evenly.
func Search(ctx context.Context, equations, nonZero *ir.Func, region Box, progress func(boxes int)) (*Result, error) {
	if len(equations.Outputs) < len(region) {
		return nil, fmt.Errorf("%d equations in %d unknowns have no isolated simple solution to find in a box", len(equations.Outputs), len(region))
	}
	s, err := newSearch(ctx, equations, nonZero, region)
	if err != nil {
		return nil, err
	}
	pending := []Box{region}
	for count := 0; len(pending) > 0 && count < MaxBoxes && s.err == nil; count++ {
		if pending = append(pending[1:], s.examine(pending[0])...); count%1024 == 0 {
			progress(count)
		}
	}
	switch {
	case len(pending) > 0:
		s.Cause = fmt.Sprintf("the search stopped at its limit of %d boxes, as it does around a curve of solutions or in a box too large", MaxBoxes)
	case len(s.Undecided) > 0 && s.rows > len(region):
		s.Cause = "intervals cannot prove a solution of more equations than unknowns"
	case len(s.Undecided) > 0:
		s.Cause = "each has a multiple solution, a cluster or a vanishing denominator, as far as float64 can tell"
	}
	s.Undecided = merged(append(s.Undecided, pending...))
	return &s.Result, s.err
}

func newSearch(ctx context.Context, equations, nonZero *ir.Func, region Box) (*search, error) {
	jacobian, err := passes.Jacobian(equations)
	if err != nil {
		return nil, err
	}
	var runners [3]*ir.Interpreter[interval.Interval]
	for i, f := range []*ir.Func{equations, jacobian, nonZero} {
		if runners[i], err = ir.NewInterpreter[interval.Interval](f, ring.Intervals{}); err != nil {
			return nil, err
		}
	}
	return &search{ctx: ctx, equations: runners[0], jacobian: runners[1], nonZero: runners[2], narrower: newNarrower(equations), rows: len(equations.Outputs), region: region}, nil
}

// run returns count values. After an error, which it keeps, they say nothing.
func (s *search) run(f *ir.Interpreter[interval.Interval], b Box, count int) []interval.Interval {
	result, err := f.Run(s.ctx, b)
	if err == nil {
		err = s.ctx.Err()
	}
	if err != nil {
		s.err = err
		return slices.Repeat([]interval.Interval{interval.Entire()}, count)
	}
	return slices.Clone(result.Values)
}

func excludesZero(a interval.Interval) bool { return a.Lo > 0 || a.Hi < 0 }

// model encloses the equations over a box: F(x) lies in values + slopes·(x - centre).
type model struct {
	centre, offsets Box
	values          []interval.Interval
	slopes          matrix.Dense[interval.Interval]
}

func (s *search) linearize(b Box) model {
	m := model{centre: b.centre()}
	m.offsets = b.each(func(j int, side interval.Interval) interval.Interval { return side.Sub(m.centre[j]) })
	m.values = s.run(s.equations, m.centre, s.rows)
	m.slopes = matrix.Dense[interval.Interval]{Rows: s.rows, Cols: len(b), Data: s.run(s.jacobian, b, s.rows*len(b))}
	return m
}

// krawczyk returns c - Y·F(c) + (I - Y·J)(x - c), for an approximate left inverse Y of the
// Jacobian J. It holds every solution that the box does. If a square system's lies strictly within
// the box, that holds exactly one. It is nil if there is no such Y.
func (s *search) krawczyk(m model) Box {
	floats := ring.Float[float64]{}
	middles := matrix.Tabulate(m.slopes.Rows, m.slopes.Cols, func(i, j int) float64 { return middle(m.slopes.At(i, j)) })
	square, right := middles, matrix.Identity(floats, s.rows)
	if s.rows > middles.Cols {
		right = middles.Transpose()
		square, _ = matrix.Mul(floats, right, middles)
	}
	y, err := matrix.Solve(s.ctx, floats, square, right)
	if err != nil || slices.ContainsFunc(y.Data, func(x float64) bool { return x-x != 0 }) {
		return nil
	}
	// The offsets are symmetric, so only the magnitudes of I - Y·J matter. They are taken in float64:
	// rounding bounds the relative error of each sum below, and tiny what underflow adds to it.
	const tiny = 0x1p-1022
	rounding := float64(2*s.rows+8) * 0x1p-52
	spreads := matrix.Tabulate(middles.Rows, middles.Cols, func(k, j int) float64 {
		slope, at := m.slopes.At(k, j), middles.At(k, j)
		return max(slope.Hi-at, at-slope.Lo) + rounding*math.Abs(at) + tiny
	})
	return m.centre.each(func(i int, centre interval.Interval) interval.Interval {
		var correction interval.Interval
		for k, weight := range y.Row(i) {
			correction = correction.Add(interval.Point(-weight).Mul(m.values[k]))
		}
		radius := tiny
		for j, offset := range m.offsets {
			entry, spread := 0.0, tiny
			for k, weight := range y.Row(i) {
				entry, spread = entry+weight*middles.At(k, j), spread+math.Abs(weight)*spreads.At(k, j)
			}
			if i == j {
				entry--
			}
			radius += (math.Abs(entry) + spread) * magnitude(offset)
		}
		if radius *= 1 + rounding; math.IsNaN(radius) {
			return interval.Entire()
		}
		return centre.Add(correction.Add(interval.Between(-radius, radius)))
	})
}

// examine decides a box, or returns the smaller ones that replace it.
func (s *search) examine(b Box) []Box {
	if b = s.narrower.narrow(b); b == nil {
		return nil
	}
	m := s.linearize(b)
	// Where every equation varies less over the box than its rounding, splitting tells nothing.
	noise := true
	for k, value := range m.values {
		change := ring.Dot(ring.Intervals{}, m.slopes.Row(k), m.offsets)
		if excludesZero(value.Add(change)) {
			return nil
		}
		noise = noise && width(change) <= width(value) && !math.IsInf(width(value), 0)
	}
	narrowed := b
	if k := s.krawczyk(m); k != nil {
		if narrowed = b.intersection(k); narrowed == nil {
			return nil
		}
		if s.rows == len(b) && (s.isFinest(narrowed) || noise || k.within(b.inflated(0.25))) && s.isolate(narrowed.hull(k)) {
			return nil
		}
	}
	if noise || s.isFinest(narrowed) && s.isFinest(b) {
		s.Undecided = append(s.Undecided, narrowed)
		return nil
	}
	return s.split(narrowed, b, m.slopes)
}

// finest returns the width below which side j is not split.
func (s *search) finest(j int, side interval.Interval) float64 {
	return 0x1p-30 * max(magnitude(side), 0x1p-10*min(1, width(s.region[j])), 0x1p-900)
}

func (s *search) isFinest(b Box) bool {
	for j, side := range b {
		if width(side) > s.finest(j, side) {
			return false
		}
	}
	return true
}

// split cuts the side that contributes most to the variation of the equations, unless Krawczyk's
// operator has just done as much to it.
func (s *search) split(b, before Box, slopes matrix.Dense[interval.Interval]) []Box {
	shares := make([]float64, len(b))
	for k := range slopes.Rows {
		smear := func(j int) float64 { return min(magnitude(slopes.At(k, j)), 1e100) * min(width(b[j]), 1e100) }
		total := math.SmallestNonzeroFloat64
		for j := range b {
			total += smear(j)
		}
		for j := range b {
			shares[j] += smear(j) / total
		}
	}
	for j, side := range b {
		if width(side) <= s.finest(j, side) {
			shares[j] = -1
		}
	}
	j := slices.Index(shares, slices.Max(shares))
	if shares[j] < 0 || width(b[j]) < width(before[j])/2 {
		return []Box{b}
	}
	// Off centre, so that round numbers, which are often solutions, do not fall on the cut.
	cut := 0.51*b[j].Lo + 0.49*b[j].Hi
	low, high := slices.Clone(b), slices.Clone(b)
	low[j].Hi, high[j].Lo = cut, cut
	return []Box{low, high}
}

// isolate tries to prove that a slightly larger box than b holds exactly one solution, and records
// it. Enlarging finds a solution that lies on an edge, which a neighbour may then find again.
func (s *search) isolate(b Box) bool {
	for range 3 {
		b = b.inflated(0.1)
		k := s.krawczyk(s.linearize(b))
		if k == nil {
			return false
		}
		if k.strictlyWithin(b) {
			return s.record(s.refine(k), b)
		}
		b = b.hull(k)
	}
	return false
}

// refine shrinks a box around its solution, until rounding stops it.
func (s *search) refine(b Box) Box {
	for range 200 {
		k := s.krawczyk(s.linearize(b))
		if k == nil || b.within(k) {
			break
		}
		b = b.intersection(k)
	}
	return b
}

// record keeps a solution, and reports false if it cannot tell whether that is a new one.
func (s *search) record(enclosure, alone Box) bool {
	for _, known := range s.Roots {
		if enclosure.meets(known.Enclosure) {
			return enclosure.within(known.alone) || known.Enclosure.within(alone)
		}
	}
	if !enclosure.meets(s.region) {
		return true
	}
	if slices.ContainsFunc(s.run(s.nonZero, enclosure, 0), func(a interval.Interval) bool { return !excludesZero(a) }) {
		s.Undecided = append(s.Undecided, enclosure)
		return true
	}
	root := Root{Enclosure: enclosure, OnEdge: !enclosure.within(s.region), Condition: 1, alone: alone}
	point := enclosure.each(func(_ int, side interval.Interval) interval.Interval {
		x := 0.0
		if excludesZero(side) {
			x = middle(side)
			root.Condition = max(root.Condition, width(side)/math.Abs(x)*0x1p51)
		}
		root.Point = append(root.Point, x)
		return interval.Point(x)
	})
	for _, value := range s.run(s.equations, point, s.rows) {
		root.Residual = max(root.Residual, math.Abs(middle(value)))
	}
	s.Roots = append(s.Roots, root)
	return true
}
