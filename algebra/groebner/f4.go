package groebner

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/slpc-dev/slpc/algebra/internal/lanes"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
)

// termBytes is the cost of a term: a monomial id and a coefficient.
const termBytes = 12

// polynomial has its terms in descending order, except that those of an input may come in any.
type polynomial struct {
	mons  []uint32
	coefs []uint64
	top   uint32 // the leading monomial
	sugar uint32
}

// engine is the state of one computation.
type engine struct {
	ctx     context.Context
	field   ring.Prime
	options Options
	threads int
	width   int  // rows in a batch
	sugar   bool // select pairs by sugar

	monomials *table
	polys     []polynomial // all there have been; a trace names them by their index
	basis     []int32      // the polynomials whose leading monomials are minimal
	pairs     []pair
	held      int64 // bytes in polys and in the trace
	trace     *recording

	products *table // the monomials of the current matrix
	arena    arena
	workers  []*worker
}

func newEngine(ctx context.Context, field ring.Prime, monomials *table, options Options) *engine {
	return &engine{
		ctx: ctx, field: field, options: options, threads: max(1, options.Threads),
		width: lanes.NewShared(field.P()).Width(), monomials: monomials, products: newTable(monomials.packing),
	}
}

func (e *engine) lead(poly int32) []uint64 { return e.monomials.at(e.polys[poly].top) }

// check stops the computation if it is cancelled, or would exceed the limit with extra bytes more.
func (e *engine) check(extra int64) error {
	if limit := e.options.MaxMemory; limit > 0 && e.held+e.monomials.bytes()+extra > limit {
		return &MemoryError{Limit: limit}
	}
	return e.ctx.Err()
}

func (e *engine) add(p polynomial) int32 {
	for _, id := range p.mons {
		p.sugar = max(p.sugar, e.monomials.degree(e.monomials.at(id)))
	}
	e.polys = append(e.polys, p)
	return int32(len(e.polys) - 1)
}

// addInput stores a polynomial with its terms as they come, and returns its index.
func (e *engine) addInput(terms []poly.Term[uint64]) (int32, error) {
	var p polynomial
	for i, term := range terms {
		if len(term.Exp) != len(e.monomials.weights) {
			return 0, fmt.Errorf("a term has %d exponents for %d variables", len(term.Exp), len(e.monomials.weights))
		}
		if term.Coef == 0 || term.Coef >= e.field.P() {
			return 0, fmt.Errorf("the coefficient %d is not a non-zero residue modulo %d", term.Coef, e.field.P())
		}
		id, err := e.monomials.internExp(term.Exp)
		if err != nil {
			return 0, err
		}
		if i == 0 || e.monomials.compareIDs(id, p.top) > 0 {
			p.top = id
		}
		p.mons, p.coefs = append(p.mons, id), append(p.coefs, term.Coef)
	}
	if len(slices.Compact(slices.Sorted(slices.Values(p.mons)))) != len(p.mons) {
		return 0, errRepeated
	}
	e.held += termBytes * int64(len(terms))
	return e.add(p), e.check(0)
}

// enqueue makes a polynomial wait among the pairs, to be reduced when its degree comes.
func (e *engine) enqueue(input int32) {
	if p := e.polys[input]; len(p.mons) > 0 {
		e.pairs = append(e.pairs, pair{input, -1, p.top, p.sugar})
	}
}

// run completes the basis, and reduces it.
func (e *engine) run() error {
	for len(e.pairs) > 0 {
		selected, degree := e.selectPairs()
		if e.options.Degree > 0 && int64(degree) > int64(e.options.Degree) {
			break
		}
		if e.options.Progress != nil {
			e.options.Progress(int(degree), len(selected), len(e.pairs))
		}
		if err := e.step(selected); err != nil {
			return err
		}
		if len(e.basis) == 1 && e.monomials.degree(e.lead(e.basis[0])) == 0 {
			break
		}
	}
	e.pairs = nil
	return e.reduceBasis()
}

// step reduces the halves of some pairs together, and adds what is new to the basis.
func (e *engine) step(selected []pair) error {
	m, err := e.preprocess(e.halves(selected))
	if err != nil {
		return err
	}
	x := e.newElimination(m)
	if err := x.echelon(); err != nil || len(x.found) == 0 {
		return err
	}
	rows, err := x.backSubstitute()
	if err != nil {
		return err
	}
	e.recordEchelon(x, rows)
	sugar := slices.MaxFunc(selected, func(a, b pair) int { return cmp.Compare(a.sugar, b.sugar) }).sugar
	// The largest goes in first, so that one whose leading monomial another's divides is displaced.
	for _, h := range slices.Backward(e.keep(m, rows, sugar)) {
		if err := cmp.Or(e.insert(h), e.ctx.Err()); err != nil {
			return err
		}
	}
	return nil
}

