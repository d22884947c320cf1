package sixring

import (
	"math"
	"slices"
	"testing"

	"github.com/slpc-dev/slpc/internal/planted"
)

func TestPlanted(t *testing.T) {
	random := planted.New(1)
	for range 1000 {
		want := random.Vector()
		var shape [3][5]float64
		for i := range shape {
			s, u := want[(i+1)%3], want[(i+2)%3]
			for k, term := range []float64{s * s, u * u, s * u, s * s * u * u} {
				shape[i][k+1] = random.NormFloat64()
				shape[i][0] -= shape[i][k+1] * term
			}
		}
		var out [ConformationsMaxSolutions][3]float64
		n, err := Conformations(&out, &shape)
		if err != nil || !slices.ContainsFunc(out[:n], func(p [3]float64) bool { return planted.Distance(p[:], want[:]) < 1e-6 }) {
			t.Fatalf("got %v, %v; want %v among them", out[:n], err, want)
		}
	}
}

// No unknown tells the solutions of this ring apart.
func TestSixteenRealConformations(t *testing.T) {
	row := [5]float64{-13, -1, -1, 24, -1}
	var out [ConformationsMaxSolutions][3]float64
	n, err := Conformations(&out, &[3][5]float64{row, row, row})
	chair := math.Sqrt(11 + math.Sqrt(108))
	if n != 16 || err != nil || !slices.ContainsFunc(out[:], func(p [3]float64) bool { return planted.Distance(p[:], []float64{chair, chair, chair}) < 1e-12 }) {
		t.Errorf("got %v, %v", out[:n], err)
	}
}
