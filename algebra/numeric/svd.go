package numeric

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"github.com/slpc-dev/slpc/algebra/matrix"
	"github.com/slpc-dev/slpc/algebra/ring"
)

// Singular is the thin singular value decomposition U·diag(Values)·Vᴴ. U and V have orthonormal
// columns, one for each value, and the values descend.
type Singular[T Scalar] struct {
	U, V   matrix.Dense[T]
	Values []float64
}

// SVD returns the singular value decomposition of a.
func SVD[T Scalar](ctx context.Context, a matrix.Dense[T]) (Singular[T], error) {
	if err := check(a); err != nil {
		return Singular[T]{}, err
	}
	if view, ok := asGonum(a.Clone()); ok {
		var svd mat.SVD
		if err := await(ctx, func() bool { return svd.Factorize(view, mat.SVDThin) }); err != nil {
			return Singular[T]{}, err
		}
		var u, v mat.Dense
		svd.UTo(&u)
		svd.VTo(&v)
		return Singular[T]{fromGonum[T](&u), fromGonum[T](&v), svd.Values(nil)}, nil
	}
	z, wide := mapDense(a, widen), a.Rows < a.Cols
	if wide {
		z = mapDense(z, cmplx.Conj).Transpose()
	}
	s, err := jacobi(ctx, z)
	if wide {
		s.U, s.V = s.V, s.U
	}
	return Singular[T]{mapDense(s.U, narrow[T]), mapDense(s.V, narrow[T]), s.Values}, err
}

// jacobi decomposes a tall matrix by rotating pairs of columns until all are orthogonal.
func jacobi(ctx context.Context, a matrix.Dense[complex128]) (Singular[complex128], error) {
	const maxSweeps, negligible = 60, 0x1p-400 // squares of lengths must not underflow
	u, v := a.Transpose(), matrix.Identity(ring.Complex{}, a.Cols)
	unit := rescale(u.Data)
	for sweep, rotated := 0, true; rotated; sweep++ {
		if sweep == maxSweeps {
			return Singular[complex128]{}, ErrNoConvergence
		}
		rotated = false
		for p := range u.Rows {
			if err := ctx.Err(); err != nil {
				return Singular[complex128]{}, err
			}
			for q := range p {
				x, y := u.Row(p), u.Row(q)
				xx, yy, xy := real(cmplxs.Dot(x, x)), real(cmplxs.Dot(y, y)), cmplxs.Dot(x, y)
				size := cmplx.Abs(xy)
				if min(xx, yy) < negligible || size <= epsilon*math.Sqrt(float64(u.Cols)*xx*yy) {
					continue
				}
				zeta := (xx - yy) / (2 * size)
				tangent := math.Copysign(1, zeta) / (math.Abs(zeta) + math.Hypot(1, zeta))
				c := 1 / math.Hypot(1, tangent)
				g := rotation{c, scaled(cmplx.Conj(xy), c*tangent/size)}
				g.rows(x, y)
				g.rows(v.Row(p), v.Row(q))
				rotated = true
			}
		}
	}
	lengths, order := make([]float64, u.Rows), make([]int, u.Rows)
	for p := range order {
		order[p], lengths[p] = p, cmplxs.Norm(u.Row(p), 2)
	}
	slices.SortStableFunc(order, func(p, q int) int { return cmp.Compare(lengths[q], lengths[p]) })
	var columns [][]complex128
	for _, p := range order {
		if lengths[p]*lengths[p] < negligible {
			columns = append(columns, orthogonalTo(columns, u.Cols))
		} else {
			columns = append(columns, cmplxs.ScaleRealTo(u.Row(p), 1/lengths[p], u.Row(p)))
		}
	}
	return Singular[complex128]{
		U:      matrix.Tabulate(a.Rows, a.Cols, func(i, j int) complex128 { return columns[j][i] }),
		V:      matrix.Tabulate(a.Cols, a.Cols, func(i, j int) complex128 { return v.At(order[j], i) }),
		Values: mapSlice(order, func(p int) float64 { return lengths[p] * unit }),
	}, nil
}

// orthogonalTo extends fewer than n orthonormal vectors, from the axis that they cover least.
func orthogonalTo(basis [][]complex128, n int) []complex128 {
	covered := make([]float64, n)
	for _, b := range basis {
		for i, z := range b {
			covered[i] += real(z * cmplx.Conj(z))
		}
	}
	x := make([]complex128, n)
	x[slices.Index(covered, slices.Min(covered))] = 1
	for range 2 {
		for _, b := range basis {
			cmplxs.AddScaled(x, -cmplxs.Dot(b, x), b)
		}
	}
	return cmplxs.ScaleRealTo(x, 1/cmplxs.Norm(x, 2), x)
}

// Rank returns the number of values above tolerance times the largest. A tolerance of zero means
// the rounding error of the decomposition.
func (s Singular[T]) Rank(tolerance float64) int {
	if tolerance <= 0 {
		tolerance = epsilon * float64(max(s.U.Rows, s.V.Rows))
	}
	rank := 0
	for rank < len(s.Values) && s.Values[rank] > tolerance*s.Values[0] {
		rank++
	}
	return rank
}

// Rank returns the numerical rank of a; see [Singular.Rank].
func Rank[T Scalar](ctx context.Context, a matrix.Dense[T], tolerance float64) (int, error) {
	s, err := SVD(ctx, a)
	return s.Rank(tolerance), err
}

// LeastSquares returns, for each column of b, the shortest x that minimises |a·x - b|. Singular
// values that tolerance excludes from the [Rank] are taken for zero.
func LeastSquares[T Scalar](ctx context.Context, a, b matrix.Dense[T], tolerance float64) (matrix.Dense[T], error) {
	if a.Rows != b.Rows {
		return matrix.Dense[T]{}, fmt.Errorf("a matrix of %d rows has a right-hand side of %d", a.Rows, b.Rows)
	}
	if err := check(b); err != nil {
		return matrix.Dense[T]{}, err
	}
	s, err := SVD(ctx, a)
	if err != nil {
		return matrix.Dense[T]{}, err
	}
	x := matrix.Dense[T]{Rows: a.Cols, Cols: b.Cols, Data: make([]T, a.Cols*b.Cols)}
	weights := make([]T, b.Cols)
	addScaled := func(y []T, c T, x []T) {
		for j := range y {
			y[j] += c * x[j]
		}
	}
	for k := range s.Rank(tolerance) {
		if err := ctx.Err(); err != nil {
			return matrix.Dense[T]{}, err
		}
		clear(weights)
		for i := range b.Rows {
			addScaled(weights, narrow[T](scaled(cmplx.Conj(widen(s.U.At(i, k))), 1/s.Values[k])), b.Row(i))
		}
		for i := range x.Rows {
			addScaled(x.Row(i), s.V.At(i, k), weights)
		}
	}
	return x, nil
}
