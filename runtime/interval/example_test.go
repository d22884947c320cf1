package interval_test

import (
	"fmt"

	"github.com/slpc-dev/slpc/runtime/interval"
)

func Example() {
	x := interval.Between(-1, 2)
	fmt.Println(x.Mul(x), x.Square())
	fmt.Println(interval.Point(1).Div(interval.Point(3)))
	// Output:
	// [-2, 4] [0, 4]
	// [0.3333333333333333, 0.33333333333333337]
}
