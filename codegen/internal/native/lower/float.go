package lower

import (
	"math"
	"math/big"

	"github.com/slpc-dev/slpc/codegen/internal/native/machine"
	"github.com/slpc-dev/slpc/ir"
)

// Fusion says which products may join a sum without being rounded first.
type Fusion uint8

// The choices of fusion.
const (
	FuseNone Fusion = iota
	// FuseUntested leaves alone all that a test for zero depends on. A cancellation that is exact in
	// plain arithmetic, as in a singular matrix, would otherwise leave a rounding error behind.
	FuseUntested
	FuseAll
)

// FloatOptions says how to lower floating-point arithmetic.
type FloatOptions struct {
	Width  int // of a lane, in bits: 32 or 64
	Fusion Fusion
	// NoMulSub says that the instruction set lacks [machine.MulSub].
	NoMulSub bool
}

type floats struct {
	lowering
	FloatOptions
	fusible []bool
	circles map[machine.Value]circle
	tooFar  []machine.Value // masks of the lanes whose angle cannot be reduced
}

// Float lowers f, which has no arrays and no counts.
func Float(f *ir.Func, options FloatOptions) *machine.Program {
	l := &floats{lowering: newLowering(f, options.Width), FloatOptions: options, circles: map[machine.Value]circle{}}
	l.findFusible()
	for v, in := range f.Code {
		l.values[v] = l.instruction(in)
	}
	if len(l.tooFar) > 0 {
		mask := l.tooFar[0]
		for _, other := range l.tooFar[1:] {
			mask = l.Emit(machine.Or, mask, other)
		}
		l.Emit(machine.Leave, mask)
	}
	return l.finish(func(v ir.Value) machine.Value { return l.values[v] })
}

// findFusible marks the products that only sums read, since fusing those saves an instruction.
func (l *floats) findFusible() {
	code := l.f.Code
	l.fusible = make([]bool, len(code))
	tested, summed := make([]bool, len(code)), make([]int32, len(code))
	for v := len(code) - 1; v >= 0 && l.Fusion != FuseNone; v-- {
		op := code[v].Op
		l.fusible[v] = op == ir.OpMul && !tested[v] && summed[v] == l.uses[v]
		for operand := range l.f.Operands(ir.Value(v)) {
			tested[operand] = tested[operand] || tested[v] || op == ir.OpIsZero && l.Fusion == FuseUntested
			if isSum(op) {
				summed[operand]++
			}
		}
	}
	// A sum fuses one product. A shared product that loses anywhere is computed, and then is best
	// not fused at all: that would keep its factors alive.
	for _, in := range code {
		if isSum(in.Op) && l.fusible[in.A] && l.fusible[in.B] {
			if l.uses[in.A] >= l.uses[in.B] {
				l.fusible[in.A] = false
			} else {
				l.fusible[in.B] = false
			}
		}
	}
}

func (l *floats) instruction(in ir.Instr) machine.Value {
	switch in.Op {
	case ir.OpConst:
		return l.rational(l.f.Consts[in.A])
	case ir.OpInput:
		return l.EmitImm(machine.Load, int(in.A))
	case ir.OpBool, ir.OpNot, ir.OpAnd, ir.OpOr:
		return l.logic(in)
	case ir.OpAdd, ir.OpSub:
		return l.sum(in)
	}
	x, y := l.values[in.A], l.values[in.B]
	switch in.Op {
	case ir.OpNeg:
		return l.neg(x)
	case ir.OpMul:
		return l.mul(x, y)
	case ir.OpDiv:
		return l.Emit(machine.Div, x, y)
	case ir.OpSqrt:
		return l.Emit(machine.Sqrt, x)
	case ir.OpAbs:
		return l.abs(x)
	case ir.OpSin:
		return l.circle(x).sin
	case ir.OpCos:
		return l.circle(x).cos
	case ir.OpExp:
		return l.exp(x)
	case ir.OpLog:
		return l.log(x)
	case ir.OpIsZero:
		return l.Emit(machine.Equal, x, l.number(0))
	case ir.OpLess:
		return l.Emit(machine.Less, x, y)
	case ir.OpPivot:
		return l.Emit(machine.Less, l.abs(y), l.abs(x))
	case ir.OpFinite:
		return l.Emit(machine.Less, l.abs(x), l.number(math.Inf(1)))
	}
	return l.Emit(machine.Select, x, y, l.values[in.C])
}

// mul doubles by adding, which gives the same bits sooner and leaves the multipliers free.
func (l *floats) mul(x, y machine.Value) machine.Value {
	isTwo := func(v machine.Value) bool {
		return l.Code[v].Op == machine.Const && l.Consts[l.Code[v].Imm] == l.encode(2)
	}
	switch {
	case isTwo(x):
		return l.Emit(machine.Add, y, y)
	case isTwo(y):
		return l.Emit(machine.Add, x, x)
	}
	return l.Emit(machine.Mul, x, y)
}

func (l *floats) sum(in ir.Instr) machine.Value {
	x, y := l.values[in.A], l.values[in.B]
	fuse := func(op machine.Op, product ir.Value, addend machine.Value) machine.Value {
		factors := l.f.Code[product]
		return l.Emit(op, l.values[factors.A], l.values[factors.B], addend)
	}
	switch add := in.Op == ir.OpAdd; {
	case l.fusible[in.B] && add:
		return fuse(machine.MulAdd, in.B, x)
	case l.fusible[in.B]:
		return fuse(machine.NegMulAdd, in.B, x)
	case l.fusible[in.A] && add:
		return fuse(machine.MulAdd, in.A, y)
	case l.fusible[in.A] && l.NoMulSub:
		return fuse(machine.MulAdd, in.A, l.neg(y))
	case l.fusible[in.A]:
		return fuse(machine.MulSub, in.A, y)
	case add:
		return l.Emit(machine.Add, x, y)
	}
	return l.Emit(machine.Sub, x, y)
}

func (l *floats) signBit() uint64 { return 1 << (l.Width - 1) }

func (l *floats) neg(x machine.Value) machine.Value {
	return l.Emit(machine.Xor, x, l.Bits(l.signBit()))
}

func (l *floats) abs(x machine.Value) machine.Value {
	return l.Emit(machine.And, x, l.Bits(l.signBit()-1))
}

// encode returns the bits of x, rounded to the lane's type.
func (l *floats) encode(x float64) uint64 {
	if l.Width == 32 {
		return uint64(math.Float32bits(float32(x)))
	}
	return math.Float64bits(x)
}

func (l *floats) number(x float64) machine.Value { return l.Bits(l.encode(x)) }

// round returns the number of the lane's type that is nearest to q.
func (l *floats) round(q *big.Rat) float64 {
	if l.Width == 32 {
		x, _ := q.Float32()
		return float64(x)
	}
	x, _ := q.Float64()
	return x
}

func (l *floats) rational(q *big.Rat) machine.Value { return l.number(l.round(q)) }
