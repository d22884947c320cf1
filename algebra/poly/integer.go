package poly

import (
	"math/big"
	"math/bits"

	"github.com/slpc-dev/slpc/algebra/ring"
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
	product, storage := make([]*big.Int, n), make([]big.Int, n)
	for i := range product {
		product[i] = &storage[i]
	}
	if min(len(a), len(b)) < packedLength {
		var term big.Int
		for i, x := range a {
			for j, y := range b[:min(len(b), n-i)] {
				product[i+j].Add(product[i+j], term.Mul(x, y))
			}
		}
		return product
	}
	// A slot holds any coefficient of the product and its sign.
	slot := (maxBits(a)+maxBits(b)+bits.Len(uint(min(len(a), len(b)))))/bits.UintSize + 1
	x := packIntegers(a, slot)
	y := x
	if !sameSlice(a, b) {
		y = packIntegers(b, slot)
	}
	packed := new(big.Int).Mul(x, y)
	one := big.NewInt(1)
	words, radix, borrowed := packed.Bits(), new(big.Int).Lsh(one, uint(slot*bits.UintSize)), false
	for _, c := range product {
		end := min(slot, len(words))
		c.SetBits(words[:end:end])
		if words = words[end:]; borrowed {
			c.Add(c, one)
		}
		if borrowed = c.BitLen() >= slot*bits.UintSize; borrowed {
			c.Sub(c, radix)
		}
		if packed.Sign() < 0 {
			c.Neg(c)
		}
	}
	return product
}

func maxBits(a []*big.Int) (n int) {
	for _, c := range a {
		n = max(n, c.BitLen())
	}
	return n
}

// packIntegers evaluates a at the power of two that is slot words long.
func packIntegers(a []*big.Int, slot int) *big.Int {
	positive, negative := make([]big.Word, len(a)*slot), make([]big.Word, len(a)*slot)
	for i, c := range a {
		if c.Sign() < 0 {
			copy(negative[i*slot:], c.Bits())
		} else {
			copy(positive[i*slot:], c.Bits())
		}
	}
	packed := new(big.Int).SetBits(positive)
	return packed.Sub(packed, new(big.Int).SetBits(negative))
}

type rationalConvolver struct{}

func (rationalConvolver) Convolve(a, b []*big.Rat, n int) []*big.Rat {
	x, denominatorA := ClearDenominators(a)
	y, denominatorB := ClearDenominators(b)
	return fractions(integerConvolver{}.Convolve(x, y, n), denominatorA.Mul(denominatorA, denominatorB))
}

// ClearDenominators returns the least common denominator of a, and a times it.
// The numerators may share memory with a.
func ClearDenominators(a []*big.Rat) (numerators []*big.Int, denominator *big.Int) {
	denominator = big.NewInt(1)
	var t big.Int
	for _, c := range a {
		if !c.IsInt() {
			denominator.Mul(denominator, t.Quo(c.Denom(), t.GCD(nil, nil, denominator, c.Denom())))
		}
	}
	numerators = make([]*big.Int, len(a))
	for i, c := range a {
		if numerators[i] = c.Num(); denominator.BitLen() > 1 {
			numerators[i] = new(big.Int).Mul(c.Num(), t.Quo(denominator, c.Denom()))
		}
	}
	return numerators, denominator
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
