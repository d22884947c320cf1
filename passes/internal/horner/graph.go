package horner

import "github.com/slpc-dev/slpc/internal/addchain"

// Op is the operation of a [Step].
type Op uint8

// The operations.
const (
	OpAtom Op = iota
	OpInteger
	OpSum
	OpProduct
	OpCopy
)

// signed is a node or its negative.
type signed struct {
	*node
	minus bool
}

// recipe says how a node is computed.
type recipe struct {
	op          Op
	left, right signed
}

// node is a value of the program. It is live, and paid for, while something refers to it.
type node struct {
	recipe
	// key is a polynomial's fingerprint, or the sum of the keys of a product's factors.
	key    uint64
	refs   int32
	leaf   int32 // the atom or the integer
	listed bool  // in the table
	scalar bool  // a constant
	// number is the place of the node in the walk that epoch names.
	epoch, number int32

	// A polynomial that may be split anew is terms/content, with coprime coefficients and the first positive.
	terms   []term
	content Monomial
	norm    int64 // the sum of the magnitudes of the coefficients
	places  [numAnchors]int32
}

// Prices are the costs of the operations.
type Prices struct{ Sum, Product, Scaling int }

// graph is a program under revision, with its exact cost.
type graph struct {
	*System
	Prices
	logs  logarithms
	table map[uint64]*node
	// anchored lists polynomials by the ratios of some of their terms.
	anchored map[uint64][]*node
	chains   map[int32][]addchain.Link
	atoms    []*node
	roots    []signed
	epoch    int32
	cost     int
	work     int64

	// held keeps new nodes alive until their user is complete; dying ones stay listed until
	// the end of a move, which may take them up again.
	held, dying, stack []*node
}

func (g *graph) price(r *recipe) int {
	switch {
	case r.op == OpSum:
		return g.Sum
	case r.op != OpProduct:
		return 0
	case r.left.scalar || r.right.scalar:
		return g.Scaling
	}
	return g.Product
}

// refer adds change, 1 or -1, to the references to n, and follows up a birth or a death.
func (g *graph) refer(n *node, change int32) {
	stack := append(g.stack[:0], n)
	for len(stack) > 0 {
		n, stack = stack[len(stack)-1], stack[:len(stack)-1]
		if n == nil {
			continue
		}
		g.work += 2
		if n.refs += change; n.refs != max(change, 0) {
			continue
		}
		if change < 0 {
			g.dying = append(g.dying, n)
		}
		g.cost += int(change) * g.price(&n.recipe)
		stack = append(stack, n.left.node, n.right.node)
	}
	g.stack = stack
}

// referThrough is [graph.refer] for the operands of a live node's recipe.
func (g *graph) referThrough(r *recipe, change int32) {
	g.cost += int(change) * g.price(r)
	g.refer(r.left.node, change)
	g.refer(r.right.node, change)
}

func (g *graph) hold(n *node) *node {
	g.held = append(g.held, n)
	g.refer(n, 1)
	return n
}

// settle ends a move: it lets go of what was held, and forgets what is dead.
func (g *graph) settle() {
	for _, n := range g.held {
		g.refer(n, -1)
	}
	for _, n := range g.dying {
		if n.refs == 0 && n.listed {
			g.unlist(n)
		}
	}
	g.held, g.dying = g.held[:0], g.dying[:0]
}

// numAnchors is the number of pairs of terms by which a polynomial can be found within a larger one.
const numAnchors = 2

// anchor returns the ratio of the first term to the last (k = 0) or to the second (k = 1).
func anchor(terms []term, k int) uint64 {
	if k == 0 {
		return terms[len(terms)-1].hash - terms[0].hash
	}
	return terms[1].hash - terms[0].hash + 1
}

func (g *graph) list(n *node) *node {
	n.listed, g.table[n.key] = true, n
	for k := 0; k < numAnchors && n.terms != nil; k++ {
		ratio := anchor(n.terms, k)
		bucket := g.anchored[ratio]
		n.places[k], g.anchored[ratio] = int32(len(bucket)), append(bucket, n)
	}
	return g.hold(n)
}

func (g *graph) unlist(n *node) {
	n.listed = false
	delete(g.table, n.key)
	for k := 0; k < numAnchors && n.terms != nil; k++ {
		ratio := anchor(n.terms, k)
		bucket := g.anchored[ratio]
		last := len(bucket) - 1
		bucket[n.places[k]], bucket[last].places[k] = bucket[last], n.places[k]
		if bucket[last] = nil; last == 0 {
			delete(g.anchored, ratio)
		} else {
			g.anchored[ratio] = bucket[:last]
		}
	}
}

func (g *graph) isLive(key uint64) bool {
	g.work += 3
	n := g.table[key]
	return n != nil && n.refs > 0
}

