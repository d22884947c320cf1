package codegen

import (
	"math/big"

	"github.com/dave/jennifer/jen"

	"github.com/slpc-dev/slpc/ir"
)

// generic is the dialect of a type parameter T with a ring argument.
type generic struct{ plain }

func (generic) elem() *jen.Statement { return jen.Id("T") }

func (d generic) context() *handover {
	run := func() *jen.Statement { return d.rt("generic", "Run").Types(d.elem()) }
	return &handover{"r", jen.Op("*").Add(run()), func(s *signature) []jen.Code {
		return []jen.Code{jen.Id(s.context).Op(":=").Op("&").Add(run()).Values(jen.Id("Ring").Op(":").Id(s.ring))}
	}}
}

func (generic) constant(b *body, q *big.Rat) expr {
	if q.IsInt() && q.Num().IsInt64() {
		return method(b.context(), "FromInt", literal(q.RatString()))
	}
	return method(b.context(), "Constant", atom(jen.Lit(q.RatString())))
}

func (generic) operate(b *body, in ir.Instr, x, y expr) expr {
	switch {
	case in.Type == ir.Bool:
		return logic(in, x, y, func(x expr) expr { return method(b.context(), "IsZero", x) })
	case in.Op == ir.OpNeg:
		return method(b.context(), "Neg", x)
	case in.Op == ir.OpDiv:
		return method(b.context(), "Quo", x, y)
	}
	return method(b.context(), title(in.Op), x, y)
}

// fractions returns the constants of f and its callees that a ring of unknown characteristic may lack.
func fractions(f *ir.Func) (found []*big.Rat) {
	for _, g := range ir.Reachable(f) {
		for _, q := range g.Consts {
			if !q.IsInt() && f.Domain.Kind == ir.Generic {
				found = append(found, q)
			}
		}
	}
	return found
}
