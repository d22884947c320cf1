package parametric

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/slpc-dev/slpc/algebra/groebner"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/ir"
	"github.com/slpc-dev/slpc/runtime/solver"
)

// system is a parametric system with the terms that a valid instance has, and one such instance.
type system struct {
	expansion
	instance             *ir.Func
	names                []string // of the variables
	unknowns, parameters int
	field                ring.Prime
	random               *rand.Rand

	// terms holds the equations, of which there are count, and then the denominators.
	terms []polynomial[ir.Value]
	count int
	// absent holds, for each of those, the coefficients that only an invalid instance has.
	absent [][]ir.Value
	// sample is the equations of a generic instance, and staircase a basis of its quotient.
	sample    []polynomial[uint64]
	staircase []monomial
}

func newSystem(ctx context.Context, f, instance *ir.Func) (*system, error) {
	x, err := expandUnknowns(ctx, f)
	if err != nil {
		return nil, err
	}
	n := f.NumUnknowns()
	s := &system{
		expansion: x, instance: instance, names: f.InputNames()[:n], unknowns: n, parameters: f.NumInputs() - n,
		random: rand.New(rand.NewPCG(1, 2)),
	}
	if s.field, err = chooseField(f, instance); err != nil {
		return nil, err
	}
	err = s.analyse(ctx)
	if len(s.denominators) == 0 || err != nil && !errors.Is(err, ErrInfinite) && !errors.Is(err, ErrTooLarge) {
		return s, err
	}
	// One more unknown, the reciprocal of the denominators, removes the solutions on the poles. It
	// makes the templates larger, so it stays only if a generic instance has such solutions.
	saturated, saturationErr := s.saturated()
	if saturationErr == nil {
		saturationErr = saturated.analyse(ctx)
	}
	if err == nil && (errors.Is(saturationErr, ErrTooLarge) || saturationErr == nil && len(saturated.staircase) == len(s.staircase)) {
		return s, nil
	}
	return saturated, saturationErr
}

// chooseField returns the system's own field, or a large one in which no constant vanishes.
func chooseField(f, instance *ir.Func) (ring.Prime, error) {
	if f.Domain.Kind == ir.Modular {
		return ring.NewPrime(f.Domain.Modulus)
	}
	funcs := ir.Reachable(f)
	if instance != nil {
		funcs = ir.Reachable(f, instance)
	}
	for p := uint64(0x3_a8f1_5c27_e64d); ; p -= 2 {
		field, err := ring.NewPrime(p)
		if err == nil && !slices.ContainsFunc(funcs, func(g *ir.Func) bool {
			for _, c := range g.Consts {
				if image, _ := field.FromRat(c); image == 0 && c.Sign() != 0 {
					return true
				}
			}
			return false
		}) {
			return field, nil
		}
	}
}

func (s *system) saturated() (*system, error) {
	t := *s
	t.names = append(slices.Clip(s.names), "1/denominator")
	r := poly.SparseRing[ir.Value]{Base: s.b, Vars: len(t.names)}
	widen := func(polynomials []symbolic) (wide []symbolic) {
		for _, p := range polynomials {
			p = slices.Clone(p)
			for k := range p {
				p[k].Exp = append(slices.Clip(p[k].Exp), 0)
			}
			wide = append(wide, p)
		}
		return wide
	}
	e := expander{r: r}
	product := r.Var(s.unknowns)
	for _, d := range widen(s.denominators) {
		product = e.mul(product, d)
	}
	t.equations, t.denominators = append(widen(s.equations), r.Sub(product, r.One())), nil
	return &t, e.err
}

