package fivepoint

import (
	"errors"
	"slices"
	"testing"

	"github.com/slpc-dev/slpc/internal/planted"
)

func finds(random planted.Source, motion planted.Motion) bool {
	var first, second [5]planted.Vector
	random.Bearings(motion, first[:], second[:])
	var out [WeightsMaxSolutions][3][3]float64
	n, _ := Essentials(&out, &first, &second)
	want := motion.Essential()
	return slices.ContainsFunc(out[:n], func(e [3][3]float64) bool {
		return planted.ProjectiveDistance(slices.Concat(e[0][:], e[1][:], e[2][:]), want[:]) < 1e-6
	})
}

func TestPlanted(t *testing.T) {
	random, still := planted.New(1), [3]planted.Vector{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}
	for name, motion := range map[string]func() planted.Motion{
		"general":  random.Motion,
		"sideways": func() planted.Motion { return planted.Motion{Rotation: still, Translation: planted.Vector{1, 0, 0}} },
		"forward":  func() planted.Motion { return planted.Motion{Rotation: still, Translation: planted.Vector{0, 0, 1}} },
	} {
		source, missed := planted.New(2), 0
		for range 1000 {
			if !finds(source, motion()) {
				missed++
			}
		}
		if missed > 5 {
			t.Errorf("%s motion: missed %d of 1000", name, missed)
		}
	}
}

func TestRepeatedPointIsDegenerate(t *testing.T) {
	var first, second [5]planted.Vector
	for k := range first {
		first[k], second[k] = planted.Vector{0, 0, 1}, planted.Vector{0, 1, 0}
	}
	var out [WeightsMaxSolutions][3][3]float64
	if n, err := Essentials(&out, &first, &second); n != 0 || !errors.Is(err, ErrWeightsDegenerate) {
		t.Errorf("got %d, %v", n, err)
	}
}
