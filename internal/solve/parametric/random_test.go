package parametric_test

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/slpc-dev/slpc"
	"github.com/slpc-dev/slpc/internal/solve/parametric"
	"github.com/slpc-dev/slpc/internal/testkit"
)

var (
	firstSeed = flag.Uint64("first", 0, "the seed of the first random system")
	systems   = flag.Uint64("systems", 12, "how many random systems to try")
)

// randomSystem returns a sparse square system with the parameters a, b, c and d.
func randomSystem(random *rand.Rand) string {
	unknowns := []string{"x", "y", "z", "w"}[:2+random.IntN(5)/2]
	var equations []string
	for i, own := range unknowns {
		terms := []string{fmt.Sprintf("%c*%s^%d", "abcd"[i], own, 1+random.IntN(2))}
		for range 2 + random.IntN(3) {
			term := []string{"a", "b", "c", "d", "1", "-2", "3", "(a-b)", "c*d"}[random.IntN(9)]
			for range random.IntN(7 - len(unknowns)) {
				term += "*" + unknowns[random.IntN(len(unknowns))]
			}
			terms = append(terms, term)
		}
		equations = append(equations, strings.Join(terms, " + "))
	}
	return strings.Join(append(equations, "0*a*b*c*d"), ", ")
}

// exactly returns what the exact solver finds at the given values of the parameters.
func exactly(t *testing.T, text string, values []*big.Rat) (*slpc.Answer, [][]complex128) {
	t.Helper()
	for k, value := range values {
		text = strings.ReplaceAll(text, "abcd"[k:k+1], "("+value.RatString()+")")
	}
	source, err := slpc.Parse("instance", []byte(text), slpc.ParseOptions{})
	if err != nil {
		t.Fatal(err)
	}
	answer, err := slpc.Solve(t.Context(), source, slpc.SolveOptions{Complex: true, Threads: 1})
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	var points [][]complex128
	for _, s := range answer.Solutions {
		var point []complex128
		for _, c := range s.Point {
			point = append(point, c.Complex128())
		}
		points = append(points, point)
	}
	return answer, points
}

func TestRandomSystemsAgreeWithExactSolver(t *testing.T) {
	instances, missed := 0, 0
	for seed := *firstSeed; seed < *firstSeed+*systems; seed++ {
		random := rand.New(rand.NewPCG(seed, 5))
		text := randomSystem(random)
		generated, err := parametric.Generate(t.Context(), testkit.System(t, text, "a", "b", "c", "d"), nil)
		if err != nil {
			answer, _ := exactly(t, text, []*big.Rat{big.NewRat(17, 5), big.NewRat(-29, 11), big.NewRat(41, 13), big.NewRat(53, 7)})
			if !errors.Is(err, parametric.ErrInfinite) || answer.Dimension <= 0 {
				t.Errorf("seed %d: %s: %v", seed, text, err)
			}
			continue
		}
		s := generated.Interpreted()
		for round := range 9 {
			// Small whole numbers are often special. The last rounds are badly scaled.
			values, parameters := make([]*big.Rat, 4), make([]float64, 4)
			for k := range values {
				parameters[k] = []float64{
					float64(random.IntN(7) - 3), float64(random.IntN(199)-99) / 16, math.Ldexp(float64(random.IntN(199)-99), random.IntN(17)-12),
				}[round/3]
				values[k] = new(big.Rat).SetFloat64(parameters[k])
			}
			answer, want := exactly(t, text, values)
			reals, all, err := solve(t, s, parameters)
			generic := answer.Dimension == 0 && answer.Degree == s.System.Degree
			if generic {
				instances++
			}
			switch {
			case err == nil && (answer.Dimension > 0 || !samePoints(all, want, 1e-6) || !samePoints(reals, realOnes(want), 1e-6)):
				t.Errorf("seed %d: %s at %v: got %v, want %v", seed, text, parameters, all, want)
			case err != nil && generic:
				missed++
				t.Logf("seed %d: %s at %v: %d of %d solutions (%d distinct): %v", seed, text, parameters, len(all), answer.Degree, answer.Distinct, err)
				fallthrough
			case err != nil && answer.Dimension <= 0:
				for _, point := range all {
					if !contains(want, point, 1e-6) {
						t.Errorf("seed %d: %s at %v: %v is not a solution", seed, text, parameters, point)
					}
				}
			}
		}
	}
	if missed*25 > instances || instances == 0 {
		t.Errorf("%d of %d instances with the generic number of solutions gave an error", missed, instances)
	}
}
