package templates

import (
	"slices"

	"github.com/slpc-dev/slpc/algebra/matrix"
	"github.com/slpc-dev/slpc/ir"
)

// Limits on the matrix of a template.
const (
	// MaxMatrixSize bounds the rows and the columns.
	MaxMatrixSize = 2048
	// MaxDenseEntries bounds the non-zero entries of a matrix that is not a black box.
	MaxDenseEntries = 1 << 16
)

// structuredMatrix is a black box, with the builder and the entries that it was made for.
type structuredMatrix struct {
	box     matrix.Box[ir.Value]
	b       *ir.Builder
	entries []ir.Value
}

// matrixOperand is the matrix that a template works on, in the builder b.
type matrixOperand struct {
	matrix.Box[ir.Value]
	b *ir.Builder
	// black says that the box is a function or has structure, and is not just its entries.
	black bool
}

func entriesOperand(b *ir.Builder, a valueMatrix) matrixOperand {
	return matrixOperand{Box: matrix.Compressed(b, a), b: b}
}

func (u algebraUse) checkMatrixSize(rows, cols int) {
	if max(rows, cols) > MaxMatrixSize {
		u.failf(u, "a %dx%d matrix passes the limit of %d rows and columns", rows, cols, MaxMatrixSize)
	}
}

// entries returns the matrix of an operand, for a method that cannot work on a black box.
func (u algebraUse) entries(a matrixOperand) valueMatrix {
	dense, count := a.Dense(a.b), 0
	for _, x := range dense.Data {
		if !a.b.IsZero(x) {
			count++
		}
	}
	if count > MaxDenseEntries {
		u.failf(u, "%s needs all %d entries of this matrix, and the limit is %d", u.name, count, MaxDenseEntries)
	}
	return dense
}

// onMatrix serves a template whose first argument is a matrix or a linear function. For a function
// with parameters it returns a function of those.
func (u algebraUse) onMatrix(build func(a matrixOperand) value) value {
	if !u.isFunction(0) {
		return build(u.matrixOperand())
	}
	f := u.linearFunction()
	if f.NumInputs() == f.NumUnknowns() {
		return build(matrixOperand{u.functionBox(f, nil), u.b, true})
	}
	signature := ir.Signature{Name: f.Name, Params: f.Params[f.Unknowns:], Unknowns: len(f.Params) - f.Unknowns}
	return u.derive(signature, func(b *ir.Builder, params []ir.Value) value {
		return build(matrixOperand{u.functionBox(f, params), b, true})
	})
}

func (u algebraUse) onSquare(build func(a matrixOperand) value) value {
	return u.onMatrix(func(a matrixOperand) value {
		if a.Rows != a.Cols {
			u.failf(u.Args[0], "%s needs a square matrix, not a %dx%d one", u.name, a.Rows, a.Cols)
		}
		return build(a)
	})
}

func (u algebraUse) matrixOperand() matrixOperand {
	rows, cols, values := u.matrixArg(0)
	u.checkMatrixSize(rows, cols)
	// The program may have assigned to entries since.
	if known, ok := u.boxes[u.arrayArg(0)]; ok && known.b == u.b && slices.Equal(known.entries, values) {
		return matrixOperand{known.box, u.b, true}
	}
	a := entriesOperand(u.b, valueMatrix{Rows: rows, Cols: cols, Data: values})
	u.entries(a)
	return a
}

// remember returns the entries of a box. Those that nothing reads cost nothing in the program.
func (u algebraUse) remember(box matrix.Box[ir.Value], err error) value {
	u.check(u, err)
	u.checkMatrixSize(box.Rows, box.Cols)
	u.spend(u, box.Rows*box.Cols)
	dense := box.Dense(u.b)
	entries := matrixValue(dense).(*array)
	u.boxes[entries] = structuredMatrix{box, u.b, dense.Data}
	return entries
}

// coefficientsArg returns a vector that is not empty.
func (u algebraUse) coefficientsArg(i int) []ir.Value {
	v := u.vectorArg(i)
	if len(v) == 0 {
		u.reject(i, "a vector that is not empty")
	}
	return v
}

func backwards(v []ir.Value) []ir.Value {
	v = slices.Clone(v)
	slices.Reverse(v)
	return v
}

func (u algebraUse) toeplitz() value {
	column, row := u.coefficientsArg(0), u.coefficientsArg(len(u.Args)-1)
	return u.remember(matrix.Toeplitz(len(column), append(backwards(row[1:]), column...)))
}

func (u algebraUse) hankel() value {
	h := u.coefficientsArg(0)
	if len(u.Args) == 2 {
		return u.remember(matrix.Hankel(len(h), append(h, u.coefficientsArg(1)[1:]...)))
	}
	if len(h)%2 == 0 {
		u.failf(u.Args[0], "a square Hankel matrix has an odd number of antidiagonals, not %d; or write hankel(first column, last row)", len(h))
	}
	return u.remember(matrix.Hankel(len(h)/2+1, h))
}

func (u algebraUse) vandermonde() value {
	points := u.vectorArg(0)
	return u.remember(matrix.Vandermonde(points, u.optionalSize(1, len(points))), nil)
}

func (u algebraUse) companion() value { return u.remember(matrix.Companion(u.vectorArg(0)), nil) }

func (u algebraUse) sylvester() value {
	return u.remember(matrix.Sylvester(u.coefficientsArg(0), u.coefficientsArg(1)))
}

func (u algebraUse) bezout() value {
	return u.remember(matrix.Bezout(u.b, u.coefficientsArg(0), u.coefficientsArg(1)))
}

func (u algebraUse) sparse() value {
	places, values := u.arrayArg(2), u.vectorArg(3)
	if !slices.Equal(places.shape, []int{len(values), 2}) {
		u.reject(2, describeShape([]int{len(values), 2})+" (a row and a column for each value)")
	}
	entries := make([]matrix.Entry[ir.Value], len(values))
	for k, x := range values {
		row, col := u.integer(u.Args[2], places.elems[2*k], "a row"), u.integer(u.Args[2], places.elems[2*k+1], "a column")
		entries[k] = matrix.Entry[ir.Value]{Row: row, Col: col, Value: x}
	}
	return u.remember(matrix.Sparse(u.sizeArg(0), u.sizeArg(1), entries))
}
