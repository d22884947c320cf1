package ring_test

import (
	"fmt"
	"math"
	"math/big"
	"math/cmplx"
	"math/rand/v2"
	"runtime"
	"testing"

	"github.com/slpc-dev/slpc/algebra/ring"
)

// lawSuite checks that r is a commutative ring and that it receives the rationals as a homomorphism.
// same is equality as r can keep it; elements are drawn from fractions with at most the given denominator
// and, if shift is positive, from words shifted left by less than that.
func lawSuite[T any](t *testing.T, r ring.Ring[T], denominator int64, shift uint, same func(a, b T) bool) {
	random := rand.New(rand.NewPCG(7, 7))
	draw := func() (*big.Rat, T) {
		for {
			q := big.NewRat(random.Int64N(201)-100, 1+random.Int64N(denominator))
			if shift > 0 && random.IntN(2) == 0 {
				q.SetInt(new(big.Int).Lsh(big.NewInt(random.Int64()-math.MaxInt64/2), random.UintN(shift)))
			}
			if x, ok := r.FromRat(q); ok {
				return q, x
			}
		}
	}
	image := func(q *big.Rat) T {
		x, _ := r.FromRat(q)
		return x
	}
	for range 400 {
		p, a := draw()
		q, b := draw()
		_, c := draw()
		n := random.Int64N(2001) - 1000
		laws := map[string][2]T{
			"sums commute":       {r.Add(a, b), r.Add(b, a)},
			"sums associate":     {r.Add(r.Add(a, b), c), r.Add(a, r.Add(b, c))},
			"products commute":   {r.Mul(a, b), r.Mul(b, a)},
			"products associate": {r.Mul(r.Mul(a, b), c), r.Mul(a, r.Mul(b, c))},
			"distribution":       {r.Mul(a, r.Add(b, c)), r.Add(r.Mul(a, b), r.Mul(a, c))},
			"zero":               {r.Add(a, r.Zero()), a},
			"one":                {r.Mul(a, r.One()), a},
			"negation":           {r.Add(a, r.Neg(a)), r.Zero()},
			"subtraction":        {r.Sub(a, b), r.Add(a, r.Neg(b))},
			"image of a sum":     {r.Add(a, b), image(new(big.Rat).Add(p, q))},
			"image of a product": {r.Mul(a, b), image(new(big.Rat).Mul(p, q))},
			"image of an int":    {r.FromInt(n), image(big.NewRat(n, 1))},
			"cube":               {ring.Pow(r, a, 3), r.Mul(a, r.Mul(a, a))},
			"dot":                {ring.Dot(r, []T{a, b}, []T{c, a}), r.Add(r.Mul(a, c), r.Mul(b, a))},
			"choice at zero":     {ring.IfZero(r, r.Zero(), a, b), a},
			"choice at one":      {ring.IfZero(r, r.One(), a, b), b},
			"one beats zero":     {ring.IfPivot(r, r.One(), r.Zero(), a, b), a},
			"zero beats nothing": {ring.IfPivot(r, r.Zero(), c, a, b), b},
		}
		if field, ok := r.(ring.Field[T]); ok {
			quotient, defined := field.Div(a, b)
			if defined == r.IsZero(b) {
				t.Fatalf("dividing by %v reports %v", b, defined)
			}
			if defined {
				laws["division"] = [2]T{r.Mul(quotient, b), a}
			}
		}
		for law, sides := range laws {
			if !same(sides[0], sides[1]) {
				t.Fatalf("%s: %v and %v differ, at %v, %v, %v", law, sides[0], sides[1], a, b, c)
			}
		}
	}
	if r.IsZero(r.One()) || !r.IsZero(r.Zero()) || same(r.One(), r.Zero()) {
		t.Fatal("zero and one are confused")
	}
}

func TestLaws(t *testing.T) {
	t.Run("Z", func(t *testing.T) { exactLaws(t, ring.Z{}, 1) })
	t.Run("Q", func(t *testing.T) { exactLaws(t, ring.Q{}, 9) })
	t.Run("Word", func(t *testing.T) { exactLaws(t, ring.Word{}, 9) })
	t.Run("Gaussian", func(t *testing.T) { exactLaws(t, ring.Gaussian[*big.Rat]{Base: ring.Q{}}, 9) })
	for _, p := range []uint64{2, 3, 65521, 1<<31 - 1, 1<<32 + 15, 1<<61 - 1, 1<<63 + 29, 1<<64 - 1<<32 + 1, 1<<64 - 59} {
		field, err := ring.NewPrime(p)
		if err != nil {
			t.Fatal(err)
		}
		t.Run(fmt.Sprint("Prime", p), func(t *testing.T) { exactLaws(t, field, 9) })
	}
	t.Run("float64", func(t *testing.T) {
		lawSuite(t, ring.Float[float64]{}, 9, 0, func(a, b float64) bool { return math.Abs(a-b) < 1e-9 })
	})
	t.Run("float32", func(t *testing.T) {
		lawSuite(t, ring.Float[float32]{}, 9, 0, func(a, b float32) bool { return max(a-b, b-a) < 5e-3+1e-6*max(a, -a) })
	})
	t.Run("Complex", func(t *testing.T) {
		lawSuite(t, ring.Complex{}, 9, 0, func(a, b complex128) bool { return cmplx.Abs(a-b) < 1e-9 })
	})
	t.Run("BigFloat", func(t *testing.T) {
		lawSuite(t, ring.BigFloat{Prec: 200}, 9, 0, func(a, b *big.Float) bool {
			d, _ := new(big.Float).Sub(a, b).Float64()
			return math.Abs(d) < 1e-50
		})
	})
	t.Run("Intervals", func(t *testing.T) {
		// Both sides hold the true value, so they meet; and they are narrow.
		lawSuite(t, ring.Intervals{}, 9, 0, func(a, b ring.Interval) bool {
			hull := a.Hull(b)
			return a.Lo <= b.Hi && b.Lo <= a.Hi && hull.Hi-hull.Lo < 1e-8
		})
	})
}

