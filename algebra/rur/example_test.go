package rur_test

import (
	"context"
	"fmt"
	"log"

	"github.com/slpc-dev/slpc/algebra/groebner"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/algebra/rur"
)

// The curves y = x² and y = x³ touch at the origin and cross at (1, 1).
func ExampleCompute() {
	ctx := context.Background()
	field, err := ring.NewPrime(65521)
	if err != nil {
		log.Fatal(err)
	}
	r := poly.SparseRing[uint64]{Base: field, Vars: 2}
	x, y := r.Var(0), r.Var(1)
	polys := []poly.Sparse[uint64]{r.Sub(y, ring.Pow(r, x, 2)), r.Sub(y, ring.Pow(r, x, 3))}
	result, err := rur.Compute(ctx, field, 2, polys, groebner.Options{})
	if err != nil {
		log.Fatal(err)
	}
	points, err := result.Points(ctx)
	fmt.Println(result.Degree, result.Distinct, points, err)
	// Output: 3 2 [{[0 0] 2} {[1 1] 1}] <nil>
}
