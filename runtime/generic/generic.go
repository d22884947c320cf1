// Package generic declares the ring that code generated with --type generic takes as an argument.
package generic

import "math/big"

// Ring is a commutative ring with one, whose elements have type T.
//
// Elements are values: no method changes an argument, and a result may share memory with one.
type Ring[T any] interface {
	Zero() T
	One() T
	FromInt(n int64) T
	// FromRat reports false if q has no image in the ring.
	FromRat(q *big.Rat) (T, bool)
	Add(a, b T) T
	Sub(a, b T) T
	Mul(a, b T) T
	Neg(a T) T
	// IsZero reports whether a is known to be zero.
	IsZero(a T) bool
}

// Field is a ring with division.
type Field[T any] interface {
	Ring[T]
	// Div returns a/b. It reports false if b has no inverse; the element is then valid but arbitrary.
	Div(a, b T) (T, bool)
}

// Constant returns the image of a decimal integer or fraction such as "-22/7".
func Constant[T any](r Ring[T], text string) (T, bool) {
	q, ok := new(big.Rat).SetString(text)
	if !ok {
		return r.Zero(), false
	}
	return r.FromRat(q)
}
