package eigen

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/expand"
	"github.com/slpc-dev/slpc/internal/family"
	"github.com/slpc-dev/slpc/internal/terms"
	"github.com/slpc-dev/slpc/internal/testkit"
)

const ringOfSix = "y^2*z^2+y^2+z^2-24*y*z+13, z^2*x^2+z^2+x^2-24*z*x+13, x^2*y^2+x^2+y^2-24*x*y+13"

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func systemOf(t *testing.T, text string) System {
	f := testkit.System(t, text)
	return System{Vars: f.NumInputs(), Polys: must(expand.Polynomials[*big.Rat](t.Context(), f, ring.Q{}, expand.Options{}))}
}

func counted(t *testing.T, text string) *solver {
	s := must(newSolver(t.Context(), systemOf(t, text), Options{}))
	must(s.count(t.Context(), MaxDegree))
	return s
}

// A later stage makes up for what an earlier one misses, so each is tested alone.
func TestEachSourceOfEstimates(t *testing.T) {
	ctx := t.Context()
	from := func(s *solver, q *quotient[float64]) []estimate {
		return eigenPoints(ctx, q, q.multiplication(s.randomForm(formSize)))
	}
	schur := func(s *solver) []estimate { return from(s, s.bySchurComplement(ctx)) }
	truncated := func(s *solver) []estimate { return from(s, s.byTruncatedNormalForm(ctx, 200)) }
	toric := func(s *solver) []estimate { return from(s, s.byToricNormalForm(ctx, 200)) }
	hidden := func(s *solver) []estimate { return must(s.hiddenPoints(ctx, s.vars-1, s.random)) }
	replayed := func(s *solver) []estimate {
		return from(s, rounded(must(replay(ctx, s, newPolisher(doubles{}, s.scaled))), doubles{}.round))
	}
	precise := func(s *solver) (estimates []estimate) {
		p := newPolisher(doubles{}, s.scaled)
		for _, v := range p.precisePoints(ctx, must(replay(ctx, s, p)), s.randomForm(formSize)) {
			estimates = append(estimates, estimate{mapSlice(p.load(v), func(z ring.Pair[double]) complex128 { return complex(z.Re.hi, z.Im.hi) })})
		}
		return estimates
	}
	for _, c := range []struct {
		name, text string
		source     func(*solver) []estimate
		want       int
	}{
		{"Schur complement", family.System("quadrics", 3, 0), schur, 8},
		{"truncated normal form", "x*y + x - 1, 2*x*y^2 - y + 2*x - 5", truncated, 2},
		{"truncated, overdetermined", "x^2 - 2, y^2 - 2, x*y - 2", truncated, 2},
		{"toric normal form", ringOfSix, toric, 16},
		{"hidden, dense", family.System("quadrics", 3, 0), hidden, 8},
		{"hidden, with shared coordinates", ringOfSix, hidden, 16},
		{"hidden, one unknown", "x^5 - x - 1", hidden, 5},
		{"trace", family.System("cyclic", 5, 0), replayed, 70},
		{"Hessenberg", ringOfSix, precise, 16},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := counted(t, c.text)
			pass[double]{s, newPolisher(doubles{}, s.scaled), ""}.polishAll(ctx, c.source(s))
			if s.found() != c.want || !s.done() {
				t.Errorf("%d solutions of %d, want %d", s.found(), len(s.staircase), c.want)
			}
		})
	}
}

func TestEachInverseFindsTheNearest(t *testing.T) {
	random, text := rand.New(rand.NewPCG(1, 1)), family.System("katsura", 4, 0)
	all := must(Solve(t.Context(), systemOf(t, text), Options{}))
	for range 3 {
		s := &nearSearch{solver: counted(t, text)}
		for range s.vars {
			s.target = append(s.target, complex(random.Float64()-0.3, 0))
		}
		distance := func(p *Point) (length float64) {
			for v, z := range p.Coordinates {
				length = math.Hypot(length, real(z-s.target[v]))
			}
			return length
		}
		want := math.Inf(1)
		for _, p := range all.Points {
			if p.Real {
				want = min(want, distance(&p))
			}
		}
		ctx := t.Context()
		s.polisher = newPolisher(doubles{}, s.scaled)
		s.chooseForm()
		replayed := rounded(must(replay(ctx, s.solver, s.polisher)), doubles{}.round)
		for i, inverse := range []*inverseOperator{s.sparseInverse(ctx), s.denseInverse(ctx, replayed), s.denseInverse(ctx, s.byTruncatedNormalForm(ctx, 500))} {
			s.best, s.distance = nil, math.Inf(1)
			if !s.iterate(ctx, inverse) || math.Abs(distance(s.best)-want) > 1e-12 {
				t.Errorf("operator %d gave %v, want a point at distance %g", i, s.best, want)
			}
		}
	}
}

