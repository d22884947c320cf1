package rur

import (
	"errors"
	"math/big"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/slpc-dev/slpc/algebra/groebner"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func randomQuadrics(random *rand.Rand, field ring.Prime, vars int) (polys []poly.Sparse[uint64]) {
	r := poly.SparseRing[uint64]{Base: field, Vars: vars}
	linear := func() poly.Sparse[uint64] {
		sum := r.Const(random.Uint64N(field.P()))
		for v := range vars {
			sum = r.Add(sum, r.Scale(random.Uint64N(field.P()), r.Var(v)))
		}
		return sum
	}
	for range vars {
		polys = append(polys, r.Add(r.Mul(linear(), linear()), r.Mul(linear(), linear())))
	}
	return polys
}

func TestTheRoutesAgree(t *testing.T) {
	const vars = 8
	field := must(ring.NewPrime(1<<50 - 27))
	polys := randomQuadrics(rand.New(rand.NewPCG(1, 1)), field, vars)
	result := must(Compute(t.Context(), field, vars, polys, groebner.Options{Probabilistic: true}))
	if err := VerifyModular(t.Context(), field, result.Representation, polys); err != nil || result.Distinct != 1<<vars {
		t.Fatalf("%d solutions, %v", result.Distinct, err)
	}
	q := must(result.Basis.Quotient(t.Context(), allVariables(vars)))
	if probesFor(q) == 0 {
		t.Fatal("the system is too small to take probes")
	}
	for _, route := range []Route{Simple, Cyclic, Traces} {
		if got := must(Recipe{result.Recipe.Form, route}.Represent(t.Context(), q)); !reflect.DeepEqual(got, result.Representation) {
			t.Errorf("route %d gives another representation", route)
		}
	}
}

func TestPointsMatchAnExhaustiveSearch(t *testing.T) {
	const vars = 3
	for seed := range uint64(160) {
		field := must(ring.NewPrime([]uint64{2, 3, 5, 11}[seed%4]))
		r, p := poly.SparseRing[uint64]{Base: field, Vars: vars}, field.P()
		polys := randomQuadrics(rand.New(rand.NewPCG(2, seed)), field, vars)
		if seed%8 < 2 {
			polys = polys[:seed/8%2]
			for v := range vars {
				polys = append(polys, r.Sub(ring.Pow(r, r.Var(v), p), r.Var(v)))
			}
		}
		result := must(Compute(t.Context(), field, vars, polys, groebner.Options{}))
		if result.Dimension > 0 {
			continue
		}
		var got, want [][]uint64
		for _, point := range must(result.Points(t.Context())) {
			got = append(got, point.Coordinates)
		}
		for i := range p * p * p {
			at := []uint64{i / p / p, i / p % p, i % p}
			if !slices.ContainsFunc(polys, func(f poly.Sparse[uint64]) bool { return r.Eval(f, at) != 0 }) {
				want = append(want, at)
			}
		}
		if !reflect.DeepEqual(got, want) {
			t.Errorf("seed %d: got %v, want %v", seed, got, want)
		}
		if rep := result.Representation; rep != nil {
			if err := VerifyModular(t.Context(), field, rep, polys); err != nil || rep.Degree() != result.Degree {
				t.Errorf("seed %d: degree %d of %d, %v", seed, rep.Degree(), result.Degree, err)
			}
		}
	}
}

func TestVerifyRefutes(t *testing.T) {
	integers := func(values ...int64) (f []*big.Int) {
		for _, v := range values {
			f = append(f, big.NewInt(v))
		}
		return f
	}
	// x² = 2 and 3y = x, where T = x: x = 4/(2T) and y = 4/(3·2T).
	r := poly.SparseRing[*big.Rat]{Base: ring.Q{}, Vars: 2}
	polys := []poly.Sparse[*big.Rat]{r.Sub(r.Mul(r.Var(0), r.Var(0)), r.FromInt(2)), r.Sub(r.Var(1), r.Scale(big.NewRat(1, 3), r.Var(0)))}
	type rep = Representation[*big.Int]
	for name, spoil := range map[string]func(*rep){
		"":            func(*rep) {},
		"numerator":   func(r *rep) { r.Numerators[1] = integers(4, 1) },
		"denominator": func(r *rep) { r.Denominators[1] = big.NewInt(-3) },
		"form":        func(r *rep) { r.Form = integers(1, 1) },
		"factors":     func(r *rep) { r.Factors[0].Poly = integers(-3, 0, 1) },
		"missing":     func(r *rep) { r.Numerators = r.Numerators[:1] },
		"square": func(r *rep) {
			r.Minimal, r.Numerators = integers(0, 0, 1), [][]*big.Int{nil, nil}
			r.Factors[0].Poly = r.Minimal
		},
	} {
		candidate := &rep{integers(1, 0), integers(-2, 0, 1), []Factor[*big.Int]{{1, integers(-2, 0, 1)}}, [][]*big.Int{integers(4), integers(4)}, integers(1, 3)}
		spoil(candidate)
		if err := Verify(t.Context(), candidate, polys); name == "" && err != nil || name != "" && !errors.Is(err, ErrRefuted) {
			t.Errorf("with wrong %q: %v", name, err)
		}
	}
}
