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

// Run is a ring during one call of a generated function. It remembers whether a constant or a
// quotient did not exist.
type Run[T any] struct {
	Ring[T]
	failed bool
}

// OK reports whether every constant and quotient existed.
func (r *Run[T]) OK() bool { return !r.failed }

// Constant returns the image of a decimal integer or fraction such as "-22/7".
func (r *Run[T]) Constant(text string) T {
	if q, ok := new(big.Rat).SetString(text); ok {
		if c, ok := r.FromRat(q); ok {
			return c
		}
	}
	r.failed = true
	return r.Zero()
}

// Quo returns a/b in a ring that is a [Field]. A zero divisor gives zero and no failure: the generated
// code tests for that itself, where the quotient is used.
func (r *Run[T]) Quo(a, b T) T {
	if r.IsZero(b) {
		return r.Zero()
	}
	q, ok := r.Ring.(Field[T]).Div(a, b)
	r.failed = r.failed || !ok
	return q
}
