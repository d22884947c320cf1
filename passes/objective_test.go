package passes_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/family"
	"github.com/slpc-dev/slpc/internal/testkit"
	"github.com/slpc-dev/slpc/ir"
	"github.com/slpc-dev/slpc/passes"
)

func TestDepth(t *testing.T) {
	for _, c := range []struct {
		name, step string
		depth      int64
	}{
		{"sum", "s + a[i]", 10},
		{"product", "s * a[i]", 10},
		{"Horner chain", "s*x + a[i]", 21},
		{"alternating chain", "a[i] - x*s", 21},
		{"formula", "(s + a[i]) * (a[1023 - i] - x)", 26},
	} {
		t.Run(c.name, func(t *testing.T) {
			text := fmt.Sprintf("func F(x, a[1024]) {\ns = a[0]\nfor i in 1..<1024 { s = %s }\nreturn s\n}", c.step)
			f := testkit.Func(t, text, "", modulo(1<<61-1))
			g := optimize(t, f, passes.Options{Level: 1, Objective: passes.Depth})
			if agree(t, f, g); passes.Measure(g).Depth > c.depth {
				t.Errorf("depth %d, want at most %d", passes.Measure(g).Depth, c.depth)
			}
		})
	}
}

func TestFormulasOfAnyShapeGetLogarithmicDepth(t *testing.T) {
	const leaves = 1 << 11
	for _, lopsided := range []int{2, 8, 200} {
		rng, b, next := rand.New(rand.NewPCG(1, 2)), ir.NewBuilder(modulo(1<<61-1)), 0
		var formula func(size int) ir.Value
		formula = func(size int) ir.Value {
			if size == 1 {
				next++
				return b.Input(next - 1)
			}
			small := 1 + rng.IntN(max(size/lopsided, 1))
			return []func(x, y ir.Value) ir.Value{b.Add, b.Sub, b.Mul, b.Mul}[rng.IntN(4)](formula(small), formula(size-small))
		}
		f, err := b.Finish(ir.Flat("Formula", leaves, 1), []ir.Value{formula(leaves)})
		if err != nil {
			t.Fatal(err)
		}
		g := optimize(t, f, passes.Options{Level: 1, Objective: passes.Depth})
		if agree(t, f, g); passes.Measure(g).Depth > 3*11 {
			t.Errorf("depth %d became %d", passes.Measure(f).Depth, passes.Measure(g).Depth)
		}
	}
}

// dense returns a polynomial with all terms below the given degrees in x and y.
func dense(inX, inY int) string {
	var terms []string
	for i := range inX * inY {
		terms = append(terms, fmt.Sprintf("%d*x^%d*y^%d", 2+i*i*i%997, i%inX, i/inX))
	}
	return strings.Join(terms, "+")
}

func TestDensePolynomialsTakeFewNonscalarProducts(t *testing.T) {
	for _, d := range []ir.Domain{float64s, {Kind: ir.Generic}, modulo(3)} {
		for text, most := range map[string]int64{dense(64, 1): 14, dense(16, 16): 30, dense(100, 2): 28} {
			f := testkit.Func(t, text, "", d)
			g := optimize(t, f, passes.Options{Level: 1, Objective: passes.Multiplications})
			if agree(t, f, g); passes.Measure(g).Nonscalar > most {
				t.Errorf("over %s: %d products, want at most %d", d, passes.Measure(g).Nonscalar, most)
			}
		}
	}
}

func TestSpeedCutsOnlyTheChainsThatItMade(t *testing.T) {
	for _, d := range []ir.Domain{float64s, modulo(1<<61 - 1)} {
		f := testkit.Func(t, dense(64, 1), "", d)
		g := optimize(t, f, byDefault)
		if agree(t, f, g); passes.Measure(g).Depth > 14 || passes.Measure(g).Ops > 126+126/8 {
			t.Errorf("over %s: %+v", d, passes.Measure(g))
		}
	}
	if s := passes.Measure(optimize(t, testkit.Func(t, dense(64, 1), "", rationals), byDefault)); s.Ops > 126 {
		t.Errorf("big numbers gain nothing from a shorter chain: %+v", s)
	}
	// The second output leaves room for the squarings, which would make 0 * Inf of the leading zeros.
	padded := "func F(x, a[40]) {\ns = a[0]\nfor i in 1..<40 { s = s*x + a[i] }\nreturn [s, sum(a[i]*x for i in 0..<40)]\n}"
	point := make([]float64, 41)
	point[0], point[39], point[40] = 1e100, 2, 1e100
	got, err := ir.Eval(t.Context(), optimize(t, testkit.Func(t, padded, "", float64s), byDefault), ring.Float[float64]{}, point)
	if err != nil || got[0] != 2*point[0]+point[40] {
		t.Errorf("got %v (%v), want 3e100", got, err)
	}
}

func TestSpaceSpendsWhatWasSaved(t *testing.T) {
	f := testkit.Func(t, family.Resultant(4, 4), "", rationals)
	g := optimize(t, f, passes.Options{Level: 2, Objective: passes.Space})
	agree(t, f, g)
	if s, short := passes.Measure(g), passes.Measure(optimize(t, f, byDefault)); 3*s.Live > short.Live || s.Ops > passes.Measure(f).Ops {
		t.Errorf("got %+v, beside %+v", s, short)
	}
}

func TestMaxLiveTradesOperationsForSpace(t *testing.T) {
	f := testkit.Func(t, family.Resultant(4, 4), "", rationals)
	last := passes.Measure(optimize(t, f, byDefault))
	for _, bound := range []int{last.Live / 2, 3} {
		g := optimize(t, f, passes.Options{Level: 2, MaxLive: bound})
		s := passes.Measure(g)
		if agree(t, f, g); s.Live > bound || s.Ops <= last.Ops {
			t.Errorf("within %d: %d live and %d operations, after %d", bound, s.Live, s.Ops, last.Ops)
		}
		last = s
	}
	// A product of two sums needs both at once.
	_, err := passes.Optimize(t.Context(), testkit.Func(t, "(a+b)*(c+d)", "", rationals), passes.Options{Level: 2, MaxLive: 1})
	if !errors.Is(err, passes.ErrMaxLive) || !strings.Contains(err.Error(), "; 2 are enough") {
		t.Errorf("got %v", err)
	}
}
