package lower

import (
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/codegen/internal/native/machine"
	"github.com/slpc-dev/slpc/internal/addchain"
	"github.com/slpc-dev/slpc/ir"
)

// element is a residue times a weight that is known when compiling. Montgomery's form is the weight
// 1/R, but any will do: a product just multiplies weights, and only sums need theirs to agree.
type element struct {
	residue
	weight uint64
}

// modular lowers arithmetic in a prime field.
type modular struct {
	lowering
	m     montgomery
	field ring.Prime
	r     uint64 // R mod p
	// usual is the weight of the inputs, and of whatever is free to have any.
	usual uint64

	elements []element
	// absorbed marks the terms that only one sum reads. They become part of its dot product.
	absorbed    []bool
	reciprocals map[ir.Value]element
	inverses    map[uint64]uint64 // of weights
	chain       []addchain.Link   // for the exponent p - 2
}

// Modular lowers f, which has no arrays and no counts, for a prime that suits the radix.
func Modular(f *ir.Func, field ring.Prime, radix Radix) *machine.Program {
	// In Montgomery's form all weights agree, at the price of converting every input. Taking the
	// inputs as they are is shorter if the program is shallow or homogeneous.
	converted, asTheyAre := lowerModular(f, field, radix, field.Inv(1<<radix%field.P())), lowerModular(f, field, radix, 1)
	if len(asTheyAre.Code) < len(converted.Code) {
		return asTheyAre
	}
	return converted
}

func lowerModular(f *ir.Func, field ring.Prime, radix Radix, usual uint64) *machine.Program {
	l := &modular{
		lowering: newLowering(f, 64), field: field, r: 1 << radix % field.P(), usual: usual,
		elements: make([]element, len(f.Code)), absorbed: make([]bool, len(f.Code)),
		reciprocals: map[ir.Value]element{}, inverses: map[uint64]uint64{},
	}
	l.m = newMontgomery(l.Program, field.P(), radix)
	for v, in := range f.Code {
		for operand := range f.Operands(ir.Value(v)) {
			op := f.Code[operand].Op
			l.absorbed[operand] = l.uses[operand] == 1 && isLinear(in.Op) && (isLinear(op) || op == ir.OpMul)
		}
	}
	for i, in := range f.Code {
		switch v := ir.Value(i); {
		case in.Type == ir.Bool:
			l.values[v] = l.condition(in)
		case in.Op != ir.OpConst && !l.absorbed[v]:
			l.elements[v] = l.element(v)
			if l.uses[v] > 1 { // reduced once, for all its readers
				l.elements[v].residue = l.m.compact(l.elements[v].residue)
			}
		}
	}
	return l.finish(func(v ir.Value) machine.Value { return l.reduced(v, 1) })
}

func isLinear(op ir.Op) bool { return isSum(op) || op == ir.OpNeg }

// constant returns the value of v, if v is a constant.
func (l *modular) constant(v ir.Value) (c uint64, ok bool) {
	if in := l.f.Code[v]; in.Op == ir.OpConst {
		return l.field.FromRat(l.f.Consts[in.A])
	}
	return 0, false
}

// weighted returns the residue that stands for c at a weight.
func (l *modular) weighted(c, weight uint64) residue {
	inverse, ok := l.inverses[weight]
	if !ok {
		inverse = l.field.Inv(weight)
		l.inverses[weight] = inverse
	}
	return l.m.constant(l.field.Mul(c, inverse))
}

// scaled returns the product whose reduction stands for c x at a weight.
func (l *modular) scaled(c uint64, x element, weight uint64) product {
	return product{x.residue, l.weighted(l.field.Mul(c, l.field.Mul(x.weight, l.r)), weight)}
}

func (l *modular) convert(x element, weight uint64) residue {
	if x.weight == weight {
		return x.residue
	}
	return l.m.dot([]product{l.scaled(1, x, weight)})
}

// weightOf returns the weight of the first of some values that is not a constant.
func (l *modular) weightOf(values ...ir.Value) uint64 {
	for _, v := range values {
		if l.f.Code[v].Op != ir.OpConst {
			return l.elements[v].weight
		}
	}
	return l.usual
}

// at returns v at a weight.
func (l *modular) at(v ir.Value, weight uint64) element {
	if c, ok := l.constant(v); ok {
		return element{l.weighted(c, weight), weight}
	}
	return element{l.convert(l.elements[v], weight), weight}
}

// asIs returns v at the weight that costs nothing.
func (l *modular) asIs(v ir.Value) element { return l.at(v, l.weightOf(v)) }

// reduced returns v at a weight and in [0, p), and keeps that for later readers.
func (l *modular) reduced(v ir.Value, weight uint64) machine.Value {
	l.elements[v] = element{l.m.canonical(l.at(v, weight).residue), weight}
	return l.elements[v].value
}

func (l *modular) productWeight(x, y element) uint64 {
	return l.field.Mul(l.field.Mul(x.weight, y.weight), l.r)
}

func (l *modular) mul(x, y element) element {
	return element{l.m.dot([]product{{x.residue, y.residue}}), l.productWeight(x, y)}
}

func (l *modular) condition(in ir.Instr) machine.Value {
	isZero := func(v ir.Value) machine.Value {
		return l.Emit(machine.IntEqual, l.reduced(v, l.weightOf(v)), l.Bits(0))
	}
	switch in.Op {
	case ir.OpIsZero:
		return isZero(in.A)
	case ir.OpPivot:
		return l.Emit(machine.And, isZero(in.B), l.not(isZero(in.A)))
	case ir.OpFinite:
		return l.Bits(l.ones)
	}
	return l.logic(in)
}

func (l *modular) element(v ir.Value) element {
	switch in := l.f.Code[v]; in.Op {
	case ir.OpInput:
		input := element{residue{l.EmitImm(machine.Load, int(in.A)), l.field.P() - 1}, 1}
		return element{l.convert(input, l.usual), l.usual}
	case ir.OpSelect:
		weight := l.weightOf(in.B, in.C)
		x, y := l.at(in.B, weight), l.at(in.C, weight)
		return element{residue{l.Emit(machine.Select, l.values[in.A], x.value, y.value), max(x.max, y.max)}, weight}
	case ir.OpDiv:
		return l.mul(l.asIs(in.A), l.reciprocal(in.B))
	}
	return l.total(l.terms(v))
}

// reciprocal returns 1/v by Fermat's little theorem. That of zero is zero.
func (l *modular) reciprocal(v ir.Value) element {
	if _, ok := l.reciprocals[v]; !ok {
		if l.chain == nil {
			l.chain = addchain.Find(l.field.P() - 2)
		}
		compact := func(x element) element { return element{l.m.compact(x.residue), x.weight} }
		powers := []element{compact(l.asIs(v))}
		for _, link := range l.chain {
			powers = append(powers, compact(l.mul(powers[link.Left], powers[link.Right])))
		}
		l.reciprocals[v] = powers[len(l.chain)]
	}
	return l.reciprocals[v]
}
