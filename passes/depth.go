package passes

import (
	"cmp"
	"slices"

	"github.com/slpc-dev/slpc/ir"
)

// flatten minimises depth. Sharing can stand in its way, so it also starts from the function as written.
func (o *optimizer) flatten(f *ir.Func) (*ir.Func, error) {
	level := func(g *ir.Func) (*ir.Func, error) { return rebalance(g, unitMachine, 1) }
	restructure := func(g *ir.Func) (*ir.Func, error) { return newContraction(g, 0).contract() }
	best := f
	for _, g := range slices.Compact([]*ir.Func{f, o.source}) {
		for _, step := range []func(*ir.Func) (*ir.Func, error){level, restructure, level} {
			next, err := step(g)
			if err := o.ctx.Err(); err != nil {
				return nil, err
			}
			if err == nil && keepsRange(o.source, next) && o.shallower(next, g) {
				g = next
			}
		}
		if o.shallower(g, best) {
			best = g
		}
	}
	return best, nil
}

// minEstrinLinks is the length from which a Horner chain holds up even a processor that overlaps calls.
const minEstrinLinks = 16

// estrin cuts the latency of the long Horner chains that the search has made, for a few squarings.
// A chain that the author wrote stays: the high powers might overflow where it does not.
func (o *optimizer) estrin(f *ir.Func) (*ir.Func, error) {
	before := o.measure(f)
	if f.Domain.Bits == 0 && f.Domain.Kind != ir.Modular || before.Depth < 2*minEstrinLinks {
		return f, nil
	}
	c := newContraction(f, minEstrinLinks)
	if !c.hasPath() || newContraction(o.source, minEstrinLinks).hasPath() {
		return f, nil
	}
	g, err := c.contract()
	if err != nil || o.measure(g).length() > before.length()+before.length()/8 {
		return f, err
	}
	return g, nil
}

// affine is the map from u to scale*u + offset.
type affine struct{ scale, offset ir.Value }

// contraction restructures formulas to logarithmic depth, after Brent. A formula falls into paths
// that follow its larger operand. Along a path every operation is an affine map of the value before
// it, and those maps compose in a balanced tree. A Horner chain comes out as Estrin's form.
type contraction struct {
	f *ir.Func
	// below is the operand in which the path through a value goes on; onPath marks those operands.
	below  []ir.Value
	onPath []bool
	// links counts the sums of a product on the path below a value. Only paths with minLinks are restructured.
	links    []int32
	minLinks int32
	// height is the longest chain from a value to a root.
	height, calleeDepths []int64
}

func newContraction(f *ir.Func, minLinks int32) *contraction {
	n, uses := len(f.Code), countUses(f)
	c := &contraction{f, make([]ir.Value, n), make([]bool, n), make([]int32, n), minLinks, make([]int64, n), calleeDepths(f)}
	size := make([]int64, n) // of the value written out as a formula
	for v, in := range f.Code {
		size[v] = 1
		for operand := range f.Operands(ir.Value(v)) {
			size[v] = plusTimes(size[v], size[operand], 1)
		}
		if !isRingOp(in.Op) {
			continue
		}
		below := in.A
		if in.Op != ir.OpNeg && cmp.Or(cmp.Compare(size[in.B], size[in.A]), cmp.Compare(in.B, in.A)) > 0 {
			below = in.B
		}
		c.below[v], c.onPath[below] = below, uses[below] == 1 && isRingOp(f.Code[below].Op)
		if c.onPath[below] {
			if c.links[v] = c.links[below]; isSum(in.Op) && f.Code[below].Op == ir.OpMul {
				c.links[v]++
			}
		}
	}
	for v := n - 1; v >= 0; v-- {
		own := unitMachine.timing(f.Code[v].Op).latency
		if f.Code[v].Op.IsCall() {
			own = c.calleeDepths[f.Code[v].B]
		}
		for operand := range f.Operands(ir.Value(v)) {
			c.height[operand] = max(c.height[operand], c.height[v]+own)
		}
	}
	return c
}

