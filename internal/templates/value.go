package templates

import (
	"fmt"
	"math/big"

	"github.com/slpc-dev/slpc/ir"
)

// value is what an expression gives at compile time. Values are immutable.
type value interface {
	// describe names the kind and the size, for a message.
	describe() string
}

// scalar is an exact number known at compile time, or a value of the program being built.
// Numbers stay exact until they meet a value, so that sizes and exponents are not reduced modulo p.
type scalar struct {
	exact *big.Rat
	// position marks a number that comes from a range or a length, and so compares as an integer.
	position bool
	v        ir.Value
}

func whole(n int) scalar { return scalar{exact: new(big.Rat).SetInt64(int64(n)), position: true} }

func (s scalar) describe() string { return "a scalar" }

// array is a vector, a matrix or more, row by row.
type array struct {
	shape []int
	elems []scalar
	// owner is the variable that may write into elems in place, until the array is read whole.
	owner *variable
}

func (a *array) describe() string { return describeShape(a.shape) }

func describeShape(shape []int) string {
	switch len(shape) {
	case 0:
		return "a scalar"
	case 1:
		return fmt.Sprintf("a vector of %d", shape[0])
	case 2:
		return fmt.Sprintf("a %dx%d matrix", shape[0], shape[1])
	}
	return fmt.Sprintf("an array of shape %v", shape)
}

// condition is a truth value, decided at compile time or held by a value of the program.
type condition struct{ v ir.Value }

func (condition) describe() string { return "a condition" }

// span is the integers from first, of which there are count.
type span struct{ first, count int }

func (span) describe() string { return "a range" }

// tuple is several results. Names, which are optional, go into the generated signature.
type tuple struct {
	items []value
	names []string
}

func (t tuple) describe() string { return fmt.Sprintf("%d results", len(t.items)) }

// compiled is a function that a template made.
type compiled struct{ *ir.Func }

func (compiled) describe() string { return "a function" }

// shaped returns values of the program as a scalar, a vector or a matrix.
func shaped(values []ir.Value, shape ...int) value {
	elems := make([]scalar, len(values))
	for i, v := range values {
		elems[i].v = v
	}
	return fromElems(shape, elems)
}

// vector returns values of the program as a vector.
func vector(values []ir.Value) value { return shaped(values, len(values)) }

func fromElems(shape []int, elems []scalar) value {
	if len(shape) == 0 {
		return elems[0]
	}
	return &array{shape: shape, elems: elems}
}

// numeric takes a scalar or an array apart.
func numeric(v value) (shape []int, elems []scalar, ok bool) {
	switch v := v.(type) {
	case scalar:
		return nil, []scalar{v}, true
	case *array:
		return v.shape, v.elems, true
	}
	return nil, nil, false
}

// grouped returns the outputs of a function as its results.
func grouped(results []ir.Var, outputs []ir.Value) value {
	var t tuple
	for _, r := range results {
		t.items, t.names = append(t.items, shaped(outputs[:r.Size()], r.Shape...)), append(t.names, r.Name)
		outputs = outputs[r.Size():]
	}
	if len(t.items) == 1 {
		return t.items[0]
	}
	return t
}
