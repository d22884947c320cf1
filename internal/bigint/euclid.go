package bigint

import (
	"math/big"
	"math/bits"
)

const (
	// wordChunk is the number of bits that one round in machine words removes.
	wordChunk = 31
	// recursiveBits is the number of bits to remove from which halving the job beats rounds in words.
	recursiveBits = 1500
	// recursiveGCDBits is the length from which the recursion beats math/big's quadratic gcd.
	recursiveGCDBits = 150_000
)

// A euclid is a state of Euclid's algorithm: two remainders, the larger first, and for each the
// cofactors that give it from the starting pair. Only the columns of cofactors that are wanted are kept.
type euclid struct {
	remainders *pair
	columns    []*pair
	// jump, if positive, stops the algorithm where one remainder is over jump bits longer than the next.
	jump int
}

func (e euclid) stopsAt(largerBits, smallerBits int) bool {
	return e.jump > 0 && largerBits-smallerBits > e.jump
}

type pair [2]*big.Int

func newPair(a, b int64) *pair { return &pair{big.NewInt(a), big.NewInt(b)} }

// transform multiplies p by the matrix with the two given columns.
func (p *pair) transform(left, right *pair) {
	var t big.Int
	a, b := Mul(new(big.Int), left[0], p[0]), Mul(new(big.Int), left[1], p[0])
	a.Add(a, Mul(&t, right[0], p[1]))
	b.Add(b, Mul(&t, right[1], p[1]))
	p[0], p[1] = a, b
}

// divide takes one step, unless that would leave a remainder of floor bits or fewer.
func (e euclid) divide(floor int) bool {
	r := e.remainders
	if r[1].Sign() == 0 || e.stopsAt(r[0].BitLen(), r[1].BitLen()) {
		return false
	}
	q, rest := new(big.Int).QuoRem(r[0], r[1], new(big.Int))
	if rest.BitLen() <= floor {
		return false
	}
	r[0], r[1] = r[1], rest
	for _, c := range e.columns {
		t := Mul(new(big.Int), q, c[1])
		c[0], c[1] = c[1], t.Sub(c[0], t)
	}
	return true
}

// reduce takes steps while they leave more than floor bits. Steps that remove k bits depend only on
// the leading 2k, so it finds them there, recursively, and applies them at once.
func (e euclid) reduce(floor int) {
	r := e.remainders
	chunk := wordChunk
	if gap := r[0].BitLen() - floor; gap > recursiveBits {
		chunk = gap/2 + 1
	}
	for r[1].BitLen() > floor {
		n := r[0].BitLen()
		k := min(chunk, n-floor, n/2)
		shift := uint(n - 2*k)
		top := &pair{new(big.Int).Rsh(r[0], shift), new(big.Int).Rsh(r[1], shift)}
		// Two spare bits keep the cofactors below the remainders, so the whole pair stays positive.
		var left, right *pair
		if k <= wordChunk {
			left, right = e.wordSteps(top[0].Uint64(), top[1].Uint64(), k+2)
		} else {
			left, right = newPair(1, 0), newPair(0, 1)
			euclid{top, []*pair{left, right}, e.jump}.reduce(k + 2)
		}
		if right[0].Sign() == 0 {
			if !e.divide(floor) {
				return
			}
			continue
		}
		all := append([]*pair{r}, e.columns...)
		for _, p := range all {
			p.transform(left, right)
		}
		if r[0].Cmp(r[1]) < 0 {
			for _, p := range all {
				p[0], p[1] = p[1], p[0]
			}
		}
	}
}

// wordSteps is reduce for a >= b in machine words. It returns the columns of cofactors.
func (e euclid) wordSteps(a, b uint64, floor int) (left, right *pair) {
	var u0, u1, v0, v1 int64 = 1, 0, 0, 1
	for b>>floor != 0 && (a%b)>>floor != 0 && !e.stopsAt(bits.Len64(a), bits.Len64(b)) {
		q := int64(a / b)
		a, b = b, a%b
		u0, u1, v0, v1 = u1, u0-q*u1, v1, v0-q*v1
	}
	return newPair(u0, u1), newPair(v0, v1)
}

func recursiveGCD(x, y *big.Int) *big.Int {
	if min(x.BitLen(), y.BitLen()) < recursiveGCDBits {
		return new(big.Int).GCD(nil, nil, x, y)
	}
	r := &pair{new(big.Int).Abs(x), new(big.Int).Abs(y)}
	if r[0].Cmp(r[1]) < 0 {
		r[0], r[1] = r[1], r[0]
	}
	for e := (euclid{remainders: r}); r[1].BitLen() >= recursiveGCDBits; e.divide(-1) {
		e.reduce(r[0].BitLen() / 2)
	}
	return new(big.Int).GCD(nil, nil, r[0], r[1])
}
