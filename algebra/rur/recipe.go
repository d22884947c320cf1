package rur

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/slpc-dev/slpc/algebra/groebner"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
)

// Route is a way from a quotient algebra to its representation.
type Route int

const (
	// Simple is Cyclic for a system that is known to have no multiple solution.
	Simple Route = iota
	// Cyclic needs the minimal polynomial of the form to have the degree of the ideal. That proves
	// that the form generates the algebra, and so that it separates the solutions.
	Cyclic
	// Traces is Rouillier's method. It serves any ideal whose degree is below the characteristic.
	Traces
)

// Recipe is what [Compute] found out about a system. It gives the representation of the same
// system modulo other primes without a search.
type Recipe struct {
	Form  []int64
	Route Route
}

// extends reports whether the form becomes one more variable, the last. Multiplying by the last
// variable of a grevlex basis is much cheaper than by any other form.
func (r Recipe) extends() bool {
	last := len(r.Form) - 1
	return r.Route != Traces && (last < 0 || r.Form[last] != 1 || slices.ContainsFunc(r.Form[:last], func(c int64) bool { return c != 0 }))
}

// Vars returns the number of variables of System.
func (r Recipe) Vars() int {
	if r.extends() {
		return len(r.Form) + 1
	}
	return len(r.Form)
}

// System returns the polynomials whose grevlex quotient the recipe needs.
func (r Recipe) System(field ring.Prime, polys []poly.Sparse[uint64]) []poly.Sparse[uint64] {
	if !r.extends() {
		return polys
	}
	extended := make([]poly.Sparse[uint64], len(polys))
	for i, p := range polys {
		for _, term := range p {
			extended[i] = append(extended[i], poly.Term[uint64]{Coef: term.Coef, Exp: append(slices.Clip(term.Exp), 0)})
		}
	}
	polynomials := poly.SparseRing[uint64]{Base: field, Vars: r.Vars()}
	link := polynomials.Neg(polynomials.Var(len(r.Form)))
	for v, c := range r.residues(field) {
		link = polynomials.Add(link, polynomials.Scale(c, polynomials.Var(v)))
	}
	return append(extended, link)
}

// Products returns the variables by which that quotient must multiply.
func (r Recipe) Products() []int {
	if r.Route != Traces {
		return []int{r.Vars() - 1}
	}
	return allVariables(len(r.Form))
}

func allVariables(vars int) []int {
	all := make([]int, vars)
	for v := range all {
		all[v] = v
	}
	return all
}

func (r Recipe) residues(field ring.Prime) []uint64 {
	form := make([]uint64, len(r.Form))
	for v, c := range r.Form {
		form[v] = field.FromInt(c)
	}
	return form
}

// Represent returns the representation of a quotient that is not zero, or nil if it finds that the
// recipe does not fit. Only the route Cyclic checks itself in full: with Simple the result may hide
// multiple solutions and has a chance below 2^-64 of being wrong, and with Traces the form separates
// only if [CountDistinct] agrees.
func (r Recipe) Represent(ctx context.Context, q *groebner.Quotient) (*Representation[uint64], error) {
	missing := func(v int) bool { return q.Products[v] == nil }
	if len(q.Monomials) == 0 || len(q.Products) != r.Vars() || slices.ContainsFunc(r.Products(), missing) {
		return nil, errors.New("the quotient is not the one that the recipe asks for")
	}
	if r.Route == Traces {
		return r.byTraces(ctx, q)
	}
	if probes := probesFor(q); r.Route == Simple && probes > 0 {
		return r.byProbes(ctx, q, probes)
	}
	rep, _, err := r.byGenerator(ctx, q)
	return rep, err
}

