package matrix

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
)

func must[T any](x T, err error) T {
	if err != nil {
		panic(err)
	}
	return x
}

// samples returns a general, a singular, a nilpotent, a derogatory and a zero matrix.
func samples[T any](r ring.Ring[T], rng *rand.Rand, n int) []Dense[T] {
	random := func(rows, cols int) Dense[T] { return Dense[T]{rows, cols, draw(r, rng, 19, rows*cols)} }
	nilpotent, derogatory := random(n, n), must(Mul(r, random(n, 1), random(1, n)))
	for i := range n {
		copy(nilpotent.Row(i)[i:], ring.Zeros(r, n))
		derogatory.Set(i, i, r.Add(derogatory.At(i, i), r.One()))
	}
	return []Dense[T]{random(n, n), must(Mul(r, random(n, n/2), random(n/2, n))), nilpotent, derogatory, New(r, n, n)}
}

// leibniz is the determinant by its definition.
func leibniz[T any](r ring.Ring[T], a Dense[T]) T {
	if a.Rows == 0 {
		return r.One()
	}
	sum := r.Zero()
	for k, x := range a.Row(0) {
		minor := Tabulate(a.Rows-1, a.Rows-1, func(i, j int) T { return a.At(i+1, j+min(max(j-k+1, 0), 1)) })
		sum = r.Add(sum, alternate(r, k, r.Mul(x, leibniz(r, minor))))
	}
	return sum
}

func same[T any](r ring.Ring[T], a, b []T) bool {
	return slices.EqualFunc(a, b, func(x, y T) bool { return ring.Equal(r, x, y) })
}

func checkDivisionFree[T any](t *testing.T, r ring.Ring[T], a Dense[T]) (charPoly []T) {
	t.Helper()
	ctx, n, polys := t.Context(), a.Rows, poly.Over(r)
	charPoly = leibniz(polys, Tabulate(n, n, func(i, j int) []T {
		return []T{r.Neg(a.At(i, j)), Identity(r, n).At(i, j)}
	}))
	det := alternate(r, n, charPoly[0])
	byMinors, _ := Laplace(r, a, 1000)
	adjugate := must(AdjugateTimes(ctx, r, a.Box(), charPoly, Identity(r, n)))
	if !same(r, must(Berkowitz(ctx, r, a)), charPoly) || !same(r, must(BerkowitzBox(ctx, r, Compressed(r, a))), charPoly) ||
		!ring.Equal(r, byMinors, det) || !same(r, must(Mul(r, a, adjugate)).Data, scale(r, det, Identity(r, n).Data)) {
		t.Errorf("%T: wrong characteristic polynomial, determinant or adjugate of %v", r, a)
	}
	return charPoly
}

// minPolyByDependence finds the first power of a that depends on those before.
func minPolyByDependence[T any](ctx context.Context, f ring.Field[T], a Dense[T]) []T {
	powers, power := Dense[T]{Cols: a.Rows * a.Rows}, Identity(f, a.Rows)
	for range a.Rows + 1 {
		powers.Rows, powers.Data, power = powers.Rows+1, append(powers.Data, power.Data...), must(Mul(f, power, a))
	}
	return must(Nullspace(ctx, f, powers.Transpose())).Row(0)
}

func checkField[T any](t *testing.T, f ring.Field[T]) {
	ctx, rng := t.Context(), rand.New(rand.NewPCG(1, 1))
	for n := range 6 {
		for _, a := range samples(f, rng, n) {
			charPoly, random := checkDivisionFree(t, f, a), Random{Seed: rng.Uint64()}
			det, rank := alternate(f, n, charPoly[0]), n-must(Nullspace(ctx, f, a)).Rows
			quo := func(x, y T) T { q, _ := f.Div(x, y); return q }
			wide := Tabulate(n, 2*n, func(i, j int) T { return a.At(i, j/2) })
			for name, ok := range map[string]bool{
				"CharPoly":         same(f, must(CharPoly(ctx, f, a)), charPoly),
				"Det":              ring.Equal(f, must(Det(ctx, f, a)), det),
				"Bareiss":          ring.Equal(f, must(Bareiss(ctx, f, a, quo)), det),
				"DetBox":           ring.Equal(f, must(DetBox(ctx, f, a.Box(), random)), det),
				"MinPoly":          same(f, must(MinPoly(ctx, f, a.Box(), random)), minPolyByDependence(ctx, f, a)),
				"Rank":             must(Rank(ctx, f, wide)) == rank && (rank == n) != f.IsZero(det),
				"Nullspace":        isZeroVector(f, must(Mul(f, a, must(Nullspace(ctx, f, a)).Transpose())).Data),
				"Mulmuley":         must(Mulmuley(ctx, f, wide.Transpose(), CharacteristicZero)).Rank(f) == rank,
				"PivotRank":        must(PivotRank(ctx, f, wide, f.Zero(), n%2 == 0)).Rank(f) == rank,
				"KaltofenSaunders": n > 4 || must(KaltofenSaunders(ctx, f, wide.Box(), random)).Rank(f) == rank,
			} {
				if !ok {
					t.Errorf("%s is wrong on %v", name, a)
				}
			}
			inverse, err := Inverse(ctx, f, a)
			byBox, boxErr := SolveBox(ctx, f, a.Box(), Identity(f, n), random)
			if singular := rank < n; errors.Is(err, ErrSingular) != singular || errors.Is(boxErr, ErrSingular) != singular ||
				!singular && (!same(f, must(Mul(f, a, inverse)).Data, Identity(f, n).Data) || !same(f, byBox.Data, inverse.Data)) {
				t.Errorf("wrong inverse of %v", a)
			}
		}
	}
}

