package machine

const (
	// Cached is about the most instructions that a processor keeps decoded. A longer routine is
	// bound by instruction fetch, and only its length matters.
	Cached = 5000
	// Streams is about the most slices that a processor's caches and prefetchers follow at once.
	Streams = 16
	// longestWide bounds the instructions of all copies together, and so the growth of the source.
	longestWide = 40_000
	// window is how far an instruction may be moved up to hide a latency.
	window = 96
)

// Compile schedules p and allocates its registers. It tries a few orders, each in time linear in
// the length of p. If it is faster to compute several vectors side by side, it returns a second
// routine that does.
func Compile(p *Program, target *Target) (single, wide *Routine) {
	g := newGraph(p)
	var order []Value
	for _, candidate := range [][]Value{g.eager(g.asWritten()), g.eager(g.depthFirst())} {
		if r := allocate(p, g.fenced(candidate), target); single == nil || r.cost() < single.cost() {
			order, single = candidate, r
		}
	}
	if target.CachedSlots > 0 && single.Slots > 2*target.CachedSlots {
		h, recomputed := recompute(p, order)
		if r := allocate(h.Program, h.fenced(recomputed), target); r.Slots < single.Slots {
			single = r
		}
	} else if len(single.Steps) <= Cached {
		// Overlapping chains is worth a few spills, but not many.
		if r := allocate(p, g.fenced(g.interleave(order, window)), target); 100*r.cost() <= 103*single.cost() {
			single = r
		}
	}
	single.sortSlots()
	copies := max(g.copiesForLatency(order), copiesForStores(single, target))
	if target.Short {
		copies = min(g.copiesForLatency(order), 2)
	}
	if copies > 1 && target.Batch {
		copied, copiedOrder := replicate(p, order, copies)
		wide = allocate(copied, newGraph(copied).fenced(copiedOrder), target)
		wide.Copies = copies
		wide.sortSlots()
	}
	return single, wide
}

// cost counts a slot like a step, since a large stack leaves the first-level cache.
func (r *Routine) cost() int { return len(r.Steps) + r.Slots }

// copiesForLatency returns how many vectors can be computed in about the time that the longest chain
// of dependent instructions takes for one.
func (g *graph) copiesForLatency(order []Value) int {
	const overlapped = 64 // the processor overlaps successive runs of so short a program by itself
	finish, chain := make([]int32, len(g.Code)), 0
	for _, v := range order {
		for _, operand := range g.Code[v].Operands() {
			finish[v] = max(finish[v], finish[operand])
		}
		finish[v] += g.Code[v].Op.latency()
		chain = max(chain, int(finish[v]))
	}
	for copies := 4; copies > 1 && len(order) > overlapped; copies /= 2 {
		length, perCycle := copies*len(order), 3
		if length > Cached {
			perCycle = 2
		}
		if length <= min(perCycle*chain, longestWide) {
			return copies
		}
	}
	return 1
}

// copiesForStores returns how many vectors to write to each output in a row. Go aligns long slices
// to pages, so the same lane of every output falls into one set of the cache. With more outputs than
// the set has ways, storing a line at a time is up to ten times slower.
func copiesForStores(r *Routine, target *Target) int {
	// Past some steps for each store, the spills of so many copies cost more than they can save.
	const stepsPerStore = 16
	if stores := r.Count(Store); stores > Streams && len(r.Steps) <= min(stepsPerStore*stores, longestWide/max(target.StoreRun, 1)) {
		return target.StoreRun
	}
	return 1
}

// replicate returns a program that runs p on several consecutive vectors, and an order that takes
// them in turns.
func replicate(p *Program, order []Value, copies int) (*Program, []Value) {
	q, first := &Program{Consts: p.Consts}, make([]Value, len(p.Code))
	for v, in := range p.Code {
		if in.Op == Const {
			first[v] = q.EmitImm(Const, int(in.Imm))
		}
	}
	copied := make([]Value, 0, copies*len(order))
	for _, v := range order {
		first[v] = Value(len(q.Code))
		for c := range copies {
			in := p.Code[v]
			in.Copy = uint8(c)
			for k, operand := range in.Operands() {
				if in.Args[k] = first[operand]; p.Code[operand].Op != Const {
					in.Args[k] += Value(c)
				}
			}
			copied, q.Code = append(copied, Value(len(q.Code))), append(q.Code, in)
		}
	}
	return q, copied
}

// PairStores returns p with the stores of outputs i and i + 1 made one, wherever neighbours(i).
// The stores of p must be consecutive and in order.
func PairStores(p *Program, neighbours func(i int) bool) *Program {
	q := &Program{Consts: p.Consts, Code: make([]Instr, 0, len(p.Code))}
	for v := 0; v < len(p.Code); v++ {
		in := p.Code[v]
		if in.Op == Store && neighbours(int(in.Imm)) {
			v++
			in.Op, in.Args[1] = StorePair, p.Code[v].Args[0]
		}
		q.Code = append(q.Code, in)
	}
	return q
}
