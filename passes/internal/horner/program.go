package horner

import "github.com/slpc-dev/slpc/runtime/modp"

// Operand is the result of a step, or its negative.
type Operand struct {
	Step  int32
	Minus bool
}

// Step is one operation. Its operands come before it.
type Step struct {
	Op          Op
	Leaf        int32 // the atom or the integer
	Left, Right Operand
}

// Program computes the polynomials of a system.
type Program struct {
	Steps []Step
	// Roots holds each polynomial. The steps that one needs come before those that only later ones need.
	Roots []Operand
	// Cost is the sum of the prices of the steps.
	Cost int
}

// walk visits the live nodes, operands first, and numbers them.
func (g *graph) walk(visit func(*node)) {
	g.epoch++
	count := int32(0)
	var stack []*node
	for _, root := range g.roots {
		for stack = append(stack, root.node); len(stack) > 0; {
			switch n := stack[len(stack)-1]; {
			case n == nil || n.epoch == g.epoch:
				stack = stack[:len(stack)-1]
			case n.left.node != nil && n.left.epoch != g.epoch:
				stack = append(stack, n.left.node)
			case n.right.node != nil && n.right.epoch != g.epoch:
				stack = append(stack, n.right.node)
			default:
				n.epoch, n.number = g.epoch, count
				count++
				visit(n)
			}
		}
	}
	g.work += 8 * int64(count)
}

func (g *graph) program() *Program {
	operand := func(s signed) Operand {
		if s.node == nil {
			return Operand{}
		}
		return Operand{s.number, s.minus}
	}
	program := &Program{Cost: g.cost}
	g.walk(func(n *node) {
		program.Steps = append(program.Steps, Step{n.op, n.leaf, operand(n.left), operand(n.right)})
	})
	for _, root := range g.roots {
		program.Roots = append(program.Roots, operand(root))
	}
	return program
}

// Computes reports whether the program agrees with s at a random point modulo a prime. The search
// matches polynomials by 64-bit hashes, and this test, which shares nothing with them, backs it up.
func (p *Program) Computes(s *System) bool {
	const prime = 1<<64 - 59
	field := modp.New(prime)
	signed := func(x uint64, minus bool) uint64 {
		if minus {
			return modp.Neg(x, prime)
		}
		return x
	}
	rng, point := random(len(p.Steps)), make([]uint64, len(s.constant))
	for a := range point {
		point[a] = rng.next() % prime
	}
	values := make([]uint64, len(p.Steps))
	read := func(o Operand) uint64 { return signed(values[o.Step], o.Minus) }
	for i, step := range p.Steps {
		switch step.Op {
		case OpAtom:
			values[i] = point[step.Leaf]
		case OpInteger:
			values[i] = uint64(step.Leaf)
		case OpSum:
			values[i] = modp.Add(read(step.Left), read(step.Right), prime)
		case OpProduct:
			values[i] = field.Mul(read(step.Left), read(step.Right))
		case OpCopy:
			values[i] = read(step.Left)
		}
	}
	for i, terms := range s.polys {
		sum := uint64(0)
		for _, t := range terms {
			product := signed(uint64(abs(t.coef)), t.coef < 0)
			for _, power := range s.monomials[t.mono] {
				product = field.Mul(product, field.Pow(point[power.Atom], uint64(power.Exp)))
			}
			sum = modp.Add(sum, product, prime)
		}
		if sum != read(p.Roots[i]) {
			return false
		}
	}
	return true
}
