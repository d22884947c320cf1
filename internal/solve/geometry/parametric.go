package geometry

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/circuit"
	"github.com/slpc-dev/slpc/internal/etale"
	"github.com/slpc-dev/slpc/internal/expand"
	"github.com/slpc-dev/slpc/internal/solve/kronecker"
	"github.com/slpc-dev/slpc/internal/solve/problem"
	"github.com/slpc-dev/slpc/ir"
	"github.com/slpc-dev/slpc/lifting"
)

// MaxResolution bounds the solutions of a parametric resolution times its degree in the parameters.
// The program's length grows with the square of that.
const MaxResolution = 512

var (
	errNotSimple    = errors.New("for general parameters the system must have finitely many solutions, at least one and all simple")
	errNotSeparated = errors.New("the form takes the same value at two solutions for all parameters; choose another")
)

// Resolution returns the program, in the parameters of a square system, for the minimal polynomial q
// of a linear form on its D solutions and for each unknown times q′. Its results are the D+1
// coefficients of q and a row of D for each unknown, constant terms first. The leading coefficient of
// q is the least that makes all of them polynomials: 1, unless a solution can go to infinity.
//
// It solves the system at one point τ, and runs Newton's method over the builder along the line from
// τ to the parameters, to the degree that a run on a random line shows. So the program's length is
// polynomial in that degree and in D, and the number of parameters hardly matters.
func Resolution(ctx context.Context, f *ir.Func, form []int64) (*ir.Func, error) {
	n, m := f.NumUnknowns(), f.NumInputs()-f.NumUnknowns()
	switch {
	case len(f.Outputs) != n:
		return nil, fmt.Errorf("%s has %d equations in %d unknowns; a resolution needs as many of each", f.Name, len(f.Outputs), n)
	case len(form) != n:
		return nil, fmt.Errorf("the form has %d coefficients, and %s has %d unknowns", len(form), f.Name, n)
	}
	r, err := newResolver(ctx, f, form)
	if err != nil {
		return nil, err
	}
	// Modulo one prime: a general point, its solutions, and the degree along a general line.
	field := kronecker.FieldOf(r.sampler.Next())
	var point []uint64
	var general lifting.Resolution[uint64]
	for range 3 {
		point = kronecker.RandomVector(field, r.random, m)
		if general, err = r.modularFibre(field, wholes(point)); err == nil {
			break
		}
	}
	if err != nil {
		return nil, err
	}
	size := len(general.Minimal) - 1
	shape, want, err := r.degrees(field, point, general)
	if err != nil {
		return nil, err
	}
	program, err := r.program(size, shape)
	if err != nil {
		return nil, err
	}
	if got, err := ir.Eval(ctx, program, field, point); err != nil {
		return nil, err
	} else if !slices.Equal(got, mapped(want, func(c uint64) uint64 { return field.Mul(c, got[size]) })) {
		return nil, fmt.Errorf("the resolution failed its check modulo %d", field.P())
	}
	if f.Domain.Kind == ir.Modular {
		return shortened[uint64](ctx, program, field, shape.whole, func(c uint64) *big.Rat { return new(big.Rat).SetUint64(c) })
	}
	return shortened[*big.Rat](ctx, program, ring.Q{}, shape.whole, func(c *big.Rat) *big.Rat { return c })
}

type resolver struct {
	ctx     context.Context
	f       *ir.Func
	form    []int64
	sampler *kronecker.Sampler
	random  *rand.Rand
}

func newResolver(ctx context.Context, f *ir.Func, form []int64) (*resolver, error) {
	whole := *f
	whole.Unknowns = len(f.Params)
	p, err := problem.New(&whole)
	if err != nil {
		return nil, err
	}
	if err := refuseAuxiliary(p); err != nil {
		return nil, err
	}
	sampler, err := newSampler(ctx, p, 0)
	if err != nil {
		return nil, err
	}
	return &resolver{ctx, f, form, sampler, sampler.Random}, nil
}

