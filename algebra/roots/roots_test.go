package roots

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand"
	"slices"
	"strings"
	"testing"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/bigint"
	"github.com/slpc-dev/slpc/internal/intpoly"
)

type gaussian = ring.Pair[*big.Rat]

func rat(text string) *big.Rat {
	q, ok := new(big.Rat).SetString(text)
	if !ok {
		panic(text)
	}
	return q
}

// planted returns the real polynomial with the given roots and their conjugates, and all its roots.
func planted(points []gaussian) (f []*big.Int, all []gaussian) {
	q, factors := ring.Q{}, [][]*big.Int{}
	for _, z := range points {
		factor := []*big.Rat{q.Neg(z.Re), q.One()}
		if all = append(all, z); z.Im.Sign() != 0 {
			all = append(all, gaussian{Re: z.Re, Im: q.Neg(z.Im)})
			factor = []*big.Rat{q.Add(q.Mul(z.Re, z.Re), q.Mul(z.Im, z.Im)), q.Mul(q.FromInt(-2), z.Re), q.One()}
		}
		whole, _ := bigint.CommonDenominator(factor)
		factors = append(factors, whole)
	}
	return intpoly.Ring().Product(factors...), all
}

func holds(r *Root, z gaussian) bool {
	q := ring.Q{}
	re, im, radius := r.Disk()
	square := func(x *big.Float, minus *big.Rat) *big.Rat {
		d, _ := x.Rat(nil)
		return d.Mul(d.Sub(d, minus), d)
	}
	return r.IsReal() == (z.Im.Sign() == 0) && q.Add(square(re, z.Re), square(im, z.Im)).Cmp(square(radius, q.Zero())) <= 0
}

func checkPlanted(t *testing.T, points []gaussian) {
	t.Helper()
	f, all := planted(points)
	found, err := Complex(t.Context(), f, Options{Threads: 2})
	if err != nil || len(found) != len(all) {
		t.Fatalf("%d roots of %d, error %v", len(found), len(all), err)
	}
	var previous *big.Rat
	for _, r := range found {
		k := slices.IndexFunc(all, func(z gaussian) bool { return holds(r, z) })
		if k < 0 {
			t.Fatalf("a disk holds no planted root: %v", fmt.Sprint(r.Disk()))
		}
		z := all[k]
		if all = slices.Delete(all, k, k+1); r.IsReal() {
			if previous != nil && previous.Cmp(z.Re) >= 0 {
				t.Fatal("the real roots are out of order")
			}
			previous = z.Re
		}
		for _, bits := range []int{70, 400} {
			if err := r.Refine(t.Context(), bits); err != nil || !holds(r, z) || r.disk.Accuracy() < float64(bits) {
				t.Fatalf("refining to %d bits lost %v: %v", bits, z, err)
			}
		}
	}
}

func TestHardPlantedRoots(t *testing.T) {
	wilkinson := [][2]string{}
	for k := -10; k < 50; k++ {
		wilkinson = append(wilkinson, [2]string{fmt.Sprint(k), "0"})
	}
	for name, points := range map[string][][2]string{
		"wilkinson":     wilkinson,
		"and a pair":    append(slices.Clone(wilkinson), [2]string{"20", "1e-30"}),
		"nearly real":   {{"1", "1e-300"}},
		"deep clusters": {{"1/3", "1e-500"}, {"1/3", "0"}, {"0." + strings.Repeat("3", 300), "0"}, {"0." + strings.Repeat("3", 900), "0"}, {"1", "0"}, {"1." + strings.Repeat("0", 200) + "1", "1e-400"}},
		"unit":          {{"0", "1"}, {"0", "0"}},
		"scales":        {{"1e-400", "0"}, {"-3e-400", "1e-400"}, {"1", "2"}, {"1e500", "0"}, {"7", "1e450"}},
		"real cluster":  {{"1/3", "0"}, {"0.33333333333333333333333333333333333333333333333333333333333", "0"}, {"1/3", "1"}},
		"cluster above": {{"1", "1"}, {"1.00000000000000000000000000000000000000000000000000000001", "1"}, {"1", "1.000000000000000000000000000000000000000000000000000002"}},
		"dyadic":        {{"1/2", "0"}, {"5/8", "0"}, {"0.6250000000000000000000001", "0"}, {"1", "0"}, {"-1", "0"}, {"-1.0000001", "0"}},
	} {
		t.Run(name, func(t *testing.T) {
			var parsed []gaussian
			for _, p := range points {
				parsed = append(parsed, gaussian{Re: rat(p[0]), Im: rat(p[1])})
			}
			checkPlanted(t, parsed)
		})
	}
}

