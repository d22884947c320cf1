package ring

import (
	"fmt"
	"math/big"
	"math/bits"

	"github.com/slpc-dev/slpc/runtime/modp"
)

// Prime is the field of integers modulo a prime below 2^64. Elements lie in [0, p).
type Prime struct{ modp.Modulus }

// NewPrime returns the field with p elements.
func NewPrime(p uint64) (Prime, error) {
	if !IsPrime(p) {
		return Prime{}, fmt.Errorf("%d is not a prime", p)
	}
	return Prime{modp.New(p)}, nil
}

// IsPrime reports whether n is a prime. The answer is certain.
func IsPrime(n uint64) bool {
	// Miller–Rabin with the first twelve primes as witnesses is exact below 2^64.
	witnesses := [...]uint64{2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37}
	for _, w := range witnesses {
		if n%w == 0 || n < 2 {
			return n == w
		}
	}
	m, twos := modp.New(n), bits.TrailingZeros64(n-1)
	for _, w := range witnesses {
		x := m.Pow(w, (n-1)>>twos)
		passed := x == 1
		for i := 0; i < twos && !passed; i++ {
			passed = x == n-1
			x = m.Mul(x, x)
		}
		if !passed {
			return false
		}
	}
	return true
}

func (f Prime) Characteristic() uint64 { return f.P() }
func (Prime) Zero() uint64             { return 0 }
func (Prime) One() uint64              { return 1 }
func (f Prime) Add(a, b uint64) uint64 { return modp.Add(a, b, f.P()) }
func (f Prime) Sub(a, b uint64) uint64 { return modp.Sub(a, b, f.P()) }
func (f Prime) Neg(a uint64) uint64    { return modp.Neg(a, f.P()) }
func (Prime) IsZero(a uint64) bool     { return a == 0 }

// Inv returns 1/a, or 0 for 0.
func (f Prime) Inv(a uint64) uint64 { return modp.Inv(a, f.P()) }

func (f Prime) Div(a, b uint64) (uint64, bool) { return f.Mul(a, f.Inv(b)), b != 0 }

func (f Prime) FromInt(n int64) uint64 {
	if n < 0 {
		return f.Neg(-uint64(n) % f.P())
	}
	return uint64(n) % f.P()
}

// FromBig returns n mod p, without allocating.
func (f Prime) FromBig(n *big.Int) uint64 {
	var r uint64
	words := n.Bits()
	for i := len(words) - 1; i >= 0; i-- {
		if bits.UintSize == 64 {
			r = f.Reduce(r, uint64(words[i]))
		} else {
			r = f.Reduce(r>>32, r<<32|uint64(words[i]))
		}
	}
	if n.Sign() < 0 {
		return f.Neg(r)
	}
	return r
}

func (f Prime) FromRat(q *big.Rat) (uint64, bool) {
	if q.IsInt() {
		return f.FromBig(q.Num()), true
	}
	return f.Div(f.FromBig(q.Num()), f.FromBig(q.Denom()))
}
