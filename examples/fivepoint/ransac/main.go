// Ransac recovers the essential matrix of two views from matches of which half are wrong. It solves
// all its samples in one batch.
package main

import (
	"fmt"
	"math"

	"github.com/slpc-dev/slpc/examples/fivepoint"
	"github.com/slpc-dev/slpc/internal/planted"
)

const (
	matches   = 200
	samples   = 512
	noise     = 1e-4 // in radians, as is the threshold
	threshold = 5e-4
)

// scene returns noisy matches, of which every second is wrong, and the true matrix.
func scene(random planted.Source) (first, second []planted.Vector, truth [9]float64) {
	motion := random.Motion()
	first, second = make([]planted.Vector, matches), make([]planted.Vector, matches)
	random.Bearings(motion, first, second)
	for k := range second {
		if second[k] = planted.Unit(planted.Add(second[k], planted.Scale(noise, random.Vector()))); k%2 == 1 {
			second[k] = planted.Unit(random.Vector())
		}
	}
	return first, second, motion.Essential()
}

// inliers counts the second bearings that lie near the plane that e gives them.
func inliers(e [3]planted.Vector, first, second []planted.Vector) (count int) {
	for k := range first {
		if math.Abs(planted.Dot(second[k], planted.Unit(planted.Apply(e, first[k])))) < threshold {
			count++
		}
	}
	return count
}

func ransac(random planted.Source, first, second []planted.Vector) (best [3]planted.Vector, support int) {
	var from, to [5][3][]float64
	var models [fivepoint.WeightsMaxSolutions][3][3][]float64
	for k := range from {
		planted.Columns(samples, from[k][:], to[k][:])
	}
	for k := range models {
		planted.Columns(samples, models[k][0][:], models[k][1][:], models[k][2][:])
	}
	for i := range samples {
		for k, match := range random.Perm(len(first))[:5] {
			for axis := range 3 {
				from[k][axis][i], to[k][axis][i] = first[match][axis], second[match][axis]
			}
		}
	}
	// A degenerate sample gives fewer models, all true ones, so its error can be ignored.
	counts := make([]int, samples)
	fivepoint.EssentialsBatch(&models, &from, &to, counts, make([]error, samples))
	for i, count := range counts {
		for _, model := range models[:count] {
			var e [3]planted.Vector
			for k := range 9 {
				e[k/3][k%3] = model[k/3][k%3][i]
			}
			if n := inliers(e, first, second); n > support {
				best, support = e, n
			}
		}
	}
	return best, support
}

func main() {
	random := planted.New(1)
	first, second, truth := scene(random)
	e, support := ransac(random, first, second)
	distance := planted.ProjectiveDistance(append(append(e[0][:], e[1][:]...), e[2][:]...), truth[:])
	fmt.Printf("%d of %d matches agree; distance from the true matrix %.0e\n", support, matches, distance)
}
