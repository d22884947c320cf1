package exact

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/slpc-dev/slpc/algebra/groebner"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/algebra/roots"
	"github.com/slpc-dev/slpc/algebra/rur"
)

// Point is a solution in a prime field.
type Point = rur.Point

// Result describes the solutions of a system over the algebraic closure.
type Result struct {
	// Dimension is -1 if there are none. The other fields are set only if it is 0.
	Dimension        int
	Degree, Distinct int
	// Rational is set in characteristic 0.
	Rational *rur.Representation[*big.Int]
	// Modular is set otherwise, unless the field is too small to have a separating form.
	Modular *rur.Representation[uint64]
	// Points lists the solutions in the prime field, in lexicographic order.
	Points []Point
}

// Solve returns the dimension of a system and, if that is 0, its solutions.
func Solve(ctx context.Context, system System, options Options) (*Result, error) {
	if err := system.validate(); err != nil {
		return nil, err
	}
	if system.Char != 0 {
		return solveModular(ctx, system, options)
	}
	if err := options.claim(system, nil); err != nil {
		return nil, err
	}
	return persist(ctx, system, options, func(primes *primeSource) (*Result, error) {
		return solveRational(ctx, system, options, primes)
	})
}

func solveModular(ctx context.Context, system System, options Options) (*Result, error) {
	image, err := system.native()
	if err != nil {
		return nil, err
	}
	found, err := rur.Compute(ctx, image.Field, system.Vars, image.Polys, options.engine("basis"))
	if err != nil {
		return nil, err
	}
	result := &Result{Dimension: found.Dimension, Degree: found.Degree, Distinct: found.Distinct, Modular: found.Representation}
	if found.Dimension == 0 {
		result.Points, err = found.Points(ctx)
	}
	return result, err
}

func solveRational(ctx context.Context, system System, options Options, primes *primeSource) (*Result, error) {
	fresh, teacher := primes.pair(options)
	// Unless the form has to become a variable, this trace is the one that will be wanted.
	lesson := aside(ctx, options, func(ctx context.Context, options Options) (*groebner.Trace, error) {
		return groebner.Learn(ctx, teacher.Field, system.Vars, teacher.Polys, options.engine("trace"))
	})
	defer lesson.abandon()
	basis, err := groebner.Compute(ctx, fresh.Field, system.Vars, fresh.Polys, lesson.rest.engine("basis"))
	if err != nil {
		return nil, err
	}
	options.report("separating form", 0, 0)
	found, err := rur.FromBasis(ctx, basis, fresh.Polys, options.engine(""))
	if err != nil {
		return nil, err
	}
	result := &Result{Dimension: found.Dimension, Degree: found.Degree, Distinct: found.Distinct}
	if found.Dimension != 0 {
		lesson.abandon()
		second, err := groebner.Compute(ctx, teacher.Field, system.Vars, teacher.Polys, options.engine("confirmation"))
		if err == nil && !slices.EqualFunc(second.Leads(), found.Basis.Leads(), slices.Equal) {
			err = errUnlucky
		}
		return result, err
	}
	reference, recipe := found.Representation, found.Recipe
	if reference == nil {
		return nil, errUnlucky
	}
	if found.Distinct > roots.MaxDegree {
		return nil, fmt.Errorf("%w: it has %d distinct solutions, and the limit is %d", groebner.ErrTooLarge, found.Distinct, roots.MaxDegree)
	}
	var trace *groebner.Trace
	if recipe.Vars() > system.Vars {
		lesson.abandon()
	} else if trace, err = lesson.wait(); err != nil {
		return nil, err
	}
	plan, err := learnRepresentation(ctx, teacher, recipe, trace, options)
	if err != nil {
		return nil, err
	}
	job := &Job{Spec: Spec{System: system, Prime: teacher.Field.P(), Selection: options.Selection, Recipe: &recipe}, options: options, plan: plan}
	if !sameShape(plan.representation, reference) {
		return nil, errUnlucky
	}
	var lengths []int
	for _, f := range reference.Factors {
		lengths = append(lengths, len(f.Poly))
	}
	lengths = append(lengths, slices.Repeat([]int{reference.Distinct()}, system.Vars)...)
	l, err := lift(ctx, job, primes, func() *lifter {
		return newLifter(fresh.Field, flatten(reference), lengths, len(reference.Factors), options.Threads)
	})
	if err != nil {
		return nil, err
	}
	result.Rational, err = assemble(ctx, l.groups, reference, recipe)
	return result, err
}

