package resultant

import (
	"context"
	"errors"
	"fmt"
	"math/bits"
	"slices"

	"github.com/slpc-dev/slpc/algebra/matrix"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/terms"
)

const (
	maxBezoutianVariables = 12 // the determinant is expanded through 2^(n+1) minors
	maxBezoutianTerms     = 1 << 22
)

// Bezoutian returns the Bezoutian of n+1 polynomials in n variables: the determinant of their
// divided differences, as a matrix with a row for each monomial in x and a column for each in y.
// It is rectangular and seldom of full rank. Any maximal minor that is not zero is a multiple of
// the resultant, even where there are zeros at infinity for all parameters; see [MaximalMinor].
func Bezoutian[T any](ctx context.Context, r ring.Ring[T], polys []poly.Sparse[T], options Options) (*Matrix[T], error) {
	n, err := countVariables(polys)
	if err != nil {
		return nil, err
	}
	if n > maxBezoutianVariables {
		return nil, fmt.Errorf("%w: a Bezoutian eliminates at most %d variables", ErrTooLarge, maxBezoutianVariables)
	}
	if size := bezoutianBound(polys, n); size > float64(options.limit()) {
		return nil, fmt.Errorf("%w: the Bezoutian may have %.6g rows, and the limit is %d", ErrTooLarge, size, options.limit())
	}
	both := poly.SparseRing[T]{Base: r, Vars: 2 * n}
	// minors[set] is the determinant on a set of polynomials and as many of the last differences.
	minors := make([]poly.Sparse[T], 1<<(n+1))
	minors[0] = both.One()
	for set := uint(1); set < uint(len(minors)); set++ {
		for i, p := range polys {
			if set>>i&1 == 0 {
				continue
			}
			difference := dividedDifference(both, p, n-bits.OnesCount(set))
			term, err := both.MulWithin(ctx, difference, minors[set&^(1<<i)], maxBezoutianTerms)
			if err != nil {
				return nil, err
			}
			if bits.OnesCount(set&(1<<i-1))%2 == 1 {
				term = both.Neg(term)
			}
			minors[set] = both.Add(minors[set], term)
		}
	}
	m := new(Matrix[T])
	var rows, columns terms.Index
	for _, term := range minors[len(minors)-1] {
		i := rows.Add(term.Exp[:n])
		if i == len(m.Rows) {
			m.Rows = append(m.Rows, Row{Poly: -1})
		}
		m.Rows[i].Entries = append(m.Rows[i].Entries, Entry{int32(columns.Add(term.Exp[n:])), int32(len(m.Coefs))})
		m.Coefs = append(m.Coefs, term.Coef)
	}
	m.Columns = columns.Monomials
	return m, nil
}

// bezoutianBound bounds the rows and the columns, by the total degree and by the degree in each variable.
func bezoutianBound[T any](polys []poly.Sparse[T], n int) float64 {
	total, highest := -n, make([]uint32, n)
	for _, p := range polys {
		total += p.Degree()
		for _, term := range p {
			for j, e := range term.Exp {
				highest[j] = max(highest[j], e)
			}
		}
	}
	box := 1.0
	for j, e := range highest {
		box *= float64(j+1) * float64(e)
	}
	return min(box, terms.Count(n, max(total-1, 0)))
}

// dividedDifference returns the quotient by x[j] - y[j] of the change in p when variable j turns
// from x to y, the earlier ones having turned already. For j = -1 it returns p(x).
func dividedDifference[T any](both poly.SparseRing[T], p poly.Sparse[T], j int) poly.Sparse[T] {
	n := both.Vars / 2
	var parts []poly.Term[T]
	for _, term := range p {
		exp := make([]uint32, 2*n)
		copy(exp[j+1:], term.Exp[j+1:])
		if j < 0 {
			parts = append(parts, poly.Term[T]{Coef: term.Coef, Exp: exp})
			continue
		}
		copy(exp[n:], term.Exp[:j])
		for e := range term.Exp[j] {
			exp[j], exp[n+j] = e, term.Exp[j]-1-e
			parts = append(parts, poly.Term[T]{Coef: term.Coef, Exp: slices.Clone(exp)})
		}
	}
	return both.Collect(parts)
}

// MaximalMinor returns a largest square submatrix of m that is invertible when the coefficients
// take the values in sample, from an exact field. A random sample gives the general rank.
func MaximalMinor[T, U any](ctx context.Context, m *Matrix[T], f ring.Field[U], sample []U) (*Matrix[T], error) {
	dense := Specialize(m, sample).Dense(f)
	_, columns, err := matrix.Echelon(ctx, f, dense)
	if err != nil {
		return nil, err
	}
	if len(columns) == 0 {
		return nil, errors.New("the Bezoutian is zero: the polynomials are dependent, or a variable is missing from them")
	}
	_, rows, err := matrix.Echelon(ctx, f, dense.Transpose())
	if err != nil {
		return nil, err
	}
	return m.submatrix(rows, columns), nil
}
