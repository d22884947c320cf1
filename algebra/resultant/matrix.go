// Package resultant builds the matrices whose determinants eliminate n variables from n+1
// polynomials: Macaulay's, the toric one of Canny and Emiris, and the Bezoutian.
//
// Coefficients come from any ring: numbers, polynomials in further variables, or the values of a
// program that is being compiled.
package resultant

import (
	"context"
	"errors"
	"fmt"

	"github.com/slpc-dev/slpc/algebra/matrix"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/terms"
)

// DefaultMaxSize is the limit of zero [Options].
const DefaultMaxSize = 1000

// ErrTooLarge is wrapped by the error of a matrix that passes its limit. It is not built.
var ErrTooLarge = errors.New("the resultant matrix is too large")

// Options bound a construction.
type Options struct {
	// MaxSize bounds the number of rows and of columns.
	MaxSize int
	// Affine makes [Toric] add the origin to every support, so that the resultant also vanishes at
	// a common zero with a zero coordinate.
	Affine bool
}

func (o Options) limit() int {
	if o.MaxSize <= 0 {
		return DefaultMaxSize
	}
	return o.MaxSize
}

// Matrix is a sparse resultant matrix. At a common zero of the polynomials, the values of the
// column monomials are in its kernel, unless it is a Bezoutian.
type Matrix[T any] struct {
	// Columns holds the exponents of each column's monomial.
	Columns [][]uint32
	Rows    []Row
	// Coefs holds the values that entries refer to.
	Coefs []T
	// Extraneous lists the rows, and so the columns, of the principal minor that the determinant
	// holds besides the resultant. A Bezoutian has no such minor, and may have other factors.
	Extraneous []int
	// diagonal says that each polynomial has one term, perhaps zero, that fills its rows' diagonal.
	diagonal bool
}

// Row is a multiple of one polynomial by a monomial, or a row of a Bezoutian.
type Row struct {
	// Poly is the index of the polynomial, and -1 in a Bezoutian.
	Poly    int
	Entries []Entry
}

// Entry places Coefs[Coef] in a column.
type Entry struct{ Column, Coef int32 }

// Specialize returns m with other coefficients, one for each of its own. It shares all else.
func Specialize[T, U any](m *Matrix[T], coefs []U) *Matrix[U] {
	return &Matrix[U]{Columns: m.Columns, Rows: m.Rows, Coefs: coefs, Extraneous: m.Extraneous, diagonal: m.diagonal}
}

// Dense returns the matrix with its zeros.
func (m *Matrix[T]) Dense(r ring.Ring[T]) matrix.Dense[T] {
	dense := matrix.New(r, len(m.Rows), len(m.Columns))
	for i, row := range m.Rows {
		for _, e := range row.Entries {
			dense.Set(i, int(e.Column), m.Coefs[e.Coef])
		}
	}
	return dense
}

// Box returns the matrix as a black box, whose product takes one multiplication for each entry.
func (m *Matrix[T]) Box() matrix.Box[T] {
	var entries []matrix.Entry[T]
	for i, row := range m.Rows {
		for _, e := range row.Entries {
			entries = append(entries, matrix.Entry[T]{Row: i, Col: int(e.Column), Value: m.Coefs[e.Coef]})
		}
	}
	box, _ := matrix.Sparse(len(m.Rows), len(m.Columns), entries) // every entry is in range
	return box
}

// Minor returns the square submatrix whose determinant is the extraneous factor.
func (m *Matrix[T]) Minor() *Matrix[T] { return m.submatrix(m.Extraneous, m.Extraneous) }

func (m *Matrix[T]) submatrix(rows, columns []int) *Matrix[T] {
	sub := &Matrix[T]{Coefs: m.Coefs}
	place := make(map[int32]int32, len(columns))
	for k, j := range columns {
		place[int32(j)] = int32(k)
		sub.Columns = append(sub.Columns, m.Columns[j])
	}
	for _, i := range rows {
		row := Row{Poly: m.Rows[i].Poly}
		for _, e := range m.Rows[i].Entries {
			if k, kept := place[e.Column]; kept {
				row.Entries = append(row.Entries, Entry{k, e.Coef})
			}
		}
		sub.Rows = append(sub.Rows, row)
	}
	return sub
}

// Quotient returns the determinant divided by the extraneous minor: for a Macaulay or a toric
// matrix, the resultant. It returns [matrix.ErrSingular] where the minor vanishes.
func (m *Matrix[T]) Quotient(ctx context.Context, f ring.Field[T]) (T, error) {
	return m.over(ctx, f, m.Minor())
}

func (m *Matrix[T]) over(ctx context.Context, f ring.Field[T], extraneous *Matrix[T]) (T, error) {
	minor, err := matrix.Det(ctx, f, extraneous.Dense(f))
	if err != nil {
		return minor, err
	}
	if len(m.Extraneous) > 0 && !ring.Require(f, minor) {
		return minor, matrix.ErrSingular
	}
	whole, err := matrix.Det(ctx, f, m.Dense(f))
	if err != nil {
		return whole, err
	}
	quotient, _ := f.Div(whole, minor)
	return quotient, nil
}

// countVariables returns n for n+1 polynomials in n variables, and an error for anything else.
func countVariables[T any](polys []poly.Sparse[T]) (int, error) {
	n, constants := len(polys)-1, 0
	if n < 0 {
		return 0, errors.New("a resultant needs a polynomial")
	}
	for i, p := range polys {
		if len(p) == 0 {
			return 0, fmt.Errorf("polynomial %d is zero, so the resultant is zero", i+1)
		}
		for _, term := range p {
			if len(term.Exp) != n {
				return 0, fmt.Errorf("eliminating %d variables takes %d polynomials, not %d", len(term.Exp), len(term.Exp)+1, n+1)
			}
		}
		if p.Degree() == 0 {
			constants++
		}
	}
	if constants > 1 {
		return 0, fmt.Errorf("%d polynomials are free of the eliminated variables, so a common zero takes more than one condition", constants)
	}
	return n, nil
}

// content says which row belongs to a column: the multiple of a polynomial that takes the given
// exponent to that column's monomial.
type content struct {
	poly       int
	exponent   []uint32
	extraneous bool
}

// assemble returns the square matrix with a row for each column. Coefs lists all terms in order.
func assemble[T any](ctx context.Context, polys []poly.Sparse[T], columns [][]uint32, contentOf func(column int) content) (*Matrix[T], error) {
	m := &Matrix[T]{Columns: columns, Rows: make([]Row, len(columns))}
	first := make([]int, len(polys))
	for i, p := range polys {
		first[i] = len(m.Coefs)
		for _, term := range p {
			m.Coefs = append(m.Coefs, term.Coef)
		}
	}
	places := terms.NewIndex(columns)
	product := make([]uint32, len(polys)-1)
	for k, monomial := range columns {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		c := contentOf(k)
		row := Row{c.poly, make([]Entry, len(polys[c.poly]))}
		for t, term := range polys[c.poly] {
			for j := range product {
				product[j] = monomial[j] - c.exponent[j] + term.Exp[j]
			}
			place, found := places.Find(product)
			if !found {
				return nil, fmt.Errorf("internal error: row %d of a resultant matrix leaves its columns", k)
			}
			row.Entries[t] = Entry{int32(place), int32(first[c.poly] + t)}
		}
		if m.Rows[k] = row; c.extraneous {
			m.Extraneous = append(m.Extraneous, k)
		}
	}
	return m, nil
}
