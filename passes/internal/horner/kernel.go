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

// shifted returns the term with the monomial of t*to/from, and what its hash exceeds that of t by.
func (f *shapeFinder) shifted(t, from, to term) (index int, ratio uint64) {
	if index = f.find(t.shape + to.shape - from.shape); index < 0 {
		return index, 0
	}
	return index, f.terms[index].hash - t.hash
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
		divisor := p.guessDivisor(terms, terms[pair[0]], terms[pair[1]])
		if len(divisor) < 2 || len(divisor) == len(terms) {
			continue
		}
		if p.style != byEstimate {
			if k := p.divide(terms, divisor, true); k != nil {
				return k
			}
		}
		if k := p.divide(terms, divisor, false); k != nil && (best == nil || k.size() < best.size()) {
			best = k
		}
	}
	return best
}

// guessDivisor returns, made primitive, the terms that stand to base as other terms stand to much
// of a sample. The coefficients are voted on, since products that share a monomial spoil some.
func (p *planner) guessDivisor(terms []term, base, next term) (divisor []term) {
	const maxSample = 24
	var sample []term
	for _, t := range terms {
		if i, ratio := p.finder.shifted(t, base, next); i >= 0 && ratio == next.hash-base.hash && t != base && t != next {
			sample = append(sample, t)
		}
	}
	size := min(len(sample), maxSample)
	for k := range size {
		sample[k] = sample[k*len(sample)/size]
	}
	if sample = append(sample[:size], base); size == 0 {
		return nil
	}
	for _, t := range terms {
		var ratios [maxSample + 1]uint64
		var found, votes, missing int
		var coef int64
		for _, s := range sample {
			i, ratio := p.finder.shifted(s, base, t)
			if p.work += 2; i < 0 {
				if missing++; 6*missing > size {
					break
				}
				continue
			}
			agreeing := 1
			for _, other := range ratios[:found] {
				if other == ratio {
					agreeing++
				}
			}
			if scaled := int64(base.coef) * int64(terms[i].coef); agreeing > votes && scaled%int64(s.coef) == 0 {
				votes, coef = agreeing, scaled/int64(s.coef)
			}
			ratios[found] = ratio
			found++
		}
		if 6*missing <= size && votes > 1 && 4*votes > size && abs(coef) <= MaxCoefficient {
			divisor = append(divisor, p.withCoefficient(t, int32(coef)))
		}
	}
	if len(divisor) > 0 {
		for i, c := 0, scalarContent(divisor); i < len(divisor); i++ {
			divisor[i] = p.withCoefficient(divisor[i], divisor[i].coef/c)
		}
	}
	return divisor
}

// division is what is left of a polynomial during long division.
type division struct {
	*planner
	terms []term // with their coefficients in planner.coefs
	// strays are terms with other monomials, in order. In an exact division they cancel in the end.
	strays []term
}

// next takes the first term away.
func (d *division) next(at *int) (t term) {
	if len(d.strays) > 0 && (*at == len(d.terms) || d.monomials[d.strays[0].mono].Compare(d.monomials[d.terms[*at].mono]) > 0) {
		t, d.strays = d.strays[0], d.strays[1:]
		return t
	}
	t = d.terms[*at]
	t.coef = int32(d.coefs[*at])
	*at++
	return t
}

// subtract takes q*factor/lead away, where q is a term of the quotient. It reports false past a limit.
func (d *division) subtract(q, lead, factor term) bool {
	const maxStrays = 256
	shape, taken := q.shape+factor.shape-lead.shape, int64(q.coef)*int64(factor.coef)
	if i := d.finder.find(shape); i >= 0 {
		d.coefs[i] -= taken
		return abs(d.coefs[i]) <= MaxCoefficient
	}
	m := d.monomials[q.mono].Times(d.monomials[factor.mono], 1).Times(d.monomials[lead.mono], -1)
	if len(d.strays) > min(len(d.terms)/4, maxStrays) || slices.ContainsFunc(m, func(p Power) bool { return p.Exp < 0 || p.Exp > MaxExponent }) {
		return false
	}
	i, found := slices.BinarySearchFunc(d.strays, m, func(t term, m Monomial) int { return m.Compare(d.monomials[t.mono]) })
	if !found {
		d.strays = slices.Insert(d.strays, i, term{shape: shape, mono: int32(len(d.monomials))})
		d.monomials = append(d.monomials, m)
	}
	left := int64(d.strays[i].coef) - taken
	d.strays[i].coef = int32(left)
	return abs(left) <= MaxCoefficient
}

func norm(terms []term) (sum int64) {
	for _, t := range terms {
		sum += int64(abs(t.coef))
	}
	return sum
}

// divide is long division. It either leaves no rest, or makes no monomial that the terms lack.
func (p *planner) divide(terms, divisor []term, exact bool) *kernel {
	p.coefs = p.coefs[:0]
	for _, t := range terms {
		p.coefs = append(p.coefs, int64(t.coef))
	}
	d, k, lead := division{planner: p, terms: terms}, &kernel{divisor: divisor}, divisor[0]
	// A complete factorisation is worth more cancellation than other splits are allowed.
	growth, divisorNorm := p.growth, norm(divisor)
	if exact {
		growth = max(growth, 8)
	}
	room := min(norm(terms), 1<<61/growth) * growth
	for at := 0; at < len(terms) || len(d.strays) > 0; {
		t := d.next(&at)
		if t.coef == 0 {
			continue
		}
		missing := func(f term) bool { return p.finder.find(t.shape+f.shape-lead.shape) < 0 }
		if t.coef%lead.coef != 0 || !exact && slices.ContainsFunc(divisor[1:], missing) {
			if room -= int64(abs(t.coef)); exact || room < 0 {
				return nil
			}
			k.rest = append(k.rest, p.withCoefficient(t, t.coef))
			continue
		}
		q := p.withCoefficient(t, t.coef/lead.coef)
		if int64(abs(q.coef)) > room/divisorNorm || len(k.quotient)+1 >= len(terms) {
			return nil
		}
		room, k.quotient = room-int64(abs(q.coef))*divisorNorm, append(k.quotient, q)
		p.work += int64(2 * len(divisor))
		for _, factor := range divisor[1:] {
			if !d.subtract(q, lead, factor) {
				return nil
			}
		}
	}
	if len(k.quotient) < 2 {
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
