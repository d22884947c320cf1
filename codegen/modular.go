package codegen

import (
	"cmp"
	"math"
	"math/big"
	"math/bits"
	"strconv"

	"github.com/dave/jennifer/jen"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/ir"
)

// modular is the dialect of residues in a uint64. Below 2^32, where a product fits a word, it tracks how
// large each expression can be, and reduces only where the next operation could overflow.
type modular struct{ plain }

func (modular) elem() *jen.Statement { return jen.Uint64() }

func unsigned(n uint64) expr { return literal(strconv.FormatUint(n, 10)) }

func (d modular) p() expr {
	return atom(d.helper("p", func(name string) jen.Code {
		return jen.Const().Id(name).Op("=").Add(unsigned(d.Type.Modulus).code)
	}))
}

func (d modular) constant(_ *body, q *big.Rat) expr {
	field, _ := ring.NewPrime(d.Type.Modulus)
	residue, _ := field.FromRat(q)
	c := unsigned(residue)
	c.excess = residue
	return c
}

func (d modular) most(x expr) uint64 { return cmp.Or(x.excess, d.Type.Modulus-1) }

func (d modular) settle(x expr) expr {
	switch p := d.Type.Modulus; {
	case x.excess < p:
		return x
	case x.excess/2 < p:
		return call(d.rt("modp", "Trim"), x, d.p())
	}
	return infix(x, "%", precProduct, d.p())
}

// lazy applies an operation whose bound reports overflow, after reducing as few operands as will do.
func (d modular) lazy(x, y expr, op string, prec int, bound func(a, b uint64) (overflow, most uint64)) expr {
	for {
		overflow, most := bound(d.most(x), d.most(y))
		switch {
		case overflow == 0:
			result := infix(x, op, prec, y)
			result.excess = most
			return result
		case d.most(x) >= d.most(y):
			x = d.settle(x)
		default:
			y = d.settle(y)
		}
	}
}

// negated returns a multiple of p minus x.
func (d modular) negated(x expr) expr {
	p := d.Type.Modulus
	if x.literal {
		c := unsigned(p - x.excess)
		c.excess = p - x.excess
		return c
	}
	if d.most(x) > math.MaxUint64-p {
		x = d.settle(x)
	}
	multiple, from := (d.most(x)/p+1)*p, d.p()
	if multiple != p {
		from = infix(unsigned(multiple/p), "*", precProduct, from)
	}
	result := infix(from, "-", precSum, x)
	result.excess = multiple
	return result
}

func sumBound(a, b uint64) (overflow, most uint64) {
	most, overflow = bits.Add64(a, b, 0)
	return overflow, most
}

func (d modular) operate(_ *body, in ir.Instr, x, y expr) expr {
	if in.Type == ir.Bool {
		return logic(in, x, y, func(x expr) expr { return isZeroValue(d.settle(x)) })
	}
	if in.Op == ir.OpDiv {
		in.Op, y = ir.OpMul, call(d.rt("modp", "Inv"), d.settle(y), d.p())
	}
	switch small := d.Type.Modulus < 1<<32; {
	case in.Op == ir.OpMul && small:
		return d.lazy(x, y, "*", precProduct, bits.Mul64)
	case in.Op == ir.OpMul:
		return method(atom(d.helper("modulus", func(name string) jen.Code {
			return jen.Var().Id(name).Op("=").Add(call(d.rt("modp", "New"), d.p()).code)
		})), "Mul", x, y)
	case in.Op == ir.OpNeg && small:
		return d.negated(x)
	case in.Op == ir.OpNeg:
		return call(d.rt("modp", "Neg"), x, d.p())
	case !small:
		return call(d.rt("modp", title(in.Op)), x, y, d.p())
	case in.Op == ir.OpSub:
		y = d.negated(y)
	}
	return d.lazy(x, y, "+", precSum, sumBound)
}