// analyse finds the terms of a valid instance, and solves a generic one.
func (s *system) analyse(ctx context.Context) error {
	all := slices.Concat(s.equations, s.denominators)
	var outputs []ir.Value
	for _, p := range all {
		for _, t := range p {
			outputs = append(outputs, t.Coef)
		}
	}
	outputs = append(outputs, s.b.Select(s.defined, s.b.One(), s.b.Zero()))
	coefficients, err := s.b.Finish(ir.Flat("coefficients", max(s.parameters, 1), len(outputs)), outputs)
	if err != nil {
		return err
	}
	samples, err := s.drawSamples(ctx, coefficients)
	if err != nil {
		return err
	}
	// A coefficient that vanishes in every sample is taken to be zero. If it might not be for other
	// parameters, the solver checks it.
	check := s.instance != nil || coefficients.Uses(ir.OpSelect)
	s.terms, s.absent, s.count = nil, nil, 0
	instances, k := make([][]polynomial[uint64], len(samples)), 0
	for i, p := range all {
		var kept polynomial[ir.Value]
		var absent []ir.Value
		var indices []int
		for _, t := range p {
			if s.isSmall() || slices.ContainsFunc(samples, func(sample []uint64) bool { return sample[k] != 0 }) {
				kept.add(fromExponents(t.Exp), t.Coef)
				indices = append(indices, k)
			} else if check {
				absent = append(absent, t.Coef)
			}
			k++
		}
		if len(indices) == 0 && i < len(s.equations) {
			continue // the equation is a constraint on the parameters, or says nothing
		}
		s.terms, s.absent = append(s.terms, kept), append(s.absent, absent)
		if i >= len(s.equations) {
			continue
		}
		s.count++
		for j, sample := range samples {
			values := polynomial[uint64]{monomials: kept.monomials}
			for _, index := range indices {
				values.coefficients = append(values.coefficients, sample[index])
			}
			instances[j] = append(instances[j], values)
		}
	}
	return s.solveGeneric(ctx, instances)
}

func (s *system) isModular() bool { return s.b.Domain().Kind == ir.Modular }

// isSmall reports whether the field is so small that a random instance may well be special.
func (s *system) isSmall() bool { return s.field.P() < 1<<30 }

func fromExponents(exponents []uint32) monomial {
	m := make([]byte, len(exponents))
	for v, e := range exponents {
		m[v] = byte(e)
	}
	return monomial(m)
}

// drawSamples returns the coefficients of random valid instances.
func (s *system) drawSamples(ctx context.Context, coefficients *ir.Func) (samples [][]uint64, err error) {
	wanted := 2
	if s.isSmall() {
		wanted = 3 + int(min(61, 1<<12/s.field.P()))
	}
	for attempt := 0; attempt < 64*wanted && len(samples) < wanted; attempt++ {
		parameters, err := drawParameters(ctx, s, s.field, func() uint64 { return s.random.Uint64N(s.field.P()) })
		var values []uint64
		if err == nil {
			values, err = ir.Eval(ctx, coefficients, s.field, parameters)
		}
		switch {
		case err == nil && values[len(values)-1] != 0:
			samples = append(samples, values)
		case err != nil && !errors.Is(err, ir.ErrFailed):
			return nil, err
		}
	}
	if len(samples) == 0 {
		return nil, fmt.Errorf("the system is undefined for generic parameters: %w", ir.ErrDivisionByZero)
	}
	return samples, nil
}

// drawParameters returns those of a random valid instance, or one unused value if there are none.
func drawParameters[T any](ctx context.Context, s *system, r ring.Ring[T], draw func() T) ([]T, error) {
	free := make([]T, max(s.parameters, 1))
	if s.instance != nil {
		free = make([]T, s.instance.NumInputs())
	}
	for k := range free {
		free[k] = draw()
	}
	if s.instance == nil {
		return free, nil
	}
	return ir.Eval(ctx, s.instance, r, free)
}

