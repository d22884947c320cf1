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

// careful finds all complex solutions of one instance. A template of full rank shows that there are no
// more than a generic instance has, so it tries other units and templates until it has as many.
type careful struct {
	t        *tables
	given    []float64
	scaling  scaling
	quotient quotient
	newton   newton
	schur    schur
	nudged   []float64
	weights  []float64 // of the linear form whose matrix is factored
	x, trial []complex128
	// roots holds the simple solutions from all attempts, then the multiple ones from one of them.
	roots []root
	best  clusters
	// bounded says that a template had full rank beyond doubt.
	bounded bool
	// taken marks the eigenvalues that belong to a known solution.
	taken  []bool
	random source
}

// source is a generator of pseudo-random numbers.
type source uint64

// next is uniform in [-1, 1).
func (s *source) next() float64 {
	*s = *s*6364136223846793005 + 1442695040888963407
	return float64(float64(int64(*s)>>40) / (1 << 23))
}

func newRoots(t *tables) []root {
	roots := make([]root, t.Degree)
	for i := range roots {
		roots[i] = root{point: make([]complex128, t.Variables), radius: make([]float64, t.Variables)}
	}
	return roots
}

func newCareful(t *tables) *careful {
	n, d := t.Variables, t.Degree
	return &careful{
		t: t, given: make([]float64, len(t.monomials)), scaling: newScaling(t), quotient: newQuotient(t), newton: newNewton(t),
		schur: schur{grid[complex128](d, d), grid[complex128](d, d)}, nudged: make([]float64, len(t.monomials)),
		weights: make([]float64, n), x: make([]complex128, n), trial: make([]complex128, n),
		roots: newRoots(t), best: clusters{roots: newRoots(t)}, taken: make([]bool, d),
	}
}

// solve leaves the solutions for the coefficients in given in roots, and reports whether that is all.
func (c *careful) solve() bool {
	c.roots, c.best.roots, c.bounded, c.random = c.roots[:0], c.best.roots[:0], false, 1
	if len(c.t.layouts) == 0 {
		return false
	}
	c.scaling.balance(c.given)
	if c.tryTemplates() {
		return true
	}
	known := len(c.roots)
	c.searchNearby()
	if len(c.t.Equations) == c.t.Variables {
		c.searchScales() // the test of surplus equations holds only in like units
	}
	// Only now that no more simple solutions turn up may some be taken to have merged.
	if c.isComplete() || len(c.roots) > known && c.tryTemplates() || c.tryUnits(0, true, true) || c.takeBest() {
		return true
	}
	c.recordOrigin()
	return false
}

// isComplete reports whether the simple roots are all, or all but the origin, which it then adds.
func (c *careful) isComplete() bool {
	return c.bounded && (len(c.roots) == c.t.Degree || c.t.Multiple == 1 && len(c.roots) == c.t.Degree-c.t.Repeated && c.recordOrigin())
}

// recordOrigin reports whether the origin is a further solution. Sparse systems often have a multiple one there.
func (c *careful) recordOrigin() bool {
	known := len(c.roots)
	clear(c.x)
	clear(c.newton.radius)
	if c.setUnits(0, true) && c.newton.satisfies(c.x, 0) {
		c.record(c.x, c.newton.radius)
	}
	return len(c.roots) > known
}

func (c *careful) tryTemplates() bool {
	// Solutions of very different sizes show up in different units. The second round keeps the
	// user's own, in case a coefficient that is only rounding error has misled the balance.
	for round, offset := range [...]int{0, 0, 5, -5, 14, -14, 32, -32} {
		if c.tryUnits(offset, round != 1, false) {
			return true
		}
	}
	return c.takeBest()
}

func (c *careful) setUnits(offset int, balanced bool) bool {
	for v, unit := range c.scaling.balanced {
		if c.scaling.units[v] = offset; balanced {
			c.scaling.units[v] += unit
		}
	}
	return c.scaling.apply(c.newton.coefficients, c.given)
}

