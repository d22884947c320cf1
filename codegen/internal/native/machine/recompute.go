package machine

import "slices"

const (
	// warm is about how many instructions an untouched slot stays in the first-level cache.
	warm = 1200
	// missCost is the number of instructions that are cheaper than a slot that has left it.
	missCost = 2
)

// recomputer copies a program in a given order. Where a value has not been touched for so long that
// its slot has left the first-level cache, it computes the value again from ones that are still there.
// The same instruction on the same operands gives the same bits.
type recomputer struct {
	from, to *Program
	order    []Value
	// latest is the newest copy of each value, and touched the position at which that was last needed.
	latest  []Value
	touched []int
}

// recompute returns a program with the values of p and a smaller stack, and its order.
func recompute(p *Program, order []Value) (*graph, []Value) {
	r := &recomputer{from: p, to: &Program{Consts: p.Consts}, latest: make([]Value, len(p.Code)), touched: make([]int, len(p.Code))}
	for v, in := range p.Code {
		if in.Op == Const {
			r.latest[v] = r.to.EmitImm(Const, int(in.Imm))
		}
	}
	for _, v := range order {
		for _, operand := range p.Code[v].Operands() {
			if r.spare(operand, missCost) >= 0 {
				r.refresh(operand)
			}
		}
		r.copy(v)
	}
	// An original is dead if every reader took a copy.
	g := newGraph(r.to)
	return g, slices.DeleteFunc(r.order, func(v Value) bool { return g.uses[v] == 0 && !g.Code[v].Op.IsEffect() })
}

func (r *recomputer) isCold(v Value) bool {
	return r.from.Code[v].Op != Const && len(r.order)-r.touched[v] > warm
}

// spare returns what is left of a budget of instructions once v is warm. It is negative if that is not enough.
func (r *recomputer) spare(v Value, budget int) int {
	in := &r.from.Code[v]
	switch {
	case budget < 0 || !r.isCold(v):
		return budget
	case in.Op == Load || in.Op == Div || in.Op == Sqrt: // an output may have overwritten an input
		return -1
	}
	budget--
	for _, operand := range in.Operands() {
		budget = r.spare(operand, budget)
	}
	return budget
}

func (r *recomputer) refresh(v Value) {
	if r.isCold(v) {
		for _, operand := range r.from.Code[v].Operands() {
			r.refresh(operand)
		}
		r.copy(v)
	}
}

func (r *recomputer) copy(v Value) {
	in := r.from.Code[v]
	for k, operand := range in.Operands() {
		in.Args[k], r.touched[operand] = r.latest[operand], len(r.order)
	}
	r.latest[v], r.touched[v] = Value(len(r.to.Code)), len(r.order)
	r.order, r.to.Code = append(r.order, r.latest[v]), append(r.to.Code, in)
}
