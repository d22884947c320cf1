package answer

import (
	"context"
	"math/big"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/ball"
)

// angle returns the number a + ib, with a in (-pi, pi], that has the given cosine and sine. Their
// parts have the relative accuracy bits, and so, less three bits, have those of the result.
//
// The cosine is cos a cosh b - i sin a sinh b, and the sine is sin a cosh b + i cos a sinh b. So a
// is the argument of the two real parts, and sinh b is a sum of two terms of one sign. Neither step
// magnifies a relative error by more than the number of its operands, and an exact zero stays one.
//
// The result means nothing if ctx has ended.
func angle(ctx context.Context, cosine, sine number, bits int) number {
	r := ring.BigFloat{Prec: uint(bits + 64)}
	x, y := cosine.re.Re, sine.re.Re
	length := r.Sqrt(r.Add(r.Mul(x, x), r.Mul(y, y)))
	sinh, _ := r.Div(r.Sub(r.Mul(sine.im.Re, x), r.Mul(cosine.im.Re, y)), length)
	part := func(value *big.Float) ball.Ball { return ball.Real(value).Widened(ball.Log(value) - float64(bits-3)) }
	n := number{re: part(argument(ctx, r, x, y, length)), im: part(areaSine(ctx, r, sinh))}
	if n.isReal() && n.re.Re.Sign() == 0 {
		n.exact = new(big.Rat)
	}
	return n
}

// argument returns the angle of the point (x, y), which lies at the given distance from the origin.
func argument(ctx context.Context, r ring.BigFloat, x, y, length *big.Float) *big.Float {
	// The tangent of half the angle from the nearer horizontal is at most 1, and nothing cancels in it.
	tangent, _ := r.Div(y, r.Add(length, r.Abs(x)))
	acute := r.Mul(r.FromInt(2), inverseTangent(ctx, r, tangent, -1))
	if x.Sign() >= 0 {
		return acute
	}
	pi := r.Mul(r.FromInt(4), inverseTangent(ctx, r, r.One(), -1))
	if y.Sign() < 0 {
		pi = r.Neg(pi)
	}
	return r.Sub(pi, acute)
}

// areaSine returns the inverse hyperbolic sine. Halving the result takes about the root of a large s.
func areaSine(ctx context.Context, r ring.BigFloat, s *big.Float) *big.Float {
	cosh := r.Sqrt(r.Add(r.One(), r.Mul(s, s)))
	if r.Abs(s).Cmp(r.One()) > 0 && ctx.Err() == nil {
		half, _ := r.Div(s, r.Sqrt(r.Mul(r.FromInt(2), r.Add(r.One(), cosh))))
		return r.Mul(r.FromInt(2), areaSine(ctx, r, half))
	}
	tangent, _ := r.Div(s, cosh)
	return inverseTangent(ctx, r, tangent, 1)
}

// inverseTangent returns arctan t for sign -1 and |t| <= 1, or artanh t for sign 1 and |t| <= 3/4.
// It halves the angle until the series is short. That series alternates or shrinks geometrically,
// so the first term left out bounds its error.
func inverseTangent(ctx context.Context, r ring.BigFloat, t *big.Float, sign int64) *big.Float {
	halvings, small := 0, -4-int(r.Prec)/512
	for ; t.Sign() != 0 && t.MantExp(nil) > max(small, -64) && ctx.Err() == nil; halvings++ {
		t, _ = r.Div(t, r.Add(r.One(), r.Sqrt(r.Sub(r.One(), r.Mul(r.FromInt(sign), r.Mul(t, t))))))
	}
	sum, ratio := t, r.Mul(r.FromInt(sign), r.Mul(t, t))
	for k, power := int64(3), r.Mul(t, ratio); ctx.Err() == nil && power.Sign() != 0 && power.MantExp(nil) > t.MantExp(nil)-int(r.Prec); k += 2 {
		term, _ := r.Div(power, new(big.Float).SetInt64(k))
		sum, power = r.Add(sum, term), r.Mul(power, ratio)
	}
	return new(big.Float).SetMantExp(sum, halvings)
}
