package eigen

import (
	"context"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"github.com/slpc-dev/slpc/algebra/matrix"
	"github.com/slpc-dev/slpc/algebra/numeric"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/resultant"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/terms"
)

// Past these numbers of monomials, replaying the trace is faster than a dense matrix.
const (
	maxSchurSize     = 250
	maxTruncatedSize = 90
)

// rankTolerance separates the singular values that are rounding from those that are not.
const rankTolerance = 1e-10

var floats = ring.Float[float64]{}

// floatPolys returns the equations in float64. None overflows, since they are scaled.
func (s *scaled) floatPolys() []poly.Sparse[float64] {
	polys, _ := terms.Convert[float64](floats, s.polys)
	return polys
}

// hasBezoutCount reports whether the system is square and has no solution at infinity.
func (s *scaled) hasBezoutCount(degree int) bool {
	product := big.NewInt(1)
	for _, p := range s.polys {
		product.Mul(product, big.NewInt(int64(p.Degree())))
	}
	return len(s.polys) == s.vars && product.Cmp(big.NewInt(int64(degree))) == 0
}

// withLinearForm returns Macaulay's matrix of a square system and constant + Σ weights[v]·x[v], with
// the rows of that form, whose columns are a basis of the quotient for general equations.
func withLinearForm(ctx context.Context, polys []poly.Sparse[float64], weights []float64, constant float64, limit int) (*resultant.Matrix[float64], []int, error) {
	r := poly.SparseRing[float64]{Base: floats, Vars: len(weights)}
	form := r.Const(constant)
	for v, w := range weights {
		form = r.Add(form, r.Scale(w, r.Var(v)))
	}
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
func (s *scaled) bySchurComplement(ctx context.Context) *quotient[float64] {
	m, basis, err := withLinearForm(ctx, s.floatPolys(), slices.Repeat([]float64{1}, s.vars), 1, maxSchurSize)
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
	if lu.Factorize(block(others)); !(lu.Cond() < 1/rankTolerance) || lu.SolveTo(&forms, false, block(basis)) != nil {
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

// byTruncatedNormalForm returns the quotient from the kernel of the matrix of all multiples of the
// equations up to a degree. Solutions at infinity live in the highest degrees of that kernel, so
// the degree is raised until the part that holds the border has the right rank. A pivoted QR
// factorisation then picks a well-conditioned basis. It returns nil if the matrix grows too large.
func (s *scaled) byTruncatedNormalForm(ctx context.Context, staircase [][]uint32) *quotient[float64] {
	size, top := len(staircase), terms.Degree(staircase[len(staircase)-1])
	polys := s.floatPolys()
	least := max(top+1, slices.Max(mapSlice(polys, poly.Sparse[float64].Degree)))
	for degree := least; terms.Count(s.vars, degree) <= maxTruncatedSize; degree++ {
		monomials := terms.NewIndex(terms.UpTo(s.vars, degree))
		whole, err := numeric.SVD(ctx, multiples(polys, monomials, degree))
		if err != nil {
			return nil
		}
		rank, low := whole.Rank(rankTolerance), int(terms.Count(s.vars, top+1))
		kernel, err := numeric.SVD(ctx, matrix.Tabulate(low, whole.V.Cols-rank, func(i, j int) float64 { return whole.V.At(i, rank+j) }))
		if err != nil || kernel.Rank(rankTolerance) != size {
			continue
		}
		values := matrix.Tabulate(size, low, func(j, i int) float64 { return kernel.U.At(i, j) })
		basis := bestColumns(values, int(terms.Count(s.vars, top)))
		forms, err := matrix.Solve(ctx, floats, matrix.Tabulate(size, size, func(j, k int) float64 { return values.At(j, basis[k]) }), values)
		if err != nil {
			return nil
		}
		return withForms(mapSlice(basis, func(k int) []uint32 { return monomials.Monomials[k] }), monomials, forms.Transpose().Row)
	}
	return nil
}

// multiples returns the multiples of the equations up to a degree, with at least as many rows as columns.
func multiples(polys []poly.Sparse[float64], monomials *terms.Index, degree int) matrix.Dense[float64] {
	m := matrix.Dense[float64]{Cols: len(monomials.Monomials)}
	product := slices.Clone(monomials.Monomials[0])
	for _, p := range polys {
		for _, factor := range terms.UpTo(len(product), degree-p.Degree()) {
			row := make([]float64, m.Cols)
			for _, term := range p {
				for j := range product {
					product[j] = factor[j] + term.Exp[j]
				}
				column, _ := monomials.Find(product)
				row[column] = term.Coef
			}
			m.Rows, m.Data = m.Rows+1, append(m.Data, row...)
		}
	}
	m.Rows = max(m.Rows, m.Cols)
	m.Data = append(m.Data, make([]float64, m.Rows*m.Cols-len(m.Data))...)
	return m
}

// bestColumns returns as many of the first columns of a as it has rows, by QR with column pivoting.
func bestColumns(a matrix.Dense[float64], first int) []int {
	order := slices.Repeat([]int{-1}, first)
	work := make([]float64, 3*first+1)
	lapack64.Geqp3(blas64.General{Rows: a.Rows, Cols: first, Stride: a.Cols, Data: slices.Clone(a.Data)}, order, make([]float64, a.Rows), work, len(work))
	return order[:a.Rows]
}
