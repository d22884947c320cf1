package rur

import (
	"cmp"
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
	radical := &search{s.ctx, s.Basis.Polys(), &Result{Basis: s.Basis, field: s.field, vars: s.vars, options: s.options}}
	for v := range s.vars {
		minimal, err := minimalOf(s.ctx, q, unitForm(s.vars, v))
		if err != nil {
			return err
		}
		if squarefree := poly.OverField(s.field).SquarefreePart(minimal); len(squarefree) < len(minimal) {
			radical.polys = append(radical.polys, univariate(squarefree, s.vars, v))
		}
	}
	reduced := q
	if len(radical.polys) > s.Basis.Len() {
		if radical.Basis, err = groebner.Compute(s.ctx, s.field, s.vars, radical.polys, s.options); err != nil {
			return err
		}
		if reduced, err = radical.Basis.Quotient(s.ctx, allVariables(s.vars)); err != nil {
			return err
		}
	}
	s.Distinct, radical.Degree = len(reduced.Monomials), len(reduced.Monomials)
	rep, err := radical.separate(reduced)
	if s.Representation = rep; rep == nil || s.Distinct == s.Degree {
		return err
	}
	characteristic, err := characteristicOf(s.ctx, q, rep.Form)
	rep.Factors = squarefreeFactors(s.field, characteristic)
	return err
}

// separate returns the representation of a radical ideal, if one of a few forms separates it. In a
// field this small the size of a form means nothing, and more tries would seldom help.
func (s *search) separate(q *groebner.Quotient) (*Representation[uint64], error) {
	for attempt := range fixedForms {
		form := s.form(attempt)
		minimal, err := minimalOf(s.ctx, q, Recipe{Form: form}.residues(s.field))
		if err != nil {
			return nil, err
		}
		if len(minimal) > s.Degree {
			if t, err := s.try(s.ctx, form, s.options); t.rep != nil || err != nil {
				return t.rep, err
			}
		}
	}
	return nil, nil
}

// minimalOf returns the minimal polynomial of a form: the first dependence among its powers.
func minimalOf(ctx context.Context, q *groebner.Quotient, form []uint64) ([]uint64, error) {
	size := len(q.Monomials)
	powers := [][]uint64{poly.Over(q.Field).Padded([]uint64{1}, size)}
	for count := 3; ; count = min(3*count, size+1) {
		for len(powers) < count && ctx.Err() == nil {
			next := make([]uint64, size)
			for v, c := range form {
				if c != 0 {
					q.Field.Axpy(next, c, q.Multiply(v, powers[len(powers)-1]))
				}
			}
			powers = append(powers, next)
		}
		columns := matrix.Tabulate(size, len(powers), func(i, k int) uint64 { return powers[k][i] })
		echelon, pivots, err := matrix.Echelon(ctx, q.Field, columns)
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		if degree := len(pivots); degree < len(powers) {
			minimal := append(make([]uint64, degree), 1)
			for k := range degree {
				minimal[k] = q.Field.Neg(echelon.Data[k*echelon.Cols+degree])
			}
			return minimal, nil
		}
	}
}

// characteristicOf returns the characteristic polynomial of multiplication by a form.
func characteristicOf(ctx context.Context, q *groebner.Quotient, form []uint64) ([]uint64, error) {
	size := len(q.Monomials)
	m := matrix.New(q.Field, size, size)
	for j := range size {
		copy(m.Data[j*size:], timesMonomial(q, form, j))
	}
	return matrix.CharPoly(ctx, q.Field, m)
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
