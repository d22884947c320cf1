package roots

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/slpc-dev/slpc/internal/ball"
	"github.com/slpc-dev/slpc/internal/intpoly"
	"github.com/slpc-dev/slpc/internal/parallel"
)

const (
	// sureBits is how far the error of Bernstein coefficients must lie below the values at the ends
	// of their interval. Any positive amount ends the search; more saves subdivisions.
	sureBits = 12
	// spareBits is the least precision kept beyond that, so that smaller intervals can inherit it.
	spareBits = 80
	// leapBits is the shortest leap toward a cluster, in bisections.
	leapBits = 8
)

// Real returns the real roots of f in ascending order. f must have no repeated root.
//
// It bisects by Descartes' rule of signs on truncated Bernstein coefficients with error bounds. The
// precision follows the cancellation in f, not the length of its coefficients.
func Real(ctx context.Context, f []*big.Int, options Options) ([]*Root, error) {
	p, err := newPolynomial(ctx, f)
	if err != nil {
		return nil, err
	}
	return p.realRoots(ctx, options)
}

func (f *polynomial) realRoots(ctx context.Context, options Options) ([]*Root, error) {
	mirror := intpoly.Mirror(f.Coefficients)
	sides := [2]*polynomial{{ball.Polynomial{Coefficients: mirror}, ball.Polynomial{Coefficients: intpoly.Ring().Derivative(mirror)}}, f}
	found, err := positiveRoots(ctx, sides, options)
	if err != nil {
		return nil, err
	}
	slices.Reverse(found[0])
	for _, b := range found[0] {
		b.low = new(big.Int).Sub(big.NewInt(int64(-b.width)), b.low)
		b.values[0], b.values[1], b.rising = b.values[1], b.values[0], !b.rising
	}
	if f.Coefficients[0].Sign() == 0 {
		found[0] = append(found[0], &bracket{low: new(big.Int)})
	}
	var roots []*Root
	for _, b := range slices.Concat(found[0], found[1]) {
		for b.touchesRoot() {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			b.shrink(f, float64(b.exponent))
		}
		roots = append(roots, &Root{f: f, disk: b.disk(), real: b})
	}
	return roots, nil
}

// An end is a boundary between intervals.
type end struct {
	value ball.Ball
	// below and above are the signs on either side, which differ at a root.
	below, above int
	logSlope     float64 // at a root
}

func (f *polynomial) endAt(x *big.Float, logGuess float64) end {
	const bits = 8
	value := valueAt(f.Polynomial, x, bits, logGuess)
	if sign := value.Re.Sign(); sign != 0 {
		return end{value: value, below: sign, above: sign}
	}
	slope := valueAt(f.derivative, x, bits, logGuess-ball.Log(x))
	return end{value, -slope.Re.Sign(), slope.Re.Sign(), slope.LogCentre()}
}

func (e end) isRoot() bool { return e.below != e.above }

// A cell is the open interval from index*2^exponent to (index+1)*2^exponent.
type cell struct {
	index    *big.Int
	exponent int
	ends     [2]end
}

// logScale returns the size of the first non-zero Bernstein coefficient from the end where that is smaller.
func (c cell) logScale(degree int) float64 {
	scale := math.Inf(1)
	for _, e := range c.ends {
		if e.isRoot() {
			scale = min(scale, e.logSlope+float64(c.exponent)-math.Log2(float64(degree)))
		} else {
			scale = min(scale, e.value.LogCentre())
		}
	}
	return scale
}

// settled returns the root of a cell that holds at most one.
func (c cell) settled() []*bracket {
	if c.ends[0].above == c.ends[1].below {
		return nil
	}
	values := [2]ball.Ball{c.ends[0].value, c.ends[1].value}
	return []*bracket{{low: c.index, width: 1, exponent: c.exponent, values: values, rising: c.ends[0].above < 0}}
}

// rootAtStart returns the cell's lower end if that is a root.
func (c cell) rootAtStart() []*bracket {
	if !c.ends[0].isRoot() {
		return nil
	}
	return []*bracket{{low: c.index, exponent: c.exponent}}
}

