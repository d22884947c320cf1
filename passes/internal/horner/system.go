// Package horner finds a short program for a set of sparse polynomials with small integer coefficients.
//
// A polynomial is split in two, again and again: by a variable (Horner's rule), by a coefficient, by
// a multiple of a polynomial that is computed anyway, or by a product of two kernels. Parts that are
// equal up to a monomial and a constant are computed once. A search over global orders of the
// variables gives the first program, and annealing then revises one split at a time.
//
// Every step is an identity over the integers, so the program holds in any commutative ring. The
// search does integer arithmetic only, to be the same on every port.
package horner

import (
	"cmp"
	"math/bits"
	"slices"
)

// Limits on a term.
const (
	MaxCoefficient = 1<<31 - 1
	MaxExponent    = 1 << 30
)

// Atom names a variable. Atoms are numbered from 0.
type Atom uint32

// Power is an atom with a positive exponent.
type Power struct {
	Atom Atom
	Exp  int32
}

// Monomial is a product of powers, by increasing atom.
type Monomial []Power

// Term is a monomial with a non-zero coefficient.
type Term struct {
	Coef     int32
	Monomial Monomial
}

// term is a [Term] made ready for matching. Both hashes are logarithms: that of a product is the
// sum of those of its factors.
type term struct {
	shape uint64 // of the monomial
	hash  uint64 // of the monomial, the coefficient and its sign
	coef  int32
	mono  int32 // index in System.monomials
}

// System is a set of polynomials. The zero value is empty.
type System struct {
	monomials []Monomial
	polys     [][]term
	constant  []bool // by atom
	logs      logarithms
}

// NewAtom adds a variable. One that stands for a constant is never chosen to lead a Horner scheme.
func (s *System) NewAtom(constant bool) Atom {
	s.constant = append(s.constant, constant)
	return Atom(len(s.constant) - 1)
}

// Add adds a polynomial with one term or more, whose monomials are distinct, and returns its index.
func (s *System) Add(terms []Term) int {
	slices.SortFunc(terms, func(a, b Term) int { return b.Monomial.Compare(a.Monomial) })
	p := make([]term, len(terms))
	for i, t := range terms {
		shape := t.Monomial.Hash()
		p[i] = term{shape, shape + s.logs.of(t.Coef), t.Coef, int32(len(s.monomials))}
		s.monomials = append(s.monomials, t.Monomial)
	}
	s.polys = append(s.polys, p)
	return len(s.polys) - 1
}

// Terms returns the number of terms in all polynomials.
func (s *System) Terms() int { return len(s.monomials) }

// Compare is the lexicographic order, which multiplication preserves.
func (m Monomial) Compare(n Monomial) int {
	for i := range min(len(m), len(n)) {
		if m[i] != n[i] {
			return cmp.Or(cmp.Compare(n[i].Atom, m[i].Atom), cmp.Compare(m[i].Exp, n[i].Exp))
		}
	}
	return cmp.Compare(len(m), len(n))
}

func (a Atom) hash() uint64 { return mix(uint64(a)+0x51ed270b0f3c9a77) | 1 }

// Hash returns a hash that adds up when monomials are multiplied.
func (m Monomial) Hash() (h uint64) {
	for _, p := range m {
		h += uint64(p.Exp) * p.Atom.hash()
	}
	return h
}

func (m Monomial) exponent(a Atom) int32 {
	for _, p := range m {
		if p.Atom == a {
			return p.Exp
		}
	}
	return 0
}

// Times returns m * n^k, where k may be negative if that divides m.
func (m Monomial) Times(n Monomial, k int32) Monomial {
	if len(n) == 0 {
		return m
	}
	size := len(m)
	if k > 0 {
		size += len(n)
	}
	product := make(Monomial, 0, size)
	for _, p := range n {
		for len(m) > 0 && m[0].Atom < p.Atom {
			product, m = append(product, m[0]), m[1:]
		}
		p.Exp *= k
		if len(m) > 0 && m[0].Atom == p.Atom {
			p.Exp, m = p.Exp+m[0].Exp, m[1:]
		}
		if p.Exp != 0 {
			product = append(product, p)
		}
	}
	return append(product, m...)
}

