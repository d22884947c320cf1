package main

import (
	"slices"

	"github.com/slpc-dev/slpc/examples/fivepoint"
	"github.com/slpc-dev/slpc/examples/p3p"
	"github.com/slpc-dev/slpc/examples/quadrics"
	"github.com/slpc-dev/slpc/internal/planted"
)

// flat lists the coordinates of vectors.
func flat(vectors ...planted.Vector) (values []float64) {
	for _, v := range vectors {
		values = append(values, v[:]...)
	}
	return values
}

// transposed returns a slice for each coordinate of the instances.
func transposed(inputs [][]float64) [][]float64 {
	columns := make([][]float64, len(inputs[0]))
	for _, input := range inputs {
		for k, value := range input {
			columns[k] = append(columns[k], value)
		}
	}
	return columns
}

func lane(i int, columns ...[]float64) (values []float64) {
	for _, column := range columns {
		values = append(values, column[i])
	}
	return values
}

func threeQuadrics(random planted.Source) *problem {
	p := &problem{name: "quadrics", distance: planted.Distance, singleRatio: 0.5, batchRatio: 2, found: 99.9}
	each := make([][3][10]float64, instances)
	for i := range each {
		c, point := random.Quadrics()
		each[i], p.inputs, p.truths = c, append(p.inputs, slices.Concat(c[0][:], c[1][:], c[2][:])), append(p.truths, point[:])
	}
	p.single = func() {
		var out [quadrics.IntersectMaxSolutions][3]float64
		for i := range each {
			_, _ = quadrics.Intersect(&out, &each[i])
		}
	}
	var in [3][10][]float64
	for k, column := range transposed(p.inputs) {
		in[k/10][k%10] = column
	}
	var out [quadrics.IntersectMaxSolutions][3][]float64
	for k := range out {
		planted.Columns(instances, out[k][:])
	}
	counts, errs := make([]int, instances), make([]error, instances)
	p.batch = func() { quadrics.IntersectBatch(&out, &in, counts, errs) }
	p.solutions = func(i int) (solutions [][]float64) {
		for _, point := range out[:counts[i]] {
			solutions = append(solutions, lane(i, point[:]...))
		}
		return solutions
	}
	return p
}

func fivePoint(random planted.Source) *problem {
	p := &problem{name: "fivepoint", distance: planted.ProjectiveDistance, singleRatio: 0.5, batchRatio: 2, found: 99.5}
	each := make([][2][5]planted.Vector, instances)
	for i := range each {
		motion, first, second := random.Motion(), each[i][0][:], each[i][1][:]
		random.Bearings(motion, first, second)
		truth := motion.Essential()
		p.inputs, p.truths = append(p.inputs, flat(slices.Concat(first, second)...)), append(p.truths, truth[:])
	}
	p.single = func() {
		var out [fivepoint.WeightsMaxSolutions][3][3]float64
		for i := range each {
			_, _ = fivepoint.Essentials(&out, &each[i][0], &each[i][1])
		}
	}
	var in [2][5][3][]float64
	for k, column := range transposed(p.inputs) {
		in[k/15][k/3%5][k%3] = column
	}
	var out [fivepoint.WeightsMaxSolutions][3][3][]float64
	for k := range out {
		planted.Columns(instances, out[k][0][:], out[k][1][:], out[k][2][:])
	}
	counts, errs := make([]int, instances), make([]error, instances)
	p.batch = func() { fivepoint.EssentialsBatch(&out, &in[0], &in[1], counts, errs) }
	p.solutions = func(i int) (solutions [][]float64) {
		for _, e := range out[:counts[i]] {
			solutions = append(solutions, lane(i, slices.Concat(e[0][:], e[1][:], e[2][:])...))
		}
		return solutions
	}
	return p
}

func threePoint(random planted.Source) *problem {
	p := &problem{name: "p3p", distance: planted.Distance}
	each := make([][2][3]planted.Vector, instances)
	for i := range each {
		rays, points, pose := random.Resection()
		each[i] = [2][3]planted.Vector{rays, points}
		p.inputs, p.truths = append(p.inputs, flat(slices.Concat(rays[:], points[:])...)), append(p.truths, pose[:])
	}
	p.single = func() {
		var out [p3p.MaxPoses][3][4]float64
		for i := range each {
			_, _ = p3p.Poses(&out, &each[i][0], &each[i][1])
		}
	}
	var in [2][3][3][]float64
	for k, column := range transposed(p.inputs) {
		in[k/9][k/3%3][k%3] = column
	}
	var out [p3p.MaxPoses][3][4][]float64
	for k := range out {
		planted.Columns(instances, out[k][0][:], out[k][1][:], out[k][2][:])
	}
	counts, errs := make([]int, instances), make([]error, instances)
	p.batch = func() { p3p.PosesBatch(&out, &in[0], &in[1], counts, errs) }
	p.solutions = func(i int) (solutions [][]float64) {
		for _, pose := range out[:counts[i]] {
			solutions = append(solutions, lane(i, slices.Concat(pose[0][:], pose[1][:], pose[2][:])...))
		}
		return solutions
	}
	return p
}
