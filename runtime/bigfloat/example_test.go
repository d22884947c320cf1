package bigfloat_test

import (
	"fmt"
	"math/big"

	"github.com/slpc-dev/slpc/runtime/bigfloat"
)

func Example() {
	z := new(big.Float).SetPrec(120)
	fmt.Println(bigfloat.Exp(z, big.NewFloat(1)).Text('f', 30))
	fmt.Println(bigfloat.Sqrt(z, big.NewFloat(-1)))
	// Output:
	// 2.718281828459045235360287471353
	// +Inf
}
