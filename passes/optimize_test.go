package passes_test

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"strings"
	"testing"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/family"
	"github.com/slpc-dev/slpc/internal/testkit"
	"github.com/slpc-dev/slpc/ir"
	"github.com/slpc-dev/slpc/passes"
)

var byDefault = passes.Options{Level: passes.DefaultLevel}

func TestFindsShortPrograms(t *testing.T) {
	for _, c := range []struct {
		name, text string
		domain     ir.Domain
		ops        int64
	}{
		{"Horner", "3*x^4 + 5*x^3 + 7*x^2 + 11*x + 13", float64s, 8},
		{"addition chain", "x^15", float64s, 5},
		{"like terms", "2*x*y + z + 3*y*x - z", float64s, 2},
		{"content", "6*a*x*y + 6*a*x*z + 6*a*x*w", float64s, 5},
		{"content that does not pay", "b^2*c^2 - 4*a*c^3 - 4*b^3*d - 27*a^2*d^2 + 18*a*b*c*d", float64s, 16},
		{"kernel", "a*c + a*d + a*e + b*c + b*d + b*e", float64s, 4},
		{"colliding product", "x^4 + 2*x^3*y + x^2*y*z + x^2*z + 2*x*y*z + y*z^2", rationals, 8},
		{"pairs across sums", "a + p + b + c, c + q + a + b, r - b - c - a", float64s, 5},
		{"pairs across products", "a*p*b*c, c*q*a*b", float64s, 4},
		{"integer factor", "2*x + 4*y + 6*z, -3*x - 6*y - 9*z", ir.Domain{Kind: ir.Integer}, 6},
		{"rational factor", "x/2 + y + 3*z/2 + 5*w/2, x + 2*y + 3*z + 5*w", float64s, 7},
		{"equal polynomials", "(a+b+c)^9*(a-b)^9, ((a+b+c)*(a-b))^9", rationals, 8},
		{"equal under a root", "func F(a, b, c) = sqrt(a*(b + c)) - sqrt(a*b + c*a)", float64s, 0},
		{"cancelling expansion", "(a+b)^2 - (a-b)^2", float64s, 2},
		{"linear expansion", "(x+1)^2 - x^2", float64s, 2},
		{"Frobenius", "(x+y)^3 - x^3 - y^3 + z", modulo(3), 0},
		{"difference of squares", "(x-y)*(x+y) + y^2", rationals, 1},
		{"factored input", "(a+b+c+d)^64*(a-b)^32", rationals, 11},
		{"square", "x^2 - 2*x*y + y^2", float64s, 2},
		{"power", "16*x^4 - 96*x^3*y + 216*x^2*y^2 - 216*x*y^3 + 81*y^4", rationals, 5},
		{"power of three terms", "x^6 + 3*x^5 + 9*x^4 + 13*x^3 + 18*x^2 + 12*x + 8 + z", rationals, 6},
		{"nearly a power", "x^4 + 4*x^3*y + 6*x^2*y^2 + 8*x*y^3 + y^4", rationals, 13},
		{"sum of squares", "a^2 - 2*a*b + b^2 + c^2 - 2*c*d + d^2 + e^2 - 2*e*f + f^2 - r^2", float64s, 10},
		{"common divisor", "a*x/d - b*x/d + e - c/e + 1/e", float64s, 7},
		{"common divisor that is guarded", "a/d + b/d - c/d", modulo(7), 3},
		{"division by constants", "x*y/3 + x*z/3", float64s, 3},
	} {
		t.Run(c.name, func(t *testing.T) {
			f := testkit.Func(t, c.text, "", c.domain)
			g := optimize(t, f, byDefault)
			if agree(t, f, g); passes.Measure(g).Ops > c.ops {
				t.Errorf("%d operations, want at most %d:\n%s", passes.Measure(g).Ops, c.ops, g)
			}
		})
	}
}

func TestResultant(t *testing.T) {
	f := testkit.Func(t, family.Resultant(7, 4), "", float64s)
	g := optimize(t, f, byDefault)
	agree(t, f, g)
	if ops := passes.Measure(g).Ops; ops > 2642 {
		t.Errorf("%d operations, want at most 2642", ops)
	}
}

func TestLevelZeroChangesNothing(t *testing.T) {
	f := testkit.Func(t, "x*y + x*z + 1e20 - 1e20 + x^3", "", float64s)
	if g := optimize(t, f, passes.Options{}); g.String() != f.String() {
		t.Errorf("got\n%s\nwant\n%s", g, f)
	}
}

func TestSameResultOnAnyNumberOfThreads(t *testing.T) {
	f := testkit.Func(t, family.Resultant(4, 3), "", float64s)
	reports := 0
	one := optimize(t, f, passes.Options{Level: 3, Threads: 1, Progress: func(string, int, int) { reports++ }})
	if many := optimize(t, f, passes.Options{Level: 3, Threads: 7}); one.String() != many.String() {
		t.Error("the programs differ")
	}
	if reports < 20 {
		t.Errorf("progress was reported %d times", reports)
	}
}

func TestStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	options := passes.Options{Level: 3, Effort: passes.MaxEffort, Progress: func(pass string, _, _ int) {
		if pass == "horner" {
			cancel()
		}
	}}
	if _, err := passes.Optimize(ctx, testkit.Func(t, family.Resultant(5, 4), "", float64s), options); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestRefusesBadOptions(t *testing.T) {
	f := testkit.Func(t, "x", "", float64s)
	for _, options := range []passes.Options{{Level: 4}, {Level: -1}, {Objective: 9}, {Effort: -1}, {MaxLive: -1}, {Threads: -1}} {
		if _, err := passes.Optimize(t.Context(), f, options); err == nil {
			t.Errorf("%+v was accepted", options)
		}
	}
}

// A constant that is a multiple of a likely prime, or a power that Fermat's theorem reduces, must fool no test by evaluation.
func TestKeepsApartWhatOnlyLooksEqual(t *testing.T) {
	for _, text := range []string{
		"x + (2^61 - 1)*y, x + (2^64 - 59)*y, x + 2^64*y, x",
		"x^2305843009213693951*0 + x*y + 1, x*y + 2^32",
		"(1 + x)*(1 + y), 1 + x + y, 1 + x + y + x*y",
	} {
		f := testkit.Func(t, text, "", rationals)
		agree(t, f, optimize(t, f, passes.Options{Level: 3}))
	}
	f := testkit.Func(t, "x^2 + y^2, (x + y)^2, x^2 - y^2, 2*x*y, x + y", "", ir.Domain{Kind: ir.Generic})
	agree(t, f, optimize(t, f, passes.Options{Level: 3}))
}

func TestFloatingFormulasKeepTheirAccuracy(t *testing.T) {
	expanded := "x^6 - 6*x^5 + 15*x^4 - 20*x^3 + 15*x^2 - 6*x + 1"
	for _, text := range []string{
		"(x - 1)^20", "(x - 1)*(x + 1)", "(x - 1)^2*(x + 1)^2", "x*(x - 1) + 7*(x - 1)", expanded + ", (x - 1)^6", "x*x*(x - 1), x^3*(x - 1)",
	} {
		f := testkit.Func(t, text, "", float64s)
		x := 1 + 0x1.23456p-30
		exact, err := ir.Eval(t.Context(), f, ring.Q{}, []*big.Rat{new(big.Rat).SetFloat64(x)})
		if err != nil {
			t.Fatal(err)
		}
		for level := range 4 {
			got, err := ir.Eval(t.Context(), optimize(t, f, passes.Options{Level: level}), ring.Float[float64]{}, []float64{x})
			if err != nil {
				t.Fatal(err)
			}
			want, _ := exact[len(exact)-1].Float64()
			if ratio := got[len(got)-1] / want; !(ratio > 1-1e-14 && ratio < 1+1e-14) {
				t.Errorf("%s at -O%d gives %g, want %g", text, level, got[len(got)-1], want)
			}
		}
	}
}

func TestKeepsScaledValuesInRange(t *testing.T) {
	for _, c := range []struct {
		text    string
		bits    int
		x, want float64
	}{
		{"(1e-200*x)*(1e-200*x) + (1e-200*x)*x*1e-200", 64, 1e200, 2},
		{"(1e200*x)*(1e200*x) + (1e200*x)*x*1e200", 64, 1e-200, 2},
		{"(x*(1/x))^2 + ((x + 1)*(1/x))^2 + ((x + 2)*(1/x))^2", 64, 1e200, 3},
		{"(1e-30*x)^2 + (1e-30*x)^3 + (1e-30*x)^4", 32, 1e30, 3},
	} {
		g := optimize(t, testkit.Func(t, c.text, "", ir.Domain{Kind: ir.Real, Bits: c.bits}), passes.Options{Level: 3})
		got, err := ir.Eval(t.Context(), g, ring.Float[float64]{}, []float64{c.x})
		if c.bits == 32 {
			var single []float32
			single, err = ir.Eval(t.Context(), g, ring.Float[float32]{}, []float32{float32(c.x)})
			got[0] = float64(single[0])
		}
		if err != nil || !(got[0] > c.want-1e-5 && got[0] < c.want+1e-5) {
			t.Errorf("%s gives %v (%v), want %g:\n%s", c.text, got, err, c.want, g)
		}
	}
}

func TestKeepsTheGuardOfACancelledDivision(t *testing.T) {
	g := optimize(t, testkit.Func(t, "x/(y - 1) + z - x/(y - 1)", "", rationals), byDefault)
	if runAt(t, g, ring.Q{}, []int64{5, 1, 7}).OK || !runAt(t, g, ring.Q{}, []int64{5, 2, 7}).OK || passes.Measure(g).Div > 0 {
		t.Errorf("got\n%s", g)
	}
}

