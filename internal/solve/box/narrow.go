package box

import (
	"slices"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/ir"
	"github.com/slpc-dev/slpc/runtime/interval"
)

// narrower runs a program forward over a box, sets its outputs to zero, and runs it backward: each
// operand keeps only the values that can give its result. It works on boxes far too wide for
// Krawczyk's operator, at the cost of a few evaluations.
type narrower struct {
	f      *ir.Func
	values []interval.Interval
}

func newNarrower(f *ir.Func) *narrower {
	n := &narrower{f, slices.Repeat([]interval.Interval{interval.Entire()}, len(f.Code))}
	for v, in := range f.Code {
		if in.Op == ir.OpConst {
			if value, ok := (ring.Intervals{}).FromRat(f.Consts[in.A]); ok {
				n.values[v] = value
			}
		}
	}
	return n
}

// narrow returns a part of b that has all its solutions, or nil if it has none.
func (n *narrower) narrow(b Box) Box {
	const maxRounds, worthwhile = 8, 0.8
	for range maxRounds {
		next := slices.Clone(b)
		if n.forward(b); !n.backward(next) {
			return nil
		}
		if slices.EqualFunc(b, next, func(x, y interval.Interval) bool { return width(y) >= worthwhile*width(x) }) {
			return next
		}
		b = next
	}
	return b
}

func (n *narrower) forward(b Box) {
	values := n.values
	for v, in := range n.f.Code {
		switch in.Op {
		case ir.OpConst:
		case ir.OpInput:
			values[v] = b[in.A]
		case ir.OpNeg:
			values[v] = values[in.A].Neg()
		case ir.OpAdd:
			values[v] = values[in.A].Add(values[in.B])
		case ir.OpSub:
			values[v] = values[in.A].Sub(values[in.B])
		case ir.OpMul:
			if in.A == in.B {
				values[v] = values[in.A].Square()
			} else {
				values[v] = values[in.A].Mul(values[in.B])
			}
		case ir.OpSin:
			values[v] = values[in.A].Sin()
		case ir.OpCos:
			values[v] = values[in.A].Cos()
		default:
			values[v] = interval.Entire()
		}
	}
}

// backward shrinks b, and reports false if nothing is left of some value.
func (n *narrower) backward(b Box) bool {
	values, possible := n.values, true
	keep := func(v ir.Value, within interval.Interval) {
		common := interval.Interval{Lo: max(values[v].Lo, within.Lo), Hi: min(values[v].Hi, within.Hi)}
		if common.Lo > common.Hi {
			possible = false
		} else if n.f.Code[v].Op != ir.OpConst {
			values[v] = common
		}
	}
	for _, v := range n.f.Outputs {
		keep(v, interval.Point(0))
	}
	for v := len(values) - 1; v >= 0 && possible; v-- {
		switch in, result := n.f.Code[v], values[v]; {
		case in.Op == ir.OpInput:
			b[in.A] = result
		case in.Op == ir.OpNeg:
			keep(in.A, result.Neg())
		case in.Op == ir.OpAdd:
			keep(in.A, result.Sub(values[in.B]))
			keep(in.B, result.Sub(values[in.A]))
		case in.Op == ir.OpSub:
			keep(in.A, result.Add(values[in.B]))
			keep(in.B, values[in.A].Sub(result))
		case in.Op == ir.OpMul && in.A == in.B:
			root, x := result.Sqrt(), values[in.A]
			switch {
			case x.Lo > -root.Lo:
				keep(in.A, root)
			case x.Hi < root.Lo:
				keep(in.A, root.Neg())
			default:
				keep(in.A, root.Hull(root.Neg()))
			}
		case in.Op == ir.OpMul:
			keep(in.A, result.Div(values[in.B]))
			keep(in.B, result.Div(values[in.A]))
		}
	}
	return possible
}
