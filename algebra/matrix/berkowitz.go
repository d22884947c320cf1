package matrix

import (
	"context"
	"slices"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
)

// Berkowitz's method builds det(I - ta) from the leading blocks. With M the block so far, and R, C and
// d its border, the next row and column multiply it by the series 1 - d t - R C t^2 - R M C t^3 - ...

const (
	// unrolledBerkowitz bounds the products in a program without loops. A full 16×16 matrix is within it.
	unrolledBerkowitz = 1 << 14
	// unrolledBlock is the size of the leading block that a program with loops has written out.
	unrolledBlock = 8
)

// Berkowitz returns the n+1 coefficients of det(tI - a), constant first, in about n^4/2 operations
// and no division.
func Berkowitz[T any](ctx context.Context, r ring.Ring[T], a Dense[T]) ([]T, error) {
	if err := checkSquare(a.Rows, a.Cols); err != nil {
		return nil, err
	}
	direct := a.Rows
	if isExtension(r) && direct > 2 {
		direct = 2
	} else if keepsLoops(r) && !berkowitzIsShort(r, a) {
		direct = unrolledBlock
	}
	polys, series := poly.Over(r), []T{r.One()}
	for k := range direct {
		factor, err := borderSeries(ctx, r, a, k)
		if err != nil {
			return nil, err
		}
		series = polys.MulLow(series, factor, k+2)
	}
	// A loop's rounds all work on its largest block, so a few loops on growing blocks save most of the waste.
	for k := direct; k < a.Rows; {
		size := a.Rows
		for size*2/3 > k+2 {
			size = size * 2 / 3
		}
		series, k = borderInLoop(ctx, r, Compressed(r, Tabulate(size, size, a.At)), k, series), size
	}
	return reversed(polys.Padded(series, a.Rows+1)), ctx.Err()
}

// borderSeries returns k+2 terms of the factor that row and column k contribute.
func borderSeries[T any](ctx context.Context, r ring.Ring[T], a Dense[T], k int) ([]T, error) {
	factor, row := []T{r.One(), r.Neg(a.At(k, k))}, a.Row(k)[:k]
	v := Tabulate(k, 1, func(i, _ int) T { return a.At(i, k) }).Data
	if isZeroVector(r, row) || isZeroVector(r, v) {
		return factor, nil
	}
	block := Tabulate(k, k, a.At)
	for j := range k {
		if j > 0 {
			v = MulVec(r, block, v)
		}
		if factor = append(factor, r.Neg(ring.Dot(r, v, row))); ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	return factor, nil
}

func isZeroVector[T any](r ring.Ring[T], v []T) bool {
	return !slices.ContainsFunc(v, func(x T) bool { return !r.IsZero(x) })
}

// berkowitzIsShort counts the products that known zeros do not save.
func berkowitzIsShort[T any](r ring.Ring[T], a Dense[T]) bool {
	inBlock, products := 0, 0
	for k := 0; k < a.Rows && products <= unrolledBerkowitz; k++ {
		inRow, inColumn := 0, 0
		for j := range k {
			if !r.IsZero(a.At(k, j)) {
				inRow++
			}
			if !r.IsZero(a.At(j, k)) {
				inColumn++
			}
		}
		if products += k; inRow > 0 && inColumn > 0 {
			products += (k-1)*inBlock + k*inRow + k*k/2
		}
		inBlock += inRow + inColumn + 1
	}
	return products <= unrolledBerkowitz
}

// borderInLoop takes det(I - tM), for the leading block M of size k, to det(I - ta). Masks cut each
// block out of the box.
func borderInLoop[T any](ctx context.Context, r ring.Ring[T], a Box[T], k int, series []T) []T {
	n, a := a.Rows, a.until(ctx)
	power := func(r ring.Ring[T], v, shared, _ []T) (next, term []T) {
		w := a.Apply(r, shared[2*n:], v)
		picked := r.Zero()
		// Selecting, unlike a product by zero, keeps an overflow outside the block from spreading.
		for i, x := range w {
			picked, next = ring.IfZero(r, shared[i], picked, x), append(next, ring.IfZero(r, shared[n+i], r.Zero(), x))
		}
		return next, []T{r.Neg(picked)}
	}
	// The state is the unit vector of the border, the mask of the block, and the series.
	first := slices.Concat(unit(r, n, k), slices.Repeat([]T{r.One()}, k), ring.Zeros(r, n-k), poly.Over(r).Padded(series, n+1))
	last, _ := ring.Scan(r, n-k, first, a.Data, nil, func(r ring.Ring[T], state, data, _ []T) (next, _ []T) {
		if ctx.Err() != nil {
			return state, nil
		}
		_, terms := ring.Scan(r, n, state[:n], slices.Concat(state[:2*n], data), nil, power)
		// Terms beyond the block's size are zero, but for rounding, so they are dropped.
		product, mask := window(r, state[2*n:], append([]T{r.One()}, terms...), 0, n+1), pushed(r.One(), state[n:2*n])
		for i, inside := range mask {
			product[i+1] = ring.IfZero(r, inside, r.Zero(), product[i+1])
		}
		return slices.Concat(pushed(r.Zero(), state[:n]), mask, product), nil
	})
	return last[2*n:]
}

// BerkowitzBox is [Berkowitz] on a black box: n^2 products with the box, in O(n) extra space.
func BerkowitzBox[T any](ctx context.Context, r ring.Ring[T], a Box[T]) ([]T, error) {
	if err := checkSquare(a.Rows, a.Cols); err != nil || a.Rows == 0 {
		return []T{r.One()}, err
	}
	return reversed(borderInLoop(ctx, r, a, 0, []T{r.One()})), ctx.Err()
}

// AdjugateTimes returns adj(a)*b without dividing, given the characteristic polynomial of a, by the
// theorem of Cayley and Hamilton: n products with the box for each column of b.
func AdjugateTimes[T any](ctx context.Context, r ring.Ring[T], a Box[T], charPoly []T, b Dense[T]) (Dense[T], error) {
	return ApplyPolynomial(ctx, r, scale(r, alternate(r, a.Rows+1, r.One()), charPoly[min(1, len(charPoly)):]), a, b)
}
