// Package eliminate takes a program to the resultant matrix of its outputs, and to the resultant.
package eliminate

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/slpc-dev/slpc/algebra/groebner"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/resultant"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/expand"
	"github.com/slpc-dev/slpc/internal/terms"
	"github.com/slpc-dev/slpc/ir"
)

// Polynomial is a polynomial in the parameters.
type Polynomial = poly.Sparse[*big.Rat]

// Matrix is a resultant matrix whose entries depend on the parameters.
type Matrix = resultant.Matrix[Polynomial]

// Method names a construction.
type Method string

// The constructions.
const (
	Macaulay Method = "macaulay"
	Toric    Method = "toric"
	Bezout   Method = "bezout"
)

// Methods lists the constructions, in the order that the automatic choice tries them.
func Methods() []Method { return []Method{Macaulay, Toric, Bezout} }

// System is n+1 polynomials in the n variables to eliminate. The other inputs are its parameters.
// Coefficients from a prime field are lifted to the integers.
type System struct {
	Eliminated, Parameters []string
	// Cleared says that the outputs had denominators, and these are their numerators.
	Cleared bool
	Seed    uint64

	polys   []poly.Sparse[Polynomial]
	modulus uint64
}

// New expands the outputs of f, to eliminate the chosen inputs.
func New(ctx context.Context, f *ir.Func, chosen []bool) (*System, error) {
	s := &System{modulus: f.Domain.Modulus}
	for i, name := range f.InputNames() {
		if chosen[i] {
			s.Eliminated = append(s.Eliminated, name)
		} else {
			s.Parameters = append(s.Parameters, name)
		}
	}
	if n := len(s.Eliminated); len(f.Outputs) != n+1 {
		return nil, fmt.Errorf("a resultant takes one polynomial more than it eliminates variables: %d, not %d", n+1, len(f.Outputs))
	}
	if f.Uses(ir.OpImag) {
		return nil, errors.New("a resultant needs rational coefficients; write the imaginary unit as a parameter")
	}
	fractions, err := expand.Fractions[*big.Rat](ctx, f, ring.Q{}, expand.Options{})
	if err != nil {
		return nil, err
	}
	s.Cleared = len(fractions.Divisors) > 0
	for _, p := range fractions.Numerators {
		if p, err = s.Reduced(p); err != nil {
			return nil, err
		}
		s.polys = append(s.polys, terms.Split(ring.Q{}, p, chosen))
	}
	return s, nil
}

// Reduced returns p with its coefficients in the system's field.
func (s *System) Reduced(p Polynomial) (reduced Polynomial, err error) {
	if s.modulus == 0 {
		return p, nil
	}
	field, err := ring.NewPrime(s.modulus)
	if err != nil {
		return nil, err
	}
	for _, term := range p {
		c, defined := field.FromRat(term.Coef)
		if !defined {
			return nil, ir.ErrDivisionByZero
		}
		if c != 0 {
			reduced = append(reduced, poly.Term[*big.Rat]{Coef: new(big.Rat).SetUint64(c), Exp: term.Exp})
		}
	}
	return reduced, nil
}

// Matrix returns a square resultant matrix. Of the Bezoutian it is a maximal minor.
func (s *System) Matrix(ctx context.Context, method Method, options resultant.Options) (*Matrix, error) {
	parameters := poly.SparseRing[*big.Rat]{Base: ring.Q{}, Vars: len(s.Parameters)}
	switch method {
	case Macaulay:
		return resultant.Macaulay(ctx, s.polys, options)
	case Toric:
		return resultant.Toric(ctx, parameters, s.polys, options)
	}
	if len(s.Parameters) == 0 {
		return nil, errors.New("a maximal minor of the Bezoutian is never zero, so it tells nothing without parameters")
	}
	whole, err := resultant.Bezoutian(ctx, parameters, s.polys, options)
	if err != nil {
		return nil, err
	}
	field, sample := resultant.Sample(whole.Coefs, len(s.Parameters), s.Seed)
	return resultant.MaximalMinor(ctx, whole, field, sample)
}

