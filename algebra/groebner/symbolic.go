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

// gather collects the rows, with monomial ids for columns. It gives up when an exponent overflows.
func (e *engine) gather(multiples []multiple) (*matrix, error) {
	t, products, m := e.monomials, e.products, &matrix{}
	products.reset(t.packing)
	e.arena.reset()
	factor := make([]uint64, t.words)
	multiply := func(poly int32, lead []uint64) (row, error) {
		for i, w := range e.lead(poly) {
			factor[i] = lead[i] - w
		}
		mons := e.polys[poly].mons
		r := row{poly, e.arena.take(len(mons))}
		products.internProducts(r.cols, t, mons, factor)
		m.entries += int64(len(mons))
		return r, e.checkMatrix(m)
	}
	for _, x := range multiples {
		r, err := multiply(x.poly, t.at(x.lead))
		if err != nil {
			return nil, err
		}
		if x.reducer {
			m.reducers = append(m.reducers, r)
		} else {
			m.rows = append(m.rows, r)
		}
	}
	covered := make([]bool, products.len())
	for _, r := range m.reducers {
		covered[r.cols[0]] = true
	}
	candidates, leads := e.reducerCandidates()
	for id := 0; id < products.len() && !products.overflowed(); id++ {
		if id < len(covered) && covered[id] {
			continue
		}
		monomial := products.at(uint32(id))
		if i := t.firstDivisor(leads, monomial); i >= 0 {
			r, err := multiply(candidates[i], monomial)
			if err != nil {
				return nil, err
			}
			m.reducers = append(m.reducers, r)
		}
	}
	return m, nil
}

// reducerCandidates returns the basis in order of preference, and its leading monomials side by side.
func (e *engine) reducerCandidates() ([]int32, []uint64) {
	candidates := slices.Clone(e.basis)
	if Tune["short"] == 1 {
		slices.SortStableFunc(candidates, func(a, b int32) int { return cmp.Compare(len(e.polys[a].mons), len(e.polys[b].mons)) })
	}
	if Tune["short"] == 2 {
		slices.Reverse(candidates)
	}
	leads := make([]uint64, 0, len(candidates)*e.monomials.words)
	for _, g := range candidates {
		leads = append(leads, e.lead(g)...)
	}
	return candidates, leads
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

var Tune = map[string]int{}