func exactLaws[T any](t *testing.T, r ring.Ring[T], denominator int64) {
	lawSuite(t, r, denominator, 70, func(a, b T) bool { return ring.Equal(r, a, b) })
}

func TestIsPrimeAgreesWithBig(t *testing.T) {
	candidates := []uint64{3215031751, 3825123056546413051, 1<<64 - 1, 4759123141, 341550071728321}
	for n := range uint64(3000) {
		candidates = append(candidates, n, 1<<64-1-n)
	}
	for _, n := range candidates {
		if want := new(big.Int).SetUint64(n).ProbablyPrime(0); ring.IsPrime(n) != want {
			t.Errorf("IsPrime(%d) is not %v", n, want)
		}
	}
}

func TestIntervalsContainTheTruthAtEveryScale(t *testing.T) {
	random, r, fine := rand.New(rand.NewPCG(3, 3)), ring.Intervals{}, ring.BigFloat{Prec: 160}
	draw := func(scales int) ring.Interval {
		x := math.Ldexp(random.Float64()*2-1, random.IntN(2*scales)-scales)
		return ring.Interval{Lo: x, Hi: x + math.Abs(x)*float64(random.IntN(3))/4}
	}
	for i := range 1500 {
		a, b := draw([]int{4, 30, 1070}[i%3]), draw([]int{4, 1070}[i%2])
		if !a.Bounded() || !b.Bounded() {
			continue
		}
		x, y := big.NewFloat(a.Lo+(a.Hi-a.Lo)*float64(i%5/2)/2*0.999), big.NewFloat(b.Hi)
		quotient, _ := fine.Div(x, y)
		for name, c := range map[string]struct {
			got  ring.Interval
			want *big.Float
		}{
			"add": {r.Add(a, b), ring.BigFloat{Prec: 2300}.Add(x, y)}, "mul": {r.Mul(a, b), fine.Mul(x, y)}, "div": {a.Div(b), quotient},
			"square": {r.Square(a), fine.Mul(x, x)}, "sqrt": {r.Sqrt(a), fine.Sqrt(x)}, "sin": {r.Sin(a), fine.Sin(x)},
			"cos": {r.Cos(a), fine.Cos(x)}, "exp": {r.Exp(a), fine.Exp(x)}, "log": {r.Log(a), fine.Log(x)},
		} {
			if c.want.Cmp(big.NewFloat(c.got.Lo)) < 0 || c.want.Cmp(big.NewFloat(c.got.Hi)) > 0 {
				t.Fatalf("%s of %v and %v is %v, which misses %s", name, a, b, c.got, c.want.Text('p', 0))
			}
		}
	}
}

func TestBigFloatFunctionsHaveTheirDigits(t *testing.T) {
	r := ring.BigFloat{Prec: 200}
	for want, got := range map[string]*big.Float{
		"2.718281828459045235360287471352662497757":   r.Exp(r.One()),
		"2.302585092994045684017991454684364207601":   r.Log(r.FromInt(10)),
		"0.8414709848078965066525023216302989996226":  r.Sin(r.One()),
		"-0.4161468365471423869975682295007621897660": r.Cos(r.FromInt(2)),
	} {
		if text := got.Text('f', 50); text[:38] != want[:38] {
			t.Errorf("got %s, want %s", text, want)
		}
	}
}

func TestBigFloatSumsIgnoreTheGapBetweenExponents(t *testing.T) {
	r := ring.BigFloat{Prec: 64}
	tiny := new(big.Float).SetMantExp(r.One(), -2e9)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	if r.Sub(r.One(), tiny).Cmp(r.One()) != 0 || r.Exp(tiny).Cmp(r.One()) != 0 {
		t.Error("a tiny term shows after rounding")
	}
	if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > 1<<20 {
		t.Errorf("it takes %d bytes", after.TotalAlloc-before.TotalAlloc)
	}
}

// An algorithm written against the interface runs over any ring.
func Example() {
	field, _ := ring.NewPrime(101)
	fmt.Println(ring.Pow(field, 2, 100), ring.Pow(ring.Z{}, big.NewInt(2), 100))
	// Output: 1 1267650600228229401496703205376
}
