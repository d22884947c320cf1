package codegen

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"math/big"
	"strings"

	"github.com/dave/jennifer/jen"

	"github.com/slpc-dev/slpc/ir"
)

// pointers is the dialect of math/big's types and others in their style. Operations write into a few
// temporaries that are used again and again. Inputs are never changed, and each result is a new number.
type pointers struct{ plain }

// leastPrecision is that of a big.Float function whose arguments have none.
const leastPrecision = 53

func (d pointers) number() *jen.Statement {
	if d.Type.Kind == Named {
		return jen.Qual(d.Type.Path, d.Type.Name)
	}
	return jen.Qual("math/big", map[Kind]string{BigInt: "Int", BigRat: "Rat", BigFloat: "Float"}[d.Type.Kind])
}

func (d pointers) elem() *jen.Statement { return jen.Op("*").Add(d.number()) }

func (d pointers) admits(f *ir.Func) error {
	switch {
	case f.Uses(ir.OpImag):
		return errors.New("the imaginary unit needs the type complex128")
	case d.Type.Kind == Named && d.Type.methods.zeroTest == "" && f.Uses(ir.OpIsZero, ir.OpPivot, ir.OpRoutine):
		return fmt.Errorf("a test for zero needs a method IsZero() or Sign(), which %s lacks", d.Type)
	}
	return nil
}

func (d pointers) context() *handover {
	if d.Type.Kind != BigFloat {
		return nil
	}
	return &handover{"prec", jen.Uint(), func(s *signature) []jen.Code {
		setUp := []jen.Code{jen.Id(s.context).Op(":=").Uint().Call(jen.Lit(leastPrecision))}
		for _, v := range s.arguments() {
			if !v.Count {
				setUp = append(setUp, s.forEach(v, func(at func(string) *jen.Statement, _ jen.Code) jen.Code {
					return jen.Id(s.context).Op("=").Add(d.rt("bigfloat", "Precision")).Call(jen.Id(s.context), at(v.id))
				}))
			}
		}
		return setUp
	}}
}

// constantName spells a short number, and names a long one by its hash.
func constantName(q *big.Rat) string {
	text := q.RatString()
	if len(text) > 20 {
		return fmt.Sprintf("c%.12x", sha256.Sum256([]byte(text)))
	}
	return "c" + strings.NewReplacer("-", "Minus", "/", "over").Replace(text)
}

// constant refers to a package-level number, which nothing changes. For big.Float that is an exact
// fraction, to be rounded on each call.
func (d pointers) constant(_ *body, q *big.Rat) expr {
	return atom(d.helper(constantName(q), func(name string) jen.Code {
		switch d.Type.Kind {
		case Named:
			return jen.Var().Id(name).Op("=").Add(d.namedConstant(q))
		case BigInt:
			return jen.Var().List(jen.Id(name), jen.Id("_")).Op("=").New(d.number()).Dot("SetString").Call(jen.Lit(q.RatString()), jen.Lit(10))
		}
		return jen.Var().List(jen.Id(name), jen.Id("_")).Op("=").New(jen.Qual("math/big", "Rat")).Dot("SetString").Call(jen.Lit(q.RatString()))
	}))
}