// MinorVanishes reports whether the extraneous minor of m is zero for all parameters.
func (s *System) MinorVanishes(ctx context.Context, m *Matrix) (bool, error) {
	field, sample := resultant.Sample(m.Coefs, len(s.Parameters), s.Seed)
	minor, err := resultant.Specialize(m, sample).Minor().Quotient(ctx, field)
	return minor == 0, err
}

// Result is an expanded resultant.
type Result struct {
	Method     Method
	Matrix     *Matrix
	Polynomial Polynomial
	// Meaning says where the polynomial vanishes, and what factors it may have besides.
	Meaning string
}

// Resultant expands the resultant by a method. With none named, it takes the first that does not
// vanish for all parameters.
func (s *System) Resultant(ctx context.Context, method Method, options resultant.Options) (*Result, error) {
	if method != "" {
		result, err := s.expand(ctx, method, options)
		if err != nil || method == Macaulay || len(result.Polynomial) == 0 {
			return result, err
		}
		always, err := s.alwaysConsistent(ctx)
		if always {
			result.Meaning += "; it leaves out a common zero that exists for all parameters"
		}
		return result, err
	}
	options.Affine = true
	var zero *Result
	var firstErr error
	for _, method := range Methods() {
		result, err := s.expand(ctx, method, options)
		switch {
		case err != nil && ctx.Err() != nil:
			return nil, err
		case err != nil && firstErr == nil:
			firstErr = err
		case err != nil:
		case len(result.Polynomial) > 0:
			return result, nil
		case zero == nil:
			// With denominators, a common zero of the numerators may be a base point and no solution.
			if zero = result; s.Cleared && len(s.Parameters) > 0 {
				continue
			}
			if always, err := s.alwaysConsistent(ctx); err != nil || always {
				result.Meaning = "it is zero because the polynomials always have a common zero"
				return result, err
			}
		}
	}
	if zero != nil {
		zero.Meaning = "it is zero because of a common zero at infinity, or where a denominator vanishes"
		return zero, nil
	}
	return nil, firstErr
}

func (s *System) expand(ctx context.Context, method Method, options resultant.Options) (*Result, error) {
	m, err := s.Matrix(ctx, method, options)
	if err != nil {
		return nil, err
	}
	p, err := resultant.Expand(ctx, m, len(s.Parameters), s.Seed)
	if err != nil {
		return nil, err
	}
	result := &Result{Method: method, Matrix: m}
	result.Polynomial, err = s.Reduced(p)
	switch {
	case method == Bezout:
		result.Meaning = "it is a multiple of the resultant, and may have extraneous factors"
	case len(result.Polynomial) == 0:
		result.Meaning = "it is zero: there is always a common zero, perhaps at infinity; another --method may not see that one"
	case method == Macaulay:
		result.Meaning = "it vanishes exactly where there is a common zero, perhaps at infinity"
	case options.Affine:
		result.Meaning = "it vanishes exactly where there is a common zero, perhaps at toric infinity"
	default:
		result.Meaning = "it vanishes where there is a common zero with no zero coordinate, or one at toric infinity"
	}
	return result, err
}

// alwaysConsistent reports whether the polynomials have a common zero at random parameters.
func (s *System) alwaysConsistent(ctx context.Context) (bool, error) {
	var coefs []Polynomial
	for _, term := range slices.Concat(s.polys...) {
		coefs = append(coefs, term.Coef)
	}
	field, sample := resultant.Sample(coefs, len(s.Parameters), s.Seed)
	images := make([]poly.Sparse[uint64], len(s.polys))
	for i, p := range s.polys {
		for _, term := range p {
			if sample[0] != 0 {
				images[i] = append(images[i], poly.Term[uint64]{Coef: sample[0], Exp: term.Exp})
			}
			sample = sample[1:]
		}
	}
	basis, err := groebner.Compute(ctx, field, len(s.Eliminated), images, groebner.Options{})
	if err != nil {
		return false, err
	}
	dimension, err := basis.Dimension(ctx)
	return dimension >= 0, err
}
