package passes

import (
	"math/big"

	"github.com/slpc-dev/slpc/ir"
)

// signed is a value or its negative.
type signed struct {
	value ir.Value
	minus bool
}

// unsigned looks through sign changes.
func unsigned(f *ir.Func, v ir.Value, minus bool) signed {
	for f.Code[v].Op == ir.OpNeg {
		v, minus = f.Code[v].A, !minus
	}
	return signed{v, minus}
}

func withSign(b *ir.Builder, v ir.Value, minus bool) ir.Value {
	if minus {
		return b.Neg(v)
	}
	return v
}

func isSum(op ir.Op) bool { return op == ir.OpAdd || op == ir.OpSub }

// isRingOp reports whether op is an operation of every ring.
func isRingOp(op ir.Op) bool { return isSum(op) || op == ir.OpMul || op == ir.OpNeg }

// countUses returns how often each value is read. What reads a sign change reads its operand too.
func countUses(f *ir.Func) []int32 {
	uses := make([]int32, len(f.Code))
	for _, v := range f.Roots() {
		uses[v]++
	}
	for v := len(f.Code) - 1; v >= 0; v-- {
		if in := f.Code[v]; in.Op == ir.OpNeg {
			uses[in.A] += uses[v]
			continue
		}
		for operand := range f.Operands(ir.Value(v)) {
			uses[operand]++
		}
	}
	return uses
}

// trees views a function as sums and products of many operands.
type trees struct {
	f    *ir.Func
	uses []int32
	// inner marks the sums that only another sum reads, the like products, and sign changes of either.
	inner []bool
	stack []signed
}

func newTrees(f *ir.Func) *trees {
	t := &trees{f: f, uses: countUses(f), inner: make([]bool, len(f.Code))}
	for _, in := range f.Code {
		if !isSum(in.Op) && in.Op != ir.OpMul {
			continue
		}
		for _, operand := range [2]ir.Value{in.A, in.B} {
			v := unsigned(f, operand, false).value
			op := f.Code[v].Op
			// A square stays whole, as the step of an addition chain that it is.
			t.inner[v] = t.uses[v] == 1 && (isSum(op) && isSum(in.Op) || op == ir.OpMul && in.Op == op && f.Code[v].A != f.Code[v].B)
		}
	}
	for v, in := range f.Code {
		if in.Op == ir.OpNeg {
			t.inner[v] = t.inner[in.A]
		}
	}
	return t
}

// leaves appends the operands of the whole sum or product that ends in root, from left to right.
func (t *trees) leaves(leaves []signed, root ir.Value) []signed {
	for t.stack = append(t.stack[:0], signed{value: root}); len(t.stack) > 0; {
		top := t.stack[len(t.stack)-1]
		if t.stack = t.stack[:len(t.stack)-1]; top.value != root && !t.inner[top.value] {
			leaves = append(leaves, top)
			continue
		}
		in := t.f.Code[top.value]
		minusB := in.Op != ir.OpMul && top.minus != (in.Op == ir.OpSub)
		t.stack = append(t.stack, unsigned(t.f, in.B, minusB), unsigned(t.f, in.A, top.minus))
	}
	return leaves
}

// postorder returns the nodes below size that the roots reach, each after its operands, which
// appendOperands gives in the order to visit them.
func postorder(size int, roots []ir.Value, appendOperands func([]ir.Value, ir.Value) []ir.Value) []ir.Value {
	const (
		fresh = iota
		open
		closed
	)
	state := make([]uint8, size)
	var order, stack, operands []ir.Value
	for _, root := range roots {
		for stack = append(stack, root); len(stack) > 0; {
			v := stack[len(stack)-1]
			if state[v] == fresh {
				state[v], operands = open, appendOperands(operands[:0], v)
				for i := len(operands) - 1; i >= 0; i-- {
					if state[operands[i]] == fresh {
						stack = append(stack, operands[i])
					}
				}
				continue
			}
			if stack = stack[:len(stack)-1]; state[v] == open {
				state[v], order = closed, append(order, v)
			}
		}
	}
	return order
}

// inRange reports whether the domain holds q to full precision, and 1/q too.
func inRange(d ir.Domain, q *big.Rat) bool {
	exponent := q.Num().BitLen() - q.Denom().BitLen()
	limit := 1020
	if d.Bits == 32 {
		limit = 124
	}
	return d.Exact() || q.Sign() == 0 || -limit < exponent && exponent < limit
}

// keepsRange reports whether every constant of g is in range or is, up to sign, a constant of f.
func keepsRange(f, g *ir.Func) bool {
	written := map[string]bool{}
	for _, q := range f.Consts {
		if !inRange(f.Domain, q) {
			written[new(big.Rat).Abs(q).String()] = true
		}
	}
	for _, q := range g.Consts {
		if !inRange(f.Domain, q) && !written[new(big.Rat).Abs(q).String()] {
			return false
		}
	}
	return true
}
