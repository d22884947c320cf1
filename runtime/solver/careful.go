package solver

import (
	"math"
	"slices"
)

// root is a solution, in the user's units.
type root struct {
	point        []complex128
	radius       []float64
	real, onPole bool
}

// careful finds all complex solutions of one instance. It vouches for them once their
// multiplicities add up to the generic degree, and tries other units and templates until they do.
type careful struct {
	t        *tables
	given    []float64
	scaling  scaling
	quotient quotient
	newton   newton
	schur    schur
	weights  []float64 // of the linear form whose matrix is factored
	x, trial []complex128
	// roots holds the simple solutions from all attempts, then the multiple ones from the last.
	roots []root
	// taken marks the eigenvalues that belong to a known solution.
	taken   []bool
	nearest []int
}

func newCareful(t *tables) *careful {
	n, d := t.Variables, t.Degree
	c := &careful{
		t: t, given: make([]float64, len(t.monomials)), scaling: newScaling(t), quotient: newQuotient(t), newton: newNewton(t),
		schur:   schur{grid[complex128](d, d), grid[complex128](d, d)},
		weights: make([]float64, n), x: make([]complex128, n), trial: make([]complex128, n),
		roots: make([]root, d), taken: make([]bool, d), nearest: make([]int, 0, d),
	}
	for i := range c.roots {
		c.roots[i] = root{point: make([]complex128, n), radius: make([]float64, n)}
	}
	return c
}

// solve leaves the solutions for the coefficients in given in roots, and reports whether that is all.
func (c *careful) solve() bool {
	c.roots = c.roots[:0]
	c.scaling.balance(c.given)
	random := uint64(1)
	draw := func() float64 {
		random = random*6364136223846793005 + 1442695040888963407
		return float64(random>>40) / (1 << 24)
	}
	// Solutions of very different sizes show up in different units. The second round keeps the
	// user's own, in case a coefficient that is only rounding error has misled the balance.
	for round, offset := range [...]int{0, 0, 5, -5, 14, -14, 32, -32} {
		for v, unit := range c.scaling.balanced {
			if c.scaling.units[v] = unit + offset; round == 1 {
				c.scaling.units[v] = 0
			}
		}
		if !c.scaling.apply(c.newton.coefficients, c.given) {
			continue
		}
		for i := range c.t.layouts {
			for v := range c.weights {
				c.weights[v] = float64(1-v%2*2) * (0.5 + draw())
			}
			if c.attempt(&c.t.layouts[i]) {
				return true
			}
		}
	}
	return false
}

func (c *careful) attempt(l *layout) bool {
	if !c.quotient.compute(l, c.newton.coefficients) {
		return false
	}
	for i, row := range c.schur.t {
		clear(row)
		for v, m := range c.quotient.multiplication {
			for j, a := range m[i] {
				row[j] += complex(float64(a*c.weights[v]), 0)
			}
		}
	}
	if !(c.schur.largest() < 0x1p500) || !c.schur.factor() {
		return false
	}
	for k, row := range c.schur.t {
		if imag(row[k]) < -0x1p-10*size(row[k]) {
			continue // its conjugate stands for it
		}
		c.locate(k, k+1)
		if c.newton.polish(c.x) {
			c.record(c.x, c.newton.radius)
		}
		if len(c.roots) == c.t.Degree {
			return true
		}
	}
	// A tiny pivot may be a zero in disguise, and a singular point then lies on a curve of solutions.
	simple := len(c.roots)
	if c.quotient.smallestPivot > 0x1p-30 && c.gatherMultiple() {
		return true
	}
	c.roots = c.roots[:simple]
	return false
}

// locate sets x to the mean of the points that belong to a run of eigenvalues.
func (c *careful) locate(from, to int) {
	for v, m := range c.quotient.multiplication {
		c.x[v] = 0
		for k := from; k < to; k++ {
			c.x[v] += times(c.schur.diagonal(m, k), 1/float64(to-from))
		}
	}
}

