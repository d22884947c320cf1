package poly

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/slpc-dev/slpc/algebra/ring"
)

var testPrimes = []uint64{2, 3, 65521, 1073741827, 1<<50 - 27, 1<<61 - 1, 1<<64 - 59}

func eachPrime(t *testing.T, test func(f ring.Prime, r Euclidean[uint64], random func(n int) []uint64)) {
	t.Helper()
	for _, p := range testPrimes {
		f, err := ring.NewPrime(p)
		if err != nil {
			t.Fatal(err)
		}
		rng := rand.New(rand.NewPCG(p, 1))
		test(f, OverField(f), func(n int) []uint64 {
			a := make([]uint64, n)
			for i := range a {
				a[i] = rng.Uint64N(p)
			}
			if n > 0 {
				a[n-1] = 1 + rng.Uint64N(p-1)
			}
			return a
		})
	}
}

func naiveProduct[T any](r ring.Ring[T], a, b []T) []T {
	c := ring.Zeros(r, len(a)+len(b))
	for i := range a {
		for j := range b {
			c[i+j] = r.Add(c[i+j], r.Mul(a[i], b[j]))
		}
	}
	return c
}

func checkProduct[T any](t *testing.T, base ring.Ring[T], a, b []T) {
	t.Helper()
	r, want := Over(base), naiveProduct(base, a, b)
	if !ring.Equal(r, r.Mul(a, b), want) || !ring.Equal(r, r.MulLow(a, b, len(a)), want[:len(a)]) ||
		!ring.Equal(r, r.Mul(b, b), naiveProduct(base, b, b)) {
		t.Errorf("wrong product of lengths %d and %d over %T", len(a), len(b), base)
	}
}

func TestProducts(t *testing.T) {
	eachPrime(t, func(f ring.Prime, _ Euclidean[uint64], random func(int) []uint64) {
		for _, n := range [][2]int{{0, 3}, {1, 1}, {7, 30}, {49, 25}, {100, 101}, {700, 90}, {257, 257}} {
			checkProduct(t, f, random(n[0]), random(n[1]))
			checkProduct(t, ring.Word{}, random(n[0]), random(n[1]))
		}
		nested := func(n, width int) [][]uint64 {
			return mapped(make([]int, n), func(int) []uint64 { return random(width) })
		}
		q, _ := NewQuotient(f, random(6))
		checkProduct(t, q, nested(9, 5), nested(12, 3))
		checkProduct(t, Series[uint64]{f, 7}, nested(9, 9), nested(12, 4))
		signed := func(c uint64) *big.Int { return big.NewInt(int64(c) - 1) }
		checkProduct(t, ring.Z{}, mapped(random(40), signed), mapped(random(23), signed))
		fraction := func(c uint64) *big.Rat { return big.NewRat(int64(c)-1, int64(c%7+1)) }
		checkProduct(t, ring.Q{}, mapped(random(14), fraction), mapped(random(13), fraction))
	})
}

func TestDivisionAndGCD(t *testing.T) {
	eachPrime(t, func(f ring.Prime, r Euclidean[uint64], random func(int) []uint64) {
		for _, n := range [][3]int{{1, 1, 1}, {5, 9, 3}, {300, 60, 1}, {60, 300, 2}, {4200, 4190, 50}, {1400, 1400, 1300}} {
			common := random(n[2])
			a, b := r.Mul(common, random(n[0])), r.Mul(common, random(n[1]))
			if q, rem, ok := r.DivRem(a, b); !ok || len(rem) >= len(b) || !slices.Equal(r.Add(r.Mul(q, b), rem), a) {
				t.Errorf("p = %d, sizes %v: wrong division", f.P(), n)
			}
			g, u, v := r.ExtendedGCD(a, b)
			if len(r.Rem(a, g))+len(r.Rem(b, g)) > 0 || !slices.Equal(g, r.Add(r.Mul(u, a), r.Mul(v, b))) ||
				!slices.Equal(g, r.GCD(a, b)) || len(u) > len(b) {
				t.Errorf("p = %d, sizes %v: wrong gcd", f.P(), n)
			}
		}
	})
}

