package ring

import "math/big"

// Z is the ring of integers.
type Z struct{}

func (Z) Zero() *big.Int             { return new(big.Int) }
func (Z) One() *big.Int              { return big.NewInt(1) }
func (Z) FromInt(n int64) *big.Int   { return big.NewInt(n) }
func (Z) Add(a, b *big.Int) *big.Int { return new(big.Int).Add(a, b) }
func (Z) Sub(a, b *big.Int) *big.Int { return new(big.Int).Sub(a, b) }
func (Z) Mul(a, b *big.Int) *big.Int { return new(big.Int).Mul(a, b) }
func (Z) Neg(a *big.Int) *big.Int    { return new(big.Int).Neg(a) }
func (Z) IsZero(a *big.Int) bool     { return a.Sign() == 0 }

func (Z) FromRat(q *big.Rat) (*big.Int, bool) { return new(big.Int).Set(q.Num()), q.IsInt() }

// Q is the field of rational numbers.
type Q struct{}

func (Q) Zero() *big.Rat                      { return new(big.Rat) }
func (Q) One() *big.Rat                       { return big.NewRat(1, 1) }
func (Q) FromInt(n int64) *big.Rat            { return new(big.Rat).SetInt64(n) }
func (Q) FromRat(q *big.Rat) (*big.Rat, bool) { return q, true }
func (Q) Add(a, b *big.Rat) *big.Rat          { return new(big.Rat).Add(a, b) }
func (Q) Sub(a, b *big.Rat) *big.Rat          { return new(big.Rat).Sub(a, b) }
func (Q) Mul(a, b *big.Rat) *big.Rat          { return new(big.Rat).Mul(a, b) }
func (Q) Neg(a *big.Rat) *big.Rat             { return new(big.Rat).Neg(a) }
func (Q) Abs(a *big.Rat) *big.Rat             { return new(big.Rat).Abs(a) }
func (Q) IsZero(a *big.Rat) bool              { return a.Sign() == 0 }
func (Q) IfLess(x, y, a, b *big.Rat) *big.Rat { return pick(x.Cmp(y) < 0, a, b) }

func (Q) Div(a, b *big.Rat) (*big.Rat, bool) {
	if b.Sign() == 0 {
		return new(big.Rat), false
	}
	return new(big.Rat).Quo(a, b), true
}

// Word is the ring of integers modulo 2^64. It has zero divisors, so it shows whether an algorithm
// is really free of division.
type Word struct{}

func (Word) Zero() uint64           { return 0 }
func (Word) One() uint64            { return 1 }
func (Word) FromInt(n int64) uint64 { return uint64(n) }
func (Word) Add(a, b uint64) uint64 { return a + b }
func (Word) Sub(a, b uint64) uint64 { return a - b }
func (Word) Mul(a, b uint64) uint64 { return a * b }
func (Word) Neg(a uint64) uint64    { return -a }
func (Word) IsZero(a uint64) bool   { return a == 0 }

func (Word) FromRat(q *big.Rat) (uint64, bool) {
	modulus := new(big.Int).Lsh(big.NewInt(1), 64)
	v := new(big.Int).ModInverse(q.Denom(), modulus)
	if v == nil {
		return 0, false
	}
	return v.Mod(v.Mul(v, q.Num()), modulus).Uint64(), true
}
