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
}

// Has reports whether any step is an op.
func (r *Routine) Has(op Op) bool {
	return slices.ContainsFunc(r.Steps, func(s Step) bool { return s.Op == op })
}

// Compile schedules p and allocates its registers. It tries a few orders, each in time linear in
// the length of p, and keeps the one that gives the shortest routine.
func Compile(p *Program, target *Target) *Routine {
	g := newGraph(p)
	var best *Routine
	for _, order := range [][]Value{g.asWritten(), g.depthFirst()} {
		if r := allocate(p, g.fenced(g.eager(order)), target); best == nil || len(r.Steps) < len(best.Steps) {
			best = r
		}
	}
	best.sortSlots()
	return best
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
