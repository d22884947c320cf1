package groebner_test

import (
	"context"
	"fmt"
	"log"

	"github.com/slpc-dev/slpc/algebra/groebner"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
)

// circleAndHyperbola returns x² + y² - 4 and xy - 1.
func circleAndHyperbola(p uint64) groebner.Image {
	field, err := ring.NewPrime(p)
	if err != nil {
		log.Fatal(err)
	}
	r := poly.SparseRing[uint64]{Base: field, Vars: 2}
	x, y := r.Var(0), r.Var(1)
	return groebner.Image{Field: field, Polys: []poly.Sparse[uint64]{
		r.Sub(r.Add(r.Mul(x, x), r.Mul(y, y)), r.FromInt(4)),
		r.Sub(r.Mul(x, y), r.One()),
	}}
}

func ExampleCompute() {
	system := circleAndHyperbola(101)
	basis, err := groebner.Compute(context.Background(), system.Field, 2, system.Polys, groebner.Options{Order: groebner.Lex(2)})
	if err != nil {
		log.Fatal(err)
	}
	for _, terms := range basis.Terms() {
		fmt.Println(terms)
	}
	// Output:
	// [{1 [0 4]} {97 [0 2]} {1 [0 0]}]
	// [{1 [1 0]} {1 [0 3]} {97 [0 1]}]
}

func ExampleLearn() {
	ctx, first := context.Background(), circleAndHyperbola(101)
	trace, err := groebner.Learn(ctx, first.Field, 2, first.Polys, groebner.Options{})
	if err != nil {
		log.Fatal(err)
	}
	bases, err := trace.Replay(ctx, []groebner.Image{circleAndHyperbola(7), circleAndHyperbola(1009)})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(trace.Basis().Leads(), bases)
	// Output: [[1 1] [2 0] [0 3]] [[1 6 1 1 3 1 1 3] [1 1008 1 1 1005 1 1 1005]]
}
