package templates

import (
	"math/big"
	"slices"

	"github.com/slpc-dev/slpc/internal/syntax"
	"github.com/slpc-dev/slpc/ir"
)

func (e *evaluator) unary(x *syntax.Unary, v value) value {
	switch x.Op {
	case syntax.Not:
		return condition{e.b.Not(e.condition(x.X, v))}
	case syntax.Quote:
		return e.transpose(x, v)
	}
	return e.each(x, v, func(s scalar) scalar { return e.scalarOp(x, syntax.Minus, scalar{exact: new(big.Rat)}, s) })
}

// each applies f to every scalar.
func (e *evaluator) each(at syntax.Node, v value, f func(scalar) scalar) value {
	shape, elems := e.numeric(at, v)
	mapped := make([]scalar, len(elems))
	for i, s := range elems {
		mapped[i] = f(s)
	}
	return fromElems(shape, mapped)
}

func (e *evaluator) arithmetic(at syntax.Node, op syntax.Kind, x, y value) value {
	p, scalarX := x.(scalar)
	q, scalarY := y.(scalar)
	switch {
	case scalarX && scalarY:
		return e.scalarOp(at, op, p, q)
	case scalarX && op == syntax.Times:
		return e.each(at, y, func(s scalar) scalar { return e.scalarOp(at, op, p, s) })
	case scalarY && op != syntax.Plus && op != syntax.Minus:
		return e.each(at, x, func(s scalar) scalar { return e.scalarOp(at, op, s, q) })
	}
	shapeX, xs := e.numeric(at, x)
	shapeY, ys := e.numeric(at, y)
	switch {
	case op == syntax.Times:
		return e.matrixProduct(at, x.(*array), y.(*array))
	case op != syntax.Plus && op != syntax.Minus:
		e.failf(at, "cannot divide by %s; use linsolve or inverse", y.describe())
	case !slices.Equal(shapeX, shapeY):
		e.failf(at, "cannot add or subtract %s and %s", x.describe(), y.describe())
	}
	sum := make([]scalar, len(xs))
	for i := range sum {
		sum[i] = e.scalarOp(at, op, xs[i], ys[i])
	}
	return fromElems(shapeX, sum)
}

func (e *evaluator) scalarOp(at syntax.Node, op syntax.Kind, x, y scalar) scalar {
	e.spend(at, 1)
	if op == syntax.Slash || op == syntax.Percent {
		if q := e.exactly(y); q != nil && q.Sign() == 0 {
			e.check(at, ir.ErrDivisionByZero)
		}
	}
	if x.exact != nil && y.exact != nil {
		return scalar{exact: e.exactOp(at, op, x.exact, y.exact), position: x.position || y.position}
	}
	if op == syntax.Percent {
		e.failf(at, "%% needs whole numbers that are known at compile time")
	}
	p, q, ok := e.element(at, x), e.element(at, y), true
	var v ir.Value
	switch op {
	case syntax.Plus:
		v = e.b.Add(p, q)
	case syntax.Minus:
		v = e.b.Sub(p, q)
	case syntax.Times:
		v = e.b.Mul(p, q)
	default:
		v, ok = e.b.Div(p, q)
	}
	if !ok {
		e.failf(at, "the denominator is zero modulo %d", e.b.Characteristic())
	}
	e.check(at, e.b.Err())
	return scalar{v: v}
}

func (e *evaluator) exactOp(at syntax.Node, op syntax.Kind, x, y *big.Rat) *big.Rat {
	z := new(big.Rat)
	switch integers := x.IsInt() && y.IsInt(); {
	case op == syntax.Plus:
		z.Add(x, y)
	case op == syntax.Minus:
		z.Sub(x, y)
	case op == syntax.Times:
		z.Mul(x, y)
	case op == syntax.Slash:
		z.Quo(x, y)
	case !integers:
		e.failf(at, "%% needs whole numbers")
	default:
		e.choices++
		z.SetInt(new(big.Int).Mod(x.Num(), y.Num()))
	}
	return e.bounded(at, z)
}

// bounded holds a computed constant to the limit, and charges for its size.
func (e *evaluator) bounded(at syntax.Node, q *big.Rat) *big.Rat {
	e.check(at, ir.Domain{}.CheckConstant(q))
	e.spend(at, (q.Num().BitLen()+q.Denom().BitLen())/256)
	return q
}

