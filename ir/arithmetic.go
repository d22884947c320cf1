package ir

import (
	"math/big"

	"github.com/slpc-dev/slpc/internal/addchain"
)

// Signs are moved outward, through products and into sums, so that x*y and -x*y share their product.

// unsigned splits v into a value without a leading minus and whether there was one.
func (b *Builder) unsigned(v Value) (Value, bool) {
	switch in := b.f.Code[v]; {
	case in.Op == OpNeg:
		return in.A, true
	case in.Op == OpConst && b.f.Consts[in.A].Sign() < 0:
		return b.Neg(v), true
	}
	return v, false
}

func (b *Builder) signed(v Value, negative bool) Value {
	if negative {
		return b.Neg(v)
	}
	return v
}

// Neg returns -x.
func (b *Builder) Neg(x Value) Value {
	switch in := b.f.Code[x]; {
	case in.Op == OpNeg:
		return in.A
	case in.Op == OpConst:
		return b.Const(new(big.Rat).Neg(b.f.Consts[in.A]))
	case b.f.Domain.Modulus == 2:
		return x
	}
	return b.emit(OpNeg, x, 0, 0)
}

// Add returns x + y.
func (b *Builder) Add(x, y Value) Value { return b.sum(x, y, false) }

// Sub returns x - y.
func (b *Builder) Sub(x, y Value) Value { return b.sum(x, y, true) }

func (b *Builder) sum(x, y Value, subtract bool) Value {
	if p, q, ok := b.constants(x, y); ok {
		if subtract {
			return b.Const(new(big.Rat).Sub(p, q))
		}
		return b.Const(new(big.Rat).Add(p, q))
	}
	switch {
	case y == zero:
		return x
	case x == zero:
		return b.signed(y, subtract)
	}
	x, minusX := b.unsigned(x)
	y, minusY := b.unsigned(y)
	switch minusY = minusY != subtract; {
	case minusX == minusY:
		return b.signed(b.emit(OpAdd, min(x, y), max(x, y), 0), minusX)
	case x == y:
		return zero
	case minusX:
		return b.emit(OpSub, y, x, 0)
	}
	return b.emit(OpSub, x, y, 0)
}

// Mul returns x * y.
func (b *Builder) Mul(x, y Value) Value {
	if x == zero || y == zero {
		return zero
	}
	if p, q, ok := b.constants(x, y); ok {
		return b.Const(new(big.Rat).Mul(p, q))
	}
	x, minusX := b.unsigned(x)
	y, minusY := b.unsigned(y)
	var product Value
	switch {
	case x == one:
		product = y
	case y == one:
		product = x
	case x == y && b.f.Code[x].Op == OpImag:
		product = b.FromInt(-1)
	default:
		product = b.emit(OpMul, min(x, y), max(x, y), 0)
	}
	return b.signed(product, minusX != minusY)
}

// Div returns x / y, and reports false if y is the constant zero. In an exact domain the function
// fails where y is zero; in floating point the division follows IEEE 754.
func (b *Builder) Div(x, y Value) (Value, bool) {
	if y == zero {
		return zero, false
	}
	if _, constant := b.Constant(y); !constant && b.f.Domain.Exact() {
		b.Guard(b.Not(b.EqualsZero(y)))
	} else if constant && !b.knownNonZero(y) {
		b.Guard(always) // the reciprocal is a constant that a generic ring may lack
	}
	return b.Quo(x, y), true
}

// Quo returns x / y without making the function fail: for a divisor that is guarded already, or a
// result that is not used where y is zero.
func (b *Builder) Quo(x, y Value) Value {
	d := b.f.Domain
	y, minusY := b.unsigned(y)
	if y == one {
		return b.signed(x, minusY)
	}
	if !b.allows(OpDiv) {
		return zero
	}
	if q, ok := b.Constant(y); ok {
		if q.Sign() == 0 && d.Exact() {
			return zero
		}
		if q.Sign() != 0 {
			// In floating point only the reciprocal of a power of two is exact.
			inverse := new(big.Rat).Inv(q)
			_, folds := b.Constant(x)
			if d.Exact() || folds || isPowerOfTwo(q.Num()) && isPowerOfTwo(q.Denom()) && d.CheckConstant(inverse) == nil {
				return b.signed(b.Mul(x, b.Const(inverse)), minusY)
			}
		}
	}
	if x == zero && d.Exact() {
		return zero
	}
	x, minusX := b.unsigned(x)
	return b.signed(b.emit(OpDiv, x, y, 0), minusX != minusY)
}

func isPowerOfTwo(n *big.Int) bool { return uint(n.BitLen()) == n.TrailingZeroBits()+1 }

// Pow returns x^e by a short addition chain, with 0^0 = 1.
func (b *Builder) Pow(x Value, e uint64) Value {
	if e == 0 {
		return one
	}
	chain, ok := b.chains[e]
	if !ok {
		chain = addchain.Find(e)
		b.chains[e] = chain
	}
	powers := append(make([]Value, 0, 16), x)
	for _, link := range chain {
		powers = append(powers, b.Mul(powers[link.Left], powers[link.Right]))
	}
	return powers[len(chain)]
}

func (b *Builder) checked(op Op, x Value) Value {
	if !b.allows(op) {
		return zero
	}
	return b.emit(op, x, 0, 0)
}

// Abs returns |x|.
func (b *Builder) Abs(x Value) Value {
	x, _ = b.unsigned(x)
	if op := b.f.Code[x].Op; b.allows(OpAbs) && (op == OpConst || op == OpAbs) {
		return x
	}
	return b.checked(OpAbs, x)
}

// Sqrt returns the square root of x.
func (b *Builder) Sqrt(x Value) Value {
	if q, ok := b.Constant(x); ok && q.Sign() >= 0 && b.allows(OpSqrt) {
		root := new(big.Rat).SetFrac(new(big.Int).Sqrt(q.Num()), new(big.Int).Sqrt(q.Denom()))
		if new(big.Rat).Mul(root, root).Cmp(q) == 0 {
			return b.Const(root)
		}
	}
	return b.checked(OpSqrt, x)
}

// elementary returns op(x), given that op(at) is value.
func (b *Builder) elementary(op Op, x, at, value Value) Value {
	if x == at && b.allows(op) {
		return value
	}
	return b.checked(op, x)
}

// Sin returns the sine of x.
func (b *Builder) Sin(x Value) Value {
	x, minus := b.unsigned(x)
	return b.signed(b.elementary(OpSin, x, zero, zero), minus)
}

// Cos returns the cosine of x.
func (b *Builder) Cos(x Value) Value {
	x, _ = b.unsigned(x)
	return b.elementary(OpCos, x, zero, one)
}

// Exp returns e^x.
func (b *Builder) Exp(x Value) Value { return b.elementary(OpExp, x, zero, one) }

// Log returns the natural logarithm of x.
func (b *Builder) Log(x Value) Value { return b.elementary(OpLog, x, one, zero) }
