package templates

import (
	"math/big"
	"slices"

	"github.com/slpc-dev/slpc/internal/syntax"
	"github.com/slpc-dev/slpc/ir"
)

// allocate returns room for an array, within the limits.
func (e *evaluator) allocate(at syntax.Node, shape ...int) *array {
	e.check(at, ir.CheckShape(shape))
	size := ir.Var{Shape: shape}.Size()
	e.spend(at, size)
	return &array{shape: shape, elems: make([]scalar, size)}
}

// stack returns the array whose entries are items, which have one shape.
func (e *evaluator) stack(at syntax.Node, items []value) value {
	if len(items) == 0 {
		return e.allocate(at, 0)
	}
	inner, _ := e.numeric(at, items[0])
	a := e.allocate(at, slices.Concat([]int{len(items)}, inner)...)
	for i, item := range items {
		shape, elems := e.numeric(at, item)
		if !slices.Equal(shape, inner) {
			e.failf(at, "the entries of an array have one shape, but entry 0 is %s and entry %d is %s", items[0].describe(), i, item.describe())
		}
		copy(a.elems[i*len(elems):], elems)
	}
	return a
}

// locate returns the shape that indices pick from an array, and the offsets of the scalars.
func (e *evaluator) locate(at syntax.Node, v value, indices []syntax.Expr, s *scope) (shape, offsets []int) {
	a, ok := v.(*array)
	if !ok || len(indices) > len(a.shape) {
		e.failf(at, "%s cannot take %d indices", v.describe(), len(indices))
	}
	offsets = []int{0}
	for axis, size := range a.shape {
		picked, keep := span{0, size}, true
		if axis < len(indices) && indices[axis] != nil {
			index := e.eval(indices[axis], s)
			if picked, keep = index.(span); !keep {
				picked = span{e.integer(indices[axis], index, "an index"), 1}
			}
			if last := picked.first + picked.count - 1; picked.count > 0 && (picked.first < 0 || last >= size) {
				if picked.first < 0 {
					last = picked.first
				}
				e.failf(indices[axis], "the index %d is out of range for %s; indices start at 0", last, a.describe())
			}
		}
		if keep {
			shape = append(shape, picked.count)
		}
		e.spend(at, len(offsets)*picked.count)
		next := make([]int, 0, len(offsets)*picked.count)
		for _, offset := range offsets {
			for i := range picked.count {
				next = append(next, offset*size+picked.first+i)
			}
		}
		offsets = next
	}
	return shape, offsets
}

func (e *evaluator) index(x *syntax.Index, s *scope) value {
	// A[i][j] is A[i, j] when i is a number, and then need not copy the row.
	base, indices := x.X, x.Indices
	if inner, ok := base.(*syntax.Index); ok && len(inner.Indices) == 1 && inner.Indices[0] != nil {
		if name, ok := inner.X.(*syntax.Name); ok {
			if _, isArray := e.lookup(name, s).(*array); isArray {
				first := known{inner.Indices[0].Pos(), e.eval(inner.Indices[0], s)}
				if _, ok := first.value.(scalar); ok {
					base, indices = name, slices.Concat([]syntax.Expr{first}, indices)
				}
			}
		}
	}
	var v value
	if name, ok := base.(*syntax.Name); ok {
		v = e.lookup(name, s) // picking copies, so the variable keeps its right to write in place
	} else {
		v = e.eval(base, s)
	}
	if t, ok := v.(tuple); ok && len(indices) == 1 && indices[0] != nil {
		i := e.integer(indices[0], e.eval(indices[0], s), "an index")
		if i < 0 || i >= len(t.items) {
			e.failf(indices[0], "the index %d is out of range for %s", i, t.describe())
		}
		return t.items[i]
	}
	shape, offsets := e.locate(x, v, indices, s)
	elems := make([]scalar, len(offsets))
	for i, offset := range offsets {
		elems[i] = v.(*array).elems[offset]
	}
	return fromElems(shape, elems)
}

// transpose leaves a vector as it is: a vector is a row or a column as a product needs.
func (e *evaluator) transpose(at syntax.Node, v value) value {
	shape, elems := e.numeric(at, v)
	if len(shape) < 2 {
		return v
	}
	if len(shape) > 2 {
		e.failf(at, "cannot transpose %s", v.describe())
	}
	t := e.allocate(at, shape[1], shape[0])
	for k, s := range elems {
		t.elems[k%shape[1]*shape[0]+k/shape[1]] = s
	}
	return t
}

// matrixProduct reads a vector as a row on the left and as a column on the right.
func (e *evaluator) matrixProduct(at syntax.Node, x, y *array) value {
	inner := y.shape[0]
	if len(x.shape) > 2 || len(y.shape) > 2 || x.shape[len(x.shape)-1] != inner {
		e.failf(at, "cannot multiply %s by %s", x.describe(), y.describe())
	}
	product := e.allocate(at, slices.Concat(x.shape[:len(x.shape)-1], y.shape[1:])...)
	if int64(len(product.elems))*int64(inner) > MaxSteps/2 {
		e.tooMuchWork(at)
	}
	columns := ir.Var{Shape: y.shape[1:]}.Size()
	for k := range product.elems {
		sum := scalar{exact: new(big.Rat)}
		for i := range inner {
			term := e.scalarOp(at, syntax.Times, x.elems[k/columns*inner+i], y.elems[i*columns+k%columns])
			sum = e.scalarOp(at, syntax.Plus, sum, term)
		}
		product.elems[k] = sum
	}
	return fromElems(product.shape, product.elems)
}

func (e *evaluator) filled(at syntax.Node, n int64, shape ...int) *array {
	a, s := e.allocate(at, shape...), scalar{exact: big.NewRat(n, 1)}
	for i := range a.elems {
		a.elems[i] = s
	}
	return a
}

func (e *evaluator) identity(at syntax.Node, n int) *array {
	a := e.filled(at, 0, n, n)
	for i := range n {
		a.elems[i*n+i] = scalar{exact: big.NewRat(1, 1)}
	}
	return a
}

func (e *evaluator) matrixPower(at syntax.Node, base value, n *big.Int) value {
	a, ok := base.(*array)
	switch {
	case !ok || len(a.shape) != 2 || a.shape[0] != a.shape[1]:
		e.failf(at, "cannot raise %s to a power; only a scalar or a square matrix", base.describe())
	case n.Sign() < 0:
		e.failf(at, "the exponent of a matrix cannot be negative; use inverse")
	}
	power := e.identity(at, a.shape[0])
	for i := n.BitLen() - 1; i >= 0; i-- {
		if power = e.matrixProduct(at, power, power).(*array); n.Bit(i) == 1 {
			power = e.matrixProduct(at, power, a).(*array)
		}
	}
	return power
}
