package codegen

import (
	"errors"
	"math/big"

	"github.com/dave/jennifer/jen"

	"github.com/slpc-dev/slpc/ir"
)

// Go's precedences, from loosest.
const (
	precOr = iota + 1
	precAnd
	precCompare
	precSum
	precProduct
	precUnary
	precAtom
)

// expr is a Go expression.
type expr struct {
	code jen.Code
	prec int
	// receiver, if it is not nil, is a shorter form that serves before a method's name.
	receiver jen.Code
	// literal marks an untyped constant.
	literal bool
	// excess, for a residue whose reduction is put off, is the most that it can be. It is 0 once reduced.
	excess uint64
}

func atom(code jen.Code) expr { return expr{code: code, prec: precAtom} }

// at returns e as an operand that binds at least as tightly as prec.
func (e expr) at(prec int) *jen.Statement {
	if e.prec < prec {
		return jen.Parens(e.code)
	}
	return jen.Add(e.code)
}

// infix keeps the grouping of the IR, since floating-point sums do not associate.
func infix(x expr, op string, prec int, y expr) expr {
	return expr{code: x.at(prec).Op(op).Add(y.at(prec + 1)), prec: prec}
}

func prefix(op string, x expr) expr {
	return expr{code: jen.Op(op).Add(x.at(precAtom)), prec: precUnary}
}

func call(function *jen.Statement, args ...expr) expr {
	return atom(function.CallFunc(func(group *jen.Group) {
		for _, arg := range args {
			group.Add(arg.code)
		}
	}))
}

func method(x expr, name string, args ...expr) expr {
	if x.receiver != nil {
		x = atom(x.receiver)
	}
	return call(x.at(precAtom).Dot(name), args...)
}

func literal(text string) expr {
	if text[0] == '-' {
		return expr{code: jen.Id(text), prec: precUnary, literal: true}
	}
	return expr{code: jen.Id(text), prec: precAtom, literal: true}
}

func isZeroValue(x expr) expr { return infix(x, "==", precCompare, literal("0")) }

// dialect is how one element type is spelled in Go.
type dialect interface {
	elem() *jen.Statement
	// admits returns an error if the type cannot run f.
	admits(f *ir.Func) error
	constant(b *body, q *big.Rat) expr
	// operate returns an instruction's result, other than a selection's, from its operands.
	operate(b *body, in ir.Instr, x, y expr) expr
	// settle returns x in the form in which it is stored.
	settle(x expr) expr
	// context returns what a function hands to its helpers besides data. It may be nil.
	context() *handover
}

// handover is a variable, such as a ring or a precision, that a public function sets up for its helpers.
type handover struct {
	name string
	typ  jen.Code
	// setUp returns the statements that declare it.
	setUp func(s *signature) []jen.Code
}

// plain is the part of a dialect that most types share.
type plain struct{ *generator }

func (plain) admits(*ir.Func) error { return nil }
func (plain) settle(x expr) expr    { return x }
func (plain) context() *handover    { return nil }

// logic spells the operations on Go's bool, and the pivot test of an exact ring.
func logic(in ir.Instr, x, y expr, isZero func(expr) expr) expr {
	switch in.Op {
	case ir.OpIsZero:
		return isZero(x)
	case ir.OpPivot:
		return infix(isZero(y), "&&", precAnd, prefix("!", isZero(x)))
	case ir.OpBool:
		return atom(jen.Lit(in.A == 1))
	case ir.OpNot:
		return prefix("!", x)
	case ir.OpAnd:
		return infix(x, "&&", precAnd, y)
	case ir.OpOr:
		return infix(x, "||", precOr, y)
	}
	return infix(isZero(x), "||", precOr, atom(jen.True())) // exact numbers are finite
}

// title returns the name of an operation as a Go method has it.
func title(op ir.Op) string {
	name := op.String()
	return string(name[0]-'a'+'A') + name[1:]
}

func (g *generator) newDialect() (dialect, error) {
	switch base := (plain{g}); g.Type.Kind {
	case Float64, Float32, Complex128:
		return floating{base}, nil
	case Modular:
		return modular{base}, nil
	case Interval:
		return intervals{base}, nil
	case Generic:
		return generic{base}, nil
	case Named:
		if g.Type.methods == nil {
			return nil, errors.New("codegen: a named type must be resolved first")
		}
	}
	return pointers{plain{g}}, nil
}
