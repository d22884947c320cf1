package groebner

import "slices"

// pair is a critical pair of polynomials, or an input that has yet to be reduced.
type pair struct {
	first, second int32 // second is -1 for an input
	lcm           uint32
	sugar         uint32
}

// candidate is a new pair whose lcm no other new pair's divides.
type candidate struct {
	partner int32
	coprime bool
}

// insert adds a monic polynomial to the basis and updates the pairs by Gebauer and Möller's criteria.
func (e *engine) insert(h int32) error {
	e.dropChained(h)
	for _, c := range e.minimalPairs(h) {
		if !c.coprime {
			if err := e.addPair(c.partner, h); err != nil {
				return err
			}
		}
	}
	lead := e.lead(h)
	e.basis = slices.DeleteFunc(e.basis, func(g int32) bool { return e.monomials.divides(lead, e.lead(g)) })
	e.basis = append(e.basis, h)
	return nil
}

// dropChained removes the pairs that two smaller pairs with h make superfluous.
func (e *engine) dropChained(h int32) {
	t, lead := e.monomials, e.lead(h)
	scratch := make([]uint64, t.words)
	sameLCM := func(g int32, lcm []uint64) bool {
		t.lcm(scratch, e.lead(g), lead)
		for i, w := range scratch {
			if w != lcm[i]&t.exponents[i] {
				return false
			}
		}
		return true
	}
	kept := e.pairs[:0]
	for _, p := range e.pairs {
		lcm := t.at(p.lcm)
		if !t.divides(lead, lcm) || p.second < 0 || sameLCM(p.first, lcm) || sameLCM(p.second, lcm) {
			kept = append(kept, p)
		}
	}
	e.pairs = kept
}

// minimalPairs returns one pair with h for each minimal lcm. It is coprime if any with that lcm is.
func (e *engine) minimalPairs(h int32) []candidate {
	t, lead := e.monomials, e.lead(h)
	lcm := make([]uint64, t.words)
	var candidates []candidate
	var lcms []uint64
	for _, g := range e.basis {
		coprime := t.lcm(lcm, e.lead(g), lead)
		if i := t.firstDivisor(lcms, lcm); i >= 0 {
			if coprime && slices.Equal(lcm, lcms[i*t.words:][:t.words]) {
				candidates[i].coprime = true
			}
			continue
		}
		kept := 0
		for i, c := range candidates {
			if other := lcms[i*t.words:][:t.words]; !t.divides(lcm, other) {
				copy(lcms[kept*t.words:], other)
				candidates[kept] = c
				kept++
			}
		}
		candidates, lcms = append(candidates[:kept], candidate{g, coprime}), append(lcms[:kept*t.words], lcm...)
	}
	return candidates
}

func (e *engine) addPair(g, h int32) error {
	t := e.monomials
	packed := make([]uint64, t.words)
	t.lcm(packed, e.lead(g), e.lead(h))
	lcm, err := t.internExp(t.unpack(make([]uint32, len(t.weights)), packed))
	if err != nil {
		return err
	}
	excess := max(e.polys[g].sugar-t.degree(e.lead(g)), e.polys[h].sugar-t.degree(e.lead(h)))
	sugar := min(uint64(t.degree(t.at(lcm)))+uint64(excess), MaxDegree)
	e.pairs = append(e.pairs, pair{g, h, lcm, uint32(sugar)})
	return nil
}

// selectPairs removes and returns the pairs of the lowest degree, sorted by lcm, and that degree.
func (e *engine) selectPairs() ([]pair, uint32) {
	degree := func(p pair) uint32 {
		if e.sugar {
			return p.sugar
		}
		return e.monomials.degree(e.monomials.at(p.lcm))
	}
	lowest := degree(e.pairs[0])
	for _, p := range e.pairs {
		lowest = min(lowest, degree(p))
	}
	var selected []pair
	e.pairs = slices.DeleteFunc(e.pairs, func(p pair) bool {
		if degree(p) != lowest {
			return false
		}
		selected = append(selected, p)
		return true
	})
	slices.SortStableFunc(selected, func(a, b pair) int { return e.monomials.compareIDs(a.lcm, b.lcm) })
	return selected, lowest
}
