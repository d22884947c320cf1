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
		return fmt.Errorf("the matrix is %dx%d, and must be square", rows, cols)
	}
	return nil
}

func checkSystem(rows, cols, sideRows int) error {
	if rows == cols && rows != sideRows {
		return fmt.Errorf("the matrix is %dx%d, and the right-hand side has %d rows", rows, cols, sideRows)
	}
	return checkSquare(rows, cols)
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
		return Dense[T]{}, fmt.Errorf("a %dx%d matrix cannot multiply a %dx%d one", a.Rows, a.Cols, b.Rows, b.Cols)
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

func total[T any](r ring.Ring[T], v []T) T {
	sum := r.Zero()
	for _, x := range v {
		sum = r.Add(sum, x)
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

// decided returns whether c is zero, if the ring can tell.
func decided[T any](r ring.Ring[T], c T) (zero, known bool) {
	flag := ring.IfZero(r, c, r.One(), r.Zero())
	zero = ring.Equal(r, flag, r.One())
	return zero, zero || r.IsZero(flag)
}

// choose returns a if c is zero and b otherwise. It may return either itself.
func choose[T any](r ring.Ring[T], c T, a, b []T) []T {
	switch zero, known := decided(r, c); {
	case zero:
		return a
	case known:
		return b
	}
	chosen := make([]T, len(a))
	for i := range chosen {
		chosen[i] = ring.IfZero(r, c, a[i], b[i])
	}
	return chosen
}

// reciprocal returns 1/x for an x that is not zero, so generated code need not test it.
func reciprocal[T any](r ring.Ring[T], x T) (T, bool) {
	if unguarded, ok := r.(interface{ Quo(a, b T) T }); ok && keepsLoops(r) {
		return unguarded.Quo(r.One(), x), true
	}
	if field, ok := r.(ring.Field[T]); ok {
		return field.Div(r.One(), x)
	}
	return x, false
}

// keepsLoops reports whether r writes programs, in which large instances should stay loops.
func keepsLoops[T any](r ring.Ring[T]) bool {
	_, ok := r.(ring.Scanner[T])
	return ok
}

func unit[T any](r ring.Ring[T], n, i int) []T {
	v := ring.Zeros(r, n)
	v[i] = r.One()
	return v
}

func reversed[T any](v []T) []T {
	v = slices.Clone(v)
	slices.Reverse(v)
	return v
}

// pushed returns v moved up one place, with x in front.
func pushed[T any](x T, v []T) []T { return append([]T{x}, v...)[:len(v)] }

// entrywise returns the products a[i]*b[i].
func entrywise[T any](r ring.Ring[T], a, b []T) []T {
	if isExtension(r) {
		_, product := ring.Scan(r, len(a), nil, nil, paired(a, b), func(r ring.Ring[T], _, _, pair []T) (_, product []T) {
			return nil, []T{r.Mul(pair[0], pair[1])}
		})
		return product
	}
	product := make([]T, len(a))
	for i := range a {
		product[i] = r.Mul(a[i], b[i])
	}
	return product
}
