package arm_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/slpc-dev/slpc"
	"github.com/slpc-dev/slpc/examples/arm"
)

// The arm reaches a target in four ways: facing it or over its back, with the elbow up or down.
func Example() {
	text, err := os.ReadFile("arm.slp")
	if err != nil {
		log.Fatal(err)
	}
	source, err := slpc.Parse("arm.slp", text, slpc.ParseOptions{})
	if err != nil {
		log.Fatal(err)
	}
	found, err := slpc.Solve(context.Background(), source, slpc.SolveOptions{Func: "Reach", At: "target=[2/5,3/10,3/5]"})
	if err != nil {
		log.Fatal(err)
	}
	for _, s := range found.Solutions {
		yaw, shoulder, elbow := s.Point[0].Re.Float64(), s.Point[1].Re.Float64(), s.Point[2].Re.Float64()
		var hand [3]float64
		arm.Hand(&hand, yaw, shoulder, elbow)
		fmt.Printf("%+.4f %+.4f %+.4f reaches %.9f\n", yaw, shoulder, elbow, hand)
	}
	// Output:
	// -2.4981 -2.9406 -1.7382 reaches [0.400000000 0.300000000 0.600000000]
	// -2.4981 +2.1796 +1.7382 reaches [0.400000000 0.300000000 0.600000000]
	// +0.6435 -0.2010 +1.7382 reaches [0.400000000 0.300000000 0.600000000]
	// +0.6435 +0.9620 -1.7382 reaches [0.400000000 0.300000000 0.600000000]
}
