package passes_test

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/testkit"
	"github.com/slpc-dev/slpc/ir"
	"github.com/slpc-dev/slpc/passes"
)

var (
	rationals = ir.Domain{}
	float64s  = ir.Domain{Kind: ir.Real, Bits: 64}
	domains   = []ir.Domain{
		rationals, float64s, {Kind: ir.Integer}, {Kind: ir.Generic}, modulo(2), modulo(3), modulo(7), modulo(1<<61 - 1),
	}
)

func modulo(p uint64) ir.Domain { return ir.Domain{Kind: ir.Modular, Modulus: p} }

func prime(t testing.TB, p uint64) ring.Prime {
	t.Helper()
	field, err := ring.NewPrime(p)
	if err != nil {
		t.Fatal(err)
	}
	return field
}

func runAt[T any](t testing.TB, f *ir.Func, r ring.Ring[T], point []int64) ir.Result[T] {
	t.Helper()
	it, err := ir.NewInterpreter(f, r)
	if err != nil {
		t.Fatal(err)
	}
	inputs := make([]T, len(point))
	for i, x := range point {
		inputs[i] = r.FromInt(x)
	}
	result, err := it.Run(t.Context(), inputs)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func agreeOver[T any](t testing.TB, f, g *ir.Func, r ring.Ring[T], point []int64, equal func(a, b T) bool) {
	t.Helper()
	want, got := runAt(t, f, r, point), runAt(t, g, r, point)
	if want.OK != got.OK {
		t.Fatalf("over %T at %v: ok is %v, want %v", r, point, got.OK, want.OK)
	}
	for i := range want.Values {
		if want.OK && !equal(want.Values[i], got.Values[i]) {
			t.Fatalf("over %T at %v: output %d is %v, want %v", r, point, i, got.Values[i], want.Values[i])
		}
	}
}

// agree checks that g is well formed and computes what f does, in rings of their domain.
func agree(t testing.TB, f, g *ir.Func) {
	t.Helper()
	if err := g.Verify(); err != nil {
		t.Fatal(err)
	}
	if f.CanFail != g.CanFail {
		t.Fatalf("CanFail became %v", g.CanFail)
	}
	rng, point := rand.New(rand.NewPCG(7, 7)), make([]int64, f.NumInputs())
	same := func(a, b uint64) bool { return a == b }
	for _, spread := range []int64{1, 9, 1000} {
		for i := range point {
			point[i] = rng.Int64N(2*spread+1) - spread
		}
		switch d := f.Domain; {
		case d.Kind == ir.Modular:
			agreeOver(t, f, g, prime(t, d.Modulus), point, same)
		case d.Kind == ir.Integer || d.Kind == ir.Generic:
			agreeOver(t, f, g, prime(t, 1<<61-1), point, same)
			if !f.Uses(ir.OpDiv) && !slices.ContainsFunc(f.Consts, func(q *big.Rat) bool { return !q.IsInt() }) {
				agreeOver(t, f, g, prime(t, 2), point, same)
				agreeOver(t, f, g, ring.Word{}, point, same) // which has zero divisors
			}
		case f.Uses(ir.OpSqrt, ir.OpSin, ir.OpCos, ir.OpExp, ir.OpLog):
			agreeOver(t, f, g, ring.BigFloat{Prec: 256}, point, func(a, b *big.Float) bool {
				x, _ := a.Float64()
				y, _ := b.Float64()
				return math.Abs(x-y) <= 1e-14*(1+math.Abs(x))
			})
		default:
			agreeOver(t, f, g, ring.Q{}, point, func(a, b *big.Rat) bool { return a.Cmp(b) == 0 })
		}
	}
}

// structured returns a function in which there is much to find: expanded polynomials with common
// factors and parts, some of them beside their factored forms.
func structured(t testing.TB, seed uint64, d ir.Domain) *ir.Func {
	rng, b := rand.New(rand.NewPCG(seed, 1)), ir.NewBuilder(d)
	x := b.Inputs(2 + rng.IntN(5))
	terms := func() (terms []ir.Value) {
		for range 2 + rng.IntN(7) {
			term := b.FromInt([]int64{1, 1, -1, 2, -2, 3, 6, 1 << 30, 1<<40 + 1}[rng.IntN(9)])
			if d == rationals && rng.IntN(9) == 0 {
				term = b.Const(big.NewRat(1, 2+rng.Int64N(3)))
			}
			for range rng.IntN(4) {
				term = b.Mul(term, b.Pow(x[rng.IntN(len(x))], 1+rng.Uint64N(2)))
			}
			terms = append(terms, term)
		}
		return terms
	}
	sum := func(terms []ir.Value) (sum ir.Value) {
		for _, term := range terms {
			sum = b.Add(sum, term)
		}
		return sum
	}
	parts := [][]ir.Value{terms(), terms(), terms(), x[:2], x}
	var outputs []ir.Value
	for range 1 + rng.IntN(4) {
		p, q := parts[rng.IntN(len(parts))], parts[rng.IntN(len(parts))]
		if rng.IntN(4) == 0 {
			q = p
		}
		var expanded []ir.Value
		for _, s := range p {
			for _, t := range q {
				expanded = append(expanded, b.Mul(s, t))
			}
		}
		switch rng.IntN(4) {
		case 0:
			expanded = append(expanded, terms()...)
		case 1:
			outputs = append(outputs, b.Neg(b.Mul(sum(p), sum(q))))
		case 2:
			outputs = append(outputs, b.Sub(b.Mul(sum(p), sum(q)), sum(expanded[1:])))
		}
		if d.Divides() && rng.IntN(4) == 0 {
			for i := range expanded {
				expanded[i], _ = b.Div(expanded[i], b.Add(x[i%2], b.FromInt(11)))
			}
		}
		rng.Shuffle(len(expanded), func(i, j int) { expanded[i], expanded[j] = expanded[j], expanded[i] })
		outputs = append(outputs, sum(expanded))
	}
	f, err := b.Finish(ir.Flat("Structured", len(x), len(outputs)), outputs)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func eachRandom(t *testing.T, seeds uint64, check func(t *testing.T, f *ir.Func, seed uint64)) {
	for _, d := range domains {
		for seed := range seeds {
			t.Run(fmt.Sprintf("%s/%d", d, seed), func(t *testing.T) {
				check(t, structured(t, seed, d), seed)
				rich := seed%2 == 1
				shape := testkit.Shape{
					Domain: d, Inputs: 1 + int(seed%4), Outputs: 1 + int(seed%5), Ops: 20 + int(seed%7)*25,
					Division: rich, Selects: rich, Calls: seed%4 == 3, Elementary: rich,
				}
				check(t, testkit.RandomFunc(t, seed, shape), seed)
			})
		}
	}
}

func TestEveryPassKeepsValues(t *testing.T) {
	eachRandom(t, 10, func(t *testing.T, f *ir.Func, seed uint64) {
		results, err := passes.EachPass(t.Context(), f, passes.Options{Level: 2, Seed: seed})
		if err != nil {
			t.Fatal(err)
		}
		for name, g := range results {
			t.Run(name, func(t *testing.T) { agree(t, f, g) })
		}
	})
}

func TestEveryLevelAndObjectiveKeepsValues(t *testing.T) {
	eachRandom(t, 15, func(t *testing.T, f *ir.Func, seed uint64) {
		options := passes.Options{Level: []int{2, 1, 2, 2, 1, 2, 3}[seed%7], Objective: passes.Objective(seed % 5)}
		g := optimize(t, f, options)
		agree(t, f, g)
		before, after := passes.Measure(f), passes.Measure(g)
		switch {
		case options.Objective == passes.Depth && after.Depth > before.Depth:
			t.Errorf("depth went from %d to %d", before.Depth, after.Depth)
		case options.Objective == passes.Space && after.Live > before.Live:
			t.Errorf("live values went from %d to %d", before.Live, after.Live)
		case options.Objective == passes.Multiplications && after.Nonscalar > before.Nonscalar:
			t.Errorf("products went from %d to %d", before.Nonscalar, after.Nonscalar)
		case options.Objective != passes.Depth && after.Ops > before.Ops:
			t.Errorf("operations went from %d to %d", before.Ops, after.Ops)
		}
	})
}

func TestRecomputationKeepsValuesAndTheBound(t *testing.T) {
	won := 0
	eachRandom(t, 6, func(t *testing.T, f *ir.Func, seed uint64) {
		bound := 3 + int(seed)
		g, err := passes.Optimize(t.Context(), f, passes.Options{Level: int(seed % 3), MaxLive: bound})
		if errors.Is(err, passes.ErrMaxLive) {
			return
		} else if err != nil {
			t.Fatal(err)
		}
		agree(t, f, g)
		if won++; passes.Measure(g).Live > bound {
			t.Errorf("%d live values, want at most %d", passes.Measure(g).Live, bound)
		}
	})
	if tried := 12 * len(domains); won < tried*3/4 {
		t.Errorf("only %d of %d bounds were met", won, tried)
	}
}

func optimize(t testing.TB, f *ir.Func, options passes.Options) *ir.Func {
	t.Helper()
	g, err := passes.Optimize(t.Context(), f, options)
	if err != nil {
		t.Fatal(err)
	}
	return g
}
