package kronecker_test

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/slpc-dev/slpc/algebra/groebner"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/algebra/rur"
	"github.com/slpc-dev/slpc/internal/circuit"
	"github.com/slpc-dev/slpc/internal/expand"
	"github.com/slpc-dev/slpc/internal/family"
	"github.com/slpc-dev/slpc/internal/solve/kronecker"
	"github.com/slpc-dev/slpc/internal/solve/problem"
	"github.com/slpc-dev/slpc/internal/testkit"
	"github.com/slpc-dev/slpc/ir"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func load[C any](t testing.TB, field ring.Field[C], text string) (*problem.Problem, *circuit.System[C]) {
	p := must(problem.New(testkit.System(t, text)))
	return p, must(circuit.New(t.Context(), field, p.Equations, p.NonZero))
}

// checkPoints substitutes a representation into the equations, with the plain interpreter.
func checkPoints[T, F any](t *testing.T, field ring.Field[F], image func(T) F, f *ir.Func, rep *rur.Representation[T]) {
	t.Helper()
	convert := func(p []T) (q []F) {
		for _, c := range p {
			q = append(q, image(c))
		}
		return q
	}
	r, a := poly.Over(field), must(poly.NewQuotient(field, convert(rep.Minimal)))
	var x [][]F
	root := a.Zero()
	for i, w := range rep.Numerators {
		v, ok := a.Div(convert(w), r.Scale(image(rep.Denominators[i]), r.Derivative(convert(rep.Minimal))))
		if !ok {
			t.Fatal("the minimal polynomial is not squarefree")
		}
		x, root = append(x, v), a.Add(root, r.Scale(image(rep.Form[i]), v))
	}
	if !ring.Equal(a, root, a.X()) {
		t.Error("the root is not the value of the form")
	}
	for i, v := range must(ir.Eval(t.Context(), f, a, x)) {
		if !a.IsZero(v) {
			t.Errorf("equation %d does not vanish", i)
		}
	}
}

func same[T any](x T) T { return x }

func TestFamilies(t *testing.T) {
	for _, c := range []struct {
		name      string
		n, degree int
	}{{"katsura", 5, 32}, {"cyclic", 5, 70}, {"cyclic", 6, 156}, {"eco", 7, 32}, {"noon", 4, 73}, {"wright", 8, 256}, {"heat", 6, 729}, {"quadrics", 6, 64}} {
		for _, prime := range []uint64{1073741827, 1<<64 - 59} {
			if prime > 1<<32 && c.degree > 100 {
				continue
			}
			field := must(ring.NewPrime(prime))
			p, system := load[uint64](t, field, family.System(c.name, c.n, prime))
			got := must(kronecker.SolveModular(t.Context(), system, kronecker.Options{Threads: 2}))
			if got.Dimension != 0 || got.Points.Degree() != c.degree || got.Points.Distinct() != c.degree {
				t.Fatalf("%s %d: got %+v, want %d solutions", c.name, c.n, got, c.degree)
			}
			checkPoints(t, field, same, p.Equations, got.Points)
		}
	}
}

func TestRational(t *testing.T) {
	for _, c := range []struct {
		text                        string
		dimension, degree, distinct int
	}{
		{"x^2 + y^2 - 1, x - y", 0, 2, 2},
		{"3*x + 2*y - 1, x - 7*y", 0, 1, 1},
		{"x + y - 1, x + y - 2", -1, 0, 0},
		{"x*y - 1, x, y^2 - 2", -1, 0, 0},
		{"x*z - y^2, y - x^2", 1, 0, 0},
		{"x - x, y - y", 2, 0, 0},
		{"x^3 - x, y^3 - y, z^3 - z", 0, 27, 27},
		{"x^2 - 1, y^2 - 1, x*y - 1", 0, 2, 2},
		{"x^2, y^2, x*y + x^3 + x, y + y^3", 0, 1, 1},
		{"x*y, y*z, z*x, x^2 + y^2 + z^2 - 2", 0, 6, 6},
		{"(x - y)*(x + 1), (x - y)*(y - 2), x^2 + y^2 - 5", 0, 3, 3},
		{"(x^2 - 1)/(x - 1), y - 1/x", 0, 1, 1},
		{"x*(x - 1)/x, x*(y^2 - 3)", 0, 2, 2},
		{"x^4, y^3", 0, 12, 1},
		{"(x^2 - 2)^2*(x - 3), (y - x)^3", 0, 15, 3},
		{"(10^60*x - 1)*(10^60*x + 3)*(x - 1), y - x^2", 0, 3, 3},
		{"x^2 - y^2 - 1, x*y*(x^2 - 4)", 0, 8, 8},
		{family.System("katsura", 3, 0), 0, 8, 8},
	} {
		t.Run(c.text, func(t *testing.T) {
			p, system := load[*big.Rat](t, ring.Q{}, c.text)
			got := must(kronecker.SolveRational(t.Context(), system, kronecker.Options{}))
			if got.Dimension != c.dimension {
				t.Fatalf("dimension %d, want %d", got.Dimension, c.dimension)
			}
			if c.dimension != 0 {
				return
			}
			if got.Points.Degree() != c.degree || got.Points.Distinct() != c.distinct {
				t.Fatalf("degree %d with %d points, want %d with %d", got.Points.Degree(), got.Points.Distinct(), c.degree, c.distinct)
			}
			checkPoints[*big.Int, *big.Rat](t, ring.Q{}, func(n *big.Int) *big.Rat { return new(big.Rat).SetInt(n) }, p.Equations, got.Points)
		})
	}
}