// randomSystem returns polynomials with normal coefficients on the monomials that keep admits.
func randomSystem(vars, degree int, keep func(exp []uint32) bool) System {
	random, r := rand.New(rand.NewPCG(1, uint64(degree))), poly.SparseRing[*big.Rat]{Base: ring.Q{}, Vars: vars}
	system := System{Vars: vars}
	for range vars {
		var parts []poly.Term[*big.Rat]
		for _, exp := range terms.UpTo(vars, degree) {
			if keep(exp) {
				parts = append(parts, poly.Term[*big.Rat]{Coef: new(big.Rat).SetFloat64(random.NormFloat64()), Exp: exp})
			}
		}
		system.Polys = append(system.Polys, r.Collect(parts))
	}
	return system
}

// The staircases of these are too ill-conditioned for float64, and multiprecision takes a minute.
func TestHighDegreesNeedNoMultiprecision(t *testing.T) {
	for want, system := range map[int]System{
		16 * 16:       randomSystem(2, 16, func([]uint32) bool { return true }),
		6 * 3 * 3 * 3: randomSystem(3, 9, func(exp []uint32) bool { return slices.Max(exp) <= 3 }),
	} {
		result := must(Solve(t.Context(), system, Options{Progress: func(phase string, _, _ int) {
			if strings.Contains(phase, "256 bits") {
				t.Fatalf("%d solutions took multiprecision", want)
			}
		}}))
		if len(result.Points) != want || result.Shortfall != "" {
			t.Errorf("%d solutions, want %d", len(result.Points), want)
		}
	}
}

// The terms at (1+i)·1.01 are 2^32 times larger than the larger part of the point suggests.
func TestPolishAtHighDegree(t *testing.T) {
	s := must(newSolver(t.Context(), systemOf(t, "x^64 - 2^32*1.01^64 + x/3"), Options{}))
	p := newPolisher(doubles{}, s.scaled)
	if p.polish(t.Context(), vectorOf([]complex128{complex(math.Ldexp(1.01, -s.shifts[0]), math.Ldexp(1.01, -s.shifts[0]))})) == nil {
		t.Error("a well-conditioned root was not accepted")
	}
}

func TestConditionIgnoresScale(t *testing.T) {
	// For a product of two factors it is |x + y|/|x - y| at either root, within a small factor.
	for text, want := range map[string]float64{"(x - 1e-100)*(x - 1e100)": 1, "(x - 1e9)*(x - 1e9 - 1)": 2e9} {
		for _, p := range must(Solve(t.Context(), systemOf(t, text), Options{})).Points {
			if p.Condition < want/4 || p.Condition > want*4 {
				t.Errorf("%s has the condition %g at %v, want %g", text, p.Condition, p.Coordinates, want)
			}
		}
	}
}

func TestLimitsAreNamed(t *testing.T) {
	if _, err := Solve(t.Context(), systemOf(t, "x^50 - y - 1, y^50 - x - 2"), Options{}); err == nil || !strings.Contains(err.Error(), "2500 solutions") {
		t.Errorf("2500 solutions gave %v", err)
	}
	for _, text := range []string{"(x - 1e400)*(x - 1)", "(x - 1)*((x - 3)^2 - 1e-4000)"} {
		if result := must(Solve(t.Context(), systemOf(t, text), Options{})); len(result.Points) != 1 || result.Shortfall == "" || result.Distinct < 2 {
			t.Errorf("%s gave %+v", text, result)
		}
	}
}
