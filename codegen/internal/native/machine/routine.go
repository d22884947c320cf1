package machine

import (
	"cmp"
	"slices"
)

// Operands is a set of an instruction's operands.
type Operands uint8

// The operands.
const (
	A Operands = 1 << iota
	B
	C
)

func (s Operands) has(k int) bool { return s>>k&1 != 0 }

// Form is what an instruction set asks of the operands of an instruction.
type Form struct {
	// Memory holds the operands of which one may be read from memory.
	Memory Operands
	// Tied, unless empty, holds the operands of which one must share the result's register.
	Tied Operands
}

// Target describes an instruction set to the allocator.
type Target struct {
	Registers int
	Forms     [NumOps]Form
	// ConstOperands says that a constant, like a spilled value, may be a memory operand.
	ConstOperands bool
	// Batch says that there are many vectors to compute, and so other work to overlap with.
	Batch bool
	// StoreRun is how many vectors to write to an output in a row when there are many outputs.
	StoreRun int
	// CachedSlots is about how many slots the first-level cache holds, or 0 if that is not to count.
	CachedSlots int
	// Short says that a batch has few vectors, so that at most two are computed side by side.
	Short bool
}

// Space is a kind of place.
type Space uint8

// The places of a value.
const (
	Nowhere  Space = iota
	Register       // a vector register
	Slot           // a vector on the stack
	Pool           // a constant
)

// Place is where a value is.
type Place struct {
	Space Space
	Index int32
}

// Step is an instruction on places. Only a [Move] writes to a slot.
type Step struct {
	Op   Op
	Copy uint8 // see [Instr]
	Tied uint8 // for a form with a tie, the operand that is Dst
	Imm  int32
	Dst  Place
	Args [3]Place
}

// Routine is a program that is ready to be printed.
type Routine struct {
	Steps  []Step
	Consts []uint64
	// Slots is the number of stack slots. The busiest have the lowest numbers.
	Slots int
	// Copies is the number of consecutive vectors that the steps compute side by side.
	Copies int
}

// Count returns how many steps are an op.
func (r *Routine) Count(op Op) (n int) {
	for i := range r.Steps {
		if r.Steps[i].Op == op {
			n++
		}
	}
	return n
}

// sortSlots gives the busiest slots the lowest numbers, which have the shortest encodings.
func (r *Routine) sortSlots() {
	eachSlot := func(visit func(index *int32)) {
		for i := range r.Steps {
			s := &r.Steps[i]
			for _, place := range [...]*Place{&s.Dst, &s.Args[0], &s.Args[1], &s.Args[2]} {
				if place.Space == Slot {
					visit(&place.Index)
				}
			}
		}
	}
	accesses, ranked, rank := make([]int, r.Slots), make([]int32, r.Slots), make([]int32, r.Slots)
	eachSlot(func(index *int32) { accesses[*index]++ })
	for i := range ranked {
		ranked[i] = int32(i)
	}
	slices.SortStableFunc(ranked, func(a, b int32) int { return cmp.Compare(accesses[b], accesses[a]) })
	for i, slot := range ranked {
		rank[slot] = int32(i)
	}
	eachSlot(func(index *int32) { *index = rank[*index] })
}
