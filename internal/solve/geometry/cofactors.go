package geometry

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
)

// A multiple is a monomial times one of the equations.
type multiple struct {
	equation int
	monomial []uint32
}

// An entry is a coefficient at a monomial's rank, or the weight of a pivot row.
type entry struct {
	index int64
	coef  uint64
}

// A pivotRow is scale times (source plus the steps), where each step names an earlier pivot row.
type pivotRow struct {
	entries, steps []entry
	scale          uint64
	source         multiple
}

// A span is the vector space of some multiples, in echelon form, with the history of each row.
type span struct {
	ctx       context.Context
	field     ring.Prime
	equations []poly.Sparse[uint64]
	rank      ranking
	rows      []pivotRow
	leads     map[int64]int
	// room is the number of bytes that rows may still take.
	room, limit int64
}

func newSpan(ctx context.Context, field ring.Prime, equations []poly.Sparse[uint64], o Options) *span {
	return &span{ctx: ctx, field: field, equations: equations, leads: map[int64]int{}, room: o.Memory() / 2, limit: o.Memory()}
}

// reduce subtracts pivot rows from a monomial times f until the leading term has none.
func (s *span) reduce(f poly.Sparse[uint64], monomial []uint32) (rest, steps []entry, err error) {
	rest = mapped(f, func(t poly.Term[uint64]) entry { return entry{s.rank.of(t.Exp, monomial), t.Coef} })
	slices.SortFunc(rest, func(a, b entry) int { return cmp.Compare(b.index, a.index) })
	var spare []entry
	for len(rest) > 0 && s.ctx.Err() == nil {
		k, ok := s.leads[rest[0].index]
		if !ok {
			break
		}
		times := s.field.Neg(rest[0].coef)
		steps = append(steps, entry{int64(k), times})
		rest, spare = s.merge(spare[:0], rest[1:], times, s.rows[k].entries[1:]), rest
	}
	return rest, steps, s.ctx.Err()
}

// merge appends a + times·b to sum.
func (s *span) merge(sum, a []entry, times uint64, b []entry) []entry {
	for _, e := range b {
		for len(a) > 0 && a[0].index > e.index {
			sum, a = append(sum, a[0]), a[1:]
		}
		if e.coef = s.field.Mul(times, e.coef); len(a) > 0 && a[0].index == e.index {
			e.coef, a = s.field.Add(e.coef, a[0].coef), a[1:]
		}
		if e.coef != 0 {
			sum = append(sum, e)
		}
	}
	return append(sum, a...)
}

// add reports whether a multiple is new to the span.
func (s *span) add(m multiple) (bool, error) {
	rest, steps, err := s.reduce(s.equations[m.equation], m.monomial)
	if len(rest) == 0 || err != nil {
		return false, err
	}
	const entryBytes, rowBytes = 16, 200
	if s.room -= int64(entryBytes*(len(rest)+cap(steps)) + rowBytes); s.room < 0 {
		return false, fmt.Errorf("the search for cofactors needs more than the memory limit of %d MB", s.limit>>20)
	}
	scale := s.field.Inv(rest[0].coef)
	s.leads[rest[0].index] = len(s.rows)
	s.rows = append(s.rows, pivotRow{mapped(rest, func(e entry) entry { return entry{e.index, s.field.Mul(scale, e.coef)} }), steps, scale, m})
	return true, nil
}

// express returns the weight of each row's source in a combination equal to target, or nil if there is none.
func (s *span) express(target poly.Sparse[uint64]) ([]uint64, error) {
	rest, steps, err := s.reduce(target, make([]uint32, len(s.rank)))
	if len(rest) > 0 || err != nil {
		return nil, err
	}
	weights := make([]uint64, len(s.rows))
	for _, step := range steps {
		weights[step.index] = s.field.Neg(step.coef)
	}
	for k, row := range slices.Backward(s.rows) {
		if weights[k] = s.field.Mul(weights[k], row.scale); weights[k] != 0 {
			for _, step := range row.steps {
				weights[step.index] = s.field.Add(weights[step.index], s.field.Mul(weights[k], step.coef))
			}
		}
	}
	return weights, nil
}

// rise makes room for the monomials of a degree.
func (s *span) rise(vars, degree int, o Options) error {
	if o.Report("cofactors, degree", degree, 0); binomial(degree, vars) > maxMonomials {
		return fmt.Errorf("the cofactors have degree %d or more, which in %d unknowns passes the limit of 2^40 monomials", degree, vars)
	}
	s.rank = newRanking(vars, degree)
	return s.ctx.Err()
}

// support returns the multiples that take part in a combination equal to target, if there is one.
func (s *span) support(target poly.Sparse[uint64]) (support []multiple, found bool, err error) {
	weights, err := s.express(target)
	for k, w := range weights {
		if w != 0 {
			support = append(support, s.rows[k].source)
		}
	}
	return support, weights != nil, err
}

// search adds multiples, degree by degree, until target is a combination of them, and returns those
// that take part. So no combination has products of a lower degree. Multiples come in an order that
// respects products, and so those of one that added nothing are left out.
func (s *span) search(vars int, target poly.Sparse[uint64], o Options) ([]multiple, error) {
	useful := make([][][]uint32, len(s.equations))
	for degree := 0; ; degree++ {
		if err := s.rise(vars, degree, o); err != nil {
			return nil, err
		}
		for i, f := range s.equations {
			candidates := s.successors(useful[i])
			if useful[i] = nil; f.Degree() == degree {
				candidates = [][]uint32{make([]uint32, vars)}
			}
			for _, monomial := range candidates {
				if isNew, err := s.add(multiple{i, monomial}); err != nil {
					return nil, err
				} else if isNew {
					useful[i] = append(useful[i], monomial)
				}
			}
		}
		if degree < target.Degree() {
			continue
		}
		if support, found, err := s.support(target); found || err != nil {
			return support, err
		}
	}
}

// successors returns, in ascending order, the monomials of the next degree whose divisors are all in level.
func (s *span) successors(level [][]uint32) (next [][]uint32) {
	one, divisors := make([]uint32, len(s.rank)), map[int64]int{}
	for _, m := range level {
		for i := range m {
			product := slices.Clone(m)
			product[i]++
			rank, variables := s.rank.of(product, one), 0
			for _, e := range product {
				variables += int(min(e, 1))
			}
			if divisors[rank]++; divisors[rank] == variables {
				next = append(next, product)
			}
		}
	}
	slices.SortFunc(next, func(a, b []uint32) int { return cmp.Compare(s.rank.of(a, one), s.rank.of(b, one)) })
	return next
}

// solveOn returns the weights of the given multiples in target, or nil unless they exist and are unique.
func (s *span) solveOn(rank ranking, support []multiple, target poly.Sparse[uint64]) ([]uint64, error) {
	s.rank = rank
	for _, m := range support {
		if isNew, err := s.add(m); !isNew {
			return nil, err
		}
	}
	return s.express(target)
}
