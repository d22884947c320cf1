package passes

import (
	"slices"

	"github.com/slpc-dev/slpc/ir"
)

// gather divides once where a sum has several quotients by one value, as in a/d + b/d.
func (*optimizer) gather(f *ir.Func) (*ir.Func, error) {
	if !slices.ContainsFunc(f.Code, func(in ir.Instr) bool { return in.Op == ir.OpDiv }) {
		return f, nil
	}
	t, b, renamed := newTrees(f), ir.NewBuilder(f.Domain), make([]ir.Value, len(f.Code))
	var leaves []signed
	for i, in := range f.Code {
		v := ir.Value(i)
		if renamed[v] = b.Copy(f, v, renamed); !isSum(in.Op) || t.inner[v] {
			continue
		}
		leaves = t.leaves(leaves[:0], v)
		var divisors []ir.Value
		rest, numerators, quotients := b.Zero(), map[ir.Value]ir.Value{}, 0
		for _, leaf := range leaves {
			q := f.Code[leaf.value]
			if q.Op != ir.OpDiv || t.uses[leaf.value] > 1 {
				rest = b.Add(rest, withSign(b, renamed[leaf.value], leaf.minus))
				continue
			}
			sum, ok := numerators[q.B]
			if quotients++; !ok {
				sum, divisors = b.Zero(), append(divisors, q.B)
			}
			numerators[q.B] = b.Add(sum, withSign(b, renamed[q.A], leaf.minus))
		}
		if len(divisors) < quotients {
			for _, d := range divisors {
				rest = b.Add(rest, b.Quo(numerators[d], renamed[d]))
			}
			renamed[v] = rest
		}
	}
	return b.FinishAs(f, renamed)
}
