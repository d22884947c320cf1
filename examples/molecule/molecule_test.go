package molecule_test

import (
	"context"
	_ "embed"
	"fmt"
	"log"

	"github.com/slpc-dev/slpc"
)

//go:embed molecule.slp
var program []byte

func Example() {
	source, err := slpc.Parse("molecule.slp", program, slpc.ParseOptions{})
	if err != nil {
		log.Fatal(err)
	}
	answer, err := slpc.Solve(context.Background(), source, slpc.SolveOptions{Method: "eigen"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(answer.Distinct, "conformations,", len(answer.Solutions), "real; half of them are")
	for _, s := range answer.Solutions[8:] {
		fmt.Printf("%.8f %.8f %.8f\n", s.Point[0].Re.Float64(), s.Point[1].Re.Float64(), s.Point[2].Re.Float64())
	}
	// Output:
	// 16 conformations, 16 real; half of them are
	// 0.33207310 4.62518160 4.62518160
	// 0.77954805 0.77954805 0.77954805
	// 0.77954805 0.77954805 10.85770360
	// 0.77954805 10.85770360 0.77954805
	// 4.62518160 0.33207310 4.62518160
	// 4.62518160 4.62518160 0.33207310
	// 4.62518160 4.62518160 4.62518160
	// 10.85770360 0.77954805 0.77954805
}
