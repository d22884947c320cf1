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

// careful finds all complex solutions of one instance. No instance has more isolated solutions than
// the generic one, so it tries other units and templates until it has as many.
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
	taken  []bool
	random uint64
}

func newCareful(t *tables) *careful {
	n, d := t.Variables, t.Degree
	c := &careful{
		t: t, given: make([]float64, len(t.monomials)), scaling: newScaling(t), quotient: newQuotient(t), newton: newNewton(t),
		schur:   schur{grid[complex128](d, d), grid[complex128](d, d)},
		weights: make([]float64, n), x: make([]complex128, n), trial: make([]complex128, n),
		roots: make([]root, d), taken: make([]bool, d),
	}
	for i := range c.roots {
		c.roots[i] = root{point: make([]complex128, n), radius: make([]float64, n)}
	}
	return c
}

// solve leaves the solutions for the coefficients in given in roots, and reports whether that is all.
func (c *careful) solve() bool {
	c.roots, c.random = c.roots[:0], 1
	c.scaling.balance(c.given)
	// Solutions of very different sizes show up in different units. The second round keeps the
	// user's own, in case a coefficient that is only rounding error has misled the balance.
	for round, offset := range [...]int{0, 0, 5, -5, 14, -14, 32, -32} {
		if c.tryUnits(offset, round != 1, false) {
			return true
		}
	}
	// Only now that no more simple solutions turn up may some be taken to have merged.
	return c.tryUnits(0, true, true)
}

func (c *careful) tryUnits(offset int, balanced, merged bool) bool {
	for v, unit := range c.scaling.balanced {
		if c.scaling.units[v] = offset; balanced {
			c.scaling.units[v] += unit
		}
	}
	if !c.scaling.apply(c.newton.coefficients, c.given) {
		return false
	}
	for i := range c.t.layouts {
		if !c.factor(&c.t.layouts[i]) {
			continue
		}
		c.findSimple()
		simple := len(c.roots)
		if simple == c.t.Degree {
			return true
		}
		// A tiny pivot may be a zero in disguise, and a singular point then lies on a curve of solutions.
		if (merged || simple == c.t.Degree-c.t.Repeated) && c.quotient.smallestPivot > 0x1p-40 &&
			c.findMultiple(merged) && (merged || len(c.roots) == simple+c.t.Multiple) {
			return true
		}
		c.roots = c.roots[:simple]
	}
	return false
}

// factor computes the Schur form of the matrix of a new random linear form.
func (c *careful) factor(l *layout) bool {
	for v := range c.weights {
		c.random = c.random*6364136223846793005 + 1442695040888963407
		c.weights[v] = float64(1-v%2*2) * float64(c.random>>40+1<<23) / (1 << 24)
	}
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
	return c.schur.largest() < 0x1p500 && c.schur.factor()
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