func (e *evaluator) binary(x *syntax.Binary, left, right value) value {
	switch x.Op {
	case syntax.Caret:
		return e.power(x, left, right)
	case syntax.Below, syntax.Through:
		first, end := e.integer(x.X, left, "the start of a range"), e.integer(x.Y, right, "the end of a range")
		if x.Op == syntax.Through {
			end++
		}
		return span{first, max(end-first, 0)}
	}
	p, okX := left.(scalar)
	q, okY := right.(scalar)
	if !okX || !okY {
		e.failf(x, "cannot compare %s and %s", left.describe(), right.describe())
	}
	if x.Op == syntax.Greater || x.Op == syntax.GreaterEqual {
		p, q = q, p
	}
	switch b := e.b; x.Op {
	case syntax.Equal:
		return condition{e.equal(x, p, q)}
	case syntax.NotEqual:
		return condition{b.Not(e.equal(x, p, q))}
	case syntax.Less, syntax.Greater:
		return condition{e.less(x, p, q)}
	default:
		// Not "not greater", which would hold for NaN.
		if p.exact != nil && q.exact != nil {
			return condition{b.Not(e.less(x, q, p))}
		}
		return condition{b.Or(e.less(x, p, q), e.equal(x, p, q))}
	}
}

// equal compares in the ring, in which 7 may be 0, except for indices and under an "if".
func (e *evaluator) equal(at syntax.Node, x, y scalar) ir.Value {
	e.countChoice(x, y)
	kind := e.b.Domain().Kind
	if x.exact != nil && y.exact != nil && (x.position || y.position || e.deciding || kind != ir.Modular && kind != ir.Generic) {
		return e.b.Bool(x.exact.Cmp(y.exact) == 0)
	}
	return e.b.EqualsZero(e.element(at, e.scalarOp(at, syntax.Minus, x, y)))
}

func (e *evaluator) countChoice(x, y scalar) {
	if e.exactly(x) != nil && e.exactly(y) != nil {
		e.choices++
	}
}

func (e *evaluator) less(at syntax.Node, x, y scalar) ir.Value {
	e.countChoice(x, y)
	if x.exact != nil && y.exact != nil {
		return e.b.Bool(x.exact.Cmp(y.exact) < 0)
	}
	return e.b.Less(e.element(at, x), e.element(at, y))
}

func (e *evaluator) power(x *syntax.Binary, base, exponent value) value {
	var q *big.Rat
	if s, ok := exponent.(scalar); ok {
		q = e.exactly(s)
	}
	switch {
	case q == nil:
		e.failf(x.Y, "the exponent must be a whole number that is known at compile time")
	case !q.IsInt():
		e.failf(x.Y, "the exponent must be a whole number; for a square root write sqrt(...)")
	case q.Num().BitLen() > 64:
		e.failf(x.Y, "the exponent passes the limit of 2^64 - 1")
	}
	n := new(big.Int).Abs(q.Num())
	s, ok := base.(scalar)
	switch {
	case !ok:
		return e.matrixPower(x, base, q.Num())
	case s.exact == nil:
		s.v = e.b.Pow(e.element(x, s), n.Uint64())
	case e.powerFits(s.exact, n):
		num, den := new(big.Int).Exp(s.exact.Num(), n, nil), new(big.Int).Exp(s.exact.Denom(), n, nil)
		s.exact = e.bounded(x, new(big.Rat).SetFrac(num, den))
	case e.b.Characteristic() != 0:
		s = scalar{v: e.b.Pow(e.element(x, s), n.Uint64())}
	default:
		e.check(x, ir.ErrConstantTooLarge)
	}
	if q.Sign() < 0 {
		return e.scalarOp(x, syntax.Slash, scalar{exact: big.NewRat(1, 1)}, s)
	}
	return s
}

// powerFits reports whether q^n is worth computing exactly. Modulo a prime a large power is cheaper in the field.
func (e *evaluator) powerFits(q *big.Rat, n *big.Int) bool {
	limit := uint64(ir.MaxConstantBits)
	if e.b.Characteristic() != 0 {
		limit /= 4
	}
	bits := uint64(max(q.Num().BitLen(), q.Denom().BitLen()) - 1)
	return bits == 0 || n.Uint64() <= limit/bits
}
