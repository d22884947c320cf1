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
	return z.Add(x, y)
}

// Sub sets z to x - y.
func Sub(z, x, y *big.Float) *big.Float {
	if x.IsInf() || y.IsInf() {
		return undefined(z)
	}
	return z.Sub(x, y)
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
