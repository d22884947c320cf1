package codegen

import (
	"math"
	"slices"

	"github.com/slpc-dev/slpc/ir"
)

const (
	// partSize is the most instructions in one Go function. The compiler's time grows faster than
	// the length of a function, and is still near linear here.
	partSize = 1200
	// foldSize is the most operations in an expression that is folded into its user.
	foldSize = 5
)

// plan says where each value of a function lives. A long function is cut into parts, which hand values
// on through a frame.
type plan struct {
	parts int
	part  []int32
	// folded marks a value that is spelled out within the one expression that uses it.
	folded []bool
	// slot is a value's place among the frame's values of its type, or -1 for a local variable.
	slot  []int32
	slots [ir.Array]int
	// outputs lists, for a value, the outputs that it is.
	outputs map[ir.Value][]int
}

// newPlan lays a function out. With inPlace, every computed element has a slot, which is its temporary.
func newPlan(f *ir.Func, inPlace bool) *plan {
	n := len(f.Code)
	p := &plan{part: make([]int32, n), folded: make([]bool, n), slot: make([]int32, n), outputs: map[ir.Value][]int{}}
	for i, v := range f.Outputs {
		p.outputs[v] = append(p.outputs[v], i)
	}
	uses, lastUse, weight := make([]int32, n), make([]int32, n), 0
	for v, in := range f.Code {
		if weight >= partSize {
			weight, p.parts = 0, p.parts+1
		}
		p.part[v] = int32(p.parts)
		if weight += len(p.outputs[ir.Value(v)]); !in.Op.IsLeaf() && in.Op != ir.OpElem {
			weight++
		}
		for operand := range f.Operands(ir.Value(v)) {
			uses[operand]++
			lastUse[operand] = max(lastUse[operand], int32(v))
			// An element is read from its array where it is used, and an array of pointers keeps their temporaries.
			if from := f.Code[operand]; from.Op == ir.OpElem {
				lastUse[from.A] = max(lastUse[from.A], int32(v))
			} else if in.Op == ir.OpPack {
				if weight++; inPlace {
					lastUse[operand] = math.MaxInt32
				}
			}
		}
	}
	p.parts++
	for _, v := range f.Roots() {
		if uses[v]++; p.parts == 1 || f.CanFail && v == f.OK {
			lastUse[v] = math.MaxInt32
		}
		if in := f.Code[v]; in.Op == ir.OpElem {
			lastUse[in.A] = max(lastUse[in.A], int32(v))
		}
	}
	// crosses reports whether a value outlives its part.
	crosses := func(v int) bool {
		return p.parts > 1 && (int(lastUse[v]) >= n || p.part[lastUse[v]] > p.part[v])
	}
	size, connectives := make([]uint8, n), []ir.Op{ir.OpAnd, ir.OpOr, ir.OpPivot, ir.OpFinite}
	for v, in := range f.Code {
		size[v] = 1
		for operand := range f.Operands(ir.Value(v)) {
			// go vet refuses a chain of && or || that repeats a condition, so each link stands alone.
			if (in.Op == ir.OpAnd || in.Op == ir.OpOr) && slices.Contains(connectives, f.Code[operand].Op) {
				p.folded[operand] = false
			}
			if p.folded[operand] {
				size[v] += size[operand]
			}
		}
		p.folded[v] = uses[v] == 1 && size[v] <= foldSize && !crosses(v) && !inPlace &&
			in.Op >= ir.OpNeg && in.Op < ir.OpSelect
	}
	p.assignSlots(f, lastUse, crosses, inPlace)
	return p
}

// assignSlots reuses a slot after the last use of its value or, where expressions are folded and so may
// be read later than they stand, after the part of that use.
func (p *plan) assignSlots(f *ir.Func, lastUse []int32, crosses func(int) bool, inPlace bool) {
	var free [ir.Array][]int32
	released := map[int32][]int{}
	release := func(key int32) {
		for _, v := range released[key] {
			free[f.Code[v].Type] = append(free[f.Code[v].Type], p.slot[v])
		}
		delete(released, key)
	}
	for v, in := range f.Code {
		if inPlace {
			release(int32(v - 1))
		} else {
			release(p.part[v] - 1)
		}
		rounded := in.Op == ir.OpConst && inPlace && !f.Domain.Exact()
		computed := rounded || !in.Op.IsLeaf() && in.Op != ir.OpElem
		switch t := in.Type; {
		case !computed || !crosses(v) && (!inPlace || t != ir.Element):
			p.slot[v] = -1
			continue
		case t == ir.Array:
			continue // an array has a field of its own
		case len(free[t]) > 0:
			p.slot[v], free[t] = free[t][len(free[t])-1], free[t][:len(free[t])-1]
		default:
			p.slot[v] = int32(p.slots[t])
			p.slots[t]++
		}
		if end := max(lastUse[v], int32(v)); inPlace {
			released[end] = append(released[end], v)
		} else if int(end) < len(f.Code) {
			released[p.part[end]] = append(released[p.part[end]], v)
		}
	}
}
