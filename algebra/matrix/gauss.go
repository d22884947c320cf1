package matrix

import (
	"context"
	"slices"

	"github.com/slpc-dev/slpc/algebra/ring"
)

// unrolledElimination bounds the entries that an elimination updates in a program without loops.
const unrolledElimination = 3000

// exchange returns the row with the better entry in column k first, and sign negated if that swaps them.
func exchange[T any](r ring.Ring[T], top, row []T, k int, sign T) (better, worse []T, newSign T) {
	swap := ring.IfPivot(r, row[k], top[k], r.One(), r.Zero())
	if r.IsZero(swap) {
		return top, row, sign
	}
	return choose(r, swap, top, row), choose(r, swap, row, top), ring.IfZero(r, swap, sign, r.Neg(sign))
}

// raisePivot brings the best pivot of column k into rows[0]. It returns sign, negated for each exchange.
func raisePivot[T any](r ring.Ring[T], rows [][]T, k int, sign T) T {
	for i := 1; i < len(rows); i++ {
		rows[0], rows[i], sign = exchange(r, rows[0], rows[i], k, sign)
	}
	return sign
}

// clearColumn subtracts multiples of the pivot row, given the inverse of its entry in column k, and
// leaves the multipliers in that column.
func clearColumn[T any](r ring.Ring[T], rows [][]T, pivot []T, k int, inverse T) {
	for _, row := range rows {
		if !r.IsZero(row[k]) {
			row[k] = r.Mul(row[k], inverse)
			ring.Axpy(r, row[k+1:], r.Neg(row[k]), pivot[k+1:])
		}
	}
}

// factors are the rows of an LU decomposition with partial pivoting: the multipliers left of the
// diagonal, then U, then the right-hand sides. The matrix is singular if U has a zero on its diagonal.
type factors[T any] struct {
	rows [][]T
	sign T
}

// factor decomposes the square part of rows, which it overwrites. With fill, only the determinant is kept: see [fillColumn].
func factor[T any](ctx context.Context, f ring.Field[T], rows [][]T, fill bool) (factors[T], error) {
	n, sign := len(rows), f.One()
	if keepsLoops(f) && eliminationCost(f, rows) > unrolledElimination {
		return factorInLoop(f, rows, fill), nil
	}
	for k := 0; k < n-1; k++ {
		if err := ctx.Err(); err != nil {
			return factors[T]{}, err
		}
		if fill {
			fillColumn(f, rows[k:], k, n-1, f.One())
		}
		sign = raisePivot(f, rows[k:], k, sign)
		inverse, ok := pivotInverse(f, rows[k][k])
		if !ok {
			return factors[T]{}, errZeroDivisor
		}
		clearColumn(f, rows[k+1:], rows[k], k, inverse)
	}
	return factors[T]{rows, sign}, nil
}

// fillColumn adds another column, times a weight of 0 or 1, to column k if that is all zeros. This keeps
// the determinant and puts off the zero pivot to the end, so that a program's first derivatives are
// right at singular matrices too. A selection in place of the sum would lose those of column k.
func fillColumn[T any](r ring.Ring[T], rows [][]T, k, other int, weight T) {
	for _, row := range rows {
		weight = ring.IfZero(r, row[k], weight, r.Zero())
	}
	for i := 0; i < len(rows) && !r.IsZero(weight); i++ {
		rows[i][k] = r.Add(rows[i][k], r.Mul(weight, rows[i][other]))
	}
}

// pivotInverse returns 1 for a zero pivot, under which there is nothing to clear.
func pivotInverse[T any](r ring.Ring[T], pivot T) (T, bool) {
	return reciprocal(r, ring.IfZero(r, pivot, r.One(), pivot))
}

