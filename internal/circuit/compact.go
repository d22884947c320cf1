package circuit

import "slices"

// compact returns the system with the inputs in definitions replaced, without unused gates, and with
// each sum that only one other sum reads merged into it. A definition may refer to any gate that
// does not depend on its input.
func (s *System[C]) compact(definitions map[int][]Term[C]) *System[C] {
	gates, renamed := slices.Clone(s.Gates), make([]int, len(s.Gates))
	out := &System[C]{Field: s.Field, Gates: make([]Gate[C], 1)}
	leaf := make([]bool, len(gates))
	leaf[One] = true
	for i, coordinate := range s.Free {
		if terms, ok := definitions[1+i]; ok {
			gates[1+i].Terms = terms
			continue
		}
		out.Free = append(out.Free, coordinate)
		leaf[1+i], renamed[1+i] = true, out.Sum()
	}
	roots := slices.Concat(s.Equations, s.Nonzero, s.Coordinates)
	order := postorder(gates, leaf, roots)

	// A root or a factor counts twice, since it must keep a gate of its own.
	uses := make([]int, len(gates))
	for _, g := range roots {
		uses[g] += 2
	}
	for _, i := range order {
		for operand := range gates[i].Operands {
			if uses[operand]++; gates[i].IsProduct() {
				uses[operand]++
			}
		}
	}
	merged := func(i int) bool { return uses[i] == 1 && !leaf[i] && !gates[i].IsProduct() }
	for _, i := range order {
		switch g := gates[i]; {
		case g.IsProduct():
			renamed[i] = len(out.Gates)
			out.Gates = append(out.Gates, Gate[C]{Left: renamed[g.Left], Right: renamed[g.Right]})
		case !merged(i):
			var terms []Term[C]
			for pending := slices.Clone(g.Terms); len(pending) > 0; {
				t := pending[len(pending)-1]
				if pending = pending[:len(pending)-1]; !merged(t.Gate) {
					terms = append(terms, Term[C]{t.Coef, renamed[t.Gate]})
					continue
				}
				for _, inner := range gates[t.Gate].Terms {
					pending = append(pending, Term[C]{s.Field.Mul(t.Coef, inner.Coef), inner.Gate})
				}
			}
			renamed[i] = out.Sum(s.collect(terms)...)
		}
	}
	out.Equations, out.Nonzero = gather(renamed, s.Equations), gather(renamed, s.Nonzero)
	out.Coordinates = gather(renamed, s.Coordinates)
	return out
}

// collect adds up the terms of each gate and drops those that cancel.
func (s *System[C]) collect(terms []Term[C]) []Term[C] {
	slices.SortFunc(terms, func(a, b Term[C]) int { return a.Gate - b.Gate })
	sum := terms[:0]
	for _, t := range terms {
		if last := len(sum) - 1; last >= 0 && sum[last].Gate == t.Gate {
			sum[last].Coef = s.Field.Add(sum[last].Coef, t.Coef)
		} else {
			sum = append(sum, t)
		}
	}
	return slices.DeleteFunc(sum, func(t Term[C]) bool { return s.Field.IsZero(t.Coef) })
}

// postorder lists the gates that the roots need, operands first, without the leaves.
func postorder[C any](gates []Gate[C], leaf []bool, roots []int) (order []int) {
	seen, stack := slices.Clone(leaf), slices.Clone(roots)
	for len(stack) > 0 {
		i := stack[len(stack)-1]
		switch stack = stack[:len(stack)-1]; {
		case i < 0: // the complement of a gate whose operands are done
			order = append(order, ^i)
		case !seen[i]:
			seen[i] = true
			stack = slices.AppendSeq(append(stack, ^i), gates[i].Operands)
		}
	}
	return order
}
