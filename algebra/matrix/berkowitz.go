package matrix

import (
	"context"
	"slices"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
)

// Berkowitz returns the n+1 coefficients of det(tI - a), constant first, in about n^4/2 operations
// and no division.
func Berkowitz[T any](ctx context.Context, r ring.Ring[T], a Dense[T]) ([]T, error) {
	if err := checkSquare(a.Rows, a.Cols); err != nil {
		return nil, err
	}
	// With M the leading block, and R, C and d its border, det(I - ta) grows by the factor
	// 1 - d t - R C t^2 - R M C t^3 - ...
	polys := poly.Over(r)
	reversed := polys.One()
	for k := range a.Rows {
		block := Tabulate(k, k, a.At)
		factor, v := []T{r.One(), r.Neg(a.At(k, k))}, Tabulate(k, 1, func(i, _ int) T { return a.At(i, k) }).Data
		for j := range k {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			if j > 0 {
				v = MulVec(r, block, v)
			}
			factor = append(factor, r.Neg(ring.Dot(r, v, a.Row(k))))
		}
		reversed = polys.MulLow(reversed, factor, k+2)
	}
	reversed = polys.Padded(reversed, a.Rows+1)
	slices.Reverse(reversed)
	return reversed, nil
}
