package passes

import (
	"cmp"
	"slices"

	"github.com/slpc-dev/slpc/ir"
)

// clock tells when the values of a builder are ready on a machine with unlimited parallelism.
type clock struct {
	*ir.Builder
	machine machine
	ready   []int64
}

func newClock(d ir.Domain, m machine) *clock { return &clock{Builder: ir.NewBuilder(d), machine: m} }

// time returns when v is ready. An array is ready when [clock.copy] says.
func (c *clock) time(v ir.Value) int64 {
	for len(c.ready) <= int(v) {
		in := c.Instr(ir.Value(len(c.ready)))
		latest := int64(0)
		for _, operand := range []ir.Value{in.A, in.B, in.C}[:in.Op.Arity()] {
			latest = max(latest, c.ready[operand])
		}
		c.ready = append(c.ready, latest+c.machine.timing(in.Op).latency)
	}
	return c.ready[v]
}

// copy is [ir.Builder.Copy] that also times arrays and calls.
func (c *clock) copy(f *ir.Func, v ir.Value, renamed []ir.Value, calleeDepths []int64) ir.Value {
	copied := c.Copy(f, v, renamed)
	if in := f.Code[v]; in.Type == ir.Array {
		at := c.time(copied)
		for operand := range f.Operands(v) {
			at = max(at, c.time(renamed[operand]))
		}
		if in.Op.IsCall() {
			at = c.time(renamed[in.A]) + calleeDepths[in.B]*c.machine.sum.latency
		}
		c.ready[copied] = at
	}
	return copied
}

// calleeDepths returns the depth of each entry of f.Callees, capped so that times cannot overflow.
func calleeDepths(f *ir.Func) []int64 {
	depths, measured := make([]int64, len(f.Callees)), map[*ir.Func]Stats{}
	for _, g := range ir.Reachable(f) {
		if g != f {
			measured[g] = measure(g, measured)
		}
	}
	for i, c := range f.Callees {
		depths[i] = min(plusTimes(0, measured[c.Func].Depth, int64(max(c.Count, 1))), 1<<30)
	}
	return depths
}

// operand is a part of a sum or a product that is being arranged.
type operand struct {
	value   ir.Value
	ready   int64
	order   int  // breaks ties, as written
	fusable bool // a product that can be fused into the sum
}

func byArrival(a, b operand) int {
	return cmp.Or(cmp.Compare(a.ready, b.ready), cmp.Compare(a.order, b.order))
}

// rebalance arranges each sum and product so that what arrives last goes in last. Sums are first
// cut into chains of up to run operands, along which every product is fused.
func rebalance(f *ir.Func, m machine, run int) (*ir.Func, error) {
	t, c, depths := newTrees(f), newClock(f.Domain, m), calleeDepths(f)
	renamed := make([]ir.Value, len(f.Code))
	queue := minHeap[operand]{compare: byArrival}
	var leaves []signed
	var operands []operand
	for i, in := range f.Code {
		v := ir.Value(i)
		if t.inner[v] {
			continue
		}
		if !isSum(in.Op) && in.Op != ir.OpMul {
			renamed[v] = c.copy(f, v, renamed, depths)
			continue
		}
		leaves, operands = t.leaves(leaves[:0], v), operands[:0]
		for k, leaf := range leaves {
			x := withSign(c.Builder, renamed[leaf.value], leaf.minus)
			operands = append(operands, operand{x, c.time(x), k, m.fuses && t.uses[leaf.value] == 1 && f.Code[leaf.value].Op == ir.OpMul})
		}
		combine, size := c.Add, run
		if in.Op == ir.OpMul {
			combine, size = c.Mul, 1
		}
		slices.SortFunc(operands, byArrival)
		for chain := range slices.Chunk(operands, size) {
			// A chain that starts with two products leaves one of them unfused.
			if plain := slices.IndexFunc(chain, func(x operand) bool { return !x.fusable }); plain > 1 {
				slices.Reverse(chain[:plain+1])
				slices.Reverse(chain[1 : plain+1])
			}
			sum := chain[0].value
			for _, x := range chain[1:] {
				sum = combine(sum, x.value)
			}
			queue.push(operand{value: sum, ready: c.time(sum), order: chain[0].order})
		}
		for len(queue.items) > 1 {
			x, y := queue.pop(), queue.pop()
			both := combine(x.value, y.value)
			queue.push(operand{value: both, ready: c.time(both), order: min(x.order, y.order)})
		}
		renamed[v] = queue.pop().value
	}
	return c.FinishAs(f, renamed)
}

// balance arranges sums and products for the target. Long chains fuse best, and short ones finish soonest.
func (o *optimizer) balance(f *ir.Func) (*ir.Func, error) {
	best, m := f, machineFor(f.Domain)
	for _, run := range []int{32, 4, 1} {
		if !m.fuses && run > 1 {
			continue
		}
		g, err := rebalance(f, m, run)
		if err = cmp.Or(err, o.ctx.Err()); err != nil {
			return nil, err
		}
		if o.faster(g, best) && o.measure(g).length() <= o.measure(f).length() {
			best = g
		}
	}
	return best, nil
}
