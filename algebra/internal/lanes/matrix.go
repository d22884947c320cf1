package lanes

import (
	"slices"
	"sync"

	"github.com/slpc-dev/slpc/algebra/ring"
)

// panelRows rows are multiplied together: eight independent sums hide the latency of IFMA.
const panelRows = 32

// panelFunc adds to sums the product of a panel, stored column by column, and v, which has between
// 1 and foldEvery entries.
type panelFunc func(sums *[panelRows]uint64, panel, v []uint64, k *constants)

// Matrix is a dense matrix modulo a prime, laid out for many products with a vector. It is not
// safe for concurrent use.
type Matrix struct {
	field     ring.Prime
	rows      [][]uint64
	constants constants
	kernel    panelFunc
	panels    [][]uint64
	store     *[]uint64 // of the panels
	sums      [panelRows]uint64
	backwards bool
}

// stores recycles the memory of panels: a new matrix for each prime would keep the collector busy.
var stores = sync.Pool{New: func() any { return new([]uint64) }}

// NewMatrix returns the matrix with these rows, which may omit trailing zeros. Rows of like length
// should be neighbours. They must not change afterwards.
func NewMatrix(field ring.Prime, rows [][]uint64) *Matrix {
	return newMatrix(field, rows, hostLevel())
}

func newMatrix(field ring.Prime, rows [][]uint64, l level) *Matrix {
	m := &Matrix{field: field, rows: rows, kernel: panelKernel(field.P(), l)}
	if m.kernel == nil {
		return m
	}
	m.constants = newAccumulator([]uint64{field.P()}, kernels{}).constants
	size := func(group [][]uint64) int {
		return panelRows * len(slices.MaxFunc(group, func(a, b []uint64) int { return len(a) - len(b) }))
	}
	total := 0
	for group := range slices.Chunk(rows, panelRows) {
		total += size(group)
	}
	m.store = stores.Get().(*[]uint64)
	*m.store = slices.Grow((*m.store)[:0], total)
	free := (*m.store)[:total]
	for group := range slices.Chunk(rows, panelRows) {
		panel := free[:size(group)]
		free = free[len(panel):]
		clear(panel)
		for i, row := range group {
			for j, x := range row {
				panel[j*panelRows+i] = x
			}
		}
		m.panels = append(m.panels, panel)
	}
	m.rows = nil
	return m
}

// Release lets a later matrix reuse the memory. The matrix must not be used afterwards.
func (m *Matrix) Release() {
	if m.store != nil {
		stores.Put(m.store)
	}
	*m = Matrix{}
}

// MulVec sets out, which has an entry for each row, to the product with v.
func (m *Matrix) MulVec(out, v []uint64) {
	if m.kernel == nil {
		for i, row := range m.rows {
			out[i] = ring.Dot(m.field, row, v)
		}
		return
	}
	// Every other product goes backwards, and so starts with the panels that are still in the cache.
	m.backwards = !m.backwards
	sums := &m.sums
	for i := range m.panels {
		if m.backwards {
			i = len(m.panels) - 1 - i
		}
		panel := m.panels[i]
		clear(sums[:])
		for from, width := 0, len(panel)/panelRows; from < width; from += foldEvery {
			m.kernel(sums, panel[from*panelRows:], v[from:min(from+foldEvery, width)], &m.constants)
		}
		copy(out[i*panelRows:], sums[:])
	}
}