// content returns the greatest monomial that divides the terms.
func (s *System) content(terms []term) Monomial {
	common := slices.Clone(s.monomials[terms[len(terms)-1].mono])
	for _, t := range terms[:len(terms)-1] {
		kept, m := common[:0], s.monomials[t.mono]
		for _, p := range common {
			for len(m) > 0 && m[0].Atom < p.Atom {
				m = m[1:]
			}
			if len(m) > 0 && m[0].Atom == p.Atom {
				kept = append(kept, Power{p.Atom, min(p.Exp, m[0].Exp)})
			}
		}
		if common = kept; len(common) == 0 {
			break
		}
	}
	return common
}

// scalarContent returns the gcd of the coefficients, with the sign of the first.
func scalarContent(terms []term) int32 {
	g := abs(terms[0].coef)
	for _, t := range terms[1:] {
		if g == 1 {
			break
		}
		g = gcd(g, t.coef)
	}
	if terms[0].coef < 0 {
		return -g
	}
	return g
}

func gcd(a, b int32) int32 {
	for a, b = abs(a), abs(b); b != 0; {
		a, b = b, a%b
	}
	return a
}

func abs[T int32 | int64](n T) T { return max(n, -n) }

func mix(x uint64) uint64 {
	x = (x ^ x>>31) * 0x9e3779b97f4a7c15
	x = (x ^ x>>29) * 0xd6e8feb86659fd93
	return x ^ x>>32
}

// fingerprint hashes a polynomial up to a constant and a monomial factor, one term at a time, in order.
type fingerprint struct {
	first, sum uint64
	terms      int
}

func (f *fingerprint) add(hash uint64) {
	if f.terms == 0 {
		f.first = hash
	}
	f.terms++
	f.sum += mix(hash - f.first)
}

// key is mixed once more, or the key of (1+x)*(1+y) would be that of 1+x+y.
func (f fingerprint) key() uint64 { return mix(f.sum + 1) }

func fingerprintOf(terms []term) (f fingerprint) {
	for i := range terms {
		f.add(terms[i].hash)
	}
	return f
}

// logarithms hashes integers so that products become sums, and remembers the results. Large prime
// factors are not separated, which can only hide a match.
type logarithms struct {
	small [256]uint64
	large map[int32]uint64
}

const logMinusOne = 1 << 63

func (l *logarithms) of(n int32) uint64 {
	switch {
	case n < 0:
		return l.of(-n) + logMinusOne
	case n == 1:
		return 0
	case int(n) < len(l.small):
		if l.small[n] == 0 {
			l.small[n] = logarithm(uint32(n))
		}
		return l.small[n]
	}
	h, ok := l.large[n]
	if !ok {
		if h = logarithm(uint32(n)); l.large == nil {
			l.large = map[int32]uint64{}
		}
		l.large[n] = h
	}
	return h
}

func logarithm(n uint32) uint64 {
	prime := func(p uint32) uint64 { return mix(uint64(p)<<32+0x2545f491) | 1 }
	twos := bits.TrailingZeros32(n)
	h := uint64(twos) * prime(2)
	n >>= twos
	for p := uint32(3); p < 1024 && p*p <= n; p += 2 {
		for ; n%p == 0; n /= p {
			h += prime(p)
		}
	}
	if n > 1 {
		h += prime(n)
	}
	return h
}

// random is a small seeded generator.
type random uint64

func (r *random) next() uint64 {
	*r += 0x9e3779b97f4a7c15
	return mix(uint64(*r))
}

func (r *random) below(n int) int { return int((r.next() >> 32) * uint64(n) >> 32) }
