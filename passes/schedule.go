package passes

import (
	"cmp"
	"slices"

	"github.com/slpc-dev/slpc/ir"
)

// registerNeeds returns, for each value, how many values must be live to compute it with nothing
// kept from before: its Sethi–Ullman number.
func registerNeeds(f *ir.Func) []int32 {
	needs := make([]int32, len(f.Code))
	var operands []ir.Value
	for v, in := range f.Code {
		if occupies(in) {
			needs[v] = 1
		}
		operands = byDecreasing(operands[:0], f, ir.Value(v), needs)
		held := int32(0)
		for _, operand := range operands {
			if needs[v] = max(needs[v], held+needs[operand]); occupies(f.Code[operand]) {
				held++
			}
		}
	}
	return needs
}

// byDecreasing fills an empty slice with the distinct operands of v, by decreasing weight.
func byDecreasing(operands []ir.Value, f *ir.Func, v ir.Value, weight []int32) []ir.Value {
	for operand := range f.Operands(v) {
		operands = append(operands, operand)
	}
	slices.SortFunc(operands, func(a, b ir.Value) int { return cmp.Or(cmp.Compare(weight[b], weight[a]), cmp.Compare(a, b)) })
	return slices.Compact(operands)
}

// readers lists, for each value, the instructions that read it, in order.
type readers struct {
	start []int32
	list  []ir.Value
}

func newReaders(f *ir.Func) readers {
	r := readers{start: make([]int32, len(f.Code)+2)}
	for v := range f.Code {
		for operand := range f.Operands(ir.Value(v)) {
			r.start[operand+2]++
		}
	}
	for v := range f.Code {
		r.start[v+2] += r.start[v+1]
	}
	r.list = make([]ir.Value, r.start[len(f.Code)+1])
	for v := range f.Code {
		for operand := range f.Operands(ir.Value(v)) {
			r.list[r.start[operand+1]] = ir.Value(v)
			r.start[operand+1]++
		}
	}
	return r
}

func (r readers) of(v ir.Value) []ir.Value { return r.list[r.start[v]:r.start[v+1]] }

// hasten follows an order, but runs an instruction as soon as it is ready if it ends the life of
// an operand, which cannot raise the number of live values.
func hasten(f *ir.Func, r readers, order []ir.Value) []ir.Value {
	n := len(f.Code)
	waiting, unread, done := make([]int32, n), make([]int32, n), make([]bool, n)
	for v := range f.Code {
		unread[v] = int32(len(r.of(ir.Value(v))))
		for _, reader := range r.of(ir.Value(v)) {
			if !f.Code[v].Op.IsLeaf() {
				waiting[reader]++
			}
		}
	}
	frees := func(v ir.Value) bool {
		in := f.Code[v]
		for operand := range f.Operands(v) {
			if occupies(f.Code[operand]) && (unread[operand] == 1 || unread[operand] == 2 && in.Op.Arity() == 2 && in.A == in.B) {
				return true
			}
		}
		return false
	}
	hastened := make([]ir.Value, 0, len(order))
	var stack []ir.Value
	for _, next := range order {
		for stack = append(stack, next); len(stack) > 0; {
			v := stack[len(stack)-1]
			if stack = stack[:len(stack)-1]; done[v] || f.Code[v].Op.IsLeaf() || v != next && (waiting[v] > 0 || !frees(v)) {
				continue
			}
			done[v], hastened = true, append(hastened, v)
			for operand := range f.Operands(v) {
				if unread[operand]--; unread[operand] == 1 {
					stack = append(stack, r.of(operand)...)
				}
			}
			for _, reader := range r.of(v) {
				if waiting[reader]--; waiting[reader] == 0 {
					stack = append(stack, reader)
				}
			}
		}
	}
	return hastened
}

// arrange returns f with its leaves first and then the other instructions in the given order. One
// may be repeated, and is then computed again; that is why no builder is used.
func arrange(f *ir.Func, order []ir.Value) *ir.Func {
	g := *f
	g.Code, g.Lists, g.Outputs = make([]ir.Instr, 0, max(len(order), len(f.Code))), nil, nil
	renamed := make([]ir.Value, len(f.Code))
	for v, in := range f.Code {
		if in.Op.IsLeaf() {
			renamed[v], g.Code = ir.Value(len(g.Code)), append(g.Code, in)
		}
	}
	rename := func(values []ir.Value) []ir.Value {
		values = slices.Clone(values)
		for i, v := range values {
			values[i] = renamed[v]
		}
		return values
	}
	for _, v := range order {
		in := f.Code[v]
		if in.Op == ir.OpPack {
			g.Lists, in.A = append(g.Lists, rename(f.Lists[in.A])), ir.Value(len(g.Lists))
		}
		for _, operand := range []*ir.Value{&in.A, &in.B, &in.C}[:in.Op.Arity()] {
			*operand = renamed[*operand]
		}
		renamed[v], g.Code = ir.Value(len(g.Code)), append(g.Code, in)
	}
	if g.Outputs = rename(f.Outputs); f.CanFail {
		g.OK = renamed[f.OK]
	}
	return &g
}

// depthFirst orders the instructions other than leaves, with the heaviest operand of each first.
func depthFirst(f *ir.Func, weight []int32) []ir.Value {
	order := postorder(len(f.Code), f.Roots(), func(operands []ir.Value, v ir.Value) []ir.Value { return byDecreasing(operands, f, v, weight) })
	return slices.DeleteFunc(order, func(v ir.Value) bool { return f.Code[v].Op.IsLeaf() })
}

// schedule returns f in the order, among a few depth-first ones, that keeps fewest values live.
func (o *optimizer) schedule(f *ir.Func) (*ir.Func, error) {
	n, r := len(f.Code), newReaders(f)
	sizes, positions := make([]int32, n), make([]int32, n)
	for v := range f.Code {
		sizes[v], positions[v] = 1, int32(-v)
		for operand := range f.Operands(ir.Value(v)) {
			sizes[v] = min(sizes[v]+sizes[operand], 1<<29)
		}
	}
	smallFirst := make([]int32, n)
	for v, size := range sizes {
		smallFirst[v] = -size
	}
	best, least := f, peakLive(f)
	for _, weight := range [][]int32{registerNeeds(f), sizes, smallFirst, positions} {
		if err := o.ctx.Err(); err != nil {
			return nil, err
		}
		g := arrange(f, hasten(f, r, depthFirst(f, weight)))
		if live := peakLive(g); live < least {
			best, least = g, live
		}
	}
	return best, nil
}
