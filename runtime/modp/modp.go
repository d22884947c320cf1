// Package modp is word arithmetic modulo a number below 2^64. Operands and results lie in [0, p).
package modp

import "math/bits"

// Add returns a + b mod p.
func Add(a, b, p uint64) uint64 { return Sub(a, p-b, p) }

// Sub returns a - b mod p. It also accepts b = p.
func Sub(a, b, p uint64) uint64 {
	d, borrow := bits.Sub64(a, b, 0)
	return d + p&-borrow
}

// Trim returns a mod p, for a < 2p.
func Trim(a, p uint64) uint64 { return Sub(a, p, p) }

// Neg returns -a mod p.
func Neg(a, p uint64) uint64 { return Sub(0, a, p) }

// Inv returns 1/a mod p, or 0 if there is no inverse.
func Inv(a, p uint64) uint64 {
	// The cofactors of Euclid's algorithm alternate in sign, so their magnitudes fit a word.
	r0, r1, s0, s1, negative := p, a, uint64(0), uint64(1), true
	for r1 != 0 {
		q := r0 / r1
		r0, r1, s0, s1, negative = r1, r0-q*r1, s1, s0+q*s1, !negative
	}
	switch {
	case r0 != 1:
		return 0
	case negative:
		return p - s0
	}
	return s0
}

// Modulus holds p with a reciprocal, so that a product is reduced without dividing.
type Modulus struct {
	p          uint64
	normalized uint64 // p << shift, with the top bit set
	reciprocal uint64 // floor((2^128 - 1) / normalized) - 2^64
	shift      uint
}

// New returns the modulus p, which must be at least 2.
func New(p uint64) Modulus {
	shift := uint(bits.LeadingZeros64(p))
	normalized := p << shift
	reciprocal, _ := bits.Div64(^normalized, ^uint64(0), normalized)
	return Modulus{p, normalized, reciprocal, shift}
}

// P returns the modulus as a number.
func (m Modulus) P() uint64 { return m.p }

// Mul returns a * b mod p.
func (m Modulus) Mul(a, b uint64) uint64 {
	hi, lo := bits.Mul64(a<<(m.shift&63), b)
	return m.remainder(hi, lo)
}

// Reduce returns (hi * 2^64 + lo) mod p, for hi < p.
func (m Modulus) Reduce(hi, lo uint64) uint64 {
	s := m.shift & 63
	return m.remainder(hi<<s|lo>>1>>(63-s), lo<<s)
}

// remainder is Möller and Granlund's division of two words by one, on shifted operands.
func (m Modulus) remainder(hi, lo uint64) uint64 {
	q, fraction := bits.Mul64(hi, m.reciprocal)
	fraction, carry := bits.Add64(fraction, lo, 0)
	r := lo - (q+hi+carry+1)*m.normalized
	_, over := bits.Sub64(fraction, r, 0)
	r += m.normalized & -over
	if r >= m.normalized {
		r -= m.normalized
	}
	return r >> (m.shift & 63)
}

// Pow returns a^e mod p.
func (m Modulus) Pow(a, e uint64) uint64 {
	r := uint64(1)
	for ; e > 0; e >>= 1 {
		if e&1 == 1 {
			r = m.Mul(r, a)
		}
		a = m.Mul(a, a)
	}
	return r
}
