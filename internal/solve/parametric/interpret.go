package parametric

import (
	"math"

	"github.com/slpc-dev/slpc/ir"
	"github.com/slpc-dev/slpc/runtime/solver"
)

// lanes is the most that an interpreted kernel takes at once.
const lanes = 16

// interpret runs a kernel in float64 with each operation rounded on its own. The search runs billions
// of operations, so unlike [ir.Interpreter] it decodes an instruction once for all lanes.
func interpret(f *ir.Func) solver.Kernel {
	values := make([][lanes]float64, len(f.Code))
	for v, in := range f.Code {
		constant := float64(in.A)
		if in.Op == ir.OpConst {
			constant, _ = f.Consts[in.A].Float64()
		}
		for lane := range lanes {
			values[v][lane] = constant
		}
	}
	return func(out, inputs [][]float64) {
		for first, n := 0, len(out[0]); first < n; first += lanes {
			for v, in := range f.Code {
				if in.Op == ir.OpInput {
					copy(values[v][:], inputs[in.A][first:])
				} else if !in.Op.IsLeaf() {
					execute(in.Op, values[v][:min(n-first, lanes)], &values[in.A], &values[in.B], &values[in.C])
				}
			}
			for k, v := range f.Outputs {
				copy(out[k][first:], values[v][:])
			}
		}
	}
}

// execute holds a condition as 0 or 1.
func execute(op ir.Op, r []float64, x, y, z *[lanes]float64) {
	r = r[:min(len(r), lanes)]
	switch op {
	case ir.OpAdd:
		for i := range r {
			r[i] = x[i] + y[i]
		}
	case ir.OpSub:
		for i := range r {
			r[i] = x[i] - y[i]
		}
	case ir.OpMul, ir.OpAnd:
		for i := range r {
			r[i] = x[i] * y[i]
		}
	case ir.OpSelect:
		for i := range r {
			mask := -(math.Float64bits(x[i]) >> 52 & 1)
			r[i] = math.Float64frombits(math.Float64bits(y[i])&mask | math.Float64bits(z[i])&^mask)
		}
	case ir.OpAbs:
		for i := range r {
			r[i] = math.Abs(x[i])
		}
	case ir.OpNeg:
		for i := range r {
			r[i] = -x[i]
		}
	default:
		for i := range r {
			r[i] = executeRare(op, x[i], y[i])
		}
	}
}

func executeRare(op ir.Op, x, y float64) float64 {
	var holds bool
	switch op {
	case ir.OpDiv:
		return x / y
	case ir.OpSqrt:
		return math.Sqrt(x)
	case ir.OpIsZero, ir.OpNot:
		holds = x == 0
	case ir.OpLess:
		holds = x < y
	case ir.OpPivot:
		holds = math.Abs(y) < math.Abs(x)
	case ir.OpFinite:
		holds = math.Abs(x) <= math.MaxFloat64
	case ir.OpOr:
		holds = x+y != 0
	}
	var bit int
	if holds {
		bit = 1
	}
	return float64(bit)
}
