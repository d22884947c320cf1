package poly

import (
	"slices"

	"github.com/slpc-dev/slpc/algebra/ring"
)

// newtonLength is the length of quotient and divisor from which division goes by products.
const newtonLength = 48

// DivRem returns the quotient and the remainder of a by b, in O(M(n)) operations. It reports false
// if b is zero or its leading coefficient has no inverse. A monic b needs no division in Base.
func (r DenseRing[T]) DivRem(a, b []T) (quotient, remainder []T, ok bool) {
	if a, b = r.Trim(a), r.Trim(b); len(b) == 0 {
		return nil, a, false
	}
	inverse, ok := invert(r.Base, b[len(b)-1])
	n := len(a) - len(b) + 1
	if !ok || n <= 0 {
		return nil, a, ok
	}
	if _, floating := r.Base.(ring.Floating[T]); floating || min(n, len(b)) < newtonLength {
		quotient, remainder = r.longDivision(a, b, inverse)
		return quotient, remainder, true
	}
	n = min(n, len(b))
	quotient, remainder = r.divideByReciprocal(a, b, r.reciprocal(b, inverse, n))
	return quotient, remainder, true
}

// longDivision divides a by b, which is no longer, given the inverse of b's leading coefficient.
func (r DenseRing[T]) longDivision(a, b []T, inverse T) (quotient, remainder []T) {
	degree, work := len(b)-1, slices.Clone(a)
	for i := len(a) - len(b); i >= 0; i-- {
		c := r.Base.Mul(work[i+degree], inverse)
		ring.Axpy(r.Base, work[i:], r.Base.Neg(c), b[:degree])
		work[i+degree] = c
	}
	return r.Trim(work[degree:]), r.Trim(work[:degree])
}

// reciprocal returns the n coefficients of the quotient of x^(deg b + n - 1) by b.
func (r DenseRing[T]) reciprocal(b []T, inverse T, n int) []T {
	top := shifted(b, max(len(b)-n, 0))
	return r.Reverse(r.inverseSeries(r.Reverse(top, len(top)), inverse, n), n)
}

// divideByReciprocal finds the quotient from the top, as many coefficients at a time as reciprocal has.
func (r DenseRing[T]) divideByReciprocal(a, b, reciprocal []T) (quotient, remainder []T) {
	degree, work := len(b)-1, slices.Clone(a)
	for end := len(a); end > degree; {
		n := min(len(reciprocal), end-degree)
		top := work[end-n : end]
		block := r.Padded(shifted(r.Mul(top, reciprocal[len(reciprocal)-n:]), n-1), n)
		end -= n
		subFrom(r.Base, work[end-degree:], r.MulLow(block, b, degree))
		copy(top, block)
	}
	return r.Trim(work[degree:]), r.Trim(work[:degree])
}

// InverseSeries returns 1/a modulo x^n. It reports false if the constant term has no inverse.
func (r DenseRing[T]) InverseSeries(a []T, n int) ([]T, bool) {
	if n <= 0 || len(a) == 0 {
		return nil, n <= 0
	}
	inverse, ok := invert(r.Base, a[0])
	if !ok {
		return nil, false
	}
	return r.inverseSeries(a, inverse, n), true
}

// inverseSeries is Newton's iteration, given the inverse of the constant term.
func (r DenseRing[T]) inverseSeries(a []T, inverse T, n int) []T {
	if n == 1 {
		return []T{inverse}
	}
	half := (n + 1) / 2
	low := r.inverseSeries(a, inverse, half)
	result := r.Padded(low, n)
	subFrom(r.Base, result[half:], r.MulLow(low, shifted(r.MulLow(a, low, n), half), n-half))
	return r.Trim(result)
}

// PowerSums returns the sums of the kth powers of the roots of a, for k < n. It reports false if
// the leading coefficient has no inverse.
func (r DenseRing[T]) PowerSums(a []T, n int) ([]T, bool) {
	a = r.Trim(a)
	inverse, ok := r.InverseSeries(r.Reverse(a, len(a)), n)
	if !ok {
		return nil, false
	}
	return r.Padded(r.MulLow(r.Reverse(r.Derivative(a), max(len(a)-1, 0)), inverse, n), n), true
}
