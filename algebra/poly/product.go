package poly

import (
	"slices"

	"github.com/slpc-dev/slpc/algebra/ring"
)

// Convolver is a ring with its own product of polynomials, which [DenseRing] then uses.
type Convolver[T any] interface {
	// Convolve returns, in a fresh slice, the first n coefficients of a*b. Neither is empty, and n is
	// at least the length of each and less than the sum of their lengths.
	Convolve(a, b []T, n int) []T
}

// karatsubaLength is the length from which three half products and their sums beat four.
const karatsubaLength = 24

// Mul returns a*b: by number-theoretic transforms over a prime field, by Kronecker substitution over
// the integers, the rationals and the rings of this package, and otherwise by Karatsuba's method.
// Floating point takes the schoolbook product, whose error is small in every coefficient.
func (r DenseRing[T]) Mul(a, b []T) []T { return r.MulLow(a, b, len(a)+len(b)) }

// MulLow returns a*b modulo x^n.
func (r DenseRing[T]) MulLow(a, b []T, n int) []T {
	a, b = r.Truncate(a, n), r.Truncate(b, n)
	if len(a) == 0 || len(b) == 0 {
		return nil
	}
	return r.Trim(convolve(r.Base, a, b, min(n, len(a)+len(b)-1)))
}

// convolve has the contract of [Convolver].
func convolve[T any](r ring.Ring[T], a, b []T, n int) []T {
	if c, ok := r.(Convolver[T]); ok {
		return c.Convolve(a, b, n)
	}
	if c, ok := numberConvolver(r); ok {
		return c.Convolve(a, b, n)
	}
	_, floating := r.(ring.Floating[T])
	switch _, symbolic := r.(ring.Scanner[T]); {
	case symbolic && min(len(a), len(b)) > 8 && int64(len(a))*int64(len(b)) > unrolledPairs:
		return loopedProduct(r, a, b, n)
	case symbolic || floating:
		return schoolbook(r, a, b, n)
	}
	return karatsuba(r, a, b, n)
}

// unrolledPairs is the size up to which a ring that can keep loops gets a product written out.
const unrolledPairs = 2048

// loopedProduct is the schoolbook product as a loop, each round of which finishes one coefficient.
func loopedProduct[T any](r ring.Ring[T], a, b []T, n int) []T {
	if len(a) > len(b) {
		a, b = b, a
	}
	high, low := ring.Scan(r, len(b), ring.Zeros(r, len(a)-1), a, b, func(r ring.Ring[T], carried, a, c []T) (next, done []T) {
		sum := append(slices.Clone(carried), r.Zero())
		ring.Axpy(r, sum, c[0], a)
		return sum[1:], sum[:1]
	})
	return slices.Concat(low, high)[:n]
}

func schoolbook[T any](r ring.Ring[T], a, b []T, n int) []T {
	if len(a) > len(b) {
		a, b = b, a
	}
	product := ring.Zeros(r, n)
	for i, c := range a {
		if !r.IsZero(c) {
			ring.Axpy(r, product[i:], c, b[:min(len(b), n-i)])
		}
	}
	return product
}

func karatsuba[T any](r ring.Ring[T], a, b []T, n int) []T {
	if len(a) < len(b) {
		a, b = b, a
	}
	if len(b) < karatsubaLength {
		return schoolbook(r, a, b, n)
	}
	whole := func(a, b []T) []T { return karatsuba(r, a, b, len(a)+len(b)-1) }
	half, product := (len(a)+1)/2, ring.Zeros(r, len(a)+len(b)-1)
	if len(b) <= half {
		copy(product, whole(a[:half], b))
		addTo(r, product[half:], whole(a[half:], b))
		return product[:n]
	}
	folded := func(a []T) []T {
		sum := slices.Clone(a[:half])
		addTo(r, sum, a[half:])
		return sum
	}
	low, high, middle := whole(a[:half], b[:half]), whole(a[half:], b[half:]), whole(folded(a), folded(b))
	subFrom(r, middle, low)
	subFrom(r, middle, high)
	copy(product, low)
	copy(product[2*half:], high)
	addTo(r, product[half:], middle)
	return product[:n]
}

// Convolve multiplies polynomials whose coefficients are polynomials, as one product over Base.
func (r DenseRing[T]) Convolve(a, b [][]T, n int) [][]T {
	widthA, widthB := longest(a), longest(b)
	product := make([][]T, n)
	if widthA == 0 || widthB == 0 {
		return product
	}
	stride := widthA + widthB - 1
	pack := func(p [][]T, width int) []T {
		packed := ring.Zeros(r.Base, (len(p)-1)*stride+width)
		for i, c := range p {
			copy(packed[i*stride:], c)
		}
		return packed
	}
	x := pack(a, widthA)
	y := x
	if !sameSlice(a, b) {
		y = pack(b, widthB)
	}
	packed := convolve(r.Base, x, y, n*stride)
	for i := range product {
		product[i] = r.Trim(packed[i*stride:][:stride])
	}
	return product
}

func longest[T any](polynomials [][]T) (n int) {
	for _, p := range polynomials {
		n = max(n, len(p))
	}
	return n
}

// sameSlice recognises a square, which saves a transform.
func sameSlice[T any](a, b []T) bool { return len(a) == len(b) && len(a) > 0 && &a[0] == &b[0] }

// Product returns the product of the factors, by a balanced tree.
func (r DenseRing[T]) Product(factors ...[]T) []T {
	switch len(factors) {
	case 0:
		return r.One()
	case 1:
		return r.Trim(factors[0])
	}
	half := len(factors) / 2
	return r.Mul(r.Product(factors[:half]...), r.Product(factors[half:]...))
}