func (c *contraction) hasPath() bool {
	return slices.ContainsFunc(c.links, func(links int32) bool { return links >= c.minLinks })
}

func (c *contraction) contract() (*ir.Func, error) {
	// The first run finds what depth can be had, and the second pays only where that needs it.
	g, err := c.run(0)
	if err != nil {
		return nil, err
	}
	return c.run(Measure(g).Depth)
}

func (c *contraction) run(goal int64) (*ir.Func, error) {
	f, b := c.f, newClock(c.f.Domain, unitMachine)
	renamed := make([]ir.Value, len(f.Code))
	for i, in := range f.Code {
		v := ir.Value(i)
		renamed[v] = b.copy(f, v, renamed, c.calleeDepths)
		endsPath := isRingOp(in.Op) && !c.onPath[v] && c.onPath[c.below[v]] && c.links[v] >= c.minLinks
		if plain := b.time(renamed[v]); endsPath && plain+c.height[v] > goal {
			if composed := composeAll(b, c.path(b, v, renamed)); b.time(composed) < plain {
				renamed[v] = composed
			}
		}
	}
	return b.FinishAs(f, renamed)
}

// path returns the maps along the path that ends in v, outermost first. The last is a constant map.
func (c *contraction) path(b *clock, v ir.Value, renamed []ir.Value) (maps []affine) {
	for {
		in, below, step := c.f.Code[v], c.below[v], affine{b.One(), b.Zero()}
		other := in.A ^ in.B ^ below
		switch {
		case in.Op == ir.OpNeg:
			step.scale = b.Neg(step.scale)
		case in.Op == ir.OpMul:
			step.scale = renamed[other]
		case in.Op == ir.OpSub && below == in.B:
			step = affine{b.Neg(step.scale), renamed[other]}
		default:
			step.offset = withSign(b.Builder, renamed[other], in.Op == ir.OpSub)
		}
		// A sum after a product is one map, at no cost.
		if last := len(maps) - 1; last >= 0 && b.IsZero(step.offset) && (in.Op == ir.OpNeg || isUnit(b.Builder, maps[last].scale)) {
			maps[last] = compose(b, maps[last], step)
		} else {
			maps = append(maps, step)
		}
		if v = below; !c.onPath[v] {
			return append(maps, affine{b.Zero(), renamed[v]})
		}
	}
}

func isUnit(b *ir.Builder, v ir.Value) bool { return v == b.One() || v == b.FromInt(-1) }

func compose(b *clock, outer, inner affine) affine {
	return affine{b.Mul(outer.scale, inner.scale), b.Add(b.Mul(outer.scale, inner.offset), outer.offset)}
}

// composeAll composes neighbours that are ready at about the same time, as a binary counter carries.
func composeAll(b *clock, maps []affine) ir.Value {
	// A composition takes two operations, so rounds are two apart.
	round := func(m affine) int64 { return (max(b.time(m.scale), b.time(m.offset)) + 1) / 2 }
	type block struct {
		affine
		round int64
	}
	var stack []block
	merge := func(outer, inner block) block {
		return block{compose(b, outer.affine, inner.affine), max(outer.round, inner.round) + 1}
	}
	for _, m := range maps {
		next := block{m, round(m)}
		for n := len(stack); n > 0 && stack[n-1].round <= next.round; n = len(stack) {
			if n > 1 && stack[n-2].round <= next.round {
				stack[n-2] = merge(stack[n-2], stack[n-1])
			} else {
				next = merge(stack[n-1], next)
			}
			stack = stack[:n-1]
		}
		stack = append(stack, next)
	}
	value := b.Zero()
	for _, outer := range slices.Backward(stack) {
		value = b.Add(b.Mul(outer.scale, value), outer.offset)
	}
	return value
}
