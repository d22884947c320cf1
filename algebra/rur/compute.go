package rur

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/slpc-dev/slpc/algebra/groebner"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/parallel"
)

const (
	// maxForms bounds a search. The last forms are so large that only a small field defeats them all.
	maxForms = 20
	// fixedForms of them do not depend on the seed, so that the usual result does not.
	fixedForms = 12
	// patience is how many forms with a multiple root are tried as generators before taking traces.
	patience = 4
	// maxWave bounds the forms that are tried at once: the search seldom needs more.
	maxWave = 4
	// maxDense bounds the degree on the routes that keep square matrices of that size.
	maxDense = 1 << 14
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
	return FromBasis(ctx, basis, polys, options)
}

// FromBasis is [Compute] for polynomials whose whole grevlex basis is at hand.
func FromBasis(ctx context.Context, basis *groebner.Basis, polys []poly.Sparse[uint64], options groebner.Options) (_ *Result, err error) {
	options.Order, options.Degree = groebner.Order{}, 0
	result := &Result{Basis: basis, field: basis.Field(), vars: basis.Vars(), options: options}
	if result.Dimension, err = basis.Dimension(ctx); err != nil || result.Dimension != 0 {
		return result, err
	}
	staircase, err := basis.Staircase()
	if err != nil {
		return nil, err
	}
	result.Degree = len(staircase)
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
		copy(form[max(s.vars-1, 0):], []int64{1})
		return form
	}
	bound := func(attempt int) int64 { return int64(s.vars) << max(attempt-1, 2*attempt-6) }
	// Solutions on a grid are separated by powers of its side. Random choice would find a form only
	// at the square of their size, so they take the place of the first that is not much smaller.
	side := max(2, math.Round(math.Pow(float64(s.Degree), 1/float64(s.vars))))
	if size := math.Pow(side, float64(s.vars-1)) / 2; attempt > 1 && float64(bound(attempt-1)) < size && size <= float64(bound(attempt)) {
		for v, power := 0, int64(1); v < s.vars; v, power = v+1, power*int64(side) {
			form[v] = power
		}
		return form
	}
	random := rand.New(rand.NewPCG(uint64(attempt), 0))
	if attempt >= fixedForms {
		random = rand.New(rand.NewPCG(uint64(attempt), s.options.Seed))
	}
	// Equal or opposite coefficients could not separate the solutions of a symmetric system.
	taken := map[int64]bool{0: true}
	for v := range form {
		for taken[form[v]] {
			form[v] = 1 + random.Int64N(bound(attempt))
		}
		taken[form[v]] = true
		form[v] *= 1 - 2*random.Int64N(2)
	}
	return form
}

// trial is the outcome of trying a form as a generator.
type trial struct {
	recipe   Recipe
	rep      *Representation[uint64]
	multiple bool // its minimal polynomial has a multiple root
}

func (s *search) try(ctx context.Context, form []int64, options groebner.Options) (t trial, err error) {
	t.recipe = Recipe{form, Cyclic}
	basis := s.Basis
	if t.recipe.extends() {
		if basis, err = groebner.Compute(ctx, s.field, t.recipe.Vars(), t.recipe.System(s.field, s.polys), options); err != nil {
			return t, err
		}
	}
	q, err := basis.Quotient(ctx, t.recipe.Products())
	if err != nil {
		return t, err
	}
	if len(q.Monomials) != s.Degree {
		return t, errors.New("two bases of one ideal disagree")
	}
	var minimal []uint64
	if t.rep, minimal, err = t.recipe.byGenerator(ctx, q); t.rep == nil {
		polys := poly.OverField(s.field)
		t.multiple = len(polys.GCD(minimal, polys.Derivative(minimal))) > 1
	} else if t.rep.Distinct() == s.Degree {
		t.recipe.Route = Simple
	}
	return t, err
}

// errFound stops the rest of a wave whose first form fits.
var errFound = errors.New("a form fits")

// findGenerator tries the forms in waves, and takes the first that fits however they are grouped.
func (s *search) findGenerator() error {
	forms := maxForms
	if s.field.P() <= uint64(s.Degree) {
		forms = 1
	}
	for first, multiple := 0, 0; first < forms; {
		options, wave := s.options, make([]trial, 1)
		if first > 0 && options.Threads > 1 && options.MaxMemory <= 0 {
			wave = make([]trial, min(options.Threads, maxWave, forms-first))
			options.Threads, options.Progress = options.Threads/len(wave), nil
		}
		err := parallel.For(s.ctx, len(wave), len(wave), func(ctx context.Context, i int) (err error) {
			if wave[i], err = s.try(ctx, s.form(first+i), options); i == 0 && wave[i].rep != nil {
				return errFound
			}
			return err
		})
		if err != nil && !errors.Is(err, errFound) {
			return err
		}
		for _, t := range wave {
			if t.multiple {
				multiple++
			}
			if t.rep != nil || multiple == patience {
				s.Representation, s.Recipe = t.rep, t.recipe
				return nil
			}
		}
		first += len(wave)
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
	if s.Degree > maxDense {
		return nil, fmt.Errorf("%w: no linear form generates its algebra, and it has more than %d solutions, counted with multiplicity", groebner.ErrTooLarge, maxDense)
	}
	if limit := s.options.MaxMemory; limit > 0 && 32*int64(s.Degree)*int64(s.Degree) > limit {
		return nil, &groebner.MemoryError{Limit: limit}
	}
	return s.Basis.Quotient(s.ctx, allVariables(s.vars))
}
