package numeric

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"github.com/slpc-dev/slpc/algebra/matrix"
	"github.com/slpc-dev/slpc/algebra/ring"
)

// Eigenpair is an eigenvalue and a right eigenvector of length one.
type Eigenpair struct {
	Value  complex128
	Vector []complex128
}

// Eigen returns the eigenvalues of a square matrix with their vectors, after balancing it. The
// complex pairs of a real matrix are exact conjugates, and its other values are exactly real.
func Eigen[T Scalar](ctx context.Context, a matrix.Dense[T]) ([]Eigenpair, error) {
	if err := checkPencil(a, a); err != nil {
		return nil, err
	}
	pairs := make([]Eigenpair, a.Rows)
	if view, ok := asGonum(a.Clone()); ok {
		var eigen mat.Eigen
		if err := await(ctx, func() bool { return eigen.Factorize(view, mat.EigenRight) }); err != nil {
			return nil, err
		}
		var vectors mat.CDense
		eigen.VectorsTo(&vectors)
		for k, value := range eigen.Values(nil) {
			pairs[k] = Eigenpair{value, make([]complex128, a.Rows)}
			for i := range a.Rows {
				pairs[k].Vector[i] = vectors.At(i, k)
			}
		}
		return pairs, nil
	}
	z := mapDense(a, widen)
	units := balance(z)
	general, err := GeneralizedEigen(ctx, z, matrix.Identity(ring.Complex{}, z.Rows))
	if err != nil {
		return nil, err
	}
	for k, pair := range general {
		for i, unit := range units {
			pair.Vector[i] = scaled(pair.Vector[i], unit)
		}
		pairs[k] = Eigenpair{pair.Alpha / pair.Beta, normalize(pair.Vector)}
	}
	return pairs, nil
}

func checkPencil[T Scalar](a, b matrix.Dense[T]) error {
	if a.Rows != a.Cols {
		return fmt.Errorf("a %d×%d matrix is not square", a.Rows, a.Cols)
	}
	if b.Rows != a.Rows || b.Cols != a.Cols {
		return fmt.Errorf("a pencil cannot join a %d×%d and a %d×%d matrix", a.Rows, a.Cols, b.Rows, b.Cols)
	}
	return check(a, b)
}

// balance replaces a by D⁻¹·a·D, in which each row is about as long as its column, and returns the
// diagonal of D. It holds powers of two, so nothing is rounded.
func balance(a matrix.Dense[complex128]) []float64 {
	units := make([]float64, a.Rows)
	for i := range units {
		units[i] = 1
	}
	for changed := true; changed; {
		changed = false
		for i := range units {
			var row, column float64
			for j := range units {
				row += taxicab(a.At(i, j))
				column += taxicab(a.At(j, i))
			}
			f := math.Exp2(math.Round((math.Log2(row) - math.Log2(column)) / 2))
			if !(column*f+row/f < 0.9*(column+row)) || math.Abs(math.Log2(units[i]*f)) > 500 {
				continue
			}
			units[i], changed = units[i]*f, true
			for j := range units {
				if j != i {
					a.Set(i, j, scaled(a.At(i, j), 1/f))
					a.Set(j, i, scaled(a.At(j, i), f))
				}
			}
		}
	}
	return units
}

func normalize(v []complex128) []complex128 {
	return cmplxs.ScaleRealTo(v, 1/cmplxs.Norm(v, 2), v)
}
