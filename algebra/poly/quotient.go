package poly

import (
	"errors"
	"math/big"

	"github.com/slpc-dev/slpc/algebra/ring"
)

// Quotient is the ring of polynomials modulo one of positive degree. Its elements are polynomials
// of lower degree, as in [DenseRing]. It is a field if the base is one and the modulus is irreducible.
type Quotient[T any] struct {
	dense      DenseRing[T]
	modulus    []T // monic
	reciprocal []T // nil where long division is faster
}

// NewQuotient returns the polynomials over base modulo a polynomial whose leading coefficient has an inverse.
func NewQuotient[T any](base ring.Ring[T], modulus []T) (Quotient[T], error) {
	r := Over(base)
	if modulus = r.Trim(modulus); len(modulus) < 2 {
		return Quotient[T]{}, errors.New("the modulus of a quotient ring must have positive degree")
	}
	inverse, ok := invert(base, modulus[len(modulus)-1])
	if !ok {
		return Quotient[T]{}, errors.New("the leading coefficient of the modulus has no inverse")
	}
	q := Quotient[T]{dense: r, modulus: append(r.Padded(r.Scale(inverse, modulus), len(modulus)-1), base.One())}
	// Over a ring of polynomials, long division would pay for a transform in every coefficient product.
	_, nested := base.(interface{ nested() })
	if _, floating := base.(ring.Floating[T]); !floating && (len(modulus) >= newtonLength || nested && len(modulus) > 4) {
		q.reciprocal = r.reciprocal(q.modulus, base.One(), len(modulus)-1)
	}
	return q, nil
}

func (DenseRing[T]) nested() {}
func (Series[T]) nested()    {}
func (Quotient[T]) nested()  {}

// Base returns the ring of the coefficients.
func (q Quotient[T]) Base() ring.Ring[T] { return q.dense.Base }

// Modulus returns the modulus, made monic.
func (q Quotient[T]) Modulus() []T { return q.modulus }

// Reduce returns the element that any polynomial stands for.
func (q Quotient[T]) Reduce(a []T) []T {
	switch a = q.dense.Trim(a); {
	case len(a) < len(q.modulus):
	case q.reciprocal == nil || len(a) < len(q.modulus)+2:
		_, a = q.dense.longDivision(a, q.modulus, q.dense.Base.One())
	default:
		_, a = q.dense.divideByReciprocal(a, q.modulus, q.reciprocal)
	}
	return a
}

// Const returns c as an element.
func (q Quotient[T]) Const(c T) []T { return q.dense.Const(c) }

// X returns the class of the variable.
func (q Quotient[T]) X() []T { return q.Reduce(q.dense.X()) }

func (Quotient[T]) Zero() []T                        { return nil }
func (q Quotient[T]) One() []T                       { return q.dense.One() }
func (q Quotient[T]) FromInt(n int64) []T            { return q.dense.FromInt(n) }
func (q Quotient[T]) FromRat(c *big.Rat) ([]T, bool) { return q.dense.FromRat(c) }
func (q Quotient[T]) Add(a, b []T) []T               { return q.dense.Add(a, b) }
func (q Quotient[T]) Sub(a, b []T) []T               { return q.dense.Sub(a, b) }
func (q Quotient[T]) Neg(a []T) []T                  { return q.dense.Neg(a) }
func (q Quotient[T]) Mul(a, b []T) []T               { return q.Reduce(q.dense.Mul(a, b)) }
func (q Quotient[T]) IsZero(a []T) bool              { return q.dense.IsZero(a) }
func (q Quotient[T]) Characteristic() uint64         { return q.dense.Characteristic() }

// Dot returns the sum of a[i]*b[i], with one reduction.
func (q Quotient[T]) Dot(a, b [][]T) []T { return q.Reduce(ring.Dot(q.dense, a, b)) }

// Axpy adds c*x[i] to y[i].
func (q Quotient[T]) Axpy(y [][]T, c []T, x [][]T) {
	for i := range x {
		y[i] = q.Add(y[i], q.Mul(c, x[i]))
	}
}

// Convolve multiplies polynomials whose coefficients are elements, as one product over the base.
func (q Quotient[T]) Convolve(a, b [][]T, n int) [][]T {
	return mapped(q.dense.Convolve(a, b, n), q.Reduce)
}

// Div returns a/b. Over a field, or a [Series] over one, it reports false exactly when b has no
// inverse. Over other rings it also does so when Euclid's algorithm meets a zero divisor.
func (q Quotient[T]) Div(a, b []T) ([]T, bool) {
	modulus, image := q.modulus, b
	local, lifts := q.dense.Base.(interface{ residue(T) T })
	if lifts {
		modulus, image = mapped(modulus, local.residue), mapped(b, local.residue)
	}
	e := euclid[T]{DenseRing: q.dense}
	g, m := e.run(modulus, image, true)
	if e.failed || len(g) != 1 {
		return nil, false
	}
	scale, ok := invert(q.dense.Base, g[0])
	if !ok {
		return nil, false
	}
	inverse := q.dense.Scale(scale, m[0][1])
	// The error is nilpotent and Newton's step squares it, so a word's worth of steps is enough.
	for step := 0; lifts && step < 64; step++ {
		miss := q.Sub(q.One(), q.Mul(b, inverse))
		if len(miss) == 0 {
			break
		}
		inverse = q.Add(inverse, q.Mul(inverse, miss))
	}
	return q.Mul(a, inverse), true
}
