package lower

import (
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/codegen/internal/native/machine"
	"github.com/slpc-dev/slpc/internal/addchain"
	"github.com/slpc-dev/slpc/ir"
)

// scale says whether a residue stands for x or for x R.
type scale uint8

const (
	plain scale = iota
	scaled
)

// modular lowers arithmetic in a prime field. A tree of sums and products whose inner values are
// used once becomes one dot product, with one reduction.
type modular struct {
	lowering
	m     montgomery
	field ring.Prime

	scale    []scale // the scale at which each value is computed
	absorbed []bool  // the value is a term of the sum that reads it, and never exists by itself
	forms    [][2]residue
	has      [][2]bool
	inverses map[ir.Value]residue
	chain    []addchain.Link // for the exponent p - 2
}

// Modular lowers f, which has no arrays and no counts, for a prime that suits the radix.
func Modular(f *ir.Func, field ring.Prime, radix Radix) *machine.Program {
	// A deep program is best kept in Montgomery's form throughout. In a shallow one, converting every
	// input and output would be most of the work.
	deep, shallow := lowerModular(f, field, radix, scaled), lowerModular(f, field, radix, plain)
	if len(shallow.Code) < len(deep.Code) {
		return shallow
	}
	return deep
}

func lowerModular(f *ir.Func, field ring.Prime, radix Radix, preferred scale) *machine.Program {
	n := len(f.Code)
	l := &modular{
		lowering: newLowering(f, 64), field: field,
		scale: make([]scale, n), absorbed: make([]bool, n), forms: make([][2]residue, n), has: make([][2]bool, n),
		inverses: map[ir.Value]residue{},
	}
	l.m = newMontgomery(l.Program, field.P(), radix)
	l.plan(preferred)
	for i, in := range f.Code {
		switch v := ir.Value(i); {
		case in.Type == ir.Bool:
			l.values[v] = l.condition(in)
		case in.Op == ir.OpInput:
			l.define(v, plain, residue{l.EmitImm(machine.Load, int(in.A)), field.P() - 1})
		case in.Op != ir.OpConst && !l.absorbed[v]:
			l.define(v, l.scale[v], l.element(v))
		}
	}
	return l.finish(func(v ir.Value) machine.Value { return l.reduced(v, plain) })
}

// plan decides, from the outputs back, which values are scaled and which are absorbed.
// A product has the scale of one factor if the other is scaled.
func (l *modular) plan(preferred scale) {
	for i := len(l.f.Code) - 1; i >= 0; i-- {
		v, in := ir.Value(i), l.f.Code[i]
		l.scale[v] = max(l.scale[v], preferred)
		for operand := range l.f.Operands(v) {
			if in.Type == ir.Element && l.f.Code[operand].Type == ir.Element {
				l.scale[operand] = max(l.scale[operand], l.scale[v])
			}
			op := l.f.Code[operand].Op
			l.absorbed[operand] = l.uses[operand] == 1 && isLinear(in.Op) && (isLinear(op) || op == ir.OpMul)
		}
		switch in.Op {
		case ir.OpMul:
			_, multiplier := l.roles(in)
			l.scale[multiplier] = scaled
		case ir.OpDiv:
			l.scale[in.B] = scaled
		}
	}
}

func isLinear(op ir.Op) bool { return isSum(op) || op == ir.OpNeg }

// roles returns the factors of a product, the one that is cheaper to have scaled last.
func (l *modular) roles(in ir.Instr) (multiplicand, multiplier ir.Value) {
	isConst := func(v ir.Value) bool { return l.f.Code[v].Op == ir.OpConst }
	if isConst(in.A) || !isConst(in.B) && l.uses[in.A] > l.uses[in.B] {
		return in.B, in.A
	}
	return in.A, in.B
}

// define records a form of v. What several instructions read is reduced once, for them all.
func (l *modular) define(v ir.Value, s scale, x residue) {
	if l.uses[v] > 1 {
		x = l.m.compact(x)
	}
	l.forms[v][s], l.has[v][s] = x, true
}

// constant returns the residue of v, if v is a constant.
func (l *modular) constant(v ir.Value) (c uint64, ok bool) {
	if in := l.f.Code[v]; in.Op == ir.OpConst {
		return l.field.FromRat(l.f.Consts[in.A])
	}
	return 0, false
}

