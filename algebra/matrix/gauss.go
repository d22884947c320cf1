package matrix

import (
	"context"
	"fmt"
	"slices"

	"github.com/slpc-dev/slpc/algebra/ring"
)

// raisePivot brings the best pivot of column k into rows[0]. It returns sign, negated for each exchange.
// Columns before k are void. Where the ring cannot tell which pivot is better, it selects.
func raisePivot[T any](r ring.Ring[T], rows [][]T, k int, sign T) T {
	zero, one := r.Zero(), r.One()
	for i := 1; i < len(rows); i++ {
		top, row := rows[0], rows[i]
		switch better := ring.IfPivot(r, row[k], top[k], one, zero); {
		case r.IsZero(better):
		case ring.Equal(r, better, one):
			rows[0], rows[i], sign = row, top, r.Neg(sign)
		default:
			for j := k; j < len(top); j++ {
				top[j], row[j] = ring.IfZero(r, better, top[j], row[j]), ring.IfZero(r, better, row[j], top[j])
			}
			sign = ring.IfZero(r, better, sign, r.Neg(sign))
		}
	}
	return sign
}

// clearColumn subtracts multiples of the pivot row, given the inverse of its entry in column k.
// It leaves column k itself as it was.
func clearColumn[T any](r ring.Ring[T], rows [][]T, pivot []T, k int, inverse T) {
	for _, row := range rows {
		if !r.IsZero(row[k]) {
			ring.Axpy(r, row[k+1:], r.Neg(r.Mul(row[k], inverse)), pivot[k+1:])
		}
	}
}

// Solve returns x with a*x = b, by Gaussian elimination with partial pivoting, or [ErrSingular].
func Solve[T any](ctx context.Context, f ring.Field[T], a, b Dense[T]) (Dense[T], error) {
	if err := checkSystem(a, b); err != nil {
		return Dense[T]{}, err
	}
	n := a.Rows
	rows, inverses := make([][]T, n), make([]T, n)
	for i := range rows {
		rows[i] = slices.Concat(a.Row(i), b.Row(i))
	}
	for k := range n {
		if err := ctx.Err(); err != nil {
			return Dense[T]{}, err
		}
		raisePivot(f, rows[k:], k, f.One())
		var ok bool
		if inverses[k], ok = f.Div(f.One(), rows[k][k]); !ring.Require(f, rows[k][k]) || !ok {
			return Dense[T]{}, ErrSingular
		}
		clearColumn(f, rows[k+1:], rows[k], k, inverses[k])
	}
	x := New(f, n, b.Cols)
	for k := n - 1; k >= 0; k-- {
		if err := ctx.Err(); err != nil {
			return Dense[T]{}, err
		}
		for j := n - 1; j > k; j-- {
			ring.Axpy(f, rows[k][n:], f.Neg(rows[k][j]), x.Row(j))
		}
		ring.Axpy(f, x.Row(k), inverses[k], rows[k][n:])
	}
	return x, nil
}

func checkSystem[T any](a, b Dense[T]) error {
	if a.Rows != b.Rows {
		return fmt.Errorf("the matrix has %d rows and the right-hand side has %d", a.Rows, b.Rows)
	}
	return checkSquare(a.Rows, a.Cols)
}

// Inverse returns the inverse of a, or [ErrSingular].
func Inverse[T any](ctx context.Context, f ring.Field[T], a Dense[T]) (Dense[T], error) {
	return Solve(ctx, f, a, Identity(f, a.Rows))
}

// Det returns the determinant, by Gaussian elimination with partial pivoting. In a ring that is not
// a field it is an error to meet a pivot that is neither zero nor invertible; [Berkowitz] needs none.
func Det[T any](ctx context.Context, f ring.Field[T], a Dense[T]) (T, error) {
	det, rows := f.One(), a.rows()
	if err := checkSquare(a.Rows, a.Cols); err != nil {
		return det, err
	}
	for k := range rows {
		if err := ctx.Err(); err != nil {
			return det, err
		}
		det = raisePivot(f, rows[k:], k, det)
		pivot := rows[k][k]
		if det = f.Mul(det, pivot); k == len(rows)-1 {
			break
		}
		inverse, ok := f.Div(f.One(), ring.IfZero(f, pivot, f.One(), pivot))
		if !ok {
			return det, errZeroDivisor
		}
		clearColumn(f, rows[k+1:], rows[k], k, inverse)
	}
	return det, nil
}
