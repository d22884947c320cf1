package eigen

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/cmplx"
	"slices"

	vectors "gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/slpc-dev/slpc/algebra/matrix"
	"github.com/slpc-dev/slpc/algebra/numeric"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/internal/terms"
)

const (
	// maxSparseSize bounds the rows of the sparse matrix.
	maxSparseSize = 30_000
	// maxNearDegree bounds the number of solutions where [Near] factors a dense matrix of that size.
	maxNearDegree = 5000
	maxKrylov     = 320
)

// Near looks for the simple solution that is nearest to a point, among the real ones unless
// anyComplex is set, by inverse iteration. It returns the nearest that it has seen, if any, and
// whether it has made sure that there is none nearer.
func Near(ctx context.Context, system System, target []complex128, anyComplex bool, options Options) (best *Point, sure bool, err error) {
	s, err := newSolver(ctx, system, options)
	if err != nil {
		return nil, false, err
	}
	search := &nearSearch{solver: s, polisher: newPolisher(doubles{}, s.scaled), target: target, anyComplex: anyComplex}
	if search.polisher == nil {
		return nil, false, nil
	}
	search.chooseForm()
	sure, err = search.run(ctx)
	return search.best, sure, cmp.Or(err, ctx.Err())
}

// run tries each matrix in turn, the cheapest first.
func (s *nearSearch) run(ctx context.Context) (sure bool, err error) {
	start := slices.Clone(s.target)
	for v, shift := range s.shifts {
		start[v] *= complex(math.Ldexp(1, -shift), 0)
	}
	if x := vectorOf(start); x != nil {
		s.consider(ctx, s.polisher.newton(ctx, s.polisher.load(x)))
	}
	if s.iterate(ctx, s.sparseInverse(ctx)) {
		return true, nil
	}
	if dimension, err := s.count(ctx, maxNearDegree); errors.Is(err, ErrTooLarge) {
		return false, nil
	} else if err != nil || dimension != 0 {
		return false, err
	}
	if s.iterate(ctx, s.denseInverse(ctx, s.byTruncatedNormalForm(ctx, s.cheapSize()))) {
		return true, nil
	}
	precise, err := replay(ctx, s.solver, s.polisher)
	if precise == nil {
		return false, err
	}
	return s.iterate(ctx, s.denseInverse(ctx, rounded(precise, doubles{}.round))), nil
}

// nearSearch works with the form Σ(x[v] - centre[v])², for a real centre near the target. At a real
// solution that is the square of the distance, and at any other it is no larger.
type nearSearch struct {
	*solver
	polisher   *polisher[double]
	target     []complex128
	anyComplex bool

	// The form is Σ(weights[v]·x[v] - centre[v])² in the scaled unknowns, with lengths in units of 2^unit.
	weights, centre []float64
	unit            int
	slack           float64 // from the centre to the target

	best     *Point
	distance float64
}

func (s *nearSearch) chooseForm() {
	re, im := parts(s.target)
	s.unit, s.distance = slices.Max(s.shifts), math.Inf(1)
	// The offset keeps the matrix invertible where the target is a solution, and parts solutions
	// that are equally far from it.
	offset := mapSlice(s.randomForm(formSize), func(w int64) float64 { return float64(w) })
	length := 1e-3 * math.Ldexp(1, slices.Min(s.shifts))
	vectors.Scale(length/vectors.Norm(offset, 2), offset)
	s.slack = math.Hypot(length, vectors.Norm(im, 2))
	for v, shift := range s.shifts {
		s.weights, s.centre = append(s.weights, math.Ldexp(1, shift-s.unit)), append(s.centre, math.Ldexp(re[v]+offset[v], -s.unit))
	}
}

func (s *nearSearch) form() (sum poly.Sparse[float64]) {
	r := poly.SparseRing[float64]{Base: floats, Vars: s.vars}
	for v, weight := range s.weights {
		gap := r.Sub(r.Scale(weight, r.Var(v)), r.Const(s.centre[v]))
		sum = r.Add(sum, r.Mul(gap, gap))
	}
	return sum
}

// inverseOperator divides by the form in the quotient, acting on the values of a basis. apply also
// returns the values of some monomial, and of each unknown times it, that go with its result.
type inverseOperator struct {
	size  int
	apply func(v []float64) (next, coordinates []float64)
}

