package machine

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// digest stands for the value of an instruction: equal digests mean the same operation on the same operands.
func digest(op Op, imm int32, operands [3]uint64) uint64 {
	h := uint64(op)<<32 | uint64(imm)
	for _, x := range operands[:op.Arity()] {
		h = rand.NewPCG(h, x).Uint64()
	}
	return h
}

// stored returns what a routine stores, and fails if it loads after a store.
func stored(t *testing.T, r *Routine) (outputs []uint64) {
	held := map[Place]uint64{}
	for i := range r.Consts {
		held[Place{Pool, int32(i)}] = digest(Const, int32(i), [3]uint64{})
	}
	for _, s := range r.Steps {
		operands := [3]uint64{held[s.Args[0]], held[s.Args[1]], held[s.Args[2]]}
		switch {
		case s.Op == Load && outputs != nil:
			t.Fatal("an input is read after an output is written")
		case s.Op == Store:
			outputs = append(outputs, digest(s.Op, s.Imm, operands))
		case s.Op == Move:
			held[s.Dst] = operands[0]
		default:
			held[s.Dst] = digest(s.Op, s.Imm, operands)
		}
	}
	slices.Sort(outputs)
	return outputs
}

func TestRecomputingShrinksTheStackAndKeepsTheValues(t *testing.T) {
	random, p := rand.New(rand.NewPCG(1, 2)), &Program{}
	pick := func(from []Value) Value { return from[random.IntN(len(from))] }
	inputs := []Value{p.Bits(7)}
	for i := range 12 {
		inputs = append(inputs, p.EmitImm(Load, i))
	}
	var shared []Value
	for range 1500 {
		product := p.Emit([]Op{Mul, Mul, Div}[random.IntN(3)], pick(inputs), pick(inputs))
		shared = append(shared, product, p.Emit(Sub, product, pick(inputs)))
	}
	sum := inputs[1]
	for output := range 3 {
		for range 4000 {
			sum = p.Emit(MulAdd, pick(shared), pick(inputs), sum)
		}
		p.EmitImm(Store, output, sum)
	}

	var want []uint64
	values := make([]uint64, len(p.Code))
	for v, in := range p.Code {
		if values[v] = digest(in.Op, in.Imm, [3]uint64{values[in.Args[0]], values[in.Args[1]], values[in.Args[2]]}); in.Op == Store {
			want = append(want, values[v])
		}
	}
	slices.Sort(want)
	plain, _ := Compile(p, &Target{Registers: 16})
	small, _ := Compile(p, &Target{Registers: 16, CachedSlots: 256})
	if !slices.Equal(stored(t, plain), want) || !slices.Equal(stored(t, small), want) {
		t.Error("a routine stores other values than its program")
	}
	if small.Slots >= plain.Slots {
		t.Errorf("%d slots, and %d without recomputing", small.Slots, plain.Slots)
	}
}
