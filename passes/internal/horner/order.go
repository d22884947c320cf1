package horner

import (
	"cmp"
	"context"
	"slices"
)

// maxOrdered bounds the variables whose order is searched; the others follow by frequency.
const maxOrdered = 64

// byFrequency returns the atoms, the most frequent first and the constants last, and the number
// of variables that occur twice or more.
func (s *System) byFrequency() (order []Atom, repeated int) {
	counts := make([]int, len(s.constant))
	for _, m := range s.monomials {
		for _, p := range m {
			counts[p.Atom]++
		}
	}
	for a := range counts {
		if order = append(order, Atom(a)); s.constant[a] {
			counts[a] = 0
		} else if counts[a] > 1 {
			repeated++
		}
	}
	slices.SortStableFunc(order, func(a, b Atom) int { return cmp.Compare(counts[b], counts[a]) })
	return order, repeated
}

// estimator counts the distinct polynomials in the Horner scheme of a global order, without building it.
type estimator struct {
	*System
	exponents [][]uint8 // by variable, then by monomial; shared and read-only
	order     []int
	seen      keySet
	entries   []entry
	spare     []entry
	cost      int
	bound     int
	work      int64
	maxWork   int64
}

type entry struct {
	hash uint64
	mono int32
}

// estimate returns the cost of an order, or more than bound if it passes that.
func (e *estimator) estimate(order []int, bound int) int {
	e.order, e.cost, e.bound, e.work = order, 0, bound, 0
	e.seen.reset(e.Terms())
	for _, p := range e.polys {
		e.entries = e.entries[:0]
		for _, t := range p {
			e.entries = append(e.entries, entry{t.hash, t.mono})
		}
		e.spare = slices.Grow(e.spare[:0], len(p))[:len(p)]
		e.visit(e.entries, 0)
	}
	return e.cost
}

func (e *estimator) visit(entries []entry, from int) {
	for len(entries) > 1 && e.cost <= e.bound && e.work < e.maxWork {
		e.work += int64(len(entries)) + 4
		key, first := uint64(0), entries[0].hash
		for _, t := range entries[1:] {
			key += mix(t.hash - first)
		}
		if !e.seen.add(key) {
			return
		}
		low := 0
		for ; from < len(e.order); from++ {
			if low = e.partition(entries, e.exponents[e.order[from]]); low < len(entries) {
				break
			}
		}
		if from == len(e.order) {
			e.cost += len(entries) - 1
			return
		}
		e.cost++
		e.visit(entries[:low], from+1)
		entries = entries[low:]
	}
}

// partition moves the entries of least exponent to the front, in order, and returns their number.
func (e *estimator) partition(entries []entry, exponents []uint8) int {
	least, most := uint8(255), uint8(0)
	for _, t := range entries {
		least, most = min(least, exponents[t.mono]), max(most, exponents[t.mono])
	}
	if least == most {
		e.work += int64(len(entries)+1) / 2
		return len(entries)
	}
	low, high := 0, 0
	for _, t := range entries {
		entries[low], e.spare[high] = t, t
		isHigh := int(min(exponents[t.mono]-least, 1))
		low, high = low+1-isHigh, high+isHigh
	}
	copy(entries[low:], e.spare[:high])
	return low
}

// keySet is a set of non-zero hashes with room for a known number.
type keySet []uint64

func tableSize(entries int) int {
	size := 8
	for size < entries+entries/2 {
		size *= 2
	}
	return size
}

func (s *keySet) reset(entries int) {
	*s = slices.Grow((*s)[:0], tableSize(entries))[:tableSize(entries)]
	clear(*s)
}

// add reports whether key is new.
func (s keySet) add(key uint64) bool {
	for i := key; ; i++ {
		switch slot := &s[i&uint64(len(s)-1)]; *slot {
		case key:
			return false
		case 0:
			*slot = key
			return true
		}
	}
}

// orders searches the global orders of the variables.
type orders struct {
	*System
	frequent  []Atom
	exponents [][]uint8
}

func newOrders(s *System) *orders {
	o := &orders{System: s}
	frequent, repeated := s.byFrequency()
	o.frequent, o.exponents = frequent, make([][]uint8, min(repeated, maxOrdered))
	columns := make([][]uint8, len(frequent))
	for i := range o.exponents {
		o.exponents[i] = make([]uint8, s.Terms())
		columns[frequent[i]] = o.exponents[i]
	}
	for i, m := range s.monomials {
		for _, p := range m {
			if column := columns[p.Atom]; column != nil {
				column[i] = uint8(min(p.Exp, 255))
			}
		}
	}
	return o
}

// search climbs from the best of a few plain orders for about the given work, and returns the rank of each atom.
func (o *orders) search(ctx context.Context, rng *random, work int64) []int32 {
	n := len(o.exponents)
	best := make([]int, n)
	for i := range best {
		best[i] = i
	}
	if work > 0 && n > 1 {
		best = o.climb(ctx, best, rng, work)
	}
	rank := make([]int32, len(o.frequent))
	for i, a := range o.frequent {
		rank[a] = int32(i)
	}
	for i, variable := range best {
		rank[o.frequent[variable]] = int32(i)
	}
	return rank
}

func (o *orders) climb(ctx context.Context, best []int, rng *random, work int64) []int {
	n := len(best)
	e := estimator{System: o.System, exponents: o.exponents, maxWork: 200 * int64(o.Terms())}
	cost := e.estimate(best, o.Terms())
	if e.work >= e.maxWork {
		return best // a scheme so lopsided takes quadratic time
	}
	stale := 0
	try := func(order []int) {
		c := e.estimate(order, cost)
		if stale++; c <= cost && e.work < e.maxWork {
			if c < cost {
				stale = 0
			}
			best, cost = order, c
		}
		work -= e.work + int64(o.Terms())
	}
	declared := slices.Clone(best)
	slices.SortFunc(declared, func(i, j int) int { return cmp.Compare(o.frequent[i], o.frequent[j]) })
	for _, order := range [][]int{reversed(best), declared, reversed(declared)} {
		try(order)
	}
	for work > 0 && stale < 3*n*n && ctx.Err() == nil {
		order, i, j := slices.Clone(best), rng.below(n), rng.below(n-1)
		if j >= i {
			j++
		}
		switch moved := order[i]; rng.below(4) {
		case 0:
			order[i], order[j] = order[j], order[i]
		case 1:
			slices.Reverse(order[min(i, j) : max(i, j)+1])
		default:
			order = slices.Insert(slices.Delete(order, i, i+1), j, moved)
		}
		try(order)
	}
	return best
}

func reversed(order []int) []int {
	order = slices.Clone(order)
	slices.Reverse(order)
	return order
}
