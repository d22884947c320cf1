package solve_test

import (
	"flag"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/slpc-dev/slpc/internal/solve"
	"github.com/slpc-dev/slpc/internal/solve/answer"
	"github.com/slpc-dev/slpc/internal/solve/box"
	"github.com/slpc-dev/slpc/internal/solve/problem"
	"github.com/slpc-dev/slpc/internal/testkit"
)

var numericalRounds = flag.Int("numerical-rounds", 30, "random systems for each numerical method")

// awkwardSystem has sparse factors with small coefficients, which often give zero coordinates,
// multiple solutions and solutions at infinity, and some have a denominator or a badly scaled term.
func awkwardSystem(random *rand.Rand, withComplex bool) string {
	names := []string{"x", "y", "z"}[:1+random.IntN(3)]
	factor := func(own string) string {
		text := own
		for range 1 + random.IntN(3) {
			text += fmt.Sprintf(" + (%d)", random.IntN(7)-3)
			switch special := random.IntN(25); {
			case special == 0:
				text += fmt.Sprintf("*1e%d", random.IntN(25)-12)
			case special == 1 && withComplex:
				text += "*I"
			}
			for range random.IntN(3) {
				text += "*" + names[random.IntN(len(names))]
			}
		}
		return "(" + text + ")"
	}
	var equations []string
	for _, name := range names {
		equation := factor(name)
		switch random.IntN(8) {
		case 0:
			equation += "^2"
		case 1:
			equation += "/(" + name + " - 1)"
		case 2, 3, 4:
			equation += "*" + factor(name)
		}
		equations = append(equations, equation)
	}
	return fmt.Sprintf("func F(%s) = [%s]", strings.Join(names, ", "), strings.Join(equations, ", "))
}

func solveBy(t *testing.T, text string, method solve.Method, options answer.Options) *answer.Answer {
	t.Helper()
	p, err := problem.New(testkit.System(t, text))
	if err != nil {
		t.Fatal(text, err)
	}
	a, err := solve.Run(t.Context(), p, method, options)
	if err != nil {
		t.Fatal(text, err)
	}
	return a
}

func samePoint(s, t answer.Solution, tolerance float64) bool {
	return s.Real == t.Real && s.Multiplicity == t.Multiplicity && slices.EqualFunc(s.Point, t.Point, func(x, y answer.Coordinate) bool {
		return cmplx.Abs(x.Complex128()-y.Complex128()) <= tolerance*cmplx.Abs(x.Complex128())
	})
}

func TestEigenAgreesWithExact(t *testing.T) {
	random := rand.New(rand.NewPCG(8, 1))
	for range *numericalRounds {
		compareWithExact(t, awkwardSystem(random, true))
	}
}

func compareWithExact(t *testing.T, text string) {
	t.Helper()
	options := answer.Options{Complex: true}
	want, got := solveBy(t, text, solve.Exact(nil), options), solveBy(t, text, solve.Eigen{}.Solve, options)
	if got.Incomplete || got.Dimension != want.Dimension || got.Degree != want.Degree || got.Distinct != want.Distinct || len(got.Solutions) != len(want.Solutions) {
		t.Errorf("%s: %d of %d solutions, want %d; %v", text, len(got.Solutions), got.Distinct, want.Distinct, got.Warnings)
		return
	}
	for _, s := range want.Solutions {
		if !slices.ContainsFunc(got.Solutions, func(g answer.Solution) bool { return samePoint(s, g, 1e-14) }) {
			t.Errorf("%s: no solution at %v", text, s.Point)
		}
	}
}

// Each of these has a part of a coordinate that the first precision loses.
func TestEigenKeepsTinyParts(t *testing.T) {
	for _, text := range []string{
		"x + y - 1, x + y + 1e-60*x - 1 - 1e-160",
		"x^2 - 2, y - x + 1.41421356237309504880168872420969807856967187537694807317667973799",
		"(x^2 - 2)^2, (y - x + 1.4142135623730950488016887242096980785696718753769480731766797379907324784621070388503875343276415727350138462309122970249248360558507372126441214970999358)^2",
		"func F(x) = [(x - 1 - 1e-70*I)*(x - 2)]",
	} {
		compareWithExact(t, text)
	}
	near := solveBy(t, "x + y - 1, x + y + 1e-20*x - 1 - 1e-120", solve.Eigen{Near: []complex128{0, 1}}.Solve, answer.Options{})
	if x := near.Solutions[0].Point[0].Re.Float64(); math.Abs(x/1e-100-1) > 1e-14 {
		t.Errorf("the nearest solution has x = %g, want 1e-100", x)
	}
}

func TestNearAgreesWithExact(t *testing.T) {
	random := rand.New(rand.NewPCG(8, 2))
	for range *numericalRounds {
		text := awkwardSystem(random, true)
		all := solveBy(t, text, solve.Exact(nil), answer.Options{})
		if len(all.Solutions) == 0 {
			continue
		}
		var target []complex128
		for range all.Variables {
			target = append(target, complex(float64(random.IntN(9)-4)/2, float64(random.IntN(3)/2)))
		}
		distance := func(s answer.Solution) (length float64) {
			for i, x := range s.Point {
				length = math.Hypot(length, cmplx.Abs(x.Complex128()-target[i]))
			}
			return length
		}
		got := solveBy(t, text, solve.Eigen{Near: target}.Solve, answer.Options{})
		if len(got.Solutions) != 1 || slices.ContainsFunc(all.Solutions, func(s answer.Solution) bool { return distance(s) < distance(got.Solutions[0])*(1-1e-12) }) {
			t.Errorf("%s near %v: got %v", text, target, got.Solutions)
		}
	}
}

func TestBoxAccountsForEverySolution(t *testing.T) {
	random, proved := rand.New(rand.NewPCG(8, 3)), 0
	for range *numericalRounds {
		text := awkwardSystem(random, false)
		all := solveBy(t, text, solve.Exact(nil), answer.Options{})
		if all.Dimension > 0 || all.Degree != all.Distinct && len(all.Variables) > 1 || strings.Contains(text, "/") && len(all.Variables) > 1 {
			continue // these take the search to its limit, which is slow
		}
		got := solveBy(t, text, solve.InBox(slices.Repeat(box.Box{{Lo: -2, Hi: 3}}, len(all.Variables))), answer.Options{})
		left := slices.Clone(got.Solutions)
		for _, s := range all.Solutions {
			inside := func(sides []answer.Interval) bool {
				return slices.EqualFunc(s.Point, sides, func(x answer.Coordinate, side answer.Interval) bool {
					return side.Low.Cmp(x.Re.High) <= 0 && x.Re.Low.Cmp(side.High) <= 0
				})
			}
			k := slices.IndexFunc(left, func(g answer.Solution) bool {
				return slices.EqualFunc(s.Point, g.Point, func(x, y answer.Coordinate) bool { return math.Abs(x.Re.Float64()-y.Re.Float64()) < 1e-9 })
			})
			switch {
			case k >= 0:
				left, proved = slices.Delete(left, k, k+1), proved+1
			case inside(slices.Repeat([]answer.Interval{answer.Enclosure(-2, 3).Re}, len(s.Point))) && !slices.ContainsFunc(got.Undecided, inside):
				t.Errorf("%s: lost %v", text, s.Point)
			}
		}
		if len(left) > 0 || len(got.Undecided) > 0 && len(got.Warnings) == 0 {
			t.Errorf("%s: invented %v, or kept quiet about %v", text, left, got.Undecided)
		}
	}
	if proved < *numericalRounds/2 {
		t.Errorf("only %d solutions were proved", proved)
	}
}
