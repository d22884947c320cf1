package machine

import (
	"math"
	"math/bits"
)

const (
	never = math.MaxInt32 // the next use of a dead value
	none  = -1
)

// allocator walks a schedule once. When it runs out of registers it evicts, after Belady, the value
// that is used farthest ahead. A value is written to the stack at most once.
type allocator struct {
	*Program
	target  *Target
	routine Routine

	now       int32
	following [][3]int32 // for each position and operand, the next position that reads the same value
	nextUse   []int32
	register  []int8
	home      []Place // where the value is in memory, if it is
	holder    []Value
	free      uint64 // a set of registers
	pinned    uint64 // the registers that the current instruction reads
	freeSlots []int32
}

func allocate(p *Program, order []Value, target *Target) *Routine {
	n := len(p.Code)
	a := &allocator{
		Program: p, target: target,
		routine:   Routine{Steps: make([]Step, 0, len(order)*3/2), Consts: p.Consts, Copies: 1},
		following: make([][3]int32, len(order)), nextUse: make([]int32, n),
		register: make([]int8, n), home: make([]Place, n),
		holder: make([]Value, target.Registers), free: 1<<target.Registers - 1,
	}
	for v, in := range p.Code {
		a.nextUse[v], a.register[v] = never, none
		if in.Op == Const {
			a.home[v] = Place{Pool, in.Imm}
		}
	}
	for i := len(order) - 1; i >= 0; i-- {
		operands := p.Code[order[i]].Operands()
		for k, v := range operands {
			a.following[i][k] = a.nextUse[v]
		}
		for _, v := range operands {
			a.nextUse[v] = int32(i)
		}
	}
	for i, v := range order {
		a.now = int32(i)
		a.instruction(v)
	}
	routine := a.routine
	return &routine
}

func (a *allocator) instruction(v Value) {
	in := &a.Code[v]
	operands, form := in.Operands(), a.target.Forms[in.Op]
	a.pinned = 0
	for k, operand := range operands {
		a.nextUse[operand] = a.following[a.now][k]
		if r := a.register[operand]; r != none {
			a.pinned |= 1 << r
		}
	}
	for _, operand := range operands {
		if occurrences(operands, operand) > 1 {
			a.load(operand)
		}
	}
	tied := a.chooseTied(operands, form)
	memory := a.chooseMemory(operands, form, tied)
	for k, operand := range operands {
		if k != tied && k != memory {
			a.load(operand)
		}
	}
	step := Step{Op: in.Op, Copy: in.Copy, Imm: in.Imm}
	for k, operand := range operands {
		step.Args[k] = a.place(operand)
	}
	if tied != none {
		step.Dst = a.overwritable(operands[tied])
		step.Tied, step.Args[tied] = uint8(tied), step.Dst
	}
	for _, operand := range operands {
		if a.nextUse[operand] == never {
			a.unbind(operand)
		}
	}
	if !in.Op.IsEffect() {
		if tied == none {
			a.pinned = 0 // operands are read before the result is written
			step.Dst = a.vacancy()
		}
		a.bind(v, step.Dst)
	}
	a.routine.Steps = append(a.routine.Steps, step)
	// Slots are released last, lest a spill made for this step overwrite one of its operands.
	for _, operand := range operands {
		if home := a.home[operand]; a.nextUse[operand] == never && home.Space == Slot {
			a.freeSlots, a.home[operand] = append(a.freeSlots, home.Index), Place{}
		}
	}
}

// chooseTied returns the operand that is cheapest to overwrite.
func (a *allocator) chooseTied(operands []Value, form Form) int {
	tied, best := none, int64(-1)
	for k, v := range operands {
		if !form.Tied.has(k) {
			continue
		}
		merit := a.evictability(v)
		switch resident := a.register[v] != none; {
		case resident && a.nextUse[v] == never:
			return k
		case !resident:
			merit += 1 << 40 // it can be loaded straight into the result's register
		}
		if merit > best {
			tied, best = k, merit
		}
	}
	return tied
}

// chooseMemory returns the operand, if any, that is best left in memory.
func (a *allocator) chooseMemory(operands []Value, form Form, tied int) int {
	memory := none
	for k, v := range operands {
		if k != tied && form.Memory.has(k) && a.register[v] == none && a.readable(v) &&
			(memory == none || a.nextUse[v] > a.nextUse[operands[memory]]) {
			memory = k
		}
	}
	if memory != none && a.worthLoading(operands[memory]) {
		return none
	}
	return memory
}

func (a *allocator) readable(v Value) bool { return a.home[v].Space == Slot || a.target.ConstOperands }

// worthLoading reports whether v is used again so soon that a register would save work.
func (a *allocator) worthLoading(v Value) bool {
	const soon = 8
	return a.nextUse[v]-a.now <= soon
}

// evictability grows with the distance to the next use, and is greater if eviction needs no store.
func (a *allocator) evictability(v Value) int64 {
	distance := int64(a.nextUse[v] - a.now)
	if a.home[v].Space != Nowhere {
		return 3 * distance
	}
	return distance
}

// victim returns the value that is best evicted, among the registers outside the set kept.
func (a *allocator) victim(kept uint64) Value {
	victim, best := Value(none), int64(-1)
	for r, v := range a.holder {
		if kept>>r&1 == 0 {
			if merit := a.evictability(v); merit > best {
				victim, best = v, merit
			}
		}
	}
	return victim
}

// vacancy returns a register that holds nothing.
func (a *allocator) vacancy() Place {
	if a.free == 0 {
		a.evict(a.victim(a.pinned))
	}
	return Place{Register, int32(bits.TrailingZeros64(a.free))}
}

// overwritable returns a register with the contents of v that nothing later will expect there.
func (a *allocator) overwritable(v Value) Place {
	from := a.place(v)
	if from.Space == Register {
		if a.nextUse[v] == never {
			return from
		}
		if a.free == 0 && a.victim(a.pinned&^(1<<from.Index)) == v {
			a.evict(v)
			return from
		}
	}
	to := a.vacancy()
	a.move(to, from)
	return to
}

func (a *allocator) evict(v Value) {
	if a.home[v].Space == Nowhere {
		if n := len(a.freeSlots); n > 0 {
			a.home[v], a.freeSlots = Place{Slot, a.freeSlots[n-1]}, a.freeSlots[:n-1]
		} else {
			a.home[v] = Place{Slot, int32(a.routine.Slots)}
			a.routine.Slots++
		}
		a.move(a.home[v], a.place(v))
	}
	a.unbind(v)
}

func (a *allocator) load(v Value) {
	if a.register[v] == none {
		to := a.vacancy()
		a.move(to, a.home[v])
		a.bind(v, to)
		a.pinned |= 1 << to.Index
	}
}

func (a *allocator) move(to, from Place) {
	a.routine.Steps = append(a.routine.Steps, Step{Op: Move, Dst: to, Args: [3]Place{from}})
}

func (a *allocator) place(v Value) Place {
	if r := a.register[v]; r != none {
		return Place{Register, int32(r)}
	}
	return a.home[v]
}

func (a *allocator) bind(v Value, to Place) {
	a.register[v], a.holder[to.Index] = int8(to.Index), v
	a.free &^= 1 << to.Index
}

func (a *allocator) unbind(v Value) {
	if r := a.register[v]; r != none {
		a.register[v] = none
		a.free |= 1 << r
	}
}
