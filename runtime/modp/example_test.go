package modp_test

import (
	"fmt"

	"github.com/slpc-dev/slpc/runtime/modp"
)

func Example() {
	const p = 1<<64 - 59
	m := modp.New(p)
	fmt.Println(m.Pow(2, 64), m.Mul(modp.Inv(3, p), 6), modp.Add(p-1, 5, p))
	// Output: 59 2 4
}