func TestSharedCalleesStayShared(t *testing.T) {
	callee := testkit.Func(t, "x*y + x*z", "", rationals)
	var callers []*ir.Func
	for n := range int64(2) {
		b := ir.NewBuilder(rationals)
		f, err := b.Finish(ir.Flat("F", 2, 1), b.Call(callee, append(b.Inputs(2), b.FromInt(n))))
		if err != nil {
			t.Fatal(err)
		}
		callers = append(callers, f)
	}
	funcs, err := passes.OptimizeAll(t.Context(), callers, byDefault)
	if err != nil {
		t.Fatal(err)
	}
	if len(ir.Reachable(funcs...)) != 3 || passes.Measure(funcs[1]).Ops != 2 {
		t.Errorf("got\n%s", &ir.Program{Funcs: funcs})
	}
}

func TestLongPolynomials(t *testing.T) {
	var dense, linear []string
	for i := range 600 {
		dense, linear = append(dense, fmt.Sprintf("%d*x^%d", 2+i*i%89, i)), append(linear, fmt.Sprintf("%d*x%d", 1+i%3, i))
	}
	for text, ops := range map[string]int64{strings.Join(dense, "+"): 2 * 599, strings.Join(linear, "+"): 601} {
		f := testkit.Func(t, text, "", modulo(1<<61-1))
		g := optimize(t, f, passes.Options{Level: 2, Objective: passes.Ops})
		if agree(t, f, g); passes.Measure(g).Ops > ops {
			t.Errorf("%.20s...: %d operations, want at most %d", text, passes.Measure(g).Ops, ops)
		}
	}
}

func TestMeasure(t *testing.T) {
	f := testkit.Func(t, "func F(x, y) = -(3*x*y - y)/(x + 1) + sqrt(x)", "", float64s)
	want := passes.Stats{Name: "F", Add: 3, Mul: 2, Div: 1, Ops: 6, Nonscalar: 2, Other: 1, Depth: 5, NonscalarDepth: 2, Live: 2}
	if got := passes.Measure(f); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
	b := ir.NewBuilder(rationals)
	b.UnrollLimit = 0
	final, _ := b.Scan(100, b.Inputs(1), nil, nil, func(r ring.Ring[ir.Value], state, _, _ []ir.Value) (next, emitted []ir.Value) {
		return []ir.Value{r.Add(r.Mul(state[0], state[0]), r.One())}, nil
	})
	loop, err := b.Finish(ir.Flat("Loop", 1, 1), final)
	if err != nil {
		t.Fatal(err)
	}
	if got := passes.Measure(loop); got.Ops != 200 || got.Depth != 200 || got.NonscalarDepth != 100 {
		t.Errorf("a loop measures %+v", got)
	}
}

func TestAccuracyTellsGoodFormulasFromBad(t *testing.T) {
	measure := func(text string) passes.Accuracy {
		accuracy, err := passes.MeasureAccuracy(t.Context(), testkit.Func(t, text, "", float64s), 32)
		if err != nil {
			t.Fatal(err)
		}
		return accuracy
	}
	good, bad := measure("(2*x - 1)^3"), measure("8*x^3 - 12*x^2 + 6*x - 1")
	if good.NearRoots.Samples < 16 || good.NearRoots.Worst > 1e-15 || good.Random.Worst > 1e-15 || bad.NearRoots.Median < 1e-4 || bad.Random.Median > 1e-14 {
		t.Errorf("factored: %+v\nexpanded: %+v", good, bad)
	}
	// Neither changes sign, and their root is outside the cube.
	good, bad = measure("(x - 3)^4"), measure("x^4 - 12*x^3 + 54*x^2 - 108*x + 81")
	if good.NearRoots.Samples < 16 || good.NearRoots.Worst > 1e-15 || bad.NearRoots.Median < 1e-2 {
		t.Errorf("factored: %+v\nexpanded: %+v", good, bad)
	}
	if rootless := measure("x^2 + 1, exp(x)"); rootless.NearRoots.Samples > 0 {
		t.Errorf("without roots: %+v", rootless)
	}
	for _, text := range []string{"(x + 1e200) - 1e200 + y", "((x + 1e30)^6 + y) - (x + 1e30)^6 + z"} {
		if lost := measure(text); lost.Random.Samples != 32 || lost.Random.Median < 0.1 {
			t.Errorf("%s loses a term, but measures %+v", text, lost)
		}
	}
	if high := measure("x^1000000000 + y + 2"); high.Random.Samples != 32 || high.Random.Worst > 1e-15 {
		t.Errorf("with a power that underflows: %+v", high)
	}
	if _, err := passes.MeasureAccuracy(t.Context(), testkit.Func(t, "x", "", rationals), 1); !errors.Is(err, passes.ErrNotMeasured) {
		t.Errorf("got %v", err)
	}
}