// eliminationCost estimates the updates of entries, from the width of the band.
func eliminationCost[T any](r ring.Ring[T], rows [][]T) (cost float64) {
	n, below, above := len(rows), 0, 0
	for i, row := range rows {
		for j, x := range row[:n] {
			if !r.IsZero(x) {
				below, above = max(below, i-j), max(above, j-i)
			}
		}
	}
	for k, row := range rows {
		cost += float64(min(below, n-1-k)) * float64(min(below+above, n-1-k)+len(row)-n)
	}
	if below+above < n/4 {
		return cost / float64(n) // a loop would lose the band, which costs more than a long program
	}
	return cost
}

// factorInLoop is factor with rounds of one shape. Each takes its pivot from column 0, drops the pivot
// row for a row of zeros, and turns the square part left, so the multipliers gather at its end.
func factorInLoop[T any](r ring.Ring[T], rows [][]T, fill bool) factors[T] {
	n, width := len(rows), len(rows[0])
	search := func(r ring.Ring[T], state, _, row []T) (next, worse []T) {
		better, worse, sign := exchange(r, state[1:], row, 0, state[0])
		return append([]T{sign}, better...), worse
	}
	update := func(r ring.Ring[T], _, pivot, row []T) (_, turned []T) {
		multiplier, row := r.Mul(row[0], pivot[0]), slices.Clone(row)
		ring.Axpy(r, row[1:], r.Neg(multiplier), pivot[1:])
		return nil, slices.Concat(row[1:n], []T{multiplier}, row[n:])
	}
	// The state is a mask of the columns that are not yet multipliers, the sign, and the rows.
	first := slices.Concat(slices.Repeat([]T{r.One()}, n+1), slices.Concat(rows...))
	last, pivots := ring.Scan(r, n, first, nil, nil, func(r ring.Ring[T], state, _, _ []T) (next, pivot []T) {
		mask := state[:n]
		if fill {
			state = slices.Clone(state)
			fillColumn(r, slices.Collect(slices.Chunk(state[n+1:], width)), 0, 1, mask[1])
		}
		best, others := ring.Scan(r, n-1, state[n:n+1+width], nil, state[n+1+width:], search)
		masked := append(entrywise(r, mask, best[1:]), best[1+n:]...)
		masked[0], _ = pivotInverse(r, best[1])
		_, updated := ring.Scan(r, n-1, nil, masked, others, update)
		return slices.Concat(mask[1:], []T{r.Zero(), best[0]}, updated, ring.Zeros(r, width)), best[1:]
	})
	for k := range rows {
		row := pivots[k*width:][:width]
		rows[k] = slices.Concat(row[n-k:n], row[:n-k], row[n:])
	}
	return factors[T]{rows, last[n]}
}

// Solve returns x with a*x = b, by Gaussian elimination with partial pivoting, or [ErrSingular].
func Solve[T any](ctx context.Context, f ring.Field[T], a, b Dense[T]) (Dense[T], error) {
	return SolveWithin(ctx, f, a, b, f.Zero())
}

// SolveWithin is [Solve] for floating point, where rounding seldom leaves a pivot exactly zero. It also
// takes a as singular if a pivot is less than tolerance times a term that was subtracted to form it,
// where for the last pivot that includes the terms of earlier entries, by their influence on it.
// That test does not depend on the scale of any row or column.
func SolveWithin[T any](ctx context.Context, f ring.Field[T], a, b Dense[T], tolerance T) (Dense[T], error) {
	if err := checkSystem(a.Rows, a.Cols, b.Rows); err != nil {
		return Dense[T]{}, err
	}
	n := a.Rows
	rows, inverses := make([][]T, n), make([]T, n)
	for i := range rows {
		rows[i] = slices.Concat(a.Row(i), b.Row(i))
	}
	lu, err := factor(ctx, f, rows, false)
	if err != nil {
		return Dense[T]{}, err
	}
	for k, row := range lu.rows {
		var ok bool
		if inverses[k], ok = pivotInverse(f, row[k]); !ring.Require(f, lu.trustedPivot(f, k, inverses, tolerance)) || !ok {
			return Dense[T]{}, ErrSingular
		}
	}
	return lu.substitute(ctx, f, inverses, b.Cols)
}

