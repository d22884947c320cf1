package ball

import (
	"math/big"
	"math/rand"
	"testing"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
)

type exact = ring.Pair[*big.Rat]

func exactField() ring.Gaussian[*big.Rat] { return ring.Gaussian[*big.Rat]{Base: ring.Q{}} }

func rational(x *big.Float) *big.Rat {
	q, _ := x.Rat(nil)
	return q
}

func holds(b Ball, z exact) bool {
	q, d := ring.Q{}, exactField().Sub(exact{Re: rational(b.Re), Im: rational(b.Im)}, z)
	return q.Add(q.Mul(d.Re, d.Re), q.Mul(d.Im, d.Im)).Cmp(ring.Pow(q, rational(b.Radius()), 2)) <= 0
}

func randomInt(rng *rand.Rand, bits int) *big.Int {
	bound := new(big.Int).Lsh(big.NewInt(1), uint(rng.Intn(bits)))
	n := new(big.Int).Rand(rng, bound)
	return n.Sub(n.Lsh(n, 1), bound)
}

// randomBall returns a ball, often real or a point, and a point on or near its edge.
func randomBall(rng *rand.Rand) (Ball, exact) {
	part := func() *big.Float { return Dyadic(randomInt(rng, 150), rng.Intn(200)-150) }
	b := Point(part(), part())
	if rng.Intn(3) == 0 {
		b = Real(b.Re)
	}
	z := exact{Re: rational(b.Re), Im: rational(b.Im)}
	if rng.Intn(3) > 0 && b.Re.Sign() != 0 {
		log := b.Re.MantExp(nil) - rng.Intn(100)
		b.LogRadius = float64(log)
		z.Re.Add(z.Re, rational(Dyadic(big.NewInt(2*rng.Int63n(2)-1), log)))
	}
	return b, z
}

func TestArithmeticHoldsTheExactResult(t *testing.T) {
	rng, g := rand.New(rand.NewSource(1)), exactField()
	for range 500 {
		f := Field{Prec: uint(16 + rng.Intn(200))}
		a, x := randomBall(rng)
		b, y := randomBall(rng)
		if !holds(f.Add(a, b), g.Add(x, y)) || !holds(f.Sub(a, b), g.Sub(x, y)) || !holds(f.Mul(a, b), g.Mul(x, y)) {
			t.Fatalf("a sum or product of %v and %v escapes", a, b)
		}
		got, ok := f.Div(a, b)
		if want, _ := g.Div(x, y); ok && !holds(got, want) || !ok && b.Accuracy() > 3 && !g.IsZero(y) {
			t.Fatalf("the quotient of %v and %v escapes", a, b)
		}
	}
}

func TestPolynomialHoldsTheExactValue(t *testing.T) {
	rng, g := rand.New(rand.NewSource(2)), exactField()
	for range 300 {
		var p Polynomial
		var coefficients []exact
		for range 1 + rng.Intn(10) {
			c := randomInt(rng, 400)
			p.Coefficients, coefficients = append(p.Coefficients, c), append(coefficients, exact{Re: new(big.Rat).SetInt(c), Im: new(big.Rat)})
		}
		z, x := randomBall(rng)
		logError := max(p.LogEnvelope(z.LogMax()), 0) - float64(rng.Intn(500))
		if !holds(p.Over(z, logError), poly.Over[exact](g).Eval(coefficients, x)) || p.At(z.Re, z.Im, logError).LogRadius > logError {
			t.Fatalf("%v at %v escapes", p, z)
		}
	}
}
