package hexapod_test

import (
	"context"
	_ "embed"
	"fmt"
	"log"

	"github.com/slpc-dev/slpc"
)

//go:embed hexapod.slp
var program []byte

func Example() {
	source, err := slpc.Parse("hexapod.slp", program, slpc.ParseOptions{})
	if err != nil {
		log.Fatal(err)
	}
	answer, err := slpc.Solve(context.Background(), source, slpc.SolveOptions{Method: "eigen"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(answer.Distinct, "poses; the real ones are at")
	for _, s := range answer.Solutions {
		fmt.Printf("%.6f %.6f %.6f\n", s.Point[3].Re.Float64(), s.Point[4].Re.Float64(), s.Point[5].Re.Float64())
	}
	// Output:
	// 40 poses; the real ones are at
	// 2.380452 3.113333 -1.972461
	// -1.216559 2.535952 -3.367333
	// 1.729184 3.539196 1.932361
	// 1.000000 1.500000 4.000000
	// 1.490225 2.928188 2.907738
	// 1.138685 4.182735 -0.676850
}