// instance returns the system for some values of the parameters.
func instance[C any](r *resolver, field ring.Field[C], point []*big.Int) (*circuit.System[C], error) {
	b, n := ir.NewBuilder(r.f.Domain), r.f.NumUnknowns()
	inputs := append(b.Inputs(n), mapped(point, func(c *big.Int) ir.Value { return ring.FromBig(b, c) })...)
	f, err := b.Finish(ir.Flat(r.f.Name, n, n), b.Inline(r.f, inputs))
	if err != nil {
		return nil, err
	}
	p, err := problem.New(f)
	if err != nil {
		return nil, err
	}
	return circuit.New(r.ctx, field, p.Equations, p.NonZero)
}

// rerooted turns the solver's result into a resolution for the user's form.
func rerooted[T, F any](r *resolver, field ring.Field[F], image func(T) F, result kronecker.Result[T]) (lifting.Resolution[F], error) {
	rep, out := result.Points, lifting.Resolution[F]{Form: r.form}
	if result.Dimension != 0 || rep.Degree() != rep.Distinct() {
		return out, errNotSimple
	}
	if rep.Distinct() > MaxResolution {
		return out, fmt.Errorf("the system has %d solutions, which passes the limit of %d for a resolution", rep.Distinct(), MaxResolution)
	}
	dense, minimal := poly.Over(field), mapped(rep.Minimal, image)
	a, err := poly.NewQuotient(field, minimal)
	if err != nil {
		return out, err
	}
	x := make([][]F, len(r.form))
	for i := range x {
		x[i], _ = a.Div(mapped(rep.Numerators[i], image), dense.Scale(image(rep.Denominators[i]), dense.Derivative(minimal)))
	}
	if out.Minimal, x, err = etale.Project(r.ctx, field, a, a.Dot(mapped(r.form, a.FromInt), x), x); err != nil {
		return out, err
	}
	if a, err = poly.NewQuotient(field, out.Minimal); err != nil {
		return out, err
	}
	scale, ok := a.Div(a.One(), dense.Derivative(out.Minimal))
	if !ok {
		return out, errNotSeparated
	}
	out.Coordinates = mapped(x, func(w []F) []F { return a.Mul(scale, w) })
	return out, nil
}

func (r *resolver) modularFibre(field ring.Prime, point []*big.Int) (none lifting.Resolution[uint64], err error) {
	system, err := instance[uint64](r, field, point)
	if err != nil {
		return none, err
	}
	result, err := kronecker.SolveModular(r.ctx, system, Options{})
	if err != nil {
		return none, err
	}
	return rerooted[uint64, uint64](r, field, func(c uint64) uint64 { return c }, result)
}

// fibre returns the solutions at a point as constants of a builder.
func (r *resolver) fibre(b *ir.Builder, point []*big.Int) (none lifting.Resolution[ir.Value], err error) {
	if r.f.Domain.Kind == ir.Modular {
		start, err := r.modularFibre(kronecker.FieldOf(r.sampler.Next()), point)
		return converted(start, func(c uint64) ir.Value { return b.Const(new(big.Rat).SetUint64(c)) }), err
	}
	system, err := instance[*big.Rat](r, ring.Q{}, point)
	if err != nil {
		return none, err
	}
	result, err := kronecker.SolveRational(r.ctx, system, Options{})
	if err != nil {
		return none, err
	}
	start, err := rerooted[*big.Int, *big.Rat](r, ring.Q{}, func(c *big.Int) *big.Rat { return new(big.Rat).SetInt(c) }, result)
	return converted(start, b.Const), err
}

func converted[S, T any](r lifting.Resolution[S], f func(S) T) lifting.Resolution[T] {
	each := func(p []S) []T { return mapped(p, f) }
	return lifting.Resolution[T]{Form: r.Form, Minimal: each(r.Minimal), Coordinates: mapped(r.Coordinates, each)}
}

// coefficients lists the series of the minimal polynomial's coefficients and of the numerators'.
func coefficients[T any](ctx context.Context, l *lifting.Lifter[[]T], precision int) ([][]T, error) {
	if err := l.Extend(ctx, precision); err != nil {
		return nil, err
	}
	all := slices.Clone(l.Resolution().Minimal)
	size := len(all) - 1
	numerators, err := l.Numerators(ctx, nil)
	for _, w := range numerators {
		all = slices.Concat(all, w, make([][]T, size-len(w)))
	}
	return all, err
}

