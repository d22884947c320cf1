package iterate_test

import (
	"fmt"

	"github.com/slpc-dev/slpc/runtime/iterate"
)

func ExampleUntil() {
	n := 0
	step := func() bool {
		n++
		return n == 5
	}
	fmt.Println(iterate.Until(3, step), iterate.Until(3, step))
	// Output: false true
}
