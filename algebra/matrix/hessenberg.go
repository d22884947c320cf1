package matrix

import (
	"context"

	"github.com/slpc-dev/slpc/algebra/ring"
)

// CharPoly returns the n+1 coefficients of det(tI - a), constant first, in about n^3 products, by way
// of a similar Hessenberg matrix. It branches.
func CharPoly[T any](ctx context.Context, f ring.Field[T], a Dense[T]) ([]T, error) {
	if err := checkSquare(a.Rows, a.Cols); err != nil {
		return nil, err
	}
	h := a.rows()
	for k := 0; k+2 < len(h); k++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if err := clearBelowSubdiagonal(f, h, k); err != nil {
			return nil, err
		}
	}
	// blocks[k] is the polynomial of the leading block of size k, expanded along its last column.
	blocks := [][]T{{f.One()}}
	for k := range h {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		next, chain := append([]T{f.Zero()}, blocks[k]...), f.Neg(f.One())
		for i := k; i >= 0 && !f.IsZero(chain); i-- {
			if ring.Axpy(f, next, f.Mul(chain, h[i][k]), blocks[i]); i > 0 {
				chain = f.Mul(chain, h[i][i-1])
			}
		}
		blocks = append(blocks, next)
	}
	return blocks[len(h)], nil
}

// clearBelowSubdiagonal applies the similarity that clears column k below row k+1. It leaves the cleared entries void.
func clearBelowSubdiagonal[T any](f ring.Field[T], h [][]T, k int) error {
	top, best := k+1, k+1
	for i := top + 1; i < len(h); i++ {
		if !f.IsZero(ring.IfPivot(f, h[i][k], h[best][k], f.One(), f.Zero())) {
			best = i
		}
	}
	h[top], h[best] = h[best], h[top]
	for _, row := range h {
		row[top], row[best] = row[best], row[top]
	}
	inverse, ok := pivotInverse(f, h[top][k])
	if !ok {
		return errZeroDivisor
	}
	clearColumn(f, h[top+1:], h[top], k, inverse)
	multipliers := make([]T, len(h)-top-1)
	for i := range multipliers {
		multipliers[i] = h[top+1+i][k]
	}
	for _, row := range h {
		row[top] = f.Add(row[top], ring.Dot(f, multipliers, row[top+1:]))
	}
	return nil
}