// solveGeneric keeps the instance with the most solutions, if that number is finite for enough of them.
func (s *system) solveGeneric(ctx context.Context, instances [][]polynomial[uint64]) error {
	if !s.isSmall() {
		instances = instances[:1]
	}
	n := len(s.names)
	r := poly.SparseRing[uint64]{Base: s.field, Vars: n}
	s.staircase = nil
	finite, empty, dimension := 0, 0, n
	for _, instance := range instances {
		var polynomials []poly.Sparse[uint64]
		for _, p := range instance {
			if macaulayColumns(n, p.degree()) > MaxMonomials {
				return errManyMonomials
			}
			var terms []poly.Term[uint64]
			for k, m := range p.monomials {
				exponents := make([]uint32, n)
				for v := range exponents {
					exponents[v] = uint32(m[v])
				}
				terms = append(terms, poly.Term[uint64]{Coef: p.coefficients[k], Exp: exponents})
			}
			polynomials = append(polynomials, r.Collect(terms))
		}
		staircase, d, err := staircaseOf(ctx, s.field, n, polynomials)
		switch {
		case err != nil:
			return err
		case d > 0:
			dimension = min(dimension, d)
		case d < 0:
			empty++
		default:
			if finite++; len(staircase) > len(s.staircase) {
				s.sample, s.staircase = instance, staircase
			}
		}
	}
	infinite := len(instances) - finite - empty
	switch {
	case finite > 0 && (finite >= max(empty, infinite) || s.count == n):
		return nil
	case empty > infinite:
		return ErrNoSolutions
	}
	return fmt.Errorf("%w, a set of dimension %d; add equations, or make some unknowns parameters; %s", ErrInfinite, dimension, adviceOnConstraints)
}

// staircaseOf returns the dimension of an ideal and, if that is 0, its standard monomials.
func staircaseOf(ctx context.Context, field ring.Prime, n int, polynomials []poly.Sparse[uint64]) ([]monomial, int, error) {
	basis, err := groebner.Compute(ctx, field, n, polynomials, groebner.Options{Threads: 1})
	if err != nil {
		return nil, 0, err
	}
	if dimension, err := basis.Dimension(ctx); err != nil || dimension != 0 {
		return nil, dimension, err
	}
	degree, err := basis.Degree(ctx)
	if err != nil {
		return nil, 0, err
	}
	if degree.Cmp(big.NewInt(MaxSolutions)) > 0 {
		return nil, 0, fmt.Errorf("a generic instance has %d solutions, and the limit is %d: %w", degree, MaxSolutions, ErrTooLarge)
	}
	exponents, err := basis.Staircase()
	staircase := make([]monomial, len(exponents))
	for k, m := range exponents {
		staircase[k] = fromExponents(m)
	}
	return staircase, 0, err
}

func (s *system) describe(degree int) solver.System {
	d := solver.System{Unknowns: s.unknowns, Variables: len(s.names), Parameters: s.parameters, Degree: degree}
	for i, p := range s.terms {
		if i < s.count {
			d.Equations = append(d.Equations, flatten(p.monomials...))
		} else {
			d.Denominators = append(d.Denominators, flatten(p.monomials...))
		}
	}
	return d
}

// coefficientKernel returns the program for the Coefficients of [solver.Float] or [solver.Modular].
func (s *system) coefficientKernel() (*ir.Func, error) {
	outputs := []ir.Value{s.b.Select(s.defined, s.b.One(), s.b.Zero())}
	for i, p := range s.terms {
		outputs = slices.Concat(outputs, p.coefficients, s.absent[i])
	}
	inputs := max(s.parameters, 1)
	exact, err := s.b.Finish(ir.Flat("coefficients", inputs, len(outputs)), outputs)
	if err != nil {
		return nil, err
	}
	b := s.newBuilder()
	values := b.Inline(exact, b.Inputs(inputs))
	valid := []ir.Value{b.Not(b.EqualsZero(values[0]))}
	values, outputs = values[1:], nil
	for i, p := range s.terms {
		kept, absent := values[:len(p.coefficients)], values[len(p.coefficients):][:len(s.absent[i])]
		values, outputs = values[len(kept)+len(absent):], append(outputs, kept...)
		if b.Domain().Exact() {
			for _, c := range absent {
				valid = append(valid, b.EqualsZero(c))
			}
			continue
		}
		size := sumOfSizes(b, kept)
		valid = append(valid, b.Finite(size), b.Not(b.Less(b.Mul(size, powerOfTwo(b, -30)), sumOfSizes(b, absent))))
	}
	if !b.Domain().Exact() {
		valid = append(valid, b.Finite(sumOfSizes(b, b.Inputs(s.parameters))))
	}
	return finish(b, "coefficients", inputs, append(outputs, b.Select(allOf(b, valid), b.One(), b.Zero())))
}
