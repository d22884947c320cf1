// Package matrix is linear algebra over any ring: dense matrices, black boxes and structured matrices.
//
// Unless its comment says that it branches, a function here chooses by selection only, so that over
// the IR builder it leaves a straight-line program. Arguments are never changed.
package matrix

import (
	"errors"
	"fmt"
	"slices"

	"github.com/slpc-dev/slpc/algebra/ring"
)

// ErrSingular is the error of a matrix that has no inverse.
var ErrSingular = errors.New("the matrix is singular")

// Dense is a matrix stored row by row. Data has Rows*Cols elements.
type Dense[T any] struct {
	Rows, Cols int
	Data       []T
}

// New returns a matrix of zeros.
func New[T any](r ring.Ring[T], rows, cols int) Dense[T] {
	return Dense[T]{rows, cols, ring.Zeros(r, rows*cols)}
}

// Identity returns the n×n identity matrix.
func Identity[T any](r ring.Ring[T], n int) Dense[T] {
	a := New(r, n, n)
	for i := range n {
		a.Set(i, i, r.One())
	}
	return a
}

// Column returns v as a matrix of one column, which shares its memory.
func Column[T any](v []T) Dense[T] { return Dense[T]{len(v), 1, v} }

// Tabulate returns the matrix with the given entries.
func Tabulate[T any](rows, cols int, entry func(i, j int) T) Dense[T] {
	a := Dense[T]{rows, cols, make([]T, rows*cols)}
	for k := range a.Data {
		a.Data[k] = entry(k/cols, k%cols)
	}
	return a
}

// At returns the entry in row i and column j.
func (a Dense[T]) At(i, j int) T { return a.Data[i*a.Cols+j] }

// Set changes the entry in row i and column j.
func (a Dense[T]) Set(i, j int, x T) { a.Data[i*a.Cols+j] = x }

// Row returns row i, which shares the matrix's memory.
func (a Dense[T]) Row(i int) []T { return a.Data[i*a.Cols:][:a.Cols:a.Cols] }

// Clone returns a copy.
func (a Dense[T]) Clone() Dense[T] { return Dense[T]{a.Rows, a.Cols, slices.Clone(a.Data)} }

// Transpose returns the transposed matrix.
func (a Dense[T]) Transpose() Dense[T] {
	return Tabulate(a.Cols, a.Rows, func(i, j int) T { return a.At(j, i) })
}

// rows returns a copy whose rows can be exchanged at no cost.
func (a Dense[T]) rows() [][]T {
	a = a.Clone()
	rows := make([][]T, a.Rows)
	for i := range rows {
		rows[i] = a.Row(i)
	}
	return rows
}

func checkSquare(rows, cols int) error {
	if rows != cols {
		return fmt.Errorf("the matrix is %d×%d, and must be square", rows, cols)
	}
	return nil
}

// MulVec returns a*v, where v has an element for each column.
func MulVec[T any](r ring.Ring[T], a Dense[T], v []T) []T {
	product := make([]T, a.Rows)
	for i := range product {
		product[i] = ring.Dot(r, a.Row(i), v)
	}
	return product
}

// Mul returns a*b.
func Mul[T any](r ring.Ring[T], a, b Dense[T]) (Dense[T], error) {
	if a.Cols != b.Rows {
		return Dense[T]{}, fmt.Errorf("a %d×%d matrix cannot multiply a %d×%d one", a.Rows, a.Cols, b.Rows, b.Cols)
	}
	columns := b.Transpose()
	return Tabulate(a.Rows, b.Cols, func(i, j int) T { return ring.Dot(r, a.Row(i), columns.Row(j)) }), nil
}

// Trace returns the sum of the diagonal.
func Trace[T any](r ring.Ring[T], a Dense[T]) T {
	sum := r.Zero()
	for i := range min(a.Rows, a.Cols) {
		sum = r.Add(sum, a.At(i, i))
	}
	return sum
}

func scale[T any](r ring.Ring[T], c T, v []T) []T {
	scaled := ring.Zeros(r, len(v))
	ring.Axpy(r, scaled, c, v)
	return scaled
}

// alternate returns (-1)^k x.
func alternate[T any](r ring.Ring[T], k int, x T) T {
	if k%2 != 0 {
		return r.Neg(x)
	}
	return x
}
