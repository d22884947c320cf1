package passes

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/ir"
	"github.com/slpc-dev/slpc/passes/internal/horner"
)

// Bounds on a part that is expanded on trial.
const (
	maxWindow         = 96 // instructions
	maxWindowLeaves   = 16
	maxExpandedTerms  = 128
	maxExpandedDegree = 1 << 10
)

// expander multiplies out small parts of a function, and keeps those that then turn out shorter.
type expander struct {
	*optimizer
	f    *ir.Func
	b    *ir.Builder
	refs []int32
	// budget counts down the operations on terms that trials may still take.
	budget   int
	replaced map[ir.Value]*polynomials
}

func (o *optimizer) expand(f *ir.Func) (*ir.Func, error) {
	// mixed marks the values in which a sum is multiplied. Only there can expanding change anything.
	mixed, summed := make([]bool, len(f.Code)), make([]bool, len(f.Code))
	for v, in := range f.Code {
		if isRingOp(in.Op) {
			for operand := range f.Operands(ir.Value(v)) {
				summed[v] = summed[v] || summed[operand] || isSum(in.Op)
				mixed[v] = mixed[v] || mixed[operand] || summed[operand] && in.Op == ir.OpMul
			}
		}
	}
	if !slices.Contains(mixed, true) {
		return f, nil
	}
	e := &expander{
		optimizer: o, f: f, b: ir.NewBuilder(f.Domain), refs: make([]int32, len(f.Code)),
		budget: o.Effort * 20000 << (3 * max(o.Level-2, 0)), replaced: map[ir.Value]*polynomials{},
	}
	for _, v := range f.Roots() {
		e.refer(v, 1)
	}
	inner := newTrees(f).inner
	for i := len(f.Code) - 1; i >= 0 && e.budget > 0; i-- {
		if err := o.ctx.Err(); err != nil {
			return nil, err
		}
		if mixed[i] && !inner[i] && e.refs[i] > 0 && f.Code[i].Op != ir.OpNeg && !e.try(ir.Value(i), true) {
			e.try(ir.Value(i), false)
		}
	}
	if len(e.replaced) == 0 {
		return f, nil
	}
	renamed := make([]ir.Value, len(f.Code))
	for i := range f.Code {
		if p, ok := e.replaced[ir.Value(i)]; ok {
			renamed[i] = p.emit(0, renamed)
		} else if e.refs[i] > 0 {
			renamed[i] = e.b.Copy(f, ir.Value(i), renamed)
		}
	}
	return e.b.FinishAs(f, renamed)
}

// refer adds change, 1 or -1, to the references to v, and returns how many operations are born or die of it.
func (e *expander) refer(v ir.Value, change int32) (operations int) {
	for stack := []ir.Value{v}; len(stack) > 0; {
		v, stack = stack[len(stack)-1], stack[:len(stack)-1]
		if e.refs[v] += change; e.refs[v] == max(change, 0) {
			if stack = slices.AppendSeq(stack, e.f.Operands(v)); !isFree(e.f.Code[v].Op) {
				operations++
			}
		}
	}
	return operations
}

// window returns the latest ring operations that root depends on, in order, and the values that
// they read. Unless it is wide, it holds only what nothing else needs.
func (e *expander) window(root ir.Value, wide bool) (inside, leaves []ir.Value) {
	reads := map[ir.Value]int32{root: e.refs[root]}
	queue := minHeap[ir.Value]{items: []ir.Value{root}, compare: func(a, b ir.Value) int { return cmp.Compare(b, a) }}
	for len(queue.items) > 0 && len(leaves) <= maxWindowLeaves {
		v := queue.pop()
		switch op := e.f.Code[v].Op; {
		case op == ir.OpConst:
			inside = append(inside, v)
		case !isRingOp(op) || len(inside) >= maxWindow || !wide && reads[v] < e.refs[v]:
			leaves = append(leaves, v)
		default:
			inside = append(inside, v)
			for operand := range e.f.Operands(v) {
				if reads[operand]++; reads[operand] == 1 {
					queue.push(operand)
				}
			}
		}
	}
	e.budget -= len(inside) / 4
	slices.Reverse(inside)
	slices.Reverse(leaves)
	return inside, leaves
}

// multiplyOut returns the last value inside a window as a polynomial in its leaves, if that stays small.
func (e *expander) multiplyOut(inside, leaves []ir.Value) (poly.Sparse[*big.Rat], bool) {
	r := poly.SparseRing[*big.Rat]{Base: ring.Q{}, Vars: len(leaves)}
	values := map[ir.Value]poly.Sparse[*big.Rat]{}
	for i, v := range leaves {
		values[v] = r.Var(i)
	}
	isLarge := func(t poly.Term[*big.Rat]) bool { return t.Coef.Num().BitLen()+t.Coef.Denom().BitLen() > maxFoldedBits }
	var p poly.Sparse[*big.Rat]
	for _, v := range inside {
		in := e.f.Code[v]
		x, y := values[in.A], values[in.B]
		switch in.Op {
		case ir.OpConst:
			p = r.Const(e.f.Consts[in.A])
		case ir.OpNeg:
			p = r.Neg(x)
		case ir.OpAdd:
			p = r.Add(x, y)
		case ir.OpSub:
			p = r.Sub(x, y)
		default:
			if len(x)*len(y) > 4*maxExpandedTerms {
				return nil, false
			}
			p, e.budget = r.Mul(x, y), e.budget-len(x)*len(y)
		}
		if e.budget -= 1 + len(p)/4; len(p) > maxExpandedTerms || p.Degree() > maxExpandedDegree || slices.ContainsFunc(p, isLarge) {
			return nil, false
		}
		values[v] = p
	}
	return p, true
}

// try replaces root by a scheme for the expansion of its window, if that is shorter.
func (e *expander) try(root ir.Value, wide bool) bool {
	inside, leaves := e.window(root, wide)
	if len(leaves) > maxWindowLeaves {
		return false
	}
	expanded, ok := e.multiplyOut(inside, leaves)
	if !ok {
		return false
	}
	var terms []product
	for _, t := range expanded {
		p := product{coef: e.b.Const(t.Coef)}
		for i, exp := range t.Exp {
			if exp > 0 {
				p.monomial = append(p.monomial, horner.Power{Atom: horner.Atom(leaves[i]), Exp: int32(exp)})
			}
		}
		if !inRange(e.f.Domain, t.Coef) {
			return false
		}
		if !e.b.IsZero(p.coef) {
			terms = append(terms, p)
		}
	}
	// In floating point an expansion can lose all accuracy near a root, unless it is one term or linear.
	if len(terms) > 2*len(inside) || !e.f.Domain.Exact() && len(terms) > 1 && expanded.Degree() > 1 {
		return false
	}
	p, config := newPolynomials(e.f, e.b, []polynomial{{root, terms}}, false), e.quickSearch(e.f.Domain)
	config.Prices, config.MaxSweeps, config.ReviseWork = horner.Prices{Sum: 1, Product: 1, Scaling: 1}, 4, 1e5
	if e.budget -= 20 * len(terms); p.search(e.ctx, config) != nil {
		return false
	}
	// A leaf that is left out may free much more than the window, and finding that out is charged for.
	exchange := func(change int32) (gain int) {
		for _, v := range p.values {
			e.refer(v, change)
		}
		for operand := range e.f.Operands(root) {
			gain += e.refer(operand, -change)
		}
		return gain + 1
	}
	if exchange(1) > p.program.Cost {
		e.replaced[root] = p
		return true
	}
	e.budget -= exchange(-1) / 8
	return false
}