func (c *careful) tryUnits(offset int, balanced, merged bool) bool {
	if !c.setUnits(offset, balanced) {
		return false
	}
	for i := range c.t.layouts {
		l := &c.t.layouts[i]
		if !c.factor(l, c.newton.coefficients) {
			continue
		}
		pivot := c.quotient.smallestPivot
		if len(c.best.roots) == 0 {
			c.findSimple()
		}
		// Far from the balance, whole terms are below the rounding error, and the rank means nothing.
		if !c.bounded && (offset == 0 || offset*offset <= 25 && !c.quotient.neglected) {
			c.bounded = pivot > 0x1p-20 || c.isSteady(l)
		}
		if c.isComplete() {
			return true
		}
		// A tiny pivot may be a zero in disguise, and a singular point then lies on a curve of solutions.
		if c.bounded && pivot > 0x1p-40 && c.tryClusters(merged, pivot) {
			return true
		}
	}
	return false
}

// nudge returns the scaled coefficients, each changed by up to a share of itself plus an amount.
func (c *careful) nudge(share, amount float64) []float64 {
	for k, a := range c.newton.coefficients {
		c.nudged[k] = a + float64((float64(share*a)+amount)*c.random.next())
	}
	return c.nudged
}

// isSteady reports whether the product of the pivots outlasts a change in the last bits of the
// coefficients, as it does not if one of them is only rounding error.
func (c *careful) isSteady(l *layout) bool {
	q := &c.quotient
	fraction, exponent := q.fraction, q.exponent
	return q.reduce(l, c.nudge(0x1p-48, 0)) && math.Abs(math.Ldexp(q.fraction/fraction, q.exponent-exponent)-1) <= 0x1p-6
}

// factor computes the Schur form of the matrix of a new random linear form.
func (c *careful) factor(l *layout, coefficients []float64) bool {
	for v := range c.weights {
		c.weights[v] = float64(float64(1-v%2*2) * (2 + c.random.next()) / 2)
	}
	if !c.quotient.reduce(l, coefficients) {
		return false
	}
	c.quotient.readMatrices(l)
	for i, row := range c.schur.t {
		clear(row)
		for v, m := range c.quotient.multiplication {
			for j, a := range m[i] {
				row[j] += complex(float64(a*c.weights[v]), 0)
			}
		}
	}
	return c.schur.largest() < 0x1p500 && c.schur.factor()
}

// searchNearby starts Newton's method from the solutions of a nearby instance, which the templates
// suit even if this one has lost solutions to infinity.
func (c *careful) searchNearby() {
	for _, distance := range [...]float64{0x1p-10, 0x1p-22} {
		if c.setUnits(0, true) && c.factor(&c.t.layouts[min(1, len(c.t.layouts)-1)], c.nudge(0, distance)) {
			c.findSimple()
		}
	}
}

// searchScales starts Newton's method where the two largest terms of each equation are alike. A
// solution whose size is far from the others', which the eigenvalues lose, lies at such a place.
func (c *careful) searchScales() {
	for attempt := 0; attempt < 48+8*c.t.Degree && len(c.roots) < c.t.Degree-c.t.Repeated; attempt++ {
		for v, unit := range c.scaling.balanced {
			c.scaling.units[v] = unit + int(c.random.next()*float64(int(8)<<(attempt%4)))
			c.x[v] = complex(c.random.next(), c.random.next())
			c.x[v] = times(c.x[v], 1.25/(size(c.x[v])+0x1p-30))
		}
		for range 1 + attempt%5 {
			c.scaling.fit(c.given, true)
		}
		if c.scaling.apply(c.newton.coefficients, c.given) && c.newton.polish(c.x) {
			c.record(c.x, c.newton.radius)
		}
	}
}

func (c *careful) findSimple() {
	for k, row := range c.schur.t {
		if imag(row[k]) < -0x1p-10*size(row[k]) {
			continue // its conjugate stands for it
		}
		c.locate(k, k+1)
		if c.newton.polish(c.x) {
			c.record(c.x, c.newton.radius)
		}
	}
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
