package eigen

import (
	"context"
	"math/cmplx"
	"slices"

	"github.com/slpc-dev/slpc/algebra/groebner"
	"github.com/slpc-dev/slpc/algebra/matrix"
	"github.com/slpc-dev/slpc/algebra/numeric"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/terms"
)

// quotient is the multiplication table of the polynomials modulo a system. Its monomials are a
// basis, and then the border: the products of that basis by a variable that are not in it.
type quotient[T any] struct {
	ring      ring.Ring[T]
	size      int
	monomials *terms.Index
	products  [][]int // products[v][k] is the monomial that is variable v times monomial k
	forms     [][]T   // each border monomial in the basis, perhaps without its trailing zeros
}

// newQuotient returns the table of a basis, whose forms are still to be filled in.
func newQuotient[T any](r ring.Ring[T], basis [][]uint32) *quotient[T] {
	q := &quotient[T]{ring: r, size: len(basis), monomials: terms.NewIndex(basis)}
	for v := range basis[0] {
		q.products = append(q.products, mapSlice(basis, func(b []uint32) int { return q.monomials.Add(terms.Times(b, v)) }))
	}
	q.forms = make([][]T, len(q.border()))
	return q
}

func (q *quotient[T]) border() [][]uint32 { return q.monomials.Monomials[q.size:] }

// fromGroebner completes a reduced basis to the whole border, in ascending order: each border
// monomial leads a polynomial of the basis, or is a variable times an earlier one.
func fromGroebner[T any](ctx context.Context, r ring.Ring[T], staircase [][]uint32, basis [][]poly.Term[T]) (*quotient[T], error) {
	q := newQuotient(r, staircase)
	known := make([]bool, len(q.forms))
	for _, g := range basis {
		lead, _ := q.monomials.Find(g[0].Exp)
		form := ring.Zeros(r, q.size)
		for _, term := range g[1:] {
			k, _ := q.monomials.Find(term.Exp)
			form[k] = r.Neg(term.Coef)
		}
		q.forms[lead-q.size], known[lead-q.size] = poly.Over(r).Trim(form), true
	}
	for _, monomial := range slices.SortedFunc(slices.Values(q.border()), groebner.Order{}.Compare) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		at, _ := q.monomials.Find(monomial)
		for v := len(monomial) - 1; !known[at-q.size]; v-- {
			if earlier, found := q.divided(monomial, v); found && earlier >= q.size {
				form := ring.Zeros(r, q.size)
				for k, c := range q.forms[earlier-q.size] {
					q.addMonomial(form, c, q.products[v][k])
				}
				q.forms[at-q.size], known[at-q.size] = poly.Over(r).Trim(form), true
			}
		}
	}
	return q, nil
}

func (q *quotient[T]) divided(monomial []uint32, v int) (int, bool) {
	if monomial[v] == 0 {
		return 0, false
	}
	factor := slices.Clone(monomial)
	factor[v]--
	return q.monomials.Find(factor)
}

// addMonomial adds c times a monomial to an element.
func (q *quotient[T]) addMonomial(element []T, c T, monomial int) {
	if monomial < q.size {
		element[monomial] = q.ring.Add(element[monomial], c)
	} else if !q.ring.IsZero(c) {
		ring.Axpy(q.ring, element, c, q.forms[monomial-q.size])
	}
}

// valueAt returns a linear functional, given on the basis, at a monomial.
func (q *quotient[T]) valueAt(functional []T, monomial int) T {
	if monomial < q.size {
		return functional[monomial]
	}
	return ring.Dot(q.ring, q.forms[monomial-q.size], functional)
}

// multiplication returns the matrix whose row k is a linear form times basis monomial k. The
// values of the basis at a solution are an eigenvector, and the form's value is the eigenvalue.
func (q *quotient[T]) multiplication(form []int64) matrix.Dense[T] {
	m := matrix.New(q.ring, q.size, q.size)
	for v, weight := range form {
		c := q.ring.FromInt(weight)
		for k, product := range q.products[v] {
			q.addMonomial(m.Row(k), c, product)
		}
	}
	return m
}

func rounded[T any](q *quotient[T], round func(T) float64) *quotient[float64] {
	forms := mapSlice(q.forms, func(form []T) []float64 { return mapSlice(form, round) })
	return &quotient[float64]{ring.Float[float64]{}, q.size, q.monomials, q.products, forms}
}

// estimate lists guesses at one solution, the most promising first.
type estimate [][]complex128

// eigenPoints returns an estimate from each eigenvector of m, which multiplies by some element of
// q, but only one of each conjugate pair, and none where the decomposition fails.
func eigenPoints(ctx context.Context, q *quotient[float64], m matrix.Dense[float64]) (estimates []estimate) {
	pairs, _ := numeric.Eigen(ctx, m)
	for _, pair := range pairs {
		if imag(pair.Value) < 0 {
			continue
		}
		re, im := parts(pair.Vector)
		// A coordinate is the ratio of the values of x·b and of b, for any monomial b of the basis.
		// The monomial 1 seldom needs a border form, which may cancel; the largest has the most digits.
		readers := []int{0, largest(pair.Vector)}
		if terms.Degree(q.monomials.Monomials[0]) > 0 {
			readers = readers[1:]
		}
		estimates = append(estimates, mapSlice(slices.Compact(readers), func(k int) []complex128 {
			return mapSlice(q.products, func(products []int) complex128 {
				return complex(q.valueAt(re, products[k]), q.valueAt(im, products[k])) / pair.Vector[k]
			})
		}))
	}
	return estimates
}

func parts(v []complex128) (re, im []float64) {
	return mapSlice(v, func(z complex128) float64 { return real(z) }), mapSlice(v, func(z complex128) float64 { return imag(z) })
}

func largest(v []complex128) int {
	sizes := mapSlice(v, cmplx.Abs)
	return max(slices.Index(sizes, slices.Max(sizes)), 0)
}

// traces returns the sums over all solutions, with multiplicity, of u^k and of each variable times
// u^k, for k < count, where u is a linear form. The basis must be a staircase, ascending.
func (q *quotient[T]) traces(ctx context.Context, form []int64, count int) ([][]T, error) {
	// The trace of an element e is the sum over k of coordinate k of e times monomial k. Horner's
	// rule over the tree of the staircase gathers it in one product for each monomial.
	gathered := matrix.Identity(q.ring, q.size)
	for k := q.size - 1; k > 0; k-- {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for v := len(q.products) - 1; ; v-- {
			if parent, found := q.divided(q.monomials.Monomials[k], v); found {
				for j, product := range q.products[v] {
					gathered.Set(parent, j, q.ring.Add(gathered.At(parent, j), q.valueAt(gathered.Row(k), product)))
				}
				break
			}
		}
	}
	sums := make([][]T, len(q.products)+1)
	for m, functional := q.multiplication(form), gathered.Row(0); len(sums[0]) < count; functional = matrix.MulVec(q.ring, m, functional) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		sums[0] = append(sums[0], functional[0])
		for v, products := range q.products {
			sums[v+1] = append(sums[v+1], q.valueAt(functional, products[0]))
		}
	}
	return sums, nil
}
