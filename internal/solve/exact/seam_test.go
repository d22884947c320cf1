package exact

import (
	"context"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/slpc-dev/slpc/algebra/groebner"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/family"
	"github.com/slpc-dev/slpc/internal/testkit"
)

// faulty is a source that works from the plain spec, as another machine would, and spoils some images.
type faulty struct {
	spoil      func(block int, images []Image) []Image
	job        *Job
	blocks     int
	distrusted []string
}

func (s *faulty) Open(_ context.Context, job *Job) (_ Session, err error) {
	s.job, err = NewJob(job.Spec, Options{})
	return s, err
}

func (s *faulty) Images(ctx context.Context, primes []uint64, deliver func(...Image)) error {
	s.blocks++
	var images []Image
	err := s.job.Images(ctx, primes, func(done ...Image) { images = append(images, done...) })
	if err == nil {
		deliver(s.spoil(s.blocks, images)...)
	}
	return err
}

func (s *faulty) Width() int             { return 1 }
func (s *faulty) Distrust(origin string) { s.distrusted = append(s.distrusted, origin) }
func (s *faulty) Close()                 {}

func seamSystem(t *testing.T, text string) System {
	system, err := Expand(t.Context(), testkit.System(t, text))
	if err != nil {
		t.Fatal(err)
	}
	return system
}

func solved(t *testing.T, system System, options Options) string {
	t.Helper()
	result, err := Solve(t.Context(), system, options)
	if err != nil {
		t.Fatal(err)
	}
	return fmt.Sprint(result.Rational)
}

func basisOf(t *testing.T, system System, options Options) string {
	t.Helper()
	basis, err := Groebner(t.Context(), system, BasisSpec{}, options)
	if err != nil {
		t.Fatal(err)
	}
	return fmt.Sprint(basis)
}

func corrupt(when func(block, lane, index int) bool, change func(uint64) uint64) func(int, []Image) []Image {
	return func(block int, images []Image) []Image {
		for lane, image := range images {
			for i, c := range image.Coefs {
				if when(block, lane, i) {
					image.Coefs[i] = change(c) % image.Prime
				}
			}
		}
		return images
	}
}

func noise(c uint64) uint64 { return c*c + 1 }

func TestFaultySourcesDoNotChangeTheResult(t *testing.T) {
	system := seamSystem(t, family.System("katsura", 4, 0))
	wantPoints, wantBasis := solved(t, system, Options{}), basisOf(t, system, Options{})
	all := func(_, _, _ int) bool { return true }
	for name, spoil := range map[string]func(int, []Image) []Image{
		"none":       func(_ int, images []Image) []Image { return images },
		"missing":    func(int, []Image) []Image { return nil },
		"duplicated": func(_ int, images []Image) []Image { return append(images[:3], images[:3]...) },
		"short":      func(_ int, images []Image) []Image { images[0].Coefs = images[0].Coefs[1:]; return images },
		"one number": corrupt(func(block, lane, i int) bool { return block == 1 && lane == 2 && i == 30 }, noise),
		"one block":  corrupt(func(block, _, _ int) bool { return block == 1 }, noise),
		"half":       corrupt(func(block, _, i int) bool { return block%2 == 0 || i == 7 }, noise),
		"consistent": corrupt(func(_, _, i int) bool { return i == 20 }, func(c uint64) uint64 { return c + 1 }),
		"under ever new names": func(block int, images []Image) []Image {
			for i := range images {
				images[i].Origin = fmt.Sprint(block, i)
			}
			return corrupt(all, noise)(block, images)
		},
	} {
		if solved(t, system, Options{Source: &faulty{spoil: spoil}}) != wantPoints || basisOf(t, system, Options{Source: &faulty{spoil: spoil}}) != wantBasis {
			t.Errorf("%s: the result changed", name)
		}
	}
}