// positiveRoots returns those of each polynomial. It searches each octave on its own, so that roots
// of very different sizes cost no more than the same number of similar ones.
func positiveRoots(ctx context.Context, sides [2]*polynomial, options Options) (found [2][]*bracket, err error) {
	type task struct {
		side   int
		octave cell
		found  []*bracket
	}
	var tasks []task
	for side, f := range sides {
		var own []task
		var evident []*bracket
		for _, k := range candidateOctaves(f.Coefficients) {
			if err := ctx.Err(); err != nil {
				return found, err
			}
			c := cell{index: big.NewInt(1), exponent: k}
			for i := range c.ends {
				c.ends[i] = f.endAt(ball.Dyadic(c.index, k+i), math.Inf(1))
			}
			own, evident = append(own, task{side: side, octave: c}), slices.Concat(evident, c.rootAtStart(), c.settled())
		}
		if len(evident) == signChanges(f.Coefficients) {
			found[side] = evident
		} else {
			tasks = append(tasks, own...)
		}
	}
	err = parallel.For(ctx, options.Threads, len(tasks), func(ctx context.Context, i int) error {
		t := &tasks[i]
		inside, err := (&octaveSearch{f: sides[t.side], spare: spareBits}).search(ctx, t.octave, nil, leapBits)
		t.found = append(t.octave.rootAtStart(), inside...)
		return err
	})
	for _, t := range tasks {
		found[t.side] = append(found[t.side], t.found...)
	}
	return found, err
}

func signChanges(f []*big.Int) (changes int) {
	last := 0
	for _, c := range f {
		if c.Sign() != 0 {
			if c.Sign() == -last {
				changes++
			}
			last = c.Sign()
		}
	}
	return changes
}

// An octaveSearch finds the roots between two consecutive powers of two.
type octaveSearch struct {
	f *polynomial
	// whole is the most precise form so far of the polynomial on the octave.
	whole *bernstein
	// spare grows each time that precision runs out, so that this happens only a few times.
	spare float64
}

// search returns the roots in a cell, on which the polynomial is b, unless that is nil. If
// they form a cluster, it tries to leap as far as logParts bisections would go.
func (s *octaveSearch) search(ctx context.Context, c cell, b *bernstein, logParts int) ([]*bracket, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	scale := c.logScale(s.f.Degree())
	if b == nil || b.logError() > scale-sureBits {
		if b != nil && c.depth() < narrowDepth {
			s.spare *= 1.5
		}
		precise, err := s.recompute(ctx, c, int(scale-s.spare))
		if err != nil {
			return nil, err
		}
		b = &precise
	}
	variations := b.mostVariations(c.ends[0].above, c.ends[1].below)
	if variations <= 1 {
		return c.settled(), nil
	}
	if c.depth() >= narrowDepth {
		part, local, err := s.leap(ctx, c, variations, logParts)
		if err != nil {
			return nil, err
		}
		if local != nil {
			return s.search(ctx, part, local, 2*logParts)
		}
		logParts = max(logParts/2, leapBits)
	}

	index := new(big.Int).Lsh(c.index, 1)
	lower, upper := cell{index, c.exponent - 1, c.ends}, cell{new(big.Int).Add(index, big.NewInt(1)), c.exponent - 1, c.ends}
	middle := s.f.endAt(ball.Dyadic(upper.index, upper.exponent), scale)
	lower.ends[1], upper.ends[0] = middle, middle
	scale = min(lower.logScale(s.f.Degree()), upper.logScale(s.f.Degree()))
	left, right, err := b.coarsened(int(scale - s.spare)).halves(ctx)
	if err != nil {
		return nil, err
	}
	// Settling an empty half first frees it, so a deep descent to a cluster holds little memory.
	var above []*bracket
	rightDone := right.mostVariations(middle.above, c.ends[1].below) <= 1
	if rightDone {
		above, right = upper.settled(), bernstein{}
	}
	below, err := s.search(ctx, lower, &left, logParts)
	if err == nil && !rightDone {
		above, err = s.search(ctx, upper, &right, logParts)
	}
	return slices.Concat(below, upper.rootAtStart(), above), err
}

// recompute returns the polynomial on a cell, from the exact coefficients, down to a unit. The bits
// of the cell's index spell the way to it.
func (s *octaveSearch) recompute(ctx context.Context, c cell, unit int) (b bernstein, err error) {
	depth := c.depth()
	if depth >= narrowDepth {
		return s.f.expandOn(ctx, c, unit)
	}
	if s.whole == nil || s.whole.unit > unit {
		if b, err = newBernstein(ctx, s.f.Coefficients, c.exponent+depth+1, unit); err != nil {
			return b, err
		}
		_, whole, err := b.halves(ctx)
		if err != nil {
			return b, err
		}
		s.whole = &whole
	}
	b = s.whole.coarsened(unit)
	for level := depth - 1; level >= 0 && err == nil; level-- {
		var halves [2]bernstein
		halves[0], halves[1], err = b.halves(ctx)
		b = halves[c.index.Bit(level)]
	}
	return b, err
}
