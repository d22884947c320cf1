package horner

import (
	"math"
	"math/bits"
	"slices"
)

// Guesses are in sixteenths of an operation. They only steer: a move is judged by its exact cost,
// and the results change by under 2% when any of these is halved or doubled.
const (
	// leadBonus favours the global order, whose parts are the likeliest to be shared further down.
	leadBonus = 8
	// termPenalty is there because splitting off one term takes no factor out of the others.
	termPenalty = 16
	// baseNoise blurs every choice, and moveNoise the first of a move besides.
	baseNoise = 24
	moveNoise = 128
)

// maxProbes bounds the known polynomials that are tried for one pair of terms.
const maxProbes = 16

// choice is a way to split a polynomial, with a guess at its cost.
type choice struct {
	score  int
	kind   choiceKind
	atom   Atom  // splitVariable, splitPair
	second Atom  // splitPair
	index  int   // the term that is split off, whose coefficient is, or that other starts at
	other  *node // splitMultiple
	kernel *kernel
}

type choiceKind uint8

const (
	splitVariable choiceKind = iota
	splitPair
	splitCoefficient
	splitTerm
	splitMultiple
	splitKernel
)

// chooser keeps the best choice, as seen through noise.
type chooser struct {
	*planner
	n     *node
	noise int
	best  choice
}

func (c *chooser) offer(option choice) {
	if option.score += c.rng.below(c.noise + baseNoise); option.score < c.best.score {
		c.best = option
	}
}

func guessAfresh(terms int) int {
	return 4*terms + 8*bits.Len(uint(terms))
}

// guess estimates what a polynomial would add to the program. One that is dying is tuned already.
func (p *planner) guess(f fingerprint) int {
	if f.terms < 2 {
		return 0
	}
	fresh := guessAfresh(f.terms)
	switch n := p.table[f.key()]; {
	case n == nil:
		return fresh
	case n.refs > 0:
		return 0
	}
	return fresh / 2
}

// choose picks a split for n, whose tallies it uses up.
func (p *planner) choose(n *node, lead Atom, noise int) choice {
	c := chooser{planner: p, n: n, noise: noise, best: choice{score: math.MaxInt}}
	c.offerVariables(lead)
	if noise > 0 {
		c.offerPair()
	}
	p.forget(n)
	c.offerTerms()
	c.offerMultiples()
	if k := p.findPower(n); k != nil {
		c.offer(choice{score: p.guess(fingerprintOf(k.divisor)), kind: splitKernel, kernel: k})
	}
	if noise > 0 && len(n.terms) >= 4 && p.rng.below(4) == 0 {
		if k := p.findKernel(n); k != nil {
			score := 0
			for _, terms := range [][]term{k.divisor, k.quotient, k.rest} {
				score += p.guess(fingerprintOf(terms))
			}
			c.offer(choice{score: score, kind: splitKernel, kernel: k})
		}
	}
	return c.best
}

func (p *planner) follow(n *node, c choice) (recipe, bool) {
	picked := n.terms[c.index]
	switch c.kind {
	case splitVariable:
		return p.byVariable(n, c.atom)
	case splitPair:
		floor, secondFloor := n.content.exponent(c.atom), n.content.exponent(c.second)
		return p.bySubset(n, func(t term) bool {
			return p.monomials[t.mono].exponent(c.atom) > floor || p.monomials[t.mono].exponent(c.second) > secondFloor
		})
	case splitCoefficient:
		return p.bySubset(n, func(t term) bool { return t.coef%picked.coef == 0 })
	case splitTerm:
		return p.bySubset(n, func(t term) bool { return t == picked })
	case splitMultiple:
		return p.byMultiple(n, c.other, c.index)
	}
	return p.byKernel(n, c.kernel)
}

func (c *chooser) offerVariables(lead Atom) {
	terms := c.n.terms
	words := (len(terms) + 63) / 64
	c.masks = slices.Grow(c.masks[:0], words*len(c.seen))[:words*len(c.seen)]
	clear(c.masks)
	for i, t := range terms {
		for _, power := range c.monomials[t.mono] {
			if tally := &c.tallies[power.Atom]; power.Exp > tally.floor {
				c.masks[int(tally.slot)*words+i/64] |= 1 << (i % 64)
			}
		}
	}
	for slot, a := range c.seen {
		if c.tallies[a].count == 1 && a != lead && len(c.seen) > 16 {
			continue
		}
		mask := c.masks[slot*words:]
		var sides [2]fingerprint
		for i := range terms {
			sides[mask[i/64]>>(i%64)&1].add(terms[i].hash)
		}
		c.work += int64(len(terms)) + 8
		score := c.guess(sides[0]) + c.guess(sides[1])
		if a == lead {
			score -= leadBonus
		}
		c.offer(choice{score: score, kind: splitVariable, atom: a})
	}
}

