package horner

import "slices"

// kernel writes a polynomial as a product plus a rest. The divisor's coefficients are coprime and
// its first is positive. Each term of the quotient has the monomial of its product with the divisor's first.
type kernel struct{ divisor, quotient, rest []term }

func (k *kernel) size() int { return len(k.divisor) + len(k.quotient) + len(k.rest) }

// shapeFinder finds the terms of one polynomial by their monomials.
type shapeFinder struct {
	terms []term
	slots []int32 // an index plus one
}

func (f *shapeFinder) reset(terms []term) {
	size := tableSize(2 * len(terms))
	f.terms, f.slots = terms, slices.Grow(f.slots[:0], size)[:size]
	clear(f.slots)
	for i, t := range terms {
		*f.slot(t.shape) = int32(i + 1)
	}
}

func (f *shapeFinder) slot(shape uint64) *int32 {
	for i := shape * 0x9e3779b97f4a7c15 >> 32; ; i++ {
		if s := &f.slots[i&uint64(len(f.slots)-1)]; *s == 0 || f.terms[*s-1].shape == shape {
			return s
		}
	}
}

// find returns the index of a monomial, or -1.
func (f *shapeFinder) find(shape uint64) int { return int(*f.slot(shape)) - 1 }

// hasMultiple reports whether the polynomial has the term t*to/from, and whether it has its monomial.
func (f *shapeFinder) hasMultiple(t, from, to term) (exact, monomial bool) {
	i := f.find(t.shape + to.shape - from.shape)
	return i >= 0 && f.terms[i].hash == t.hash+to.hash-from.hash, i >= 0
}

// findKernel looks for a product within n. The first two terms of a product have the ratio of two
// terms of one factor, so the terms that are followed by that ratio sample the other factor.
func (p *planner) findKernel(n *node) *kernel {
	terms := n.terms
	if len(terms) < 4 {
		return nil
	}
	p.finder.reset(terms)
	var best *kernel
	pairs := [][2]int{{0, 1}, {len(terms) - 2, len(terms) - 1}, {0, 2}}
	if p.style == byEstimate {
		first := p.rng.below(len(terms) - 1)
		pairs[2] = [2]int{first, first + 1 + p.rng.below(len(terms)-1-first)}
	}
	for _, pair := range pairs {
		p.work += int64(4 * len(terms))
		if k := p.divide(terms, p.guessDivisor(terms, terms[pair[0]], terms[pair[1]])); k != nil && (best == nil || k.size() < best.size()) {
			if best = k; len(k.rest) == 0 {
				break
			}
		}
	}
	return best
}

// guessDivisor returns the terms that stand to base as other terms stand to most of a sample.
func (p *planner) guessDivisor(terms []term, base, next term) (divisor []term) {
	const maxSample = 12
	var found []term
	for _, t := range terms {
		if exact, _ := p.finder.hasMultiple(t, base, next); exact && t != base && t != next {
			found = append(found, t)
		}
	}
	if len(found) == 0 {
		return nil
	}
	size := min(len(found), maxSample)
	for _, t := range terms {
		votes := 0
		for k := range size {
			exact, monomial := p.finder.hasMultiple(found[k*len(found)/size], base, t)
			if !monomial {
				votes = 0
				break
			}
			if exact {
				votes++
			}
		}
		if 3*votes > size {
			divisor = append(divisor, t)
		}
	}
	return divisor
}

// divide is long division that makes no new monomial.
func (p *planner) divide(terms, divisor []term) *kernel {
	if len(divisor) < 2 {
		return nil
	}
	c := scalarContent(divisor)
	for i, t := range divisor {
		divisor[i] = p.withCoefficient(t, t.coef/c)
	}
	k, lead := &kernel{divisor: divisor}, divisor[0]
	p.coefs = p.coefs[:0]
	var norm, divisorNorm, newNorm int64
	for _, t := range terms {
		p.coefs, norm = append(p.coefs, int64(t.coef)), norm+int64(abs(t.coef))
	}
	for _, d := range divisor {
		divisorNorm += int64(abs(d.coef))
	}
	for i, t := range terms {
		left := p.coefs[i]
		if left == 0 {
			continue
		}
		missing := func(d term) bool { return p.finder.find(t.shape+d.shape-lead.shape) < 0 }
		if left%int64(lead.coef) != 0 || slices.ContainsFunc(divisor[1:], missing) {
			k.rest, newNorm = append(k.rest, p.withCoefficient(t, int32(left))), newNorm+abs(left)
			continue
		}
		q := left / int64(lead.coef)
		if abs(q) > (1<<60)/divisorNorm {
			return nil
		}
		if newNorm += abs(q) * divisorNorm; newNorm/max(p.growth, 4) > norm {
			return nil
		}
		k.quotient = append(k.quotient, p.withCoefficient(t, int32(q)))
		p.work += int64(2 * len(divisor))
		for _, d := range divisor[1:] {
			j := p.finder.find(t.shape + d.shape - lead.shape)
			if p.coefs[j] -= q * int64(d.coef); abs(p.coefs[j]) > MaxCoefficient {
				return nil
			}
		}
	}
	// Only a complete factorisation is worth more cancellation than other splits are allowed.
	if len(k.quotient) < 2 || len(divisor) == len(terms) || len(k.rest) > 0 && (newNorm-1)/p.growth >= norm {
		return nil
	}
	return k
}

func (p *planner) byKernel(n *node, k *kernel) (recipe, bool) {
	divisor := p.primitive(k.divisor, 1, p.content(k.divisor))
	if divisor == nil {
		return recipe{}, false
	}
	c := scalarContent(k.quotient)
	quotient := p.primitive(k.quotient, c, p.content(k.quotient))
	if quotient == nil {
		return recipe{}, false
	}
	m := p.monomials[k.quotient[0].mono].Times(n.content, -1).Times(p.leading(divisor), -1).Times(p.leading(quotient), -1)
	product := p.scaled(c, m, p.times(divisor, quotient))
	if len(k.rest) == 0 {
		return recipe{op: OpCopy, left: product}, true
	}
	rest := p.part(k.rest, n.content)
	return recipe{OpSum, product, rest}, rest.node != nil
}
