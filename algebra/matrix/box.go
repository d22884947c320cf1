package matrix

import (
	"context"
	"slices"

	"github.com/slpc-dev/slpc/algebra/ring"
)

// Product multiplies a vector by the matrix that data describes. Like a [ring.Step], it takes every
// element from its arguments, changes none, and computes in the ring that it is given.
type Product[T any] func(r ring.Ring[T], data, v []T) []T

// Box is a black box: a matrix known by its product with a vector.
type Box[T any] struct {
	Rows, Cols int
	Data       []T
	// Apply maps Cols elements to Rows. ApplyTransposed, which only [Box.Transpose] needs, maps Rows to Cols.
	Apply, ApplyTransposed Product[T]

	// entries, if it is not nil, is quicker than applying the box to each unit vector.
	entries func(r ring.Ring[T], data []T) Dense[T]
}

// MulVec returns a*v, where v has an element for each column.
func (a Box[T]) MulVec(r ring.Ring[T], v []T) []T { return a.Apply(r, a.Data, v) }

// Transpose returns the transposed box.
func (a Box[T]) Transpose() Box[T] {
	t := Box[T]{Rows: a.Cols, Cols: a.Rows, Data: a.Data, Apply: a.ApplyTransposed, ApplyTransposed: a.Apply}
	if a.entries != nil {
		t.entries = func(r ring.Ring[T], data []T) Dense[T] { return a.entries(r, data).Transpose() }
	}
	return t
}

// Dense returns the entries.
func (a Box[T]) Dense(r ring.Ring[T]) Dense[T] {
	if a.entries != nil {
		return a.entries(r, a.Data)
	}
	columns := Dense[T]{Rows: a.Cols, Cols: a.Rows}
	for j := range a.Cols {
		columns.Data = append(columns.Data, a.MulVec(r, unit(r, a.Cols, j))...)
	}
	return columns.Transpose()
}

// until returns a box that stops working when ctx ends, since a loop over a ring cannot be left early.
func (a Box[T]) until(ctx context.Context) Box[T] {
	apply := a.Apply
	a.Apply = func(r ring.Ring[T], data, v []T) []T {
		if ctx.Err() != nil {
			return ring.Zeros(r, a.Rows)
		}
		return apply(r, data, v)
	}
	return a
}

// Box returns a as a black box, which shares its memory.
func (a Dense[T]) Box() Box[T] {
	return Box[T]{
		Rows: a.Rows, Cols: a.Cols, Data: a.Data,
		Apply: func(r ring.Ring[T], data, v []T) []T {
			if !keepsLoops(r) {
				return MulVec(r, Dense[T]{a.Rows, a.Cols, data}, v)
			}
			_, product := ring.Scan(r, a.Rows, nil, v, data, func(r ring.Ring[T], _, v, row []T) (_, dot []T) {
				return nil, []T{ring.Dot(r, row, v)}
			})
			return product
		},
		ApplyTransposed: func(r ring.Ring[T], data, v []T) []T {
			product := ring.Zeros(r, a.Cols)
			for i, c := range v {
				ring.Axpy(r, product, c, data[i*a.Cols:][:a.Cols])
			}
			return product
		},
		entries: func(_ ring.Ring[T], data []T) Dense[T] { return Dense[T]{a.Rows, a.Cols, data}.Clone() },
	}
}

// ApplyPolynomial returns p(a)*b for a square box and a polynomial, constant first, by Horner's rule
// on each column of b.
func ApplyPolynomial[T any](ctx context.Context, r ring.Ring[T], p []T, a Box[T], b Dense[T]) (Dense[T], error) {
	if err := checkSystem(a.Rows, a.Cols, b.Rows); err != nil {
		return Dense[T]{}, err
	}
	if len(p) == 0 {
		return New(r, b.Rows, b.Cols), nil
	}
	n, a := a.Rows, a.until(ctx)
	horner := func(r ring.Ring[T], sum, shared, c []T) (next, _ []T) {
		next = slices.Clone(a.Apply(r, shared[n:], sum))
		ring.Axpy(r, next, c[0], shared[:n])
		return next, nil
	}
	_, columns := ring.Scan(r, b.Cols, nil, slices.Concat(reversed(p), a.Data), b.Transpose().Data,
		func(r ring.Ring[T], _, shared, v []T) (_, column []T) {
			if ctx.Err() != nil {
				return nil, v
			}
			column, _ = ring.Scan(r, len(p)-1, scale(r, shared[0], v), slices.Concat(v, shared[len(p):]), shared[1:len(p)], horner)
			return nil, column
		})
	return Dense[T]{b.Cols, n, columns}.Transpose(), ctx.Err()
}
