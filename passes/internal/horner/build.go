package horner

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"github.com/slpc-dev/slpc/internal/addchain"
)

// planner builds and revises one program.
type planner struct {
	graph
	ctx  context.Context
	rng  random
	rank []int32 // by atom
	// growth bounds the magnitudes of two coefficients that are added, in multiples of their sum's.
	growth int64
	style  style
	// limit is the cost past which a move is given up.
	limit int
	// stalled is how the polynomial being split lies within those that wait for it.
	stalled stall

	tallies []tally // by atom; zero between uses
	seen    []Atom
	masks   []uint64
	finder  shapeFinder
	coefs   []int64
}

// stall counts the splits since a polynomial of some terms, which have not yet halved it.
type stall struct{ terms, splits int }

// maxStall bounds that count, since splits that each peel off a few terms take quadratic time.
const maxStall = 256

// style is how a new polynomial is split.
type style uint8

const (
	byOrder    style = iota // by the first variable in the global order
	byCount                 // by the variable in most terms
	byEstimate              // in the way that looks cheapest, given what is live
)

// tally is what a polynomial knows of one variable, beyond its content.
type tally struct {
	floor int32 // the exponent in the content
	count int32 // the terms above that
	slot  int32
}

func newPlanner(ctx context.Context, s *System, c *Config, rank []int32, rng random) *planner {
	own := *s // long division adds monomials
	own.monomials = slices.Clip(own.monomials)
	return &planner{
		graph: graph{
			System: &own, Prices: c.Prices,
			table: make(map[uint64]*node, s.Terms()/2), atoms: make([]*node, len(rank)),
			anchored: map[uint64][]*node{}, chains: map[int32][]addchain.Link{},
		},
		ctx: ctx, rng: rng, rank: rank, growth: c.Growth, limit: math.MaxInt, tallies: make([]tally, len(rank)),
	}
}

// start builds the first program, and reports false if the context ends.
func (p *planner) start(style style) bool {
	p.style, p.roots = style, make([]signed, len(p.polys))
	for i, terms := range p.polys {
		if p.roots[i] = p.part(terms, nil); p.roots[i].node == nil {
			return false
		}
		p.refer(p.roots[i].node, 1)
		p.settle()
	}
	return true
}

// part returns terms/divisor. Like all that builds, it returns no node if the move is given up.
func (p *planner) part(terms []term, divisor Monomial) signed {
	if len(terms) == 1 {
		return p.scaled(terms[0].coef, p.monomials[terms[0].mono].Times(divisor, -1), nil)
	}
	c, content := scalarContent(terms), p.content(terms)
	n := p.primitive(terms, c, content)
	if n == nil {
		return signed{}
	}
	return p.scaled(c, content.Times(divisor, -1), n)
}

// primitive returns terms/(c*content), given the contents of the terms.
func (p *planner) primitive(terms []term, c int32, content Monomial) *node {
	p.work += int64(8 + 2*len(terms))
	key := fingerprintOf(terms).key()
	if n := p.table[key]; n != nil {
		return p.hold(n)
	}
	if p.cost+p.Sum > p.limit || len(terms) > 64 && p.ctx.Err() != nil {
		return nil
	}
	if c != 1 {
		terms = slices.Clone(terms)
		for i, logC := 0, p.logs.of(c); i < len(terms); i++ {
			terms[i].coef, terms[i].hash = terms[i].coef/c, terms[i].hash-logC
		}
	}
	n := &node{key: key, terms: terms, content: content, norm: norm(terms)}
	outer := p.stalled
	if p.stalled.splits++; 2*len(terms) <= outer.terms || outer.terms == 0 {
		p.stalled = stall{terms: len(terms)}
	}
	p.limit -= p.Sum
	r, ok := p.plan(n, 0)
	if p.limit, p.stalled = p.limit+p.Sum, outer; !ok {
		return nil
	}
	n.recipe = r
	return p.list(n)
}

// plan chooses a recipe for n and builds its operands. More noise makes a bolder choice.
func (p *planner) plan(n *node, noise int) (recipe, bool) {
	if len(n.terms) == 2 || p.stalled.splits >= maxStall {
		return p.sumOf(n, n.terms[:len(n.terms)/2], n.terms[len(n.terms)/2:])
	}
	lead, count := p.survey(n)
	lopsided := len(n.terms) > 32 && (16*count < len(n.terms) || p.hasManyExponents(n, lead))
	if p.style == byEstimate && !lopsided {
		return p.follow(n, p.choose(n, lead, noise))
	}
	p.forget(n)
	if k := p.findPower(n); k != nil {
		return p.byKernel(n, k)
	}
	if k := p.findKernel(n); k != nil && 2*k.size() <= len(n.terms)+2 {
		return p.byKernel(n, k)
	}
	switch {
	case !lopsided:
		return p.byVariable(n, lead)
	case 16*count < len(n.terms):
		return p.byBuckets(n)
	}
	return p.byChain(n, lead)
}