// sparseInverse never forms the multiplication matrix: its inverse is a corner of the inverse of
// Macaulay's matrix, which is sparse. It returns nil if that is too large or singular.
func (s *nearSearch) sparseInverse(ctx context.Context) *inverseOperator {
	if s.bezout() == 0 {
		return nil
	}
	// With many unknowns the matrix is far larger than the quotient, and the trace is faster.
	m, basis, err := withForm(ctx, s.matched(), s.form(), int(min(max(500, 8*s.bezout()), maxSparseSize)))
	if err != nil || len(basis) == 0 || len(m.Columns) <= s.vars {
		return nil
	}
	lu, err := factor(ctx, m)
	if err != nil {
		return nil
	}
	return &inverseOperator{len(basis), func(v []float64) (next, coordinates []float64) {
		right := make([]float64, len(m.Rows))
		for k, row := range basis {
			right[row] = v[k]
		}
		all := lu.solve(right)
		return mapSlice(basis, func(column int) float64 { return all[column] }), all[:s.vars+1]
	}}
}

// matched returns the equations changed so that each holds the highest power of its own unknown,
// where adding a multiple of another brings that about. Macaulay's matrix is singular without it.
func (s *nearSearch) matched() []poly.Sparse[float64] {
	polys, r := s.floatPolys(), poly.SparseRing[float64]{Base: floats, Vars: s.vars}
	hasPower := func(p poly.Sparse[float64], v int) bool {
		degree := p.Degree()
		return slices.ContainsFunc(p, func(term poly.Term[float64]) bool { return int(term.Exp[v]) == degree })
	}
	for v := range polys {
		for _, other := range polys {
			if gap := polys[v].Degree() - other.Degree(); gap >= 0 && !hasPower(polys[v], v) && hasPower(other, v) {
				exp := make([]uint32, s.vars)
				exp[v] = uint32(gap)
				polys[v] = r.Add(polys[v], r.Mul(other, poly.Sparse[float64]{{Coef: 0.5 + s.random.Float64(), Exp: exp}}))
			}
		}
	}
	return polys
}

// denseInverse factors the matrix that multiplies by the form in a quotient, which may be nil.
func (s *nearSearch) denseInverse(ctx context.Context, q *quotient[float64]) *inverseOperator {
	if q == nil {
		return nil
	}
	// Only the rows of border monomials are dense, so each square is a small product and some shifts.
	m := mat.NewDense(q.size, q.size, nil)
	for v, weight := range s.weights {
		if ctx.Err() != nil {
			return nil
		}
		centre, products := s.centre[v], q.products[v]
		var dense []int
		for k, product := range products {
			m.RawRowView(k)[k] += centre * centre
			if q.addMonomial(m.RawRowView(k), -2*weight*centre, product); product < q.size {
				q.addMonomial(m.RawRowView(k), weight*weight, products[product])
			} else {
				dense = append(dense, k)
			}
		}
		addSquare(m, q, weight*weight, products, dense)
	}
	var lu mat.LU
	lu.Factorize(m)
	low := 0
	for k, monomial := range q.monomials.Monomials[:q.size] {
		if terms.Degree(monomial) < terms.Degree(q.monomials.Monomials[low]) {
			low = k
		}
	}
	return &inverseOperator{q.size, func(v []float64) (next, coordinates []float64) {
		next = solveDense(&lu, slices.Clone(v))
		return next, append([]float64{next[low]}, mapSlice(q.products, func(p []int) float64 { return q.valueAt(next, p[low]) })...)
	}}
}

// addSquare adds to the given rows of m those of the square of a variable's matrix, times a factor.
func addSquare(m *mat.Dense, q *quotient[float64], factor float64, products, dense []int) {
	forms, inner := mat.NewDense(len(dense), q.size, nil), mat.NewDense(len(dense), len(dense), nil)
	for i, k := range dense {
		q.addMonomial(forms.RawRowView(i), 1, products[k])
		for j, other := range dense {
			inner.Set(i, j, forms.At(i, other))
		}
		for j, c := range forms.RawRowView(i) {
			if products[j] < q.size {
				m.RawRowView(k)[products[j]] += factor * c
			}
		}
	}
	var square mat.Dense
	square.Mul(inner, forms)
	for i, k := range dense {
		vectors.AddScaled(m.RawRowView(k), factor, square.RawRowView(i))
	}
}

