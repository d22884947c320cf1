package wilkinson_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/slpc-dev/slpc"
)

// The certified roots are exact where they are rational, and right however ill-conditioned.
func Example() {
	text, err := os.ReadFile("wilkinson.slp")
	if err != nil {
		log.Fatal(err)
	}
	source, err := slpc.Parse("wilkinson.slp", text, slpc.ParseOptions{})
	if err != nil {
		log.Fatal(err)
	}
	for _, name := range []string{"Wilkinson", "Perturbed"} {
		found, err := slpc.Solve(context.Background(), source, slpc.SolveOptions{Func: name, Complex: true})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Print(name, ":")
		for _, s := range found.Solutions {
			switch x := s.Point[0]; {
			case x.Exact != nil:
				fmt.Print(" ", x.Exact.RatString())
			case s.Real:
				fmt.Printf(" %.5f", x.Re.Float64())
			case x.Im.Low.Sign() > 0:
				fmt.Printf("\n%.5f ± %.5fi", x.Re.Float64(), x.Im.Float64())
			}
		}
		fmt.Println()
	}
	// Output:
	// Wilkinson: 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20
	// Perturbed: 1.00000 2.00000 3.00000 4.00000 5.00000 6.00001 6.99970 8.00727 8.91725 20.84691
	// 10.09527 ± 0.64350i
	// 11.79363 ± 1.65233i
	// 13.99236 ± 2.51883i
	// 16.73074 ± 2.81262i
	// 19.50244 ± 1.94033i
}
