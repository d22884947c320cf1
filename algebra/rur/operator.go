package rur

import (
	"context"

	"github.com/slpc-dev/slpc/algebra/groebner"
	"github.com/slpc-dev/slpc/algebra/internal/lanes"
	"github.com/slpc-dev/slpc/algebra/ring"
)

// operator multiplies by a linear form t on the dual of a quotient: it takes a functional λ, given by
// its values on the monomials, to a ↦ λ(t·a). For one variable most of that is a copy.
//
// It works on one prime at a time, with rows in the vector lanes. The matrix is read thousands of
// times, and that of one prime stays in the cache where that of eight would not.
type operator struct {
	size  int
	dense *lanes.Matrix
	// values holds λ on the monomials and then on the dense rows; the other two are indices into it.
	values    []uint64
	products  []int32 // of t times each monomial
	variables []int32
}

func newOperator(q *groebner.Quotient, form []uint64) *operator {
	o := &operator{size: len(q.Monomials)}
	var rows [][]uint64
	addRow := func(row []uint64) int32 {
		rows = append(rows, row)
		return int32(o.size + len(rows) - 1)
	}
	locate := func(index int32) int32 {
		if int(index) < o.size {
			return index
		}
		return addRow(q.Element(index))
	}
	for _, index := range q.Variables {
		o.variables = append(o.variables, locate(index))
	}
	variable := loneVariable(form)
	for j := range q.Monomials {
		if variable >= 0 {
			o.products = append(o.products, locate(q.Products[variable][j]))
		} else {
			o.products = append(o.products, addRow(timesMonomial(q, form, j)))
		}
	}
	o.dense, o.values = lanes.NewMatrix(q.Field, rows), make([]uint64, o.size+len(rows))
	return o
}

// loneVariable returns the variable that the form is, or -1.
func loneVariable(form []uint64) int {
	variable := -1
	for v, c := range form {
		if c > 1 || c == 1 && variable >= 0 {
			return -1
		} else if c == 1 {
			variable = v
		}
	}
	return variable
}

func unitForm(vars, v int) []uint64 {
	form := make([]uint64, vars)
	form[v] = 1
	return form
}

// timesMonomial returns the form times monomial j, without some of its trailing zeros.
func timesMonomial(q *groebner.Quotient, form []uint64, j int) []uint64 {
	var sum []uint64
	for v, c := range form {
		if c != 0 {
			element := q.Element(q.Products[v][j])
			sum = append(sum, make([]uint64, max(0, len(element)-len(sum)))...)
			ring.Axpy(q.Field, sum, c, element)
		}
	}
	return sum
}

// apply replaces a functional by its image. Afterwards values still describes the one before.
func (o *operator) apply(functional []uint64) {
	copy(o.values, functional)
	o.dense.MulVec(o.values[o.size:], functional)
	for j, index := range o.products {
		functional[j] = o.values[index]
	}
}

// sequences returns λ(t^k) for k below twice the dimension, and for each variable x, λ(x·t^k) for k
// below the dimension. It overwrites the functional.
func (o *operator) sequences(ctx context.Context, functional []uint64) (powers []uint64, coordinates [][]uint64, err error) {
	powers, coordinates = make([]uint64, 2*o.size), make([][]uint64, len(o.variables))
	for v := range coordinates {
		coordinates[v] = make([]uint64, o.size)
	}
	for k := range powers {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		powers[k] = functional[0]
		if o.apply(functional); k < o.size {
			for v, index := range o.variables {
				coordinates[v][k] = o.values[index]
			}
		}
	}
	return powers, coordinates, nil
}