// schoolbook is a builder whose products of polynomials skip zeros. Karatsuba's method would hide
// them, and the series here are padded with many.
type schoolbook struct{ *ir.Builder }

func (s schoolbook) Convolve(a, b []ir.Value, n int) []ir.Value {
	product := ring.Zeros(s, n)
	for i, c := range a {
		if !s.IsZero(c) && s.Err() == nil {
			ring.Axpy(s, product[i:], c, b[:min(len(b), n-i)])
		}
	}
	return product
}

func (r *resolver) program(size int, shape degrees) (*ir.Func, error) {
	b, n := ir.NewBuilder(r.f.Domain), r.f.NumUnknowns()
	point := mapped(make([]int64, r.f.NumInputs()-n), big.NewInt)
	start, err := r.fibre(b, point)
	for attempt := 0; err != nil || len(start.Minimal) != size+1; attempt++ {
		if attempt == formAttempts || r.ctx.Err() != nil {
			return nil, errors.Join(errors.New("found no values of the parameters to start from"), err)
		}
		span := int64(1) << (attempt / 3)
		point = mapped(point, func(*big.Int) *big.Int { return big.NewInt(r.random.Int64N(2*span+1) - span) })
		start, err = r.fibre(b, point)
	}
	leading, err := r.denominator(point, size, shape)
	if err != nil {
		return nil, err
	}
	constant := func(c *big.Int) ir.Value { return ring.FromBig(b, c) }
	path := segment(b, mapped(point, constant), b.Inputs(len(point)))
	l, err := lifting.Series(r.ctx, r.f, schoolbook{b}, start, path)
	if err != nil {
		return nil, err
	}
	series, err := coefficients(r.ctx, l, shape.whole+1)
	if b.Err() != nil {
		return nil, b.Err()
	} else if err != nil {
		return nil, err
	}
	truncated := poly.Series[ir.Value]{Base: schoolbook{b}, Precision: shape.whole + 1}
	scale := poly.SparseRing[[]ir.Value]{Base: truncated, Vars: len(path)}.Eval(mapped(leading, func(t poly.Term[*big.Int]) poly.Term[[]ir.Value] {
		return poly.Term[[]ir.Value]{Coef: truncated.Const(constant(t.Coef)), Exp: t.Exp}
	}), path)
	parameters := r.f.Params[r.f.Unknowns:]
	return b.Finish(ir.Signature{
		Name: r.f.Name, Params: parameters, Unknowns: len(parameters),
		Results: []ir.Var{{Name: "minimal", Shape: []int{size + 1}}, {Name: "numerators", Shape: []int{n, size}}},
	}, mapped(series, func(s []ir.Value) ir.Value { return poly.Over(b).Eval(truncated.Mul(scale, s), b.One()) }))
}

// maxExpansionWork bounds the instructions of a program times the terms that each may have.
const maxExpansionWork = 1 << 25

// shortened returns the expanded form of a program if that is cheap to find and shorter. It is then
// free of the starting point's constants too, whose cancellation costs accuracy in floating point.
func shortened[T any](ctx context.Context, f *ir.Func, field ring.Field[T], degree int, rat func(T) *big.Rat) (*ir.Func, error) {
	m := f.NumInputs()
	if binomial(degree, m)*float64(len(f.Code)) > maxExpansionWork {
		return f, nil
	}
	polys, err := expand.Polynomials(ctx, f, field, expand.Options{})
	if err != nil {
		return nil, err
	}
	b := ir.NewBuilder(f.Domain)
	expanded, err := b.Finish(f.Signature, mapped(polys, func(p poly.Sparse[T]) ir.Value {
		terms := mapped(p, func(t poly.Term[T]) poly.Term[ir.Value] {
			return poly.Term[ir.Value]{Coef: b.Const(rat(t.Coef)), Exp: t.Exp}
		})
		return poly.SparseRing[ir.Value]{Base: b, Vars: m}.Eval(terms, b.Inputs(m))
	}))
	if err != nil || len(expanded.Code) > len(f.Code) {
		return f, err
	}
	return expanded, nil
}
