package quadrics

import (
	"math"
	"slices"
	"sync"
	"testing"

	"github.com/slpc-dev/slpc/internal/planted"
)

func TestPlantedAndBatchAgree(t *testing.T) {
	const instances = 3001
	var in [3][10][]float64
	var batch [IntersectMaxSolutions][3][]float64
	planted.Columns(instances, in[0][:], in[1][:], in[2][:])
	for k := range batch {
		planted.Columns(instances, batch[k][:])
	}
	random, points, each := planted.New(1), make([]planted.Vector, instances), make([][3][10]float64, instances)
	for i := range each {
		each[i], points[i] = random.Quadrics()
		for k := range 30 {
			in[k/10][k%10][i] = each[i][k/10][k%10]
		}
	}
	counts, errs := make([]int, instances), make([]error, instances)
	IntersectBatch(&batch, &in, counts, errs)
	for i := range each {
		var out [IntersectMaxSolutions][3]float64
		n, err := Intersect(&out, &each[i])
		if err != nil || !slices.ContainsFunc(out[:n], func(p [3]float64) bool { return planted.Distance(p[:], points[i][:]) < 1e-8 }) {
			t.Fatalf("instance %d: got %v, %v; want %v among them", i, out[:n], err, points[i])
		}
		if counts[i] != n || errs[i] != nil {
			t.Fatalf("instance %d: the batch gives %d, %v, and one call %d", i, counts[i], errs[i], n)
		}
		for k, p := range out[:n] {
			if q := (planted.Vector{batch[k][0][i], batch[k][1][i], batch[k][2][i]}); planted.Distance(p[:], q[:]) > 1e-8*math.Sqrt(planted.Dot(p, p)) {
				t.Fatalf("instance %d: the batch gives %v, and one call %v", i, q, p)
			}
		}
	}
}

// The fast path and the careful one share nothing after the coefficients.
func TestRealSolutionsAreThoseAmongTheComplex(t *testing.T) {
	var group sync.WaitGroup
	for seed := range uint64(4) {
		group.Go(func() {
			random := planted.New(seed)
			for range 300 {
				c, _ := random.Quadrics()
				var reals [IntersectMaxSolutions][3]float64
				var all [IntersectMaxSolutions][3]complex128
				n, _ := Intersect(&reals, &c)
				total, err := IntersectComplex(&all, &c)
				want := len(slices.DeleteFunc(all[:], func(p [3]complex128) bool { return imag(p[0]) != 0 }))
				if err != nil || total != 8 || n != want {
					t.Errorf("%v: %d real solutions, but %d among %d complex ones, %v", c, n, want, total, err)
				}
			}
		})
	}
	group.Wait()
}

func TestInstanceThatTheGenericBasisDoesNotSuit(t *testing.T) {
	c := [3][10]float64{{0: 1, 9: -1}, {3: 1, 9: -4}, {5: 1, 9: -9}}
	var out [IntersectMaxSolutions][3]float64
	n, err := Intersect(&out, &c)
	if n != 8 || err != nil || math.Abs(math.Abs(out[0][0]*out[0][1]*out[0][2])-6) > 1e-13 {
		t.Errorf("got %v, %v; want (±1, ±2, ±3)", out[:n], err)
	}
}

func TestAllocatesNothing(t *testing.T) {
	random := planted.New(1)
	allocations := testing.AllocsPerRun(1000, func() {
		c, _ := random.Quadrics()
		var reals [IntersectMaxSolutions][3]float64
		var all [IntersectMaxSolutions][3]complex128
		_, _ = Intersect(&reals, &c)
		_, _ = IntersectComplex(&all, &c)
	})
	if allocations != 0 {
		t.Errorf("%g allocations", allocations)
	}
}
