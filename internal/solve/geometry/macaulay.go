package geometry

import (
	"context"
	"errors"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/expand"
	"github.com/slpc-dev/slpc/internal/solve/kronecker"
	"github.com/slpc-dev/slpc/ir"
)

var errMacaulaySize = errors.New("the Macaulay matrix is too large")

// The work of a rank test is its rows times its non-zero entries. The first bound is for the
// automatic choice, which has other methods, and the second for a test that was asked for.
const (
	quickMacaulay = 2e7
	maxMacaulay   = 1e12
)

// A rankTest studies the leading forms of a system through Macaulay matrices.
type rankTest struct {
	ctx       context.Context
	equations *ir.Func
	field     ring.Prime
	random    *rand.Rand
	maxWork   float64
	// degrees has -1 for an equation that is zero.
	degrees     []int
	homogeneous bool
	risk        float64
	// whole is the expansion of the equations, once it has been needed.
	whole []poly.Sparse[uint64]
}

// newRankTest reads the degrees off the equations if they can be expanded, and otherwise off a line.
func newRankTest(ctx context.Context, equations *ir.Func, field ring.Prime, random *rand.Rand) (*rankTest, error) {
	t, dimension := &rankTest{ctx: ctx, equations: equations, field: field, random: random, homogeneous: true}, equations.NumInputs()
	if !kronecker.Expandable(equations) {
		dimension = 1
	}
	polys, err := t.section(dimension)
	for _, f := range polys {
		degree := f.Degree()
		t.degrees = append(t.degrees, degree)
		t.homogeneous = t.homogeneous && len(leadingForm(f, degree)) == len(f)
	}
	if dimension < equations.NumInputs() {
		for _, bound := range expand.Degrees(equations, equations.NumInputs()) {
			t.risk += 2 * float64(bound.Numerator) / float64(field.P())
		}
	}
	return t, err
}

func leadingForm(f poly.Sparse[uint64], degree int) poly.Sparse[uint64] {
	return slices.DeleteFunc(slices.Clone(f), func(term poly.Term[uint64]) bool { return int(total(term.Exp)) != degree })
}

// section expands the equations on a random linear subspace, where they have few variables.
func (t *rankTest) section(dimension int) ([]poly.Sparse[uint64], error) {
	f := t.equations
	if dimension == f.NumInputs() {
		var err error
		if t.whole == nil {
			t.whole, err = expand.Polynomials[uint64](t.ctx, f, t.field, expand.Options{})
		}
		return t.whole, err
	}
	b := ir.NewBuilder(ir.Domain{Kind: ir.Modular, Modulus: t.field.P()})
	x := make([]ir.Value, f.NumInputs())
	for i := range x {
		coefs := mapped(kronecker.RandomVector(t.field, t.random, dimension), func(c uint64) ir.Value {
			return ring.FromBig(b, new(big.Int).SetUint64(c))
		})
		x[i] = ring.Dot(b, coefs, b.Inputs(dimension))
	}
	f, err := b.Finish(ir.Flat(f.Name, dimension, len(f.Outputs)), b.Inline(f, x))
	if err != nil {
		return nil, err
	}
	return expand.Polynomials[uint64](t.ctx, f, t.field, expand.Options{})
}

// nonzero returns the degrees of the equations that are not zero, largest first.
func (t *rankTest) nonzero() []int {
	degrees := slices.DeleteFunc(slices.Clone(t.degrees), func(d int) bool { return d < 0 })
	slices.SortFunc(degrees, func(a, b int) int { return b - a })
	return degrees
}

