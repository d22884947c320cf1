package polytope_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/slpc-dev/slpc/algebra/polytope"
)

func ExampleMixedVolume() {
	// Two bilinear equations have two solutions, where Bezout's bound is four.
	square := polytope.Support{{0, 0}, {1, 0}, {0, 1}, {1, 1}}
	fmt.Println(polytope.MixedVolume(context.Background(), []polytope.Support{square, square}, 1))
	// Output: 2 <nil>
}

func cyclic(n int) []polytope.Support {
	supports := make([]polytope.Support, n)
	for k := range n - 1 {
		for i := range n {
			p := make(polytope.Point, n)
			for j := range k + 1 {
				p[(i+j)%n] = 1
			}
			supports[k] = append(supports[k], p)
		}
	}
	supports[n-1] = polytope.Support{slices.Repeat(polytope.Point{1}, n)}.WithOrigin(n)
	return supports
}

func mixedVolume(t testing.TB, supports []polytope.Support, threads int) int64 {
	t.Helper()
	volume, err := polytope.MixedVolume(t.Context(), supports, threads)
	if err != nil {
		t.Fatal(err)
	}
	return volume.Int64()
}

func TestCyclic(t *testing.T) {
	for n, want := range map[int]int64{3: 6, 4: 16, 5: 70, 6: 156, 7: 924, 8: 2560} {
		for _, threads := range []int{1, 4} {
			if got := mixedVolume(t, cyclic(n), threads); got != want {
				t.Errorf("cyclic %d on %d threads: %d, want %d", n, threads, got, want)
			}
		}
	}
}

func BenchmarkCyclic8(b *testing.B) {
	for b.Loop() {
		mixedVolume(b, cyclic(8), 1)
	}
}

func randomSupports(random *rand.Rand, count, n int) []polytope.Support {
	supports := make([]polytope.Support, count)
	for i := range supports {
		for range 2 + random.IntN(5) {
			p := make(polytope.Point, n)
			for j := range p {
				p[j] = random.Int64N(4) - 1
			}
			if !slices.ContainsFunc(supports[i], func(q polytope.Point) bool { return slices.Equal(p, q) }) {
				supports[i] = append(supports[i], p)
			}
		}
	}
	return supports
}

// The homotopy and the walk over a whole subdivision share no decision, and must agree.
func TestMixedPointsCountMixedVolumes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for round := range 200 {
		n := 1 + round%3
		supports := randomSupports(random, n+1, n)
		contents, err := polytope.Contents(t.Context(), supports, 1e5)
		if err != nil && !errors.Is(err, polytope.ErrFlat) {
			t.Fatal(err)
		}
		mixed := make([]int64, n+1)
		for _, c := range contents {
			if c.Mixed {
				mixed[c.Support]++
			}
		}
		for i, got := range mixed {
			if want := mixedVolume(t, slices.Delete(slices.Clone(supports), i, i+1), 1); got != want {
				t.Fatalf("%v without %d: %d mixed points, mixed volume %d", supports, i, got, want)
			}
		}
	}
}

func TestLargeExponents(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 30 {
		supports := randomSupports(random, 3, 3)
		want := mixedVolume(t, supports, 1) * 1e12
		for _, p := range slices.Concat(supports...) {
			for j := range p {
				p[j] *= 1e4
			}
		}
		if got := mixedVolume(t, supports, 1); got != want {
			t.Fatalf("%v: %d, want %d", supports, got, want)
		}
	}
	const e = 1 << 31
	huge := []polytope.Support{{{0, 0, 0}, {e, 0, 0}}, {{0, 0, 0}, {0, e, 0}}, {{0, 0, 0}, {0, 0, e}}}
	if _, err := polytope.MixedVolume(t.Context(), huge, 1); !errors.Is(err, polytope.ErrOverflow) {
		t.Errorf("a volume of 2^93 gave %v", err)
	}
}

func TestVertices(t *testing.T) {
	s := polytope.Support{{0, 0, 1}, {1, 1, 1}, {5, 0, 1}, {2, 0, 1}, {0, 7, 1}, {2, 3, 1}, {4, 4, 1}}
	got, err := s.Vertices(t.Context())
	if want := "[[0 0 1] [5 0 1] [0 7 1] [4 4 1]]"; err != nil || fmt.Sprint(got) != want {
		t.Errorf("got %v, %v, want %s", got, err, want)
	}
}

func TestBadSupports(t *testing.T) {
	for _, supports := range [][]polytope.Support{{{{0, 1}, {1, 1}}}, {{{1}, {1}}}} {
		if _, err := polytope.MixedVolume(t.Context(), supports, 1); err == nil {
			t.Errorf("%v was accepted", supports)
		}
	}
}
