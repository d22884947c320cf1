package matrix_test

import (
	"context"
	"fmt"

	"github.com/slpc-dev/slpc/algebra/matrix"
	"github.com/slpc-dev/slpc/algebra/ring"
)

func Example() {
	field, _ := ring.NewPrime(101)
	a := matrix.Dense[uint64]{Rows: 2, Cols: 2, Data: []uint64{2, 1, 1, 3}}
	x, err := matrix.Solve(context.Background(), field, a, matrix.Column([]uint64{4, 7}))
	fmt.Println(x.Data, err)
	// Output: [1 2] <nil>
}

// Berkowitz's method does not divide, so it serves the integers modulo 2^64.
func ExampleBerkowitz() {
	a := matrix.Dense[uint64]{Rows: 2, Cols: 2, Data: []uint64{1 << 32, 2, 4, 1 << 32}}
	coefficients, _ := matrix.Berkowitz(context.Background(), ring.Word{}, a)
	fmt.Printf("%x\n", coefficients)
	// Output: [fffffffffffffff8 fffffffe00000000 1]
}

// A black box needs only its product with a vector. This one reverses the vector, so its square is 1.
func ExampleMinPoly() {
	field, _ := ring.NewPrime(101)
	mirror := matrix.Box[uint64]{Rows: 3, Cols: 3, Apply: func(_ ring.Ring[uint64], _, v []uint64) []uint64 {
		return []uint64{v[2], v[1], v[0]}
	}}
	fmt.Println(matrix.MinPoly(context.Background(), field, mirror, matrix.Random{Seed: 1}))
	// Output: [100 0 1 0] <nil>
}
