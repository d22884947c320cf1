// Package lower turns a flat IR function into vector instructions, for floats or a prime field.
package lower

import (
	"github.com/slpc-dev/slpc/codegen/internal/native/machine"
	"github.com/slpc-dev/slpc/ir"
)

// lowering holds what does not depend on the kind of element.
type lowering struct {
	*machine.Program
	f    *ir.Func
	uses []int32
	// values holds what each IR value became.
	values []machine.Value
	ones   uint64 // a lane with every bit set
}

func newLowering(f *ir.Func, laneBits int) lowering {
	l := lowering{
		Program: &machine.Program{}, f: f, ones: 1<<laneBits - 1,
		uses: make([]int32, len(f.Code)), values: make([]machine.Value, len(f.Code)),
	}
	l.Code = make([]machine.Instr, 0, len(f.Code))
	for v := range f.Code {
		for operand := range f.Operands(ir.Value(v)) {
			l.uses[operand]++
		}
	}
	for _, v := range f.Roots() {
		l.uses[v]++
	}
	return l
}

func (l *lowering) not(mask machine.Value) machine.Value {
	return l.Emit(machine.Xor, mask, l.Bits(l.ones))
}

// logic lowers a condition that is made of conditions.
func (l *lowering) logic(in ir.Instr) machine.Value {
	switch in.Op {
	case ir.OpNot:
		return l.not(l.values[in.A])
	case ir.OpAnd:
		return l.Emit(machine.And, l.values[in.A], l.values[in.B])
	case ir.OpOr:
		return l.Emit(machine.Or, l.values[in.A], l.values[in.B])
	}
	return l.Bits(l.ones * uint64(in.A))
}

// finish stores the outputs and the verdict.
func (l *lowering) finish(output func(ir.Value) machine.Value) *machine.Program {
	for i, v := range l.f.Outputs {
		l.EmitImm(machine.Store, i, output(v))
	}
	if l.f.CanFail {
		l.Emit(machine.Verdict, l.values[l.f.OK])
	}
	return l.Program
}

func isSum(op ir.Op) bool { return op == ir.OpAdd || op == ir.OpSub }
