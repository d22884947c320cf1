package solver

// Tolerance bounds the residual of every solution: no equation is larger there than Tolerance times
// the sum of the sizes of its terms. A denominator that is so small counts as zero.
const Tolerance = 0x1p-30

// newton polishes and tests complex points.
type newton struct {
	*tables
	coefficients []float64
	powers       []complex128
	// Each row of jacobian ends with the equation's value and the rounding error to expect in it.
	jacobian                   [][]complex128
	step, column, worst, probe []complex128
	radius                     []float64 // how far each coordinate may be from the true solution
}

func newNewton(t *tables) newton {
	n := t.Variables
	vectors := grid[complex128](4, n)
	return newton{
		tables: t, coefficients: make([]float64, len(t.monomials)), powers: make([]complex128, len(t.products)),
		jacobian: grid[complex128](len(t.Equations), n+2), radius: make([]float64, n),
		step: vectors[0], column: vectors[1], worst: vectors[2], probe: vectors[3],
	}
}

func (w *newton) moveTo(x []complex128) {
	w.powers[0] = 1
	for k, p := range w.products[1:] {
		w.powers[k+1] = mul(w.powers[p.parent], x[p.variable])
	}
}

// value returns polynomial i at the current point, and the sum of the sizes of its terms.
func (w *newton) value(i int) (sum complex128, magnitude float64) {
	for term := w.starts[i]; term < w.starts[i+1]; term++ {
		a := times(w.powers[w.monomials[term]], w.coefficients[term])
		sum, magnitude = sum+a, magnitude+size(a)
	}
	return sum, magnitude
}

// satisfies is the residual test.
func (w *newton) satisfies(x []complex128, tolerance float64) bool {
	for i := range w.Equations {
		if i == 0 {
			w.moveTo(x)
		}
		value, magnitude := w.value(i)
		if magnitude < 0x1p-960 && !w.vanishes(i, x) {
			return false // the terms have underflowed
		}
		if size(value) <= tolerance*magnitude && magnitude < 0x1p1000 {
			continue
		}
		if len(w.Equations) == w.Variables {
			return false
		}
		// Surplus equations agree only up to the rounding of their coefficients, which at a zero
		// coordinate may be all that is left of them.
		for v := range x {
			w.probe[v] = complex(size(x[v])+float64(0x1p-16*largest(x)), 0)
		}
		w.moveTo(w.probe)
		if _, magnitude = w.value(i); !(size(value) <= tolerance*magnitude && magnitude < 0x1p1000) {
			return false
		}
		w.moveTo(x)
	}
	return true
}

// vanishes reports whether each term of polynomial i has a factor that is exactly zero.
func (w *newton) vanishes(i int, x []complex128) bool {
	for term := w.starts[i]; term < w.starts[i+1]; term++ {
		zero := w.coefficients[term] == 0
		for v, e := range w.exponents[term*len(x):][:len(x)] {
			zero = zero || e > 0 && x[v] == 0
		}
		if !zero {
			return false
		}
	}
	return true
}

func (w *newton) onPole(x []complex128) bool {
	for i := range w.Denominators {
		w.moveTo(x)
		if value, magnitude := w.value(len(w.Equations) + i); size(value) <= Tolerance*magnitude {
			return true
		}
	}
	return false
}

// linearize fills jacobian, with each row scaled to the size of its equation near x.
func (w *newton) linearize(x []complex128) {
	n := w.Variables
	w.moveTo(x)
	for i, row := range w.jacobian {
		clear(row)
		for _, s := range w.slopes[i] {
			row[s.variable] += times(w.powers[s.monomial], w.coefficients[s.term]*s.exponent)
		}
		value, magnitude := w.value(i)
		row[n], row[n+1] = value, complex(2*epsilon*magnitude, 0)
		if weight := float64(largest(row[:n])*(largest(x)+0x1p-100)) + magnitude; weight > 0x1p-1000 {
			for k := range row {
				row[k] = times(row[k], 1/weight)
			}
		}
	}
}

