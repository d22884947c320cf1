package ir_test

import (
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/testkit"
	"github.com/slpc-dev/slpc/ir"
)

func randomFunc(t testing.TB, seed uint64, domain ir.Domain) *ir.Func {
	return testkit.RandomFunc(t, seed, testkit.Shape{
		Domain: domain, Inputs: 4, Outputs: 3, Ops: 80, Division: true, Selects: true, Calls: true, Elementary: true,
	})
}

func run(t *testing.T, f *ir.Func, field ring.Prime, at []uint64) ir.Result[uint64] {
	t.Helper()
	it, err := ir.NewInterpreter(f, field)
	if err != nil {
		t.Fatal(err)
	}
	result, err := it.Run(t.Context(), at)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestTextRoundTrips(t *testing.T) {
	for seed := range uint64(60) {
		f := randomFunc(t, seed, []ir.Domain{{}, {Kind: ir.Real, Bits: 32}, {Kind: ir.Modular, Modulus: 101}}[seed%3])
		f.Doc, f.Params[0].Labels = "two\nlines \"quoted\"", []string{"x[1]", "α", "named", "a b"}
		p, err := ir.Parse(f.String())
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if g := p.Funcs[0]; p.String() != f.String() || !slices.Equal(g.Code, f.Code) || g.Doc != f.Doc {
			t.Fatalf("seed %d: read\n%s\nfrom\n%s", seed, p, f)
		}
	}
}

func TestFlatteningKeepsValues(t *testing.T) {
	field, _ := ring.NewPrime(13)
	random := rand.New(rand.NewPCG(1, 2))
	for seed := range uint64(200) {
		f := randomFunc(t, seed, ir.Domain{Kind: ir.Modular, Modulus: 13})
		flat, err := f.Flattened()
		if err != nil || flat.Uses(ir.OpCall, ir.OpLoop, ir.OpRoutine) {
			t.Fatalf("seed %d: not flat: %v", seed, err)
		}
		at := []uint64{random.Uint64N(13), random.Uint64N(13), random.Uint64N(2), random.Uint64N(13)}
		want, got := run(t, f, field, at), run(t, flat, field, at)
		if got.OK != want.OK || want.OK && !slices.Equal(got.Values, want.Values) {
			t.Fatalf("seed %d: got %v, want %v", seed, got, want)
		}
	}
}

// The same random steps run over a field and over the builder, whose simplifications must not show.
func TestBuilderIsTheRing(t *testing.T) {
	for seed := range uint64(300) {
		p := []uint64{2, 3, 101}[seed%3]
		field, _ := ring.NewPrime(p)
		at := []uint64{seed % p, seed / 3 % p, seed / 7 % p}
		want, wantOK := randomSteps(seed, field, at)
		b := ir.NewBuilder(ir.Domain{Kind: ir.Modular, Modulus: p})
		b.UnrollLimit = int(seed % 2 * 100)
		outputs, built := randomSteps(seed, b, b.Inputs(3))
		f, err := b.Finish(ir.Flat("F", 3, len(outputs)), outputs)
		if err != nil {
			t.Fatal(err)
		}
		if got := run(t, f, field, at); (got.OK && built) != wantOK || wantOK && !slices.Equal(got.Values, want) {
			t.Fatalf("seed %d: got %v, want %v, %v", seed, got, want, wantOK)
		}
	}
}

func randomSteps[T any](seed uint64, r ring.Field[T], inputs []T) (pool []T, ok bool) {
	random := rand.New(rand.NewPCG(seed, 9))
	pool = append(slices.Clone(inputs), r.Zero(), r.One(), r.FromInt(-2))
	pick := func() T { return pool[random.IntN(len(pool))] }
	for range 30 {
		x, y, z := pick(), pick(), pick()
		choices := []T{r.Add(x, y), r.Sub(x, y), r.Mul(x, y), r.Neg(x), ring.IfZero(r, x, y, z), ring.IfPivot(r, x, y, z, x)}
		pool = append(pool, choices[random.IntN(len(choices))])
	}
	final, emitted := ring.Scan(r, 2, []T{pick()}, nil, []T{pick(), pick()}, func(r ring.Ring[T], state, _, each []T) (next, emitted []T) {
		return []T{r.Mul(state[0], each[0])}, state
	})
	quotient, ok := r.Div(pick(), pick())
	return slices.Concat(pool, final, emitted, []T{quotient}), ok
}

func TestFailureCrossesCallsAndLoops(t *testing.T) {
	field, _ := ring.NewPrime(7)
	domain := ir.Domain{Kind: ir.Modular, Modulus: 7}
	b := ir.NewBuilder(domain)
	b.UnrollLimit = 0
	in := b.Inputs(3)
	called := b.Call(testkit.Func(t, "func F(x) = 1/x", "", domain), in[:1])
	looped, _ := b.Scan(2, called, nil, in[1:], func(r ring.Ring[ir.Value], state, _, each []ir.Value) (next, emitted []ir.Value) {
		q, _ := r.(ring.Field[ir.Value]).Div(state[0], each[0])
		return []ir.Value{q}, nil
	})
	f, err := b.Finish(ir.Flat("F", 3, 1), looped)
	if err != nil || !f.Uses(ir.OpLoop) {
		t.Fatal(f, err)
	}
	if got := run(t, f, field, []uint64{2, 3, 4}); !got.OK || got.Values[0]*24%7 != 1 {
		t.Errorf("1/24 is %v", got)
	}
	for _, at := range [][]uint64{{0, 1, 1}, {1, 0, 1}, {1, 1, 0}} {
		if run(t, f, field, at).OK {
			t.Errorf("no failure at %v", at)
		}
	}
}

func TestVerifierRefuses(t *testing.T) {
	const head = "func F over integer\nunknown x 1\nresult out\nv0 = input 0\n"
	for body, want := range map[string]string{
		"v1 = add v0 v2\nv2 = neg v0\nreturn v1":   "before it is defined",
		"v1 = input 1\nreturn v1":                  "out of range",
		"v1 = iszero v0\nreturn v1":                "wrong type",
		"v1 = div v0 v0\nreturn v1":                "no division",
		"v1 = const 1/2\nreturn v1":                "not an integer",
		"v1 = pack v0\nv2 = elem v1 1\nreturn v2":  "element 1 of an array of 1",
		"v1 = pack v0\nv2 = call v1 @0\nreturn v0": "defined above",
		"v1 = select v0 v0 v0\nreturn v1":          "wrong type",
		"return v0 v0":                             "2 outputs",
		"return v0 if v0":                          "not a condition",
		"v1 = const 1e999999999\nreturn v0":        "lowest terms",
	} {
		if _, err := ir.Parse(head + body); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", body, err, want)
		}
	}
}

