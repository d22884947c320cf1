package groebner

import (
	"context"
	"slices"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
)

// maxFGLM bounds the quotients that FGLM takes on: it keeps three dense matrices of that size.
const maxFGLM = 4096

// convert returns the basis for the order of the options, by FGLM from the engine's own.
func (e *engine) convert(vars int) (*Basis, error) {
	variables := make([]int, vars)
	for v := range variables {
		variables[v] = v
	}
	q, border, err := e.quotient(variables)
	if err != nil {
		return nil, err
	}
	if err := e.check(border.fglmBytes()); err != nil {
		return nil, err
	}
	if e.trace != nil {
		e.trace.converted = border
	}
	polys, err := fglm(e.ctx, q, e.options.Order)
	if err != nil {
		return nil, err
	}
	converted := newEngine(e.ctx, e.field, newTable(newPacking(e.options.Order, vars, false)), e.options)
	for _, terms := range polys {
		g, err := converted.addInput(terms)
		if err != nil {
			return nil, err
		}
		converted.basis = append(converted.basis, g)
	}
	return converted.snapshot(), nil
}

func (b *border) fglmBytes() int64 {
	size := int64(len(b.shape.Monomials))
	return b.bytes() + 20*size*size
}

// successor is a variable times a monomial of the new staircase.
type successor struct {
	exp              []uint32
	parent, variable int
}

// fglm walks up the monomials in the order. Each is either independent of the earlier ones in the
// quotient, or its dependence is an element of the reduced basis.
func fglm(ctx context.Context, q *Quotient, o Order) ([][]poly.Term[uint64], error) {
	size, vars := len(q.Monomials), len(q.Products)
	var (
		basis     [][]poly.Term[uint64]
		staircase [][]uint32
		elements  [][]uint64 // of the staircase
		echelon   [][]uint64 // an element, then the combination of the staircase that gives it
		pivots    []int
	)
	queue := []successor{{make([]uint32, vars), -1, 0}} // descending
	for len(queue) > 0 {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		m := queue[len(queue)-1]
		queue = queue[:len(queue)-1]
		if slices.ContainsFunc(basis, func(g []poly.Term[uint64]) bool { return dividesExp(g[0].Exp, m.exp) }) {
			continue
		}
		element := []uint64{1}
		if m.parent >= 0 {
			element = q.Multiply(m.variable, elements[m.parent])
		}
		r := make([]uint64, size+len(staircase)+1)
		copy(r, element)
		r[len(r)-1] = 1
		for i, pivot := range pivots {
			if r[pivot] != 0 {
				ring.Axpy(q.Field, r[pivot:], q.Field.Neg(r[pivot]), echelon[i])
			}
		}
		pivot := slices.IndexFunc(r, func(x uint64) bool { return x != 0 })
		if pivot >= size {
			basis = append(basis, relation(m.exp, staircase, r[size:]))
			continue
		}
		monic := make([]uint64, len(r)-pivot)
		ring.Axpy(q.Field, monic, q.Field.Inv(r[pivot]), r[pivot:])
		for v := range vars {
			next := successor{raised(m.exp, v), len(staircase), v}
			at, queued := slices.BinarySearchFunc(queue, next, func(a, b successor) int { return o.Compare(b.exp, a.exp) })
			if !queued {
				queue = slices.Insert(queue, at, next)
			}
		}
		staircase, elements = append(staircase, m.exp), append(elements, element)
		echelon, pivots = append(echelon, monic), append(pivots, pivot)
	}
	return basis, nil
}

func relation(lead []uint32, staircase [][]uint32, coefs []uint64) []poly.Term[uint64] {
	terms := []poly.Term[uint64]{{Coef: 1, Exp: lead}}
	for j, exp := range slices.Backward(staircase) {
		if coefs[j] != 0 {
			terms = append(terms, poly.Term[uint64]{Coef: coefs[j], Exp: exp})
		}
	}
	return terms
}