// at returns v, or its negative, at a scale.
func (l *modular) at(v ir.Value, s scale, negative bool) residue {
	if c, ok := l.constant(v); ok {
		if negative {
			c = l.field.Neg(c)
		}
		if s == scaled {
			c = l.m.timesR(c)
		}
		return l.m.constant(c)
	}
	if !l.has[v][s] {
		factor := uint64(1)
		if s == scaled {
			factor = l.m.timesR(l.m.timesR(1))
		}
		l.define(v, s, l.m.mul(l.forms[v][1-s], l.m.constant(factor)))
	}
	if negative {
		return l.m.neg(l.forms[v][s])
	}
	return l.forms[v][s]
}

// reduced returns v at a scale, in [0, p).
func (l *modular) reduced(v ir.Value, s scale) machine.Value {
	x := l.m.canonical(l.at(v, s, false))
	l.forms[v][s] = x
	return x.value
}

func (l *modular) condition(in ir.Instr) machine.Value {
	isZero := func(v ir.Value) machine.Value {
		s := plain
		if l.has[v][scaled] {
			s = scaled
		}
		return l.Emit(machine.IntEqual, l.reduced(v, s), l.Bits(0))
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

func (l *modular) element(v ir.Value) residue {
	switch in, s := l.f.Code[v], l.scale[v]; in.Op {
	case ir.OpSelect:
		x, y := l.at(in.B, s, false), l.at(in.C, s, false)
		return residue{l.Emit(machine.Select, l.values[in.A], x.value, y.value), max(x.max, y.max)}
	case ir.OpDiv:
		return l.m.mul(l.at(in.A, s, false), l.inverse(in.B))
	}
	return l.sum(v)
}

// inverse returns 1/v, scaled, by Fermat's little theorem. That of zero is zero.
func (l *modular) inverse(v ir.Value) residue {
	if _, ok := l.inverses[v]; !ok {
		if l.chain == nil {
			l.chain = addchain.Find(l.field.P() - 2)
		}
		powers := []residue{l.m.compact(l.at(v, scaled, false))}
		for _, link := range l.chain {
			powers = append(powers, l.m.compact(l.m.mul(powers[link.Left], powers[link.Right])))
		}
		l.inverses[v] = powers[len(l.chain)]
	}
	return l.inverses[v]
}

type term struct {
	value    ir.Value
	negative bool
}

// terms takes apart the tree of absorbed values under root.
func (l *modular) terms(root ir.Value) (products, others []term) {
	for stack := []term{{root, false}}; len(stack) > 0; {
		t := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		switch in := l.f.Code[t.value]; {
		case t.value != root && !l.absorbed[t.value]:
			others = append(others, t)
		case in.Op == ir.OpMul:
			products = append(products, t)
		case in.Op == ir.OpNeg:
			stack = append(stack, term{in.A, !t.negative})
		default:
			left, right := term{in.A, t.negative}, term{in.B, t.negative != (in.Op == ir.OpSub)}
			if left.value > right.value {
				left, right = right, left
			}
			stack = append(stack, right, left)
		}
	}
	return products, others
}

func (l *modular) sum(root ir.Value) residue {
	s := l.scale[root]
	products, others := l.terms(root)
	var parts []residue
	if len(products) > 0 {
		parts = append(parts, l.products(products, s))
	}
	for _, t := range others {
		parts = append(parts, l.at(t.value, s, t.negative))
	}
	total := parts[0]
	for _, part := range parts[1:] {
		total = l.m.add(total, part)
	}
	return total
}

func (l *modular) products(terms []term, s scale) residue {
	products := make([]product, len(terms))
	for i, t := range terms {
		multiplicand, multiplier := l.roles(l.f.Code[t.value])
		if c, _ := l.constant(multiplier); len(terms) == 1 && (c == 2 || c == 4) {
			x := l.at(multiplicand, s, t.negative)
			for ; c > 1; c /= 2 {
				x = l.m.compact(x)
				x = l.m.add(x, x)
			}
			return x
		}
		products[i] = product{l.at(multiplicand, s, false), l.at(multiplier, scaled, t.negative)}
	}
	return l.m.dot(products)
}
