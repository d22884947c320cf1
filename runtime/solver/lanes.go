package solver

import (
	"math"
	"math/bits"
	"slices"
)

// Kernel is a straight-line program run across lanes: each input and each output is a slice with
// one value for every lane. Outputs may be the same slices as inputs.
type Kernel func(out, in [][]float64)

// Stages are the kernels that find real solutions, by way of the real eigenvalues of an action
// matrix. A lane is an instance in a batch, and an eigenvalue in a single call.
//
// The comment on a kernel gives its inputs and its outputs. One with a value "busy" is repeated
// until that is 0, and leaves a lane where it is 0 unchanged.
type Stages struct {
	// Roots is the size of the action matrix. Forms counts the values that Lift needs of it.
	Roots, Forms int
	// Flips lists the system's sign symmetries but the identity, as masks of the unknowns that
	// change sign. An eigenvalue stands for a whole orbit.
	Flips []uint64

	// Eliminate: coefficients, shake → polynomial, forms. The characteristic polynomial is monic, and
	// given without its last coefficient. Where shake is 1 and not 0, the coefficients are first
	// changed by a few units in the last place; the difference that this makes estimates the error.
	Eliminate Kernel
	// Chain: polynomial, shaken polynomial → Sturm chain (3·Roots - 1 values), scale, bound on the
	// roots, number of real roots or -1 if the error leaves that in doubt.
	Chain Kernel
	// Bisect: chain, scale, index from the top, state → state, which is the bracket's two ends, a
	// point within, busy, and the numbers of roots above the two ends.
	Bisect Kernel
	// Refine: polynomial, scale, sign of the slope at the root, state → state, which is as above
	// without the two numbers.
	Refine Kernel
	// Lift: eigenvalue, polynomial, forms, and if there are flips their shaken twins → variables,
	// and 1 if those are real, 0 if not, -1 if in doubt.
	Lift Kernel
	// Polish: coefficients, variables, eigenvalue, busy → variables, eigenvalue, busy.
	Polish Kernel
}

// The most calls of each repeated kernel.
const (
	bisectCalls = 16
	refineCalls = 16
	polishCalls = 3
)

// call is a kernel with its arguments, which are wired once.
type call struct {
	kernel  Kernel
	out, in [][]float64
}

func (c *call) run() { c.kernel(c.out, c.in) }

// lanes holds every value that passes between kernels, for a fixed number of lanes.
type lanes struct {
	t      *tables
	stages *Stages

	parameters, coefficients, plain, shaken, point [][]float64
	valid, shake, bound, count, index, slope, kind []float64
	low, high, root, busy, aboveLow, aboveHigh     []float64

	prepare, eliminate, eliminateShaken, chain, bisect, refine, lift, polish call
}

func newLanes(t *tables, coefficients Kernel, s *Stages, width int) *lanes {
	rows := func(n int) [][]float64 {
		// Rounding up to a power of two makes the allocator align the rows to cache lines.
		return grid[float64](1<<bits.Len(uint(n)), width)[:n:n]
	}
	w := &lanes{t: t, stages: s, parameters: rows(max(t.Parameters, 1))}
	prepared := rows(len(t.monomials) + 1)
	w.coefficients, w.valid = prepared[:len(t.monomials)], prepared[len(t.monomials)]
	w.prepare = call{coefficients, prepared, w.parameters}
	if s == nil {
		return w
	}
	d, n := s.Roots, t.Variables
	w.plain, w.shaken, w.point = rows(d+s.Forms), rows(d+s.Forms), rows(n)
	chain, state, other := rows(3*d+2), rows(6), rows(5)
	w.bound, w.count = chain[3*d], chain[3*d+1]
	w.low, w.high, w.root, w.busy, w.aboveLow, w.aboveHigh = state[0], state[1], state[2], state[3], state[4], state[5]
	w.shake, w.index, w.slope, w.kind = other[0], other[2], other[3], other[4]
	spread(other[1], 1)
	w.eliminate = call{s.Eliminate, w.plain, slices.Concat(w.coefficients, other[0:1])}
	w.eliminateShaken = call{s.Eliminate, w.shaken, slices.Concat(w.coefficients, other[1:2])}
	w.chain = call{s.Chain, chain, slices.Concat(w.plain[:d], w.shaken[:d])}
	w.bisect = call{s.Bisect, state, slices.Concat(chain[:3*d], other[2:3], state)}
	w.refine = call{s.Refine, state[:4], slices.Concat(w.plain[:d], chain[3*d-1:3*d], other[3:4], state[:4])}
	w.lift = call{s.Lift, slices.Concat(w.point, other[4:5]), slices.Concat(state[2:3], w.plain)}
	if len(s.Flips) > 0 {
		w.lift.in = append(w.lift.in, w.shaken...)
	} else {
		w.shaken = w.shaken[:d]
	}
	polished := slices.Concat(w.point, state[2:4])
	w.polish = call{s.Polish, polished, slices.Concat(w.coefficients, polished)}
	return w
}

