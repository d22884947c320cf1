package solver

import (
	"math"
	"slices"
)

// quotient computes the matrices of multiplication by the variables from a template. The basis is
// chosen by complete pivoting, so it suits the instance at hand and not only the generic one.
type quotient struct {
	*tables
	cells          []float64
	matrix         [][]float64
	echelon        [][]float64 // the rows of matrix that are free of the excess
	at, where      []int       // the monomial in each column, and the reverse
	multiplication [][][]float64
	// The pivots after the excess have the product fraction·2^exponent.
	smallestPivot, fraction float64
	exponent                int
	// neglected says that tiny entries in the excess were taken for zeros.
	neglected bool
}

func newQuotient(t *tables) quotient {
	q := quotient{
		tables: t, cells: make([]float64, t.cells), matrix: make([][]float64, t.rows),
		at: make([]int, t.columns), where: make([]int, t.columns),
	}
	for range t.Variables {
		q.multiplication = append(q.multiplication, grid[float64](t.Degree, t.Degree))
	}
	return q
}

// reduce brings a template to echelon form, and reports whether it has the rank that it needs.
func (q *quotient) reduce(l *layout, coefficients []float64) bool {
	rows := fill(q.starts, l, q.matrix, q.cells, coefficients)
	for j := range q.at {
		q.at[j] = j
	}
	// The excess may lose rank without harm: more rows are then left for the rest.
	q.neglected = false
	for j := range l.excessRank {
		if pivot := q.excessPivot(rows, j, l.border); !(pivot > 0x1p-46) {
			q.neglected = pivot != 0
			break
		}
		eliminate(rows, j)
		rows = rows[1:]
	}
	basis := l.columns - q.Degree
	q.smallestPivot, q.fraction, q.exponent = 1, 1, 0
	for j := l.border; j < basis; j++ {
		end := l.columns
		if j < l.inner {
			end = j + 1
		}
		pivot := q.pivot(rows[j-l.border:], j, end)
		if !(pivot > 0x1p-500) {
			return false
		}
		if end > j+1 {
			for _, row := range rows[:j-l.border] {
				row[j], row[q.where[j]] = row[q.where[j]], row[j]
			}
		}
		fraction, exponent := math.Frexp(q.fraction * pivot)
		q.smallestPivot, q.fraction, q.exponent = min(q.smallestPivot, pivot), fraction, q.exponent+exponent
		eliminate(rows[j-l.border:], j)
	}
	q.echelon = rows
	return true
}

// readMatrices fills multiplication from the echelon form.
func (q *quotient) readMatrices(l *layout) {
	rows, basis := q.echelon, l.columns-q.Degree
	for j := basis - 1; j > l.border; j-- {
		for _, row := range rows[:j-l.border] {
			subtract(row[basis:], row[j], rows[j-l.border][basis:])
		}
	}
	for j, monomial := range q.at[:l.columns] {
		q.where[monomial] = j
	}
	for v, m := range q.multiplication {
		for i, row := range m {
			clear(row)
			if j := q.where[l.shifts[(q.at[basis+i]-l.inner)*q.Variables+v]]; j >= basis {
				row[j-basis] = 1
			} else {
				subtract(row, 1, rows[j-l.border][basis:])
			}
		}
	}
}

// excessPivot is pivot, but content with the first column that has a fair one. That keeps the matrix
// sparse, and the order of the excess has no bearing on the basis.
func (q *quotient) excessPivot(rows [][]float64, j, end int) float64 {
	for column := j; column < end; column++ {
		if slices.ContainsFunc(rows, func(row []float64) bool { return math.Abs(row[column]) > 0x1p-6 }) {
			for _, row := range rows {
				row[j], row[column] = row[column], row[j]
			}
			return q.pivot(rows, j, j+1)
		}
	}
	return q.pivot(rows, j, end)
}

// pivot moves the largest entry in the columns from j to end into column j of the first row, and
// returns its size. It leaves the column that it came from in where[j].
func (q *quotient) pivot(rows [][]float64, j, end int) (best float64) {
	bestRow, column := 0, j
	for i, row := range rows {
		for k, a := range row[j:end] {
			if math.Abs(a) > best {
				best, bestRow, column = math.Abs(a), i, j+k
			}
		}
	}
	if best == 0 {
		return 0
	}
	rows[0], rows[bestRow] = rows[bestRow], rows[0]
	q.at[j], q.at[column], q.where[j] = q.at[column], q.at[j], column
	for _, row := range rows {
		row[j], row[column] = row[column], row[j]
	}
	return best
}

// eliminate scales the first row to have 1 in column j, and clears that column from the others.
func eliminate(rows [][]float64, j int) {
	top, scale := rows[0][j+1:], 1/rows[0][j]
	for k := range top {
		top[k] *= scale
	}
	for _, row := range rows[1:] {
		subtract(row[j+1:], row[j], top)
	}
}

func subtract(y []float64, c float64, x []float64) {
	if c == 0 {
		return
	}
	y = y[:len(x)]
	for k, a := range x {
		y[k] -= float64(c * a)
	}
}
