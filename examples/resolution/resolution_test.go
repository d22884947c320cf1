package resolution_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/slpc-dev/slpc/examples/resolution"
)

func ExampleResolve() {
	var minimal [5]float64
	var numerators [2][4]float64
	resolution.Resolve(&minimal, &numerators, 1, -1, -4, -1)
	fmt.Println(minimal)
	// Output: [-208 68 14 0 1]
}

func horner(p []float64, y float64) (value, derivative float64) {
	for i := range p {
		value, derivative = value*y+p[len(p)-1-i], derivative*y+value
	}
	return value, derivative
}

func TestPlantedSolutions(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 100 {
		x := [2]float64{random.NormFloat64(), random.NormFloat64()}
		t1, t3 := random.NormFloat64(), random.NormFloat64()
		var minimal [5]float64
		var numerators [2][4]float64
		resolution.Resolve(&minimal, &numerators, t1, -x[0]*x[0]-t1*x[1], t3, -x[1]*x[1]-t3*x[0])
		y := x[0] + 2*x[1]
		value, derivative := horner(minimal[:], y)
		for i, row := range numerators {
			if w, _ := horner(row[:], y); math.Abs(value) > 1e-9 || math.Abs(w-x[i]*derivative) > 1e-9 {
				t.Fatalf("at %v: q = %g, and coordinate %d is %g", x, value, i, w/derivative)
			}
		}
	}
}
