package passes

import (
	"context"
	"math"

	"github.com/slpc-dev/slpc/ir"
)

// game is the pebble game: a value is computed when its operands hold pebbles, and takes one itself.
// With none left, the value that is cheapest to compute again, for how soon it is needed, loses its own.
type game struct {
	ctx context.Context
	f   *ir.Func
	// bound is the number of pebbles, and limit that of instructions.
	bound, limit int
	needs        []int32
	readers      readers
	price        []int64 // of computing a value with nothing kept

	at      ir.Value // the instruction of f that is due
	passed  []int32  // how many readers of a value come before that
	pebbled []bool
	pebbles []ir.Value
	pins    []int32 // a value that an instruction under way reads must keep its pebble
	wanted  []int32 // reads that the recomputation under way will make
	order   []ir.Value
}

func newGame(ctx context.Context, f *ir.Func, bound, limit int) *game {
	n := len(f.Code)
	g := &game{
		ctx: ctx, f: f, bound: bound, limit: limit, needs: registerNeeds(f), readers: newReaders(f), price: make([]int64, n),
		passed: make([]int32, n), pebbled: make([]bool, n), pins: make([]int32, n), wanted: make([]int32, n),
	}
	for v, in := range f.Code {
		if in.Op.IsLeaf() {
			g.pebbled[v] = true
			g.limit--
		}
		if occupies(in) {
			g.price[v] = 1
			for operand := range f.Operands(ir.Value(v)) {
				g.price[v] = min(g.price[v]+g.price[operand], 1<<36)
			}
		}
	}
	return g
}

// play returns the instructions in the order to run them, and reports whether the game was won.
func (g *game) play() ([]ir.Value, bool) {
	visited := make([]ir.Value, len(g.f.Code))
	var cone []ir.Value
	for i := range g.f.Code {
		g.at, cone = ir.Value(i), append(cone[:0], ir.Value(i))
		for k := 0; k < len(cone); k++ {
			if g.pebbled[cone[k]] {
				continue
			}
			for operand := range g.f.Operands(cone[k]) {
				if g.wanted[operand]++; visited[operand] != g.at {
					visited[operand], cone = g.at, append(cone, operand)
				}
			}
		}
		if !g.reach(g.at) {
			return nil, false
		}
		for _, v := range cone {
			g.wanted[v] = 0
		}
	}
	return g.order, true
}

// reach puts a pebble on goal, after computing again what that needs.
func (g *game) reach(goal ir.Value) bool {
	type task struct {
		value    ir.Value
		operands []ir.Value
		pinned   int
	}
	var stack []task
	start := func(v ir.Value) { stack = append(stack, task{v, byDecreasing(nil, g.f, v, g.needs), 0}) }
	if !g.pebbled[goal] {
		start(goal)
	}
	for len(stack) > 0 {
		t := &stack[len(stack)-1]
		if t.pinned < len(t.operands) {
			if next := t.operands[t.pinned]; g.pebbled[next] {
				g.pins[next]++
				t.pinned++
			} else {
				start(next)
			}
			continue
		}
		for _, operand := range t.operands {
			g.pins[operand]--
		}
		for operand := range g.f.Operands(t.value) {
			g.wanted[operand] = max(g.wanted[operand]-1, 0)
		}
		if len(g.order) >= g.limit || len(g.order)%256 == 0 && g.ctx.Err() != nil || occupies(g.f.Code[t.value]) && !g.place(t.value) {
			return false
		}
		g.pebbled[t.value], g.order, stack = true, append(g.order, t.value), stack[:len(stack)-1]
	}
	return true
}

// place finds a pebble for v.
func (g *game) place(v ir.Value) bool {
	if len(g.pebbles) < g.bound {
		g.pebbles = append(g.pebbles, v)
		return true
	}
	// A long list is sampled, from a place that moves, so that a step takes bounded time.
	const sample = 512
	victim, least := -1, int64(math.MaxInt64)
	for k := 0; k < len(g.pebbles) && (k < sample || victim < 0); k++ {
		i := (k + len(g.order)%len(g.pebbles)*(sample+1)) % len(g.pebbles)
		if u := g.pebbles[i]; g.pins[u] == 0 {
			if worth := g.worth(u, v == g.at); worth < least {
				victim, least = i, worth
			}
		}
	}
	if victim < 0 {
		return false
	}
	g.pebbled[g.pebbles[victim]], g.pebbles[victim] = false, v
	return true
}

// worth is what keeping v saves, per instruction that it must wait. Values that nothing more will
// read come last, and the dearest of those stay longest, since a recomputation may pass through them.
func (g *game) worth(v ir.Value, dueIsDone bool) int64 {
	const scale = 1 << 24
	if g.wanted[v] > 0 {
		return g.price[v] * scale
	}
	later := g.readers.of(v)[g.passed[v]:]
	for len(later) > 0 && (later[0] < g.at || dueIsDone && later[0] == g.at) {
		later = later[1:]
		g.passed[v]++
	}
	if len(later) == 0 {
		return g.price[v] - 1<<37
	}
	return g.price[v] * scale / int64(later[0]-g.at+2)
}
