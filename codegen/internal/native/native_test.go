package native_test

import (
	"bytes"
	"context"
	"errors"
	"go/build/constraint"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/slpc-dev/slpc/codegen/internal/native"
	"github.com/slpc-dev/slpc/internal/testkit"
	"github.com/slpc-dev/slpc/ir"
)

var real64 = ir.Domain{Kind: ir.Real, Bits: 64}

func generate(t *testing.T, options native.Options, kernels ...native.Kernel) native.Output {
	t.Helper()
	output, err := native.Generate(t.Context(), withNames(options, "k"), kernels)
	if err != nil {
		t.Fatal(err)
	}
	return output
}

func content(output native.Output, suffix string) string {
	for _, file := range output.Files {
		if file.Suffix == suffix {
			return string(file.Content)
		}
	}
	return ""
}

func TestWhatIsServed(t *testing.T) {
	const short, long = "func F(x, y) = x*y + 1", "func F(x[70]) = sum(x)"
	modular := func(p uint64) native.Options { return native.Options{Elem: native.Modular, Modulus: p} }
	for _, c := range []struct {
		text    string
		options native.Options
		want    native.Entry
	}{
		{short, native.Options{}, native.Entry{Batch: true}},
		{long, native.Options{}, native.Entry{Batch: true, Point: true}},
		{long, modular(1<<50 - 27), native.Entry{Batch: true}},
		{long, modular(1<<50 + 55), native.Entry{}},
		{long, modular(2), native.Entry{}},
		{"func F(x[70]) = sin(sum(x))", native.Options{}, native.Entry{Batch: true}},
		{"func F(x) = sin(x)", native.Options{Reproducible: true}, native.Entry{}},
		{"func F(x[20000]) = sum(x)", native.Options{}, native.Entry{}},
	} {
		domain := real64
		if c.options.Elem == native.Modular {
			domain = ir.Domain{Kind: ir.Modular, Modulus: c.options.Modulus}
		}
		output := generate(t, c.options, native.Kernel{Func: testkit.Func(t, c.text, "F", domain), Batch: "b", Point: "p"})
		if output.Entries[0] != c.want || (len(output.Files) > 0) != c.want.Batch {
			t.Errorf("%s in %v: %+v and %d files, want %+v", c.text, domain, output.Entries[0], len(output.Files), c.want)
		}
	}
}

func TestLoopsAreUnrolledUpToTheLimit(t *testing.T) {
	for rounds, want := range map[int]bool{5000: true, native.MaxUnrolled: false} {
		inner := ir.NewBuilder(real64)
		step := finish(t, inner, 1, []ir.Value{inner.Add(inner.Mul(inner.Input(0), inner.Input(0)), inner.One())})
		b := ir.NewBuilder(real64)
		f := finish(t, b, 1, b.Invoke(ir.OpLoop, ir.Callee{Func: step, Count: rounds, State: 1}, b.Inputs(1)))
		if got := generate(t, native.Options{}, native.Kernel{Func: f, Batch: "b"}).Entries[0].Batch; got != want {
			t.Errorf("%d rounds: served %v, want %v", rounds, got, want)
		}
	}
}

func TestFusion(t *testing.T) {
	const untested, tested = "func F(a, b, c) = a*b + c", "func F(a, b, c) = select(a*b + c == 0, a, b)"
	for _, c := range []struct {
		text                       string
		reproducible, freely, want bool
	}{
		{untested, false, false, true}, {untested, true, true, false}, {tested, false, false, false}, {tested, false, true, true},
	} {
		output := generate(t, native.Options{Reproducible: c.reproducible},
			native.Kernel{Func: testkit.Func(t, c.text, "F", real64), Batch: "b", FuseFreely: c.freely})
		if strings.Contains(content(output, "_amd64.s"), "VFMADD") != c.want || strings.Contains(content(output, "_arm64.s"), "VFMLA") != c.want {
			t.Errorf("%+v: wrong fusion", c)
		}
	}
}

func TestSumsOfProductsAreReducedOnce(t *testing.T) {
	const p, terms = 1<<50 - 27, 40
	f := testkit.Func(t, "func F(x[40], y[40]) = dot(x, y)", "F", ir.Domain{Kind: ir.Modular, Modulus: p})
	assembly := content(generate(t, native.Options{Elem: native.Modular, Modulus: p}, native.Kernel{Func: f, Batch: "b"}), "_amd64.s")
	assembly = assembly[strings.LastIndex(assembly, "TEXT"):] // the kernel for one vector
	// Two multiplications for each term, and a few to reduce the sum and to undo its scale.
	if n := strings.Count(assembly, "VPMADD52"); n < 2*terms || n > 2*terms+8 {
		t.Errorf("%d multiplications for %d terms", n, terms)
	}
}

func TestEachPortHasOneDefinition(t *testing.T) {
	for _, options := range []native.Options{{}, {Elem: native.Modular, Modulus: 101}} {
		domain := real64
		if options.Elem == native.Modular {
			domain = ir.Domain{Kind: ir.Modular, Modulus: options.Modulus}
		}
		output := generate(t, options, native.Kernel{Func: testkit.Func(t, "func F(x) = x^2", "F", domain), Batch: "b"})
		for _, tags := range []string{"amd64 gc", "arm64 gc", "386 gc", "wasm gc", "amd64 gc purego", "arm64 gc purego", "amd64 gccgo"} {
			holds := func(tag string) bool { return strings.Contains(" "+tags+" ", " "+tag+" ") }
			var built []string
			for _, file := range output.Files {
				line, _, _ := bytes.Cut(file.Content, []byte("\n"))
				expr, err := constraint.Parse(string(line))
				if err != nil {
					t.Fatal(err)
				}
				port, isGo := strings.CutSuffix(file.Suffix[1:], ".go")
				if isGo && expr.Eval(holds) && (port == "other" || holds(port)) {
					built = append(built, port)
				}
			}
			if len(built) != 1 || holds("purego") && built[0] != "other" {
				t.Errorf("%v with %s builds %v", domain, tags, built)
			}
		}
	}
}

func TestDeterministicAndCancellable(t *testing.T) {
	f := grow(t, rand.New(rand.NewPCG(3, 4)), real64, 300, []ir.Op{ir.OpAdd, ir.OpMul, ir.OpSelect, ir.OpCos}, math.Inf(1))
	kernels := []native.Kernel{{Func: f, Batch: "b", Point: "p"}, {Func: f, Batch: "c"}}
	if !reflect.DeepEqual(generate(t, native.Options{}, kernels...), generate(t, native.Options{}, kernels...)) {
		t.Error("two runs differ")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := native.Generate(ctx, withNames(native.Options{}, "k"), kernels); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling, the error is %v", err)
	}
}
