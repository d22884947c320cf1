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
	systems   = flag.Uint64("systems", 10, "how many random systems to try")
)

// maker draws sparse polynomials with the parameters a, b, c and d.
type maker struct {
	*rand.Rand
	unknowns []string
}

func (m maker) unknown() string { return m.unknowns[m.IntN(len(m.unknowns))] }

// sum returns terms whose degrees are drawn from a list.
func (m maker) sum(terms int, degrees ...int) string {
	list := make([]string, terms)
	for k := range list {
		list[k] = []string{"a", "b", "c", "d", "1", "-2", "3", "(a-b)", "c*d"}[m.IntN(9)]
		for range degrees[m.IntN(len(degrees))] {
			list[k] += "*" + m.unknown()
		}
	}
	return strings.Join(list, " + ")
}

// equation returns a sum in which unknown i has a term of its own.
func (m maker) equation(i, power int, degrees ...int) string {
	return fmt.Sprintf("(%c*%s^%d + %s)", "abcd"[i], m.unknowns[i], power, m.sum(2+m.IntN(3), degrees...))
}

// families make equation i of a system, or several.
var families = []struct {
	name     string
	unknowns []int
	equation func(m maker, i int) string
}{
	{"sparse", []int{2, 2, 3}, func(m maker, i int) string { return m.equation(i, 1+m.IntN(2), 0, 1, 2, 3) }},
	{"quadratic", []int{3, 4}, func(m maker, i int) string { return m.equation(i, 1+m.IntN(2), 0, 1, 2) }},
	{"linear", []int{1, 2, 4}, func(m maker, i int) string { return m.equation(i, 1, 0, 1) }},
	{"one unknown", []int{1}, func(m maker, i int) string { return m.equation(i, 3+m.IntN(10), 0, 0, 1, 2, 3, 5, 8) }},
	{"through the origin", []int{2, 2, 3}, func(m maker, i int) string { return m.equation(i, 2, 1, 2, 2, 3) }},
	{"even", []int{2, 2, 3}, func(m maker, i int) string { return m.equation(i, 2, 0, 2, 2*m.IntN(5-len(m.unknowns))) }},
	{"cyclic", []int{2, 3}, func(m maker, i int) string {
		return fmt.Sprintf("a*%s^2 + b*%s + c*%[2]s*%s + d", m.unknowns[i], m.unknowns[(i+1)%len(m.unknowns)], m.unknowns[(i+2)%len(m.unknowns)])
	}},
	{"multiple roots", []int{1, 2}, func(m maker, i int) string {
		return fmt.Sprintf("%s^%d*%s", m.equation(i, 1, 0, 1), 2-i+m.IntN(2), m.equation(i, 1, 0))
	}},
	{"surplus equations", []int{1, 2}, func(m maker, i int) string {
		shared := m.equation(i, 2, 0, 1)
		return fmt.Sprintf("%s*(%s - 5), %[1]s*(%[2]s + %s)", shared, m.unknown(), m.sum(1, 0))
	}},
	{"denominators", []int{1, 2}, func(m maker, i int) string {
		return fmt.Sprintf("%s/(%s + %s) + %s", m.equation(i, 1, 0, 1, 2), m.unknown(), m.sum(1, 0, 1), m.sum(2, 0, 1))
	}},
}

func randomSystem(random *rand.Rand, family int) string {
	f := families[family]
	m := maker{random, []string{"x", "y", "z", "w"}[:f.unknowns[random.IntN(len(f.unknowns))]]}
	var equations []string
	for i := range m.unknowns {
		equations = append(equations, f.equation(m, i))
	}
	return strings.Join(append(equations, "0*a*b*c*d"), ", ")
}

// valueKinds draw a parameter. Small whole numbers are often special.
var valueKinds = []func(*rand.Rand) float64{
	func(r *rand.Rand) float64 { return float64(r.IntN(7)-3) + float64(r.IntN(5)/4*(4*r.IntN(2)-2)) },
	func(r *rand.Rand) float64 { return float64(r.IntN(199)-99) / 16 },
	func(r *rand.Rand) float64 { return float64(r.IntN(1999)-999) / 97 },
	func(r *rand.Rand) float64 { return math.Ldexp(float64(r.IntN(199)-99), r.IntN(17)-12) },
	func(r *rand.Rand) float64 { return math.Ldexp(float64(r.IntN(199)-99), r.IntN(49)-28) },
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
	if err != nil && strings.Contains(err.Error(), "by zero") {
		return &slpc.Answer{Dimension: -1}, nil
	} else if err != nil {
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

// isClustered reports whether two solutions are so close that they may come back as one.
func isClustered(points [][]complex128) bool {
	for k, p := range points {
		if contains(points[:k], p, 1e-4) {
			return true
		}
	}
	return false
}

func TestRandomSystemsAgreeWithExactSolver(t *testing.T) {
	instances, missed := make([]int, len(valueKinds)), make([]int, len(valueKinds))
	for seed := *firstSeed; seed < *firstSeed+*systems; seed++ {
		random, family := rand.New(rand.NewPCG(seed, 5)), int(seed%uint64(len(families)))
		text := randomSystem(random, family)
		name := fmt.Sprintf("seed %d, %s: %s", seed, families[family].name, text)
		generated, err := parametric.Generate(t.Context(), testkit.System(t, text, "a", "b", "c", "d"), nil)
		if err != nil {
			answer, _ := exactly(t, text, []*big.Rat{big.NewRat(17, 5), big.NewRat(-29, 11), big.NewRat(41, 13), big.NewRat(53, 7)})
			if answer.Dimension == 0 || errors.Is(err, parametric.ErrInfinite) != (answer.Dimension > 0) {
				t.Errorf("%s: %v", name, err)
			}
			continue
		}
		s := generated.Interpreted()
		for round := range 3*len(valueKinds) + 15 {
			kind, values, parameters := max(round-15, 0)/3, make([]*big.Rat, 4), make([]float64, 4)
			for k := range values {
				parameters[k] = valueKinds[kind](random)
				values[k] = new(big.Rat).SetFloat64(parameters[k])
			}
			answer, want := exactly(t, text, values)
			_, all, err := solve(t, s, parameters)
			reals, realErr := solveReal(s, parameters)
			generic := answer.Dimension == 0 && answer.Degree == s.System.Degree
			if generic {
				instances[kind]++
			}
			tolerance := 1e-6
			if answer.Distinct < answer.Degree {
				tolerance = 1e-4
			}
			switch {
			case isClustered(want):
			case realErr == nil && (answer.Dimension > 0 || !samePoints(reals, realOnes(want), tolerance)):
				t.Errorf("%s at %v: got %.9g, want the real ones of %.9g", name, parameters, reals, want)
			case err == nil && !samePoints(all, want, tolerance):
				t.Errorf("%s at %v: got %.9g, want %.9g", name, parameters, all, want)
			case err != nil && generic:
				missed[kind]++
				t.Logf("%s at %v: %d of %d solutions (%d distinct)", name, parameters, len(all), answer.Degree, answer.Distinct)
				fallthrough
			case err != nil && answer.Dimension <= 0:
				for _, point := range all {
					if !contains(want, point, tolerance) {
						t.Errorf("%s at %v: %.9g is not among %.9g", name, parameters, point, want)
					}
				}
			}
		}
	}
	t.Logf("of %v instances with the generic number of solutions, %v gave an error", instances, missed)
	for kind, percent := range []int{3, 2, 2, 5, 15} {
		if 100*missed[kind] > percent*instances[kind] || instances[kind] == 0 {
			t.Errorf("values of kind %d gave too many errors", kind)
		}
	}
}
