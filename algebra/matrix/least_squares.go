package matrix

import (
	"context"
	"fmt"

	"github.com/slpc-dev/slpc/algebra/ring"
)

// LeastSquares returns the x that minimises |a*x - b| over the reals, by modified Gram-Schmidt on a
// and b together, which is backward stable and here takes no square root. It returns [ErrSingular] if
// a column lies within a relative distance of tolerance from the span of those before it.
func LeastSquares[T any](ctx context.Context, f ring.Field[T], a Dense[T], b []T, tolerance T) ([]T, error) {
	if len(b) != a.Rows {
		return nil, fmt.Errorf("the matrix is %dx%d, and the right-hand side has %d rows", a.Rows, a.Cols, len(b))
	}
	n, original := a.Cols, a.Transpose()
	columns, upper := append(original.rows(), Column(b).Clone().Data), New(f, n, n+1)
	for k, q := range columns[:n] {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		norm, noise := ring.Dot(f, q, q), f.Mul(f.Mul(tolerance, tolerance), ring.Dot(f, original.Row(k), original.Row(k)))
		if !ring.Require(f, ring.IfPivot(f, noise, norm, f.Zero(), norm)) {
			return nil, ErrSingular
		}
		inverse, _ := reciprocal(f, norm)
		for j := k + 1; j <= n; j++ {
			upper.Set(k, j, f.Mul(ring.Dot(f, q, columns[j]), inverse))
			ring.Axpy(f, columns[j], f.Neg(upper.At(k, j)), q)
		}
	}
	x := make([]T, n)
	for k := n - 1; k >= 0; k-- {
		x[k] = f.Sub(upper.At(k, n), ring.Dot(f, x[k+1:], upper.Row(k)[k+1:]))
	}
	return x, nil
}
