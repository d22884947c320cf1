package roots

import (
	"context"
	"slices"

	"github.com/slpc-dev/slpc/algebra/matrix"
	"github.com/slpc-dev/slpc/algebra/numeric"
)

// Companion takes the eigenvalues of the balanced companion matrix, in O(n^3) operations. The
// degree is at most 2000.
type Companion struct{}

// Find implements [Finder].
func (Companion) Find(ctx context.Context, f []complex128) ([]complex128, error) {
	return withoutZeroRoots(f, 2000, func(f []complex128) ([]complex128, error) {
		if slices.ContainsFunc(f, func(c complex128) bool { return imag(c) != 0 }) {
			return companionEigenvalues(ctx, f)
		}
		parts := make([]float64, len(f))
		for k, c := range f {
			parts[k] = real(c)
		}
		return companionEigenvalues(ctx, parts)
	})
}

func companionEigenvalues[T numeric.Scalar](ctx context.Context, f []T) ([]complex128, error) {
	n := len(f) - 1
	pairs, err := numeric.Eigen(ctx, matrix.Tabulate(n, n, func(i, j int) T {
		switch i {
		case 0:
			return -f[n-1-j] / f[n]
		case j + 1:
			return 1
		}
		return 0
	}))
	values := make([]complex128, len(pairs))
	for i, pair := range pairs {
		values[i] = pair.Value
	}
	return values, err
}