// offerPair tries the terms with either of two variables, if they are three that may be a square.
// It needs the masks of [chooser.offerVariables].
func (c *chooser) offerPair() {
	terms := c.n.terms
	words, t := (len(terms)+63)/64, terms[c.rng.below(len(terms))]
	if t.coef%2 != 0 || len(terms) == 3 {
		return
	}
	var pair []Atom
	for _, power := range c.monomials[t.mono] {
		if tally := c.tallies[power.Atom]; power.Exp > tally.floor && tally.count == 2 {
			pair = append(pair, power.Atom)
		}
	}
	if len(pair) < 2 {
		return
	}
	first, second := c.masks[int(c.tallies[pair[0]].slot)*words:], c.masks[int(c.tallies[pair[1]].slot)*words:]
	var rest fingerprint
	for i := range terms {
		if (first[i/64]|second[i/64])>>(i%64)&1 == 0 {
			rest.add(terms[i].hash)
		}
	}
	c.offer(choice{score: c.guess(rest), kind: splitPair, atom: pair[0], second: pair[1]})
}

// offerTerms tries one term, and the multiples of its coefficient.
func (c *chooser) offerTerms() {
	terms := c.n.terms
	index := c.rng.below(len(terms))
	var others fingerprint
	var sides [2]fingerprint
	for i, t := range terms {
		if i != index {
			others.add(t.hash)
		}
		sides[min(abs(t.coef%terms[index].coef), 1)].add(t.hash)
	}
	c.offer(choice{score: c.guess(others) + termPenalty, kind: splitTerm, index: index})
	if sides[0].terms > 1 && sides[1].terms > 0 {
		c.offer(choice{score: c.guess(sides[0]) + c.guess(sides[1]), kind: splitCoefficient, index: index})
	}
}

// offerMultiples looks for known polynomials of which a multiple cancels two terms or more. Some
// part of any sum has its first term and some its last, so only pairs with one of those are tried.
func (c *chooser) offerMultiples() {
	last := len(c.n.terms) - 1
	for i := range last {
		c.offerAnchored(i, last, 0)
		c.offerAnchored(0, i+1, 1)
		if i > 0 {
			c.offerAnchored(0, i, 0)
		}
	}
}

func (c *chooser) offerAnchored(i, j, k int) {
	terms := c.n.terms
	bucket := c.anchored[terms[j].hash-terms[i].hash+uint64(k)]
	c.work += 4
	if len(bucket) > maxProbes {
		bucket = bucket[c.rng.below(len(bucket)-maxProbes+1):][:maxProbes]
	}
	for _, q := range bucket {
		c.work += 2
		// Parts are smaller by terms and then by norm, which rules out cycles.
		if len(q.terms) > len(terms)-i || k == 0 && len(q.terms) > j-i+1 || len(q.terms) == len(terms) && q.norm >= c.n.norm {
			continue
		}
		var rest fingerprint
		if !c.subtract(terms, q.terms, i, func(t term) { rest.add(t.hash) }) || rest.terms == 0 {
			continue
		}
		score := c.guess(rest)
		if q.refs == 0 {
			score += guessAfresh(len(q.terms)) / 2
		}
		c.offer(choice{score: score, kind: splitMultiple, other: q, index: i})
	}
}

// subtract yields the terms that are left when the multiple of q that cancels terms[at] is taken
// away. It reports false if that multiple has other monomials, or cancels too heavily.
func (p *planner) subtract(terms, q []term, at int, yield func(term)) bool {
	if terms[at].coef%q[0].coef != 0 {
		return false
	}
	shift, factor := terms[at].shape-q[0].shape, int64(terms[at].coef/q[0].coef)
	next := at
	for k := range q {
		for next < len(terms) && terms[next].shape != q[k].shape+shift {
			next++
		}
		if next == len(terms) {
			p.work += int64(next-at) / 2
			return false
		}
	}
	p.work += int64(2 * len(terms))
	for _, t := range terms {
		if len(q) > 0 && t.shape == q[0].shape+shift {
			taken := factor * int64(q[0].coef)
			left := int64(t.coef) - taken
			if q = q[1:]; left == 0 {
				continue
			}
			if abs(left) > MaxCoefficient || abs(taken)+abs(left) > p.growth*int64(abs(t.coef)) {
				return false
			}
			t = p.withCoefficient(t, int32(left))
		}
		yield(t)
	}
	return true
}

func (p *planner) withCoefficient(t term, coef int32) term {
	t.coef, t.hash = coef, t.shape+p.logs.of(coef)
	return t
}

// leading returns the first monomial of n.
func (p *planner) leading(n *node) Monomial { return p.monomials[n.terms[0].mono].Times(n.content, -1) }

func (p *planner) byMultiple(n, q *node, at int) (recipe, bool) {
	rest := make([]term, 0, len(n.terms)-2)
	p.subtract(n.terms, q.terms, at, func(t term) { rest = append(rest, t) })
	m := p.monomials[n.terms[at].mono].Times(n.content, -1).Times(p.leading(q), -1)
	left := p.scaled(n.terms[at].coef/q.terms[0].coef, m, p.hold(q))
	right := p.part(rest, n.content)
	return recipe{OpSum, left, right}, right.node != nil
}
