package poly

import (
	"math/big"
	"slices"

	"github.com/slpc-dev/slpc/algebra/ring"
)

// DenseRing is the ring of polynomials in one variable over Base.
//
// A polynomial is the slice of its coefficients, constant first. Arguments may end in zeros; results
// do not, so zero is the empty slice. A result may share memory with an argument: change neither.
type DenseRing[T any] struct{ Base ring.Ring[T] }

// Over returns the polynomials in one variable over r.
func Over[T any](r ring.Ring[T]) DenseRing[T] { return DenseRing[T]{r} }

// Trim returns a without its leading zeros.
func (r DenseRing[T]) Trim(a []T) []T {
	n := len(a)
	for n > 0 && r.Base.IsZero(a[n-1]) {
		n--
	}
	return a[:n:n]
}

// Truncate returns a modulo x^n.
func (r DenseRing[T]) Truncate(a []T, n int) []T { return r.Trim(a[:max(min(n, len(a)), 0)]) }

// Padded returns a fresh slice with the first n coefficients of a, zeros included.
func (r DenseRing[T]) Padded(a []T, n int) []T {
	padded := make([]T, n)
	if i := copy(padded, a); i < n {
		for zero := r.Base.Zero(); i < n; i++ {
			padded[i] = zero
		}
	}
	return padded
}

// Reverse returns x^(n-1) a(1/x), of the first n coefficients of a.
func (r DenseRing[T]) Reverse(a []T, n int) []T {
	reversed := r.Padded(a, n)
	slices.Reverse(reversed)
	return r.Trim(reversed)
}

// Degree returns the degree of a, or -1 for zero.
func (r DenseRing[T]) Degree(a []T) int { return len(r.Trim(a)) - 1 }

// Const returns c as a polynomial.
func (r DenseRing[T]) Const(c T) []T { return r.Trim([]T{c}) }

// X returns the variable.
func (r DenseRing[T]) X() []T { return []T{r.Base.Zero(), r.Base.One()} }

func (DenseRing[T]) Zero() []T                { return nil }
func (r DenseRing[T]) One() []T               { return r.Const(r.Base.One()) }
func (r DenseRing[T]) FromInt(n int64) []T    { return r.Const(r.Base.FromInt(n)) }
func (r DenseRing[T]) IsZero(a []T) bool      { return r.Degree(a) < 0 }
func (r DenseRing[T]) Neg(a []T) []T          { return r.Sub(nil, a) }
func (r DenseRing[T]) Characteristic() uint64 { return ring.Characteristic(r.Base) }

func (r DenseRing[T]) FromRat(q *big.Rat) ([]T, bool) {
	c, ok := r.Base.FromRat(q)
	return r.Const(c), ok
}

// slicewise is a ring with kernels for sums of vectors. y is at least as long as x.
type slicewise[T any] interface {
	AddTo(y, x []T)
	SubFrom(y, x []T)
}

func addTo[T any](r ring.Ring[T], y, x []T) {
	if s, ok := r.(slicewise[T]); ok {
		s.AddTo(y, x)
		return
	}
	for i, c := range x {
		y[i] = r.Add(y[i], c)
	}
}

func subFrom[T any](r ring.Ring[T], y, x []T) {
	if s, ok := r.(slicewise[T]); ok {
		s.SubFrom(y, x)
		return
	}
	for i, c := range x {
		y[i] = r.Sub(y[i], c)
	}
}

func (r DenseRing[T]) Add(a, b []T) []T {
	if len(a) < len(b) {
		a, b = b, a
	}
	if len(b) == 0 {
		return r.Trim(a)
	}
	sum := slices.Clone(a)
	addTo(r.Base, sum, b)
	return r.Trim(sum)
}

func (r DenseRing[T]) Sub(a, b []T) []T {
	if len(b) == 0 {
		return r.Trim(a)
	}
	difference := r.Padded(a, max(len(a), len(b)))
	subFrom(r.Base, difference, b)
	return r.Trim(difference)
}

// Scale returns c*a.
func (r DenseRing[T]) Scale(c T, a []T) []T {
	scaled := ring.Zeros(r.Base, len(a))
	ring.Axpy(r.Base, scaled, c, a)
	return r.Trim(scaled)
}

// Derivative returns a'.
func (r DenseRing[T]) Derivative(a []T) []T {
	derivative := make([]T, max(len(a)-1, 0))
	for i := range derivative {
		derivative[i] = r.Base.Mul(r.Base.FromInt(int64(i+1)), a[i+1])
	}
	return r.Trim(derivative)
}

// Eval returns a(x), by Horner's rule.
func (r DenseRing[T]) Eval(a []T, x T) T {
	if len(a) == 0 {
		return r.Base.Zero()
	}
	value := a[len(a)-1]
	for i := len(a) - 2; i >= 0; i-- {
		value = r.Base.Add(r.Base.Mul(value, x), a[i])
	}
	return value
}

// Compose returns a(b), in O(M(n) log n) operations for a result of degree n.
func (r DenseRing[T]) Compose(a, b []T) []T {
	if a = r.Trim(a); len(a) == 0 {
		return nil
	}
	parts := make([][]T, len(a))
	for i, c := range a {
		parts[i] = r.Const(c)
	}
	for len(parts) > 1 {
		if len(parts)%2 == 1 {
			parts = append(parts, nil)
		}
		for i := range len(parts) / 2 {
			parts[i] = r.Add(parts[2*i], r.Mul(parts[2*i+1], b))
		}
		if parts = parts[:len(parts)/2]; len(parts) > 1 {
			b = r.Mul(b, b)
		}
	}
	return parts[0]
}

// shifted returns the quotient of a by x^n.
func shifted[T any](a []T, n int) []T { return a[min(n, len(a)):] }

// invert returns 1/c. A ring without division can still invert 1 and -1.
func invert[T any](r ring.Ring[T], c T) (T, bool) {
	if ring.Equal(r, c, r.One()) || r.IsZero(r.Add(c, r.One())) {
		return c, true
	}
	if field, ok := r.(ring.Field[T]); ok {
		return field.Div(r.One(), c)
	}
	return c, false
}
