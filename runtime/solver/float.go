package solver

import (
	"math"
	"sync"
)

// The numbers of lanes in a single call and in one pass over a batch.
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

	once  sync.Once
	ready *tables
	pool  sync.Pool
}

// work is the memory of one call. It is reused, so that a call allocates nothing.
type work struct {
	single, batch *lanes
	careful       *careful
}

func (s *Float) acquire() *work {
	if w, ok := s.pool.Get().(*work); ok {
		return w
	}
	s.once.Do(func() { s.ready = newTables(&s.System) })
	return &work{
		single:  newLanes(s.ready, s.Coefficients, s.Stages, singleWidth),
		batch:   newLanes(s.ready, s.Coefficients, s.Stages, batchWidth),
		careful: newCareful(s.ready),
	}
}

func (w *work) prepareOne(parameters []float64) *lanes {
	for k, p := range parameters {
		row := (*[singleWidth]float64)(w.single.parameters[k])
		row[0], row[1], row[2], row[3], row[4], row[5], row[6], row[7] = p, p, p, p, p, p, p, p
	}
	w.single.prepare.run()
	return w.single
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
		if !r.onPole && (r.real || !onlyReal) {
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
		if found, ok := l.solveOne(out[:0]); ok {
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
	for offset := 0; offset < len(counts); offset += batchWidth {
		tallies := all[:min(batchWidth, len(counts)-offset)]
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
