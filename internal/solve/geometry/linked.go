package geometry

import (
	"errors"
	"slices"

	"github.com/slpc-dev/slpc/algebra/poly"
)

var errDense = errors.New("most multiples are linked to the target")

// The linked search leaves no dependent multiple out, so it pays only while it has few multiples, or
// one in linkedShare of all.
const fewLinked, linkedShare = 256, 16

// searchLinked is [span.search] on the multiples that a chain of shared monomials links to the target.
// No other can take part, and for a sparse or weighted-homogeneous system few are linked.
// If many are, the error is errDense.
func (s *span) searchLinked(vars int, target poly.Sparse[uint64], o Options) ([]multiple, error) {
	type key struct {
		equation int
		rank     int64
	}
	one, degrees := make([]uint32, vars), mapped(s.equations, poly.Sparse[uint64].Degree)
	reached, linked, waiting := map[int64]bool{}, map[key]bool{}, map[int][]multiple{}
	// reach queues, for their own degree or the current one, the multiples that have a monomial.
	reach := func(a, b []uint32, degree int) {
		if rank := s.rank.of(a, b); !reached[rank] {
			reached[rank] = true
			for i, f := range s.equations {
				for _, t := range f {
					if m := quotient(a, b, t.Exp); m != nil && !linked[key{i, s.rank.of(m, one)}] {
						due := max(degree, int(total(m))+degrees[i])
						linked[key{i, s.rank.of(m, one)}], waiting[due] = true, append(waiting[due], multiple{i, m})
					}
				}
			}
		}
	}
	for degree, added := max(target.Degree(), 0), 0; ; degree++ {
		if err := s.rise(vars, degree, o); err != nil {
			return nil, err
		}
		for _, t := range target {
			reach(t.Exp, one, degree)
		}
		all := 0.0
		for _, d := range degrees {
			if d >= 0 && d <= degree {
				all += binomial(degree-d, vars)
			}
		}
		for k := 0; k < len(waiting[degree]); k++ {
			m := waiting[degree][k]
			if added++; added > fewLinked && float64(added)*linkedShare > all {
				return nil, errDense
			}
			if _, err := s.add(m); err != nil {
				return nil, err
			}
			for _, t := range s.equations[m.equation] {
				reach(t.Exp, m.monomial, degree)
			}
		}
		delete(waiting, degree)
		switch support, found, err := s.support(target); {
		case found || err != nil:
			return support, err
		case len(waiting) == 0:
			return nil, errors.New("the search for cofactors met an unlucky prime; try another --seed")
		}
	}
}

// quotient returns the monomial a·b/c, or nil if there is none.
func quotient(a, b, c []uint32) []uint32 {
	for i := range c {
		if a[i]+b[i] < c[i] {
			return nil
		}
	}
	q := slices.Clone(a)
	for i := range q {
		q[i] += b[i] - c[i]
	}
	return q
}
