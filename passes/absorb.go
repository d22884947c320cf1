package passes

import (
	"math/big"
	"slices"

	"github.com/slpc-dev/slpc/ir"
)

// maxAbsorbedBits keeps constants from growing all the way down a long chain.
const maxAbsorbedBits = 64

// absorb multiplies a constant factor into a sum whose terms all have constants of their own, as in
// 2*(3*x + 5). Taking out the content exposes common parts, but costs a product where none is shared.
func absorb(f *ir.Func) (*ir.Func, error) {
	t := newTrees(f)
	isTree := func(v ir.Value) bool { return !t.inner[v] && (isSum(f.Code[v].Op) || f.Code[v].Op == ir.OpMul) }
	isConstant := func(s signed) bool { return f.Code[s.value].Op == ir.OpConst }
	// absorbent marks the trees that can be scaled at no cost.
	absorbent, gains := make([]bool, len(f.Code)), false
	isAbsorbent := func(s signed) bool { return absorbent[s.value] }
	var leaves []signed
	for i, in := range f.Code {
		if v := ir.Value(i); isTree(v) {
			leaves = t.leaves(leaves[:0], v)
			free := !slices.ContainsFunc(leaves, func(s signed) bool { return !isConstant(s) && !isAbsorbent(s) })
			if in.Op == ir.OpMul {
				scaled, deeper := slices.ContainsFunc(leaves, isConstant), slices.ContainsFunc(leaves, isAbsorbent)
				free, gains = scaled || deeper, gains || scaled && deeper
			}
			absorbent[v] = free && t.uses[v] == 1
		}
	}
	if !gains {
		return f, nil
	}

	// From the roots down, scales holds what a tree is to be multiplied by, and then what it keeps of that.
	scales, one := map[ir.Value]*big.Rat{}, big.NewRat(1, 1)
	for i := len(f.Code) - 1; i >= 0; i-- {
		v := ir.Value(i)
		if !isTree(v) {
			continue
		}
		scale, ok := scales[v]
		if !ok {
			scale = one
		}
		leaves = t.leaves(leaves[:0], v)
		for _, leaf := range leaves {
			if f.Code[v].Op == ir.OpMul && isConstant(leaf) {
				scale = new(big.Rat).Mul(scale, f.Consts[f.Code[leaf.value].A])
			} else if f.Code[v].Op != ir.OpMul && ok && isAbsorbent(leaf) {
				scales[leaf.value] = scale
			}
		}
		k := slices.IndexFunc(leaves, isAbsorbent)
		if f.Code[v].Op == ir.OpMul && k >= 0 && max(scale.Num().BitLen(), scale.Denom().BitLen()) <= maxAbsorbedBits {
			scales[leaves[k].value], scale = scale, one
		}
		scales[v] = scale
	}
	return rebuildScaled(t, scales)
}

// rebuildScaled copies a function, with one constant for each product, and the constant terms of each sum scaled.
func rebuildScaled(t *trees, scales map[ir.Value]*big.Rat) (*ir.Func, error) {
	f := t.f
	b, renamed := ir.NewBuilder(f.Domain), make([]ir.Value, len(f.Code))
	var leaves []signed
	for i, in := range f.Code {
		v := ir.Value(i)
		scale, isTree := scales[v]
		if !isTree {
			if !t.inner[v] {
				renamed[v] = b.Copy(f, v, renamed)
			}
			continue
		}
		leaves = t.leaves(leaves[:0], v)
		result := b.Zero()
		if in.Op == ir.OpMul {
			result = b.Const(scale)
		}
		for _, leaf := range leaves {
			x := renamed[leaf.value]
			switch constant := f.Code[leaf.value].Op == ir.OpConst; {
			case constant && in.Op == ir.OpMul:
				x = b.One()
			case constant:
				x = b.Mul(x, b.Const(scale))
			}
			if x = withSign(b, x, leaf.minus); in.Op == ir.OpMul {
				result = b.Mul(result, x)
			} else {
				result = b.Add(result, x)
			}
		}
		renamed[v] = result
	}
	return b.FinishAs(f, renamed)
}
