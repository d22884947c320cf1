package rur

import (
	"context"
	"slices"

	"github.com/slpc-dev/slpc/algebra/groebner"
	"github.com/slpc-dev/slpc/algebra/matrix"
	"github.com/slpc-dev/slpc/algebra/poly"
)

// findOnRadical serves fields so small that a multiplicity may vanish in them, and with it the
// traces. By Seidenberg's lemma, a squarefree polynomial in each variable makes the ideal radical.
func (s *search) findOnRadical() error {
	if s.Distinct > 0 {
		return nil
	}
	q, err := s.wholeQuotient()
	if err != nil {
		return err
	}
	radical := search{s.ctx, s.Basis.Polys(), &Result{field: s.field, vars: s.vars, options: s.options}}
	for v := range s.vars {
		characteristic, err := characteristicOf(s.ctx, q, unitForm(s.vars, v))
		if err != nil {
			return err
		}
		radical.polys = append(radical.polys, univariate(poly.OverField(s.field).SquarefreePart(characteristic), s.vars, v))
	}
	if radical.Basis, err = groebner.Compute(s.ctx, s.field, s.vars, radical.polys, s.options); err != nil {
		return err
	}
	if err := radical.findGenerator(); err != nil {
		return err
	}
	if s.Distinct = radical.Degree; radical.Representation == nil {
		return nil
	}
	characteristic, err := characteristicOf(s.ctx, q, radical.Representation.Form)
	if err != nil {
		return err
	}
	s.Representation = radical.Representation
	s.Representation.Factors = squarefreeFactors(s.field, characteristic)
	return nil
}

// characteristicOf returns the characteristic polynomial of multiplication by a form.
func characteristicOf(ctx context.Context, q *groebner.Quotient, form []uint64) ([]uint64, error) {
	size := len(q.Monomials)
	m := matrix.New(q.Field, size, size)
	for j := range size {
		copy(m.Data[j*size:], timesMonomial(q, form, j))
	}
	return matrix.Berkowitz(ctx, q.Field, m)
}

// univariate returns a dense polynomial as one in variable v.
func univariate(f []uint64, vars, v int) (p poly.Sparse[uint64]) {
	for e, c := range slices.Backward(f) {
		if c != 0 {
			exp := make([]uint32, vars)
			exp[v] = uint32(e)
			p = append(p, poly.Term[uint64]{Coef: c, Exp: exp})
		}
	}
	return p
}
