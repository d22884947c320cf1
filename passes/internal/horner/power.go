package horner

// maxRootTerms bounds a root, whose terms each cost a sweep over the power.
const maxRootTerms = 512

// findPower returns n as a root times the rest, if it is a perfect power. Nearly all the terms of a
// power collide, so [planner.findKernel] has none to sample.
func (p *planner) findPower(n *node) *kernel {
	terms, last := n.terms, len(n.terms)-1
	// The degree divides the exponents of the outermost terms, and the coefficients next to them.
	common := gcd(terms[1].coef, terms[last-1].coef)
	for _, t := range [2]term{terms[0], terms[last]} {
		for _, power := range p.monomials[t.mono] {
			if common == 1 {
				return nil
			}
			common = gcd(common, power.Exp-n.content.exponent(power.Atom))
		}
	}
	for degree := min(common, int32(last)); degree > 1; degree-- {
		if common%degree != 0 {
			continue
		}
		if root := p.guessRoot(terms, degree); root != nil {
			if k := p.divide(terms, root, true); k != nil {
				return k
			}
		}
	}
	return nil
}

// guessRoot returns, as a divisor, what would be the root R of P = R^degree. Each coefficient follows
// from the earlier ones by degree*P*R' = P'*R. An overflow only spoils the guess.
func (p *planner) guessRoot(terms []term, degree int32) []term {
	first, last := terms[0], terms[len(terms)-1]
	lead := integerRoot(first.coef, degree)
	if lead == 0 || integerRoot(abs(last.coef), degree) == 0 {
		return nil
	}
	p.finder.reset(terms)
	root := []term{p.withCoefficient(first, lead)}
	for _, t := range terms[1 : len(terms)-1] {
		// Any variable will do for the derivative, if its exponent here is not the first term's.
		by := p.monomials[t.mono].Times(p.monomials[first.mono], -1)[0]
		base, sum := p.monomials[first.mono].exponent(by.Atom), int64(0)
		for _, r := range root {
			if i := p.finder.find(t.shape + first.shape - r.shape); i >= 0 {
				weight := int64(by.Exp) - int64(degree+1)*int64(p.monomials[r.mono].exponent(by.Atom)-base)
				sum += int64(r.coef) * int64(terms[i].coef) * weight
			}
		}
		p.work += int64(8 + 2*len(root))
		scale := int64(first.coef) * int64(degree) * int64(by.Exp)
		if scale == 0 || sum%scale != 0 || abs(sum/scale) > MaxCoefficient || len(root) == maxRootTerms {
			return nil
		}
		if sum == 0 {
			continue
		}
		if root = append(root, p.withCoefficient(t, int32(sum/scale))); uint64(degree)*(t.shape-first.shape) == last.shape-first.shape {
			return root
		}
	}
	return nil
}

// integerRoot returns the positive integer whose power n is, or 0.
func integerRoot(n, degree int32) int32 {
	for low, high := int64(1), min(int64(n), 1<<16); low <= high; {
		middle, power := (low+high)/2, int64(1)
		for i := int32(0); i < degree && power <= int64(n) && middle > 1; i++ {
			power *= middle
		}
		switch {
		case power == int64(n):
			return int32(middle)
		case power < int64(n):
			low = middle + 1
		default:
			high = middle - 1
		}
	}
	return 0
}
