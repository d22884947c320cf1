package kruppa_test

import (
	"context"
	_ "embed"
	"fmt"
	"log"
	"math"

	"github.com/slpc-dev/slpc"
)

//go:embed kruppa.slp
var program []byte

func Example() {
	source, err := slpc.Parse("kruppa.slp", program, slpc.ParseOptions{})
	if err != nil {
		log.Fatal(err)
	}
	answer, err := slpc.Solve(context.Background(), source, slpc.SolveOptions{Method: "eigen"})
	if err != nil {
		log.Fatal(err)
	}
	var w [5]float64
	for i, x := range answer.Solutions[0].Point {
		w[i] = x.Re.Float64()
	}
	// K is upper triangular, so its entries come out of K·Kᵀ from the last row up.
	cx, cy := w[2], w[4]
	fy := math.Sqrt(w[3] - cy*cy)
	skew := (w[1] - cx*cy) / fy
	fx := math.Sqrt(w[0] - cx*cx - skew*skew)
	fmt.Println(answer.Distinct, "solution")
	fmt.Printf("focal lengths %.6f %.6f, skew %.6f, centre %.6f %.6f\n", fx, fy, skew, cx, cy)
	// Output:
	// 1 solution
	// focal lengths 800.000000 780.000000, skew 2.000000, centre 320.000000 240.000000
}
