package bigint

import (
	"math/big"
	"math/bits"
)

// MulPoly returns the product of two integer polynomials, constant term first, by one product of
// integers in which each coefficient has a slot of its own.
func MulPoly(a, b []*big.Int) []*big.Int {
	if len(a) == 0 || len(b) == 0 {
		return nil
	}
	slot := (MaxBits(a)+MaxBits(b)+bits.Len(uint(min(len(a), len(b)))))/bits.UintSize + 1
	return unpack(Mul(new(big.Int), pack(a, slot), pack(b, slot)), slot, len(a)+len(b)-1)
}

// pack returns the value of a polynomial at the power of two that slot words make.
func pack(coefficients []*big.Int, slot int) *big.Int {
	positive, negative := make([]big.Word, slot*len(coefficients)), make([]big.Word, slot*len(coefficients))
	for i, c := range coefficients {
		if c.Sign() < 0 {
			copy(negative[i*slot:], c.Bits())
		} else {
			copy(positive[i*slot:], c.Bits())
		}
	}
	x := new(big.Int).SetBits(positive)
	return x.Sub(x, new(big.Int).SetBits(negative))
}

// unpack inverts pack for coefficients that leave the top bit of a slot free.
func unpack(x *big.Int, slot, count int) []*big.Int {
	one := big.NewInt(1)
	base := new(big.Int).Lsh(one, uint(slot*bits.UintSize))
	coefficients, words, borrowed := make([]*big.Int, count), x.Bits(), false
	for i := range coefficients {
		c := new(big.Int).SetBits(append([]big.Word(nil), words[min(i*slot, len(words)):min((i+1)*slot, len(words))]...))
		if borrowed {
			c.Add(c, one)
		}
		if borrowed = c.BitLen() >= slot*bits.UintSize; borrowed {
			c.Sub(c, base)
		}
		coefficients[i] = setWords(c, c.Bits(), (c.Sign() < 0) != (x.Sign() < 0))
	}
	return coefficients
}

// setWords sets z to the number with the given magnitude, which it keeps, and sign.
func setWords(z *big.Int, magnitude []big.Word, negative bool) *big.Int {
	if z.SetBits(magnitude); negative {
		z.Neg(z)
	}
	return z
}
