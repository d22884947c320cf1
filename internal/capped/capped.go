// Package capped is the rational numbers with a bound on their size. A short program can square
// a number until memory runs out, so exact evaluation of user input goes through it.
package capped

import (
	"math/big"

	"github.com/slpc-dev/slpc/algebra/ring"
)

// Q is [ring.Q], except that a result of more than Bits bits is zero, and Exceeded is called.
type Q struct {
	ring.Q
	Bits     int
	Exceeded func()
}

func (q Q) cap(x *big.Rat) *big.Rat {
	if max(x.Num().BitLen(), x.Denom().BitLen()) > q.Bits {
		q.Exceeded()
		return q.Zero()
	}
	return x
}

func (q Q) Add(a, b *big.Rat) *big.Rat { return q.cap(q.Q.Add(a, b)) }
func (q Q) Sub(a, b *big.Rat) *big.Rat { return q.cap(q.Q.Sub(a, b)) }
func (q Q) Mul(a, b *big.Rat) *big.Rat { return q.cap(q.Q.Mul(a, b)) }

func (q Q) Div(a, b *big.Rat) (*big.Rat, bool) {
	quotient, ok := q.Q.Div(a, b)
	return q.cap(quotient), ok
}
