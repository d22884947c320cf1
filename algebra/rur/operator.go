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
	values   []uint64
	products []int32 // of t times each monomial
	probes   []int32 // of 1, each variable, and the extra elements
}

func newOperator(q *groebner.Quotient, form []uint64, extra ...[]uint64) *operator {
	o := &operator{size: len(q.Monomials), probes: []int32{0}}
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
		o.probes = append(o.probes, locate(index))
	}
	variable := loneVariable(form)
	for j := range q.Monomials {
		if variable >= 0 {
			o.products = append(o.products, locate(q.Products[variable][j]))
		} else {
			o.products = append(o.products, addRow(timesMonomial(q, form, j)))
		}
	}
	for _, element := range extra {
		o.probes = append(o.probes, addRow(element))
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

// sequences returns λ(a·t^k) for k below length, where a is 1, each variable, and each extra element.
// It overwrites the functional.
func (o *operator) sequences(ctx context.Context, functional []uint64, length int) ([][]uint64, error) {
	sequences := make([][]uint64, len(o.probes))
	for i := range sequences {
		sequences[i] = make([]uint64, length)
	}
	for k := range length {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		o.apply(functional)
		for i, index := range o.probes {
			sequences[i][k] = o.values[index]
		}
	}
	return sequences, nil
}
