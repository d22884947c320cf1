package eigen

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/slpc-dev/slpc/algebra/matrix"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/resultant"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/terms"
)

const (
	// maxSchurSize bounds Macaulay's matrix. Past it, the block to invert is seldom well conditioned.
	maxSchurSize      = 250
	maxSchurCondition = 1e10
)

var floats = ring.Float[float64]{}

// floatPolys returns the equations in float64. None overflows, since they are scaled.
func (s *scaled) floatPolys() []poly.Sparse[float64] {
	polys, _ := terms.Convert[float64](floats, s.polys)
	return polys
}

// bezout returns the product of the degrees, or 0 if the system is not square.
func (s *scaled) bezout() float64 {
	if len(s.polys) != s.vars {
		return 0
	}
	product := 1.0
	for _, p := range s.polys {
		product *= float64(p.Degree())
	}
	return product
}

// hasBezoutCount reports whether the system is square and has no solution at infinity.
func (s *scaled) hasBezoutCount(degree int) bool { return s.bezout() == float64(degree) }

// withForm returns Macaulay's matrix of a square system and one more polynomial, with the rows of
// that, whose columns are a basis of the quotient for general equations.
func withForm(ctx context.Context, polys []poly.Sparse[float64], form poly.Sparse[float64], limit int) (*resultant.Matrix[float64], []int, error) {
	m, err := resultant.Macaulay(ctx, append(slices.Clip(polys), form), resultant.Options{MaxSize: limit})
	if err != nil {
		return nil, nil, err
	}
	var basis []int
	for k, row := range m.Rows {
		if row.Poly == len(polys) {
			basis = append(basis, k)
		}
	}
	return m, basis, nil
}

// bySchurComplement returns the quotient from Macaulay's matrix [A B; C D], where A and B hold the
// multiples of a linear form and A and C the basis. -D⁻¹C writes the other monomials in the basis,
// so that A - BD⁻¹C multiplies by the form. It returns nil if D is too large or singular.
func (s *solver) bySchurComplement(ctx context.Context) *quotient[float64] {
	if !s.hasBezoutCount(len(s.staircase)) {
		return nil
	}
	// Only the other rows are used, so any form of degree one serves.
	m, basis, err := withForm(ctx, s.floatPolys(), poly.SparseRing[float64]{Base: floats, Vars: s.vars}.Var(0), maxSchurSize)
	if err != nil {
		return nil
	}
	var others []int
	for k := range m.Rows {
		if !slices.Contains(basis, k) {
			others = append(others, k)
		}
	}
	dense := m.Dense(floats)
	block := func(columns []int) *mat.Dense {
		part := matrix.Tabulate(len(others), len(columns), func(i, j int) float64 { return dense.At(others[i], columns[j]) })
		return mat.NewDense(part.Rows, part.Cols, part.Data)
	}
	var lu mat.LU
	var forms mat.Dense
	if lu.Factorize(block(others)); !(lu.Cond() < maxSchurCondition) || lu.SolveTo(&forms, false, block(basis)) != nil {
		return nil
	}
	forms.Scale(-1, &forms)
	monomial := func(k int) []uint32 { return m.Columns[k] }
	return withForms(mapSlice(basis, monomial), terms.NewIndex(mapSlice(others, monomial)), forms.RawRowView)
}

func withForms(basis [][]uint32, monomials *terms.Index, form func(row int) []float64) *quotient[float64] {
	q := newQuotient[float64](floats, basis)
	for b, monomial := range q.border() {
		row, _ := monomials.Find(monomial)
		q.forms[b] = form(row)
	}
	return q
}
