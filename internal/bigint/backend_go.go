//go:build !(gmp && cgo)

package bigint

import "math/big"

// Mul sets z to x*y and returns z.
func Mul(z, x, y *big.Int) *big.Int { return z.Mul(x, y) }

// GCD returns the non-negative greatest common divisor of x and y.
func GCD(x, y *big.Int) *big.Int { return recursiveGCD(x, y) }
