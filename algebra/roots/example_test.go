package roots_test

import (
	"context"
	"fmt"
	"log"
	"math/big"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/algebra/roots"
)

func ExampleComplex() {
	ctx := context.Background()
	f := []*big.Int{big.NewInt(-2), big.NewInt(0), big.NewInt(0), big.NewInt(1)} // x^3 - 2
	found, err := roots.Complex(ctx, f, roots.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, root := range found {
		if err := root.Refine(ctx, 100); err != nil {
			log.Fatal(err)
		}
		re, im, _ := root.Disk()
		fmt.Printf("%.20f %+.20f %v\n", re, im, root.IsReal())
	}
	// Output:
	// 1.25992104989487316477 +0.00000000000000000000 true
	// -0.62996052494743658238 +1.09112363597172140356 false
	// -0.62996052494743658238 -1.09112363597172140356 false
}

func ExampleModular() {
	field, err := ring.NewPrime(65521)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(roots.Modular(context.Background(), field, []uint64{1, 0, 1})) // x^2 + 1
	// Output: [24297 41224] <nil>
}
