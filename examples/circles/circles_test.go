package circles

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/slpc-dev/slpc/internal/planted"
)

func Example() {
	var points [MeetMaxSolutions][2]float64
	n, err := Meet(&points, 1, 0.5)
	fmt.Printf("%.4f %v\n", slices.SortedFunc(slices.Values(points[:n]), func(p, q [2]float64) int { return slices.Compare(p[:], q[:]) }), err)

	_, err = Meet(&points, 0, 0)
	fmt.Println(errors.Is(err, ErrMeetDegenerate))
	// Output:
	// [[0.1292 0.9916] [0.8708 -0.4916]] <nil>
	// true
}

func TestPlanted(t *testing.T) {
	random := planted.New(1)
	for range 2000 {
		y, x := math.Sincos(7 * random.Float64())
		dy, dx := math.Sincos(7 * random.Float64())
		var out [MeetMaxSolutions][2]float64
		n, err := Meet(&out, x+dx, y+dy)
		if err != nil || !slices.ContainsFunc(out[:n], func(p [2]float64) bool { return math.Hypot(p[0]-x, p[1]-y) < 1e-7 }) {
			t.Fatalf("got %v, %v; want (%g, %g) among them", out[:n], err, x, y)
		}
	}
}

func TestComplex(t *testing.T) {
	var out [MeetMaxSolutions][2]complex128
	n, err := MeetComplex(&out, 4, 0)
	if n != 2 || err != nil || math.Abs(real(out[0][0])-2) > 1e-14 || math.Abs(real(out[0][1]*out[1][1])-3) > 1e-14 {
		t.Errorf("got %v, %v; want (2, ±i√3)", out[:n], err)
	}
}

func TestEachLaneHasItsOwnError(t *testing.T) {
	a, b := []float64{1, 0, math.NaN(), 2, 5, math.Inf(-1), 0.3}, []float64{1, 0, 1, 0, 5, 1, 0.4}
	var out [MeetMaxSolutions][2][]float64
	planted.Columns(len(a), out[0][:], out[1][:])
	counts, errs := make([]int, len(a)), make([]error, len(a))
	out[0][0] = a // an output may be an input
	MeetBatch(&out, a, b, counts, errs)
	wantErrs := []error{nil, ErrMeetDegenerate, ErrMeetNotFinite, nil, nil, ErrMeetNotFinite, nil}
	if !slices.Equal(counts, []int{2, 0, 0, 1, 0, 0, 2}) || !slices.Equal(errs, wantErrs) || math.Abs(out[0][0][3]-1) > 1e-12 {
		t.Errorf("got %v, %v, %v", out, counts, errs)
	}
}
