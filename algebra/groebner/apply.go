package groebner

import (
	"context"
	"errors"
	"slices"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
)

// ErrOffTrace is returned by [Apply] for a system on which a pivot of the trace is zero.
var ErrOffTrace = errors.New("the system does not follow the trace")

// Apply replays a trace over any field, and returns the basis as Terms does, with the monomials of the
// learned one. The order must be graded, and polys must have the monomials that were learned.
//
// It tests nothing for zero: an entry counts as zero where it was zero modulo the learned prime. So
// it also runs over floating-point numbers, or over a ring that records its operations.
func Apply[T any](ctx context.Context, field ring.Field[T], t *Trace, polys []poly.Sparse[T]) ([][]poly.Term[T], error) {
	if !t.basis.options.Order.graded(t.basis.Vars()) {
		return nil, errors.New("a trace applies to other fields only for a graded order")
	}
	sameTerms := func(a poly.Sparse[uint64], b poly.Sparse[T]) bool {
		return slices.EqualFunc(a, b, func(x poly.Term[uint64], y poly.Term[T]) bool { return slices.Equal(x.Exp, y.Exp) })
	}
	if !slices.EqualFunc(t.inputs, polys, sameTerms) {
		return nil, errors.New("the system has other monomials than the trace")
	}
	a := application[T]{field: field, prime: t.basis.field, polys: make([][]shadowed[T], t.polys)}
	for g, p := range polys {
		for i, term := range p {
			a.polys[g] = append(a.polys[g], shadowed[T]{term.Coef, t.inputs[g][i].Coef})
		}
	}
	for _, s := range t.program.steps {
		if err := a.step(ctx, s); err != nil {
			return nil, err
		}
	}
	basis := make([][]poly.Term[T], len(t.results))
	for i, terms := range t.basis.Terms() {
		for j, term := range terms {
			basis[i] = append(basis[i], poly.Term[T]{Coef: a.polys[t.results[i]][j].value, Exp: term.Exp})
		}
	}
	return basis, nil
}

// shadowed is a value, and the residue that stood in its place when the trace was learned. The value
// means nothing if that is zero.
type shadowed[T any] struct {
	value  T
	shadow uint64
}

type shadowedRow[T any] struct {
	cols  []uint32
	coefs []shadowed[T]
}

type application[T any] struct {
	field  ring.Field[T]
	prime  ring.Prime
	polys  [][]shadowed[T]
	pivots []shadowedRow[T]
	dense  []shadowed[T]
}

func (a *application[T]) step(ctx context.Context, s step) error {
	a.pivots, a.dense = make([]shadowedRow[T], s.columns), make([]shadowed[T], s.columns)
	for _, r := range s.reducers {
		a.pivots[r.lead] = shadowedRow[T]{append([]uint32{r.lead}, r.tail...), a.polys[r.poly]}
	}
	for i, r := range s.rows {
		if err := ctx.Err(); err != nil {
			return err
		}
		reduced := a.reduce(shadowedRow[T]{r.cols, a.polys[r.poly]}, s.keep)
		if s.leads == nil {
			a.polys[s.results[i].poly] = reduced.coefs
			continue
		}
		inverse, ok := a.field.Div(a.field.One(), reduced.coefs[0].value)
		if !ok {
			return ErrOffTrace
		}
		shadow := a.prime.Inv(reduced.coefs[0].shadow)
		for j, c := range reduced.coefs[1:] {
			reduced.coefs[j+1] = shadowed[T]{a.field.Mul(c.value, inverse), a.prime.Mul(c.shadow, shadow)}
		}
		reduced.coefs[0] = shadowed[T]{a.field.One(), 1}
		a.pivots[s.leads[i]] = reduced
	}
	for _, r := range s.results[:len(s.leads)] {
		a.pivots[r.cols[0]] = a.reduce(a.pivots[r.cols[0]], 1)
		a.polys[r.poly] = a.pivots[r.cols[0]].coefs
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

func (a *application[T]) reduce(r shadowedRow[T], keep int) shadowedRow[T] {
	reduced := shadowedRow[T]{slices.Clone(r.cols[:keep]), slices.Clone(r.coefs[:keep])}
	for i := keep; i < len(r.cols); i++ {
		a.dense[r.cols[i]] = r.coefs[i]
	}
	for c, pivot := range a.pivots {
		m := a.dense[c]
		if m.shadow == 0 {
			continue
		}
		a.dense[c].shadow = 0
		if pivot.cols == nil {
			reduced.cols, reduced.coefs = append(reduced.cols, uint32(c)), append(reduced.coefs, m)
			continue
		}
		for i, coef := range pivot.coefs[1:] {
			entry, product := &a.dense[pivot.cols[i+1]], a.field.Mul(m.value, coef.value)
			if entry.shadow == 0 {
				entry.value = a.field.Neg(product)
			} else {
				entry.value = a.field.Sub(entry.value, product)
			}
			entry.shadow = a.prime.Sub(entry.shadow, a.prime.Mul(m.shadow, coef.shadow))
		}
	}
	return reduced
}