func TestRandomPlantedRoots(t *testing.T) {
	rng := rand.New(rand.NewSource(1))
	for trial := range 120 {
		seen := map[string]bool{}
		var points []gaussian
		number := func() *big.Rat {
			q := big.NewRat(rng.Int63n(41)-20, 1+rng.Int63n(8))
			if trial%3 == 0 {
				q.Mul(q, rat(fmt.Sprintf("1e%d", rng.Intn(80)-40)))
			}
			return q
		}
		for range 1 + rng.Intn(14) {
			z := gaussian{Re: number(), Im: new(big.Rat)}
			if trial%4 == 1 && len(points) > 0 {
				z.Re.Add(points[rng.Intn(len(points))].Re, z.Re.Mul(z.Re, rat(fmt.Sprintf("1e-%d", rng.Intn(40)))))
			}
			if rng.Intn(2) == 0 {
				z.Im.Abs(number())
			}
			if key := fmt.Sprint(z); !seen[key] {
				seen[key], points = true, append(points, z)
			}
		}
		checkPlanted(t, points)
	}
}

func integers(coefficients ...int64) (f []*big.Int) {
	for _, c := range coefficients {
		f = append(f, big.NewInt(c))
	}
	return f
}

func TestSquarefreeFindsPlantedMultiplicities(t *testing.T) {
	z := intpoly.Ring()
	want := []poly.Factor[*big.Int]{
		{Poly: integers(-2, 0, 1), Multiplicity: 1},
		{Poly: integers(1<<62, 1, 7, 1<<61+1), Multiplicity: 2},
		{Poly: integers(0, -1, 3), Multiplicity: 5},
	}
	f := integers(-6)
	for _, factor := range want {
		f = z.Mul(f, ring.Pow(z, factor.Poly, uint64(factor.Multiplicity)))
	}
	if got, err := Squarefree(t.Context(), f); err != nil || fmt.Sprint(got) != fmt.Sprint(want) {
		t.Errorf("got %v, %v", got, err)
	}
	if _, err := Real(t.Context(), f, Options{}); !errors.Is(err, ErrRepeatedRoot) {
		t.Errorf("a repeated root gave %v", err)
	}
}

func TestRefusals(t *testing.T) {
	if _, err := Complex(t.Context(), integers(0, 0), Options{}); !errors.Is(err, ErrZeroPolynomial) {
		t.Errorf("zero gave %v", err)
	}
	if found, err := Complex(t.Context(), integers(5), Options{}); err != nil || len(found) != 0 {
		t.Errorf("a constant gave %v, %v", found, err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Complex(ctx, integers(1, 1, 1), Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled search gave %v", err)
	}
}

func TestModularFindsPlantedRoots(t *testing.T) {
	rng := rand.New(rand.NewSource(2))
	for _, p := range []uint64{2, 3, 67, 65519, 1<<61 - 1} {
		field, _ := ring.NewPrime(p)
		polys := poly.Over[uint64](field)
		f := []uint64{1, 0, 1} // has no root, as p is 3 modulo 4
		if p == 2 {
			f[1] = 1
		}
		var want []uint64
		for range min(p-1, 30) {
			x := rng.Uint64() % p
			want, f = append(want, x), polys.Mul(f, []uint64{field.Neg(x), 1})
		}
		slices.Sort(want)
		if got, err := Modular(t.Context(), field, f); err != nil || !slices.Equal(got, slices.Compact(want)) {
			t.Errorf("modulo %d: got %v, %v; want %v", p, got, err, want)
		}
	}
}
