package main

import (
	"slices"
	"testing"

	"github.com/slpc-dev/slpc/internal/planted"
)

func TestRecoversTheMotion(t *testing.T) {
	random := planted.New(2)
	first, second, truth := scene(random)
	e, support := ransac(random, first, second)
	if distance := planted.ProjectiveDistance(slices.Concat(e[0][:], e[1][:], e[2][:]), truth[:]); support < 90 || distance > 0.01 {
		t.Errorf("%d inliers, at the distance %g from the truth", support, distance)
	}
}
