package rur

import (
	"context"
	"errors"
	"slices"

	"github.com/slpc-dev/slpc/algebra/groebner"
	"github.com/slpc-dev/slpc/algebra/matrix"
	"github.com/slpc-dev/slpc/algebra/ring"
)

// tree reaches each monomial of a quotient but 1 from an earlier one, by one variable.
type tree struct {
	parent []int
	by     []*operator
	field  ring.Prime
}

func newTree(q *groebner.Quotient) (*tree, error) {
	if slices.ContainsFunc(q.Products, func(products []int32) bool { return products == nil }) {
		return nil, errors.New("traces need the products by every variable")
	}
	size := len(q.Monomials)
	t := &tree{field: q.Field, parent: make([]int, size), by: make([]*operator, size)}
	for v, products := range q.Products {
		o := newOperator(q, unitForm(len(q.Products), v))
		for j, index := range products {
			if int(index) < size {
				t.parent[index], t.by[index] = j, o
			}
		}
	}
	return t, nil
}

// trace returns the trace of multiplication by each monomial. The trace of a is the sum over the
// monomials b of the coordinate of a·b at b; Horner's rule on the tree gets it in one product for each.
func (t *tree) trace(ctx context.Context) ([]uint64, error) {
	size := len(t.parent)
	sums := make([][]uint64, size)
	for j := size - 1; j >= 0; j-- {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		sum := sums[j]
		if sums[j] = nil; sum == nil {
			sum = make([]uint64, size)
		}
		if sum[j] = t.field.Add(sum[j], 1); j == 0 {
			return sum, nil
		}
		if t.by[j].apply(sum); sums[t.parent[j]] == nil {
			sums[t.parent[j]] = sum
		} else {
			t.field.Axpy(sums[t.parent[j]], 1, sum)
		}
	}
	return nil, nil
}

// Hermite returns Hermite's quadratic form on the monomials of a quotient that has the products by
// every variable: the traces of their products. If the characteristic exceeds the dimension, its rank
// is the number of distinct solutions.
func Hermite(ctx context.Context, q *groebner.Quotient) (matrix.Dense[uint64], error) {
	size := len(q.Monomials)
	h := matrix.New(q.Field, size, size)
	t, err := newTree(q)
	if err != nil {
		return h, err
	}
	trace, err := t.trace(ctx)
	copy(h.Data, trace)
	for j := 1; j < size && err == nil; j, err = j+1, ctx.Err() {
		row := h.Data[j*size:][:size]
		copy(row, h.Data[t.parent[j]*size:])
		t.by[j].apply(row)
	}
	return h, err
}

// CountDistinct returns the rank of the [Hermite] form.
func CountDistinct(ctx context.Context, q *groebner.Quotient) (int, error) {
	h, err := Hermite(ctx, q)
	if err != nil {
		return 0, err
	}
	return matrix.Rank(ctx, q.Field, h)
}
