package bigfloat

import (
	"math"
	"math/big"
)

const (
	// guard is the number of bits carried beyond the precision of the result.
	guard = 64
	// maxAngleExponent bounds the digits of pi that one sine may ask for.
	maxAngleExponent = 1 << 16
)

func fresh(prec uint) *big.Float          { return new(big.Float).SetPrec(prec) }
func whole(n int64) *big.Float            { return new(big.Float).SetInt64(n) }
func exponent(x *big.Float) int           { return x.MantExp(nil) }
func negligible(x *big.Float, e int) bool { return x.Sign() == 0 || exponent(x) < e }

// Exp sets z to e^x.
func Exp(z, x *big.Float) *big.Float {
	switch {
	case x.IsInf() || x.Sign() > 0 && exponent(x) > 31:
		return undefined(z)
	case exponent(x) > 31:
		return z.SetInt64(0)
	}
	// Halving the argument k times shortens the series, and squaring back costs k bits.
	halvings := max(0, exponent(x)+int(math.Sqrt(float64(z.Prec()))))
	prec := max(z.Prec(), x.Prec()) + guard + uint(halvings)
	small := fresh(prec).Set(x)
	small.SetMantExp(small, -halvings)
	sum, term := fresh(prec).SetInt64(1), fresh(prec).SetInt64(1)
	for k := int64(1); !negligible(term, -int(prec)); k++ {
		Add(sum, sum, term.Quo(term.Mul(term, small), whole(k)))
	}
	for range halvings {
		sum.Mul(sum, sum)
	}
	return z.Set(sum)
}

// Log sets z to the natural logarithm of x.
func Log(z, x *big.Float) *big.Float {
	if x.IsInf() || x.Sign() <= 0 {
		return undefined(z)
	}
	prec := max(z.Prec(), x.Prec()) + guard
	mantissa := new(big.Float)
	e := x.MantExp(mantissa)
	if mantissa.Cmp(big.NewFloat(0.7)) < 0 {
		mantissa.SetMantExp(mantissa, 1)
		e--
	}
	// log m = 2 artanh((m - 1)/(m + 1)), and log 2 = 2 artanh(1/3).
	ratio := fresh(prec).Sub(mantissa, whole(1))
	sum := arctangent(ratio.Quo(ratio, fresh(prec).Add(mantissa, whole(1))), true)
	halfLog2 := arctangent(fresh(prec).Quo(whole(1), whole(3)), true)
	sum.Add(sum, halfLog2.Mul(halfLog2, whole(int64(e))))
	return z.Set(sum.SetMantExp(sum, 1))
}

// Sin sets z to the sine of x, which is undefined from 2^65536.
func Sin(z, x *big.Float) *big.Float { return wave(z, x, 0) }

// Cos sets z to the cosine of x, which is undefined from 2^65536.
func Cos(z, x *big.Float) *big.Float { return wave(z, x, 1) }

// wave sets z to sin(x + quarters*pi/2).
func wave(z, x *big.Float, quarters int64) *big.Float {
	if x.IsInf() || exponent(x) > maxAngleExponent {
		return undefined(z)
	}
	// Near a multiple of pi the reduction cancels about as many bits as x has.
	prec := z.Prec() + x.Prec() + guard + uint(max(0, exponent(x)))
	halfPi := arctangent(fresh(prec).Quo(whole(1), whole(5)), false)
	halfPi.Sub(halfPi.SetMantExp(halfPi, 2), arctangent(fresh(prec).Quo(whole(1), whole(239)), false))
	halfPi.SetMantExp(halfPi, 1)
	ratio := fresh(prec).Quo(x, halfPi)
	turns, _ := ratio.Add(ratio, big.NewFloat(float64(x.Sign())/2)).Int(nil)
	rest := fresh(prec).SetInt(turns)
	rest.Sub(x, rest.Mul(rest, halfPi))
	quarter := (turns.Mod(turns, big.NewInt(4)).Int64() + quarters) % 4

	term, k := fresh(prec).Set(rest), int64(1)
	if quarter%2 == 1 {
		term, k = term.SetInt64(1), 0
	}
	sum, square := fresh(prec).Set(term), fresh(prec).Mul(rest, rest)
	for ; !negligible(term, exponent(sum)-int(prec)); k += 2 {
		Add(sum, sum, term.Quo(term.Mul(term, square), whole(-(k+1)*(k+2))))
	}
	if quarter >= 2 {
		sum.Neg(sum)
	}
	return z.Set(sum)
}

// arctangent sums the series of arctan x, or of artanh x, for |x| well below 1, at x's precision.
func arctangent(x *big.Float, hyperbolic bool) *big.Float {
	prec := x.Prec()
	sum, power, square, term := fresh(prec).Set(x), fresh(prec).Set(x), fresh(prec).Mul(x, x), fresh(prec)
	if !hyperbolic {
		square.Neg(square)
	}
	for k := int64(3); !negligible(power, exponent(sum)-int(prec)); k += 2 {
		Add(sum, sum, term.Quo(power.Mul(power, square), whole(k)))
	}
	return sum
}
