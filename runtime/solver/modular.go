package solver

import (
	"slices"
	"sync"

	"github.com/slpc-dev/slpc/runtime/cpu"
	"github.com/slpc-dev/slpc/runtime/modp"
)

// searchLimit is the most points that are tried one by one when no template serves an instance,
// which happens often only in a tiny field.
const searchLimit = 1 << 14

// Modular is a solver over the field with Prime elements. It is safe for concurrent use.
type Modular struct {
	System System
	Prime  uint64
	// Coefficients: parameters (one unused input if there are none) → coefficients, and 1 if they
	// are defined or else 0.
	Coefficients ModularKernel
	// Stages is nil if every instance is solved from the templates.
	Stages *ModularStages
	// Lanes is how many instances the kernels get at once. Zero suits the CPU's vectors.
	Lanes int

	once  sync.Once
	ready *tables
	pool  sync.Pool
}

// modularWork is the memory of one call.
type modularWork struct {
	single, batch *modularLanes
	t             *tables
	field
	finder                      rootFinder
	coefficients, powers, cells []uint64
	matrix                      [][]uint64
	pivotRow, place, basis      []int
	// For each variable: its matrix, its eigenvalues once known, and the vectors that are
	// eigenvectors of all variables before it for the values in point.
	multiplication, spaces [][][]uint64
	eigenvalues            [][]uint64
	known                  []bool
	scratch                [][]uint64
	point, points          []uint64
	overflow               bool
}

func (s *Modular) acquire() *modularWork {
	if w, ok := s.pool.Get().(*modularWork); ok {
		return w
	}
	s.once.Do(func() { s.ready = newTables(&s.System) })
	// A special instance may need more monomials to span its quotient than the generic one.
	t, n, room := s.ready, s.System.Variables, 2*s.System.Degree+2
	f := field{modp.New(s.Prime)}
	width := max(s.Lanes, 1)
	if s.Lanes == 0 && cpu.HasAVX2() && s.Prime < 1<<50 {
		width = batchWidth
	}
	w := &modularWork{
		single: newModularLanes(t, s.Stages, 1), batch: newModularLanes(t, s.Stages, width), t: t, field: f,
		coefficients: make([]uint64, len(t.monomials)+1), powers: make([]uint64, len(t.products)), cells: make([]uint64, t.cells),
		matrix: make([][]uint64, t.rows), pivotRow: make([]int, t.columns), place: make([]int, t.columns), basis: make([]int, 0, room),
		eigenvalues: grid[uint64](n, room), known: make([]bool, n), scratch: grid[uint64](room, 2*room),
		point: make([]uint64, n), points: make([]uint64, s.System.Degree*s.System.Unknowns),
	}
	w.finder = newRootFinder(f, room)
	for range n {
		w.multiplication = append(w.multiplication, grid[uint64](room, room))
		w.spaces = append(w.spaces, grid[uint64](room, room))
	}
	return w
}

// solveLane leaves the solutions of a lane in points, and reports whether the stages found them.
func (w *modularWork) solveLane(l *modularLanes, lane int) (fast bool, err error) {
	for k, row := range l.prepared {
		w.coefficients[k] = row[lane]
	}
	w.points, w.overflow = w.points[:0], false
	if w.coefficients[len(w.coefficients)-1] == 0 {
		return false, ErrDegenerate
	}
	if w.collect(l, lane) {
		return true, nil
	}
	if w.points = w.points[:0]; !w.solve() || w.overflow {
		return false, ErrDegenerate
	}
	return false, nil
}

// Points writes the solutions in the field to out, one after another in lexicographic order, and
// returns their number. out has room for Degree of them.
func (s *Modular) Points(out, parameters []uint64) (n int, err error) {
	w := s.acquire()
	defer s.pool.Put(w)
	for k, a := range parameters {
		w.single.parameters[k][0] = a % s.Prime
	}
	s.run(w, w.single, 1)
	_, err = w.solveLane(w.single, 0)
	return copy(out, w.points) / s.System.Unknowns, err
}

// Batch is [Modular.Points] for many instances, with the arguments and the result of [Float.Batch].
func (s *Modular) Batch(out, parameters [][]uint64, counts []int, errs []error) (slow int) {
	checkLengths(out, parameters, counts, errs)
	w := s.acquire()
	defer s.pool.Put(w)
	l := w.batch
	for offset, width := 0, len(l.prepared[0]); offset < len(counts); offset += width {
		n := min(width, len(counts)-offset)
		for k, row := range parameters {
			for lane, a := range row[offset:][:n] {
				l.parameters[k][lane] = a % s.Prime
			}
		}
		s.run(w, l, n)
		for lane := range n {
			fast, err := w.solveLane(l, lane)
			for k, a := range w.points {
				out[k][offset+lane] = a
			}
			if counts[offset+lane], errs[offset+lane] = len(w.points)/s.System.Unknowns, err; !fast {
				slow++
			}
		}
	}
	return slow
}

