// Package lifting runs Newton's method on all solutions of a system at once.
//
// The solutions are held as a geometric resolution: the roots of one polynomial, and the coordinates
// as polynomials in the root. A [Lifter] doubles the precision to which that is known, modulo the
// powers of a prime ([PAdic]) or as series in a parameter ([Series]). It only evaluates the system's
// program and the program of its Jacobian matrix. [Rational] and [Deform] are solvers built on it.
package lifting

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/etale"
	"github.com/slpc-dev/slpc/ir"
	"github.com/slpc-dev/slpc/passes"
)

// ErrSingular is the error of lifting a solution at which the Jacobian matrix has no inverse.
var ErrSingular = etale.ErrSingular

// ErrNotSolution is the error of a resolution whose points do not solve the system.
var ErrNotSolution = errors.New("the points are not solutions of the system")

// Resolution describes finitely many points, one for each root θ of Minimal. Polynomials are dense,
// constant term first.
type Resolution[T any] struct {
	// Form has a coefficient for each coordinate. Its value at a point is θ.
	Form []int64
	// Minimal is monic and squarefree.
	Minimal []T
	// Coordinates are polynomials in θ, of lower degree than Minimal.
	Coordinates [][]T
}

// Interpolate returns the resolution of a list of points, which the form must separate.
func Interpolate[T any](field ring.Field[T], form []int64, points [][]T) (Resolution[T], error) {
	if len(points) == 0 {
		return Resolution[T]{}, errors.New("a resolution needs at least one point")
	}
	roots, coefs := make([]T, len(points)), mapped(form, field.FromInt)
	for i, p := range points {
		if len(p) != len(form) {
			return Resolution[T]{}, fmt.Errorf("point %d has %d coordinates, and the form has %d", i, len(p), len(form))
		}
		roots[i] = ring.Dot(field, coefs, p)
	}
	tree := poly.NewTree(field, roots)
	resolution := Resolution[T]{Form: form, Minimal: tree.Product()}
	for i := range form {
		coordinate, ok := tree.Interpolate(mapped(points, func(p []T) T { return p[i] }))
		if !ok {
			return Resolution[T]{}, errors.New("the form takes the same value at two of the points")
		}
		resolution.Coordinates = append(resolution.Coordinates, coordinate)
	}
	return resolution, nil
}

// Lifter holds a resolution to some precision. It is not safe for concurrent use.
type Lifter[T any] struct {
	system, jacobian *ir.Func
	parameters       []T
	local            local[T]
	precision        int
	current          Resolution[T]
	algebra          *algebra[T] // of current, once it has been needed
	// factors are those of the Jacobian matrix over low. Later steps change nothing at that precision,
	// so they serve each that gains as much.
	factors *etale.Factors[*element[T]]
	low     *algebra[T]
}

func newLifter[T any](ctx context.Context, f *ir.Func, l local[T], start Resolution[T], parameters []T) (*Lifter[T], error) {
	n := f.NumUnknowns()
	cover, _ := l.cover(1)
	switch degree := len(start.Minimal) - 1; {
	case len(f.Outputs) != n:
		return nil, fmt.Errorf("%s has %d equations in %d unknowns; lifting needs as many of each", f.Name, len(f.Outputs), n)
	case len(parameters) != f.NumInputs()-n:
		return nil, fmt.Errorf("%s has %d parameters, not %d", f.Name, f.NumInputs()-n, len(parameters))
	case len(start.Form) != n || len(start.Coordinates) != n:
		return nil, fmt.Errorf("%s has %d unknowns, and the resolution needs a coordinate and a coefficient of the form for each", f.Name, n)
	case degree < 1 || !ring.Equal(cover, start.Minimal[degree], cover.One()):
		return nil, errors.New("the minimal polynomial must be monic, of positive degree")
	}
	for _, v := range start.Coordinates {
		if len(v) >= len(start.Minimal) {
			return nil, errors.New("a coordinate must have a lower degree than the minimal polynomial")
		}
	}
	jacobian, err := passes.Jacobian(f)
	if err != nil {
		return nil, err
	}
	lifter := &Lifter[T]{system: f, jacobian: jacobian, parameters: parameters, local: l, precision: 1, current: start}
	a := lifter.ring()
	if _, ok := a.invert(a.from(a.dense.Derivative(a.modulus))); !ok {
		return nil, errors.New("the minimal polynomial has a repeated root")
	}
	if !a.IsZero(lifter.offset(a)) {
		return nil, errors.New("the form's value is not the root of the minimal polynomial")
	}
	values, err := lifter.eval(ctx, f, a)
	for _, v := range values {
		if err == nil && !a.IsZero(v) {
			return nil, ErrNotSolution
		}
	}
	return lifter, err
}

