package solver

import (
	"math/bits"
	"slices"

	"github.com/slpc-dev/slpc/runtime/modp"
)

// field is linear algebra modulo a prime, in place.
type field struct{ modp.Modulus }

func (f field) subtract(y []uint64, c uint64, x []uint64) {
	if c == 0 {
		return
	}
	y = y[:len(x)]
	for k, a := range x {
		if a != 0 {
			y[k] = modp.Sub(y[k], f.Mul(c, a), f.P())
		}
	}
}

func (f field) scale(x []uint64, c uint64) {
	for k, a := range x {
		if a != 0 {
			x[k] = f.Mul(c, a)
		}
	}
}

func (f field) dot(x, y []uint64) (sum uint64) {
	for k, a := range x {
		if a != 0 && y[k] != 0 {
			sum = modp.Add(sum, f.Mul(a, y[k]), f.P())
		}
	}
	return sum
}

// pivot brings a row with 1 in column j to the top and clears that column from the others, which
// must be zero before it. It reports false if the column is zero.
func (f field) pivot(rows [][]uint64, j int) bool {
	i := slices.IndexFunc(rows, func(row []uint64) bool { return row[j] != 0 })
	if i < 0 {
		return false
	}
	rows[0], rows[i] = rows[i], rows[0]
	top := rows[0][j:]
	f.scale(top, modp.Inv(top[0], f.P()))
	for _, row := range rows[1:] {
		f.subtract(row[j:], row[j], top)
	}
	return true
}

// rootFinder finds eigenvalues in the field. Polynomials start with the constant and have no
// leading zeros.
type rootFinder struct {
	field
	minors, factors    [][]uint64
	power, product, in []uint64
}

func newRootFinder(f field, room int) rootFinder {
	buffers := grid[uint64](3, 2*room+2)
	return rootFinder{f, grid[uint64](room+1, room+1), grid[uint64](room+1, room+1), buffers[0], buffers[1], buffers[2]}
}

// eigenvalues appends the distinct eigenvalues of m, which it destroys, in rising order.
func (r *rootFinder) eigenvalues(out []uint64, m [][]uint64) []uint64 {
	p, f := r.P(), r.characteristic(m)
	if p <= 64 {
		for x := range p {
			var value uint64
			for _, c := range slices.Backward(f) {
				value = (value*x + c) % p
			}
			if value == 0 {
				out = append(out, x)
			}
		}
		return out
	}
	// The gcd with x^p - x has the roots in the field.
	out = r.split(out, r.gcd(f, r.raise(f, 0, p), 1))
	slices.Sort(out)
	return out
}

// split appends the roots of a product of distinct linear factors, for an odd p. The gcd with
// (x+a)^((p-1)/2) - 1 takes about half of them, and some a tells any two apart.
func (r *rootFinder) split(out, product []uint64) []uint64 {
	p, pending := r.P(), r.factors[:1]
	pending[0] = append(pending[0][:0], product...)
	for a := uint64(1); len(pending) > 0; a = (a + 1) % p {
		top := len(pending) - 1
		f := pending[top]
		if len(f) <= 2 {
			if pending = pending[:top]; len(f) == 2 {
				out = append(out, modp.Neg(f[0], p))
			}
			continue
		}
		if g := r.gcd(f, r.raise(f, a, p/2), 0); len(g) > 1 && len(g) < len(f) {
			pending = pending[:top+2]
			pending[top+1] = append(pending[top+1][:0], g...)
			r.divide(f, g)
			pending[top] = f[:copy(f, f[len(g)-1:])]
		}
	}
	return out
}

// characteristic returns the characteristic polynomial, by way of the Hessenberg form.
func (r *rootFinder) characteristic(m [][]uint64) []uint64 {
	n, p := len(m), r.P()
	for j := range n - 2 {
		i := j + 1 + slices.IndexFunc(m[j+1:], func(row []uint64) bool { return row[j] != 0 })
		if i == j {
			continue
		}
		m[i], m[j+1] = m[j+1], m[i]
		for _, row := range m {
			row[i], row[j+1] = row[j+1], row[i]
		}
		scale := modp.Inv(m[j+1][j], p)
		for i := j + 2; i < n; i++ {
			c := r.Mul(m[i][j], scale)
			r.subtract(m[i][j:n], c, m[j+1][j:n])
			for _, row := range m {
				row[j+1] = modp.Add(row[j+1], r.Mul(c, row[i]), p)
			}
		}
	}
	r.minors[0][0] = 1
	for k := range n {
		next, below := r.minors[k+1], uint64(1)
		next[0] = 0
		copy(next[1:], r.minors[k][:k+1])
		for i := k; i >= 0; i-- {
			if r.subtract(next, r.Mul(below, m[i][k]), r.minors[i][:i+1]); i > 0 {
				below = r.Mul(below, m[i][i-1])
			}
		}
	}
	return r.minors[n][:n+1]
}

// divide overwrites a with its remainder by the monic f, which it returns, and then the quotient.
func (r *rootFinder) divide(a, f []uint64) []uint64 {
	d := len(f) - 1
	for k := len(a) - 1; k >= d; k-- {
		r.subtract(a[k-d:], a[k], f[:d])
	}
	return trimmed(a[:min(d, len(a))])
}

func trimmed(a []uint64) []uint64 {
	for len(a) > 0 && a[len(a)-1] == 0 {
		a = a[:len(a)-1]
	}
	return a
}

// raise returns (x+a)^e modulo f, valid until the next call.
func (r *rootFinder) raise(f []uint64, a, e uint64) []uint64 {
	p, power := r.P(), append(r.power[:0], 1)
	for bit := bits.Len64(e) - 1; bit >= 0; bit-- {
		square := r.product[:2*len(power)]
		clear(square)
		for i, c := range power {
			square[2*i] = modp.Add(square[2*i], r.Mul(c, c), p)
			r.subtract(square[2*i+1:], modp.Neg(modp.Add(c, c, p), p), power[i+1:])
		}
		if e>>bit&1 == 1 {
			var lower uint64
			for i, c := range square {
				square[i], lower = modp.Add(lower, r.Mul(a, c), p), c
			}
		}
		power = append(power[:0], r.divide(square, f)...)
	}
	return power
}

// gcd returns the monic gcd of f and power - x^k, for k ≤ 1, valid until the next call.
func (r *rootFinder) gcd(f, power []uint64, k int) []uint64 {
	p := r.P()
	power = append(append(r.power[:0], power...), 0, 0)
	power[k] = modp.Sub(power[k], 1, p)
	g, h := append(r.in[:0], f...), trimmed(power)
	for len(h) > 0 {
		r.scale(h, modp.Inv(h[len(h)-1], p))
		g, h = h, r.divide(g, h)
	}
	return g
}
