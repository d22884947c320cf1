package numeric_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/slpc-dev/slpc/algebra/matrix"
	"github.com/slpc-dev/slpc/algebra/numeric"
	"github.com/slpc-dev/slpc/algebra/ring"
)

type dense = matrix.Dense[complex128]

func ExampleLeastSquares() {
	// The line a + b·t nearest to (0, 1), (1, 2) and (2, 4).
	design := matrix.Dense[float64]{Rows: 3, Cols: 2, Data: []float64{1, 0, 1, 1, 1, 2}}
	line, _ := numeric.LeastSquares(context.Background(), design, matrix.Column([]float64{1, 2, 4}), 0)
	fmt.Printf("%.4f\n", line.Data)
	// Output: [0.8333 1.5000]
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func randomOfRank(random *rand.Rand, rows, cols, rank int) dense {
	entry := func(int, int) complex128 { return complex(random.NormFloat64(), random.NormFloat64()) }
	return mul(matrix.Tabulate(rows, rank, entry), matrix.Tabulate(rank, cols, entry))
}

func mul(a, b dense) dense { return must(matrix.Mul(ring.Complex{}, a, b)) }

func adjoint(a dense) dense {
	return matrix.Tabulate(a.Cols, a.Rows, func(i, j int) complex128 { return cmplx.Conj(a.At(j, i)) })
}

func near(t *testing.T, what string, got, want []complex128) {
	t.Helper()
	if d := cmplxs.Distance(got, want, 2); !(d < 1e-9) {
		t.Fatalf("%s is off by %g", what, d)
	}
}

func TestComplexSVDAndLeastSquares(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 100 {
		rows, cols := 1+random.IntN(12), 1+random.IntN(12)
		size := min(rows, cols)
		rank := random.IntN(size + 1)
		a := randomOfRank(random, rows, cols, rank)
		s := must(numeric.SVD(t.Context(), a))
		identity := matrix.Identity(ring.Complex{}, size)
		near(t, "UᴴU", mul(adjoint(s.U), s.U).Data, identity.Data)
		near(t, "VᴴV", mul(adjoint(s.V), s.V).Data, identity.Data)
		weighted := matrix.Tabulate(rows, size, func(i, j int) complex128 { return s.U.At(i, j) * complex(s.Values[j], 0) })
		near(t, "the product", mul(weighted, adjoint(s.V)).Data, a.Data)
		if got := must(numeric.Rank(t.Context(), a, 0)); got != rank {
			t.Fatalf("rank %d, want %d: %v", got, rank, s.Values)
		}
		b := randomOfRank(random, rows, 2, 2)
		x := must(numeric.LeastSquares(t.Context(), a, b, 0))
		near(t, "the normal equations", mul(adjoint(a), mul(a, x)).Data, mul(adjoint(a), b).Data)
	}
}

func TestEigen(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for n := range 20 {
		a := randomOfRank(random, n, n, n)
		cycle := matrix.Tabulate(n, n, func(i, j int) float64 { return float64(1 - min((i+1+n-j)%n, 1)) })
		complexCycle := matrix.Tabulate(n, n, func(i, j int) complex128 { return complex(cycle.At(i, j), 0) })
		check := func(a dense, pairs []numeric.Eigenpair) {
			var sum complex128
			for _, p := range pairs {
				near(t, "a·v", matrix.MulVec(ring.Complex{}, a, p.Vector), cmplxs.ScaleTo(make([]complex128, n), p.Value, p.Vector))
				sum += p.Value * complex(cmplxs.Norm(p.Vector, 2), 0)
			}
			near(t, "the trace", []complex128{sum}, []complex128{matrix.Trace(ring.Complex{}, a)})
		}
		check(a, must(numeric.Eigen(t.Context(), a)))
		check(complexCycle, must(numeric.Eigen(t.Context(), cycle)))
		check(complexCycle, must(numeric.Eigen(t.Context(), complexCycle)))
	}
}

func TestQZWithInfiniteEigenvalues(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for range 100 {
		n := 1 + random.IntN(16)
		rank := random.IntN(n + 1)
		a, b := randomOfRank(random, n, n, n), randomOfRank(random, n, n, rank)
		finite := 0
		for _, p := range must(numeric.GeneralizedEigen(t.Context(), a, b)) {
			left, right := matrix.MulVec(ring.Complex{}, a, p.Vector), matrix.MulVec(ring.Complex{}, b, p.Vector)
			near(t, "β·a·v", cmplxs.ScaleTo(left, p.Beta, left), cmplxs.ScaleTo(right, p.Alpha, right))
			if cmplx.Abs(p.Beta) > 1e-9*cmplx.Abs(p.Alpha) {
				finite++
			}
		}
		if finite != rank {
			t.Fatalf("%d finite eigenvalues, want %d", finite, rank)
		}
	}
}

func TestToeplitzAndHankel(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	for n := 1; n < 40; n++ {
		entries, x := randomOfRank(random, 1, 2*n-1, 1).Data, randomOfRank(random, 1, n, 1).Data
		if n > 1 {
			entries[n-1] = 0 // Levinson's recursion would stop here
		}
		toeplitz := matrix.Tabulate(n, n, func(i, j int) complex128 { return entries[n-1+i-j] })
		near(t, "Toeplitz", must(numeric.SolveToeplitz(t.Context(), entries, matrix.MulVec(ring.Complex{}, toeplitz, x))), x)
		hankel := matrix.Tabulate(n, n, func(i, j int) complex128 { return entries[i+j] })
		near(t, "Hankel", must(numeric.SolveHankel(t.Context(), entries, matrix.MulVec(ring.Complex{}, hankel, x))), x)
	}
	if _, err := numeric.SolveHankel(t.Context(), []float64{1, 2, 3, 4, 5}, []float64{1, 0, 0}); !errors.Is(err, matrix.ErrSingular) {
		t.Errorf("a Hankel matrix of rank two gave %v", err)
	}
}

func TestBadMatrices(t *testing.T) {
	for _, a := range []matrix.Dense[float64]{
		{Rows: 1, Cols: 1, Data: []float64{math.NaN()}},
		{Rows: 1, Cols: 2, Data: []float64{1, 2}},
		{Rows: 2, Cols: 2, Data: []float64{1}},
	} {
		if _, err := numeric.Eigen(t.Context(), a); err == nil {
			t.Errorf("%v was accepted", a)
		}
	}
}
