package rur

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"

	"github.com/slpc-dev/slpc/algebra/groebner"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
)

const (
	// maxForms bounds a search. The last forms are so large that only a small field defeats them all.
	maxForms = 24
	// fixedForms of them do not depend on the seed, so that the usual result does not.
	fixedForms = 12
	// patience is how many forms with a multiple root are tried as generators before taking traces.
	patience = 4
)

// Result describes the solutions of a system over the algebraic closure of a prime field.
type Result struct {
	// Basis is the grevlex basis.
	Basis *groebner.Basis
	// Dimension is -1 if there are no solutions. The other fields are set only if it is 0.
	Dimension        int
	Degree, Distinct int
	// Representation is nil if no separating form was found. That needs a field so small that there
	// may be none: below about Distinct² elements.
	Representation *Representation[uint64]
	// Recipe leads to the representation if the characteristic is above Degree².
	Recipe Recipe

	field   ring.Prime
	vars    int
	options groebner.Options
}

// Compute returns the representation of any zero-dimensional system, and the dimension of any other.
// The options are those of the Gröbner bases that it computes, apart from Order and Degree.
func Compute(ctx context.Context, field ring.Prime, vars int, polys []poly.Sparse[uint64], options groebner.Options) (*Result, error) {
	options.Order, options.Degree = groebner.Order{}, 0
	basis, err := groebner.Compute(ctx, field, vars, polys, options)
	if err != nil {
		return nil, err
	}
	result := &Result{Basis: basis, field: field, vars: vars, options: options}
	if result.Dimension, err = basis.Dimension(ctx); err != nil || result.Dimension != 0 {
		return result, err
	}
	s := &search{ctx, polys, result}
	for _, route := range []func() error{s.findGenerator, s.findByTraces, s.findOnRadical} {
		if err := route(); err != nil {
			return nil, err
		}
		if result.Representation != nil {
			result.Distinct = result.Representation.Distinct()
			break
		}
	}
	return result, nil
}

// search looks for a separating form.
type search struct {
	ctx   context.Context
	polys []poly.Sparse[uint64]
	*Result
}

// form returns the last variable, and then forms with growing coefficients. Small ones come first
// because each bit of the form adds Degree bits to a representation over the rationals.
func (s *search) form(attempt int) []int64 {
	form := make([]int64, s.vars)
	if attempt == 0 {
		if s.vars > 0 {
			form[s.vars-1] = 1
		}
		return form
	}
	random, bound := rand.New(rand.NewPCG(uint64(attempt), 0)), int64(s.vars)<<(attempt-1)
	if attempt >= fixedForms {
		random, bound = rand.New(rand.NewPCG(uint64(attempt), s.options.Seed)), min(bound<<(attempt-fixedForms), math.MaxInt32<<8)
	}
	// Equal or opposite coefficients could not separate the solutions of a symmetric system.
	taken := map[int64]bool{0: true}
	for v := range form {
		for taken[form[v]] {
			form[v] = 1 + random.Int64N(bound)
		}
		taken[form[v]] = true
		form[v] *= 1 - 2*random.Int64N(2)
	}
	return form
}

func (s *search) findGenerator() error {
	for attempt, multiple := 0, 0; attempt < maxForms && multiple < patience; attempt++ {
		recipe, basis := Recipe{s.form(attempt), Cyclic}, s.Basis
		if recipe.extends() {
			var err error
			if basis, err = groebner.Compute(s.ctx, s.field, recipe.Vars(), recipe.System(s.field, s.polys), s.options); err != nil {
				return err
			}
		}
		q, err := basis.Quotient(s.ctx, recipe.Products())
		if err != nil {
			return err
		}
		if s.Degree != 0 && s.Degree != len(q.Monomials) {
			return errors.New("two probabilistic bases of one ideal disagree")
		}
		s.Degree = len(q.Monomials)
		rep, minimal, err := recipe.byGenerator(s.ctx, q)
		if err != nil {
			return err
		}
		if rep != nil {
			if rep.Distinct() == s.Degree {
				recipe.Route = Simple
			}
			s.Representation, s.Recipe = rep, recipe
			return nil
		}
		if polys := poly.OverField(s.field); len(polys.GCD(minimal, polys.Derivative(minimal))) > 1 || s.field.P() < uint64(s.Degree) {
			multiple++
		}
	}
	return nil
}

func (s *search) findByTraces() error {
	if s.field.P() <= uint64(s.Degree) {
		return nil
	}
	q, err := s.wholeQuotient()
	if err != nil {
		return err
	}
	if s.Distinct, err = CountDistinct(s.ctx, q); err != nil {
		return err
	}
	for attempt := range maxForms {
		recipe := Recipe{s.form(attempt), Traces}
		rep, err := recipe.byTraces(s.ctx, q)
		if err != nil {
			return err
		}
		if rep != nil && rep.Distinct() == s.Distinct {
			s.Representation, s.Recipe = rep, recipe
			break
		}
	}
	return nil
}

// wholeQuotient returns the quotient with every product, if there is room for a few dense matrices too.
func (s *search) wholeQuotient() (*groebner.Quotient, error) {
	if limit := s.options.MaxMemory; limit > 0 && 32*int64(s.Degree)*int64(s.Degree) > limit {
		return nil, &groebner.MemoryError{Limit: limit}
	}
	return s.Basis.Quotient(s.ctx, allVariables(s.vars))
}
