package p3p

import (
	"slices"
	"testing"

	"github.com/slpc-dev/slpc/internal/planted"
)

func TestPlanted(t *testing.T) {
	const instances = 1000
	var rays, points [3][3][]float64
	var batch [MaxPoses][3][4][]float64
	for k := range batch {
		planted.Columns(instances, batch[k][0][:], batch[k][1][:], batch[k][2][:])
	}
	random, counts := planted.New(1), make([]int, instances)
	var first [][3][4]float64
	for i := range instances {
		ray, point, want := random.Resection()
		var out [MaxPoses][3][4]float64
		n, err := Poses(&out, &ray, &point)
		if err != nil || !slices.ContainsFunc(out[:n], func(p [3][4]float64) bool {
			return planted.Distance(slices.Concat(p[0][:], p[1][:], p[2][:]), want[:]) < 1e-6
		}) {
			t.Fatalf("got %v, %v; want %v among them", out[:n], err, want)
		}
		counts[i], first = n, append(first, out[0])
		for k := range 9 {
			rays[k/3][k%3], points[k/3][k%3] = append(rays[k/3][k%3], ray[k/3][k%3]), append(points[k/3][k%3], point[k/3][k%3])
		}
	}
	batchCounts := make([]int, instances)
	PosesBatch(&batch, &rays, &points, batchCounts, make([]error, instances))
	for i, pose := range first {
		if shift := []float64{batch[0][0][3][i]}; batchCounts[i] != counts[i] || planted.Distance(shift, pose[0][3:]) > 1e-6 {
			t.Fatalf("instance %d: the batch differs from one call", i)
		}
	}
}
