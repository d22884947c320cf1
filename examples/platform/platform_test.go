package platform

import (
	"math"
	"slices"
	"testing"

	"github.com/slpc-dev/slpc/internal/planted"
)

func TestPlanted(t *testing.T) {
	random := planted.New(1)
	// The same mechanism in metres, millimetres and kilometres.
	for _, unit := range []float64{1, 1e3, 1e-3} {
		for range 500 {
			draw := func() float64 { return unit * random.NormFloat64() }
			s, c := math.Sincos(7 * random.Float64())
			x, y := draw(), draw()
			var base, joint [3][2]float64
			var length [3]float64
			for k := range length {
				base[k], joint[k] = [2]float64{draw(), draw()}, [2]float64{draw(), draw()}
				length[k] = math.Hypot(x+c*joint[k][0]-s*joint[k][1]-base[k][0], y+s*joint[k][0]+c*joint[k][1]-base[k][1])
			}
			var out [PosesMaxSolutions][4]float64
			n, err := Poses(&out, &base, &joint, &length)
			if err != nil || !slices.ContainsFunc(out[:n], func(p [4]float64) bool {
				return planted.Distance(p[:2], []float64{x, y})/unit+planted.Distance(p[2:], []float64{c, s}) < 1e-6
			}) {
				t.Fatalf("got %v, %v; want %v among them", out[:n], err, []float64{x, y, c, s})
			}
		}
	}
}
