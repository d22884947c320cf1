package ir

import (
	"fmt"
	"math"
	"math/big"
)

// ErrConstantTooLarge is the error of a constant that passes [MaxConstantBits].
var ErrConstantTooLarge = fmt.Errorf("a constant passes the limit of %d bits", MaxConstantBits)

// CheckConstant returns an error if q has no value in the domain.
func (d Domain) CheckConstant(q *big.Rat) error {
	switch {
	case max(q.Num().BitLen(), q.Denom().BitLen()) > MaxConstantBits:
		return ErrConstantTooLarge
	case !d.Divides() && !q.IsInt():
		return fmt.Errorf("the constant %s is not an integer, and %w", brief(q), d.Check(OpDiv))
	case d.Kind == Modular && !q.IsInt() && new(big.Int).Rem(q.Denom(), new(big.Int).SetUint64(d.Modulus)).Sign() == 0:
		return fmt.Errorf("the denominator of %s is zero modulo %d", brief(q), d.Modulus)
	case d.Bits == 0 || q.Sign() == 0 || max(q.Num().BitLen(), q.Denom().BitLen()) < 100:
		return nil
	}
	rounded, _ := q.Float64()
	if d.Bits == 32 {
		single, _ := q.Float32()
		rounded = float64(single)
	}
	if math.IsInf(rounded, 0) {
		return fmt.Errorf("the constant %s overflows float%d", brief(q), d.Bits)
	}
	return nil
}

// brief spells a constant for a message.
func brief(q *big.Rat) string {
	if max(q.Num().BitLen(), q.Denom().BitLen()) < 100 {
		return q.RatString()
	}
	return new(big.Float).SetPrec(32).SetRat(q).Text('g', 6)
}

// Const returns the constant q, which the caller must not change afterwards.
// It is an error if q has no value in the domain.
func (b *Builder) Const(q *big.Rat) Value {
	d := b.f.Domain
	d.Bits = 0 // a constant out of range may yet be folded away; Finish checks those that remain
	if err := d.CheckConstant(q); err != nil {
		return b.fail(err)
	}
	if d.Kind == Modular {
		residue, _ := b.field.FromRat(q)
		if residue > d.Modulus/2 {
			return b.intern(new(big.Rat).SetInt64(-int64(d.Modulus - residue)))
		}
		return b.intern(new(big.Rat).SetInt64(int64(residue)))
	}
	return b.intern(q)
}

func (b *Builder) intern(q *big.Rat) Value {
	if q.IsInt() && q.Num().IsInt64() {
		return internAs(b, b.small, q.Num().Int64(), q)
	}
	return internAs(b, b.large, q.Num().Text(16)+"/"+q.Denom().Text(16), q)
}

func internAs[K comparable](b *Builder, index map[K]Value, key K, q *big.Rat) Value {
	v, ok := index[key]
	if !ok {
		b.f.Consts = append(b.f.Consts, q)
		v = b.emit(OpConst, Value(len(b.f.Consts)-1), 0, 0)
		index[key] = v
	}
	return v
}

// Constant returns the value of v if it is a constant element. The caller must not change it.
func (b *Builder) Constant(v Value) (*big.Rat, bool) {
	if in := b.f.Code[v]; in.Op == OpConst {
		return b.f.Consts[in.A], true
	}
	return nil, false
}

func (b *Builder) constants(x, y Value) (p, q *big.Rat, ok bool) {
	if p, ok = b.Constant(x); ok {
		q, ok = b.Constant(y)
	}
	return p, q, ok
}

// Zero returns the constant 0.
func (b *Builder) Zero() Value { return zero }

// One returns the constant 1.
func (b *Builder) One() Value { return one }

// FromInt returns the constant n.
func (b *Builder) FromInt(n int64) Value {
	if v, ok := b.small[n]; ok {
		return v
	}
	return b.Const(new(big.Rat).SetInt64(n))
}

// FromRat is [Builder.Const] that reports, and does not record, a constant that the domain lacks.
func (b *Builder) FromRat(q *big.Rat) (Value, bool) {
	if b.f.Domain.CheckConstant(q) != nil {
		return zero, false
	}
	return b.Const(q), true
}

// IsZero reports whether v is the constant 0. [Builder.EqualsZero] tests at run time.
func (b *Builder) IsZero(v Value) bool { return v == zero }

// I returns the imaginary unit.
func (b *Builder) I() Value { return b.checked(OpImag, 0) }

// Count returns the whole number n as a count.
func (b *Builder) Count(n int) Value { return b.emit(OpCount, Value(n), 0, 0) }
