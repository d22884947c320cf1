// Package etale computes in the algebra of functions on a finite set of points, k[Y]/q with q
// squarefree, and in its thickenings. Such a ring is a product of fields or local rings, so an
// element can be neither zero nor a unit.
package etale

import (
	"context"
	"errors"
	"slices"

	"github.com/slpc-dev/slpc/algebra/ring"
)

// ErrSingular is the error of a matrix that is singular at some point.
var ErrSingular = errors.New("the Jacobian matrix is singular at a solution")

// pivotAttempts bounds the combinations of rows that are tried where no single row has a unit.
const pivotAttempts = 16

// Factors is a square matrix as a product of triangular ones.
type Factors[E any] struct {
	r ring.Ring[E]
	// lower[i] has the entries left of the diagonal, by row; upper[j] those above it, by column.
	lower, upper [][]E
	inverses     []E // of the diagonal of the upper factor
	moves        []move[E]
}

// A move adds a multiple of one row to another, or swaps them.
type move[E any] struct {
	to, from int
	swap     bool
	times    E
}

// Factor decomposes a square matrix, given by rows, with pivots that invert accepts. A column may
// hold no unit though the matrix is invertible, each entry vanishing at a point of its own; rows
// are then combined. Crout's order makes every entry one dot product, and so one reduction.
func Factor[E any](ctx context.Context, r ring.Ring[E], rows [][]E, invert func(E) (E, bool)) (*Factors[E], error) {
	n := len(rows)
	f := &Factors[E]{r: r, lower: make([][]E, n), upper: make([][]E, n), inverses: make([]E, n)}
	rows = slices.Clone(rows)
	column := make([]E, n)
	apply := func(m move[E]) {
		f.moves = append(f.moves, m)
		m.apply(r, column)
		for _, table := range [][][]E{rows, f.lower} {
			if m.swap {
				table[m.to], table[m.from] = table[m.from], table[m.to]
			} else {
				table[m.to] = slices.Clone(table[m.to])
				ring.Axpy(r, table[m.to], m.times, table[m.from])
			}
		}
	}
	for j := range n {
		for i := range n {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			if column[i] = r.Sub(rows[i][j], ring.Dot(r, f.lower[i], f.upper[j])); i < j {
				f.upper[j] = append(f.upper[j], column[i])
			}
		}
		found := false
		for i := j; i < n && !found; i++ {
			if f.inverses[j], found = invert(column[i]); found && i > j {
				apply(move[E]{to: j, from: i, swap: true})
			}
		}
		for attempt := 0; attempt < pivotAttempts && !found && j+1 < n; attempt++ {
			for i := j + 1; i < n; i++ {
				apply(move[E]{to: j, from: i, times: r.FromInt(scramble(len(f.moves)))})
			}
			f.inverses[j], found = invert(column[j])
		}
		if !found {
			return nil, ErrSingular
		}
		for i := j + 1; i < n; i++ {
			f.lower[i] = append(f.lower[i], r.Mul(column[i], f.inverses[j]))
		}
	}
	return f, nil
}

// scramble returns a 31-bit number with no simple relation to those for other k.
func scramble(k int) int64 {
	h := uint64(k+1) * 0x9e3779b97f4a7c15
	return int64((h ^ h>>29) * 0xbf58476d1ce4e5b9 >> 33)
}

func (m move[E]) apply(r ring.Ring[E], v []E) {
	if m.swap {
		v[m.to], v[m.from] = v[m.from], v[m.to]
	} else {
		v[m.to] = r.Add(v[m.to], r.Mul(m.times, v[m.from]))
	}
}

// Solve returns the vector that the matrix takes to b.
func (f *Factors[E]) Solve(ctx context.Context, b []E) ([]E, error) {
	r, x := f.r, slices.Clone(b)
	for _, m := range f.moves {
		m.apply(r, x)
	}
	for i := range x {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		x[i] = r.Sub(x[i], ring.Dot(r, f.lower[i], x))
	}
	for i := range slices.Backward(x) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		var row []E
		for _, column := range f.upper[i+1:] {
			row = append(row, column[i])
		}
		x[i] = r.Mul(f.inverses[i], r.Sub(x[i], ring.Dot(r, row, x[i+1:])))
	}
	return x, nil
}
