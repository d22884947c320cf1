//go:build gmp && cgo

package bigint

import (
	"math/big"

	"github.com/slpc-dev/slpc/internal/bigint/gmp"
)

// gmpWords is the operand length from which libgmp's speed repays the cost of a cgo call.
const gmpWords = 24

// Mul sets z to x*y and returns z.
func Mul(z, x, y *big.Int) *big.Int {
	if min(len(x.Bits()), len(y.Bits())) < gmpWords {
		return z.Mul(x, y)
	}
	return setWords(z, gmp.Mul(x.Bits(), y.Bits()), x.Sign() != y.Sign())
}

// GCD returns the non-negative greatest common divisor of x and y.
func GCD(x, y *big.Int) *big.Int {
	if min(len(x.Bits()), len(y.Bits())) < gmpWords {
		return recursiveGCD(x, y)
	}
	return new(big.Int).SetBits(gmp.GCD(x.Bits(), y.Bits()))
}
