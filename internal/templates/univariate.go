package templates

import (
	"slices"

	"github.com/slpc-dev/slpc/algebra/matrix"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/ir"
)

// MaxInterpolationPoints bounds interpolate, whose program is quadratic in them.
const MaxInterpolationPoints = 256

// hybridBezout returns, for formal degrees m >= n, an m×m matrix whose determinant is the resultant up
// to sign: m-n shifts of b, then the last n rows of the Bezout matrix of x^(m-n) b and a.
// It is Sylvester's matrix with n rows and columns eliminated.
func (u algebraUse) hybridBezout(a, b []ir.Value) valueMatrix {
	m, n := len(a)-1, len(b)-1
	box, err := matrix.Bezout(u.b, append(ring.Zeros(u.b, m-n), b...), a)
	u.check(u, err)
	u.checkMatrixSize(m, m)
	hybrid := box.Dense(u.b)
	for i := range m - n {
		copy(hybrid.Row(i), slices.Concat(ring.Zeros(u.b, i), b, ring.Zeros(u.b, m)))
	}
	return hybrid
}

// hybridSign is the parity of the sign between the resultant and the determinant of hybridBezout.
func hybridSign(n int) int { return n * (n + 1) / 2 }

func (u algebraUse) resultant() value {
	a, b, swaps := u.coefficientsArg(0), u.coefficientsArg(1), 0
	if len(a) < len(b) {
		a, b, swaps = b, a, (len(a)-1)*(len(b)-1)
	}
	det := u.determinant(entriesOperand(u.b, u.hybridBezout(a, b)))
	return scalar{v: negatedIfOdd(u.b, swaps+hybridSign(len(b)-1), det)}
}

func (u algebraUse) discriminant() value {
	a := u.coefficientsArg(0)
	n := len(a) - 1
	if n == 0 {
		u.reject(0, "at least two coefficients")
	}
	// The discriminant is the resultant of a and a' over the leading coefficient, which divides the last column.
	hybrid := u.hybridBezout(a, poly.Over(u.b).Padded(poly.Over(u.b).Derivative(a), n))
	hybrid.Set(0, n-1, u.b.FromInt(int64(n)))
	for i := 1; i < n; i++ {
		hybrid.Set(i, n-1, u.b.Mul(u.b.FromInt(int64(n-i)), a[i]))
	}
	return scalar{v: u.determinant(entriesOperand(u.b, hybrid))}
}

// resultantCofactors returns r, s and t with r = s*a + t*b. They are the last row of the adjugate of Sylvester's matrix.
func (u algebraUse) resultantCofactors() value {
	a, b := u.coefficientsArg(0), u.coefficientsArg(1)
	box, err := matrix.Sylvester(a, b)
	u.check(u, err)
	if u.checkMatrixSize(box.Rows, box.Cols); box.Rows == 0 {
		u.failf(u, "two constants have no cofactors: one polynomial needs at least two coefficients")
	}
	last := append(ring.Zeros(u.b, box.Rows-1), u.b.One())
	det, row := u.adjugateTimes(matrixOperand{box.Transpose(), u.b, true}, matrix.Column(last))
	return tuple{
		[]value{scalar{v: det}, vector(backwards(row.Data[:len(b)-1])), vector(backwards(row.Data[len(b)-1:]))},
		[]string{"resultant", "s", "t"},
	}
}

func (u algebraUse) polymul() value {
	a, b, polys := u.coefficientsArg(0), u.coefficientsArg(1), poly.Over(u.b)
	return vector(polys.Padded(polys.Mul(a, b), len(a)+len(b)-1))
}

func (u algebraUse) polyval() value {
	a := u.vectorArg(0)
	shape, points := u.elements(u.Args[1], u.arg(1))
	return shaped(matrix.Vandermonde(points, len(a)).MulVec(u.b, a), shape...)
}

func (u algebraUse) interpolate() value {
	u.needDivision("")
	b, points, values := u.b, u.vectorArg(0), u.vectorArg(1)
	n := len(points)
	switch {
	case len(values) != n:
		u.failf(u, "interpolate needs a value for each of the %d points, not %d values", n, len(values))
	case n > MaxInterpolationPoints:
		u.failf(u, "%d points pass the limit of %d", n, MaxInterpolationPoints)
	}
	coefficients, ok := values, true
	if b.Domain().Exact() {
		coefficients, ok = poly.NewTree(b, points).Interpolate(values)
	} else {
		// Björck and Pereyra's method is far more accurate than Lagrange's: divided differences, then Horner's rule.
		for k := 1; k < n; k++ {
			for i := n - 1; i >= k; i-- {
				gap := b.Sub(points[i], points[i-k])
				values[i], ok = b.Quo(b.Sub(values[i], values[i-1]), gap), b.Require(gap) && ok
			}
		}
		for k := n - 2; k >= 0; k-- {
			for i := k; i < n-1; i++ {
				values[i] = b.Sub(values[i], b.Mul(points[k], values[i+1]))
			}
		}
	}
	if !ok {
		u.failf(u.Args[0], "two of the points are the same")
	}
	return vector(poly.Over(b).Padded(coefficients, n))
}