// A source that knows the input and the seed can work out every prime that is drawn from them.
func TestImagesFittedToTheSeededPrimeAreRefused(t *testing.T) {
	system := seamSystem(t, "x^2 - 3*y, y^2 - 5")
	fresh, _ := newPrimeSource(system, Options{}).pair(Options{})
	source := &faulty{spoil: func(_ int, images []Image) []Image {
		for _, image := range images {
			field, _ := ring.NewPrime(image.Prime)
			image.Coefs[1] = field.Add(image.Coefs[1], field.FromBig(new(big.Int).SetUint64(fresh.Field.P())))
		}
		return images
	}}
	if got, want := basisOf(t, system, Options{Source: source}), basisOf(t, system, Options{}); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// memory is a store for one job.
type memory struct {
	sync.Mutex
	images map[uint64]Image
	saves  int
}

func (m *memory) Claim(Spec, uint64) error { return nil }

func (m *memory) Open(context.Context, *Job) ([]Image, Shelf, error) {
	m.saves = 0
	return slices.Collect(maps.Values(m.images)), m, nil
}

func (m *memory) Save(image Image) error {
	m.Lock()
	defer m.Unlock()
	m.images[image.Prime] = image
	m.saves++
	return nil
}

func (m *memory) Forget(prime uint64) {
	m.Lock()
	defer m.Unlock()
	delete(m.images, prime)
}

// tall needs some hundreds of primes, each at little cost.
const tall = "x^2 + 7^2500*y - 3^3000, y^2 - 5^2000*x - 1"

func TestOneBadOriginCostsOnlyItsOwnWork(t *testing.T) {
	system := seamSystem(t, tall)
	want := solved(t, system, Options{})
	for _, share := range []int{2, 10} {
		store := &memory{images: map[uint64]Image{}}
		source := &faulty{}
		source.spoil = func(block int, images []Image) []Image {
			origin := "good"
			if block%share == 0 && len(source.distrusted) == 0 {
				origin, images = "bad", corrupt(func(_, _, _ int) bool { return true }, noise)(block, images)
			}
			for i := range images {
				images[i].Origin = origin
			}
			return images
		}
		var warnings []string
		got := solved(t, system, Options{Source: source, Store: store, Warn: func(message string) { warnings = append(warnings, message) }})
		origins := map[string]int{}
		for _, image := range store.images {
			origins[image.Origin]++
		}
		if got != want || !slices.Equal(source.distrusted, []string{"bad"}) || len(warnings) != 1 || !strings.HasPrefix(warnings[0], "bad ") {
			t.Errorf("one in %d: same result %v, distrusted %v, warnings %v", share, got == want, source.distrusted, warnings)
		}
		if origins["bad"] > 0 || origins[""] > origins["good"]/3 {
			t.Errorf("one in %d: the images kept are from %v", share, origins)
		}
	}
}

func TestStoredImagesAreNotComputedAgain(t *testing.T) {
	system, store := seamSystem(t, tall), &memory{images: map[uint64]Image{}}
	options := Options{Store: store, Threads: 2}
	want := solved(t, system, Options{})
	if first := solved(t, system, options); first != want || solved(t, system, options) != first || store.saves != 0 {
		t.Fatalf("a second run saved %d images, or the result changed", store.saves)
	}
	// One wrong number does not cost the other images.
	total := len(store.images)
	store.images[slices.Max(slices.Collect(maps.Keys(store.images)))].Coefs[1] ^= 1
	if solved(t, system, options) != want || store.saves > total/4+3*groebner.Lanes {
		t.Errorf("after one wrong number %d of %d images were saved, or the result changed", store.saves, total)
	}
	for _, image := range store.images {
		image.Coefs[1] = noise(image.Coefs[1]) % image.Prime
	}
	if first := solved(t, system, options); first != want || solved(t, system, options) != first || store.saves != 0 {
		t.Errorf("a store of wrong images was not repaired: %d saved", store.saves)
	}
}

// With an unlucky teacher all images are useless, and that is no fault of whoever computed them.
func TestUnluckyTeacherBlamesNobody(t *testing.T) {
	const unlucky, lucky = 1<<50 - 27, 1<<49 - 81
	for _, text := range []string{"x+y-1, x+(P+1)*y-2", "x^2+y-3, x^2+(P+1)*y+y^2-5", "x*y+x+y, x*y+(P+1)*x+y, z*(x+1)+z^2", "x^2+y, x^2+(P+1)*y+x*y-1"} {
		system := seamSystem(t, strings.ReplaceAll(text, "P", fmt.Sprint(uint64(unlucky))))
		for _, describe := range []func(*testing.T, System, Options) string{solved, basisOf} {
			source := &faulty{spoil: func(_ int, images []Image) []Image { return images }}
			options := Options{Source: source, Store: &memory{images: map[uint64]Image{}}, forced: []uint64{lucky, unlucky}}
			if describe(t, system, options) != describe(t, system, Options{}) || len(source.distrusted) > 0 {
				t.Errorf("%s: the result changed, or %v was blamed", text, source.distrusted)
			}
		}
	}
}
