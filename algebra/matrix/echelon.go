package matrix

import (
	"context"
	"errors"
	"slices"

	"github.com/slpc-dev/slpc/algebra/ring"
)

var errZeroDivisor = errors.New("a pivot is a zero divisor: the ring is not a field")

// Echelon returns the non-zero rows of the reduced row echelon form, and the column of each one's
// pivot. It branches, and needs an exact field.
func Echelon[T any](ctx context.Context, f ring.Field[T], a Dense[T]) (reduced Dense[T], pivots []int, err error) {
	rows, pivots, err := eliminate(ctx, f, a, true)
	return Dense[T]{len(pivots), a.Cols, slices.Concat(rows...)}, pivots, err
}

// Rank returns the rank. It branches, and needs an exact field.
func Rank[T any](ctx context.Context, f ring.Field[T], a Dense[T]) (int, error) {
	_, pivots, err := eliminate(ctx, f, a, false)
	return len(pivots), err
}

func eliminate[T any](ctx context.Context, f ring.Field[T], a Dense[T], reduce bool) (rows [][]T, pivots []int, err error) {
	rows, zero := a.rows(), f.Zero()
	for k := 0; k < a.Cols && len(pivots) < a.Rows; k++ {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		rank := len(pivots)
		raisePivot(f, rows[rank:], k, zero)
		top := rows[rank]
		if f.IsZero(top[k]) {
			continue
		}
		inverse, ok := f.Div(f.One(), top[k])
		if !ok {
			return nil, nil, errZeroDivisor
		}
		copy(top[k:], scale(f, inverse, top[k:]))
		clearColumn(f, rows[rank+1:], top, k, f.One())
		if reduce {
			clearColumn(f, rows[:rank], top, k, f.One())
		}
		for _, row := range rows {
			row[k] = zero
		}
		top[k], pivots = f.One(), append(pivots, k)
	}
	return rows[:len(pivots)], pivots, nil
}

// Nullspace returns a matrix whose rows are a basis of the vectors v with a*v = 0. It branches, and
// needs an exact field.
func Nullspace[T any](ctx context.Context, f ring.Field[T], a Dense[T]) (Dense[T], error) {
	reduced, pivots, err := Echelon(ctx, f, a)
	if err != nil {
		return Dense[T]{}, err
	}
	basis, count := New(f, a.Cols-len(pivots), a.Cols), 0
	for free := range a.Cols {
		if _, bound := slices.BinarySearch(pivots, free); bound {
			continue
		}
		basis.Set(count, free, f.One())
		for i, k := range pivots {
			basis.Set(count, k, f.Neg(reduced.At(i, free)))
		}
		count++
	}
	return basis, nil
}

// Bareiss returns the determinant over an integral domain, in which quo divides exactly. Every
// intermediate entry is a minor of a, so integers and polynomials stay small. It branches.
func Bareiss[T any](ctx context.Context, r ring.Ring[T], a Dense[T], quo func(a, b T) T) (T, error) {
	if err := checkSquare(a.Rows, a.Cols); err != nil {
		return r.Zero(), err
	}
	rows, sign, previous := a.rows(), r.One(), r.One()
	for k := range rows {
		sign = raisePivot(r, rows[k:], k, sign)
		top := rows[k]
		if r.IsZero(top[k]) {
			return r.Zero(), nil
		}
		for _, row := range rows[k+1:] {
			if err := ctx.Err(); err != nil {
				return r.Zero(), err
			}
			for j := k + 1; j < len(row); j++ {
				row[j] = quo(r.Sub(r.Mul(top[k], row[j]), r.Mul(row[k], top[j])), previous)
			}
		}
		previous = top[k]
	}
	return r.Mul(sign, previous), nil
}
