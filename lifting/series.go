package lifting

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/ir"
)

// powerSeries is the series in one variable over a field.
type powerSeries[T any] struct{ field ring.Field[T] }

func (l powerSeries[T]) cover(k int) (ring.Ring[[]T], func([]T) []T) {
	r := poly.Series[T]{Base: l.field, Precision: k}
	return r, r.Reduce
}

func (l powerSeries[T]) constant(q *big.Rat, _ int) (c []T, short, ok bool) {
	c, ok = poly.Over(l.field).FromRat(q)
	return c, true, ok
}

func (l powerSeries[T]) shift(k int) func([]T) []T {
	return func(a []T) []T {
		if k < 0 || len(a) == 0 {
			return a[min(max(-k, 0), len(a)):]
		}
		return slices.Concat(ring.Zeros(l.field, k), a)
	}
}

func (l powerSeries[T]) invert(a, modulus [][]T) ([][]T, bool) {
	r := poly.Over(l.field)
	return invertResidues(l.field, func(c []T) T { return r.Padded(c, 1)[0] }, r.Const, a, modulus)
}

// Series starts to lift simple solutions of a square system along a path in its parameters. Each
// parameter is a polynomial in one variable, and start solves the system where that variable is 0.
// The coefficients of the lifted resolution are series in it.
func Series[T any](ctx context.Context, f *ir.Func, field ring.Field[T], start Resolution[T], path [][]T) (*Lifter[[]T], error) {
	return newLifter(ctx, f, powerSeries[T]{field}, embed(start, poly.Over(field).Const), path)
}

// ErrDegenerate is the error of a deformation that does not end in as many distinct solutions.
var ErrDegenerate = errors.New("the deformation degenerates: solutions escape to infinity, " +
	"or meet, or share a value of the form, or the degree bound is too low")

// Deform solves a square system with one parameter where that is 1, from its solutions where it is 0.
//
// No solution may escape to infinity for a finite value of the parameter. The minimal polynomial is
// then a polynomial in the parameter; maxDegree bounds its degree, and that of the coordinates'
// numerators. For D solutions that grow no faster than the parameter, D will do. The cost is nearly
// linear in D times that degree.
//
// The result is checked: it has as many solutions as start, and they are distinct. They are all the
// solutions if start had all of its own.
func Deform[T any](ctx context.Context, f *ir.Func, field ring.Field[T], start Resolution[T], maxDegree int) (Resolution[T], error) {
	if maxDegree < 0 || maxDegree >= ir.MaxArray {
		return Resolution[T]{}, fmt.Errorf("the degree bound must be from 0 to %d", ir.MaxArray-1)
	}
	r := poly.Over(field)
	l, err := Series(ctx, f, field, start, [][]T{r.X()})
	if err != nil {
		return Resolution[T]{}, err
	}
	precisions := []int{maxDegree + 1}
	for k := maxDegree + 1; k > 2; k = (k + 1) / 2 {
		precisions = append(precisions, (k+1)/2)
	}
	for i, precision := range slices.Backward(precisions) {
		if err := l.Extend(ctx, precision); err != nil {
			return Resolution[T]{}, err
		}
		if i > 0 && slices.ContainsFunc(l.current.Minimal, func(c []T) bool { return len(c) == precision }) {
			continue
		}
		if end, err := endOf(ctx, l, field); !errors.Is(err, ErrDegenerate) {
			return end, err
		}
	}
	return Resolution[T]{}, ErrDegenerate
}

// Specialize takes the series of a lifted resolution for polynomials, as they are if no solution
// escapes to infinity and the precision passes their degree. It returns the resolution at each of some
// values of their variable, unchecked, or [ErrDegenerate] if one has a repeated root.
func Specialize[T any](ctx context.Context, l *Lifter[[]T], field ring.Field[T], values ...T) ([]Resolution[T], error) {
	numerators, err := l.Numerators(ctx, nil)
	if err != nil {
		return nil, err
	}
	r, resolutions := poly.Over(field), make([]Resolution[T], len(values))
	for i, value := range values {
		at := func(p [][]T) []T { return mapped(p, func(c []T) T { return r.Eval(c, value) }) }
		minimal := at(l.current.Minimal)
		a, err := poly.NewQuotient(field, minimal)
		if err = cmp.Or(ctx.Err(), err); err != nil {
			return nil, err
		}
		scale, ok := a.Div(a.One(), r.Derivative(minimal))
		if !ok {
			return nil, ErrDegenerate
		}
		resolutions[i] = Resolution[T]{l.current.Form, minimal, mapped(numerators, func(w [][]T) []T { return a.Mul(scale, at(w)) })}
	}
	return resolutions, nil
}

// endOf returns the resolution where the variable is 1, if it solves the system there.
func endOf[T any](ctx context.Context, l *Lifter[[]T], field ring.Field[T]) (Resolution[T], error) {
	ends, err := Specialize(ctx, l, field, field.One())
	if err == nil {
		_, err = Series(ctx, l.system, field, ends[0], [][]T{{field.One()}})
	}
	if err != nil {
		return Resolution[T]{}, cmp.Or(ctx.Err(), ErrDegenerate)
	}
	return ends[0], nil
}
