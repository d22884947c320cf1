package batch_test

import (
	"fmt"

	"github.com/slpc-dev/slpc/runtime/batch"
)

func ExampleCheck() {
	defer func() { fmt.Println(recover()) }()
	batch.Check("EvalBatch", 2, []float64{1, 2}, []float64{3})
	// Output: EvalBatch: the slices of a batch must have the same length
}
