package main

import (
	"math"
	"testing"
)

func TestVolumeIsPappus(t *testing.T) {
	want := 2 * math.Pi * 2 * math.Pi * 0.8 * 0.8
	if _, got := render(); math.Abs(got-want) > want/100 {
		t.Errorf("the volume is %v, want %v", got, want)
	}
}
