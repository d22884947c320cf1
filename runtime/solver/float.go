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
	System
	// Coefficients: parameters (one unused input if there are none) → coefficients, and 1 if all is
	// finite and defined or else 0.
	Coefficients Kernel
	// Stages is nil if every instance takes the careful path.
	Stages *Stages

	once   sync.Once
	tables *tables
	pool   sync.Pool
}

// Work is the memory of one call. It is reused, so that a call allocates nothing.
type Work struct {
	// Parameters is the input of [Work.Real] and [Work.Complex].
	Parameters []float64
	// In and Out are the arguments of [Work.Batch]: a slice for each parameter, and one for each
	// coordinate of each of Degree solutions.
	In, Out [][]float64
	// Careful counts the instances that have taken the careful path since [Float.Acquire].
	Careful int

	solver        *Float
	single, batch *lanes
	careful       *careful
	reals         []float64
	complexes     []complex128
}

// Acquire returns memory for one goroutine's use until [Work.Release].
func (s *Float) Acquire() *Work {
	if w, ok := s.pool.Get().(*Work); ok {
		w.Careful = 0
		return w
	}
	s.once.Do(func() { s.tables = newTables(&s.System) })
	n := s.Degree * s.Unknowns
	return &Work{
		Parameters: make([]float64, s.Parameters), In: make([][]float64, s.Parameters), Out: make([][]float64, n),
		solver: s, careful: newCareful(s.tables), reals: make([]float64, n), complexes: make([]complex128, n),
		single: newLanes(s.tables, s.Coefficients, s.Stages, singleWidth),
		batch:  newLanes(s.tables, s.Coefficients, s.Stages, batchWidth),
	}
}

// Release gives w back. Slices that it returned must no longer be used.
func (w *Work) Release() { w.solver.pool.Put(w) }

func (w *Work) prepareOne() *lanes {
	for k, p := range w.Parameters {
		*(*[singleWidth]float64)(w.single.parameters[k]) = [singleWidth]float64{p, p, p, p, p, p, p, p}
	}
	w.single.prepare.run()
	return w.single
}

// solveCarefully leaves the solutions of one lane in w.careful.
func (w *Work) solveCarefully(l *lanes, lane int) error {
	c := w.careful
	c.roots = c.roots[:0]
	w.Careful++
	for _, row := range l.parameters {
		if !(math.Abs(row[lane]) <= math.MaxFloat64) {
			return ErrNotFinite
		}
	}
	for k, row := range l.coefficients {
		c.given[k] = row[lane]
	}
	if l.valid[lane] == 0 {
		return ErrDegenerate
	}
	if !c.solve() {
		return ErrDegenerate
	}
	return nil
}

func (w *Work) carefulReals() []float64 {
	out := w.reals[:0]
	for _, r := range w.careful.roots {
		if r.real && !r.onPole {
			for _, a := range r.point[:w.solver.Unknowns] {
				out = append(out, real(a))
			}
		}
	}
	return out
}

// Real returns the coordinates of the distinct real solutions, one solution after another.
func (w *Work) Real() ([]float64, error) {
	l := w.prepareOne()
	if l.stages != nil && l.valid[0] != 0 {
		if out, ok := l.solveOne(w.reals[:0]); ok {
			return out, nil
		}
	}
	err := w.solveCarefully(l, 0)
	return w.carefulReals(), err
}

// Complex is [Work.Real] for all solutions. A real one has imaginary parts that are exactly zero.
func (w *Work) Complex() ([]complex128, error) {
	err := w.solveCarefully(w.prepareOne(), 0)
	out := w.complexes[:0]
	for _, r := range w.careful.roots {
		if !r.onPole {
			out = append(out, r.point[:w.solver.Unknowns]...)
		}
	}
	return out, err
}

// Batch is [Work.Real] for each instance in In, with the same results. It then empties In and Out.
// It panics if the slices differ in length.
func (w *Work) Batch(counts []int, errs []error) {
	checkLengths(w.Out, w.In, counts, errs)
	l, n := w.batch, w.solver.Unknowns
	var all [batchWidth]tally
	for offset := 0; offset < len(counts); offset += batchWidth {
		tallies := all[:min(batchWidth, len(counts)-offset)]
		for k, row := range w.In {
			copy(l.parameters[k], row[offset:])
		}
		l.prepare.run()
		if l.stages != nil {
			l.solveEach(w.Out, offset, tallies)
		}
		for lane, t := range tallies {
			i := offset + lane
			if counts[i], errs[i] = t.count, nil; l.stages != nil && !t.doubt {
				continue
			}
			errs[i] = w.solveCarefully(l, lane)
			reals := w.carefulReals()
			for k, a := range reals {
				w.Out[k][i] = a
			}
			counts[i] = len(reals) / n
		}
	}
	clear(w.In)
	clear(w.Out)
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
