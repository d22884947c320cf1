package exact

import (
	"context"
	"fmt"
	"math/big"
	"slices"

	"github.com/slpc-dev/slpc/algebra/groebner"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/expand"
	"github.com/slpc-dev/slpc/ir"
)

// Expand returns the outputs of a function as polynomials in all its inputs.
func Expand(ctx context.Context, f *ir.Func) (System, error) {
	system := System{Vars: len(f.InputNames()), Char: f.Domain.Modulus}
	if system.Char == 0 {
		var err error
		system.Polys, err = expand.Polynomials(ctx, f, ring.Q{}, expand.Options{})
		return system, err
	}
	field, err := ring.NewPrime(system.Char)
	if err != nil {
		return system, err
	}
	polys, err := expand.Polynomials(ctx, f, field, expand.Options{})
	for _, p := range polys {
		system.Polys = append(system.Polys, asRationals(p))
	}
	return system, err
}

func asRationals(terms []poly.Term[uint64]) []poly.Term[*big.Rat] {
	converted := make([]poly.Term[*big.Rat], len(terms))
	for i, term := range terms {
		converted[i] = poly.Term[*big.Rat]{Coef: new(big.Rat).SetUint64(term.Coef), Exp: term.Exp}
	}
	return converted
}

// Request names a basis in a user's terms.
type Request struct {
	// Order has a weight, if any, for every unknown, and blocks over those that are not eliminated.
	Order     groebner.Order
	Eliminate []string
	Degree    int
}

// GroebnerOf returns the basis of the outputs of a function, and the names of its variables.
func GroebnerOf(ctx context.Context, f *ir.Func, request Request, options Options) (*Basis, []string, error) {
	names := f.InputNames()
	if f.NumUnknowns() < len(names) {
		return nil, nil, fmt.Errorf("a Gröbner basis needs numbers for coefficients, but %s is a parameter", names[f.NumUnknowns()])
	}
	spec, places, err := request.arrange(names)
	if err != nil {
		return nil, nil, err
	}
	system, err := Expand(ctx, f)
	if err != nil {
		return nil, nil, err
	}
	if spec.Eliminate > 0 {
		for i, p := range system.Polys {
			moved := make([]poly.Term[*big.Rat], len(p))
			for j, term := range p {
				moved[j] = poly.Term[*big.Rat]{Coef: term.Coef, Exp: pick(term.Exp, places)}
			}
			system.Polys[i] = poly.SparseRing[*big.Rat]{Base: ring.Q{}, Vars: system.Vars}.Collect(moved)
		}
	}
	basis, err := Groebner(ctx, system, spec, options)
	return basis, pick(names, places[spec.Eliminate:]), err
}

// arrange puts the unknowns to be eliminated first, and returns the old place of each unknown.
func (r Request) arrange(names []string) (spec BasisSpec, places []int, err error) {
	for _, name := range r.Eliminate {
		if !slices.Contains(names, name) {
			return spec, nil, fmt.Errorf("cannot eliminate %s: the system has no such unknown", name)
		}
	}
	var others []int
	for v, name := range names {
		if slices.Contains(r.Eliminate, name) {
			places = append(places, v)
		} else {
			others = append(others, v)
		}
	}
	spec = BasisSpec{Order: r.Order, Degree: r.Degree, Eliminate: len(places)}
	spec.Order.Blocks, places = append([]int{spec.Eliminate}, r.Order.Blocks...), append(places, others...)
	if err := spec.Order.Validate(len(names)); err != nil {
		return spec, nil, err
	}
	if r.Order.Weights != nil {
		spec.Order.Weights = pick(r.Order.Weights, places)
	}
	return spec, places, nil
}

func pick[T any](values []T, places []int) []T {
	picked := make([]T, len(places))
	for i, place := range places {
		picked[i] = values[place]
	}
	return picked
}