// Precision returns the power of the prime or of the variable modulo which the resolution is right.
func (l *Lifter[T]) Precision() int { return l.precision }

// Resolution returns what is known. The caller must not change it.
func (l *Lifter[T]) Resolution() Resolution[T] { return l.current }

func (l *Lifter[T]) ring() *algebra[T] {
	if l.algebra == nil {
		l.algebra = newAlgebra(l.local, l.precision, l.current.Minimal)
	}
	return l.algebra
}

// offset returns the root less the value of the form.
func (l *Lifter[T]) offset(a *algebra[T]) *element[T] {
	value := ring.Dot(a, mapped(l.current.Form, a.FromInt), mapped(l.current.Coordinates, a.from))
	return a.Sub(&element[T]{coefs: a.dense.X()}, value)
}

func (l *Lifter[T]) eval(ctx context.Context, f *ir.Func, a *algebra[T]) ([]*element[T], error) {
	inputs := mapped(l.current.Coordinates, a.from)
	for _, p := range l.parameters {
		inputs = append(inputs, a.from([]T{p}))
	}
	return ir.Eval(ctx, f, a, inputs)
}

// Numerators returns the outputs of g at the points, each times the derivative of the minimal
// polynomial. That keeps their degrees and heights as low as the minimal polynomial's. g has the
// inputs of the system; nil stands for the coordinates.
func (l *Lifter[T]) Numerators(ctx context.Context, g *ir.Func) (numerators [][]T, err error) {
	a := l.ring()
	values := mapped(l.current.Coordinates, a.from)
	if g != nil {
		if values, err = l.eval(ctx, g, a); err != nil {
			return nil, err
		}
	}
	derivative := a.from(a.dense.Derivative(a.modulus))
	for _, v := range values {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		numerators = append(numerators, a.coefs(a.Mul(v, derivative)))
	}
	return numerators, nil
}

// Extend raises the precision, at the cost of a few evaluations of the Jacobian matrix.
func (l *Lifter[T]) Extend(ctx context.Context, precision int) error {
	if precision <= l.precision {
		return nil
	}
	if err := l.Extend(ctx, (precision+1)/2); err != nil {
		return err
	}
	// Corrections are multiples of m^known, so they are computed to the precision that is missing.
	known, high := l.precision, newAlgebra(l.local, precision, l.current.Minimal)
	if l.low == nil || l.low.precision != precision-known {
		if err := l.factor(ctx, high.at(precision-known)); err != nil {
			return err
		}
	}
	low := l.low
	values, err := l.eval(ctx, l.system, high)
	if err != nil {
		return err
	}
	down, up := l.local.shift(-known), l.local.shift(known)
	lower := func(v *element[T]) *element[T] { return low.from(mapped(high.coefs(v), down)) }
	step, err := l.factors.Solve(ctx, mapped(values, lower))
	if err != nil {
		return err
	}
	// The step moves the form's value off the root. Moving the root after it keeps the two equal.
	drift := low.Add(lower(l.offset(high)), ring.Dot(low, mapped(l.current.Form, low.FromInt), step))
	follow := func(p []T, own *element[T]) []T {
		change := low.Sub(low.Mul(drift, low.from(low.dense.Derivative(p))), own)
		return high.canonical(high.dense.Add(p, mapped(low.coefs(change), up)))
	}
	next := Resolution[T]{Form: l.current.Form, Minimal: follow(l.current.Minimal, low.Zero())}
	for i, v := range l.current.Coordinates {
		if err := ctx.Err(); err != nil {
			return err
		}
		next.Coordinates = append(next.Coordinates, follow(v, step[i]))
	}
	l.current, l.precision, l.algebra = next, precision, nil
	return nil
}

func (l *Lifter[T]) factor(ctx context.Context, a *algebra[T]) error {
	l.factors, l.low = nil, nil
	entries, err := l.eval(ctx, l.jacobian, a)
	if err != nil {
		return err
	}
	if l.factors, err = etale.Factor(ctx, a, slices.Collect(slices.Chunk(entries, len(l.current.Form))), a.invert); err == nil {
		l.low = a
	}
	return err
}

// embed applies a map to every coefficient.
func embed[S, T any](r Resolution[S], f func(S) T) Resolution[T] {
	each := func(p []S) []T { return mapped(p, f) }
	return Resolution[T]{r.Form, each(r.Minimal), mapped(r.Coordinates, each)}
}

// invertResidues is the invert of a local ring with the given residue field.
func invertResidues[T, B any](field ring.Field[B], residue func(T) B, lift func(B) T, a, modulus []T) ([]T, bool) {
	q, err := poly.NewQuotient(field, mapped(modulus, residue))
	if err != nil {
		return nil, false
	}
	inverse, ok := q.Div(q.One(), mapped(a, residue))
	return mapped(inverse, lift), ok
}
