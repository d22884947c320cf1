package expand

import (
	"context"
	"errors"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/slpc-dev/slpc/algebra/matrix"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/ir"
)

func build(t testing.TB, n int, body func(b *ir.Builder, x []ir.Value) []ir.Value) *ir.Func {
	t.Helper()
	b := ir.NewBuilder(ir.Domain{})
	outputs := body(b, b.Inputs(n))
	f, err := b.Finish(ir.Flat("F", n, len(outputs)), outputs)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func TestAgreesWithInterpreter(t *testing.T) {
	field, _ := ring.NewPrime(1<<61 - 1)
	r := poly.SparseRing[uint64]{Base: field, Vars: 3}
	for seed := range uint64(400) {
		rng := rand.New(rand.NewPCG(seed, 0))
		f := build(t, 3, func(b *ir.Builder, x []ir.Value) []ir.Value {
			x = append(x, b.FromInt(2))
			for range 14 {
				u, v := x[len(x)-1-rng.IntN(3)], x[rng.IntN(len(x))]
				op := []ir.Op{ir.OpAdd, ir.OpSub, ir.OpSub, ir.OpNeg, ir.OpMul, ir.OpDiv}[rng.IntN(6)]
				if op == ir.OpDiv {
					b.Require(v)
				}
				x = append(x, b.Apply(op, u, v, 0))
			}
			return x[len(x)-2:]
		})
		point := []uint64{rng.Uint64() >> 4, rng.Uint64() >> 4, rng.Uint64() >> 4}
		want, undefined := ir.Eval(t.Context(), f, field, point)
		system, err := Fractions(t.Context(), f, field, Options{})
		if (err != nil) != (undefined != nil) {
			t.Fatalf("seed %d: expansion gives %v, and evaluation %v", seed, err, undefined)
		}
		for i, top := range system.Numerators {
			if got, _ := field.Div(r.Eval(top, point), r.Eval(system.Denominators[i], point)); got != want[i] {
				t.Fatalf("seed %d: output %d is %d, want %d", seed, i, got, want[i])
			}
			if !f.CanFail && (int64(top.Degree()) > Degrees(f, 3)[i].Numerator || float64(len(top)) > TermBound(f)) {
				t.Fatalf("seed %d: output %d passes its bounds", seed, i)
			}
		}
	}
}

func TestKeepsDivisorsThatCancel(t *testing.T) {
	f := build(t, 2, func(b *ir.Builder, x []ir.Value) []ir.Value {
		q, _ := b.Div(x[0], b.Add(x[1], x[1]))
		return []ir.Value{b.Sub(q, q)}
	})
	system, err := Fractions(t.Context(), f, ring.Q{}, Options{})
	if err != nil || len(system.Divisors) != 1 || system.Divisors[0][0].Coef.Cmp(big.NewRat(1, 1)) != 0 {
		t.Errorf("got %v, %v; want the one divisor y", system, err)
	}
	if _, err := Polynomials(t.Context(), f, ring.Q{}, Options{}); !errors.Is(err, ErrNotPolynomial) {
		t.Errorf("got %v, want ErrNotPolynomial", err)
	}
}

func determinant(t testing.TB, n int) *ir.Func {
	return build(t, n*n, func(b *ir.Builder, x []ir.Value) []ir.Value {
		c, _ := matrix.Berkowitz(context.Background(), b, matrix.Dense[ir.Value]{Rows: n, Cols: n, Data: x})
		return c[:1]
	})
}

func TestLimits(t *testing.T) {
	power := func(n int, e uint64) *ir.Func {
		return build(t, n, func(b *ir.Builder, x []ir.Value) []ir.Value {
			return []ir.Value{b.Pow(ring.Dot(b, x, x), e)}
		})
	}
	for name, f := range map[string]*ir.Func{"degree": power(1, 1e9), "determinant": determinant(t, 13), "long determinant": determinant(t, 22), "power": power(40, 16)} {
		if _, err := Polynomials(t.Context(), f, ring.Q{}, Options{}); !errors.Is(err, ErrTooLarge) {
			t.Errorf("%s: got %v, want ErrTooLarge", name, err)
		}
	}
	if p, err := Polynomials(t.Context(), determinant(t, 7), ring.Q{}, Options{}); err != nil || len(p[0]) != 5040 {
		t.Errorf("the 7×7 determinant does not have 5040 terms: %v", err)
	}
}

func BenchmarkLongSum(bench *testing.B) {
	f := build(bench, 10, func(b *ir.Builder, x []ir.Value) []ir.Value {
		rng, sum := rand.New(rand.NewPCG(1, 0)), b.Zero()
		for range 400000 {
			term := b.FromInt(rng.Int64N(1000))
			for _, v := range x {
				term = b.Mul(term, b.Pow(v, rng.Uint64N(4)))
			}
			sum = b.Sub(term, sum)
		}
		return []ir.Value{sum}
	})
	for bench.Loop() {
		if _, err := Polynomials(bench.Context(), f, ring.Q{}, Options{}); err != nil {
			bench.Fatal(err)
		}
	}
}
