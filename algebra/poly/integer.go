package poly

import (
	"math/big"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/bigint"
)

// numberConvolver returns the product of polynomials for the integers and the rationals.
func numberConvolver[T any](r ring.Ring[T]) (c Convolver[T], ok bool) {
	switch any(r).(type) {
	case ring.Z:
		c, ok = any(integerConvolver{}).(Convolver[T])
	case ring.Q:
		c, ok = any(rationalConvolver{}).(Convolver[T])
	}
	return c, ok
}

type integerConvolver struct{}

// packedLength is the length from which one product of packed integers beats the schoolbook.
const packedLength = 12

func (integerConvolver) Convolve(a, b []*big.Int, n int) []*big.Int {
	if min(len(a), len(b)) >= packedLength {
		return bigint.MulPoly(a, b)[:n]
	}
	product := make([]*big.Int, n)
	for i := range product {
		product[i] = new(big.Int)
	}
	var term big.Int
	for i, x := range a {
		for j, y := range b[:min(len(b), n-i)] {
			product[i+j].Add(product[i+j], bigint.Mul(&term, x, y))
		}
	}
	return product
}

type rationalConvolver struct{}

func (rationalConvolver) Convolve(a, b []*big.Rat, n int) []*big.Rat {
	x, denominatorA := bigint.CommonDenominator(a)
	y, denominatorB := bigint.CommonDenominator(b)
	return fractions(integerConvolver{}.Convolve(x, y, n), new(big.Int).Mul(denominatorA, denominatorB))
}

func fractions(numerators []*big.Int, denominator *big.Int) []*big.Rat {
	quotients := make([]*big.Rat, len(numerators))
	for i, c := range numerators {
		if denominator.BitLen() == 1 {
			quotients[i] = new(big.Rat).SetInt(c)
		} else {
			quotients[i] = new(big.Rat).SetFrac(c, denominator)
		}
	}
	return quotients
}
