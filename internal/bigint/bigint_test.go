package bigint

import (
	"math/big"
	"math/rand"
	"testing"

	"github.com/slpc-dev/slpc/algebra/ring"
)

func random(rng *rand.Rand, bits int) *big.Int {
	n := new(big.Int).Rand(rng, new(big.Int).Lsh(big.NewInt(1), uint(bits)))
	if rng.Intn(2) == 0 {
		n.Neg(n)
	}
	return n
}

func primesBelow(bound uint64, count int) (primes []uint64) {
	for p := bound; len(primes) < count; p-- {
		if ring.IsPrime(p) {
			primes = append(primes, p)
		}
	}
	return primes
}

func TestMulAndGCDAgreeWithMathBig(t *testing.T) {
	rng := rand.New(rand.NewSource(1))
	for _, size := range [][2]int{{0, 9}, {70, 3000}, {9000, 9000}, {70_000, 40_000}, {200_000, 180_000}, {900_000, 100_000}} {
		x, y, common := random(rng, size[0]), random(rng, size[1]), random(rng, 5000)
		ones := new(big.Int).Not(new(big.Int).Lsh(big.NewInt(-1), uint(size[0])))
		for _, p := range []pair{{x, y}, {x, x}, {ones, ones}} {
			z := new(big.Int).Set(p[0])
			if Mul(z, z, p[1]).Cmp(new(big.Int).Mul(p[0], p[1])) != 0 {
				t.Errorf("wrong product at sizes %v", size)
			}
		}
		x.Mul(x, common)
		y.Mul(y, common)
		if GCD(x, y).Cmp(new(big.Int).GCD(nil, nil, x, y)) != 0 {
			t.Errorf("wrong gcd at sizes %v", size)
		}
	}
}

func TestReconstructFindsPlantedFractions(t *testing.T) {
	rng := rand.New(rand.NewSource(2))
	for _, count := range []int{1, 2, 3, 10, 100, 300} {
		m := NewCRT(primesBelow(1<<50, count)).Modulus()
		for range 1 + 600/count {
			numBits := rng.Intn(m.BitLen() - 3)
			denBits := m.BitLen() - 2 - numBits
			den := random(rng, denBits-rng.Intn(2)*rng.Intn(denBits))
			if den.Sign() == 0 {
				continue
			}
			want := new(big.Rat).SetFrac(random(rng, numBits), den)
			x := new(big.Int).ModInverse(want.Denom(), m)
			num, den, ok := ReconstructWithin(x.Mul(x, want.Num()), m, numBits, denBits)
			if !ok || num.Cmp(want.Num()) != 0 || den.Cmp(want.Denom()) != 0 {
				t.Fatalf("modulo %v: got %v/%v, want %v", m, num, den, want)
			}
		}
		if _, _, ok := Reconstruct(random(rng, m.BitLen()), m); ok {
			t.Errorf("noise was taken for a fraction with %d primes", count)
		}
	}
}

func TestRationalsShareOneDenominator(t *testing.T) {
	rng := rand.New(rand.NewSource(3))
	shared := random(rng, 1500)
	var want []*big.Rat
	for i := range 20 {
		want = append(want, new(big.Rat).SetFrac(random(rng, 1500), new(big.Int).Mul(shared, big.NewInt(int64(i+1)))))
	}
	want = append(want, new(big.Rat))
	for count, enough := range map[int]bool{30: false, 70: true} {
		primes := primesBelow(1<<63, count)
		crt := NewCRT(primes)
		nums, den, err := crt.Rationals(t.Context(), big.NewInt(1), len(want), func(i int) []uint64 {
			residues := make([]uint64, count)
			for k, f := range crt.fields {
				residues[k], _ = f.FromRat(want[i])
			}
			return residues
		})
		if err != nil || (den != nil) != enough {
			t.Fatalf("%d primes: denominator %v, error %v", count, den, err)
		}
		for i, num := range nums {
			if new(big.Rat).SetFrac(num, den).Cmp(want[i]) != 0 {
				t.Errorf("fraction %d is wrong", i)
			}
		}
		if _, least := CommonDenominator(want); enough && least.Cmp(den) != 0 {
			t.Errorf("the denominator is not the least")
		}
	}
}

func TestMulPolyAgreesWithTheDefinition(t *testing.T) {
	rng := rand.New(rand.NewSource(4))
	for range 300 {
		var factors [2][]*big.Int
		for k := range factors {
			for range 1 + rng.Intn(9) {
				factors[k] = append(factors[k], random(rng, rng.Intn(3)*31+rng.Intn(2)))
			}
		}
		got := MulPoly(factors[0], factors[1])
		for i, a := range factors[0] {
			for j, b := range factors[1] {
				got[i+j].Sub(got[i+j], new(big.Int).Mul(a, b))
			}
		}
		if Content(got).Sign() != 0 {
			t.Fatalf("the product of %v is off by %v", factors, got)
		}
	}
}

func TestReconstructFirstNamesCorruptPrimes(t *testing.T) {
	rng := rand.New(rand.NewSource(5))
	primes := primesBelow(1<<50, 120)
	crt := NewCRT(primes)
	for trial := range 60 {
		numBits := trial * 95
		den := random(rng, 5800-numBits)
		want := new(big.Rat).SetFrac(random(rng, numBits), den)
		residues := make([]uint64, len(primes))
		for k, f := range crt.fields {
			residues[k], _ = f.FromRat(want)
		}
		wantDen := new(big.Int).Set(want.Denom())
		if trial%2 == 0 {
			residues[7] ^= 1
			wantDen.Mul(wantDen, new(big.Int).SetUint64(primes[7]))
		}
		num, den, ok := ReconstructFirst(crt.Combine(residues), crt.Modulus(), 40)
		if !ok || den.Cmp(wantDen) != 0 || new(big.Rat).SetFrac(num, den).Cmp(want) != 0 {
			t.Fatalf("trial %d: found %v, or the wrong fraction", trial, ok)
		}
		if _, _, ok := ReconstructFirst(random(rng, 6000), crt.Modulus(), 40); ok {
			t.Fatal("noise was taken for a fraction")
		}
	}
}
