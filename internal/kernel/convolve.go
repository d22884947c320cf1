package kernel

import (
	"math"
	"math/bits"
	"sync"
	"unsafe"

	"github.com/slpc-dev/slpc/runtime/modp"
)

// primeOrder is the exponent of the power of two that divides each transform prime less one.
const primeOrder = 36

// basis is the primes that products are computed modulo, when the caller's has too few roots of unity.
type basis struct {
	plans [4]*plan
	// garner[i][j] is the multiplier 1/q_j modulo q_i, for j < i.
	garner [4][3]uint64
}

var transformPrimes = sync.OnceValue(func() *basis {
	var b basis
	for i, c := range [4]uint64{16380, 16378, 16375, 16357} {
		q := c<<primeOrder + 1
		b.plans[i] = newPlan(q, primeOrder)
		for j, earlier := range b.plans[:i] {
			b.garner[i][j] = b.plans[i].multiplier(modp.Inv(earlier.q%q, q))
		}
	}
	return &b
})

// recentPlans recycles the plan for a caller's own prime, which tends to serve many products in a row.
var recentPlans sync.Pool

// buffers recycles working memory by the logarithm of its length: clearing and faulting in fresh
// pages would cost as much as a transform.
var buffers [bits.UintSize]sync.Pool

func borrow(n int) *[]uint64 {
	class := bits.Len(uint(n - 1))
	if buffer, ok := buffers[class].Get().(*[]uint64); ok {
		return buffer
	}
	buffer := aligned(1 << class)
	return &buffer
}

func release(buffer *[]uint64) { buffers[bits.Len(uint(len(*buffer)-1))].Put(buffer) }

// aligned returns n words that start a cache line.
func aligned(n int) []uint64 {
	words := make([]uint64, n+7)
	preferHugePages(words)
	return words[-uintptr(unsafe.Pointer(&words[0]))%64/8:][:n]
}

// Convolve returns the first n coefficients of a*b. Neither is empty, and n is less than the sum of their lengths.
func Convolve(m modp.Modulus, a, b []uint64, n int) []uint64 {
	if len(a) > len(b) {
		a, b = b, a
	}
	p, length := m.P(), len(a)+len(b)-1
	// The product over the integers must be below that of the primes, each of which is above 2^49.9.
	primes := int((2*math.Log2(float64(p))+math.Log2(float64(len(a))))/49.9) + 1
	order := bits.Len(uint(max(length, smallestBlock) - 1))
	direct := p < 1<<50 && bits.TrailingZeros64(p-1) >= order && order >= 9
	if direct {
		primes = 1
	}
	switch pairs := len(a) * min(len(b), 1<<16); {
	case len(a) < 4 || len(a) < 1<<10 && pairs < 48:
		product := make([]uint64, n)
		for i, c := range a[:min(len(a), n)] {
			Axpy(m, product[i:], c, b[:min(len(b), n-i)])
		}
		return product
	case hasIFMA && p < 1<<50 && p != 2 && len(a) <= 96*primes:
		return convolveSliding(newMontgomery(p), a, b, n)
	case len(a) <= 16*primes || !hasIFMA && len(a) <= 64*primes:
		return convolveByDots(m, a, b, n)
	case direct:
		own, ok := recentPlans.Get().(*plan)
		if !ok || own.q != p || own.order < order {
			own = newPlan(p, order)
		}
		defer recentPlans.Put(own)
		return convolveByTransforms(m, &basis{plans: [4]*plan{own}}, 1, a, b, n)
	}
	return convolveByTransforms(m, transformPrimes(), primes, a, b, n)
}

func convolveByDots(m modp.Modulus, a, b []uint64, n int) []uint64 {
	buffer := borrow(len(a))
	defer release(buffer)
	reversed, product := (*buffer)[:len(a)], make([]uint64, n)
	for i, c := range a {
		reversed[len(a)-1-i] = c
	}
	for k := range product {
		first, end := max(k+1-len(a), 0), min(k+1, len(b))
		product[k] = Dot(m, b[first:end], reversed[len(a)-1-k+first:])
	}
	return product
}

