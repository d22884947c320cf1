package codegen

import (
	"errors"
	"math/big"
	"slices"
	"strconv"

	"github.com/dave/jennifer/jen"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/ir"
)

// intervals is the dialect of runtime/interval. A condition is an interval too: 0, 1, or both.
type intervals struct{ plain }

func (d intervals) elem() *jen.Statement { return d.rt("interval", "Interval") }

func (intervals) admits(f *ir.Func) error {
	if f.Uses(ir.OpRoutine) || slices.ContainsFunc(f.Results, func(r ir.Var) bool { return r.Count }) {
		return errors.New("a count, or an iteration that runs until it converges, has no enclosure in the type interval")
	}
	for _, g := range ir.Reachable(f) {
		for _, q := range g.Consts {
			if _, ok := (ring.Intervals{}).FromRat(q); !ok {
				return errors.New("the enclosure of a constant overflows float64")
			}
		}
	}
	return nil
}

func (d intervals) constant(_ *body, q *big.Rat) expr {
	bounds, _ := ring.Intervals{}.FromRat(q)
	bound := func(v float64) expr { return literal(strconv.FormatFloat(v+0, 'g', -1, 64)) }
	if bounds.Lo == bounds.Hi {
		return call(d.rt("interval", "Point"), bound(bounds.Lo))
	}
	return call(d.rt("interval", "Between"), bound(bounds.Lo), bound(bounds.Hi))
}

func (d intervals) truth(holds int64) expr { return d.constant(nil, big.NewRat(holds, 1)) }

func (d intervals) choose(c, yes, no expr) expr { return call(d.rt("interval", "IfZero"), c, no, yes) }

func (d intervals) operate(_ *body, in ir.Instr, x, y expr) expr {
	switch in.Op {
	case ir.OpBool:
		return d.truth(int64(in.A))
	case ir.OpIsZero, ir.OpNot:
		return d.choose(x, d.truth(0), d.truth(1))
	case ir.OpAnd:
		return d.choose(x, y, d.truth(0))
	case ir.OpOr:
		return d.choose(x, d.truth(1), y)
	case ir.OpLess:
		return call(d.rt("interval", "IfLess"), x, y, d.truth(1), d.truth(0))
	case ir.OpPivot:
		return call(d.rt("interval", "Truth"), call(d.rt("interval", "BetterPivot"), x, y))
	case ir.OpFinite:
		return call(d.rt("interval", "Truth"), method(x, "Bounded"))
	}
	switch {
	case in.Op == ir.OpMul && in.A == in.B:
		return method(x, "Square")
	case in.Op.Arity() == 1:
		return method(x, title(in.Op))
	}
	return method(x, title(in.Op), y)
}
