package eigen

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"

	vectors "gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/slpc-dev/slpc/algebra/matrix"
	"github.com/slpc-dev/slpc/algebra/numeric"
	"github.com/slpc-dev/slpc/algebra/poly"
)

const (
	// maxSparseSize bounds the sparse matrix. Past it, fill-in costs more than replaying the trace.
	maxSparseSize = 3500
	// MaxNearDegree bounds the number of solutions for [Near], which factors a matrix of that size.
	MaxNearDegree = 5000
	maxKrylov     = 320
)

// Near returns the simple solution that is nearest to a point, among the real ones unless
// anyComplex is set, by inverse iteration. It returns nil if it cannot make sure of the nearest, and
// the caller should then solve the whole system.
func Near(ctx context.Context, system System, target []complex128, anyComplex bool, options Options) (*Point, error) {
	s, err := newSolver(ctx, system, options)
	if err != nil {
		return nil, err
	}
	search := &nearSearch{solver: s, polisher: newPolisher(doubles{}, s.scaled), target: target, anyComplex: anyComplex}
	if search.polisher == nil {
		return nil, nil
	}
	search.chooseForm()
	if inverse := search.sparseInverse(ctx); inverse != nil {
		if p := search.iterate(ctx, inverse); p != nil {
			return p, nil
		}
	}
	if dimension, err := s.count(ctx, MaxNearDegree); err != nil || dimension != 0 {
		return nil, err
	}
	inverse, err := search.denseInverse(ctx)
	if inverse == nil {
		return nil, err
	}
	return search.iterate(ctx, inverse), ctx.Err()
}

// nearSearch works with a linear form that nearly vanishes at the real part of the target. Its gradient
// in the user's unknowns has length one, so the form at a solution is at most its distance plus slack.
type nearSearch struct {
	*solver
	polisher   *polisher[double]
	target     []complex128
	anyComplex bool

	weights         []float64 // in the scaled unknowns
	constant, slack float64
}

func (s *nearSearch) chooseForm() {
	s.weights = mapSlice(s.randomForm(formSize), func(w int64) float64 { return float64(w) })
	vectors.Scale(1/vectors.Norm(s.weights, 2), s.weights)
	// The offset keeps the matrix invertible where the target is itself a solution.
	re, im := parts(s.target)
	offset := 1e-5 * (vectors.Norm(re, 2) + math.Ldexp(1, slices.Min(s.shifts)))
	s.constant, s.slack = offset-vectors.Dot(s.weights, re), offset+math.Abs(vectors.Dot(s.weights, im))
	for v, shift := range s.shifts {
		s.weights[v] = math.Ldexp(s.weights[v], shift)
	}
}

// inverseOperator divides by the form in the quotient, acting on the values of a basis. apply also
// returns the values of 1 and of each unknown that go with its result.
type inverseOperator struct {
	size  int
	apply func(v []float64) (next, coordinates []float64)
}

// sparseInverse never forms the multiplication matrix: its inverse is a corner of the inverse of
// Macaulay's matrix, which is sparse. It returns nil if that is too large or singular.
func (s *nearSearch) sparseInverse(ctx context.Context) *inverseOperator {
	if len(s.polys) != s.vars {
		return nil
	}
	m, basis, err := withLinearForm(ctx, s.matched(), s.weights, s.constant, maxSparseSize)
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

// denseInverse factors the multiplication matrix that the trace gives.
func (s *nearSearch) denseInverse(ctx context.Context) (*inverseOperator, error) {
	precise, err := replay(ctx, s.solver, s.polisher)
	if precise == nil {
		return nil, err
	}
	q := rounded(precise, doubles{}.round)
	m := mat.NewDense(q.size, q.size, nil)
	for k := range q.size {
		q.addMonomial(m.RawRowView(k), s.constant, k)
		for v, weight := range s.weights {
			q.addMonomial(m.RawRowView(k), weight, q.products[v][k])
		}
	}
	var lu mat.LU
	lu.Factorize(m)
	return &inverseOperator{q.size, func(v []float64) (next, coordinates []float64) {
		next = solveDense(&lu, slices.Clone(v))
		return next, append([]float64{next[0]}, mapSlice(q.products, func(p []int) float64 { return q.valueAt(next, p[0]) })...)
	}}, nil
}

// iterate is the inverse power method with its iterates kept orthogonal, which is Arnoldi's method.
// One vector would find the solution where the form is least, and that need not be the nearest.
func (s *nearSearch) iterate(ctx context.Context, inverse *inverseOperator) *Point {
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
			if p := s.nearest(ctx, pairs, coordinates, length, k+1 == inverse.size); p != nil {
				return p
			}
			checkpoint *= 2
		}
	}
	return nil
}

// nearest polishes the Ritz vectors in order of the form's size, until that exceeds the distance of
// the best solution. It gives up at one that has not converged, or that is no simple solution.
func (s *nearSearch) nearest(ctx context.Context, pairs []numeric.Eigenpair, coordinates [][]float64, leak float64, whole bool) (best *Point) {
	slices.SortStableFunc(pairs, func(a, b numeric.Eigenpair) int { return cmp.Compare(cmplx.Abs(b.Value), cmplx.Abs(a.Value)) })
	distance := math.Inf(1)
	for _, pair := range pairs {
		if !whole && leak*cmplx.Abs(pair.Vector[len(pairs)-1]) > 1e-9*cmplx.Abs(pair.Value) {
			return nil
		}
		if 1/cmplx.Abs(pair.Value) > distance*1.001+s.slack {
			return best
		}
		values := make([]complex128, s.vars+1)
		for k, c := range pair.Vector {
			for v := range values {
				values[v] += c * complex(coordinates[k][v], 0)
			}
		}
		start := vectorOf(mapSlice(values[1:], func(z complex128) complex128 { return z / values[0] }))
		if start == nil {
			return nil
		}
		r := s.polisher.polish(ctx, start)
		if r == nil {
			return nil
		}
		if slices.ContainsFunc(r.at, isZero) {
			r = s.sharpened(ctx, r)
		}
		p, fits := s.point(r)
		form, length := complex(s.constant, 0), 0.0
		for v, z := range p.Coordinates {
			form += z * complex(math.Ldexp(s.weights[v], -s.shifts[v]), 0)
			length = math.Hypot(length, cmplx.Abs(z-s.target[v]))
		}
		// If Newton's method has wandered to another solution, this eigenvalue's own is unknown.
		if !fits || !(cmplx.Abs(form*pair.Value-1) < 1e-4) {
			return nil
		}
		if (p.Real || s.anyComplex) && length < distance {
			best, distance = &p, length
		}
	}
	if !whole {
		return nil
	}
	return best
}