// leaf makes a node whose first reference keeps it for good.
func (g *graph) leaf(op Op, value int32, key uint64, scalar bool) *node {
	n := &node{recipe: recipe{op: op}, key: key, leaf: value, scalar: scalar, refs: 1}
	g.table[key] = n
	return n
}

func (g *graph) atom(a Atom) *node {
	if g.atoms[a] == nil {
		g.atoms[a] = g.leaf(OpAtom, int32(a), a.hash(), g.constant[a])
	}
	return g.atoms[a]
}

func (g *graph) integer(c int32) *node {
	if n := g.table[g.logs.of(c)]; n != nil {
		return n
	}
	return g.leaf(OpInteger, c, g.logs.of(c), true)
}

// times returns x*y, where nil is 1.
func (g *graph) times(x, y *node) *node {
	switch {
	case x == nil:
		return y
	case y == nil:
		return x
	}
	g.work += 16
	if n := g.table[x.key+y.key]; n != nil {
		return g.hold(n)
	}
	return g.list(&node{recipe: recipe{OpProduct, signed{node: x}, signed{node: y}}, key: x.key + y.key})
}

// plus returns x+y as a node that is never looked up or split anew.
func (g *graph) plus(x, y signed) signed {
	if x.node == nil {
		return y
	}
	key := mix(x.key + mix(y.key+uint64(g.work)))
	return signed{node: g.hold(&node{recipe: recipe{OpSum, x, y}, key: key})}
}

// scaled returns c*m*x, where a nil x is 1.
func (g *graph) scaled(c int32, m Monomial, x *node) signed {
	n := g.product(abs(c), m, x)
	if n == nil {
		n = g.integer(1)
	}
	return signed{n, c < 0}
}

// product returns c*m*x for a positive c, in one step from live products if it can.
func (g *graph) product(c int32, m Monomial, x *node) *node {
	switch {
	case len(m) == 0 && c == 1:
		return x
	case len(m) == 0:
		return g.times(g.integer(c), x)
	case len(m) == 1 && c == 1 && x == nil:
		return g.power(m[0])
	}
	g.work += int64(2 * len(m))
	logC, shape := g.logs.of(c), m.Hash()
	key := logC + shape
	if x != nil {
		key += x.key
	}
	if n := g.table[key]; n != nil && n.refs > 0 {
		return n
	}
	if x != nil && g.isLive(logC+shape) {
		return g.times(g.table[logC+shape], x)
	}
	if c != 1 && g.isLive(key-logC) {
		return g.times(g.integer(c), g.table[key-logC])
	}
	for _, p := range m {
		one, all := p.Atom.hash(), uint64(p.Exp)*p.Atom.hash()
		if g.isLive(key - one) {
			return g.times(g.atom(p.Atom), g.table[key-one])
		}
		if p.Exp > 1 && g.isLive(key-all) && g.isLive(all) {
			return g.times(g.table[all], g.table[key-all])
		}
	}
	switch {
	case x != nil:
		return g.times(g.product(c, m, nil), x)
	case c != 1:
		return g.times(g.integer(c), g.product(1, m, nil))
	}
	return g.monomial(m)
}

// monomial builds a product of several powers. Where two of them are new, they share their squarings.
func (g *graph) monomial(m Monomial) *node {
	var root, odd Monomial
	missing := 0
	for _, p := range m {
		if p.Exp > 1 && !g.isLive(uint64(p.Exp)*p.Atom.hash()) {
			missing++
		}
	}
	if missing < 2 {
		half := (len(m) + 1) / 2
		return g.times(g.product(1, m[:half], nil), g.product(1, m[half:], nil))
	}
	for _, p := range m {
		if p.Exp > 1 {
			root = append(root, Power{p.Atom, p.Exp / 2})
		}
		if p.Exp%2 == 1 {
			odd = append(odd, Power{p.Atom, 1})
		}
	}
	x := g.product(1, root, nil)
	return g.product(1, odd, g.times(x, x))
}

// power returns p in one step from live powers, or else by an addition chain.
func (g *graph) power(p Power) *node {
	x := g.atom(p.Atom)
	if p.Exp == 1 {
		return x
	}
	if n := g.table[uint64(p.Exp)*x.key]; n != nil {
		return g.hold(n)
	}
	for e := min(p.Exp/2, 32); e > 0; e-- {
		if low, high := uint64(e)*x.key, uint64(p.Exp-e)*x.key; g.isLive(low) && g.isLive(high) {
			return g.times(g.table[low], g.table[high])
		}
	}
	powers := []*node{x}
	for _, link := range g.chain(p.Exp) {
		powers = append(powers, g.times(powers[link.Left], powers[link.Right]))
	}
	return powers[len(powers)-1]
}

func (g *graph) chain(e int32) []addchain.Link {
	links, ok := g.chains[e]
	if !ok {
		links = addchain.Find(uint64(e))
		g.chains[e] = links
	}
	return links
}
