package passes_test

import (
	"math"
	"slices"
	"testing"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/testkit"
	"github.com/slpc-dev/slpc/ir"
	"github.com/slpc-dev/slpc/passes"
)

// bothModes returns the function whose outputs are the Jacobian by forward mode, then by reverse mode, row by row.
func bothModes(t *testing.T, f *ir.Func) *ir.Func {
	t.Helper()
	b, m, n := ir.NewBuilder(f.Domain), len(f.Outputs), f.NumInputs()
	tape, err := passes.Record(b, f, b.Inputs(n))
	if err != nil {
		t.Fatal(err)
	}
	unit := func(size, at int) []ir.Value { return slices.Insert(ring.Zeros(b, size-1), at, b.One()) }
	entries := make([]ir.Value, m*n)
	for j := range n {
		for i, d := range tape.Forward(unit(n, j)) {
			entries[i*n+j] = d
		}
	}
	for i := range m {
		entries = append(entries, tape.Reverse(unit(m, i))...)
	}
	g, err := b.Finish(ir.Flat("Both", n, len(entries)), entries)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestDerivativesAgreeWithDifferenceQuotients(t *testing.T) {
	r := ring.BigFloat{Prec: 256}
	step, _ := r.Div(r.One(), ring.Pow(r, r.FromInt(2), 100))
	for seed := range uint64(40) {
		f := testkit.RandomFunc(t, seed, testkit.Shape{
			Domain: ir.Domain{Kind: ir.Real}, Inputs: 3, Outputs: 2, Ops: 40, Division: true, Selects: true, Calls: true, Elementary: true,
		})
		at := ring.Zeros(r, 3)
		for j := range at {
			at[j], _ = r.Div(r.FromInt([]int64{37, -61, 83}[j]), r.FromInt(53+int64(seed)*6))
		}
		here, _ := ir.Eval(t.Context(), f, r, at)
		got, err := ir.Eval(t.Context(), bothModes(t, f), r, at)
		if err != nil {
			t.Fatal(err)
		}
		for j := range at {
			moved := slices.Clone(at)
			moved[j] = r.Add(at[j], step)
			there, _ := ir.Eval(t.Context(), f, r, moved)
			for i := range there {
				want, _ := r.Div(r.Sub(there[i], here[i]), step)
				for mode := range 2 {
					if d, _ := r.Sub(got[6*mode+3*i+j], want).Float64(); !(math.Abs(d) < 1e-15) {
						t.Fatalf("seed %d, mode %d: entry %d,%d is off by %g", seed, mode, i, j, d)
					}
				}
			}
		}
	}
}

func TestABranchNotChosenCannotSpoilADerivative(t *testing.T) {
	f := testkit.Func(t, "func F(x, y) = y*select(x == 0, 1 + 3*x, sin(x)/x + sqrt(x*y))", "", ir.Domain{Kind: ir.Real})
	got, err := ir.Eval(t.Context(), bothModes(t, f), ring.Float[float64]{}, []float64{0, 2})
	if err != nil || !slices.Equal(got, []float64{6, 1, 6, 1}) {
		t.Fatal(got, err)
	}
}

// A function that is long enough keeps its loops, and must have the derivatives of the same one unrolled.
func TestDerivativesThroughLoops(t *testing.T) {
	field, _ := ring.NewPrime(65521)
	domain, compared := ir.Domain{Kind: ir.Modular, Modulus: field.P()}, 0
	for seed := uint64(0); compared < 2; seed++ {
		g := testkit.RandomFunc(t, seed, testkit.Shape{Domain: domain, Inputs: 3, Outputs: 2, Ops: 60, Selects: true, Calls: true})
		if g.Uses(ir.OpRoutine) {
			continue
		}
		b := ir.NewBuilder(domain)
		b.UnrollLimit = 0
		x := b.Inputs(3)
		last, emitted := b.Scan(int(40000/g.UnrolledLen())+2, x[:2], x[2:], nil, func(r ring.Ring[ir.Value], state, shared, _ []ir.Value) (next, emitted []ir.Value) {
			out := r.(*ir.Builder).Call(g, slices.Concat(state, shared))
			return []ir.Value{r.Add(out[0], state[1]), r.Add(out[1], state[0])}, out[:1]
		})
		f, err := b.Finish(ir.Flat("F", 3, 2), []ir.Value{b.Mul(last[0], x[1]), b.IfZero(x[0], last[1], emitted[1])})
		if err != nil {
			t.Fatal(err)
		}
		flat, _ := f.Flattened()
		looped, at := bothModes(t, f), []uint64{5, 1234, 77}
		got, _ := ir.Eval(t.Context(), looped, field, at)
		if want, err := ir.Eval(t.Context(), bothModes(t, flat), field, at); err != nil || !slices.Equal(got, want) || !looped.Uses(ir.OpLoop) {
			t.Errorf("seed %d: got %v, want %v (%v)", seed, got, want, err)
		}
		compared++
	}
}
