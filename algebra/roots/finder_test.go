package roots

import (
	"errors"
	"math"
	"math/cmplx"
	"math/rand"
	"slices"
	"testing"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
)

func allFinders() []Finder { return []Finder{Aberth{}, Companion{}, Silva{}, Exclusion{}} }

func withRoots(points []complex128) []complex128 {
	f := []complex128{1}
	for _, z := range points {
		f = poly.Over[complex128](ring.Complex{}).Mul(f, []complex128{-z, 1})
	}
	return f
}

func matches(got, want []complex128, tolerance float64) bool {
	got = slices.Clone(got)
	for _, z := range want {
		k := slices.IndexFunc(got, func(w complex128) bool { return cmplx.Abs(w-z) <= tolerance*cmplx.Abs(z) })
		if k < 0 {
			return false
		}
		got = slices.Delete(got, k, k+1)
	}
	return len(got) == 0
}

func TestFindersReturnPlantedRoots(t *testing.T) {
	rng := rand.New(rand.NewSource(3))
	cases := [][]complex128{{}, {2}, {0, 0, 1i, -1i}, {1, -1, 2, -2, 3}, {1e-6, 1, 1e6i}, {1e20, -2e20, 3e20i}}
	for range 20 {
		points := make([]complex128, 2+rng.Intn(14))
		for i := range points {
			points[i] = cmplx.Rect(math.Exp(rng.NormFloat64()), 7*rng.Float64())
		}
		cases = append(cases, points)
	}
	for _, finder := range allFinders() {
		for _, want := range cases {
			if got, err := finder.Find(t.Context(), withRoots(want)); err != nil || !matches(got, want, 1e-7) {
				t.Errorf("%T: got %v, %v; want %v", finder, got, err, want)
			}
		}
		triple := []complex128{1, 1, 1, -2}
		if got, err := finder.Find(t.Context(), withRoots(triple)); err != nil || !matches(got, triple, 1e-3) {
			t.Errorf("%T: a triple root gave %v, %v", finder, got, err)
		}
		if _, err := finder.Find(t.Context(), []complex128{1, cmplx.NaN()}); !errors.Is(err, ErrNotFinite) {
			t.Errorf("%T: NaN gave %v", finder, err)
		}
	}
}

func TestFindersAgreeWithCertifiedRoots(t *testing.T) {
	rng := rand.New(rand.NewSource(4))
	random, unity := make([]int64, 61), make([]int64, 33)
	for k := range random {
		random[k] = 2*rng.Int63n(100) - 99
	}
	unity[0], unity[32] = -1, 1
	for _, coefficients := range [][]int64{random, unity} {
		certified, err := Complex(t.Context(), integers(coefficients...), Options{})
		if err != nil {
			t.Fatal(err)
		}
		var f, want []complex128
		for _, c := range coefficients {
			f = append(f, complex(float64(c), 0))
		}
		for _, r := range certified {
			if err := r.Refine(t.Context(), 60); err != nil {
				t.Fatal(err)
			}
			want = append(want, wideOf(r.disk.Re, r.disk.Im).in(0))
		}
		for _, finder := range allFinders() {
			if got, err := finder.Find(t.Context(), f); err != nil || !matches(got, want, 1e-10) {
				t.Errorf("%T at degree %d: %v", finder, len(want), err)
			}
		}
	}
}

func TestExclusionKeepsToItsBox(t *testing.T) {
	f := withRoots([]complex128{1, 2, 3, 2 + 1i, 2 - 1i, 0})
	got, err := Exclusion{Min: 1.5, Max: 3 + 1i}.Find(t.Context(), f)
	if err != nil || !matches(got, []complex128{2, 3, 2 + 1i}, 1e-12) {
		t.Error(got, err)
	}
}