// trustedPivot returns the kth pivot, or zero if it may be no more than rounding error. It is given the
// inverses of the earlier pivots.
func (lu factors[T]) trustedPivot(r ring.Ring[T], k int, inverses []T, tolerance T) T {
	pivot := lu.rows[k][k]
	if r.IsZero(tolerance) {
		return pivot
	}
	var terms []T
	if k == len(lu.rows)-1 {
		terms = lu.influences(r, inverses)
	} else {
		terms = entrywise(r, lu.rows[k][:k], Tabulate(k, 1, func(j, _ int) T { return lu.rows[j][k] }).Data)
	}
	return ring.IfPivot(r, r.Mul(tolerance, largest(r, terms)), pivot, r.Zero(), pivot)
}

// influences returns, for each step, how far a relative error in one of its terms can move the last
// pivot. That pivot is y L U z, where y L and U z vanish but for their last entries, and y and z end in 1.
// It takes O(n²) operations, so the other pivots do without; a tiny one among them makes z large.
func (lu factors[T]) influences(r ring.Ring[T], inverses []T) []T {
	n := len(lu.rows)
	y, z, influences := unit(r, n, n-1), unit(r, n, n-1), make([]T, n-1)
	for k := n - 2; k >= 0; k-- {
		left := entrywise(r, y[k+1:], Tabulate(n-1-k, 1, func(i, _ int) T { return lu.rows[k+1+i][k] }).Data)
		right := entrywise(r, z[k+1:], lu.rows[k][k+1:])
		y[k], z[k] = r.Neg(total(r, left)), r.Neg(r.Mul(total(r, right), inverses[k]))
		influences[k] = r.Mul(largest(r, left), largest(r, right))
	}
	return influences
}

// largest returns the element of greatest magnitude, or zero.
func largest[T any](r ring.Ring[T], v []T) T {
	best := r.Zero()
	for _, x := range v {
		if r.IsZero(best) {
			best = x
		} else {
			best = ring.IfPivot(r, x, best, x, best)
		}
	}
	return best
}

// substitute solves the triangular system for each right-hand side, given the inverses of the pivots.
func (lu factors[T]) substitute(ctx context.Context, r ring.Ring[T], inverses []T, columns int) (Dense[T], error) {
	n := len(lu.rows)
	upper := slices.Clone(inverses)
	for k, row := range slices.Backward(lu.rows) {
		upper = append(upper, row[k+1:n]...)
	}
	solve := func(r ring.Ring[T], _, upper, y []T) (_, x []T) {
		x, rest := make([]T, n), upper[n:]
		for k := n - 1; k >= 0 && ctx.Err() == nil; k-- {
			x[k], rest = r.Mul(r.Sub(y[k], ring.Dot(r, x[k+1:], rest)), upper[k]), rest[n-1-k:]
		}
		return nil, x
	}
	sides, scan := Tabulate(columns, n, func(j, k int) T { return lu.rows[k][n+j] }).Data, ring.Scan[T]
	if n*n*columns <= unrolledElimination {
		scan = ring.Unrolled[T]
	}
	_, x := scan(r, columns, nil, upper, sides, solve)
	return Dense[T]{columns, n, x}.Transpose(), ctx.Err()
}

// Inverse returns the inverse of a, or [ErrSingular].
func Inverse[T any](ctx context.Context, f ring.Field[T], a Dense[T]) (Dense[T], error) {
	return Solve(ctx, f, a, Identity(f, a.Rows))
}

// Det returns the determinant, by Gaussian elimination with partial pivoting. In a ring that is not
// a field it is an error to meet a pivot that is neither zero nor invertible; [Berkowitz] needs none.
func Det[T any](ctx context.Context, f ring.Field[T], a Dense[T]) (T, error) {
	if err := checkSquare(a.Rows, a.Cols); err != nil {
		return f.Zero(), err
	}
	lu, err := factor(ctx, f, a.rows(), true)
	if err != nil {
		return f.Zero(), err
	}
	det := lu.sign
	for k, row := range lu.rows {
		det = f.Mul(det, row[k])
	}
	return det, nil
}