// onlyOrigin reports whether the leading forms have no common zero but the origin on a random
// subspace of dimension k. By Lazard's bound that is so exactly when their multiples fill the degree
// 1 + Σ(d - 1), summed over the k largest degrees. Only a false answer can be bad luck.
func (t *rankTest) onlyOrigin(k int) (bool, error) {
	degrees, top := t.nonzero(), 1
	for _, d := range degrees[:k] {
		top += d - 1
	}
	rows, entries := binomial(top, k-1), 0.0
	for _, d := range degrees {
		entries += binomial(top-d, k-1) * binomial(d, k-1)
	}
	if rows*entries > t.maxWork || entries > 1<<27 {
		return false, errMacaulaySize
	}
	polys, err := t.section(k)
	if err != nil {
		return false, err
	}
	// Without its first variable, a monomial of one degree is any monomial up to that degree.
	m, rank := macaulayMatrix{rows: int(rows)}, newRanking(k-1, top)
	for i, f := range polys {
		if f = leadingForm(f, t.degrees[i]); len(f) == 0 {
			continue
		}
		coefs := mapped(f, func(term poly.Term[uint64]) uint64 { return term.Coef })
		for _, multiplier := range monomials(k-1, top-t.degrees[i]) {
			places := mapped(f, func(term poly.Term[uint64]) int32 { return int32(rank.of(multiplier, term.Exp[1:])) })
			m.columns = append(m.columns, macaulayColumn{places, coefs})
		}
	}
	onto, err := m.surjective(t.ctx, t.field, t.random)
	if !onto {
		t.risk += (6*rows + float64(k)) * rows / float64(t.field.P())
	}
	return onto, err
}

// A macaulayMatrix has a column for each monomial times an equation. Columns share coefficients.
type macaulayMatrix struct {
	rows    int
	columns []macaulayColumn
}

type macaulayColumn struct {
	places []int32
	coefs  []uint64
}

// surjective uses M as a black box. With random diagonal D and E, the square matrix D·M·E·Mᵀ has the
// rank of M and no repeated eigenvalue but 0, so one Krylov sequence shows whether it is invertible.
func (m macaulayMatrix) surjective(ctx context.Context, field ring.Prime, random *rand.Rand) (bool, error) {
	vector := func(n int) []uint64 { return kronecker.RandomVector(field, random, n) }
	outer, inner, probe, v := vector(m.rows), vector(len(m.columns)), vector(m.rows), vector(m.rows)
	var sequence, gathered []uint64
	for range 2 * m.rows {
		sequence = append(sequence, field.Dot(probe, v))
		next := make([]uint64, m.rows)
		for j, column := range m.columns {
			if j%256 == 0 && ctx.Err() != nil {
				return false, ctx.Err()
			}
			gathered = gathered[:0]
			for _, i := range column.places {
				gathered = append(gathered, v[i])
			}
			weight := field.Mul(inner[j], field.Dot(gathered, column.coefs))
			for k, i := range column.places {
				gathered[k] = next[i]
			}
			field.Axpy(gathered, weight, column.coefs)
			for k, i := range column.places {
				next[i] = gathered[k]
			}
		}
		for i := range v {
			v[i] = field.Mul(outer[i], next[i])
		}
	}
	minimal := poly.OverField[uint64](field).BerlekampMassey(sequence)
	return len(minimal) > m.rows && minimal[0] != 0, nil
}

// extent returns what the rank tests show, or nil if the system is not homogeneous and its leading
// forms are not a regular sequence.
func (t *rankTest) extent() (*Extent, error) {
	n, degrees := t.equations.NumInputs(), t.nonzero()
	if slices.Contains(degrees, 0) {
		return &Extent{Dimension: -1}, nil
	}
	m, codimension := len(degrees), 0
	if !t.homogeneous && m > n {
		return nil, nil
	}
	// The likeliest answer is tried first if it is cheap, or the only one that helps.
	if m > 0 {
		full, err := t.onlyOrigin(min(m, n))
		switch {
		case full:
			codimension = min(m, n)
		case !t.homogeneous || err != nil && !errors.Is(err, errMacaulaySize):
			return nil, err
		}
	}
	for more := true; more && codimension < min(m, n); {
		var err error
		if more, err = t.onlyOrigin(codimension + 1); err != nil {
			return nil, err
		} else if more {
			codimension++
		}
	}
	e := &Extent{Dimension: n - codimension}
	if codimension == m {
		e.Degree = big.NewInt(1)
		for _, d := range degrees {
			e.Degree.Mul(e.Degree, big.NewInt(int64(d)))
		}
	}
	return e, nil
}