// learnRepresentation starts from the trace of the recipe's system, which it learns if that is nil.
func learnRepresentation(ctx context.Context, image groebner.Image, recipe rur.Recipe, trace *groebner.Trace, options Options) (_ *plan, err error) {
	if trace == nil {
		trace, err = groebner.Learn(ctx, image.Field, recipe.Vars(), recipe.System(image.Field, image.Polys), options.engine("trace"))
		if err != nil {
			return nil, err
		}
	}
	q, quotients, err := trace.Quotient(ctx, recipe.Products())
	if errors.Is(err, groebner.ErrInfinite) || err == nil && len(q.Monomials) == 0 {
		return nil, errUnlucky
	} else if err != nil {
		return nil, err
	}
	learned, err := shapeOf(ctx, recipe, q)
	if err != nil {
		return nil, err
	}
	p := &plan{count: len(flatten(learned)), representation: learned}
	p.held, p.running = quotients.Bytes()
	var spares sync.Pool
	p.replay = func(ctx context.Context, systems []groebner.Image) (finish, error) {
		for i, s := range systems {
			systems[i].Polys = recipe.System(s.Field, s.Polys)
		}
		block, err := quotients.Replay(ctx, systems)
		var taken atomic.Int32
		return func(ctx context.Context, i int) ([]uint64, error) {
			spare, _ := spares.Get().(*groebner.Quotient)
			q := block.At(i, spare)
			if int(taken.Add(1)) == len(systems) {
				block.Release()
			}
			if q == nil {
				return nil, nil
			}
			defer spares.Put(q)
			rep, err := recipe.Represent(ctx, q)
			if rep == nil || !sameShape(rep, learned) {
				return nil, err
			}
			return flatten(rep), nil
		}, err
	}
	return p, nil
}

// shapeOf returns a representation whose factors have the degrees that every image must have. On the
// route of traces it checks what a replay leaves out: that the form separates the solutions.
func shapeOf(ctx context.Context, recipe rur.Recipe, q *groebner.Quotient) (*rur.Representation[uint64], error) {
	if recipe.Route == rur.Simple {
		f := make([]uint64, len(q.Monomials)+1)
		return &rur.Representation[uint64]{
			Minimal: f, Factors: []rur.Factor[uint64]{{Multiplicity: 1, Poly: f}}, Numerators: make([][]uint64, len(recipe.Form)),
		}, nil
	}
	rep, err := recipe.Represent(ctx, q)
	if err != nil {
		return nil, err
	}
	if rep == nil {
		return nil, errUnlucky
	}
	if recipe.Route == rur.Traces {
		if distinct, err := rur.CountDistinct(ctx, q); err != nil {
			return nil, err
		} else if distinct != rep.Distinct() {
			return nil, errUnlucky
		}
	}
	return rep, nil
}

func sameShape(a, b *rur.Representation[uint64]) bool {
	return slices.EqualFunc(a.Factors, b.Factors, func(f, g rur.Factor[uint64]) bool {
		return f.Multiplicity == g.Multiplicity && len(f.Poly) == len(g.Poly)
	})
}

// flatten lists the factors and then the numerators, each from its highest coefficient down: in that
// direction the denominators grow in small steps.
func flatten(rep *rur.Representation[uint64]) []uint64 {
	coefs := make([]uint64, 0, len(rep.Factors)+(len(rep.Numerators)+1)*rep.Distinct())
	add := func(f []uint64, length int) {
		coefs = append(append(coefs, f...), make([]uint64, length-len(f))...)
		slices.Reverse(coefs[len(coefs)-length:])
	}
	for _, f := range rep.Factors {
		add(f.Poly, len(f.Poly))
	}
	for _, n := range rep.Numerators {
		add(n, rep.Distinct())
	}
	return coefs
}

// assemble undoes flatten. With F = lead·f primitive, a numerator n/(lead·c) over f′ is n/c over F′.
func assemble(ctx context.Context, groups []*group, shape *rur.Representation[uint64], recipe rur.Recipe) (*rur.Representation[*big.Int], error) {
	integers := poly.Over(ring.Z{})
	rep := &rur.Representation[*big.Int]{}
	for _, c := range recipe.Form {
		rep.Form = append(rep.Form, big.NewInt(c))
	}
	for i, g := range groups {
		f, err := g.result(ctx)
		if err != nil {
			return nil, err
		}
		slices.Reverse(f)
		if i >= len(shape.Factors) {
			rep.Numerators = append(rep.Numerators, integers.Trim(f))
			rep.Denominators = append(rep.Denominators, new(big.Int).Quo(g.denominator, rep.Minimal[len(rep.Minimal)-1]))
			continue
		}
		rep.Factors = append(rep.Factors, rur.Factor[*big.Int]{Multiplicity: shape.Factors[i].Multiplicity, Poly: f})
		if i == 0 {
			rep.Minimal = f
		} else {
			rep.Minimal = integers.Mul(rep.Minimal, f)
		}
	}
	return rep, nil
}
