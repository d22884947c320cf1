package poly_test

import (
	"fmt"
	"math/big"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
)

func Example() {
	field, _ := ring.NewPrime(101)
	polys := poly.OverField(field)
	a := polys.Mul([]uint64{1, 1}, []uint64{2, 1}) // (x + 1)(x + 2)
	b := polys.Mul([]uint64{1, 1}, []uint64{3, 1}) // (x + 1)(x + 3)
	fmt.Println(a, polys.GCD(a, b), polys.Resultant(a, b))
	// Output: [2 3 1] [1 1] 0
}

func ExampleTree() {
	field, _ := ring.NewPrime(101)
	tree := poly.NewTree(field, []uint64{1, 2, 3})
	values := tree.Eval([]uint64{5, 0, 1}) // x^2 + 5
	back, _ := tree.Interpolate(values)
	fmt.Println(values, back)
	// Output: [6 9 14] [5 0 1]
}

func ExampleSeries() {
	series := poly.Series[*big.Rat]{Base: ring.Q{}, Precision: 7}
	fibonacci, _ := series.Div(series.One(), []*big.Rat{big.NewRat(1, 1), big.NewRat(-1, 1), big.NewRat(-1, 1)})
	fmt.Println(fibonacci)
	// Output: [1/1 1/1 2/1 3/1 5/1 8/1 13/1]
}

func ExampleSparseRing() {
	polys := poly.SparseRing[*big.Int]{Base: ring.Z{}, Vars: 2}
	fmt.Println(ring.Pow(polys, polys.Sub(polys.Var(0), polys.Var(1)), 2))
	// Output: [{1 [2 0]} {-2 [1 1]} {1 [0 2]}]
}
