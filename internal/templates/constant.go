package templates

import (
	"context"
	"math/big"

	"github.com/slpc-dev/slpc/internal/syntax"
	"github.com/slpc-dev/slpc/ir"
)

// standalone evaluates an expression that is not part of a file, and hands it to use.
func standalone(ctx context.Context, name, text string, domain ir.Domain, use func(*evaluator, syntax.Expr, value)) (err error) {
	source := &syntax.Source{Name: name, Text: text}
	x, err := syntax.ParseExpr(source)
	if err != nil {
		return err
	}
	u, err := newUnit(ctx, &syntax.File{Source: source}, Options{})
	if err != nil {
		return err
	}
	defer recoverFailure(&err)
	e := u.evaluator(domain)
	use(e, x, e.eval(x, nil))
	return nil
}

// constant returns an exact scalar or array.
func constant(ctx context.Context, name, text string) (v value, err error) {
	err = standalone(ctx, name, text, ir.Domain{}, func(e *evaluator, x syntax.Expr, result value) {
		shape, elems := e.numeric(x, result)
		exact := make([]scalar, len(elems))
		for i, s := range elems {
			if exact[i].exact = e.exactly(s); exact[i].exact == nil {
				e.failf(x, "the value must be a rational number, or an array of them")
			}
		}
		v = fromElems(shape, exact)
	})
	return v, err
}

// Constant lowers an expression without names, such as the value of a flag, to a function without parameters.
// name stands for the file in errors.
func Constant(ctx context.Context, name, text string, domain ir.Domain) (f *ir.Func, err error) {
	err = standalone(ctx, name, text, domain, func(e *evaluator, x syntax.Expr, result value) {
		e.numeric(x, result)
		f = e.finish(x, ir.Signature{Name: name}, result)
	})
	return f, err
}

// exactly returns the value of a scalar that is known at compile time, or nil.
func (e *evaluator) exactly(s scalar) *big.Rat {
	if s.exact != nil || e.b.Characteristic() != 0 {
		return s.exact
	}
	q, _ := e.b.Constant(s.v)
	return q
}
