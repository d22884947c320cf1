package groebner

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// Order is a monomial order in which variable 0 is the largest. The variables are cut into
// consecutive blocks; the first block in which two monomials differ decides, by weighted degree and
// then reverse lexicographically. The zero Order is grevlex.
type Order struct {
	// Blocks gives the sizes of the first blocks. The variables that are left form one more.
	Blocks []int
	// Weights has a positive weight for each variable. Nil means that all are 1.
	Weights []uint32
}

// Lex returns the lexicographic order.
func Lex(vars int) Order { return Order{Blocks: slices.Repeat([]int{1}, vars)} }

// Eliminating returns an order in which the basis elements that are free of the first count
// variables generate the elimination ideal.
func Eliminating(count int) Order { return Order{Blocks: []int{count}} }

// Validate reports whether o is an order on that many variables.
func (o Order) Validate(vars int) error {
	if o.Weights != nil && len(o.Weights) != vars {
		return fmt.Errorf("the order has %d weights for %d variables", len(o.Weights), vars)
	}
	if slices.ContainsFunc(o.Weights, func(w uint32) bool { return w == 0 || w > MaxDegree }) {
		return fmt.Errorf("the weights of an order must be between 1 and %d", MaxDegree)
	}
	left := vars
	for _, size := range o.Blocks {
		if size < 0 || size > left {
			return errors.New("the blocks of the order do not fit the variables")
		}
		left -= size
	}
	return nil
}

// Compare returns -1, 0 or 1 as the monomial with exponents a is below, equal to or above b.
func (o Order) Compare(a, b []uint32) int {
	for from, to := range o.blocks(len(a)) {
		var degreeA, degreeB uint64
		for v := from; v < to; v++ {
			degreeA += o.weight(v) * uint64(a[v])
			degreeB += o.weight(v) * uint64(b[v])
		}
		if degreeA != degreeB {
			return cmp.Compare(degreeA, degreeB)
		}
		for v := to - 1; v > from; v-- {
			if a[v] != b[v] {
				return cmp.Compare(b[v], a[v])
			}
		}
	}
	return 0
}

func (o Order) weight(v int) uint64 {
	if v >= len(o.Weights) {
		return 1
	}
	return uint64(o.Weights[v])
}

// blocks yields the bounds of each block that is not empty.
func (o Order) blocks(vars int) func(yield func(from, to int) bool) {
	return func(yield func(from, to int) bool) {
		from := 0
		for _, size := range o.Blocks {
			if size > 0 && !yield(from, from+size) {
				return
			}
			from += size
		}
		if from < vars {
			yield(from, vars)
		}
	}
}

// graded reports whether the weighted degree is compared first.
func (o Order) graded(vars int) bool {
	return !slices.ContainsFunc(o.Blocks, func(size int) bool { return size > 0 && size < vars })
}