func (w *modularWork) solve() bool {
	for i := range w.t.layouts {
		if !w.span(&w.t.layouts[i]) {
			continue
		}
		clear(w.known)
		for k := range w.basis {
			clear(w.spaces[0][k])
			w.spaces[0][k][k] = 1
		}
		w.split(0, len(w.basis))
		return true
	}
	total := uint64(1)
	for range w.point {
		if total *= min(w.P(), searchLimit+1); total > searchLimit {
			return false
		}
	}
	for index := range total {
		for v := len(w.point) - 1; v >= 0; v-- {
			w.point[v], index = index%w.P(), index/w.P()
		}
		w.consider()
	}
	return true
}

// span looks for monomials whose span holds 1 and is closed under the variables modulo the
// template's rows. Their values at any solution are then a common eigenvector of the matrices.
func (w *modularWork) span(l *layout) bool {
	rows := fill(w.t.starts, l, w.matrix, w.cells, w.coefficients)
	rank, first := 0, 0
	for j := range l.columns {
		if j == l.border {
			first = rank
		}
		w.pivotRow[j], w.place[j] = -1, -1
		if w.pivot(rows[rank:], j) {
			w.pivotRow[j] = rank
			if j >= l.border {
				for _, row := range rows[first:rank] {
					w.subtract(row[j:], row[j], rows[rank][j:])
				}
			}
			rank++
		}
	}
	w.basis = w.basis[:0]
	if !w.express(l, rows, l.columns-1, w.scratch[0]) {
		return false
	}
	for k := 0; k < len(w.basis); k++ {
		for v, m := range w.multiplication {
			if !w.express(l, rows, int(l.shifts[(w.basis[k]-l.inner)*len(w.point)+v]), m[k]) {
				return false
			}
		}
	}
	return true
}

// express writes the monomial of a column in the basis, which it extends as needed.
func (w *modularWork) express(l *layout, rows [][]uint64, column int, out []uint64) bool {
	clear(out)
	add := func(j int, c uint64) bool {
		if w.place[j] < 0 {
			if j < l.inner || len(w.basis) == cap(w.basis) {
				return false
			}
			w.place[j], w.basis = len(w.basis), append(w.basis, j)
		}
		out[w.place[j]] = c
		return true
	}
	if w.pivotRow[column] < 0 {
		return add(column, 1)
	}
	for j := column + 1; j < l.columns; j++ {
		if c := rows[w.pivotRow[column]][j]; c != 0 && !add(j, modp.Neg(c, w.P())) {
			return false
		}
	}
	return true
}

// split goes through the values of variable v on a space of the given dimension. No variable needs
// to separate the solutions, which in a small field none may do.
func (w *modularWork) split(v, dimension int) {
	d := len(w.basis)
	switch {
	case dimension == 0:
		return
	case dimension == 1:
		vector := w.spaces[v][0][:d]
		k := slices.IndexFunc(vector, func(a uint64) bool { return a != 0 })
		scale := modp.Inv(vector[k], w.P())
		for u := v; u < len(w.point); u++ {
			w.point[u] = w.Mul(w.dot(vector, w.multiplication[u][k]), scale)
		}
		w.consider()
		return
	case !w.known[v]:
		for k := range d {
			copy(w.scratch[k], w.multiplication[v][k][:d])
		}
		w.eigenvalues[v], w.known[v] = w.finder.eigenvalues(w.eigenvalues[v][:0], w.scratch[:d]), true
	}
	for _, value := range w.eigenvalues[v] {
		if w.point[v] = value; v == len(w.point)-1 {
			w.consider()
			continue
		}
		// Each row is the image of a vector under the matrix less value, and then the vector.
		rows := w.scratch[:dimension]
		for i, row := range rows {
			vector := w.spaces[v][i][:d]
			for k := range d {
				row[k] = w.dot(vector, w.multiplication[v][k])
			}
			w.subtract(row, value, vector)
			clear(row[d+copy(row[d:], vector):])
		}
		for j := range d {
			if w.pivot(rows, j) {
				rows = rows[1:]
			}
		}
		for i, row := range rows {
			copy(w.spaces[v+1][i], row[d:2*d])
		}
		w.split(v+1, len(rows))
	}
}

// consider keeps point, in its place among the others, if it is a solution.
func (w *modularWork) consider() {
	t := w.t
	w.powers[0] = 1
	for k, p := range t.products[1:] {
		w.powers[k+1] = w.Mul(w.powers[p.parent], w.point[p.variable])
	}
	for i, end := range t.starts[1:] {
		var sum uint64
		for term := t.starts[i]; term < end; term++ {
			sum = modp.Add(sum, w.Mul(w.coefficients[term], w.powers[t.monomials[term]]), w.P())
		}
		if (sum == 0) != (i < len(t.Equations)) {
			return
		}
	}
	if len(w.points) == cap(w.points) {
		w.overflow = true
		return
	}
	at := len(w.points)
	for at > 0 && slices.Compare(w.point[:t.Unknowns], w.points[at-t.Unknowns:at]) < 0 {
		at -= t.Unknowns
	}
	w.points = slices.Insert(w.points, at, w.point[:t.Unknowns]...)
}
