package machine

import (
	"cmp"
	"slices"
)

// graph is a program's live instructions, with the edges from each value to its readers.
type graph struct {
	*Program
	uses    []int32
	start   []int32 // the readers of v are readers[start[v]:start[v+1]], once for each operand
	readers []Value
}

func newGraph(p *Program) *graph {
	g := &graph{Program: p, uses: p.Uses(), start: make([]int32, len(p.Code)+1)}
	for v, n := range g.uses {
		g.start[v+1] = g.start[v] + n
	}
	g.readers = make([]Value, g.start[len(p.Code)])
	fill := slices.Clone(g.start)
	for _, v := range g.asWritten() {
		for _, operand := range p.Code[v].Operands() {
			g.readers[fill[operand]] = v
			fill[operand]++
		}
	}
	return g
}

func (g *graph) readersOf(v Value) []Value { return g.readers[g.start[v]:g.start[v+1]] }

func (g *graph) isLeaf(v Value) bool { return g.Code[v].Op <= Load }

// asWritten lists the live instructions, leaves aside, in the program's own order.
func (g *graph) asWritten() []Value {
	order := make([]Value, 0, len(g.Code))
	for i := range g.Code {
		if v := Value(i); !g.isLeaf(v) && (g.uses[v] > 0 || g.Code[v].Op.IsEffect()) {
			order = append(order, v)
		}
	}
	return order
}

// depthFirst lists the live instructions, leaves aside, so that each is computed when it is first
// needed. As in Sethi and Ullman's order for trees, the operand that needs most registers is first.
func (g *graph) depthFirst() []Value {
	written := g.asWritten()
	need, sorted := make([]int32, len(g.Code)), make([]Instr, len(g.Code))
	for _, v := range written {
		sorted[v] = g.Code[v]
		operands := sorted[v].Operands()
		slices.SortStableFunc(operands, func(a, b Value) int { return cmp.Compare(need[b], need[a]) })
		need[v] = 1
		for k, operand := range operands {
			if !g.isLeaf(operand) {
				need[v] = max(need[v], need[operand]+int32(k))
			}
		}
	}
	order, done := make([]Value, 0, len(written)), make([]bool, len(g.Code))
	var stack []Value
	for _, root := range written {
		if g.Code[root].Op.IsEffect() {
			stack = append(stack, root)
		}
		for len(stack) > 0 {
			v := stack[len(stack)-1]
			operands := sorted[v].Operands()
			if k := slices.IndexFunc(operands, func(a Value) bool { return !done[a] && !g.isLeaf(a) }); k >= 0 {
				stack = append(stack, operands[k])
				continue
			}
			order, done[v], stack = append(order, v), true, stack[:len(stack)-1]
		}
	}
	return order
}

// eager follows order, but runs at once whatever is ready and reads a value for the last time,
// since that never raises the number of live values. It puts each load before its first reader.
func (g *graph) eager(order []Value) []Value {
	result, done := make([]Value, 0, len(g.Code)), make([]bool, len(g.Code))
	unread := slices.Clone(g.uses)
	frees := func(v Value) bool {
		in := &g.Code[v]
		if in.Op == StorePair {
			return false // stores to one cache line are faster in a row
		}
		last := in.Op.IsEffect()
		for _, a := range in.Operands() {
			if !done[a] && g.Code[a].Op != Const {
				return false
			}
			last = last || done[a] && int(unread[a]) == occurrences(in.Operands(), a)
		}
		return last
	}
	var candidates []Value
	run := func(v Value) {
		for _, a := range g.Code[v].Operands() {
			if !done[a] && g.Code[a].Op == Load {
				result, done[a] = append(result, a), true
			}
			if unread[a]--; unread[a] == 1 {
				candidates = append(candidates, g.readersOf(a)...)
			}
		}
		result, done[v] = append(result, v), true
		candidates = append(candidates, g.readersOf(v)...)
	}
	for _, v := range order {
		if !done[v] {
			run(v)
		}
		for i := 0; i < len(candidates); i++ {
			if c := candidates[i]; !done[c] && frees(c) {
				run(c)
			}
		}
		candidates = candidates[:0]
	}
	return result
}

func occurrences(operands []Value, v Value) (n int) {
	for _, a := range operands {
		if a == v {
			n++
		}
	}
	return n
}

// fenced moves every load and every [Leave] before every write, so that outputs may alias inputs.
// It puts the fence where the fewest loads and writes have to cross it.
func (g *graph) fenced(order []Value) []Value {
	writes := func(v Value) bool { return g.Code[v].Op.writes() }
	fence, crossings, fewest := 0, 0, 0
	for i, v := range order {
		op := g.Code[v].Op
		if op == Load {
			crossings--
		} else if writes(v) {
			crossings++
		}
		if op == Leave || crossings < fewest {
			fence, fewest = i+1, crossings
		}
	}
	result := make([]Value, 0, len(order))
	keep := func(part []Value, wanted func(Value) bool) {
		for _, v := range part {
			if wanted(v) {
				result = append(result, v)
			}
		}
	}
	keep(order[:fence], func(v Value) bool { return !writes(v) })
	keep(order[fence:], func(v Value) bool { return g.Code[v].Op == Load })
	keep(order[:fence], writes)
	keep(order[fence:], func(v Value) bool { return g.Code[v].Op != Load })
	return result
}
