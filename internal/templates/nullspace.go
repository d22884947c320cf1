package templates

import (
	"math/big"
	"slices"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/ir"
)

// maxNullspace bounds the columns of the argument of nullspace, which is unrolled.
const maxNullspace = 64

// nullspace returns, for a matrix with independent rows, one whose rows are a basis of its null space.
func nullspace(u *use) value {
	m, n, values := u.matrixArg(0)
	if m >= n || n > maxNullspace {
		u.failf(u.Args[0], "nullspace needs fewer rows than columns, and at most %d columns; this matrix is %d×%d", maxNullspace, m, n)
	}
	b, rows := u.b, slices.Collect(slices.Chunk(slices.Clone(values), n))
	type exchange struct {
		i, j int
		when ir.Value
	}
	apply := func(e exchange, rows [][]ir.Value) {
		for _, row := range rows {
			row[e.i], row[e.j] = b.Select(e.when, row[e.j], row[e.i]), b.Select(e.when, row[e.i], row[e.j])
		}
	}
	// Pivoting within each row finds independent columns wherever they are.
	var exchanges []exchange
	for i, top := range rows {
		for j := i + 1; j < n; j++ {
			e := exchange{i, j, b.Pivot(top[j], top[i])}
			exchanges = append(exchanges, e)
			apply(e, rows)
		}
		if !b.Require(top[i]) {
			u.failf(u.Args[0], "nullspace needs independent rows, and row %d depends on those before it", i)
		}
		scale := b.Quo(b.One(), top[i])
		for j := range top {
			top[j] = b.Mul(top[j], scale)
		}
		for _, row := range rows[i+1:] {
			ring.Axpy(b, row[i+1:], b.Neg(row[i]), top[i+1:])
		}
	}
	basis := generalPosition(b, n-m)
	for k, free := range basis {
		v := append(ring.Zeros(b, m), free...)
		for i := m - 1; i >= 0; i-- {
			v[i] = b.Neg(ring.Dot(b, rows[i][i+1:], v[i+1:]))
		}
		basis[k] = v
	}
	for _, e := range slices.Backward(exchanges) {
		apply(e, basis)
	}
	return shaped(slices.Concat(basis...), n-m, n)
}

// generalPosition returns the values that the free coordinates take: a reflection with irregular
// entries. With unit vectors, a vector that has a zero entry could lack the last basis vector, and a
// solver that fixes the weight of that one at 1 would lose it.
func generalPosition(b *ir.Builder, n int) [][]ir.Value {
	mirror, length := make([]int64, n), int64(0)
	for i := range mirror {
		mirror[i] = int64(17 + i*i*7%23 + 12*i)
		length += mirror[i] * mirror[i]
	}
	scale, ok := b.FromRat(big.NewRat(-2, length))
	rows := make([][]ir.Value, n)
	for i := range rows {
		rows[i] = ring.Zeros(b, n)
		rows[i][i] = b.One()
		for j := 0; ok && n > 1 && j < n; j++ {
			rows[i][j] = b.Add(rows[i][j], b.Mul(scale, b.FromInt(mirror[i]*mirror[j])))
		}
	}
	return rows
}