func TestResultantIsProductOfValues(t *testing.T) {
	eachPrime(t, func(f ring.Prime, r Euclidean[uint64], random func(int) []uint64) {
		for _, n := range [][2]int{{0, 4}, {3, 1}, {1, 2}, {3, 6}, {5, 4}, {4, 5}, {4201, 4300}} {
			roots, b, lead := random(n[0]), random(n[1]), random(1)[0]
			tree, want := NewTree(f, roots), f.Pow(lead, uint64(len(b)-1))
			for i, value := range tree.Eval(b) {
				if want = f.Mul(want, value); i%97 == 0 && value != r.Eval(b, roots[i]) {
					t.Fatalf("p = %d: wrong multipoint evaluation", f.P())
				}
			}
			if got := r.Resultant(r.Scale(lead, tree.Product()), b); got != want {
				t.Errorf("p = %d, sizes %v: resultant %d, want %d", f.P(), n, got, want)
			}
		}
	})
}

func TestInterpolationAndComposition(t *testing.T) {
	eachPrime(t, func(f ring.Prime, r Euclidean[uint64], random func(int) []uint64) {
		tree, a, b := NewTree(f, random(70)), random(70), random(3)
		if got, ok := tree.Interpolate(tree.Eval(a)); ok != (f.P() > 3) || ok && !slices.Equal(got, a) {
			t.Errorf("p = %d: wrong interpolation", f.P())
		}
		if x := b[0]; r.Eval(r.Compose(a, b), x) != r.Eval(a, r.Eval(b, x)) {
			t.Errorf("p = %d: wrong composition", f.P())
		}
		sums, _ := r.PowerSums(NewTree(f, b).Product(), 6)
		if sums[5] != f.Add(f.Pow(b[0], 5), f.Add(f.Pow(b[1], 5), f.Pow(b[2], 5))) {
			t.Errorf("p = %d: wrong power sum", f.P())
		}
	})
}

func TestSquarefree(t *testing.T) {
	eachPrime(t, func(f ring.Prime, r Euclidean[uint64], random func(int) []uint64) {
		a := r.One()
		for _, e := range []uint64{1, 2, 3, 4, 6, 9} {
			a = r.Mul(a, ring.Pow(r, random(4), e))
		}
		product, part := r.One(), r.SquarefreePart(a)
		for _, factor := range r.Squarefree(a) {
			product = r.Mul(product, ring.Pow(r, factor.Poly, uint64(factor.Multiplicity)))
		}
		if !slices.Equal(product, r.Monic(a)) || len(r.GCD(part, r.Derivative(part))) != 1 {
			t.Errorf("p = %d: wrong decomposition", f.P())
		}
	})
}

func TestBerlekampMassey(t *testing.T) {
	eachPrime(t, func(f ring.Prime, r Euclidean[uint64], random func(int) []uint64) {
		degrees := []int{0, 1, 5, 200}
		if f.P() == 65521 {
			degrees = append(degrees, fastRecurrenceLength/2)
		}
		for _, d := range degrees {
			// The expansion of top/g at infinity has the recurrence g over their gcd. The root 0 is the hard case.
			g, top := r.Mul(r.Monic(random(d+1)), r.X()), random(d+1)
			inverse, _ := r.InverseSeries(r.Reverse(g, d+2), 2*d+2)
			s := r.Padded(r.Mul(r.Reverse(top, d+1), inverse), 2*d+2)
			if !slices.Equal(r.BerlekampMassey(s), r.Quo(g, r.GCD(g, top))) {
				t.Errorf("p = %d, degree %d: wrong recurrence", f.P(), d+1)
			}
		}
	})
}

func TestInverseInQuotientOverSeries(t *testing.T) {
	eachPrime(t, func(f ring.Prime, r Euclidean[uint64], random func(int) []uint64) {
		nested := func(n int) [][]uint64 { return mapped(make([]int, n), func(int) []uint64 { return random(9) }) }
		constants := func(a [][]uint64) []uint64 { return mapped(a, func(c []uint64) uint64 { return c[0] }) }
		modulus, b := append(nested(8), r.One()), nested(8)
		b[7][0] = 0
		q, _ := NewQuotient(Series[uint64]{f, 9}, modulus)
		inverse, ok := q.Div(q.One(), b)
		if ok != (len(r.GCD(constants(modulus), constants(b))) == 1) || ok && !ring.Equal(q, q.Mul(inverse, b), q.One()) {
			t.Errorf("p = %d: wrong inverse", f.P())
		}
	})
}

func BenchmarkExtendedGCD(bench *testing.B) {
	f, _ := ring.NewPrime(1<<50 - 27)
	for _, n := range []int{256, 1000, 2000, 2100, 8000} {
		random := func(int) uint64 { return rand.Uint64N(f.P()) }
		a, b := mapped(make([]int, n), random), mapped(make([]int, n), random)
		bench.Run(fmt.Sprint(n), func(bench *testing.B) {
			for bench.Loop() {
				OverField(f).ExtendedGCD(a, b)
			}
		})
	}
}