func TestRepeatedSquaringOfAConstantStops(t *testing.T) {
	b := ir.NewBuilder(ir.Domain{})
	b.Pow(b.FromInt(10), 1<<40)
	if !errors.Is(b.Err(), ir.ErrConstantTooLarge) {
		t.Fatal(b.Err())
	}
}

func FuzzParse(f *testing.F) {
	for seed := range uint64(4) {
		f.Add(randomFunc(f, seed, ir.Domain{}).String())
	}
	f.Fuzz(func(t *testing.T, text string) {
		p, err := ir.Parse(text)
		if err != nil {
			return
		}
		again, err := ir.Parse(p.String())
		if err != nil || again.String() != p.String() {
			t.Fatalf("no round trip: %v", err)
		}
		for _, g := range p.Funcs {
			if g.UnrolledLen() < 1e4 && g.NumInputs() < 1e4 {
				_, _ = ir.Eval(t.Context(), g, ring.Float[float64]{}, make([]float64, g.NumInputs()))
			}
		}
	})
}

func ExampleBuilder() {
	b := ir.NewBuilder(ir.Domain{})
	x := b.Input(0)
	f, _ := b.Finish(ir.Flat("Cubic", 1, 1), []ir.Value{b.Sub(b.Pow(x, 3), b.Const(big.NewRat(1, 2)))})
	fmt.Print(f)
	// Output:
	// func Cubic over rational
	//   unknown x 1
	//   result out 1
	//   v0 = input 0
	//   v1 = mul v0 v0
	//   v2 = mul v0 v1
	//   v3 = const 1/2
	//   v4 = sub v2 v3
	//   return v4
}