// halves returns the distinct multiples in pairs sorted by lcm. The shortest for each lcm reduces the rest.
func (e *engine) halves(selected []pair) []multiple {
	var multiples []multiple
	var members []int32
	for i, p := range selected {
		if p.second < 0 {
			multiples = append(multiples, multiple{poly: p.first, lead: p.lcm})
		} else {
			members = append(members, p.first, p.second)
		}
		if i+1 < len(selected) && selected[i+1].lcm == p.lcm {
			continue
		}
		slices.SortFunc(members, e.shorter)
		for j, g := range slices.Compact(members) {
			multiples = append(multiples, multiple{g, p.lcm, j == 0})
		}
		members = members[:0]
	}
	return multiples
}

// keep stores rows of the current matrix as polynomials, reusing their memory.
func (e *engine) keep(m *matrix, rows []sparse, sugar uint32) []int32 {
	known := make([]uint32, len(m.columns)) // ids plus 1
	kept := make([]int32, len(rows))
	for i, r := range rows {
		p := polynomial{mons: r.cols, coefs: r.coefs, sugar: sugar}
		for j, c := range r.cols {
			if known[c] == 0 {
				known[c] = e.monomials.intern(e.products.at(m.columns[c])) + 1
			}
			p.mons[j] = known[c] - 1
		}
		if len(p.mons) > 0 {
			p.top = p.mons[0]
		}
		kept[i] = e.add(p)
	}
	return kept
}

// normalForms returns the normal forms of polynomials that are not zero, leaving their first keep
// terms alone.
func (e *engine) normalForms(polys []int32, keep int) ([]int32, error) {
	multiples := make([]multiple, len(polys))
	for i, g := range polys {
		multiples[i] = multiple{poly: g, lead: e.polys[g].top}
	}
	return e.reduceMultiples(multiples, keep)
}

func (e *engine) reduceMultiples(multiples []multiple, keep int) ([]int32, error) {
	if len(multiples) == 0 {
		return nil, nil
	}
	m, err := e.preprocess(multiples)
	if err != nil {
		return nil, err
	}
	x, rows := e.newElimination(m), make([]sparse, len(m.rows))
	for i, r := range m.rows {
		rows[i] = e.entriesOf(r)
	}
	if err := x.reduceRows(rows, keep, func(sparse) {}); err != nil {
		return nil, err
	}
	e.recordReduction(x, rows, keep)
	return e.keep(m, rows, 0), nil
}

// reduceBasis sorts the basis and reduces the tails that need it.
func (e *engine) reduceBasis() error {
	t := e.monomials
	slices.SortFunc(e.basis, func(a, b int32) int { return t.compare(e.lead(a), e.lead(b)) })
	_, leads := e.reducerCandidates()
	standard := make([]bool, t.len())
	reducible := func(id uint32) bool {
		standard[id] = standard[id] || t.firstDivisor(leads, t.at(id)) < 0
		return !standard[id]
	}
	var places []int
	var stale []int32
	for i, g := range e.basis {
		if slices.ContainsFunc(e.polys[g].mons[1:], reducible) {
			places, stale = append(places, i), append(stale, g)
		}
	}
	reduced, err := e.normalForms(stale, 1)
	for i, g := range reduced {
		e.basis[places[i]] = g
	}
	return err
}

// repack moves the basis to another packing, and forgets the other polynomials. Each monomial goes
// through change, with the amount by which its degree falls short of the leading one's.
func (e *engine) repack(p *packing, change func(exp []uint32, deficit uint32) []uint32) error {
	old, polys := e.monomials, e.polys
	e.monomials, e.polys = newTable(p), make([]polynomial, len(polys))
	for _, g := range e.basis {
		degree := old.degree(old.at(polys[g].top))
		moved := polynomial{mons: make([]uint32, len(polys[g].mons)), coefs: polys[g].coefs, sugar: degree}
		for i, id := range polys[g].mons {
			var err error
			if moved.mons[i], err = e.monomials.internExp(change(old.exp(id), degree-old.degree(old.at(id)))); err != nil {
				return err
			}
		}
		moved.top = slices.MaxFunc(moved.mons, e.monomials.compareIDs)
		e.polys[g] = moved
	}
	return e.ctx.Err()
}

// changeOrder turns a reduced basis for a graded order into one for any order with the same weights.
// It goes through the homogenized ideal, which the homogenized basis generates: there no reduction
// can raise the degree, as it does without bound in a lexicographic order.
func (e *engine) changeOrder(o Order, vars int) error {
	homogenize := func(exp []uint32, deficit uint32) []uint32 { return append(exp, deficit) }
	if err := e.repack(newPacking(o, vars, true), homogenize); err != nil {
		return err
	}
	for _, g := range e.basis {
		e.enqueue(g)
	}
	e.basis = nil
	if err := e.run(); err != nil {
		return err
	}
	if err := e.repack(newPacking(o, vars, false), func(exp []uint32, _ uint32) []uint32 { return exp[:vars] }); err != nil {
		return err
	}
	slices.SortFunc(e.basis, func(a, b int32) int { return e.monomials.compare(e.lead(a), e.lead(b)) })
	var leads []uint64
	e.basis = slices.DeleteFunc(e.basis, func(g int32) bool {
		if e.monomials.firstDivisor(leads, e.lead(g)) >= 0 {
			return true
		}
		leads = append(leads, e.lead(g)...)
		return false
	})
	return e.reduceBasis()
}