func spread(row []float64, value float64) {
	for lane := range row {
		row[lane] = value
	}
}

// repeat runs c until no lane is busy, and reports whether any was.
func (w *lanes) repeat(c *call, limit int) bool {
	calls := 0
	for ; calls < limit && anyNonZero(w.busy); calls++ {
		c.run()
	}
	return calls > 0
}

func anyNonZero(row []float64) bool {
	var set uint64
	for _, a := range row {
		set |= math.Float64bits(a)
	}
	return set<<1 != 0
}

// findRoots looks in each lane for the solution that belongs to the eigenvalue with the index
// first + stride·lane, and reports whether any lane has so many. Then kind is 1 for a solution, 0 if
// there is none, and -1 or busy is set if the kernels cannot tell.
func (w *lanes) findRoots(first, stride int) bool {
	for lane := range w.busy {
		index := first + stride*lane
		w.index[lane], w.slope[lane] = float64(index), float64(1-index&1*2)
		w.kind[lane] = min(max(w.count[lane]-float64(index), 0), 1)
		w.low[lane], w.high[lane] = -w.bound[lane], w.bound[lane]
	}
	copy(w.aboveLow, w.count)
	clear(w.aboveHigh)
	copy(w.busy, w.kind)
	if !w.repeat(&w.bisect, bisectCalls) {
		return false
	}
	// A bracket that fails here gives a point that fails the tests below.
	copy(w.busy, w.kind)
	w.repeat(&w.refine, refineCalls)
	copy(w.busy, w.kind)
	w.lift.run()
	for lane, kind := range w.kind {
		w.kind[lane] = kind * w.busy[lane]
		w.busy[lane] *= max(kind, 0)
	}
	w.repeat(&w.polish, polishCalls)
	return true
}

// tally follows the solutions of one instance as they come, by falling eigenvalue.
type tally struct {
	count    int
	previous float64
	doubt    bool
}

// admit reports whether a lane holds a further solution. Two brackets must not lead to the same one.
func (w *lanes) admit(t *tally, lane int) bool {
	if w.kind[lane] == 0 || t.doubt {
		return false
	}
	root := w.root[lane]
	t.doubt = w.kind[lane] < 0 || w.busy[lane] != 0 || t.count > 0 && !(t.previous-root > 0x1p-26*math.Abs(root))
	t.previous = root
	return !t.doubt
}

func flipped(x float64, mask uint64, v int) float64 {
	return math.Float64frombits(math.Float64bits(x) ^ mask>>v<<63)
}

// solveOne appends the real solutions of the instance that fills all lanes to out, and reports
// whether the kernels vouch for them. It computes exactly what a lane of a batch does.
func (w *lanes) solveOne(out []float64) ([]float64, bool) {
	// The last lane runs the shaken elimination.
	last := len(w.shake) - 1
	w.shake[last] = 1
	w.eliminate.run()
	for i, row := range w.shaken {
		spread(row, w.plain[i][last])
	}
	for _, row := range w.plain {
		row[last] = row[0]
	}
	w.chain.run()
	t := tally{doubt: w.count[0] < 0}
	for first := 0; !t.doubt && float64(first) < w.count[0] && w.findRoots(first, 1); first += last + 1 {
		for lane := range min(last+1, int(w.count[0])-first) {
			if !w.admit(&t, lane) {
				continue
			}
			t.count++
			for _, row := range w.point[:w.t.Unknowns] {
				out = append(out, row[lane])
			}
			for _, mask := range w.stages.Flips {
				for v, row := range w.point[:w.t.Unknowns] {
					out = append(out, flipped(row[lane], mask, v))
				}
			}
		}
	}
	return out, !t.doubt
}

// solveEach solves one instance in each lane that has a tally. Coordinate v of solution k goes to
// out[k·Unknowns+v][offset+lane].
func (w *lanes) solveEach(out [][]float64, offset int, tallies []tally) {
	w.eliminate.run()
	w.eliminateShaken.run()
	w.chain.run()
	for lane := range tallies {
		if tallies[lane] = (tally{doubt: w.count[lane] < 0 || w.valid[lane] == 0}); tallies[lane].doubt {
			w.count[lane] = 0
		}
	}
	clear(w.count[len(tallies):])
	n := w.t.Unknowns
	for index := 0; index < w.stages.Roots && w.findRoots(index, 0); index++ {
		for lane := range tallies {
			t := &tallies[lane]
			if !w.admit(t, lane) {
				continue
			}
			for v, row := range w.point[:n] {
				out[t.count*n+v][offset+lane] = row[lane]
			}
			t.count++
			for _, mask := range w.stages.Flips {
				for v, row := range w.point[:n] {
					out[t.count*n+v][offset+lane] = flipped(row[lane], mask, v)
				}
				t.count++
			}
		}
	}
}
