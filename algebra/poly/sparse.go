// Package poly is polynomial arithmetic over any ring: dense in one variable, sparse in several.
package poly

import (
	"math/big"
	"slices"

	"github.com/slpc-dev/slpc/algebra/ring"
)

// Term is a coefficient times a monomial, which has one exponent for each variable.
type Term[T any] struct {
	Coef T
	Exp  []uint32
}

// Sparse is a polynomial in several variables: its non-zero terms, in descending lexicographic order.
// Terms and exponents may be shared between polynomials, and must not be changed.
type Sparse[T any] []Term[T]

// Degree returns the total degree, or -1 for zero.
func (p Sparse[T]) Degree() int {
	degree := -1
	for _, t := range p {
		sum := 0
		for _, e := range t.Exp {
			sum += int(e)
		}
		degree = max(degree, sum)
	}
	return degree
}

// SparseRing is the ring of polynomials in Vars variables over Base. Exponents must stay below 2^32.
type SparseRing[T any] struct {
	Base ring.Ring[T]
	Vars int
}

// Const returns c as a polynomial.
func (r SparseRing[T]) Const(c T) Sparse[T] {
	if r.Base.IsZero(c) {
		return nil
	}
	return Sparse[T]{{c, make([]uint32, r.Vars)}}
}

// Var returns the variable with index i.
func (r SparseRing[T]) Var(i int) Sparse[T] {
	v := r.One()
	v[0].Exp[i] = 1
	return v
}

// Collect returns the sum of terms, which it reorders and overwrites.
func (r SparseRing[T]) Collect(terms []Term[T]) Sparse[T] {
	slices.SortStableFunc(terms, func(a, b Term[T]) int { return slices.Compare(b.Exp, a.Exp) })
	sum := terms[:0]
	for _, t := range terms {
		if last := len(sum) - 1; last >= 0 && slices.Equal(sum[last].Exp, t.Exp) {
			sum[last].Coef = r.Base.Add(sum[last].Coef, t.Coef)
		} else {
			sum = append(sum, t)
		}
	}
	return slices.DeleteFunc(sum, func(t Term[T]) bool { return r.Base.IsZero(t.Coef) })
}

func (SparseRing[T]) Zero() Sparse[T]                { return nil }
func (r SparseRing[T]) One() Sparse[T]               { return r.Const(r.Base.One()) }
func (r SparseRing[T]) FromInt(n int64) Sparse[T]    { return r.Const(r.Base.FromInt(n)) }
func (SparseRing[T]) IsZero(a Sparse[T]) bool        { return len(a) == 0 }
func (r SparseRing[T]) Sub(a, b Sparse[T]) Sparse[T] { return r.Add(a, r.Neg(b)) }
func (r SparseRing[T]) Characteristic() uint64       { return ring.Characteristic(r.Base) }

func (r SparseRing[T]) FromRat(q *big.Rat) (Sparse[T], bool) {
	c, ok := r.Base.FromRat(q)
	return r.Const(c), ok
}

func (r SparseRing[T]) Neg(a Sparse[T]) Sparse[T] {
	negated := make(Sparse[T], len(a))
	for i, t := range a {
		negated[i] = Term[T]{r.Base.Neg(t.Coef), t.Exp}
	}
	return negated
}

func (r SparseRing[T]) Add(a, b Sparse[T]) Sparse[T] {
	sum := make(Sparse[T], 0, len(a)+len(b))
	for len(a) > 0 && len(b) > 0 {
		switch order := slices.Compare(a[0].Exp, b[0].Exp); {
		case order > 0:
			sum, a = append(sum, a[0]), a[1:]
		case order < 0:
			sum, b = append(sum, b[0]), b[1:]
		default:
			if c := r.Base.Add(a[0].Coef, b[0].Coef); !r.Base.IsZero(c) {
				sum = append(sum, Term[T]{c, a[0].Exp})
			}
			a, b = a[1:], b[1:]
		}
	}
	return append(append(sum, a...), b...)
}

// Scale returns c*a.
func (r SparseRing[T]) Scale(c T, a Sparse[T]) Sparse[T] {
	scaled := make(Sparse[T], 0, len(a))
	for _, t := range a {
		if t.Coef = r.Base.Mul(c, t.Coef); !r.Base.IsZero(t.Coef) {
			scaled = append(scaled, t)
		}
	}
	return scaled
}

// Derivative returns the derivative of a by the variable with index i.
func (r SparseRing[T]) Derivative(a Sparse[T], i int) (derivative Sparse[T]) {
	for _, t := range a {
		if c := r.Base.Mul(r.Base.FromInt(int64(t.Exp[i])), t.Coef); !r.Base.IsZero(c) {
			exp := slices.Clone(t.Exp)
			exp[i]--
			derivative = append(derivative, Term[T]{c, exp})
		}
	}
	return derivative
}

// Eval returns the value of a at a point with a coordinate for each variable.
func (r SparseRing[T]) Eval(a Sparse[T], point []T) T {
	sum := r.Base.Zero()
	for _, t := range a {
		for i, e := range t.Exp {
			if e > 0 {
				t.Coef = r.Base.Mul(t.Coef, ring.Pow(r.Base, point[i], uint64(e)))
			}
		}
		sum = r.Base.Add(sum, t.Coef)
	}
	return sum
}
