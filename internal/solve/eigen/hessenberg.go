package eigen

import (
	"context"

	"github.com/slpc-dev/slpc/algebra/matrix"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
)

// precisePoints returns a point from each eigenvector of a multiplication matrix, but only one of
// each conjugate pair, all at the working precision. It serves where rounding the matrix to float64
// destroys its eigenvalues, as when some solutions are nearly at infinity.
func (p *polisher[T]) precisePoints(ctx context.Context, q *quotient[T], form []int64) (points []vector) {
	// The rows of readers take the values of 1 and of each unknown from an eigenvector.
	readers := matrix.New(p.Base, len(q.products)+1, q.size)
	readers.Set(0, 0, p.Base.One())
	for v, products := range q.products {
		q.addMonomial(readers.Row(v+1), p.Base.One(), products[0])
	}
	h := q.multiplication(form)
	if p.toHessenberg(ctx, h, readers) != nil {
		return nil
	}
	// Hyman's recurrence: with its last entry 1, each row of h·y = t·y gives the entry before it as a
	// polynomial in t, and the first row is left over as the characteristic polynomial.
	combine := func(weights []T, entries [][]T) []T {
		sum := ring.Zeros(p.Base, q.size+1)
		for j, entry := range entries {
			ring.Axpy(p.Base, sum, weights[j], entry)
		}
		return sum
	}
	entries, characteristic := make([][]T, q.size), []T{p.Base.One()}
	for i := q.size - 1; i >= 0 && ctx.Err() == nil; i-- {
		entries[i] = characteristic
		row := combine(h.Row(i)[i:], entries[i:])[:len(characteristic)+1]
		ring.Axpy(p.Base, row[1:], p.Base.FromInt(-1), characteristic)
		if characteristic = row; i > 0 {
			below := h.At(i, i-1)
			if p.Base.IsZero(below) {
				below = p.powerOfTwo(-p.reals.bits())
			}
			factor, _ := p.Base.Div(p.Base.FromInt(-1), below)
			characteristic = mapSlice(row, func(c T) T { return p.Base.Mul(factor, c) })
		}
	}
	var numerators [][]ring.Pair[T]
	for v := range readers.Rows {
		numerators = append(numerators, mapSlice(combine(readers.Row(v), entries), p.real))
	}
	for _, node := range p.allRoots(ctx, characteristic) {
		if p.reals.round(node.Im) >= 0 && ctx.Err() == nil {
			_, point := p.ratios(numerators, node)
			points = append(points, point)
		}
	}
	return points
}

// ratios returns the first polynomial at a node, and the others over it, or nil if they are not finite.
func (p *polisher[T]) ratios(numerators [][]ring.Pair[T], node ring.Pair[T]) (ring.Pair[T], vector) {
	values := mapSlice(numerators, func(n []ring.Pair[T]) ring.Pair[T] { return poly.Over[ring.Pair[T]](p).Eval(n, node) })
	inverse, _ := p.Div(p.One(), values[0])
	return values[0], p.store(mapSlice(values[1:], func(z ring.Pair[T]) ring.Pair[T] { return p.Mul(z, inverse) }))
}

// toHessenberg clears a below its subdiagonal by similarities with pivoting, and applies their
// column operations to readers too.
func (p *polisher[T]) toHessenberg(ctx context.Context, a, readers matrix.Dense[T]) error {
	r, n := p.reals, a.Rows
	rows := make([][]T, 0, n+readers.Rows)
	for _, m := range []matrix.Dense[T]{a, readers} {
		for i := range m.Rows {
			rows = append(rows, m.Row(i))
		}
	}
	for k := 1; k < n-1 && ctx.Err() == nil; k++ {
		best := k
		for i := k; i < n; i++ {
			if r.log2(rows[i][k-1]) > r.log2(rows[best][k-1]) {
				best = i
			}
		}
		for j := range n {
			rows[k][j], rows[best][j] = rows[best][j], rows[k][j]
		}
		for _, row := range rows {
			row[k], row[best] = row[best], row[k]
		}
		inverse, invertible := r.Div(r.One(), rows[k][k-1])
		if !invertible {
			continue
		}
		multipliers := make([]T, n-k-1)
		for i := range multipliers {
			multipliers[i] = r.Mul(rows[k+1+i][k-1], inverse)
			ring.Axpy(r, rows[k+1+i][k:], r.Neg(multipliers[i]), rows[k][k:])
		}
		for _, row := range rows {
			row[k] = r.Add(row[k], ring.Dot(r, multipliers, row[k+1:]))
		}
	}
	return ctx.Err()
}
