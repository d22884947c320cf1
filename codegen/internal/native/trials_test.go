package native_test

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/slpc-dev/slpc/algebra/matrix"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/codegen/internal/native"
	"github.com/slpc-dev/slpc/ir"
)

func allTrials(t *testing.T) (trials []*trial) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, c := range []floatCase{{t, random, native.Float64}, {t, random, native.Float32}} {
		for _, size := range []int{3, 12, 100, 400} {
			trials = append(trials, c.reproducible(size), c.fused(size))
		}
		trials = append(trials, c.elementary(), c.singular(), c.table(), c.orbit())
	}
	trials = append(trials, floatCase{t, random, native.Float64}.crowded())
	for _, p := range []uint64{3, 65521, 1<<30 + 3, 1<<31 - 1, 1<<31 + 11, 1<<50 - 27} {
		c := modularCase{t, random, p}
		trials = append(trials, c.trial("random", c.randomFunc(10)), c.trial("random", c.randomFunc(150)), c.trial("sums", c.longSums()))
	}
	return trials
}

func finish(t *testing.T, b *ir.Builder, inputs int, outputs []ir.Value) *ir.Func {
	t.Helper()
	f, err := b.Finish(ir.Flat("F", inputs, len(outputs)), outputs)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// grow builds a random function in which every value matters. Operands are drawn from near and far,
// so that it needs more registers than there are. If limit is finite, no value passes it while the
// inputs are at most 3.
func grow(t *testing.T, random *rand.Rand, domain ir.Domain, size int, ops []ir.Op, limit float64) *ir.Func {
	b, inputs := ir.NewBuilder(domain), 1+random.IntN(9)
	pool, bound := b.Inputs(inputs), map[ir.Value]float64{}
	var unread []ir.Value
	pick := func() (v ir.Value) {
		switch kind := random.IntN(8); {
		case kind == 0:
			return b.FromInt(random.Int64N(7) - 3)
		case kind == 1 && limit == math.Inf(1):
			return b.FromInt(random.Int64() >> random.IntN(64))
		case kind < 5 && len(unread) > 0:
			v, unread = unread[len(unread)-1], unread[:len(unread)-1]
			return v
		}
		return pool[random.IntN(len(pool))]
	}
	test := func() ir.Value {
		op := []ir.Op{ir.OpIsZero, ir.OpPivot, ir.OpFinite, ir.OpLess}[random.IntN(4)]
		if domain.Check(op) != nil || op == ir.OpIsZero && limit < math.Inf(1) && random.IntN(8) > 0 {
			op = ir.OpPivot // a test for zero stops fusion
		}
		return b.Apply(op, pick(), pick(), 0)
	}
	condition := func() ir.Value {
		if random.IntN(2) == 0 {
			return test()
		}
		return b.Apply([]ir.Op{ir.OpNot, ir.OpAnd, ir.OpOr}[random.IntN(3)], test(), test(), 0)
	}
	for range size {
		op, x, y := ops[random.IntN(len(ops))], pick(), pick()
		most := max(bound[x], 3) + max(bound[y], 3)
		if op == ir.OpMul {
			most = max(bound[x], 3) * max(bound[y], 3)
		}
		if most > limit {
			continue
		}
		var v ir.Value
		switch {
		case op == ir.OpSelect:
			v = b.Select(condition(), x, y)
		case op == ir.OpDiv && domain.Exact():
			v = b.IfZero(y, x, b.Quo(x, y))
		default:
			v = b.Apply(op, x, y, 0)
		}
		if _, constant := b.Constant(v); !constant {
			unread, bound[v] = append(unread, v), max(bound[v], most)
			if op != ir.OpMul || random.IntN(3) == 0 {
				pool = append(pool, v)
			}
		}
	}
	if random.IntN(2) == 0 {
		b.Guard(b.Or(condition(), b.Or(condition(), condition())))
	}
	return finish(t, b, inputs, append(unread, pool[0], b.FromInt(-5), pool[len(pool)-1]))
}

// expect fills in what the interpreter gives at the points.
func expect[T any](t *testing.T, c *trial, r ring.Ring[T], decode func(uint64) T, encode func(T) uint64) *trial {
	interpreter, err := ir.NewInterpreter(c.f, r)
	if err != nil {
		t.Fatal(err)
	}
	for _, point := range c.points {
		inputs := make([]T, len(point))
		for i, bits := range point {
			inputs[i] = decode(bits)
		}
		result, err := interpreter.Run(t.Context(), inputs)
		if err != nil {
			t.Fatal(err)
		}
		want := outcome{ok: result.OK}
		for _, value := range result.Values {
			want.values = append(want.values, encode(value))
		}
		c.want = append(c.want, want)
	}
	return c
}

func points(n, inputs int, draw func(point, input int) uint64) [][]uint64 {
	points := make([][]uint64, n)
	for k := range points {
		for i := range inputs {
			points[k] = append(points[k], draw(k, i))
		}
	}
	return points
}

type floatCase struct {
	t      *testing.T
	random *rand.Rand
	elem   native.Elem
}

func (c floatCase) domain() ir.Domain {
	if c.elem == native.Float32 {
		return ir.Domain{Kind: ir.Real, Bits: 32}
	}
	return ir.Domain{Kind: ir.Real, Bits: 64}
}

func (c floatCase) encode(x float64) uint64 {
	if c.elem == native.Float32 {
		return uint64(math.Float32bits(float32(x)))
	}
	return math.Float64bits(x)
}

func (c floatCase) decode(bits uint64) float64 {
	if c.elem == native.Float32 {
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(bits)
}

// trial expects the same bits as the interpreter gives, but for those of a NaN.
func (c floatCase) trial(name string, f *ir.Func, n int, draw func(point, input int) float64) *trial {
	made := &trial{
		name: fmt.Sprint(name, " ", c.domain(), " of length ", len(f.Code)), options: native.Options{Elem: c.elem}, f: f,
		points: points(n, f.NumInputs(), func(k, i int) uint64 { return c.encode(draw(k, i)) }),
		same: func(got, want uint64) bool {
			return got == want || math.IsNaN(c.decode(got)) && math.IsNaN(c.decode(want))
		},
	}
	if c.elem == native.Float32 {
		return expect(c.t, made, ring.Float[float32]{},
			func(bits uint64) float32 { return float32(c.decode(bits)) }, func(x float32) uint64 { return c.encode(float64(x)) })
	}
	return expect(c.t, made, ring.Float[float64]{}, c.decode, c.encode)
}

var specials = []float64{
	0, math.Copysign(0, -1), 1, -1, math.Inf(1), math.Inf(-1), math.NaN(),
	math.MaxFloat64, math.MaxFloat32, math.SmallestNonzeroFloat64, math.SmallestNonzeroFloat32,
}

func (c floatCase) reproducible(size int) *trial {
	ops := []ir.Op{ir.OpAdd, ir.OpAdd, ir.OpSub, ir.OpSub, ir.OpMul, ir.OpMul, ir.OpDiv, ir.OpNeg, ir.OpAbs, ir.OpSelect, ir.OpSelect}
	if size <= 100 {
		ops = append(ops, ir.OpSqrt) // in a long program it would turn everything into NaN
	}
	made := c.trial("reproducible", grow(c.t, c.random, c.domain(), size, ops, math.Inf(1)), 83, func(k, _ int) float64 {
		if k%3 == 0 && c.random.IntN(2) == 0 {
			return specials[c.random.IntN(len(specials))]
		}
		return c.random.NormFloat64()
	})
	made.options.Reproducible = true
	return made
}

// fused runs on small integers, where fusing changes nothing.
func (c floatCase) fused(size int) *trial {
	ops := []ir.Op{ir.OpAdd, ir.OpAdd, ir.OpSub, ir.OpSub, ir.OpMul, ir.OpMul, ir.OpMul, ir.OpNeg, ir.OpSelect}
	return c.trial("fused", grow(c.t, c.random, c.domain(), size, ops, 1<<24), 83, c.smallInteger)
}

func (c floatCase) smallInteger(_, _ int) float64 { return float64(c.random.IntN(7) - 3) }

// singular has pivots that cancel exactly only if their products are rounded.
func (c floatCase) singular() *trial {
	b := ir.NewBuilder(c.domain())
	x := b.Inputs(9)
	if _, err := matrix.Inverse(c.t.Context(), b, matrix.Dense[ir.Value]{Rows: 3, Cols: 3, Data: x}); err != nil {
		c.t.Fatal(err)
	}
	return c.trial("singular", finish(c.t, b, 9, x[:1]), 3000, c.smallInteger) // the verdicts are what is tested
}

// table has so many outputs that they are written several vectors at a time.
func (c floatCase) table() *trial {
	b := ir.NewBuilder(c.domain())
	x := b.Inputs(18)
	var outputs []ir.Value
	for i := range 41 {
		outputs = append(outputs, b.Add(b.Mul(x[i%18], x[i/3]), b.FromInt(int64(i%2))))
	}
	b.Guard(b.Less(x[0], x[1]))
	return c.trial("table", finish(c.t, b, 18, outputs), 300, c.smallInteger)
}

// orbit is one long chain, so that several vectors are computed side by side. It meets a huge angle.
func (c floatCase) orbit() *trial {
	const huge = 90
	b := ir.NewBuilder(c.domain())
	x := b.Input(0)
	for range 8 {
		x = b.Cos(x)
	}
	made := c.trial("orbit", finish(c.t, b, 1, []ir.Value{x}), 200, func(k, _ int) float64 {
		if k == huge {
			return 1e30
		}
		return float64(k)
	})
	made.mayStopAt, made.same = huge, func(got, want uint64) bool { return max(got, want)-min(got, want) <= 8 }
	return made
}

// crowded has more live values, constants and outputs than any short displacement reaches.
func (c floatCase) crowded() *trial {
	b := ir.NewBuilder(c.domain())
	values := b.Inputs(1)
	for i := range 4200 {
		values = append(values, b.Add(values[i], b.FromInt(int64(i))))
	}
	outputs := []ir.Value{values[4200]}
	for i := range 4200 {
		outputs[len(outputs)-1] = b.Sub(values[4199-i], outputs[len(outputs)-1])
		if i < 1400 {
			outputs = append(outputs, outputs[i])
		}
	}
	return c.trial("crowded", finish(c.t, b, 1, outputs), 9, c.smallInteger)
}

func (c floatCase) elementary() *trial {
	const n, ordinary = 1200, 1184
	b := ir.NewBuilder(c.domain())
	x := b.Inputs(3)
	f := finish(c.t, b, 3, []ir.Value{b.Sin(x[0]), b.Cos(x[0]), b.Exp(x[1]), b.Log(x[2])})
	largest, widest, farthest := 739.0, 1000, 40
	if c.elem == native.Float32 {
		largest, widest, farthest = 130, 150, 18
	}
	made := c.trial("elementary", f, n, func(k, i int) float64 {
		switch u := 2*c.random.Float64() - 1; {
		case k >= ordinary && i == 0:
			return math.Ldexp(u, 19+c.random.IntN(100))
		case k < len(specials) && (i == 0 && math.Abs(specials[k]) < 2 || i == 1 || i == 2 && k != 9) || k == 6:
			return specials[k]
		case i == 0 && k%2 == 0:
			return math.Ldexp(u, c.random.IntN(farthest))
		case i == 1 && k%2 == 0:
			return u*largest - 30
		case i == 2 && k%2 == 0:
			return math.Ldexp(1+u/2, c.random.IntN(2*widest)-widest)
		}
		return math.Ldexp(2*c.random.Float64()-1, c.random.IntN(12)-6) + float64(i/2)
	})
	made.mayStopAt = ordinary
	// Package math settles the special values, but is too rough a judge of the others.
	precise := ring.BigFloat{Prec: 80}
	for k := len(specials); k < n; k++ {
		for i, function := range []func(*big.Float) *big.Float{precise.Sin, precise.Cos, precise.Exp, precise.Log} {
			if x := c.decode(made.points[k][max(i-1, 0)]); x > 0 && !math.IsInf(x, 0) || i < 3 {
				y, _ := function(big.NewFloat(x)).Float64()
				made.want[k].values[i] = c.encode(y)
			}
		}
	}
	exact := made.same
	made.same = func(got, want uint64) bool { return exact(got, want) || max(got, want)-min(got, want) <= 1 }
	return made
}

type modularCase struct {
	t      *testing.T
	random *rand.Rand
	p      uint64
}

func (c modularCase) domain() ir.Domain { return ir.Domain{Kind: ir.Modular, Modulus: c.p} }

func (c modularCase) randomFunc(size int) *ir.Func {
	ops := []ir.Op{ir.OpDiv, ir.OpNeg, ir.OpNeg, ir.OpSelect, ir.OpSelect, ir.OpSelect}
	for range 12 {
		ops = append(ops, ir.OpAdd, ir.OpSub, ir.OpMul)
	}
	return grow(c.t, c.random, c.domain(), size, ops, math.Inf(1))
}

// longSums drives every accumulator to its bound when the inputs are near p.
func (c modularCase) longSums() *ir.Func {
	b := ir.NewBuilder(c.domain())
	x := b.Inputs(36)
	dot, difference, total, doubled := b.Zero(), b.Zero(), b.Zero(), x[0]
	for i := range 24 {
		dot = b.Add(dot, b.Mul(x[i%18], x[i/18]))
		difference = b.Sub(difference, b.Mul(x[35-i%8], x[35-i/8]))
		total, doubled = b.Add(total, x[i]), b.Sub(b.Add(doubled, doubled), x[1])
	}
	quotient, _ := b.Div(doubled, x[2])
	return finish(c.t, b, 36, []ir.Value{dot, difference, b.Mul(total, total), b.Mul(b.Add(doubled, doubled), doubled), quotient})
}

func (c modularCase) trial(name string, f *ir.Func) *trial {
	field, err := ring.NewPrime(c.p)
	if err != nil {
		c.t.Fatal(err)
	}
	made := &trial{
		name: fmt.Sprint(name, " ", c.domain(), " of length ", len(f.Code)), f: f,
		options: native.Options{Elem: native.Modular, Modulus: c.p},
		points: points(83, f.NumInputs(), func(k, _ int) uint64 {
			return [...]uint64{c.p - 1, c.p - 1 - c.random.Uint64N(3), c.random.Uint64N(3), c.random.Uint64N(c.p)}[min(k%8, 3)]
		}),
		same: func(got, want uint64) bool { return got == want },
	}
	same := func(x uint64) uint64 { return x }
	return expect(c.t, made, field, same, same)
}