// survey fills the tallies for n, and returns the variable that leads in the planner's style with its count.
func (p *planner) survey(n *node) (lead Atom, count int) {
	for _, power := range n.content {
		p.tallies[power.Atom].floor = power.Exp
	}
	p.seen = p.seen[:0]
	for _, t := range n.terms {
		m := p.monomials[t.mono]
		p.work += int64(len(m))
		for _, power := range m {
			if tally := &p.tallies[power.Atom]; power.Exp > tally.floor {
				if tally.count++; tally.count == 1 {
					tally.slot, p.seen = int32(len(p.seen)), append(p.seen, power.Atom)
				}
			}
		}
	}
	lead = slices.MinFunc(p.seen, p.precedence)
	return lead, int(p.tallies[lead].count)
}

func (p *planner) precedence(a, b Atom) int {
	if p.style == byCount && p.tallies[a].count != p.tallies[b].count {
		return cmp.Compare(p.tallies[b].count, p.tallies[a].count)
	}
	return cmp.Compare(p.rank[a], p.rank[b])
}

// forget clears the tallies of n.
func (p *planner) forget(n *node) {
	for _, power := range n.content {
		p.tallies[power.Atom] = tally{}
	}
	for _, a := range p.seen {
		p.tallies[a] = tally{}
	}
}

// hasManyExponents reports whether n has too many powers of a to split them off one at a time.
func (p *planner) hasManyExponents(n *node, a Atom) bool {
	var seen [251]bool
	count := 0
	for _, t := range n.terms {
		if e := p.monomials[t.mono].exponent(a) % int32(len(seen)); !seen[e] {
			seen[e] = true
			count++
		}
	}
	return count > 24
}

func (p *planner) sumOf(n *node, first, second []term) (recipe, bool) {
	if len(second) < len(first) {
		first, second = second, first // the larger part may find a use for the smaller
	}
	left := p.part(first, n.content)
	if left.node == nil {
		return recipe{}, false
	}
	right := p.part(second, n.content)
	return recipe{OpSum, left, right}, right.node != nil
}

// bySubset splits off the terms that are chosen, which are some and not all.
func (p *planner) bySubset(n *node, chosen func(term) bool) (recipe, bool) {
	sorted, front, back := make([]term, len(n.terms)), 0, len(n.terms)
	for _, t := range n.terms {
		if chosen(t) {
			sorted[front] = t
			front++
		} else {
			back--
			sorted[back] = t
		}
	}
	slices.Reverse(sorted[front:])
	return p.sumOf(n, sorted[:front], sorted[front:])
}

func (p *planner) byVariable(n *node, a Atom) (recipe, bool) {
	floor := n.content.exponent(a)
	return p.bySubset(n, func(t term) bool { return p.monomials[t.mono].exponent(a) > floor })
}

func groupBy(terms []term, key func(term) int64) (keys []int64, groups map[int64][]term) {
	groups = map[int64][]term{}
	for _, t := range terms {
		k := key(t)
		groups[k] = append(groups[k], t)
	}
	return slices.Sorted(maps.Keys(groups)), groups
}

// byChain is Horner's rule in a for all exponents at once, since one at a time would take quadratic time.
func (p *planner) byChain(n *node, a Atom) (recipe, bool) {
	exponents, groups := groupBy(n.terms, func(t term) int64 { return int64(p.monomials[t.mono].exponent(a)) })
	var sum signed
	for i, e := range slices.Backward(exponents) {
		part := p.part(groups[e], n.content.Times(Monomial{{a, int32(e - exponents[0])}}, 1))
		if part.node == nil {
			return recipe{}, false
		}
		if sum = p.plus(sum, part); i > 0 {
			sum.node = p.product(1, Monomial{{a, int32(e - exponents[i-1])}}, sum.node)
		}
	}
	return recipe{op: OpCopy, left: sum}, true
}

// byBuckets splits a long sum at once, for the same reason: each term goes with its leading
// variable, or if it shares none, with its coefficient.
func (p *planner) byBuckets(n *node) (recipe, bool) {
	p.survey(n)
	keys, groups := groupBy(n.terms, func(t term) int64 {
		key := -int64(abs(t.coef))
		for _, power := range p.monomials[t.mono] {
			tally := p.tallies[power.Atom]
			if power.Exp > tally.floor && tally.count > 1 && (key < 0 || p.precedence(power.Atom, Atom(key)) < 0) {
				key = int64(power.Atom)
			}
		}
		return key
	})
	p.forget(n)
	for _, key := range keys {
		if key >= 0 && 2*len(groups[key]) > len(n.terms) && p.hasManyExponents(n, Atom(key)) {
			return p.byChain(n, Atom(key))
		}
	}
	var sum signed
	for _, key := range keys {
		size := len(groups[key])
		if key == -1 {
			size = 1
		}
		for group := range slices.Chunk(groups[key], size) {
			part := p.part(group, n.content)
			if part.node == nil {
				return recipe{}, false
			}
			sum = p.plus(sum, part)
		}
	}
	return recipe{op: OpCopy, left: sum}, true
}
