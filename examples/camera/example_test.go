package camera_test

import (
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/slpc-dev/slpc/examples/camera"
)

// Gauss-Newton finds a point from its pixels in two cameras.
func Example_triangulate() {
	rotations := [2][4]float64{{1, 0, 0, 0}, {1, 0.02, 0.1, 0}}
	translations := [2][3]float64{{0, 0, 0}, {-1, 0, 0.2}}
	intrinsics, lens := [4]float64{800, 800, 320, 240}, [5]float64{-0.28, 0.07, 0, 0.001, -0.0005}
	var seen [2][2]float64
	for i := range seen {
		camera.Project(&seen[i], &[3]float64{0.4, -0.3, 5}, &rotations[i], &translations[i], &intrinsics, &lens)
	}

	point := [3]float64{0, 0, 3}
	for range 8 {
		var residuals, slopes []float64
		for i := range seen {
			var pixel [2]float64
			var jacobian [2][3]float64
			camera.Project(&pixel, &point, &rotations[i], &translations[i], &intrinsics, &lens)
			camera.ProjectJacobian(&jacobian, &point, &rotations[i], &translations[i], &intrinsics, &lens)
			residuals = append(residuals, seen[i][0]-pixel[0], seen[i][1]-pixel[1])
			slopes = append(append(slopes, jacobian[0][:]...), jacobian[1][:]...)
		}
		var step mat.VecDense
		if err := step.SolveVec(mat.NewDense(4, 3, slopes), mat.NewVecDense(4, residuals)); err != nil {
			panic(err)
		}
		for k := range point {
			point[k] += step.AtVec(k)
		}
	}
	fmt.Printf("%.9f\n", point)
	// Output: [0.400000000 -0.300000000 5.000000000]
}
