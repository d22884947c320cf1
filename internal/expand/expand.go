// Package expand multiplies a program out into sparse polynomials, and bounds its degree and size.
package expand

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/ir"
)

// ErrTooLarge is wrapped by the error of an expansion that passes a limit.
var ErrTooLarge = errors.New("too large to expand")

// ErrNotPolynomial is wrapped by the error of a program that has no expansion of the kind asked for.
var ErrNotPolynomial = errors.New("not a polynomial")

// The limits of zero [Options].
const (
	DefaultMaxDegree = 1 << 20
	DefaultMaxTerms  = 1 << 22
)

const (
	// maxExponents bounds the terms of one polynomial times the variables, which is its memory.
	maxExponents = 1 << 28
	// pairsPerTerm times the limit on terms bounds the pairs of terms in one product.
	pairsPerTerm = 1 << 8
)

// Options are the limits of an expansion. Zero stands for the default.
type Options struct {
	// MaxDegree bounds the total degree of every intermediate value. It is below 2^31.
	MaxDegree int
	// MaxTerms bounds the terms of every intermediate value.
	MaxTerms int
	// Generic resolves each selection as at a general point. The result then equals the program
	// outside a hypersurface. Without it, a selection that depends on the inputs is an error.
	Generic bool
	// Cancel divides each numerator by the divisors in its denominator, as often as that is exact.
	Cancel bool
}

// System is a list of rational functions. Fractions need not be in lowest terms.
type System[T any] struct {
	Numerators, Denominators []poly.Sparse[T]
	// Divisors are distinct, monic and not constant. The program is defined exactly where none of
	// them vanishes, and each denominator is a product of their powers.
	Divisors []poly.Sparse[T]
}

// Polynomials returns the outputs of f as polynomials in all its inputs. It is an error if f divides
// by something that is not constant.
func Polynomials[T any](ctx context.Context, f *ir.Func, field ring.Field[T], options Options) ([]poly.Sparse[T], error) {
	system, err := Fractions(ctx, f, field, options)
	if err == nil && len(system.Divisors) > 0 {
		return nil, fmt.Errorf("%w: %s divides by an expression that is not constant", ErrNotPolynomial, f.Name)
	}
	return system.Numerators, err
}

// Fractions returns the outputs of f as rational functions of all its inputs. The field is exact.
// A divisor that is identically zero gives [ir.ErrDivisionByZero].
func Fractions[T any](ctx context.Context, f *ir.Func, field ring.Field[T], options Options) (System[T], error) {
	n := f.NumInputs()
	options.MaxDegree = min(cmp.Or(options.MaxDegree, DefaultMaxDegree), 1<<31-1)
	options.MaxTerms = min(cmp.Or(options.MaxTerms, DefaultMaxTerms), maxExponents/max(n, 1))
	f, err := f.Flattened()
	if err != nil {
		return System[T]{}, fmt.Errorf("%w: %w", ErrTooLarge, err)
	}
	if err := refuseEarly(ctx, f, options); err != nil {
		return System[T]{}, err
	}
	r := poly.SparseRing[T]{Base: field, Vars: n}
	return newExpander(ctx, f, field, n, options).run(r.Var)
}

// refuseEarly finds most programs that pass a limit without expanding them.
func refuseEarly(ctx context.Context, f *ir.Func, options Options) error {
	// Bounds on fractions are too loose to refuse by, since they never share a denominator.
	if !f.Uses(ir.OpSelect, ir.OpSqrt, ir.OpAbs, ir.OpSin, ir.OpCos, ir.OpExp, ir.OpLog) {
		if slices.ContainsFunc(walkDegrees(f, linear(f.NumInputs())), func(d degrees) bool {
			return d.bottom == 0 && d.top > float64(options.MaxDegree)
		}) {
			return degreeError(options)
		}
	}
	if TermBound(f) <= float64(options.MaxTerms) {
		return nil
	}
	if terms := sampleTerms(ctx, f, options.MaxTerms); terms > 0 {
		return fmt.Errorf("%w: a sample shows about %.0e terms, and the limit is %d", ErrTooLarge, terms, options.MaxTerms)
	}
	return nil
}

func degreeError(options Options) error {
	return fmt.Errorf("%w: a degree passes the limit of %d", ErrTooLarge, options.MaxDegree)
}
