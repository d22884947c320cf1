package solver

import (
	"math"
	"sync"

	"github.com/slpc-dev/slpc/runtime/cpu"
)

// The numbers of lanes in a single call, and at most in one pass over a batch.
const (
	singleWidth = 8
	batchWidth  = 16
)

// Float is a solver in float64. It is safe for concurrent use.
type Float struct {
	System System
	// Coefficients: parameters (one unused input if there are none) → coefficients, and 1 if all is
	// finite and defined or else 0.
	Coefficients Kernel
	// Stages is nil if every instance takes the careful path.
	Stages *Stages
	// Lanes is how many instances the kernels get at once, up to 16. Zero suits the CPU's vectors.
	Lanes int

	once  sync.Once
	ready *tables
	pool  sync.Pool
}

// work is the memory of one call. It is reused, so that a call allocates nothing.
type work struct {
	single, batch *lanes
	careful       *careful
	// Without wide vectors a single call is a batch of one, whose solutions go to these rows.
	rows [][]float64
}

func (s *Float) acquire() *work {
	if w, ok := s.pool.Get().(*work); ok {
		return w
	}
	s.once.Do(func() { s.ready = newTables(&s.System) })
	width := min(s.Lanes, batchWidth)
	switch {
	case width > 0:
	case cpu.HasAVX2():
		width = batchWidth
	case cpu.HasNEON():
		width = 4
	default:
		width = 1
	}
	w := &work{batch: newLanes(s.ready, s.Coefficients, s.Stages, width), careful: newCareful(s.ready)}
	if width >= singleWidth {
		w.single = newLanes(s.ready, s.Coefficients, s.Stages, singleWidth)
	} else {
		w.single, w.rows = newLanes(s.ready, s.Coefficients, s.Stages, 1), grid[float64](s.System.Degree*s.System.Unknowns, 1)
	}
	return w
}

func (w *work) prepareOne(parameters []float64) *lanes {
	for k, p := range parameters {
		if row := w.single.parameters[k]; len(row) == 1 {
			row[0] = p
		} else {
			broadcast(row, p)
		}
	}
	w.single.prepare.run()
	return w.single
}

// solveFast is [lanes.solveOne] for either width.
func (w *work) solveFast(out []float64) ([]float64, bool) {
	if w.rows == nil {
		return w.single.solveOne(out)
	}
	var t [1]tally
	w.single.solveEach(w.rows, 0, t[:])
	for _, row := range w.rows[:t[0].count*w.single.t.Unknowns] {
		out = append(out, row[0])
	}
	return out, !t[0].doubt
}

// solveCarefully returns the solutions of one lane, which are valid until the next call.
func (w *work) solveCarefully(l *lanes, lane int, onlyReal bool) (roots []root, err error) {
	c := w.careful
	for _, row := range l.parameters {
		if !(math.Abs(row[lane]) <= math.MaxFloat64) {
			return nil, ErrNotFinite
		}
	}
	if l.valid[lane] == 0 {
		return nil, ErrDegenerate
	}
	for k, row := range l.coefficients {
		c.given[k] = row[lane]
	}
	if !c.solve() {
		err = ErrDegenerate
	}
	n := 0
	for k, r := range c.roots {
		switch {
		case onlyReal && !r.real:
		case r.onPole:
			err = ErrDegenerate // it may be a solution that lies very near the pole
		default:
			c.roots[n], c.roots[k] = r, c.roots[n]
			n++
		}
	}
	return c.roots[:n], err
}

// Real writes the distinct real solutions to out, one after another, and returns their number.
// out has room for Degree of them.
func (s *Float) Real(out, parameters []float64) (n int, err error) {
	w := s.acquire()
	defer s.pool.Put(w)
	l := w.prepareOne(parameters)
	if s.Stages != nil && l.valid[0] != 0 {
		if found, ok := w.solveFast(out[:0]); ok {
			return len(found) / s.System.Unknowns, nil
		}
	}
	roots, err := w.solveCarefully(l, 0, true)
	for k, r := range roots {
		for v, a := range r.point[:s.System.Unknowns] {
			out[k*s.System.Unknowns+v] = real(a)
		}
	}
	return len(roots), err
}

// Complex is [Float.Real] for all solutions. A real one has imaginary parts that are exactly zero.
func (s *Float) Complex(out []complex128, parameters []float64) (n int, err error) {
	w := s.acquire()
	defer s.pool.Put(w)
	roots, err := w.solveCarefully(w.prepareOne(parameters), 0, false)
	for k, r := range roots {
		copy(out[k*s.System.Unknowns:], r.point[:s.System.Unknowns])
	}
	return len(roots), err
}

// Batch is [Float.Real], with the same results, for many instances: each value of out and of
// parameters becomes a slice. It returns how many instances took the careful path, and panics if the
// slices differ in length.
func (s *Float) Batch(out, parameters [][]float64, counts []int, errs []error) (slow int) {
	checkLengths(out, parameters, counts, errs)
	w := s.acquire()
	defer s.pool.Put(w)
	l := w.batch
	var all [batchWidth]tally
	for offset, width := 0, len(l.valid); offset < len(counts); offset += width {
		tallies := all[:min(width, len(counts)-offset)]
		for k, row := range parameters {
			copy(l.parameters[k], row[offset:])
		}
		l.prepare.run()
		if s.Stages != nil {
			l.solveEach(out, offset, tallies)
		}
		for lane, t := range tallies {
			i := offset + lane
			if s.Stages != nil && !t.doubt {
				counts[i], errs[i] = t.count, nil
				continue
			}
			roots, err := w.solveCarefully(l, lane, true)
			for k, r := range roots {
				for v, a := range r.point[:s.System.Unknowns] {
					out[k*s.System.Unknowns+v][i] = real(a)
				}
			}
			counts[i], errs[i] = len(roots), err
			slow++
		}
	}
	return slow
}

func checkLengths[T any](out, in [][]T, counts []int, errs []error) {
	equal := len(errs) == len(counts)
	for _, rows := range [...][][]T{out, in} {
		for _, row := range rows {
			equal = equal && len(row) == len(counts)
		}
	}
	if !equal {
		panic("solver: the slices of a batch differ in length")
	}
}