// raiseLargest brings the row with the largest entry in column j to the top.
func raiseLargest(rows [][]complex128, j int) {
	for i := range rows {
		if size(rows[i][j]) > size(rows[0][j]) {
			rows[i], rows[0] = rows[0], rows[i]
		}
	}
}

// correct computes Newton's step at x. Pivoting picks the best equations where there is a surplus.
func (w *newton) correct(x []complex128) bool {
	n, rows := w.Variables, w.jacobian
	w.linearize(x)
	for j := range n {
		raiseLargest(rows[j:], j)
		if !(size(rows[j][j]) > 0) {
			return false
		}
		rows[j][j] = inverse(rows[j][j])
		for _, row := range rows[j+1:] {
			row[j] = mul(row[j], rows[j][j])
			for k := j + 1; k < n; k++ {
				row[k] -= mul(row[j], rows[j][k])
			}
		}
	}
	for i := range w.step {
		w.step[i] = rows[i][n]
	}
	w.substitute(w.step)
	return true
}

// substitute multiplies y by the inverse of the factored Jacobian.
func (w *newton) substitute(y []complex128) {
	for i := range y {
		for k := range i {
			y[i] -= mul(w.jacobian[i][k], y[k])
		}
	}
	for i := len(y) - 1; i >= 0; i-- {
		for k := i + 1; k < len(y); k++ {
			y[i] -= mul(w.jacobian[i][k], y[k])
		}
		y[i] = mul(y[i], w.jacobian[i][i])
	}
}

// estimate sets radius to the effect of rounding on the last step, and worst to its main direction.
func (w *newton) estimate() {
	clear(w.worst)
	for v := range w.radius {
		w.radius[v] = 0x1p-40 * largest(w.step)
	}
	for i := range w.column {
		clear(w.column)
		w.column[i] = w.jacobian[i][w.Variables+1]
		w.substitute(w.column)
		for v, a := range w.column {
			w.radius[v] += size(a)
		}
		if largest(w.column) > largest(w.worst) {
			copy(w.worst, w.column)
		}
	}
}

// polish moves x to a solution, and reports whether it reached one that is simple.
func (w *newton) polish(x []complex128) bool {
	for range 24 {
		if !w.correct(x) {
			return false
		}
		w.estimate()
		converged := true
		for v, step := range w.step {
			// In a high degree, rounding x itself matters more than rounding the terms.
			w.radius[v] += float64(epsilon * size(x[v]))
			converged = converged && size(step) <= 4*w.radius[v]
			// A coordinate that tends to zero never gets there, and its relative error stays large.
			if x[v] -= step; size(x[v]) <= w.radius[v]/4 {
				x[v] = 0
			}
		}
		if converged {
			return w.satisfies(x, Tolerance) && w.isSimple(x)
		}
	}
	return false
}

// isSimple tells a simple solution from a multiple one by whether Newton's method comes straight
// back from just outside the rounding error.
func (w *newton) isSimple(x []complex128) bool {
	sharp := true
	for v := range x {
		sharp = sharp && x[v] != 0 && w.radius[v] <= 0x1p-40*size(x[v])
	}
	if sharp {
		return true
	}
	noise := largest(w.worst)
	if !(noise <= 0x1p-10*largest(x)) || !w.correct(x) {
		return false
	}
	if noise == 0 {
		return true
	}
	reach := max(float64(32*noise), float64(0x1p-40*largest(x)))
	for v := range x {
		// An equation whose terms all vanish with a coordinate has no rounding error to point the way.
		if w.probe[v] = x[v] + times(w.worst[v], reach/noise); size(x[v]) <= 0x1p10*w.radius[v] {
			w.probe[v] += complex(float64(reach*(0.4+float64(0.03*float64(v)))), 0)
		}
	}
	if !w.correct(w.probe) {
		return false
	}
	for v := range x {
		if !(size(w.probe[v]-w.step[v]-x[v]) <= float64(reach/32)+float64(4*noise)) {
			return false
		}
	}
	return true
}
