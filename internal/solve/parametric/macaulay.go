package parametric

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/slpc-dev/slpc/algebra/ring"
)

var errManyMonomials = tooLarge("the elimination needs more than %d monomials", MaxMonomials)

// macaulayColumns counts the monomials up to a degree, stopping once past the limit.
func macaulayColumns(variables, degree int) int {
	count := 1
	for k := 1; k <= degree && count <= MaxMonomials; k++ {
		count = count * (variables + k) / k
	}
	return count
}

// multiple is an equation times a monomial.
type multiple struct {
	equation int
	shift    monomial
}

// pivotRow is a row of the echelon form, with how it was reached.
type pivotRow struct {
	multiple
	entries []uint64 // up to the leading 1
	// The row is scale·(multiple + Σ history[k]·(pivot row k)).
	scale   uint64
	history []uint64
}

// macaulay is the echelon form modulo a prime of all multiples of some equations up to a degree.
// Columns rise in the degree order, so that raising the degree only appends.
type macaulay struct {
	field     ring.Prime
	equations []polynomial[uint64]
	// byShift says in which order rows are tried, and so which of two dependent ones is kept.
	byShift bool
	layers  [][]monomial // the monomials of each degree
	column  map[monomial]int
	pivotAt []int
	pivots  []pivotRow
	rows    []multiple
	// dependent marks the rows that earlier ones span. Their multiples are then spanned too.
	dependent map[multiple]bool
}

func newMacaulay(field ring.Prime, equations []polynomial[uint64], byShift bool) *macaulay {
	one := unit(len(equations[0].monomials[0]))
	return &macaulay{
		field: field, equations: equations, byShift: byShift,
		layers: [][]monomial{{one}}, column: map[monomial]int{one: 0}, pivotAt: []int{-1}, dependent: map[multiple]bool{},
	}
}

func (m *macaulay) degree() int { return len(m.layers) - 1 }

// nextColumns returns how many columns there will be after grow.
func (m *macaulay) nextColumns() int { return macaulayColumns(len(m.layers[0][0]), m.degree()+1) }

// grow raises the degree by one.
func (m *macaulay) grow(ctx context.Context) error {
	if m.nextColumns() > MaxMonomials || m.degree() == 255 {
		return errManyMonomials
	}
	layer := grevlex(len(m.layers[0][0])).descending(multiples(m.layers[m.degree()]))
	slices.Reverse(layer)
	for _, product := range layer {
		m.column[product], m.pivotAt = len(m.pivotAt), append(m.pivotAt, -1)
	}
	m.layers = append(m.layers, layer)
	var rows []multiple
	for i, p := range m.equations {
		if d := m.degree() - p.degree(); d >= 0 {
			for _, shift := range m.layers[d] {
				rows = append(rows, multiple{i, shift})
			}
		}
	}
	if m.byShift {
		slices.SortStableFunc(rows, func(a, b multiple) int { return m.column[a.shift] - m.column[b.shift] })
	}
	for _, row := range rows {
		if err := ctx.Err(); err != nil {
			return err
		}
		m.dependent[row] = m.inherits(row) || !m.insert(row)
	}
	m.rows = append(m.rows, rows...)
	return nil
}

func (m *macaulay) inherits(row multiple) bool {
	for v := range len(row.shift) {
		if row.shift[v] > 0 && m.dependent[multiple{row.equation, row.shift.shifted(v, -1)}] {
			return true
		}
	}
	return false
}

// insert reports whether the row raised the rank.
func (m *macaulay) insert(row multiple) bool {
	v, p := make([]uint64, len(m.pivotAt)), m.equations[row.equation]
	for k, term := range p.monomials {
		v[m.column[term.times(row.shift)]] = p.coefficients[k]
	}
	history, lead := m.reduce(v, false)
	if lead < 0 {
		return false
	}
	scale, entries := m.field.Inv(v[lead]), make([]uint64, lead+1)
	ring.Axpy(m.field, entries, scale, v[:lead+1])
	m.pivotAt[lead], m.pivots = len(m.pivots), append(m.pivots, pivotRow{row, entries, scale, history})
	return true
}

// reduce adds pivot rows to v, until its leading column has no pivot or, if fully, until none of its
// columns has. It returns their multipliers and the leading column, or -1.
func (m *macaulay) reduce(v []uint64, fully bool) (history []uint64, lead int) {
	history, lead = make([]uint64, len(m.pivots)), -1
	for j := len(v) - 1; j >= 0 && (fully || lead < 0); j-- {
		if k := m.pivotAt[j]; v[j] != 0 && k >= 0 {
			history[k] = m.field.Neg(v[j])
			ring.Axpy(m.field, v, history[k], m.pivots[k].entries)
		} else if v[j] != 0 {
			lead = max(lead, j)
		}
	}
	return history, lead
}

// normalForm returns the coordinates of a monomial in a basis of the quotient, or nil if the rows
// do not reduce it that far.
func (m *macaulay) normalForm(term monomial, basis []monomial) []uint64 {
	j, ok := m.column[term]
	if !ok {
		return nil
	}
	v, form := make([]uint64, len(m.pivotAt)), make([]uint64, len(basis))
	v[j] = 1
	m.reduce(v, true)
	for k, b := range basis {
		if j, ok := m.column[b]; ok {
			form[k], v[j] = v[j], 0
		}
	}
	if slices.ContainsFunc(v, func(a uint64) bool { return a != 0 }) {
		return nil
	}
	return form
}

// rowsFor returns the rows that are needed to derive the relations, and reports whether all of
// them can be. One random combination of the relations needs the same rows as they do together.
func (m *macaulay) rowsFor(random *rand.Rand, relations []polynomial[uint64]) (rows []multiple, ok bool) {
	v := make([]uint64, len(m.pivotAt))
	for _, p := range relations {
		weight := random.Uint64N(m.field.P())
		for k, term := range p.monomials {
			j, ok := m.column[term]
			if !ok {
				return nil, false
			}
			v[j] = m.field.Add(v[j], m.field.Mul(weight, p.coefficients[k]))
		}
	}
	history, lead := m.reduce(v, false)
	if lead >= 0 {
		return nil, false
	}
	for k, p := range slices.Backward(m.pivots) {
		if history[k] != 0 {
			rows = append(rows, p.multiple)
			ring.Axpy(m.field, history, m.field.Mul(history[k], p.scale), p.history)
		}
	}
	slices.Reverse(rows)
	return rows, true
}

// supportOf returns the distinct monomials of some rows, from the largest down.
func (m *macaulay) supportOf(rows []multiple) []monomial {
	seen := map[monomial]bool{}
	var monomials []monomial
	for _, row := range rows {
		for _, term := range m.equations[row.equation].monomials {
			if product := term.times(row.shift); !seen[product] {
				seen[product], monomials = true, append(monomials, product)
			}
		}
	}
	return grevlex(len(m.layers[0][0])).descending(monomials)
}
