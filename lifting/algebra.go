package lifting

import (
	"math/big"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
)

// A local ring is known modulo the powers of one element m: a prime, or the variable of a series.
type local[T any] interface {
	// cover returns a ring that maps onto the quotient by m^k, and the map to canonical elements.
	cover(k int) (r ring.Ring[T], cut func(T) T)
	// constant returns q modulo m^k, and whether it is short enough to multiply by without cutting.
	constant(q *big.Rat, k int) (c T, short, ok bool)
	// shift returns the map that multiplies by m^k. For negative k the division is exact.
	shift(k int) func(T) T
	// invert returns the inverse modulo m of a polynomial modulo another.
	invert(a, modulus []T) ([]T, bool)
}

// An element is a polynomial that is reduced only when a product needs it so. A sum of products then
// costs one reduction. Reducing changes the coefficients but not the element that they stand for.
type element[T any] struct {
	coefs   []T
	reduced bool
	// short marks a constant that hardly lengthens what it multiplies.
	short bool
}

// algebra is the ring of polynomials modulo a monic one and m^precision.
type algebra[T any] struct {
	local     local[T]
	precision int
	dense     poly.DenseRing[T]
	cut       func(T) T
	// reciprocal is the inverse of the reversed modulus, as a series.
	modulus, reciprocal []T
	half                *algebra[T]
}

func newAlgebra[T any](l local[T], precision int, modulus []T) *algebra[T] {
	cover, cut := l.cover(precision)
	a := &algebra[T]{local: l, precision: precision, dense: poly.Over(cover), cut: cut}
	a.modulus, a.reciprocal = a.canonical(modulus), a.dense.One()
	r, degree := a.dense, len(modulus)-1
	reversed := r.Reverse(a.modulus, degree+1)
	for known := 1; known < degree; known *= 2 {
		length := min(2*known, degree)
		miss := a.canonical(r.Padded(r.MulLow(reversed, a.reciprocal, length), length)[known:])
		a.reciprocal = append(r.Padded(a.reciprocal, known), a.canonical(r.Neg(r.MulLow(a.reciprocal, miss, length-known)))...)
	}
	return a
}

// at returns the same algebra at a lower precision.
func (a *algebra[T]) at(precision int) *algebra[T] {
	cover, cut := a.local.cover(precision)
	low := &algebra[T]{local: a.local, precision: precision, dense: poly.Over(cover), cut: cut}
	low.modulus, low.reciprocal = low.canonical(a.modulus), low.canonical(a.reciprocal)
	return low
}

func mapped[S, T any](from []S, f func(S) T) []T {
	to := make([]T, len(from))
	for i, x := range from {
		to[i] = f(x)
	}
	return to
}

func (a *algebra[T]) canonical(p []T) []T { return a.dense.Trim(mapped(p, a.cut)) }

// from returns the element of a polynomial of lower degree than the modulus, at any precision.
func (a *algebra[T]) from(p []T) *element[T] {
	return &element[T]{coefs: a.canonical(p), reduced: true}
}

// coefs returns the reduced polynomial of x.
func (a *algebra[T]) coefs(x *element[T]) []T {
	if x.reduced {
		return x.coefs
	}
	r, p, degree := a.dense, x.coefs, len(a.modulus)-1
	if excess := len(p) - degree; excess > 0 {
		quotient := a.canonical(r.MulLow(a.canonical(r.Reverse(p[degree:], excess)), a.reciprocal, excess))
		p = r.Sub(p[:degree], r.MulLow(r.Reverse(quotient, excess), a.modulus, degree))
	}
	x.coefs, x.reduced = a.canonical(p), true
	return x.coefs
}

func (a *algebra[T]) Zero() *element[T]         { return &element[T]{reduced: true, short: true} }
func (a *algebra[T]) One() *element[T]          { return a.FromInt(1) }
func (a *algebra[T]) IsZero(x *element[T]) bool { return len(a.coefs(x)) == 0 }

func (a *algebra[T]) FromInt(n int64) *element[T] {
	x, _ := a.FromRat(new(big.Rat).SetInt64(n))
	return x
}

func (a *algebra[T]) FromRat(q *big.Rat) (*element[T], bool) {
	c, short, ok := a.local.constant(q, a.precision)
	return &element[T]{coefs: a.dense.Const(c), reduced: true, short: short}, ok
}

func (a *algebra[T]) Neg(x *element[T]) *element[T] {
	return &element[T]{coefs: a.dense.Neg(x.coefs), reduced: x.reduced, short: x.short}
}

func (a *algebra[T]) Add(x, y *element[T]) *element[T] {
	return &element[T]{coefs: a.dense.Add(x.coefs, y.coefs)}
}

func (a *algebra[T]) Sub(x, y *element[T]) *element[T] {
	return &element[T]{coefs: a.dense.Sub(x.coefs, y.coefs)}
}

func (a *algebra[T]) Mul(x, y *element[T]) *element[T] {
	if !x.short && !y.short {
		a.coefs(x)
		a.coefs(y)
	}
	if len(y.coefs) == 1 {
		x, y = y, x
	}
	if len(x.coefs) == 1 {
		return &element[T]{coefs: a.dense.Scale(x.coefs[0], y.coefs)}
	}
	return &element[T]{coefs: a.dense.Mul(x.coefs, y.coefs)}
}

func (a *algebra[T]) Div(x, y *element[T]) (*element[T], bool) {
	inverse, ok := a.invert(y)
	return a.Mul(x, inverse), ok
}

// invert lifts the inverse modulo m by Newton's iteration.
func (a *algebra[T]) invert(x *element[T]) (*element[T], bool) {
	if a.precision == 1 {
		inverse, ok := a.local.invert(a.coefs(x), a.modulus)
		return a.from(inverse), ok
	}
	if a.half == nil {
		a.half = a.at((a.precision + 1) / 2)
	}
	half := a.half
	low, ok := half.invert(half.from(a.coefs(x)))
	if !ok {
		return a.Zero(), false
	}
	miss := half.from(mapped(a.coefs(a.Sub(a.One(), a.Mul(x, low))), a.local.shift(-half.precision)))
	return a.from(a.dense.Add(low.coefs, mapped(half.coefs(half.Mul(low, miss)), a.local.shift(half.precision)))), true
}
