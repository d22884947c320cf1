package kernel

import (
	"math/bits"

	"github.com/slpc-dev/slpc/runtime/modp"
)

const (
	// smallestBlock is the length of the shortest transform.
	smallestBlock = 64
	// leafBlock is the length up to which both operands and their twiddles stay in cache.
	leafBlock = 1 << 12
)

// roots are the twiddles of one direction of a transform.
//
// A transform splits residues along a binary tree. Node k holds a polynomial modulo x^n - W(k)^2, and
// its children 2k and 2k+1 the residues modulo x^(n/2) - W(k) and x^(n/2) + W(k). W(k) is the product
// of a root of unity for each bit of k, so that no table need grow with n.
type roots struct {
	basis [48]uint64 // W(2^b), of order 2^(b+2)
	table []uint64   // W(i) at 2^j + i, for i < 2^j: the twiddles of the leaf 0, level by level
}

// plan multiplies polynomials modulo a prime with enough roots of unity.
type plan struct {
	montgomery
	order            int
	one, half        uint64 // as multipliers
	forward, inverse roots
}

// newPlan prepares transforms up to the length 2^order, which divides q - 1.
func newPlan(q uint64, order int) *plan {
	m, generator := modp.New(q), uint64(2)
	for m.Pow(generator, (q-1)/2) == 1 {
		generator++
	}
	p := &plan{montgomery: newMontgomery(q), order: order}
	p.one, p.half = p.multiplier(1), p.multiplier((q+1)/2)
	root := m.Pow(generator, (q-1)>>order)
	p.fill(&p.forward, root, order)
	p.fill(&p.inverse, modp.Inv(root, q), order)
	return p
}

func (p *plan) fill(r *roots, root uint64, order int) {
	for b, w := order-2, p.multiplier(root); b >= 0; b, w = b-1, p.mul(w, w) {
		r.basis[b] = w
	}
	r.table = aligned(1 << min(order, bits.TrailingZeros(leafBlock)))
	r.table[1] = p.one
	for b, n := 0, 1; 2*n < len(r.table); b, n = b+1, 2*n {
		copy(r.table[2*n:], r.table[n:2*n])
		p.scale(r.table[3*n:4*n], r.basis[b], r.table[n:])
	}
}

// twiddle returns W(k).
func (p *plan) twiddle(r *roots, k int) uint64 {
	w := p.one
	for ; k != 0; k &= k - 1 {
		w = p.mul(w, r.basis[bits.TrailingZeros(uint(k))])
	}
	return w
}

// twiddles returns those of the subtree under node k, in scratch, whose length says how many.
func (p *plan) twiddles(r *roots, k int, scratch []uint64) []uint64 {
	if k == 0 {
		return r.table
	}
	n := len(scratch) / 2
	for w := p.twiddle(r, k*n); n > 0; n, w = n/2, p.mul(w, w) {
		p.scale(scratch[n:2*n], w, r.table[n:])
	}
	return scratch
}

// operands is a pair of residues of the same length, and room for a leaf's twiddles. b is nil for a square.
type operands struct{ a, b, scratch []uint64 }

func (o operands) slice(from, to int) operands {
	if o.a = o.a[from:to]; o.b != nil {
		o.b = o.b[from:to]
	}
	return o
}

func (o operands) each(f func([]uint64)) {
	if f(o.a); o.b != nil {
		f(o.b)
	}
}

// multiply replaces a by n*a*b/2^52 at node k, where n is the length. It finishes each subtree
// before it starts the next, so that all but the top levels run in cache.
func (p *plan) multiply(o operands, k int) {
	n := len(o.a)
	if n <= leafBlock {
		p.multiplyLeaf(o, k)
		return
	}
	twiddles := p.twiddles(&p.forward, k, o.scratch[:4])
	o.each(func(a []uint64) { p.forward4(a, twiddles, 1) })
	for i := range 4 {
		p.multiply(o.slice(i*(n/4), (i+1)*(n/4)), 4*k+i)
	}
	p.inverse4(o.a, p.twiddles(&p.inverse, k, o.scratch[:4]), 1)
}

func (p *plan) multiplyLeaf(o operands, k int) {
	n := len(o.a)
	first := 1 + bits.TrailingZeros(uint(n))%2 // an odd level goes first, alone
	twiddles := p.twiddles(&p.forward, k, o.scratch[:n])
	o.each(func(a []uint64) {
		if first == 2 {
			p.level(a, twiddles, 1, false)
		}
		for blocks := first; blocks < n/16; blocks *= 4 {
			p.forward4(a, twiddles, blocks)
		}
		p.forward16(a, twiddles)
	})
	if o.b == nil {
		o.b = o.a
	}
	p.pointwise(o.a, o.b)
	twiddles = p.twiddles(&p.inverse, k, o.scratch[:n])
	p.inverse16(o.a, twiddles)
	for blocks := n / 64; blocks >= first; blocks /= 4 {
		p.inverse4(o.a, twiddles, blocks)
	}
	if first == 2 {
		p.level(o.a, twiddles, 1, true)
	}
}

// multiplyTruncated is multiply at the root for a product with at most m coefficients, a multiple of
// smallestBlock. It visits only the first m leaves (van der Hoeven's truncated transform), so that
// time does not jump at a power of two.
func (p *plan) multiplyTruncated(o operands, m int) {
	p.descend(o, 0, m)
	clear(o.a[m:])
	p.ascend(o.a, 0, m)
}

// descend multiplies in each whole subtree within the first m elements of node k.
func (p *plan) descend(o operands, k, m int) {
	n := len(o.a)
	if m == n {
		p.multiply(o, k)
		return
	}
	w, half := p.twiddle(&p.forward, k), n/2
	o.each(func(a []uint64) { p.forward2(a[:half], a[half:], w) })
	p.descend(o.slice(0, half), 2*k, min(m, half))
	if m > half {
		p.descend(o.slice(half, n), 2*k+1, m-half)
	}
}

// ascend finds the first m coefficients at node k, from the residues that descend left in their
// place and the other coefficients. All coefficients at a node are times its length.
func (p *plan) ascend(a []uint64, k, m int) {
	if m == 0 || m == len(a) {
		return
	}
	half, w := len(a)/2, p.twiddle(&p.forward, k)
	x, y := a[:half], a[half:]
	if m < half {
		p.combine(x[m:], p.half, x[m:], p.mul(w, p.half), y[m:])
		p.ascend(x, 2*k, m)
		p.combine(x[:m], lower(2*p.one, p.q), x, p.q-w, y)
		return
	}
	m -= half
	p.combine(y[m:], p.one, x[m:], p.q-w, y[m:])
	p.combine(x[m:], p.one, x[m:], p.one, y[m:])
	p.ascend(y, 2*k+1, m)
	p.inverse2(x[:m], y, p.twiddle(&p.inverse, k))
}
