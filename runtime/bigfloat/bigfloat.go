// Package bigfloat is arithmetic on big.Float that never panics, with the elementary functions.
//
// Each function sets z, at z's precision, and returns it. math/big has no NaN: here an undefined
// result is an infinity, and so is every result of an infinite operand.
package bigfloat

import "math/big"

// Add sets z to x + y.
func Add(z, x, y *big.Float) *big.Float {
	if x.IsInf() || y.IsInf() {
		return undefined(z)
	}
	return z.Add(near(z, x, y), near(z, y, x))
}

// Sub sets z to x - y.
func Sub(z, x, y *big.Float) *big.Float {
	if x.IsInf() || y.IsInf() {
		return undefined(z)
	}
	return z.Sub(near(z, x, y), near(z, y, x))
}

// near returns x or, if x is too small to do more than break a tie in a sum with y, a larger number that
// does the same. math/big would shift y across the whole gap between their exponents.
func near(z, x, y *big.Float) *big.Float {
	floor := int64(exponent(y)) - int64(max(z.Prec(), x.Prec(), y.Prec())) - guard
	if x.Sign() == 0 || y.Sign() == 0 || int64(exponent(x)) >= floor {
		return x
	}
	standIn := new(big.Float).SetPrec(x.Prec()).SetInt64(int64(x.Sign()))
	return standIn.SetMantExp(standIn, int(floor))
}

// Mul sets z to x * y.
func Mul(z, x, y *big.Float) *big.Float {
	if x.IsInf() || y.IsInf() {
		return undefined(z)
	}
	return z.Mul(x, y)
}

// Quo sets z to x / y.
func Quo(z, x, y *big.Float) *big.Float {
	if x.IsInf() || y.IsInf() || y.Sign() == 0 {
		return undefined(z)
	}
	return z.Quo(x, y)
}

// Sqrt sets z to the square root of x.
func Sqrt(z, x *big.Float) *big.Float {
	if x.IsInf() || x.Sign() < 0 {
		return undefined(z)
	}
	return z.Sqrt(x)
}

// BetterPivot reports whether |x| > |y|.
func BetterPivot(x, y *big.Float) bool {
	return new(big.Float).Abs(x).Cmp(new(big.Float).Abs(y)) > 0
}

// Precision returns the largest of least and the precisions of the numbers that are not nil.
func Precision(least uint, numbers ...*big.Float) uint {
	for _, x := range numbers {
		if x != nil {
			least = max(least, x.Prec())
		}
	}
	return least
}

func undefined(z *big.Float) *big.Float { return z.SetInf(false) }
