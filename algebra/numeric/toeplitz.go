package numeric

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/slpc-dev/slpc/algebra/matrix"
)

// MaxToeplitz bounds the order of a Toeplitz or Hankel system, which needs 8n² bytes.
const MaxToeplitz = 10_000

// SolveToeplitz solves T·x = b, where T[i, j] = diagonals[n-1+i-j], or returns
// [matrix.ErrSingular]. It takes O(n²) operations. Unlike Levinson's recursion it pivots, so
// leading minors may vanish.
func SolveToeplitz[T Scalar](ctx context.Context, diagonals, b []T) ([]T, error) {
	n := len(b)
	if n == 0 || len(diagonals) != 2*n-1 {
		return nil, fmt.Errorf("%d diagonals do not fit a right-hand side of length %d", len(diagonals), n)
	}
	if n > MaxToeplitz {
		return nil, fmt.Errorf("order %d passes the limit of %d", n, MaxToeplitz)
	}
	if err := check(matrix.Column(diagonals), matrix.Column(b)); err != nil {
		return nil, err
	}
	t := mapSlice(diagonals, widen)
	unit := rescale(t)
	x := make([]complex128, n)
	// Generators can grow as they are eliminated; a second solve on the residual repairs that.
	for range 2 {
		residual := mapSlice(b, widen)
		for i := range residual {
			for j := range x {
				residual[i] -= t[n-1+i-j] * x[j]
			}
		}
		step, err := solveAsCauchy(ctx, t, residual)
		if err != nil {
			return nil, err
		}
		cmplxs.Add(x, step)
	}
	return mapSlice(x, func(z complex128) T { return narrow[T](z / complex(unit, 0)) }), nil
}

// SolveHankel solves H·x = b, where H[i, j] = antidiagonals[i+j]; see [SolveToeplitz].
func SolveHankel[T Scalar](ctx context.Context, antidiagonals, b []T) ([]T, error) {
	x, err := SolveToeplitz(ctx, antidiagonals, b)
	slices.Reverse(x)
	return x, err
}

// solveAsCauchy is the method of Gohberg, Kailath and Olshevsky. With Z± the cyclic shifts of either
// sign, Z₊T - TZ₋ has rank two, so Fourier transforms turn T into a matrix with entries
// (g[i]·h[j])/(row[i] - column[j]). Row exchanges and Schur complements keep that form.
func solveAsCauchy(ctx context.Context, t, b []complex128) ([]complex128, error) {
	n := len(b)
	vector := func() []complex128 { return make([]complex128, n) }
	g0, g1, h0, h1, row, column, twist := vector(), vector(), vector(), vector(), vector(), vector(), vector()
	g0[0], h1[n-1] = 1, 1
	for k := range n {
		twist[k] = cmplx.Rect(1, math.Pi*float64(k)/float64(n))
		row[k] = cmplx.Rect(1, -2*math.Pi*float64(k)/float64(n))
		column[k] = cmplx.Rect(1, -math.Pi*float64(2*k+1)/float64(n))
		if k > 0 {
			g1[k], h0[k-1] = t[n-1+k]+t[k-1], t[2*n-1-k]-t[n-1-k]
		}
	}
	h0[n-1] = 2 * t[n-1]
	fft := fourier.NewCmplxFFT(n)
	g0, g1, b = fft.Coefficients(nil, g0), fft.Coefficients(nil, g1), fft.Coefficients(nil, b)
	h0, h1 = fft.Sequence(nil, cmplxs.MulTo(h0, h0, twist)), fft.Sequence(nil, cmplxs.MulTo(h1, h1, twist))
	entry := func(i, j int) complex128 { return (g0[i]*h0[j] + g1[i]*h1[j]) / (row[i] - column[j]) }

	tiny := 4 * epsilon * float64(n) * cmplxs.Norm(t, 1)
	upper, lower := make([][]complex128, n), vector()
	for k := range n {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		best := k
		for i := k; i < n; i++ {
			if lower[i] = entry(i, k); taxicab(lower[i]) > taxicab(lower[best]) {
				best = i
			}
		}
		for _, v := range [][]complex128{g0, g1, row, b, lower} {
			v[k], v[best] = v[best], v[k]
		}
		if !(taxicab(lower[k]) > tiny) {
			return nil, matrix.ErrSingular
		}
		inverse := 1 / lower[k]
		b[k] *= inverse
		upper[k] = make([]complex128, 0, n-k-1)
		for i := k + 1; i < n; i++ {
			u, l := entry(k, i)*inverse, lower[i]*inverse
			upper[k] = append(upper[k], u)
			h0[i], h1[i] = h0[i]-u*h0[k], h1[i]-u*h1[k]
			g0[i], g1[i] = g0[i]-l*g0[k], g1[i]-l*g1[k]
			b[i] -= lower[i] * b[k]
		}
	}
	for k := n - 1; k >= 0; k-- {
		for j, u := range upper[k] {
			b[k] -= u * b[k+1+j]
		}
	}
	x := fft.Sequence(nil, b)
	return cmplxs.MulTo(x, x, twist), nil
}
