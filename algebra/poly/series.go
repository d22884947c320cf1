package poly

import (
	"math/big"
	"slices"

	"github.com/slpc-dev/slpc/algebra/ring"
)

// Series is the ring of power series over Base modulo x^Precision, with Precision at least 1.
// Its elements are polynomials as in [DenseRing]. Arguments may be longer than Precision.
type Series[T any] struct {
	Base      ring.Ring[T]
	Precision int
}

func (s Series[T]) dense() DenseRing[T] { return DenseRing[T]{s.Base} }

// Reduce returns a modulo x^Precision.
func (s Series[T]) Reduce(a []T) []T { return s.dense().Truncate(a, s.Precision) }

// Const returns c as a series.
func (s Series[T]) Const(c T) []T { return s.dense().Const(c) }

func (Series[T]) Zero() []T                        { return nil }
func (s Series[T]) One() []T                       { return s.dense().One() }
func (s Series[T]) FromInt(n int64) []T            { return s.dense().FromInt(n) }
func (s Series[T]) FromRat(q *big.Rat) ([]T, bool) { return s.dense().FromRat(q) }
func (s Series[T]) Add(a, b []T) []T               { return s.dense().Add(s.Reduce(a), s.Reduce(b)) }
func (s Series[T]) Sub(a, b []T) []T               { return s.dense().Sub(s.Reduce(a), s.Reduce(b)) }
func (s Series[T]) Neg(a []T) []T                  { return s.dense().Neg(s.Reduce(a)) }
func (s Series[T]) Mul(a, b []T) []T               { return s.dense().MulLow(a, b, s.Precision) }
func (s Series[T]) IsZero(a []T) bool              { return len(s.Reduce(a)) == 0 }
func (s Series[T]) Characteristic() uint64         { return ring.Characteristic(s.Base) }

// Div returns a/b. It reports false if the constant term of b has no inverse.
func (s Series[T]) Div(a, b []T) ([]T, bool) {
	inverse, ok := s.dense().InverseSeries(b, s.Precision)
	return s.Mul(a, inverse), ok
}

// IfPivot compares constant terms, since they decide whether a series has an inverse.
func (s Series[T]) IfPivot(candidate, current, a, b []T) []T {
	r := s.dense()
	better := ring.IfPivot(s.Base, r.Eval(r.Truncate(candidate, 1), s.Base.Zero()),
		r.Eval(r.Truncate(current, 1), s.Base.Zero()), s.Base.One(), s.Base.Zero())
	switch {
	case s.Base.IsZero(better):
		return b
	case ring.Equal(s.Base, better, s.Base.One()):
		return a
	}
	n := max(len(a), len(b))
	chosen, other := r.Padded(a, n), r.Padded(b, n)
	for i := range chosen {
		chosen[i] = ring.IfZero(s.Base, better, other[i], chosen[i])
	}
	return chosen
}

// Convolve multiplies polynomials whose coefficients are series, as one product over Base.
func (s Series[T]) Convolve(a, b [][]T, n int) [][]T {
	x := mapped(a, s.Reduce)
	y := x
	if !sameSlice(a, b) {
		y = mapped(b, s.Reduce)
	}
	// The copies let go of the packed product, half of which is beyond the precision.
	return mapped(s.dense().Convolve(x, y, n), func(c []T) []T { return slices.Clone(s.Reduce(c)) })
}

// residue returns the image of a in the base ring, which differs from a by a nilpotent.
func (s Series[T]) residue(a []T) []T { return s.dense().Truncate(a, 1) }

func mapped[S, T any](from []S, f func(S) T) []T {
	to := make([]T, len(from))
	for i, x := range from {
		to[i] = f(x)
	}
	return to
}
