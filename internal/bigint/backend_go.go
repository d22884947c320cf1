//go:build !(gmp && cgo)

package bigint

import "math/big"

// Mul sets z to x*y and returns z.
func Mul(z, x, y *big.Int) *big.Int {
	if !worthTransforming(x, y) {
		return z.Mul(x, y)
	}
	return setWords(z, mulByTransform(x.Bits(), y.Bits()), x.Sign() != y.Sign())
}

// GCD returns the non-negative greatest common divisor of x and y.
func GCD(x, y *big.Int) *big.Int { return recursiveGCD(x, y) }