// iterate is the inverse power method with its iterates kept orthogonal, which is Arnoldi's method.
// One vector would find the solution where the form is least, and that may be a distant complex one.
func (s *nearSearch) iterate(ctx context.Context, inverse *inverseOperator) (sure bool) {
	if inverse == nil {
		return false
	}
	limit := min(inverse.size, maxKrylov)
	hessenberg := matrix.New(floats, limit+1, limit)
	v := make([]float64, inverse.size)
	for i := range v {
		v[i] = s.random.NormFloat64()
	}
	vectors.Scale(1/vectors.Norm(v, 2), v)
	var basis, coordinates [][]float64
	for k, checkpoint := 0, 20; k < limit && ctx.Err() == nil; k++ {
		next, values := inverse.apply(v)
		basis, coordinates = append(basis, v), append(coordinates, values)
		for range 2 {
			for i, b := range basis {
				overlap := vectors.Dot(b, next)
				vectors.AddScaled(next, -overlap, b)
				hessenberg.Set(i, k, hessenberg.At(i, k)+overlap)
			}
		}
		length := vectors.Norm(next, 2)
		hessenberg.Set(k+1, k, length)
		v = vectors.ScaleTo(next, 1/length, next)
		if k+1 == checkpoint || k+1 == limit {
			pairs, _ := numeric.Eigen(ctx, matrix.Tabulate(k+1, k+1, hessenberg.At))
			if s.examine(ctx, pairs, coordinates, length, k+1 == inverse.size) {
				return true
			}
			checkpoint *= 2
		}
	}
	return false
}

// examine polishes the Ritz vectors in order of the form's size, until that exceeds the squared
// distance of the best solution. It gives up at one that has not converged, or is no simple solution.
func (s *nearSearch) examine(ctx context.Context, pairs []numeric.Eigenpair, coordinates [][]float64, leak float64, whole bool) (sure bool) {
	slices.SortStableFunc(pairs, func(a, b numeric.Eigenpair) int { return cmp.Compare(cmplx.Abs(b.Value), cmplx.Abs(a.Value)) })
	for _, pair := range pairs {
		if !whole && leak*cmplx.Abs(pair.Vector[len(pairs)-1]) > 1e-9*cmplx.Abs(pair.Value) {
			return false
		}
		values := make([]complex128, s.vars+1)
		for k, c := range pair.Vector {
			for v := range values {
				values[v] += c * complex(coordinates[k][v], 0)
			}
		}
		start := vectorOf(mapSlice(values[1:], func(z complex128) complex128 { return z / values[0] }))
		if start == nil {
			return false
		}
		// If Newton's method has wandered to another solution, this eigenvalue's own is unknown.
		if form := s.consider(ctx, s.polisher.polish(ctx, start)); !(cmplx.Abs(form*pair.Value-1) < 1e-4) {
			return false
		}
		if math.Ldexp(1/math.Sqrt(cmplx.Abs(pair.Value)), s.unit) > s.distance*1.001+s.slack {
			return true
		}
	}
	return whole && len(pairs) > 0 && s.best != nil
}

// consider keeps a root if it is the best so far. It returns the form's value there, or 0 without a root.
func (s *nearSearch) consider(ctx context.Context, r *root) (form complex128) {
	if r == nil {
		return 0
	}
	p, fits := s.point(r)
	if !fits {
		return 0
	}
	length := 0.0
	for v, z := range p.Coordinates {
		gap := z*complex(math.Ldexp(1, -s.unit), 0) - complex(s.centre[v], 0)
		form, length = form+gap*gap, math.Hypot(length, cmplx.Abs(z-s.target[v]))
	}
	if (p.Real || s.anyComplex) && length < s.distance {
		if slices.ContainsFunc(r.at, isZero) {
			if p, fits = s.point(s.sharpened(ctx, r)); !fits {
				return 0
			}
		}
		s.best, s.distance = &p, length
	}
	return form
}
