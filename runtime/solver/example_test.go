package solver_test

import (
	"fmt"

	"github.com/slpc-dev/slpc/runtime/solver"
)

// quadratic describes x² + p·x + q. Generated code holds such tables.
var quadratic = solver.System{
	Unknowns: 1, Variables: 1, Parameters: 2, Degree: 2,
	Equations: [][]uint16{{2, 1, 0}},
	Templates: []solver.Template{{Rows: []uint16{0, 0}, Border: []uint16{2}, Inner: []uint16{1, 0}}},
}

func ExampleFloat() {
	s := solver.Float{System: quadratic, Coefficients: func(out, in [][]float64) {
		for lane := range out[0] {
			out[0][lane], out[1][lane], out[2][lane], out[3][lane] = 1, in[0][lane], in[1][lane], 1
		}
	}}
	var roots [2]float64
	n, err := s.Real(roots[:], []float64{-6, 9})
	fmt.Printf("%.6f %v\n", roots[:n], err)
	// Output: [3.000000] <nil>
}

func ExampleModular() {
	s := solver.Modular{System: quadratic, Prime: 101, Coefficients: func(out, in [][]uint64) {
		for lane := range out[0] {
			out[0][lane], out[1][lane], out[2][lane], out[3][lane] = 1, in[0][lane], in[1][lane], 1
		}
	}}
	var roots [2]uint64
	n, err := s.Points(roots[:], []uint64{0, 1})
	fmt.Println(roots[:n], err)
	// Output: [10 91] <nil>
}
