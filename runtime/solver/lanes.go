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
	// given without its last coefficient. Where shake is 1 and not 0, each multiple of a row is
	// off in its last bits; the difference that this makes estimates the error.
	// The first form is a gauge of the pivots: the product of their reciprocals.
	Eliminate Kernel
	// Chain: polynomial, gauge, and their shaken twins → Sturm chain (3·Roots - 1 values), scale,
	// bound on the roots, number of real roots or -1 if the error leaves that in doubt.
	Chain Kernel
	// Start: bound, number, stride, index from the top, sign of the slope there → index and sign a
	// stride of 1 or of an even number further on, bracket, point, busy, the numbers of roots above the
	// bracket's two ends, and twice more whether there is such a root.
	Start Kernel
	// Bisect: chain, scale, index, state → state, which is bracket, point, busy and the two numbers.
	Bisect Kernel
	// Refine: polynomial, scale, sign, state → state, which is bracket, point and busy.
	Refine Kernel
	// Lift: whether there is an eigenvalue, eigenvalue, polynomial, forms, and their shaken twins (without
	// flips, up to the gauge) → variables, kind, busy. The kind is 1 for a real point, 0 for none, -1 for doubt.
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
	valid, shake, count, stride, index, slope      []float64
	root, kind, bisecting, refining, polishing     []float64

	prepare, eliminate, eliminateShaken, chain, start, bisect, refine, lift, polish call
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
	chain, state, other := rows(3*d+2), rows(6), rows(8)
	one := func(rows ...[]float64) [][]float64 { return rows }
	w.count, w.root, w.bisecting = chain[3*d+1], state[2], state[3]
	w.shake, w.stride, w.index, w.slope, w.kind, w.refining, w.polishing = other[0], other[1], other[2], other[3], other[4], other[5], other[6]
	spread(other[7], 1)
	w.eliminate = call{s.Eliminate, w.plain, slices.Concat(w.coefficients, one(w.shake))}
	w.eliminateShaken = call{s.Eliminate, w.shaken, slices.Concat(w.coefficients, other[7:])}
	w.chain = call{s.Chain, chain, slices.Concat(w.plain[:d+1], w.shaken[:d+1])}
	w.start = call{s.Start, slices.Concat(one(w.index, w.slope), state, one(w.refining, w.kind)), one(chain[3*d], w.count, w.stride, w.index, w.slope)}
	w.bisect = call{s.Bisect, state, slices.Concat(chain[:3*d], one(w.index), state)}
	refined := slices.Concat(state[:3], one(w.refining))
	w.refine = call{s.Refine, refined, slices.Concat(w.plain[:d], one(chain[3*d-1], w.slope), refined)}
	w.lift = call{s.Lift, slices.Concat(w.point, one(w.kind, w.polishing)), slices.Concat(one(w.kind, w.root), w.plain)}
	if len(s.Flips) == 0 {
		w.shaken = w.shaken[:d+1]
	}
	w.lift.in = append(w.lift.in, w.shaken...)
	polished := slices.Concat(w.point, one(w.root, w.polishing))
	w.polish = call{s.Polish, polished, slices.Concat(w.coefficients, polished)}
	return w
}

func broadcast(row []float64, value float64) {
	r := (*[singleWidth]float64)(row)
	r[0], r[1], r[2], r[3], r[4], r[5], r[6], r[7] = value, value, value, value, value, value, value, value
}

func spread[T any](row []T, value T) {
	for lane := range row {
		row[lane] = value
	}
}

// repeat runs c until no lane is busy.
func (c *call) repeat(busy []float64, limit int) {
	for c.run(); limit > 1 && anyNonZero(busy); limit-- {
		c.run()
	}
}

func anyNonZero(row []float64) bool {
	for _, a := range row {
		if a != 0 {
			return true
		}
	}
	return false
}

// nextRoots moves each lane on to its next eigenvalue. Then kind is 1 for a solution and 0 if there
// is none; it is -1, or polishing is set, if the kernels cannot tell.
func (w *lanes) nextRoots() {
	w.start.run()
	// A bracket that fails here gives a point that fails the tests after it.
	w.bisect.repeat(w.bisecting, bisectCalls)
	w.refine.repeat(w.refining, refineCalls)
	w.lift.run()
	w.polish.repeat(w.polishing, polishCalls)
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
	t.doubt = w.kind[lane] < 0 || w.polishing[lane] != 0 || t.count > 0 && !(t.previous-root > 0x1p-26*math.Abs(root))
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
	const last = singleWidth - 1
	w.shake[last] = 1
	w.eliminate.run()
	for i, row := range w.shaken {
		broadcast(row, w.plain[i][last])
	}
	for _, row := range w.plain {
		row[last] = row[0]
	}
	w.chain.run()
	t := tally{doubt: w.count[0] < 0}
	*(*[singleWidth]float64)(w.stride) = [...]float64{8, 8, 8, 8, 8, 8, 8, 8}
	*(*[singleWidth]float64)(w.index) = [...]float64{-8, -7, -6, -5, -4, -3, -2, -1}
	*(*[singleWidth]float64)(w.slope) = [...]float64{1, -1, 1, -1, 1, -1, 1, -1}
	for first := 0; !t.doubt && float64(first) < w.count[0]; first += singleWidth {
		w.nextRoots()
		for lane := range min(singleWidth, int(w.count[0])-first) {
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
	most := 0
	for lane := range tallies {
		if tallies[lane] = (tally{doubt: w.count[lane] < 0 || w.valid[lane] == 0}); tallies[lane].doubt {
			w.count[lane] = 0
		}
		most = max(most, int(w.count[lane]))
		w.stride[lane], w.index[lane], w.slope[lane] = 1, -1, -1
	}
	spread(w.count[len(tallies):], 0)
	spread(w.index[len(tallies):], 0)
	n := w.t.Unknowns
	for index := range most {
		w.nextRoots()
		if len(w.stages.Flips) == 0 {
			// Solution k of every lane is then its eigenvalue k, and whole rows can be stored.
			for v, row := range w.point[:n] {
				copy(out[index*n+v][offset:], row)
			}
			for lane := range tallies {
				if w.admit(&tallies[lane], lane) {
					tallies[lane].count++
				}
			}
			continue
		}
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
