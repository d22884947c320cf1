// Package ring defines rings as values, and the rings of numbers.
//
// An algorithm written against [Ring] or [Field] runs over numbers as a library routine, and over
// the IR builder as a template. To serve as both it must not branch on data: it chooses with
// [IfZero] and [IfPivot], and states what it divides by with [Require]. A ring may implement the
// optional interfaces here to give those functions its own meaning or a faster loop.
package ring

import (
	"math/big"
	"math/bits"

	"github.com/slpc-dev/slpc/runtime/generic"
)

// Ring is a commutative ring with one. Elements are immutable values.
type Ring[T any] = generic.Ring[T]

// Field is a ring with a division that reports whether the divisor is invertible.
type Field[T any] = generic.Field[T]

// Modular is implemented by rings whose characteristic may be a prime.
type Modular interface {
	Characteristic() uint64
}

// Characteristic returns the characteristic of r if that is known to be a prime, and otherwise 0.
func Characteristic[T any](r Ring[T]) uint64 {
	if m, ok := r.(Modular); ok {
		return m.Characteristic()
	}
	return 0
}

// Ordered is a ring of real numbers.
type Ordered[T any] interface {
	// IfLess returns a if x < y and b otherwise.
	IfLess(x, y, a, b T) T
	Abs(a T) T
}

// Radical is a ring with square roots.
type Radical[T any] interface {
	Sqrt(a T) T
}

// Elementary is a ring with the elementary functions.
type Elementary[T any] interface {
	Sin(a T) T
	Cos(a T) T
	Exp(a T) T
	Log(a T) T
}

// Imaginary is a ring with a chosen square root of -1.
type Imaginary[T any] interface {
	I() T
}

// FromBig returns the image of an integer. It is zero if the ring cannot represent n.
func FromBig[T any](r Ring[T], n *big.Int) T {
	if v, ok := r.FromRat(new(big.Rat).SetInt(n)); ok {
		return v
	}
	return r.Zero()
}

// Equal reports whether a and b are known to be equal.
func Equal[T any](r Ring[T], a, b T) bool { return r.IsZero(r.Sub(a, b)) }

// Pow returns a^e, with 0^0 = 1.
func Pow[T any](r Ring[T], a T, e uint64) T {
	if e == 0 {
		return r.One()
	}
	result := a
	for i := bits.Len64(e) - 2; i >= 0; i-- {
		result = r.Mul(result, result)
		if e>>i&1 == 1 {
			result = r.Mul(result, a)
		}
	}
	return result
}
