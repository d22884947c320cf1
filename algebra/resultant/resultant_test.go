package resultant_test

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/slpc-dev/slpc/algebra/matrix"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/resultant"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/terms"
)

func ExampleMacaulay() {
	// The circle x² + y² = 1 and the lines x = y and x = 2 have no common point.
	r := poly.SparseRing[*big.Rat]{Base: ring.Q{}, Vars: 2}
	x, y := r.Var(0), r.Var(1)
	circle := r.Sub(r.Add(r.Mul(x, x), r.Mul(y, y)), r.One())
	system := []poly.Sparse[*big.Rat]{circle, r.Sub(x, y), r.Sub(x, r.FromInt(2))}
	m, _ := resultant.Macaulay(context.Background(), system, resultant.Options{})
	value, _ := m.DivisionFree(context.Background(), ring.Q{})
	fmt.Println(len(m.Rows), value.RatString())
	// Output: 6 7
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

type system = []poly.Sparse[uint64]

var field = must(ring.NewPrime(1<<61 - 1))

// randomSystem keeps each monomial up to the degrees with the given chance, and always a constant.
func randomSystem(random *rand.Rand, chance float64, degrees ...int) (polys system) {
	r := poly.SparseRing[uint64]{Base: field, Vars: len(degrees) - 1}
	for _, d := range degrees {
		var parts []poly.Term[uint64]
		monomials := terms.UpTo(r.Vars, d)
		for k, exp := range monomials {
			if k == 0 || k == len(monomials)-1 || random.Float64() < chance {
				parts = append(parts, poly.Term[uint64]{Coef: random.Uint64N(field.P()), Exp: exp})
			}
		}
		polys = append(polys, r.Collect(parts))
	}
	return polys
}

func plant(polys system, point []uint64) (planted system) {
	r := poly.SparseRing[uint64]{Base: field, Vars: len(point)}
	for _, p := range polys {
		planted = append(planted, r.Sub(p, r.Const(r.Eval(p, point))))
	}
	return planted
}

func equalUpToSign(a, b uint64) bool { return a != 0 && (a == b || a == field.Neg(b)) }

func TestDenseConstructionsAgree(t *testing.T) {
	random, ctx := rand.New(rand.NewPCG(1, 1)), t.Context()
	for _, degrees := range [][]int{{0}, {3, 2}, {0, 4}, {1, 1, 1}, {2, 2, 2}, {3, 1, 2}, {2, 0, 3}, {2, 1, 2, 2}} {
		polys := randomSystem(random, 1, degrees...)
		m := must(resultant.Macaulay(ctx, polys, resultant.Options{}))
		value := must(m.Quotient(ctx, field))
		if free := must(m.DivisionFree(ctx, field)); free != value {
			t.Errorf("%v: %d without division, %d with", degrees, free, value)
		}
		toric := must(resultant.Toric(ctx, field, polys, resultant.Options{}))
		if got := must(toric.Quotient(ctx, field)); !equalUpToSign(got, value) {
			t.Errorf("%v: toric %d, Macaulay %d", degrees, got, value)
		}
	}
}

func TestSylvesterSign(t *testing.T) {
	polys := randomSystem(rand.New(rand.NewPCG(2, 2)), 1, 3, 5)
	var dense [2][]uint64
	for i, p := range polys {
		for _, term := range slices.Backward(p) {
			dense[i] = append(dense[i], term.Coef)
		}
	}
	got := must(must(resultant.Macaulay(t.Context(), polys, resultant.Options{})).Quotient(t.Context(), field))
	if want := poly.OverField(field).Resultant(dense[0], dense[1]); got != want {
		t.Errorf("got %d, want %d", got, want)
	}
}

// Another order of the polynomials gives another subdivision and another extraneous factor.
func TestSparseSystems(t *testing.T) {
	random, ctx := rand.New(rand.NewPCG(3, 3)), t.Context()
	for round := range 60 {
		degrees := [][]int{{3, 3, 3}, {2, 4, 3}, {2, 2, 2, 2}}[round%3]
		polys := randomSystem(random, 0.3, degrees...)
		m, err := resultant.Toric(ctx, field, polys, resultant.Options{})
		if errors.Is(err, resultant.ErrNoResultant) {
			continue
		}
		reversed := slices.Clone(polys)
		slices.Reverse(reversed)
		other := must(resultant.Toric(ctx, field, reversed, resultant.Options{}))
		if a, b := must(m.Quotient(ctx, field)), must(other.Quotient(ctx, field)); !equalUpToSign(a, b) {
			t.Fatalf("%v: the resultant is %d in one order and %d in the other", polys, a, b)
		}
		point := []uint64{3, 5, 7}[:len(degrees)-1]
		planted := plant(polys, point)
		m = must(resultant.Toric(ctx, field, planted, resultant.Options{}))
		var values []uint64
		for _, exp := range m.Columns {
			values = append(values, poly.SparseRing[uint64]{Base: field, Vars: len(point)}.Eval(poly.Sparse[uint64]{{Coef: 1, Exp: exp}}, point))
		}
		if slices.Max(m.Box().MulVec(field, values)) != 0 {
			t.Fatalf("%v: a common zero is not in the kernel", planted)
		}
		general, special := must(resultant.Bezoutian(ctx, field, polys, resultant.Options{})), must(resultant.Bezoutian(ctx, field, planted, resultant.Options{}))
		minor := must(resultant.MaximalMinor(ctx, general, field, general.Coefs))
		if rank := must(matrix.Rank(ctx, field, special.Dense(field))); rank >= len(minor.Rows) || must(minor.Quotient(ctx, field)) == 0 {
			t.Fatalf("%v: the Bezoutian has rank %d at a common zero and %d in general", polys, rank, len(minor.Rows))
		}
	}
}

func TestExpandWhereTheMinorVanishes(t *testing.T) {
	// xy = 1, x² + y² = a and x + y = b have a common zero where b² = a + 2.
	r := poly.SparseRing[*big.Rat]{Base: ring.Q{}, Vars: 4}
	x, y, a, b := r.Var(0), r.Var(1), r.Var(2), r.Var(3)
	var polys []poly.Sparse[poly.Sparse[*big.Rat]]
	for _, p := range []poly.Sparse[*big.Rat]{r.Sub(r.Mul(x, y), r.One()), r.Sub(r.Add(r.Mul(x, x), r.Mul(y, y)), a), r.Sub(r.Add(x, y), b)} {
		polys = append(polys, terms.Split(ring.Q{}, p, []bool{true, true, false, false}))
	}
	m := must(resultant.Macaulay(t.Context(), polys, resultant.Options{}))
	parameters := poly.SparseRing[*big.Rat]{Base: ring.Q{}, Vars: 2}
	prime, sample := resultant.Sample(m.Coefs, 2, 1)
	if _, err := resultant.Specialize(m, sample).Quotient(t.Context(), prime); !errors.Is(err, matrix.ErrSingular) {
		t.Fatalf("the minor does not vanish: %v", err)
	}
	got, want := must(resultant.Expand(t.Context(), m, 2, 1)), must(m.DivisionFree(t.Context(), parameters))
	factor := parameters.Sub(parameters.Mul(parameters.Var(1), parameters.Var(1)), parameters.Add(parameters.Var(0), parameters.FromInt(2)))
	if !ring.Equal(parameters, got, want) || !ring.Equal(parameters, got, parameters.Mul(factor, factor)) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestLimitsComeBeforeWork(t *testing.T) {
	r := poly.SparseRing[uint64]{Base: field, Vars: 2}
	power := func(v int) poly.Sparse[uint64] { return r.Sub(ring.Pow(r, r.Var(v), 1e6), r.One()) }
	polys := system{power(0), power(1), r.Add(power(0), power(1))}
	_, macaulay := resultant.Macaulay(t.Context(), polys, resultant.Options{})
	_, toric := resultant.Toric(t.Context(), field, polys, resultant.Options{})
	_, bezout := resultant.Bezoutian(t.Context(), field, polys, resultant.Options{})
	for _, err := range []error{macaulay, toric, bezout} {
		if !errors.Is(err, resultant.ErrTooLarge) {
			t.Errorf("got %v", err)
		}
	}
}