// record adds x and its conjugate to the roots unless they are there.
func (c *careful) record(x []complex128, radius []float64) {
	isReal := true
	for v := range x {
		isReal = isReal && math.Abs(imag(x[v])) <= 2*radius[v]
	}
	for range 2 {
		count := len(c.roots)
		if count == c.t.Degree {
			return
		}
		r := &c.roots[:count+1][count]
		for v, unit := range c.scaling.units {
			if x[v] = conj(x[v]); isReal {
				x[v] = complex(real(x[v]), 0)
			}
			r.point[v], r.radius[v] = ldexp(x[v], unit), math.Ldexp(radius[v], unit)
		}
		if !(largest(r.point) <= math.MaxFloat64) || slices.ContainsFunc(c.roots, r.overlaps) {
			return
		}
		r.real, r.onPole, c.roots = isReal, c.newton.onPole(x), c.roots[:count+1]
	}
}

func (r *root) overlaps(other root) bool {
	for v, a := range r.point {
		if size(a-other.point[v]) > float64(2*(r.radius[v]+other.radius[v]))+float64(0x1p-44*size(a)) {
			return false
		}
	}
	return true
}

// gatherMultiple reports whether the eigenvalues that no simple solution explains fall into clusters
// whose centres are solutions. Rounding scatters a multiple eigenvalue widely, but keeps its mean.
func (c *careful) gatherMultiple() bool {
	clear(c.taken)
	for _, r := range c.roots {
		var value complex128
		for v, unit := range c.scaling.units {
			value += times(ldexp(r.point[v], -unit), c.weights[v])
		}
		c.taken[c.sortAround(value)[0]] = true
	}
	for {
		first := slices.Index(c.taken, false)
		if first < 0 {
			return true
		}
		count := len(c.sortAround(c.schur.t[first][first]))
		for count >= 2 && !c.isCluster(c.nearest[:count]) {
			count--
		}
		if count < 2 {
			return false
		}
		// Only at the front do the cluster's vectors span a subspace that every matrix keeps.
		slices.Sort(c.nearest[:count])
		for place, k := range c.nearest[:count] {
			for ; k > place; k-- {
				c.schur.exchange(k - 1)
				c.taken[k] = c.taken[k-1]
			}
			c.taken[place] = true
		}
		if c.locate(0, count); !c.recordCentre() {
			return false
		}
	}
}

// sortAround lists the eigenvalues that are not taken, by their distance from value.
func (c *careful) sortAround(value complex128) []int {
	t := c.schur.t
	c.nearest = c.nearest[:0]
	for k, taken := range c.taken {
		if !taken {
			place := 0
			for place < len(c.nearest) && size(t[c.nearest[place]][c.nearest[place]]-value) <= size(t[k][k]-value) {
				place++
			}
			c.nearest = slices.Insert(c.nearest, place, k)
		}
	}
	return c.nearest
}

// isCluster reports whether the eigenvalues look like one that rounding has scattered: m of them
// spread as the m-th root of the error, and so evenly that their squares cancel.
func (c *careful) isCluster(members []int) bool {
	t, scale := c.schur.t, 1/(c.schur.largest()+0x1p-500)
	var mean, squares complex128
	for _, k := range members {
		mean += times(t[k][k], 1/float64(len(members)))
	}
	spread, power := 0.0, 1.0
	for _, k := range members {
		offset := times(t[k][k]-mean, scale)
		spread, squares = max(spread, size(offset)), squares+mul(offset, offset)
	}
	for range members {
		power *= spread
	}
	return power <= 0x1p-36 && size(squares) <= 0x1p-38
}

// recordCentre records x if it passes the residual test, with or without its tiny parts.
func (c *careful) recordCentre() bool {
	for _, tiny := range [...]float64{0x1p-30, 0x1p-44, 0} {
		noise := float64(tiny * c.schur.largest())
		for v, a := range c.x {
			re, im := real(a), imag(a)
			if math.Abs(re) <= noise {
				re = 0
			}
			if math.Abs(im) <= noise {
				im = 0
			}
			c.trial[v], c.newton.radius[v] = complex(re, im), 0x1p-24*size(a)
		}
		if c.newton.satisfies(c.trial, Tolerance/16) {
			c.record(c.trial, c.newton.radius)
			return true
		}
	}
	return false
}
