package lanes

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/runtime/modp"
)

var testPrimes = []uint64{2, 3, 65521, 1<<31 - 1, 1<<31 + 11, 1<<40 - 87, 1<<50 - 27, 1<<50 + 55, 1<<63 - 25, 1<<64 - 59}

// checkSums compares an accumulator with one modular product at a time. Column 0 gets the largest
// product in every round, more often than an unfolded sum could bear.
func checkSums(t *testing.T, a *Accumulator, stride int) {
	const columns = 9
	rng := rand.New(rand.NewPCG(1, 2))
	a.Resize(columns)
	var want [columns]Cell
	for range 3 * foldEvery {
		cols, coefs := []uint32{0, 2 + rng.Uint32N(columns-2)}, make([]uint64, 2*stride)
		for lane := range stride {
			p := a.Modulus(lane).P()
			coefs[lane], coefs[stride+lane] = p-1, rng.Uint64N(p)
		}
		var m Cell
		for lane := range a.Width() {
			mod := a.Modulus(lane)
			m[lane] = rng.Uint64N(min(mod.P(), uint64(2)<<(4*lane)-1))
			for i, c := range cols {
				want[c][lane] = modp.Sub(want[c][lane], mod.Mul(m[lane], coefs[i*stride+lane%stride]), mod.P())
			}
		}
		a.Sub(cols, coefs, &m)
	}
	var got [columns]Cell
	var out Cell
	for c := a.Next(0, &out); c < columns; c = a.Next(c+1, &out) {
		got[c] = out
	}
	if got != want {
		t.Errorf("modulo %v: got %v, want %v", a.constants.p, got, want)
	}
	if stride == Primes {
		scaled := make([]uint64, columns*Primes)
		a.Scale(scaled, want[:], &want[0])
		for i, x := range scaled {
			if lane := i % Primes; x != a.Modulus(lane).Mul(want[i/Primes][lane], want[0][lane]) {
				t.Errorf("modulo %v: scaled entry %d is wrong", a.constants.p, i)
			}
		}
	}
	if slices.ContainsFunc(a.cells, func(c Cell) bool { return c != Cell{} }) {
		t.Errorf("modulo %v: cells are left over", a.constants.p)
	}
}

func TestKernelsAgreeWithModularArithmetic(t *testing.T) {
	for l := levelGo; l <= hostLevel(); l++ {
		for _, p := range testPrimes {
			checkSums(t, newAccumulator([]uint64{p}, sharedKernels(p, l)), 1)
		}
		checkSums(t, newAccumulator(testPrimes[:7], mixedKernels(l)), Primes)
	}
}

func TestMatrixProduct(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for _, p := range testPrimes {
		field := ring.Prime{Modulus: modp.New(p)}
		random := func(n int) []uint64 {
			v := make([]uint64, n)
			for i := range v {
				v[i] = p - 1 - rng.Uint64N(min(p, 1000))
			}
			return v
		}
		v, rows, want := random(5000), make([][]uint64, 41), make([]uint64, 41)
		for i := range rows {
			rows[i] = random(i * 125)
			for j, x := range rows[i] {
				want[i] = field.Add(want[i], field.Mul(x, v[j]))
			}
		}
		for l := levelGo; l <= hostLevel(); l++ {
			got := make([]uint64, len(rows))
			if newMatrix(field, rows, l).MulVec(got, v); !slices.Equal(got, want) {
				t.Errorf("level %d modulo %d: got %v, want %v", l, p, got, want)
			}
		}
	}
}
