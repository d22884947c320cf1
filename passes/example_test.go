package passes_test

import (
	"context"
	"fmt"
	"log"

	"github.com/slpc-dev/slpc/ir"
	"github.com/slpc-dev/slpc/passes"
)

func ExampleOptimize() {
	b := ir.NewBuilder(ir.Domain{})
	sum := b.Zero()
	for i := range 3 {
		for j := range 3 {
			sum = b.Add(sum, b.Mul(b.Input(i), b.Input(3+j)))
		}
	}
	f, err := b.Finish(ir.Flat("Bilinear", 6, 1), []ir.Value{sum})
	if err != nil {
		log.Fatal(err)
	}
	g, err := passes.Optimize(context.Background(), f, passes.Options{Level: passes.DefaultLevel})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(passes.Measure(f).Ops, "operations become", passes.Measure(g).Ops)
	// Output: 17 operations become 5
}
