package exact_test

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/slpc-dev/slpc/algebra/groebner"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/algebra/rur"
	"github.com/slpc-dev/slpc/internal/family"
	"github.com/slpc-dev/slpc/internal/solve/exact"
	"github.com/slpc-dev/slpc/internal/testkit"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func parse(t testing.TB, text string) exact.System {
	return must(exact.Expand(t.Context(), testkit.System(t, text)))
}

type plantedPoint struct {
	at           []*big.Rat
	multiplicity int
}

// plant returns a grid of fat points after a polynomial change of coordinates. Multiplicities
// multiply, and where two exceed 1 no element generates the algebra.
func plant(random *rand.Rand, vars int, char uint64) (exact.System, []plantedPoint) {
	r := poly.SparseRing[*big.Rat]{Base: ring.Q{}, Vars: vars}
	system, points := exact.System{Vars: vars, Char: char}, []plantedPoint{{nil, 1}}
	for v := range vars {
		// The grid's coordinate is x_v + bend, and bend depends on the earlier unknowns.
		bend := r.Zero()
		if v > 0 {
			bend = r.Mul(r.FromInt(random.Int64N(3)-1), ring.Pow(r, r.Var(random.IntN(v)), 1+random.Uint64N(2)))
		}
		equation, first := r.One(), random.Int64N(9)-4
		var extended []plantedPoint
		for i := range 1 + random.Int64N(2) + random.Int64N(2) {
			if char > 0 && uint64(i) >= char {
				break
			}
			value, power := big.NewRat(first+i, 11), []int{1, 1, 1, 2, 2, 3}[random.IntN(6)]
			equation = r.Mul(equation, ring.Pow(r, r.Sub(r.Add(r.Var(v), bend), r.Const(value)), uint64(power)))
			for _, p := range points {
				shift := r.Eval(bend, append(slices.Clip(p.at), ring.Zeros(ring.Q{}, vars)...)[:vars])
				extended = append(extended, plantedPoint{append(slices.Clip(p.at), ring.Q{}.Sub(value, shift)), p.multiplicity * power})
			}
		}
		system.Polys, points = append(system.Polys, equation), extended
	}
	return system, points
}

func checkPoint[T any](field ring.Field[T], rep *rur.Representation[T], p plantedPoint) error {
	polys, root := poly.Over(field), field.Zero()
	at := make([]T, len(p.at))
	for v, x := range p.at {
		at[v], _ = field.FromRat(x)
		root = field.Add(root, field.Mul(rep.Form[v], at[v]))
	}
	if !slices.ContainsFunc(rep.Factors, func(f rur.Factor[T]) bool {
		return f.Multiplicity == p.multiplicity && field.IsZero(polys.Eval(f.Poly, root))
	}) {
		return fmt.Errorf("no factor has the point %v", p)
	}
	for v := range at {
		want := field.Mul(at[v], field.Mul(rep.Denominators[v], polys.Eval(polys.Derivative(rep.Minimal), root)))
		if !ring.Equal(field, polys.Eval(rep.Numerators[v], root), want) {
			return fmt.Errorf("coordinate %d of %v is wrong", v, p)
		}
	}
	return nil
}

func overQ(rep *rur.Representation[*big.Int]) *rur.Representation[*big.Rat] {
	convert := func(f []*big.Int) (g []*big.Rat) {
		for _, c := range f {
			g = append(g, new(big.Rat).SetInt(c))
		}
		return g
	}
	q := &rur.Representation[*big.Rat]{Form: convert(rep.Form), Minimal: convert(rep.Minimal), Denominators: convert(rep.Denominators)}
	for _, f := range rep.Factors {
		q.Factors = append(q.Factors, rur.Factor[*big.Rat]{Multiplicity: f.Multiplicity, Poly: convert(f.Poly)})
	}
	for _, n := range rep.Numerators {
		q.Numerators = append(q.Numerators, convert(n))
	}
	return q
}

func TestPlantedPointsComeBack(t *testing.T) {
	for seed := range uint64(150) {
		char := []uint64{0, 0, 2, 3, 7, 65521}[seed%6]
		system, points := plant(rand.New(rand.NewPCG(seed, 1)), 1+int(seed/6%3), char)
		result, degree := must(exact.Solve(t.Context(), system, exact.Options{Seed: seed})), 0
		for _, p := range points {
			degree += p.multiplicity
			var err error
			if char == 0 {
				err = checkPoint(ring.Q{}, overQ(result.Rational), p)
			} else {
				field, want := must(ring.NewPrime(char)), exact.Point{Multiplicity: p.multiplicity}
				for _, x := range p.at {
					c, _ := field.FromRat(x)
					want.Coordinates = append(want.Coordinates, c)
				}
				if len(result.Points) != len(points) || !slices.ContainsFunc(result.Points, func(q exact.Point) bool { return reflect.DeepEqual(q, want) }) {
					err = fmt.Errorf("%v is not among %v", want, result.Points)
				} else if result.Modular != nil {
					err = checkPoint(field, result.Modular, p)
				}
			}
			if err != nil {
				t.Fatalf("seed %d, characteristic %d: %v", seed, char, err)
			}
		}
		if result.Dimension != 0 || result.Degree != degree || result.Distinct != len(points) {
			t.Fatalf("seed %d: got %d, %d, %d, want 0, %d, %d", seed, result.Dimension, result.Degree, result.Distinct, degree, len(points))
		}
	}
}