func TestFields(t *testing.T) {
	for _, p := range []uint64{2, 3, 101, 1<<31 - 1, 1<<64 - 59} {
		t.Run(fmt.Sprint(p), func(t *testing.T) { checkField(t, must(ring.NewPrime(p))) })
	}
	t.Run("Q", func(t *testing.T) { checkField[*big.Rat](t, ring.Q{}) })
}

func TestRingWithZeroDivisors(t *testing.T) {
	for _, a := range samples(ring.Word{}, rand.New(rand.NewPCG(2, 2)), 5) {
		a.Data = scale(ring.Word{}, 1<<11+6, a.Data)
		checkDivisionFree(t, ring.Word{}, a)
	}
}

func TestStructuredProductsMatchEntries(t *testing.T) {
	f, rng := must(ring.NewPrime(1073741827)), rand.New(rand.NewPCG(3, 3))
	random := func(n int) []uint64 { return draw(f, rng, f.P(), n) }
	for _, size := range [][2]int{{1, 1}, {1, 4}, {5, 3}, {70, 90}} {
		m, n := size[0], size[1]
		a, b := random(m+1), random(n+1)
		for name, box := range map[string]Box[uint64]{
			"toeplitz": must(Toeplitz(m, random(m+n-1))), "hankel": must(Hankel(m, random(m+n-1))),
			"vandermonde": Vandermonde(random(m), n), "companion": Companion(a),
			"sylvester": must(Sylvester(a, b)), "bezout": must(Bezout(f, a, b)), "dense": Dense[uint64]{m, n, random(m * n)}.Box(),
			"sparse": must(Sparse(m, n, []Entry[uint64]{{0, n - 1, 3}, {m - 1, 0, 4}, {0, n - 1, 5}})),
		} {
			v, w, dense := random(box.Cols), random(box.Rows), box.Dense(f)
			if !slices.Equal(box.MulVec(f, v), MulVec(f, dense, v)) || !slices.Equal(box.Transpose().MulVec(f, w), MulVec(f, dense.Transpose(), w)) {
				t.Errorf("%s of size %v: the products do not match the entries", name, size)
			}
		}
		if must(Det(t.Context(), f, must(Sylvester(a, b)).Dense(f))) != poly.OverField(f).Resultant(a, b) {
			t.Errorf("size %v: the Sylvester determinant is not the resultant", size)
		}
	}
}

func TestRoundingDoesNotHideSingularity(t *testing.T) {
	f := ring.Float[float64]{}
	for _, c := range []struct {
		entries  []float64
		singular bool
	}{
		{[]float64{1, 2, 3, 4, 5, 6, 7, 8, 9}, true},
		{[]float64{49, 49, 0, 49, 49, 0, 0, 0, 1}, true},
		{[]float64{1, 1e20, 1, 1e-30, 2e-10, 0, 0, 1e-10, 3e-30}, false},
	} {
		_, err := SolveWithin(t.Context(), f, Dense[float64]{3, 3, c.entries}, Identity(f, 3), 0x1p-46)
		if errors.Is(err, ErrSingular) != c.singular {
			t.Errorf("%v: got %v", c.entries, err)
		}
	}
}

// Earlier cancellation leaves about one singular matrix in fifty with a last pivot well above its own terms' rounding.
func TestInheritedRoundingDoesNotHideSingularity(t *testing.T) {
	f, rng := ring.Float[float64]{}, rand.New(rand.NewPCG(4, 4))
	solve := func(a Dense[float64]) error {
		_, err := SolveWithin(t.Context(), f, a, Column(unit(f, a.Rows, 0)), 0x1p-46)
		return err
	}
	for round := range 3000 {
		n := 3 + round%8
		a := must(Mul(f, Dense[float64]{n, n - 1, draw(f, rng, 19, n*n-n)}, Dense[float64]{n - 1, n, draw(f, rng, 19, n*n-n)}))
		if !errors.Is(solve(a), ErrSingular) {
			t.Errorf("%v is not found to be singular", a)
		}
	}
	if err := solve(Tabulate(10, 10, func(i, j int) float64 { return 1 / float64(i+j+1) })); err != nil {
		t.Errorf("Hilbert's matrix of size 10: %v", err)
	}
}
