package codegen

import (
	"errors"
	"math/big"
	"strconv"

	"github.com/dave/jennifer/jen"

	"github.com/slpc-dev/slpc/ir"
)

// floating is the dialect of float64, float32 and complex128.
type floating struct{ plain }

func (d floating) elem() *jen.Statement { return jen.Id(d.Type.String()) }

func (d floating) admits(f *ir.Func) error {
	if d.Reproducible && (f.Uses(ir.OpSin, ir.OpCos, ir.OpExp, ir.OpLog) || d.Type.Kind == Complex128 && f.Uses(ir.OpSqrt)) {
		return errors.New("--reproducible cannot cover sin, cos, exp, log or a complex sqrt, whose last bits differ between Go's ports")
	}
	return nil
}

func floatText(q *big.Rat, bits int) string {
	v, _ := q.Float64()
	if bits == 32 {
		single, _ := q.Float32()
		v = float64(single)
	}
	return strconv.FormatFloat(v+0, 'g', -1, bits)
}

func (d floating) constant(b *body, q *big.Rat) expr {
	text := floatText(q, d.Type.Domain().Bits)
	if text == "0" && q.Sign() != 0 {
		return b.define(literal(text), ir.Element) // Go refuses to divide by a constant zero
	}
	return literal(text)
}

// math calls a function of package math or cmplx.
func (d floating) math(name string, x expr) expr {
	switch d.Type.Kind {
	case Float32:
		return call(jen.Float32(), call(jen.Qual("math", name), call(jen.Float64(), x)))
	case Complex128:
		// Adding zero turns -0 into 0, which keeps a negative number above the branch cut.
		return call(jen.Qual("math/cmplx", name), infix(x, "+", precSum, literal("0")))
	}
	return call(jen.Qual("math", name), x)
}

// size returns what pivots are compared by.
func (d floating) size(x expr) expr {
	if d.Type.Kind != Complex128 {
		return d.math("Abs", x)
	}
	return call(d.helper("size", func(name string) jen.Code {
		part := func(of string) jen.Code { return jen.Qual("math", "Abs").Call(jen.Id(of).Call(jen.Id("z"))) }
		return jen.Func().Id(name).Params(jen.Id("z").Complex128()).Float64().Block(jen.Return(jen.Add(part("real")).Op("+").Add(part("imag"))))
	}), x)
}

func (d floating) operate(b *body, in ir.Instr, x, y expr) expr {
	strict := d.Reproducible && d.Type.Kind == Complex128
	switch in.Op {
	case ir.OpImag:
		return literal("1i")
	case ir.OpNeg:
		return prefix("-", x)
	case ir.OpAdd:
		return infix(x, "+", precSum, y)
	case ir.OpSub:
		return infix(x, "-", precSum, y)
	case ir.OpMul, ir.OpDiv:
		if strict {
			return call(d.rt("strict", title(in.Op)), x, y)
		}
		if in.Op == ir.OpDiv {
			if divisor := b.f.Code[in.B]; divisor.Op == ir.OpConst && b.f.Consts[divisor.A].Sign() == 0 {
				y = b.define(y, ir.Element)
			}
			return infix(x, "/", precProduct, y)
		}
		// A conversion stops fusing, which could also turn an exact zero into a rounding error.
		product := infix(x, "*", precProduct, y)
		if d.Reproducible || b.testsZero {
			return call(d.elem(), product)
		}
		return product
	case ir.OpSqrt, ir.OpAbs, ir.OpSin, ir.OpCos, ir.OpExp, ir.OpLog:
		return d.math(title(in.Op), x)
	case ir.OpLess:
		return infix(x, "<", precCompare, y)
	case ir.OpPivot:
		return infix(d.size(x), ">", precCompare, d.size(y))
	case ir.OpFinite:
		return isZeroValue(infix(x, "*", precProduct, literal("0"))) // NaN unless x is finite
	}
	return logic(in, x, y, isZeroValue)
}