func TestCounts(t *testing.T) {
	for text, want := range map[string][3]int{
		"x*y - 1, x":                         {-1, 0, 0},
		"x*y, x*z":                           {2, 0, 0},
		"x^2, x*y, y^2":                      {0, 3, 1},
		"(x^2-2)^2, (y^2-3)^2, z - x*y":      {0, 16, 4},
		"x,y\n2\nx^2+x+1,y^4+y^2+1":          {0, 8, 4},
		family.System("cyclic", 4, 0):        {1, 0, 0},
		family.System("cyclic", 5, 0):        {0, 70, 70},
		family.System("noon", 3, 0):          {0, 21, 21},
		family.System("katsura", 5, 0):       {0, 32, 32},
		family.System("katsura", 5, 1<<61-1): {0, 32, 32},
	} {
		system := parse(t, text)
		result := must(exact.Solve(t.Context(), system, exact.Options{}))
		if got := [3]int{result.Dimension, result.Degree, result.Distinct}; got != want {
			t.Errorf("%s: got %v, want %v", text, got, want)
		}
		if result.Rational != nil {
			if err := rur.Verify(t.Context(), result.Rational, system.Polys); err != nil {
				t.Errorf("%s: %v", text, err)
			}
		}
		if threaded := must(exact.Solve(t.Context(), system, exact.Options{Threads: 3})); fmt.Sprint(threaded.Rational, threaded.Modular) != fmt.Sprint(result.Rational, result.Modular) {
			t.Errorf("%s: three threads give another result", text)
		}
	}
}

const unlucky, lucky = 1<<50 - 27, 1<<49 - 81

// Each system changes its nature modulo the prime P, though none of its coefficients vanishes.
var traps = []string{
	"(x-1)*(x-1-P), y^2-4",
	"(x-1)*(x-1-P), y",
	"x+y-1, x+(P+1)*y-2",
	"x+y-1, x+(P+1)*y-1",
	"x+y-1, x+(P+1)*y-1, x+2*y-3",
	"x^2+y^2-1, x^2+(P+1)*y^2-1",
	"x^2+y-3, x^2+(P+1)*y+y^2-5",
	"(x-1)*(x-1-P), (y-1)^2, (z-1)^2",
	"x*y+x+y, x*y+(P+1)*x+y, z*(x+1)",
}

func TestUnluckyFirstPrimes(t *testing.T) {
	for _, trap := range traps {
		system := parse(t, strings.ReplaceAll(trap, "P", fmt.Sprint(uint64(unlucky))))
		describe := func(options exact.Options) string {
			r := must(exact.Solve(t.Context(), system, options))
			return fmt.Sprint(r.Dimension, r.Degree, r.Distinct, r.Rational, must(exact.Groebner(t.Context(), system, exact.BasisSpec{}, options)))
		}
		want := describe(exact.Options{})
		for _, options := range []exact.Options{exact.Forcing(unlucky, lucky), exact.Forcing(lucky, unlucky)} {
			if got := describe(options); got != want {
				t.Errorf("%s: got %s, want %s", trap, got, want)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	system := parse(t, family.System("katsura", 6, 0))
	var memory *groebner.MemoryError
	for _, limit := range []int64{1 << 16, 1 << 18} {
		if _, err := exact.Solve(t.Context(), system, exact.Options{MaxMemory: limit}); !errors.As(err, &memory) {
			t.Errorf("with %d bytes: %v", limit, err)
		}
	}
	for stop := 1; stop < 20; stop += 3 {
		ctx, cancel := context.WithCancel(t.Context())
		calls := 0
		progress := func(string, int, int) {
			if calls++; calls == stop {
				cancel()
			}
		}
		if _, err := exact.Solve(ctx, system, exact.Options{Progress: progress}); calls >= stop && !errors.Is(err, context.Canceled) {
			t.Errorf("cancelled at report %d: %v", stop, err)
		}
		cancel()
	}
	if _, err := exact.Solve(t.Context(), parse(t, "x^300 - 2, y^300 - 3"), exact.Options{}); !errors.Is(err, groebner.ErrTooLarge) {
		t.Errorf("with 90000 solutions: %v", err)
	}
}
