package solver

import (
	"math"
	"slices"
)

// clusters is a set of multiple solutions that completes the simple ones.
type clusters struct {
	roots []root
	// doubt estimates by what factor the rounding errors grew on the way to their centres.
	doubt float64
}

// tryClusters reports whether the Schur form gives the multiple solutions accurately. Newton's method
// cannot mend them, so it keeps a less accurate set aside in case no better one comes.
func (c *careful) tryClusters(merged bool, pivot float64) bool {
	simple := len(c.roots)
	if simple == c.t.Degree || !merged && simple != c.t.Degree-c.t.Repeated {
		return false
	}
	if c.findMultiple(merged) && (merged || len(c.roots) == simple+c.t.Multiple) {
		doubt, found := 0.0, c.roots[simple:]
		for _, r := range found {
			for v, unit := range c.scaling.units {
				if r.point[v] != 0 {
					doubt = max(doubt, c.schur.largest()/(pivot*size(ldexp(r.point[v], -unit))))
				}
			}
		}
		if doubt < 0x1p16 {
			return true
		}
		if len(c.best.roots) == 0 || doubt < c.best.doubt {
			c.best = clusters{c.best.roots[:len(found)], doubt}
			exchange(found, c.best.roots)
		}
	}
	c.roots = c.roots[:simple]
	return false
}

// takeBest completes the roots with the set that was kept aside, if there is one.
func (c *careful) takeBest() bool {
	simple := len(c.roots)
	c.roots = c.roots[:simple+len(c.best.roots)]
	exchange(c.roots[simple:], c.best.roots)
	return len(c.best.roots) > 0
}

// exchange swaps roots, and with them the memory that each owns.
func exchange(a, b []root) {
	for k := range a {
		a[k], b[k] = b[k], a[k]
	}
}

// findMultiple reports whether the eigenvalues that no simple solution explains fall into clusters
// whose centres are solutions. Rounding scatters a multiple eigenvalue widely, but keeps its mean.
// Where the number of clusters is not known, strict asks each to be no wider than rounding explains.
func (c *careful) findMultiple(strict bool) bool {
	clear(c.taken)
	for _, r := range c.roots {
		var value complex128
		for v, unit := range c.scaling.units {
			value += times(ldexp(r.point[v], -unit), c.weights[v])
		}
		c.taken[c.nearest(value, 0)] = true
	}
	t := c.schur.t
	for left := c.t.Degree - len(c.roots); left > 0; {
		// Only at the front do a cluster's vectors span a subspace that every matrix keeps.
		first := slices.Index(c.taken, false)
		seed := t[first][first]
		for place := range left {
			for k := c.nearest(seed, place); k > place; k-- {
				c.schur.exchange(k - 1)
				c.taken[k] = c.taken[k-1]
			}
			c.taken[place] = false
		}
		count := left
		for ; count >= 2; count-- {
			apart := count == left || size(t[count][count]-seed) > 2*size(t[count-1][count-1]-seed)
			if apart && (!strict || c.isScattered(count)) && c.recordCentre(count, strict) {
				break
			}
		}
		if count < 2 {
			return false
		}
		for k := range count {
			c.taken[k] = true
		}
		left -= count
	}
	return true
}

// nearest returns the closest eigenvalue that is not taken, from an index on.
func (c *careful) nearest(value complex128, from int) int {
	t, best := c.schur.t, -1
	for k := from; k < len(t); k++ {
		if !c.taken[k] && (best < 0 || size(t[k][k]-value) < size(t[best][best]-value)) {
			best = k
		}
	}
	return best
}

// isScattered reports whether the first eigenvalues look like one that rounding has split: m of them
// spread as the m-th root of the error, and so evenly that their squares cancel.
func (c *careful) isScattered(count int) bool {
	rows := c.schur.t[:count]
	var mean, squares complex128
	for k, row := range rows {
		mean += times(row[k], 1/float64(count))
	}
	spread, power, scale := 0.0, 1.0, 1/max(size(mean), 1)
	for k, row := range rows {
		offset := times(row[k]-mean, scale)
		spread, squares = max(spread, size(offset)), squares+mul(offset, offset)
	}
	for range count {
		power *= spread
	}
	return power <= 0x1p-36 && size(squares) <= 0x1p-38
}

// recordCentre records the centre of the first eigenvalues if it passes the residual test, with or
// without its tiny parts.
func (c *careful) recordCentre(count int, strict bool) bool {
	c.locate(0, count)
	reference := largest(c.x)
	for k, row := range c.schur.t[:count] {
		reference = max(reference, size(row[k]))
	}
	floor := float64(0x1p-44 * min(c.schur.largest(), 1<<10))
	for _, noise := range [...]float64{float64(0x1p-34*reference) + floor, float64(0x1p-20*reference) + floor, 0} {
		for v, a := range c.x {
			re, im := real(a), imag(a)
			if math.Abs(re) <= noise {
				re = 0
			}
			if math.Abs(im) <= noise {
				im = 0
			}
			c.trial[v], c.newton.radius[v] = complex(re, im), 0x1p-22*size(a)
		}
		// The origin passes any residual test, and a tiny coefficient may put simple solutions next to it.
		if strict && largest(c.trial) == 0 && slices.ContainsFunc(c.newton.coefficients, func(a float64) bool { return a != 0 && math.Abs(a) < 0x1p-24 }) {
			return false
		}
		if c.newton.settle(c.trial); c.newton.satisfies(c.trial, Tolerance/1024) {
			c.record(c.trial, c.newton.radius)
			return true
		}
	}
	return false
}

// settle takes a small Newton step from near a multiple solution, in those of its non-zero
// coordinates that the Jacobian determines.
func (w *newton) settle(x []complex128) {
	n, rows, rank := w.Variables, w.jacobian, 0
	w.linearize(x)
	for j := range n {
		w.column[j] = 0
		if x[j] == 0 || rank == len(rows) {
			continue
		}
		raiseLargest(rows[rank:], j)
		top := rows[rank]
		if !(float64(size(top[j])*size(x[j])) > 0x1p-16) {
			continue
		}
		for i, row := range rows {
			if factor := mul(row[j], inverse(top[j])); i != rank {
				for k := range row[:n+1] {
					row[k] -= mul(factor, top[k])
				}
			}
		}
		w.column[j], rank = top[j], rank+1
	}
	for j, pivot := range w.column {
		if pivot != 0 {
			if step := mul(rows[0][n], inverse(pivot)); size(step) <= 0x1p-16*size(x[j]) {
				x[j] -= step
			}
			rows = rows[1:]
		}
	}
}
