package passes

import (
	"cmp"
	"context"
	"slices"

	"github.com/slpc-dev/slpc/ir"
)

// entry is an operand of a sum, with its coefficient, or of a product, with 1.
type entry struct {
	symbol ir.Value // a value of the source, or beyond those a pair that was taken out
	coef   int32
}

// row defines a symbol as a sum or a product.
type row struct {
	product, minus bool
	entries        []entry
}

// pair is two entries, with coprime coefficients of which the first is positive.
type pair struct {
	first, second entry
	product       bool
}

func pairOf(a, b entry, product bool) (_ pair, scale int32) {
	if a.symbol > b.symbol {
		a, b = b, a
	}
	scale = max(a.coef, -a.coef)
	for c := max(b.coef, -b.coef); c != 0; {
		scale, c = c, scale%c
	}
	if a.coef < 0 {
		scale = -scale
	}
	return pair{entry{a.symbol, a.coef / scale}, entry{b.symbol, b.coef / scale}, product}, scale
}

// occurrences is where a pair is found.
type occurrences struct {
	pair
	count  int
	groups []int32 // some may have lost the pair since
}

// group is the entries of a row that are paired with each other. A long row has several, which keeps the work linear.
type group struct {
	row     ir.Value
	entries []entry
}

const maxGroup = 48

// sharer takes out, again and again, the pair of operands that most sums or most products have in common.
type sharer struct {
	rows   []row // by symbol; without entries for a value that is no sum or product
	groups []group
	pairs  map[pair]int32
	found  []occurrences
	queue  minHeap[candidate]
}

type candidate struct {
	count int
	index int32
}

// share finds common subexpressions across sums and products of many operands, up to sign and an integer factor.
func (o *optimizer) share(f *ir.Func) (*ir.Func, error) {
	s := &sharer{rows: readRows(f), pairs: map[pair]int32{}}
	s.queue.compare = func(a, b candidate) int { return cmp.Or(cmp.Compare(b.count, a.count), cmp.Compare(a.index, b.index)) }
	s.makeGroups()
	if err := s.extract(o.ctx); err != nil {
		return nil, err
	}
	for _, g := range s.groups {
		s.rows[g.row].entries = append(s.rows[g.row].entries, g.entries...)
	}
	return s.emit(f)
}

func readRows(f *ir.Func) []row {
	t, rows := newTrees(f), make([]row, len(f.Code))
	var leaves []signed
	absorbed := make([]bool, len(f.Code))
	for i := len(f.Code) - 1; i >= 0; i-- {
		op := f.Code[i].Op
		if t.inner[i] || absorbed[i] || !isSum(op) && op != ir.OpMul {
			continue
		}
		r := row{product: op == ir.OpMul}
		leaves = t.leaves(leaves[:0], ir.Value(i))
		for _, leaf := range leaves {
			e := entry{leaf.value, 1}
			if multiple, ok := asMultiple(t, leaf.value); ok && !r.product {
				e, absorbed[leaf.value] = multiple, true
			}
			if r.product {
				r.minus = r.minus != leaf.minus
			} else if leaf.minus {
				e.coef = -e.coef
			}
			r.entries = append(r.entries, e)
		}
		rows[i] = r
	}
	return rows
}

// asMultiple reads v, if only one instruction needs it, as a small integer times a value.
func asMultiple(t *trees, v ir.Value) (entry, bool) {
	in := t.f.Code[v]
	if in.Op != ir.OpMul || t.uses[v] > 1 {
		return entry{}, false
	}
	for _, operands := range [2][2]ir.Value{{in.A, in.B}, {in.B, in.A}} {
		if c := t.f.Code[operands[0]]; c.Op == ir.OpConst && !t.inner[operands[1]] {
			coef, small := smallInteger(t.f.Consts[c.A])
			return entry{operands[1], coef}, small && coef != 0
		}
	}
	return entry{}, false
}

// makeGroups moves the entries that might be shared from rows into groups, and counts their pairs.
func (s *sharer) makeGroups() {
	counts := make([]int32, len(s.rows))
	for _, r := range s.rows {
		for _, e := range r.entries {
			counts[e.symbol]++
		}
	}
	for v := range s.rows {
		r := &s.rows[v]
		var common []entry
		r.entries = slices.DeleteFunc(r.entries, func(e entry) bool {
			if counts[e.symbol] > 1 {
				common = append(common, e)
			}
			return counts[e.symbol] > 1
		})
		slices.SortStableFunc(common, func(a, b entry) int { return cmp.Compare(a.symbol, b.symbol) })
		for entries := range slices.Chunk(common, maxGroup) {
			s.groups = append(s.groups, group{ir.Value(v), entries})
			for i, e := range entries {
				s.count(len(s.groups)-1, e, entries[:i], 1)
			}
		}
	}
}

