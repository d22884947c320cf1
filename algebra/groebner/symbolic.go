package groebner

import (
	"cmp"
	"fmt"
	"slices"
)

// maxColumns keeps a dense row under 2 GB.
const maxColumns = 1 << 24

// row is a multiple of a polynomial: it has that polynomial's coefficients in these columns.
type row struct {
	poly int32
	cols []uint32
}

// multiple is the multiple of a polynomial that has a given leading monomial.
type multiple struct {
	poly    int32
	lead    uint32
	reducer bool // at most one for each lead
}

// matrix is a Macaulay matrix. The first columns each have a reducer that leads there, and the others
// have none; both kinds are in descending order, so a reducer only reaches columns after its own.
type matrix struct {
	reducers []row
	rows     []row    // to be reduced
	columns  []uint32 // ids in engine.products
	entries  int64
}

// arena hands out column lists, and takes them all back for the next matrix.
type arena struct {
	chunks      [][]uint32
	chunk, used int
}

func (a *arena) reset() { a.chunk, a.used = 0, 0 }

func (a *arena) take(n int) []uint32 {
	for ; a.chunk < len(a.chunks); a.chunk, a.used = a.chunk+1, 0 {
		if c := a.chunks[a.chunk]; a.used+n <= len(c) {
			a.used += n
			return c[a.used-n : a.used : a.used]
		}
	}
	a.chunks = append(a.chunks, make([]uint32, max(n, 1024<<min(len(a.chunks), 8))))
	return a.take(n)
}

// preprocess builds the matrix of some multiples, with a reducer for every monomial that has one.
func (e *engine) preprocess(multiples []multiple) (*matrix, error) {
	for {
		m, err := e.gather(multiples)
		if err != nil {
			return nil, err
		}
		if !e.products.overflowed() {
			e.sortColumns(m)
			return m, nil
		}
		if err := e.monomials.widen(e.monomials.capacity() + 1); err != nil {
			return nil, err
		}
	}
}

// wave is rows that have been chosen but not yet multiplied out.
type wave struct {
	polys   []int32
	factors []uint64
}

func (w *wave) add(poly int32, own, lead []uint64) {
	w.polys = append(w.polys, poly)
	for i, x := range own {
		w.factors = append(w.factors, lead[i]-x)
	}
}

// gather collects the rows, with monomial ids for columns. It gives up when an exponent overflows.
func (e *engine) gather(multiples []multiple) (*matrix, error) {
	t, products, m := e.monomials, e.products, &matrix{}
	products.reset(t.packing)
	e.arena.reset()
	by, next := newMultiplier(t, products), &wave{}
	for _, x := range multiples {
		next.add(x.poly, e.lead(x.poly), t.at(x.lead))
	}
	rows, err := e.multiplyOut(m, by, next)
	if err != nil {
		return nil, err
	}
	covered := make([]bool, products.len())
	for i, r := range rows {
		if multiples[i].reducer {
			m.reducers, covered[r.cols[0]] = append(m.reducers, r), true
		} else {
			m.rows = append(m.rows, r)
		}
	}
	candidates, leads := e.reducerCandidates()
	for id := 0; id < products.len() && !products.overflowed(); {
		next.polys, next.factors = next.polys[:0], next.factors[:0]
		for ; id < products.len(); id++ {
			if id < len(covered) && covered[id] {
				continue
			}
			monomial := products.at(uint32(id))
			if i := t.firstDivisor(leads, monomial); i >= 0 {
				next.add(candidates[i], leads[i*t.words:][:t.words], monomial)
			}
			if id%1024 == 0 && e.ctx.Err() != nil {
				return nil, e.ctx.Err()
			}
		}
		if rows, err = e.multiplyOut(m, by, next); err != nil {
			return nil, err
		}
		m.reducers = append(m.reducers, rows...)
	}
	return m, nil
}

// multiplyOut returns the rows of a wave. It takes those with the same factor together.
func (e *engine) multiplyOut(m *matrix, by *multiplier, w *wave) ([]row, error) {
	words := e.monomials.words
	factor := func(i int32) []uint64 { return w.factors[int(i)*words:][:words] }
	rows, order := make([]row, len(w.polys)), make([]int32, len(w.polys))
	for i := range order {
		order[i] = int32(i)
	}
	slices.SortFunc(order, func(i, j int32) int { return slices.Compare(factor(i), factor(j)) })
	for _, i := range order {
		mons := e.polys[w.polys[i]].mons
		rows[i] = row{w.polys[i], e.arena.take(len(mons))}
		by.multiply(rows[i].cols, mons, factor(i))
		m.entries += int64(len(mons))
		if err := e.checkMatrix(m); err != nil {
			return nil, err
		}
	}
	return rows, nil
}

// reducerCandidates returns the basis, shortest first, and its leading monomials side by side.
func (e *engine) reducerCandidates() ([]int32, []uint64) {
	candidates := slices.SortedFunc(slices.Values(e.basis), e.shorter)
	leads := make([]uint64, 0, len(candidates)*e.monomials.words)
	for _, g := range candidates {
		leads = append(leads, e.lead(g)...)
	}
	return candidates, leads
}

func (e *engine) shorter(a, b int32) int {
	return cmp.Or(cmp.Compare(len(e.polys[a].mons), len(e.polys[b].mons)), cmp.Compare(a, b))
}

func (e *engine) checkMatrix(m *matrix) error {
	columns := int64(e.products.len())
	if columns > maxColumns {
		return fmt.Errorf("%w: a matrix has more than %d columns", ErrTooLarge, maxColumns)
	}
	// A column costs a reducer, a pivot, and in each thread a cell of sums and one of residues.
	return e.check(4*m.entries + e.products.bytes() + columns*int64(96+256*e.threads))
}

// sortColumns numbers the columns and rewrites the rows with those numbers.
func (e *engine) sortColumns(m *matrix) {
	t := e.products
	position := make([]uint32, t.len())
	for _, r := range m.reducers {
		position[r.cols[0]] = 1
		m.columns = append(m.columns, r.cols[0])
	}
	for id, reducible := range position {
		if reducible == 0 {
			m.columns = append(m.columns, uint32(id))
		}
	}
	descending := func(a, b uint32) int { return t.compareIDs(b, a) }
	slices.SortFunc(m.columns[:len(m.reducers)], descending)
	slices.SortFunc(m.columns[len(m.reducers):], descending)
	for c, id := range m.columns {
		position[id] = uint32(c)
	}
	sorted := make([]row, len(m.reducers))
	for _, rows := range [][]row{m.reducers, m.rows} {
		for _, r := range rows {
			for i, id := range r.cols {
				r.cols[i] = position[id]
			}
		}
	}
	for _, r := range m.reducers {
		sorted[r.cols[0]] = r
	}
	m.reducers = sorted
}
