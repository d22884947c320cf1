package generic_test

import (
	"fmt"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/runtime/generic"
)

// Generated code learns from a Run that the ring lacks one of its constants.
func ExampleRun() {
	field, _ := ring.NewPrime(7)
	run := generic.Run[uint64]{Ring: field}
	fmt.Println(run.Constant("1/2"), run.OK())
	run.Constant("1/14")
	fmt.Println(run.OK())
	// Output:
	// 4 true
	// false
}