// convolveSliding is the schoolbook product with sums held in registers. a has at most 2048 elements.
func convolveSliding(f montgomery, a, b []uint64, n int) []uint64 {
	const width = 32
	buffer := borrow(len(b) + 2*width)
	defer release(buffer)
	padded := (*buffer)[:len(b)+2*width]
	clear(padded[:width])
	clear(padded[width+copy(padded[width:], b):])
	radix := [3]uint64{f.multiplier(1)}
	radix[1] = f.multiplier(radix[0])
	radix[2] = f.mul(radix[1], radix[1])
	product := make([]uint64, n)
	var block [width]uint64
	for k := 0; k < n; k += width {
		first, end := max(k+1-len(b), 0), min(k+width, len(a))
		slideIFMA(&block, a[first:end], padded[width+k-(end-1):], &radix, f.q, f.inverse)
		copy(product[k:], block[:])
	}
	return product
}

func convolveByTransforms(m modp.Modulus, primes *basis, count int, a, b []uint64, n int) []uint64 {
	length := len(a) + len(b) - 1
	size := 1 << bits.Len(uint(max(length, smallestBlock)-1))
	grain := max(size/32, smallestBlock)
	used := (length + grain - 1) / grain * grain
	if used > size-size/8 {
		used = size
	}
	scratch := borrow(min(size, leafBlock))
	defer release(scratch)
	o := operands{scratch: *scratch}
	if len(a) != len(b) || &a[0] != &b[0] {
		second := borrow(size)
		defer release(second)
		o.b = *second
	}
	var residues [4][]uint64
	for i, p := range primes.plans[:count] {
		first := borrow(size)
		defer release(first)
		o.a, residues[i] = *first, *first
		if p.load(o.a, a, m.P()); o.b != nil {
			p.load(o.b, b, m.P())
		}
		p.multiplyTruncated(o, used)
	}
	return primes.recombine(m, residues[:count], size, n)
}

// load copies coefficients below bound into z, as values below 4q, and pads them with zeros.
func (p *plan) load(z, a []uint64, bound uint64) {
	if clear(z[len(a):]); bound <= 4*p.q {
		copy(z, a)
		return
	}
	for i, x := range a {
		x -= x >> 50 * p.q
		z[i] = x - x>>50*p.q
	}
}

// recombine returns n coefficients modulo m from the results of transforms of the given size, which
// it overwrites. It is Garner's algorithm, on pieces that stay in cache.
func (b *basis) recombine(m modp.Modulus, residues [][]uint64, size, n int) []uint64 {
	const piece = 512
	var unscale, weights [4]uint64
	p, weight := m.P(), uint64(1)
	for i, f := range b.plans[:len(residues)] {
		unscale[i] = f.multiplier(f.multiplier(f.q - (f.q-1)/uint64(size)))
		weights[i], weight = weight, m.Mul(weight, f.q%p)
	}
	target, narrow := newMontgomery(p), p < 1<<50 && p != 2
	for i := 0; narrow && i < len(residues); i++ {
		weights[i] = target.multiplier(weights[i])
	}
	product := make([]uint64, n)
	preferHugePages(product)
	for from := 0; from < n; from += piece {
		var digits [4][]uint64
		for i, f := range b.plans[:len(residues)] {
			digit, c := residues[i][from:][:min(piece, (n-from+7)&^7)], unscale[i]
			if digits[i] = digit; i == 0 {
				f.scale(digit, c, digit)
			}
			for j, inverse := range b.garner[i][:i] {
				f.combine(digit, f.mul(c, inverse), digit, f.q-inverse, digits[j])
				c = f.one
			}
		}
		if !narrow {
			for k := range min(piece, n-from) {
				var high, low uint64
				for i, digit := range digits[:len(residues)] {
					hi, lo := bits.Mul64(digit[k], weights[i])
					low, lo = bits.Add64(low, lo, 0)
					high += hi + lo
				}
				product[from+k] = m.Reduce(high, low)
			}
			continue
		}
		sum := digits[0]
		if len(residues) == 1 && p != b.plans[0].q {
			target.scale(sum, weights[0], sum)
		}
		for i := 1; i < len(residues); i++ {
			target.combine(sum, weights[0], sum, weights[i], digits[i])
		}
		copy(product[from:], sum)
	}
	return product
}
