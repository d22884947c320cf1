package eigen

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/slpc-dev/slpc/algebra/matrix"
	"github.com/slpc-dev/slpc/algebra/resultant"
)

type entry struct {
	index int
	value float64
}

// pivotStep is one pivot: its row, and the multiples of it that were taken from other rows.
type pivotStep struct {
	row, column int
	pivot       float64
	rest        []entry // by column
	multipliers []entry // by row
}

// sparseLU is Gaussian elimination that keeps a matrix sparse for as long as that pays, and leaves
// what has filled in to a dense factorisation.
type sparseLU struct {
	steps         []pivotStep
	rows, columns []int // of the dense core
	core          mat.LU
}

// factor eliminates the emptiest column first, by the shortest row whose entry is not much below
// the column's largest, which is Markowitz's rule. It returns [matrix.ErrSingular] if a pivot is lost, and
// [resultant.ErrTooLarge] if too much fills in.
func factor(ctx context.Context, m *resultant.Matrix[float64]) (*sparseLU, error) {
	const threshold, denseShare, maxEntries = 0.1, 0.15, 1 << 20
	n, entries := len(m.Rows), 0
	rows, holders := make([][]entry, n), make([][]int, n) // holders may name rows that are gone
	counts, rowDone := make([]int, n), make([]bool, n)
	for i, row := range m.Rows {
		for _, e := range row.Entries {
			rows[i] = append(rows[i], entry{int(e.Column), m.Coefs[e.Coef]})
			holders[e.Column] = append(holders[e.Column], i)
			counts[e.Column]++
			entries++
		}
		slices.SortFunc(rows[i], func(a, b entry) int { return a.index - b.index })
	}
	at := func(i, column int) float64 {
		k, _ := slices.BinarySearchFunc(rows[i], column, func(e entry, column int) int { return e.index - column })
		return rows[i][k].value
	}
	lu := new(sparseLU)
	var merged []entry
	for left := n; left > 1 && entries <= maxEntries && float64(entries) < denseShare*float64(left)*float64(left); left-- {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		column := slices.Index(counts, slices.Min(counts))
		var candidates []entry
		var largest float64
		for _, i := range holders[column] {
			if !rowDone[i] {
				candidates = append(candidates, entry{i, at(i, column)})
				largest = max(largest, math.Abs(at(i, column)))
			}
		}
		if largest < 1e-13 {
			return nil, matrix.ErrSingular
		}
		cost := func(e entry) int {
			if math.Abs(e.value) < threshold*largest {
				return math.MaxInt
			}
			return len(rows[e.index])
		}
		best := slices.MinFunc(candidates, func(a, b entry) int { return cmp.Compare(cost(a), cost(b)) })
		step := pivotStep{row: best.index, column: column, pivot: best.value}
		step.rest = slices.DeleteFunc(rows[best.index], func(e entry) bool { return e.index == column })
		for _, c := range candidates {
			if c.index == best.index {
				continue
			}
			multiplier := c.value / best.value
			step.multipliers = append(step.multipliers, entry{c.index, multiplier})
			merged = subtractRow(merged[:0], rows[c.index], multiplier, step, func(filled int) {
				holders[filled] = append(holders[filled], c.index)
				counts[filled]++
				entries++
			})
			rows[c.index] = append(rows[c.index][:0], merged...)
		}
		for _, e := range step.rest {
			counts[e.index]--
		}
		entries -= len(step.rest) + len(candidates)
		lu.steps, rowDone[step.row], counts[column] = append(lu.steps, step), true, math.MaxInt
	}
	if entries > maxEntries {
		return nil, resultant.ErrTooLarge
	}
	place := make([]int, n)
	for k := range n {
		if !rowDone[k] {
			lu.rows = append(lu.rows, k)
		}
		if counts[k] != math.MaxInt {
			place[k], lu.columns = len(lu.columns), append(lu.columns, k)
		}
	}
	core := mat.NewDense(len(lu.rows), len(lu.rows), nil)
	for k, i := range lu.rows {
		for _, e := range rows[i] {
			core.Set(k, place[e.index], e.value)
		}
	}
	if lu.core.Factorize(core); !(lu.core.Cond() < mat.ConditionTolerance) {
		return nil, matrix.ErrSingular
	}
	return lu, nil
}

// subtractRow appends to merged a row less a multiple of a pivot's, without the pivot's column.
func subtractRow(merged, row []entry, multiplier float64, step pivotStep, fill func(column int)) []entry {
	for rest := step.rest; len(row) > 0 || len(rest) > 0; {
		switch {
		case len(rest) == 0 || len(row) > 0 && row[0].index < rest[0].index:
			if row[0].index != step.column {
				merged = append(merged, row[0])
			}
			row = row[1:]
		case len(row) == 0 || rest[0].index < row[0].index:
			fill(rest[0].index)
			merged, rest = append(merged, entry{rest[0].index, -multiplier * rest[0].value}), rest[1:]
		default:
			merged = append(merged, entry{row[0].index, row[0].value - multiplier*rest[0].value})
			row, rest = row[1:], rest[1:]
		}
	}
	return merged
}

// solve returns the solution for a right-hand side, which it overwrites.
func (lu *sparseLU) solve(b []float64) []float64 {
	for _, step := range lu.steps {
		for _, e := range step.multipliers {
			b[e.index] -= e.value * b[step.row]
		}
	}
	x := make([]float64, len(b))
	for k, value := range solveDense(&lu.core, mapSlice(lu.rows, func(i int) float64 { return b[i] })) {
		x[lu.columns[k]] = value
	}
	for _, step := range slices.Backward(lu.steps) {
		sum := b[step.row]
		for _, e := range step.rest {
			sum -= e.value * x[e.index]
		}
		x[step.column] = sum / step.pivot
	}
	return x
}

// solveDense overwrites b. A nearly singular matrix is what inverse iteration wants, so gonum's
// complaint about it is dropped.
func solveDense(lu *mat.LU, b []float64) []float64 {
	v := mat.NewVecDense(len(b), b)
	_ = lu.SolveVecTo(v, false, v)
	return b
}