// count adds change to the counts of the pairs of e with others, in a group.
func (s *sharer) count(group int, e entry, others []entry, change int) {
	for _, other := range others {
		if other.symbol == e.symbol && !s.rows[s.groups[group].row].product {
			continue
		}
		p, _ := pairOf(e, other, s.rows[s.groups[group].row].product)
		index, ok := s.pairs[p]
		if !ok {
			index = int32(len(s.found))
			s.pairs[p], s.found = index, append(s.found, occurrences{pair: p})
		}
		found := &s.found[index]
		if found.count += change; change > 0 {
			if found.groups = append(found.groups, int32(group)); found.count > 1 {
				s.queue.push(candidate{found.count, index})
			}
		}
	}
}

// locate returns where a group has the pair, and by what it is scaled there.
func (s *sharer) locate(g group, p pair) (i, j int, scale int32) {
	for i, a := range g.entries {
		for j := 0; j < len(g.entries) && a.symbol == p.first.symbol; j++ {
			if b := g.entries[j]; j != i && b.symbol == p.second.symbol {
				if q, scale := pairOf(a, b, p.product); q == p {
					return min(i, j), max(i, j), scale
				}
			}
		}
	}
	return 0, 0, 0
}

func (s *sharer) extract(ctx context.Context) error {
	grouped := make([]int, len(s.rows)) // how many entries each row has in groups
	for _, g := range s.groups {
		grouped[g.row] += len(g.entries)
	}
	for round := 0; len(s.queue.items) > 0; round++ {
		if round%1024 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		top := s.queue.pop()
		found := s.found[top.index]
		if found.count != top.count {
			if found.count > 1 && found.count < top.count {
				s.queue.push(candidate{found.count, top.index})
			}
			continue
		}
		// A row that is the pair already names it, so that its users can match those of the pair.
		owner := slices.IndexFunc(found.groups, func(i int32) bool {
			g := s.groups[i]
			_, _, scale := s.locate(g, found.pair)
			r := s.rows[g.row]
			return max(scale, -scale) == 1 && grouped[g.row] == 2 && len(r.entries) == 0 && !r.minus
		})
		symbol, sign := ir.Value(len(s.rows)), int32(1)
		if owner >= 0 {
			g := &s.groups[found.groups[owner]]
			_, _, sign = s.locate(*g, found.pair)
			s.count(int(found.groups[owner]), g.entries[0], g.entries[1:], -1)
			symbol, s.rows[g.row].entries, g.entries = g.row, g.entries, nil
		} else {
			s.rows = append(s.rows, row{product: found.product, entries: []entry{found.first, found.second}})
		}
		for _, i := range found.groups {
			if s.replace(int(i), found.pair, entry{symbol, sign}) {
				grouped[s.groups[i].row]--
			}
		}
	}
	return nil
}

// replace puts by in the place of a pair, if the group still has it.
func (s *sharer) replace(index int, p pair, by entry) bool {
	g := &s.groups[index]
	i, j, scale := s.locate(*g, p)
	if scale == 0 {
		return false
	}
	for _, at := range [2]int{j, i} {
		e := g.entries[at]
		g.entries = slices.Delete(g.entries, at, at+1)
		s.count(index, e, g.entries, -1)
	}
	by.coef *= scale
	s.count(index, by, g.entries, 1)
	g.entries = append(g.entries, by)
	return true
}

func (s *sharer) emit(f *ir.Func) (*ir.Func, error) {
	order := postorder(len(s.rows), f.Roots(), func(operands []ir.Value, v ir.Value) []ir.Value {
		if len(s.rows[v].entries) == 0 {
			return slices.AppendSeq(operands, f.Operands(v))
		}
		for _, e := range s.rows[v].entries {
			operands = append(operands, e.symbol)
		}
		return operands
	})
	b, renamed := ir.NewBuilder(f.Domain), make([]ir.Value, len(s.rows))
	for _, v := range order {
		switch r := s.rows[v]; {
		case len(r.entries) == 0:
			renamed[v] = b.Copy(f, v, renamed)
		case r.product:
			renamed[v] = withSign(b, b.One(), r.minus)
			for _, e := range r.entries {
				renamed[v] = b.Mul(renamed[v], renamed[e.symbol])
			}
		default:
			renamed[v] = b.Zero()
			for _, e := range r.entries {
				renamed[v] = b.Add(renamed[v], b.Mul(b.FromInt(int64(e.coef)), renamed[e.symbol]))
			}
		}
	}
	return b.FinishAs(f, renamed)
}
