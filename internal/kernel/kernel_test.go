package kernel

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/slpc-dev/slpc/runtime/modp"
)

var testPrimes = []uint64{
	2, 3, 65537, 998244353, 1073741827, 1<<32 - 5, 1<<32 + 15, 1<<50 - 27, 1<<50 + 55, 1<<52 - 47, 1<<52 + 21, 1<<63 - 25, 1<<64 - 59,
}

// residues returns random residues, or only the largest, which is what overflows a sum.
func residues(rng *rand.Rand, p uint64, n int, largest bool) []uint64 {
	a := make([]uint64, n)
	for i := range a {
		if a[i] = p - 1; !largest {
			a[i] = rng.Uint64N(p)
		}
	}
	return a
}

func TestVectors(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, p := range testPrimes {
		m := modp.New(p)
		for round, n := range []int{0, 1, 3, 5, 6, 7, 8, 9, 31, 32, 47, 100, dotRun, dotRun, longestRun + 3} {
			x, y, c := residues(rng, p, n, round%2 == 0), residues(rng, p, n+1, round%2 == 0), rng.Uint64N(p)
			axpy, sum, difference, dot := slices.Clone(y), slices.Clone(y), slices.Clone(y), Dot(m, x, y)
			Axpy(m, axpy, c, x)
			AddTo(p, sum, x)
			SubFrom(p, difference, x)
			for i, v := range append(x, 0) {
				dot = modp.Sub(dot, m.Mul(v, y[i]), p)
				if axpy[i] != modp.Add(y[i], m.Mul(c, v), p) || sum[i] != modp.Add(y[i], v, p) || difference[i] != modp.Sub(y[i], v, p) {
					t.Fatalf("p = %d: element %d of %d is wrong", p, i, n)
				}
			}
			if dot != 0 {
				t.Fatalf("p = %d: wrong dot product of length %d", p, n)
			}
		}
	}
}

func TestConvolve(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for _, p := range testPrimes {
		m := modp.New(p)
		for round := range 40 {
			limit := 8 << (round % 13)
			a, b := residues(rng, p, 1+rng.IntN(limit), round%3 == 0), residues(rng, p, 1+rng.IntN(limit), round%3 == 0)
			if round%5 == 0 {
				b = a
			}
			n := len(a) + len(b) - 1
			product := Convolve(m, a, b, n)
			for range 24 {
				k, want := rng.IntN(n), uint64(0)
				for i := max(k+1-len(b), 0); i < min(k+1, len(a)); i++ {
					want = modp.Add(want, m.Mul(a[i], b[k-i]), p)
				}
				if product[k] != want {
					t.Fatalf("p = %d, lengths %d and %d: coefficient %d is %d, want %d", p, len(a), len(b), k, product[k], want)
				}
			}
			if x, short := rng.Uint64N(p), max(len(a), len(b)); horner(m, product, x) != m.Mul(horner(m, a, x), horner(m, b, x)) ||
				!slices.Equal(Convolve(m, a, b, short), product[:short]) {
				t.Fatalf("p = %d, lengths %d and %d: wrong product", p, len(a), len(b))
			}
		}
	}
}

func horner(m modp.Modulus, a []uint64, x uint64) (value uint64) {
	for _, c := range slices.Backward(a) {
		value = modp.Add(m.Mul(value, x), c, m.P())
	}
	return value
}

func TestGoTransformsAgreeWithAssembly(t *testing.T) {
	rng, m, plain := rand.New(rand.NewPCG(3, 3)), modp.New(1<<64-59), *transformPrimes()
	for i, p := range plain.plans {
		twin := *p
		twin.vector, plain.plans[i] = false, &twin
	}
	for _, n := range []int{20, 100, 700, 5000, 140000} {
		a, b := residues(rng, m.P(), n, false), residues(rng, m.P(), n+1, false)
		got := convolveByTransforms(m, transformPrimes(), 4, a, b, 2*n)
		if !slices.Equal(got, convolveByTransforms(m, &plain, 3, a, b, 2*n)) {
			t.Errorf("the products of length %d differ", n)
		}
	}
}

func BenchmarkConvolve(bench *testing.B) {
	for _, p := range []uint64{1073741827, 1<<50 - 27} {
		for _, n := range []int{8, 32, 100, 128, 160, 200, 256, 1024, 1500, 1 << 15, 1 << 20, 5 << 20} {
			bench.Run(fmt.Sprint(p, "/", n), func(bench *testing.B) {
				rng := rand.New(rand.NewPCG(1, 1))
				a, b := residues(rng, p, n, false), residues(rng, p, n, false)
				for bench.Loop() {
					Convolve(modp.New(p), a, b, 2*n-1)
				}
			})
		}
	}
}
