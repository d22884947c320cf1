package eigen

import (
	"context"
	"errors"
	"fmt"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/slpc-dev/slpc/algebra/matrix"
	"github.com/slpc-dev/slpc/algebra/numeric"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/resultant"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/terms"
)

// MaxPencil bounds the size of the hidden-variable method's generalised eigenproblem.
const MaxPencil = 800

type hiddenMatrix = resultant.Matrix[poly.Sparse[float64]]

// hiddenPoints returns estimates by the hidden-variable method. With one unknown z taken into the
// coefficients, the resultant matrix M(z) of the others is singular at each solution, and its
// kernel there holds their monomials.
func (s *scaled) hiddenPoints(ctx context.Context, hidden int, random *rand.Rand) ([]estimate, error) {
	if len(s.polys) != s.vars {
		return nil, fmt.Errorf("the hidden-variable method needs as many equations as unknowns, not %d and %d; leave out --hidden", len(s.polys), s.vars)
	}
	m, degree, err := s.hide(ctx, hidden)
	if err != nil {
		return nil, fmt.Errorf("%w; leave out --hidden, or use the exact method, --method rur", err)
	}
	a, b := linearize(m, degree)
	pairs, err := numeric.GeneralizedEigen(ctx, a, b)
	if err != nil {
		return nil, err
	}
	pairs = slices.DeleteFunc(pairs, func(p numeric.GeneralizedPair) bool { return cmplx.Abs(p.Beta) <= 1e-10*cmplx.Abs(p.Alpha) })
	var points []estimate
	for len(pairs) > 0 {
		// Solutions that share the hidden coordinate share an eigenspace.
		z := pairs[0].Alpha / pairs[0].Beta
		var space [][]complex128
		pairs = slices.DeleteFunc(pairs, func(p numeric.GeneralizedPair) bool {
			same := !(cmplx.Abs(p.Alpha/p.Beta-z) > 1e-7*(1+cmplx.Abs(z)))
			if same {
				space = append(space, p.Vector)
			}
			return same
		})
		for _, rest := range pointsOfKernel(ctx, m.Columns, space, random) {
			points = append(points, estimate{slices.Insert(rest, hidden, z)})
		}
	}
	return points, ctx.Err()
}

// hide returns the smaller of the toric matrix and Macaulay's, and its degree in the hidden unknown.
func (s *scaled) hide(ctx context.Context, hidden int) (*hiddenMatrix, int, error) {
	visible := slices.Repeat([]bool{true}, s.vars)
	visible[hidden] = false
	degree := 1
	polys := mapSlice(s.floatPolys(), func(p poly.Sparse[float64]) poly.Sparse[poly.Sparse[float64]] {
		for _, term := range p {
			degree = max(degree, int(term.Exp[hidden]))
		}
		return terms.Split(floats, p, visible)
	})
	if degree > MaxPencil {
		return nil, 0, fmt.Errorf("the hidden unknown has degree %d, and the pencil is limited to %d rows", degree, MaxPencil)
	}
	options := resultant.Options{MaxSize: MaxPencil / degree, Affine: true}
	toric, toricErr := resultant.Toric(ctx, poly.SparseRing[float64]{Base: floats, Vars: 1}, polys, options)
	dense, err := resultant.Macaulay(ctx, polys, options)
	if toricErr == nil && (errors.Is(err, resultant.ErrTooLarge) || err == nil && len(toric.Rows) < len(dense.Rows)) {
		return toric, degree, nil
	}
	return dense, degree, err
}

// linearize returns the companion pencil of M(z), which acts on (v, zv, z²v, …).
func linearize(m *hiddenMatrix, degree int) (a, b matrix.Dense[float64]) {
	n := len(m.Rows)
	last := n * (degree - 1)
	a, b = matrix.New(floats, last+n, last+n), matrix.New(floats, last+n, last+n)
	for i := range last {
		a.Set(i, i+n, 1)
		b.Set(i, i, 1)
	}
	for i, row := range m.Rows {
		for _, e := range row.Entries {
			for _, term := range m.Coefs[e.Coef] {
				if power := int(term.Exp[0]); power == degree {
					b.Set(last+i, last+int(e.Column), term.Coef)
				} else {
					a.Set(last+i, power*n+int(e.Column), -term.Coef)
				}
			}
		}
	}
	return a, b
}

// pointsOfKernel returns the points whose monomials span a space. A shift by a variable maps some
// entries to others; within the space that is a small multiplication matrix, found by least squares.
func pointsOfKernel(ctx context.Context, columns [][]uint32, space [][]complex128, random *rand.Rand) (points [][]complex128) {
	monomials, size := terms.NewIndex(columns), len(space)
	var shifts []matrix.Dense[complex128]
	mixed := matrix.Dense[complex128]{Rows: size, Cols: size, Data: make([]complex128, size*size)}
	for v := range columns[0] {
		from, to := matrix.Dense[complex128]{Cols: size}, matrix.Dense[complex128]{Cols: size}
		for k, monomial := range columns {
			if product, found := monomials.Find(terms.Times(monomial, v)); found {
				from.Rows, to.Rows = from.Rows+1, to.Rows+1
				for _, vector := range space {
					from.Data, to.Data = append(from.Data, vector[k]), append(to.Data, vector[product])
				}
			}
		}
		shift, err := numeric.LeastSquares(ctx, from, to, 0)
		if err != nil {
			return nil
		}
		shifts = append(shifts, shift)
		cmplxs.AddScaled(mixed.Data, complex(random.NormFloat64(), 0), shift.Data)
	}
	pairs, _ := numeric.Eigen(ctx, mixed)
	for _, pair := range pairs {
		k := largest(pair.Vector)
		points = append(points, mapSlice(shifts, func(shift matrix.Dense[complex128]) complex128 {
			return ring.Dot(ring.Complex{}, shift.Row(k), pair.Vector) / pair.Vector[k]
		}))
	}
	return points
}
