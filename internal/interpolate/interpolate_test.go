package interpolate_test

import (
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/interpolate"
)

func imageOf(p poly.Sparse[*big.Rat], vars int) func(ring.Prime) interpolate.Box {
	return func(field ring.Prime) interpolate.Box {
		image := make(poly.Sparse[uint64], len(p))
		for i, term := range p {
			image[i].Coef, _ = field.FromRat(term.Coef)
			image[i].Exp = term.Exp
		}
		return func(point []uint64) (uint64, error) {
			return poly.SparseRing[uint64]{Base: field, Vars: vars}.Eval(image, point), nil
		}
	}
}

func TestPlantedPolynomials(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for round := range 60 {
		vars := round % 5
		terms := make([]poly.Term[*big.Rat], random.IntN(30))
		for i := range terms {
			coef := ring.Pow(ring.Q{}, big.NewRat(random.Int64N(2001)-1000, 1+random.Int64N(9)), random.Uint64N(40))
			terms[i] = poly.Term[*big.Rat]{Coef: coef, Exp: make([]uint32, vars)}
			for j := range vars {
				terms[i].Exp[j] = random.Uint32N(7)
			}
		}
		want := poly.SparseRing[*big.Rat]{Base: ring.Q{}, Vars: vars}.Collect(terms)
		options := interpolate.Options{MaxDegree: 6, MaxTerms: len(want)}
		got, err := interpolate.Rational(t.Context(), vars, imageOf(want, vars), options)
		if err != nil || fmt.Sprint(got) != fmt.Sprint(want) {
			t.Fatalf("got %v, %v, want %v", got, err, want)
		}
		field, _ := ring.NewPrime(65521)
		box, point := imageOf(want, vars)(field), []uint64{3, 5, 7, 11}[:vars]
		image, err := interpolate.Modular(t.Context(), vars, field, box, 24, options)
		if value, _ := box(point); err != nil || value != (poly.SparseRing[uint64]{Base: field, Vars: vars}).Eval(image, point) {
			t.Fatalf("modulo a prime: got %v, %v, want %v", image, err, want)
		}
		options.MaxTerms--
		if _, err := interpolate.Rational(t.Context(), vars, imageOf(want, vars), options); len(want) > 1 && !errors.Is(err, interpolate.ErrTooLarge) {
			t.Fatalf("%d terms passed a limit of %d: %v", len(want), options.MaxTerms, err)
		}
	}
}
