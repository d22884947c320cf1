package strict_test

import (
	"fmt"

	"github.com/slpc-dev/slpc/runtime/strict"
)

func Example() {
	z := strict.Mul(1+2i, 3+4i)
	fmt.Println(z, strict.Div(z, 3+4i))
	// Output: (-5+10i) (1+2i)
}
