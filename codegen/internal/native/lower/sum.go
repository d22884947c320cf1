package lower

import "github.com/slpc-dev/slpc/ir"

// multiple is a constant times an element.
type multiple struct {
	c uint64
	x element
}

// dotProduct is products that have the same weight.
type dotProduct struct {
	products []product
	weight   uint64
}

// sum is a tree of additions, taken apart so that it needs as few reductions as its weights allow.
type sum struct {
	dots      []dotProduct
	dotWith   map[uint64]int // by weight
	multiples []multiple
	constant  uint64
}

// terms takes apart the tree of absorbed values under root, the earliest terms first.
func (l *modular) terms(root ir.Value) (s sum) {
	type term struct {
		value ir.Value
		sign  uint64 // 1 or -1, in the field
	}
	s.dotWith = map[uint64]int{}
	for stack := []term{{root, 1}}; len(stack) > 0; {
		t := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		switch in := l.f.Code[t.value]; {
		case in.Op == ir.OpConst:
			c, _ := l.constant(t.value)
			s.constant = l.field.Add(s.constant, l.field.Mul(t.sign, c))
		case t.value != root && !l.absorbed[t.value]:
			s.multiples = append(s.multiples, multiple{t.sign, l.elements[t.value]})
		case in.Op == ir.OpMul:
			l.addProduct(&s, t.sign, in.A, in.B)
		case in.Op == ir.OpNeg:
			stack = append(stack, term{in.A, l.field.Neg(t.sign)})
		default:
			first, second := term{in.A, t.sign}, term{in.B, t.sign}
			if in.Op == ir.OpSub {
				second.sign = l.field.Neg(t.sign)
			}
			if first.value > second.value {
				first, second = second, first
			}
			stack = append(stack, second, first)
		}
	}
	return s
}

func (l *modular) addProduct(s *sum, sign uint64, a, b ir.Value) {
	if l.f.Code[b].Op == ir.OpConst {
		a, b = b, a
	}
	y := l.asIs(b)
	if c, ok := l.constant(a); ok {
		s.multiples = append(s.multiples, multiple{l.field.Mul(sign, c), y})
		return
	}
	x := l.elements[a]
	if sign != 1 {
		x.residue = l.m.neg(x.residue)
	}
	weight := l.productWeight(x, y)
	i, ok := s.dotWith[weight]
	if !ok {
		i, s.dotWith[weight], s.dots = len(s.dots), len(s.dots), append(s.dots, dotProduct{weight: weight})
	}
	s.dots[i].products = append(s.dots[i].products, product{x.residue, y.residue})
}

// byAdding reports whether c x is cheaper by additions than as a product.
func (l *modular) byAdding(c uint64, s sum) bool {
	size := min(c, l.field.Neg(c))
	return size == 1 || (size == 2 || size == 4) && len(s.dots) == 0 && len(s.multiples) == 1
}

// total computes a sum. What has another weight than the first dot product joins that as a multiple.
func (l *modular) total(s sum) element {
	main := dotProduct{weight: l.usual}
	if len(s.dots) > 0 {
		main = s.dots[0]
		for _, other := range s.dots[1:] {
			s.multiples = append(s.multiples, multiple{1, element{l.m.dot(other.products), other.weight}})
		}
	}
	for _, t := range s.multiples {
		if len(s.dots) == 0 && l.byAdding(t.c, s) {
			main.weight = t.x.weight
			break
		}
	}
	var added []multiple
	for _, t := range s.multiples {
		if t.x.weight == main.weight && l.byAdding(t.c, s) {
			added = append(added, t)
		} else {
			main.products = append(main.products, l.scaled(t.c, t.x, main.weight))
		}
	}
	var parts []residue
	if len(main.products) > 0 {
		parts = append(parts, l.m.dot(main.products))
	}
	for _, t := range added {
		parts = append(parts, l.doubled(t))
	}
	if s.constant != 0 || len(parts) == 0 {
		parts = append(parts, l.weighted(s.constant, main.weight))
	}
	total := parts[0]
	for _, part := range parts[1:] {
		total = l.m.add(total, part)
	}
	return element{total, main.weight}
}

// doubled returns a multiple whose constant is plus or minus a power of two.
func (l *modular) doubled(t multiple) residue {
	x, size := t.x.residue, t.c
	if negative := l.field.Neg(t.c); negative < size {
		x, size = l.m.neg(x), negative
	}
	for ; size > 1; size /= 2 {
		x = l.m.compact(x)
		x = l.m.add(x, x)
	}
	return x
}
