package bigint

import "math/big"

// Margin is the number of bits by which a modulus must exceed what is reconstructed from it. A
// residue that stands for nothing so small passes with a probability near 2^-Margin.
const Margin = 24

// Reconstruct returns the fraction congruent to x modulo m whose numerator and denominator both
// have at most half of the bits that [Margin] leaves, or false. The denominator is positive.
func Reconstruct(x, m *big.Int) (num, den *big.Int, ok bool) {
	half := (m.BitLen() - Margin) / 2
	return ReconstructWithin(x, m, half, half)
}

// ReconstructWithin returns the fraction, in lowest terms, that is congruent to x modulo m and has
// at most numBits and denBits bits, or false. It finds any such fraction if numBits+denBits+2 is at
// most the length of m. The cost is that of a few products times the logarithm of their length.
func ReconstructWithin(x, m *big.Int, numBits, denBits int) (num, den *big.Int, ok bool) {
	if numBits < 0 || denBits < 1 {
		return nil, nil, false
	}
	num, den = firstRemainder(x, m, numBits)
	// A common factor of a remainder and its cofactor divides m, so one gcd tests both conditions.
	if den.BitLen() > denBits || GCD(num, den).BitLen() != 1 {
		return nil, nil, false
	}
	if den.Sign() < 0 {
		num.Neg(num)
		den.Neg(den)
	}
	return num, den, true
}

// ReconstructFirst returns the first pair in Euclid's algorithm with num ≡ den*x modulo m whose
// product is smaller than m by about margin bits, however the two share the rest. Noise passes with
// a probability near 2^-margin times the length of m. The denominator is positive, and is not
// cancelled: primes that it shares with m are those modulo which x is wrong.
func ReconstructFirst(x, m *big.Int, margin int) (num, den *big.Int, ok bool) {
	r, cofactors := &pair{m, new(big.Int).Mod(x, m)}, newPair(0, 1)
	e := euclid{r, []*pair{cofactors}, margin}
	e.reduce(0)
	e.divide(-1)
	if !e.stopsAt(r[0].BitLen(), r[1].BitLen()) {
		return nil, nil, false
	}
	if cofactors[1].Sign() < 0 {
		r[1].Neg(r[1])
	}
	return r[1], cofactors[1].Abs(cofactors[1]), true
}

// Simple returns a fraction with a denominator of at most half the bits of 2^k, less [Margin]/2,
// that is very near x/2^k, or nil. It finds any such fraction within 2^(Margin/4-k).
func Simple(x *big.Int, k int) *big.Rat {
	m := new(big.Int).Lsh(big.NewInt(1), uint(k))
	num, den := firstRemainder(x, m, k/2)
	if den.BitLen() > (k-Margin)/2 {
		return nil
	}
	whole := Mul(new(big.Int), x, den)
	return new(big.Rat).SetFrac(whole.Rsh(whole.Sub(whole, num), uint(k)), den)
}

// firstRemainder returns the first remainder of m and x with at most the given bits, and the
// cofactor that makes it from x modulo m.
func firstRemainder(x, m *big.Int, bits int) (remainder, cofactor *big.Int) {
	r, cofactors := &pair{m, new(big.Int).Mod(x, m)}, newPair(0, 1)
	e := euclid{remainders: r, columns: []*pair{cofactors}}
	e.reduce(bits)
	for r[1].BitLen() > bits {
		e.divide(-1)
	}
	return r[1], cofactors[1]
}