// namedConstant builds a number from its digits in base 2^62, since SetInt64 is all that a type must have.
func (d pointers) namedConstant(q *big.Rat) jen.Code {
	if !q.IsInt() {
		return jen.Func().Params().Add(d.elem()).Block(
			jen.Id("z").Op(":=").New(d.number()),
			d.divide(atom(jen.Id("z")), d.constant(nil, new(big.Rat).SetInt(q.Num())), d.constant(nil, new(big.Rat).SetInt(q.Denom()))),
			jen.Return(jen.Id("z")),
		).Call()
	}
	var digits []expr
	base := big.NewInt(1 << 62)
	for rest, digit := new(big.Int).Set(q.Num()), new(big.Int); rest.Sign() != 0; {
		rest.QuoRem(rest, base, digit)
		digits = append([]expr{literal(digit.String())}, digits...)
	}
	return call(d.helper("fromDigits", func(name string) jen.Code {
		z, shifted, small := jen.Id("z"), jen.Id("shifted"), jen.Id("small")
		return jen.Func().Id(name).Params(jen.Id("digits").Op("...").Int64()).Add(d.elem()).Block(
			jen.List(z, shifted, small).Op(":=").List(jen.New(d.number()), jen.New(d.number()), jen.New(d.number())),
			jen.Id("z").Dot("SetInt64").Call(jen.Lit(0)),
			jen.For(jen.List(jen.Id("_"), jen.Id("digit")).Op(":=").Range().Id("digits")).Block(
				jen.Id("small").Dot("SetInt64").Call(jen.Lit(1).Op("<<").Lit(62)),
				jen.Id("shifted").Dot("Mul").Call(z, small),
				jen.Id("small").Dot("SetInt64").Call(jen.Id("digit")),
				jen.Id("z").Dot("Add").Call(shifted, small),
			),
			jen.Return(z),
		)
	}), digits...).code
}

func (d pointers) isZero(x expr) expr {
	if d.Type.Kind == Named && d.Type.methods.zeroTest == "IsZero" {
		return method(x, "IsZero")
	}
	return isZeroValue(method(x, "Sign"))
}

// operate spells conditions only; [pointers.set] does the rest.
func (d pointers) operate(_ *body, in ir.Instr, x, y expr) expr {
	switch float := d.Type.Kind == BigFloat; {
	case in.Op == ir.OpLess:
		return infix(method(x, "Cmp", y), "<", precCompare, literal("0"))
	case in.Op == ir.OpPivot && float:
		return call(d.rt("bigfloat", "BetterPivot"), x, y)
	case in.Op == ir.OpFinite && float:
		return prefix("!", method(x, "IsInf"))
	}
	return logic(in, x, y, d.isZero)
}

// set returns the statement that writes op(x, y) to the temporary z, which is neither of them.
func (d pointers) set(z expr, op ir.Op, x, y expr) jen.Code {
	name, args := title(op), []expr{x, y}[:op.Arity()]
	switch {
	case op == ir.OpNeg || op == ir.OpAbs:
	case d.Type.Kind == BigFloat:
		if op == ir.OpDiv {
			name = "Quo"
		}
		return call(d.rt("bigfloat", name), append([]expr{z}, args...)...).code
	case op == ir.OpDiv:
		return d.divide(z, x, y)
	}
	return method(z, name, args...).code
}

// divide leaves zero for a zero divisor, which the function's guard reports.
func (d pointers) divide(z, x, y expr) jen.Code {
	return call(d.helper("quo", func(name string) jen.Code {
		z, x, y := atom(jen.Id("z")), atom(jen.Id("x")), atom(jen.Id("y"))
		steps := []jen.Code{jen.If(d.isZero(y).code).Block(method(z, "SetInt64", literal("0")).code, jen.Return())}
		switch m := d.Type.methods; {
		case m == nil:
			steps = append(steps, method(z, "Quo", x, y).code)
		case m.quotient != "":
			steps = append(steps, method(z, m.quotient, x, y).code)
		default:
			inverse := atom(jen.Id("inverse"))
			steps = append(steps, jen.Id("inverse").Op(":=").New(d.number()), method(inverse, m.inverse, y).code, method(z, "Mul", x, inverse).code)
		}
		return jen.Func().Id(name).Params(jen.List(z.code, x.code, y.code).Add(d.elem())).Block(steps...)
	}), z, x, y).code
}

// clone returns a new number equal to x.
func (d pointers) clone(x expr) expr {
	if d.Type.Kind != Named {
		return method(atom(jen.New(d.number())), "Set", x)
	}
	return call(d.helper("clone", func(name string) jen.Code {
		return jen.Func().Id(name).Params(jen.Id("x").Add(d.elem())).Add(d.elem()).Block(
			jen.Id("z").Op(":=").New(d.number()), jen.Id("z").Dot("Set").Call(jen.Id("x")), jen.Return(jen.Id("z")))
	}), x)
}
