package testkit

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/ir"
)

// Shape says what a random function is like.
type Shape struct {
	Domain               ir.Domain
	Inputs, Outputs, Ops int
	// Division, Selects and Calls admit divisions, selections, and calls with loops and routines.
	// Elementary admits sqrt, abs, sin, cos, exp and log, on arguments for which they are tame.
	Division, Selects, Calls, Elementary bool
}

// RandomFunc returns a random function from a vector to a vector. Its degrees stay low, so that exact
// values stay short and floating-point ones in range.
func RandomFunc(t testing.TB, seed uint64, shape Shape) *ir.Func {
	t.Helper()
	g := &generator{rand.New(rand.NewPCG(seed, 0)), shape}
	b := ir.NewBuilder(shape.Domain)
	b.UnrollLimit = 0
	f, err := b.Finish(ir.Flat("Random", shape.Inputs, shape.Outputs), g.body(b, b.Inputs(shape.Inputs), shape.Ops, shape.Outputs))
	if err != nil {
		t.Fatal(err)
	}
	return f
}

type generator struct {
	*rand.Rand
	Shape
}

const maxDegree = 8

func (g *generator) constant(b *ir.Builder) ir.Value {
	if v, ok := b.FromRat(big.NewRat(g.Int64N(11)-5, 1+g.Int64N(3))); ok && g.Domain.Kind != ir.Generic {
		return v
	}
	return b.FromInt(g.Int64N(7) - 3)
}

func (g *generator) body(b *ir.Builder, inputs []ir.Value, ops, outputs int) []ir.Value {
	pool, degree := append([]ir.Value{}, inputs...), map[ir.Value]int{}
	for _, v := range inputs {
		degree[v] = 1
	}
	pick := func() ir.Value {
		if len(pool) == 0 || g.IntN(8) == 0 {
			return g.constant(b)
		}
		return pool[len(pool)-1-g.IntN(1+g.IntN(len(pool)))]
	}
	for range ops {
		x, y := pick(), pick()
		v, d := b.Add(x, y), max(degree[x], degree[y])
		switch roll, product := g.IntN(20), degree[x]+degree[y]; {
		case roll < 4:
			v = b.Sub(x, y)
		case roll < 11 && product <= maxDegree:
			v, d = b.Mul(x, y), product
		case roll == 11:
			v = b.Neg(x)
		case roll == 12 && g.Division && product+degree[y] <= maxDegree && g.Domain.Divides():
			v, _ = b.Div(x, b.Add(b.Mul(y, y), b.One()))
			d = product + degree[y]
		case roll == 13 && g.Selects:
			v = b.Select(g.condition(b, inputs), x, y)
		case roll == 14 && g.Calls && d <= 2:
			v, d = g.call(b, x, y), maxDegree
		case roll == 15 && g.Elementary && !g.Domain.Exact() && d <= 2:
			v = g.elementary(b, x)
		}
		pool, degree[v] = append(pool, v), max(degree[v], d)
	}
	results := make([]ir.Value, outputs)
	for i := range results {
		results[i] = b.Add(pick(), pool[len(pool)-1-i%len(pool)])
	}
	return results
}

// condition tests inputs only, so that rounding cannot flip it.
func (g *generator) condition(b *ir.Builder, inputs []ir.Value) ir.Value {
	x, y := inputs[g.IntN(len(inputs))], inputs[g.IntN(len(inputs))]
	switch g.IntN(5) {
	case 0:
		return b.Pivot(x, y)
	case 1:
		return b.Or(b.EqualsZero(x), b.Not(b.EqualsZero(y)))
	case 2:
		return b.And(b.Finite(x), b.EqualsZero(y))
	case 3:
		if g.Domain.Check(ir.OpLess) == nil {
			return b.Less(x, y)
		}
	}
	return b.EqualsZero(x)
}

func (g *generator) elementary(b *ir.Builder, x ir.Value) ir.Value {
	switch op := ir.OpSqrt + ir.Op(g.IntN(6)); {
	case op == ir.OpSqrt || op == ir.OpLog:
		return b.Apply(op, b.Add(b.Mul(x, x), b.FromInt(2)), 0, 0)
	case op == ir.OpExp:
		return b.Exp(b.Sin(x))
	case g.Domain.Check(op) == nil:
		return b.Apply(op, x, 0, 0)
	}
	return x
}

func (g *generator) call(b *ir.Builder, x, y ir.Value) ir.Value {
	switch g.IntN(3) {
	case 0:
		inner := ir.NewBuilder(g.Domain)
		in := inner.Inputs(2)
		f, _ := inner.Finish(ir.Flat("helper", 2, 2), []ir.Value{inner.Mul(in[0], in[1]), inner.Add(in[0], g.constant(inner))})
		out := b.Call(f, []ir.Value{x, y})
		return b.Sub(out[0], out[1])
	case 1:
		final, emitted := b.Scan(3, []ir.Value{x}, []ir.Value{y}, []ir.Value{x, y, b.One()},
			func(r ring.Ring[ir.Value], state, shared, each []ir.Value) (next, emitted []ir.Value) {
				return []ir.Value{r.Add(r.Mul(state[0], shared[0]), each[0])}, []ir.Value{r.Sub(state[0], each[0])}
			})
		return b.Add(final[0], b.Sub(emitted[1], emitted[2]))
	}
	// The routine counts down, and stops early or runs into its limit.
	final, _ := b.Until(3, []ir.Value{x, b.FromInt(1 + g.Int64N(4))}, []ir.Value{y},
		func(b *ir.Builder, state, shared []ir.Value) ([]ir.Value, ir.Value) {
			left := b.Sub(state[1], b.One())
			return []ir.Value{b.Add(state[0], shared[0]), left}, b.EqualsZero(left)
		})
	return final[0]
}