// byGenerator takes the minimal polynomial of the last variable from a random functional, and returns
// what it got even if that is too short.
func (r Recipe) byGenerator(ctx context.Context, q *groebner.Quotient) (rep *Representation[uint64], minimal []uint64, err error) {
	field, size := q.Field, len(q.Monomials)
	polys, o := poly.OverField(field), newOperator(q, unitForm(r.Vars(), r.Vars()-1))
	defer o.dense.Release()
	// A functional misses a factor with probability up to size/p, so small fields get more tries.
	random, tries := rand.New(rand.NewPCG(field.P(), uint64(size))), 1
	if field.P() < 64*uint64(size) {
		tries = 12
	}
	for range tries {
		sequences, err := o.sequences(ctx, randomVector(random, field, size), 2*size)
		if err != nil {
			return nil, nil, err
		}
		if minimal = polys.BerlekampMassey(sequences[0]); len(minimal) <= size {
			continue
		}
		factors := []Factor[uint64]{{1, minimal}}
		if r.Route != Simple {
			factors = squarefreeFactors(field, minimal)
		}
		rep, err = r.assemble(ctx, field, factors, minimal, sequences)
		return rep, minimal, err
	}
	return nil, minimal, nil
}

func randomVector(random *rand.Rand, field ring.Prime, size int) []uint64 {
	v := make([]uint64, size)
	for j := range v {
		v[j] = random.Uint64N(field.P())
	}
	return v
}

func squarefreeFactors(field ring.Prime, f []uint64) (factors []Factor[uint64]) {
	for _, factor := range poly.OverField(field).Squarefree(f) {
		factors = append(factors, Factor[uint64]{factor.Multiplicity, factor.Poly})
	}
	return factors
}

// byTraces uses the trace as the functional. It sees each solution once, weighted by its multiplicity.
func (r Recipe) byTraces(ctx context.Context, q *groebner.Quotient) (*Representation[uint64], error) {
	field, size := q.Field, len(q.Monomials)
	if field.P() <= uint64(size) {
		return nil, nil
	}
	t, err := newTree(q)
	if err != nil {
		return nil, err
	}
	trace, err := t.trace(ctx)
	if err != nil {
		return nil, err
	}
	sequences, err := newOperator(q, r.residues(field)).sequences(ctx, trace, 2*size)
	if err != nil {
		return nil, err
	}
	polys := poly.OverField(field)
	minimal := polys.BerlekampMassey(sequences[0])
	// At a root of multiplicity m, the numerator of the power sums is m times the derivative.
	weighted, derivative := numerator(field, minimal, sequences[0]), polys.Derivative(minimal)
	var factors []Factor[uint64]
	for m, rest := 1, minimal; len(rest) > 1 && m <= size && ctx.Err() == nil; m++ {
		weighted = polys.Sub(weighted, derivative)
		if factor := polys.GCD(rest, weighted); len(factor) > 1 {
			factors, rest = append(factors, Factor[uint64]{m, factor}), polys.Quo(rest, factor)
		}
	}
	return r.assemble(ctx, field, factors, minimal, sequences)
}

// numerator returns f times the sum of s[k]/T^(k+1), for a sequence that f annihilates.
func numerator(field ring.Prime, f, s []uint64) []uint64 {
	polys, degree := poly.Over(field), len(f)-1
	return polys.Reverse(polys.MulLow(polys.Reverse(f, len(f)), s[:degree], degree), degree)
}

// assemble finishes either route: a coordinate is the numerator of its sequence over that of the powers.
func (r Recipe) assemble(ctx context.Context, field ring.Prime, factors []Factor[uint64], annihilator []uint64, sequences [][]uint64) (*Representation[uint64], error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	polys := poly.Over(field)
	rep := &Representation[uint64]{Form: r.residues(field), Factors: factors, Minimal: polys.One()}
	for _, f := range factors {
		rep.Minimal = polys.Mul(rep.Minimal, f.Poly)
	}
	algebra, err := poly.NewQuotient(field, rep.Minimal)
	if err != nil {
		return nil, err
	}
	scale, ok := algebra.Div(polys.Derivative(rep.Minimal), algebra.Reduce(numerator(field, annihilator, sequences[0])))
	if !ok {
		return nil, nil
	}
	for _, s := range sequences[1:][:len(r.Form)] {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		rep.Numerators = append(rep.Numerators, algebra.Mul(scale, algebra.Reduce(numerator(field, annihilator, s))))
		rep.Denominators = append(rep.Denominators, 1)
	}
	return rep, nil
}