// Products of few sparse factors make every kind of trouble: common components, multiple points,
// solutions at infinity.
func degenerate(random *rand.Rand, prime uint64) string {
	names := []string{"x", "y", "z", "w"}[:2+random.IntN(3)]
	pick := func(from []string) string { return from[random.IntN(len(from))] }
	var factors, equations []string
	for range 3 + random.IntN(8) {
		lead := pick(names)
		if random.IntN(3) == 0 {
			lead += "*" + pick(names)
		}
		factors = append(factors, fmt.Sprintf("(%s - %d*%s - %d)", lead, random.IntN(3), pick(names), random.IntN(3)))
	}
	for range len(names) + random.IntN(4)/2 {
		equation := pick(factors)
		for range random.IntN(3) {
			equation += pick([]string{"*", "*", "*", "+"}) + pick(factors)
		}
		equations = append(equations, equation)
	}
	return fmt.Sprintf("%s\n%d\n%s", strings.Join(names, ","), prime, strings.Join(equations, ",\n"))
}

func TestAgreesWithGroebner(t *testing.T) {
	ctx, random, kinds := t.Context(), rand.New(rand.NewPCG(1, 2)), map[string]int{}
	for i := range 600 {
		field := must(ring.NewPrime([]uint64{1073741827, 65521}[i%2]))
		text := degenerate(random, field.P())
		p, system := load[uint64](t, field, text)
		polys := must(expand.Polynomials[uint64](ctx, p.Equations, field, expand.Options{}))
		basis := must(groebner.Compute(ctx, field, len(p.Unknowns), polys, groebner.Options{}))
		dimension := must(basis.Dimension(ctx))
		got, err := kronecker.SolveModular(ctx, system, kronecker.Options{Seed: uint64(i)})
		switch {
		case errors.Is(err, kronecker.ErrMultiple) && dimension == 0 && len(polys) > len(p.Unknowns):
			kinds["refused"]++
		case err != nil || got.Dimension != dimension:
			t.Fatalf("%s\ngot dimension %d, %v; want %d", text, got.Dimension, err, dimension)
		case dimension == 0:
			if degree := must(basis.Degree(ctx)).Int64(); int64(got.Points.Degree()) != degree {
				t.Fatalf("%s\ngot degree %d, want %d", text, got.Points.Degree(), degree)
			}
			checkPoints(t, field, same, p.Equations, got.Points)
			kinds[fmt.Sprint("simple ", got.Points.Degree() == got.Points.Distinct())]++
		default:
			kinds[fmt.Sprint("empty ", dimension < 0)]++
		}
	}
	if len(kinds) != 5 {
		t.Errorf("the systems were only of the kinds %v", kinds)
	}
}

func TestRefusals(t *testing.T) {
	solve := func(ctx context.Context, prime uint64, text string, o kronecker.Options) error {
		_, system := load[uint64](t, must(ring.NewPrime(prime)), text)
		_, err := kronecker.SolveModular(ctx, system, o)
		return err
	}
	const large = 1073741827
	for _, prime := range []uint64{2, 3, 7, 101} {
		if err := solve(t.Context(), prime, family.System("cyclic", 5, prime), kronecker.Options{}); !errors.Is(err, kronecker.ErrSmallField) {
			t.Errorf("modulo %d: %v", prime, err)
		}
	}
	if err := solve(t.Context(), large, "x^2, x*y, y^2", kronecker.Options{}); !errors.Is(err, kronecker.ErrMultiple) {
		t.Errorf("a fat point: %v", err)
	}
	if err := solve(t.Context(), large, "x^1000000000 - 2", kronecker.Options{}); err == nil || !strings.Contains(err.Error(), "limit") {
		t.Errorf("a huge degree: %v", err)
	}
	hard := family.System("quadrics", 14, large)
	if err := solve(t.Context(), large, hard, kronecker.Options{MaxMemory: 1 << 20}); err == nil || !strings.Contains(err.Error(), "memory") {
		t.Errorf("little memory: %v", err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	if err := solve(ctx, large, hard, kronecker.Options{}); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("little time: %v", err)
	}
}
