// Package bigint is the one place where the cost of large integers is decided: products, greatest
// common divisors, Chinese remaindering and rational reconstruction. Values are math/big's. The
// default build is pure Go, and the build tag gmp hands large operands to libgmp.
package bigint

import "math/big"

// Content returns the greatest common divisor of the numbers, which is 0 only if all are.
func Content(numbers []*big.Int) *big.Int {
	content, rest := new(big.Int), new(big.Int)
	for _, n := range numbers {
		// Most numbers are multiples of the divisor so far, and a division costs less than a gcd.
		if content.Sign() == 0 || rest.Rem(n, content).Sign() != 0 {
			content = GCD(content, n)
		}
		if content.BitLen() == 1 {
			break
		}
	}
	return content
}

// CommonDenominator returns the least positive d that makes every d*values[i] whole, and those products.
func CommonDenominator(values []*big.Rat) (numerators []*big.Int, d *big.Int) {
	d, rest := big.NewInt(1), new(big.Int)
	for _, v := range values {
		if rest.Rem(d, v.Denom()).Sign() != 0 {
			Mul(d, d, rest.Quo(v.Denom(), GCD(d, v.Denom())))
		}
	}
	numerators = make([]*big.Int, len(values))
	for i, v := range values {
		numerators[i] = Mul(new(big.Int), v.Num(), rest.Quo(d, v.Denom()))
	}
	return numerators, d
}

// MaxBits returns the length in bits of the largest magnitude among the numbers.
func MaxBits(numbers []*big.Int) int {
	bits := 0
	for _, n := range numbers {
		bits = max(bits, n.BitLen())
	}
	return bits
}
