package slpc_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"math/big"
	"math/cmplx"
	"math/rand"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/slpc-dev/slpc"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/family"
	"github.com/slpc-dev/slpc/internal/solve/answer"
)

func ExampleSolve() {
	source, err := slpc.Parse("example", []byte("x^2 + y^2 = 1, 2y = 1"), slpc.ParseOptions{})
	if err != nil {
		log.Fatal(err)
	}
	found, err := slpc.Solve(context.Background(), source, slpc.SolveOptions{Digits: 20, Where: []string{"x > 0"}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(found.Degree, "complex solutions")
	for _, s := range found.Solutions {
		x, y := s.Point[0], s.Point[1]
		fmt.Println(x.Re.Low, "<= x <=", x.Re.High, "and y =", y.Exact)
	}
	// Output:
	// 2 complex solutions
	// 0.8660254037844386467637 <= x <= 0.8660254037844386467638 and y = 1/2
}

func trySolve(ctx context.Context, text string, options slpc.SolveOptions) (*slpc.Answer, error) {
	source, err := slpc.Parse("test", []byte(text), slpc.ParseOptions{})
	if err != nil {
		return nil, err
	}
	return slpc.Solve(ctx, source, options)
}

func mustSolve(t *testing.T, text string, options slpc.SolveOptions) *slpc.Answer {
	t.Helper()
	found, err := trySolve(t.Context(), text, options)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return found
}

type gaussianRat = ring.Pair[*big.Rat]

// encloses reports whether an interval holds a value as promised: zero exactly, and else to 16 digits.
func encloses(i answer.Interval, value *big.Rat) bool {
	width := new(big.Rat).Sub(i.High.Rat(), i.Low.Rat())
	return i.Low.Rat().Cmp(value) <= 0 && value.Cmp(i.High.Rat()) <= 0 &&
		width.Mul(width, big.NewRat(1e16, 1)).Cmp(new(big.Rat).Abs(value)) <= 0
}

func boxesMeet(a, b slpc.Solution) bool {
	meet := func(i, j answer.Interval) bool {
		return i.Low.Rat().Cmp(j.High.Rat()) <= 0 && j.Low.Rat().Cmp(i.High.Rat()) <= 0
	}
	return slices.EqualFunc(a.Point, b.Point, func(x, y slpc.Coordinate) bool { return meet(x.Re, y.Re) && meet(x.Im, y.Im) })
}

// plant returns a polynomial in an expression, with random roots and their multiplicities. The roots
// are few and small, so that parts often vanish or coincide, or else differ only far down.
func plant(rng *rand.Rand, in string, gaussian bool) (text string, values []gaussianRat, multiplicities []int) {
	part := func() *big.Rat {
		q := big.NewRat(rng.Int63n(5)-2, 1+2*rng.Int63n(2))
		if tiny, _ := new(big.Rat).SetString("1e-40"); rng.Intn(6) == 0 {
			q.Add(q, tiny)
		}
		return q
	}
	text = "1"
	for range 1 + rng.Intn(3) {
		z, power := gaussianRat{Re: part(), Im: new(big.Rat)}, 1+rng.Intn(2)*rng.Intn(3)
		if rng.Intn(2) == 0 {
			z.Im.Abs(part())
		}
		if slices.ContainsFunc(values, func(w gaussianRat) bool { return fmt.Sprint(w) == fmt.Sprint(z) }) {
			continue
		}
		values, multiplicities = append(values, z), append(multiplicities, power)
		if gaussian || z.Im.Sign() == 0 {
			text += fmt.Sprintf("*(%s - (%v) - (%v)*I)^%d", in, z.Re, z.Im, power)
			continue
		}
		text += fmt.Sprintf("*((%s - (%v))^2 + (%v)^2)^%d", in, z.Re, z.Im, power)
		values, multiplicities = append(values, gaussianRat{Re: z.Re, Im: new(big.Rat).Neg(z.Im)}), append(multiplicities, power)
	}
	return text, values, multiplicities
}

func TestSolveReturnsPlantedPoints(t *testing.T) {
	rng, field := rand.New(rand.NewSource(1)), ring.Gaussian[*big.Rat]{Base: ring.Q{}}
	for trial := range 40 {
		shear := rng.Int63n(3) - 1
		f, xs, xPowers := plant(rng, "x", trial%3 == 0)
		g, us, uPowers := plant(rng, fmt.Sprintf("y - (%d)*x", shear), trial%3 == 0)
		text := fmt.Sprintf("func F(x, y) = [%s, %s + x*%[1]s]", f, g)
		found := mustSolve(t, text, slpc.SolveOptions{Complex: true, Verify: trial%4 == 0, Signs: []string{"x*y"}})
		if found.Distinct != len(xs)*len(us) || len(found.Solutions) != found.Distinct {
			t.Fatalf("%s: %d solutions, %d listed", text, found.Distinct, len(found.Solutions))
		}
		degree, reals := 0, 0
		for i, x := range xs {
			for j, u := range us {
				point := []gaussianRat{x, field.Add(u, field.Mul(field.FromInt(shear), x))}
				k := slices.IndexFunc(found.Solutions, func(s slpc.Solution) bool {
					return slices.EqualFunc(s.Point, point, func(c slpc.Coordinate, z gaussianRat) bool {
						isRational := c.Exact != nil && c.Exact.Cmp(z.Re) == 0
						return encloses(c.Re, z.Re) && encloses(c.Im, z.Im) && isRational == (z.Im.Sign() == 0)
					})
				})
				if k < 0 {
					t.Fatalf("%s: no box for %v in %v", text, point, found.Solutions)
				}
				s, product, isReal := found.Solutions[k], field.Mul(point[0], point[1]), x.Im.Sign() == 0 && u.Im.Sign() == 0
				sign := slpc.Sign(product.Re.Sign())
				if product.Im.Sign() != 0 {
					sign = slpc.NotReal
				}
				if s.Multiplicity != xPowers[i]*uPowers[j] || s.Real != isReal || s.Signs[0] != sign {
					t.Fatalf("%s: at %v got %+v", text, point, s)
				}
				if slices.ContainsFunc(found.Solutions[:k], func(other slpc.Solution) bool { return boxesMeet(s, other) }) {
					t.Fatalf("%s: the box of %v meets another", text, point)
				}
				if degree += s.Multiplicity; isReal {
					reals++
				}
			}
		}
		if onlyReal := mustSolve(t, text, slpc.SolveOptions{}); found.Degree != degree || len(onlyReal.Solutions) != reals {
			t.Fatalf("%s: degree %d, want %d; %d real, want %d", text, found.Degree, degree, len(onlyReal.Solutions), reals)
		}
	}
}

// summary spells an answer with five digits.
func summary(a *slpc.Answer) string {
	text := fmt.Sprintf("%d %d %d", a.Dimension, a.Degree, a.Distinct)
	for _, s := range a.Solutions {
		var parts []string
		for _, x := range s.Point {
			switch {
			case x.Exact != nil:
				parts = append(parts, x.Exact.RatString())
			case x.Im.IsZero():
				parts = append(parts, x.Re.Rounded(5).Padded())
			default:
				parts = append(parts, x.Re.Rounded(5).Padded()+"|"+x.Im.Rounded(5).Padded())
			}
		}
		for _, sign := range s.Signs {
			parts = append(parts, sign.String())
		}
		text += " (" + strings.Join(parts, " ") + ")"
	}
	return text
}

func TestSolveKnownAnswers(t *testing.T) {
	all := slpc.SolveOptions{Complex: true}
	for _, c := range []struct {
		text    string
		options slpc.SolveOptions
		want    string
	}{
		{"(x^2 - 1)/(x - 1), y - 1/x", all, "0 1 1 (-1 -1)"},
		{"x^3*(x - 2)^2/x", all, "0 2 1 (2)"},
		{"x*y + 0/x, x + y - 1", all, "0 1 1 (1 0)"},
		{"1/(1/x) + x^2, y", all, "0 1 1 (-1 0)"},
		{"1/x + 1/y - 1, 1/x - 1/y", all, "0 1 1 (2 2)"},
		{"1/x", all, "-1 0 0"},
		{"x/x - 1", all, "1 0 0"},
		{"x*y, x*(x - 1)", slpc.SolveOptions{NonZero: []string{"x"}, Method: "rur"}, "0 1 1 (1 0)"},
		{"x^2 - 1, x^3 - 1", all, "0 1 1 (1)"},
		{"x^2 + 2, y^2 - 3", all, "0 4 4 (0|-1.4142 -1.7321) (0|-1.4142 1.7321) (0|1.4142 -1.7321) (0|1.4142 1.7321)"},
		{"x^4 + x^2 - 1", all, "0 4 4 (-0.78615) (0.78615) (0|-1.2720) (0|1.2720)"},
		{"7^50*x - 1, y^2 - 2", slpc.SolveOptions{Where: []string{"y > 0"}}, "0 2 2 (1/1798465042647412146620280340569649349251249 1.4142)"},
		{"x^2 - 2, y - x", slpc.SolveOptions{Signs: []string{"x*y - 2", "x*y - 2 - 1e-200", "1/(x - y)", "1/x"}},
			"0 2 2 (-1.4142 -1.4142 zero negative undefined negative) (1.4142 1.4142 zero negative undefined positive)"},
		{"x^2 + x + 1, y - 3x", slpc.SolveOptions{Complex: true, Where: []string{"y/x > 0", "x != 0", "x^3 == 1"}},
			"0 2 2 (-0.50000|-0.86603 -1.5000|-2.5981) (-0.50000|0.86603 -1.5000|2.5981)"},
		{"x^3 - x, y^2 - 1", slpc.SolveOptions{Where: []string{"x >= 0 and y < 0 && x != 1"}}, "0 6 6 (0 -1)"},
		{"cos(a) - 1e30", slpc.SolveOptions{Complex: true}, "0 2 2 (0|-69.771) (0|69.771)"},
		{"and^2 - 1", slpc.SolveOptions{Where: []string{"0 < and < 2"}}, "0 2 2 (1)"},
		{"x^3 - x", slpc.SolveOptions{Where: []string{"-1 < x <= 1"}}, "0 3 3 (0) (1)"},
		{"func F(x[2]; p) = [x[0]^2 - p, x[1]/p - x[0]]", slpc.SolveOptions{At: "p=4", Where: []string{"x[1] > 0"}}, "0 2 2 (2 8)"},
		{"func F(x; p) = x + 1/p", slpc.SolveOptions{At: "p=0"}, "-1 0 0"},
		{"func F(A[1,2]) = [A[0,0]^2 - 1, A[0,1]]", slpc.SolveOptions{Where: []string{"A[0,0] > 0"}}, "0 2 2 (1 0)"},
		{"sin(2a)", all, "0 4 4 (-1.5708) (0) (1.5708) (3.1416)"},
		{"cos(a) + 2", all, "0 2 2 (3.1416|-1.3170) (3.1416|1.3170)"},
		{"sin(a) - 1e-90, r - cos(a)", slpc.SolveOptions{Where: []string{"cos(a) > 0"}}, "0 2 2 (1.0000e-90 1.0000)"},
		{"x,y\n7\nx^2-2,\nx*y-1", all, "0 2 2 (3 5) (4 2)"},
		{"x\n3\n(x^3-x)^3*(x-1)/x", all, "0 7 2 (1) (2)"},
		{"x\n3\nx/x-1", all, "1 0 0"},
		{"x\n3\n1/x", all, "-1 0 0"},
		{"x\n7\nx^2+1", all, "0 2 2"},
		{"x,y\n2\nx^2+x,\ny^2+y", slpc.SolveOptions{Where: []string{"x != y"}, Verify: true}, "0 4 4 (0 1) (1 0)"},
	} {
		if got := summary(mustSolve(t, c.text, c.options)); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.text, got, c.want)
		}
	}
}

func TestComplexAnglesSolveTheirEquations(t *testing.T) {
	found := mustSolve(t, "cos(a - 2b) + 3sin(a) = 7, sin(b) + cos(a) = 1/3", slpc.SolveOptions{Complex: true})
	if len(found.Solutions) < 4 {
		t.Fatalf("only %d solutions", len(found.Solutions))
	}
	for _, s := range found.Solutions {
		a, b := s.Point[0].Complex128(), s.Point[1].Complex128()
		residual := cmplx.Abs(cmplx.Cos(a-2*b)+3*cmplx.Sin(a)-7) + cmplx.Abs(cmplx.Sin(b)+cmplx.Cos(a)-1.0/3)
		if residual > 1e-12 || math.Abs(real(a)) > math.Pi {
			t.Errorf("at %v, %v the residual is %g", a, b, residual)
		}
	}
	const pi = "3.1415926535897932384626433832795028841971693993751058209749445923078164062862089986"
	sixth := mustSolve(t, "2sin(a) = 1", slpc.SolveOptions{Digits: 70}).Solutions[0].Point[0].Re
	want, _ := new(big.Rat).SetString(pi)
	if want.Quo(want, big.NewRat(6, 1)); !encloses(sixth, want) || len(sixth.Low.String()) < 70 {
		t.Errorf("pi/6 is not in %v", sixth)
	}
}

func TestSolveRefusals(t *testing.T) {
	for _, c := range []struct {
		text    string
		options slpc.SolveOptions
		want    string
	}{
		{"sin(a) - a", slpc.SolveOptions{}, "a appears both inside and outside"},
		{"sin(a*b), a - b", slpc.SolveOptions{}, "argument of sin"},
		{"cos(a + 1)", slpc.SolveOptions{}, "argument of cos"},
		{"exp(x) - 2", slpc.SolveOptions{}, "exp"},
		{"func F(x) = abs(x) - 1", slpc.SolveOptions{}, "abs"},
		{"func F(x; p) = x - p", slpc.SolveOptions{}, "parameters (p)"},
		{"x - 1", slpc.SolveOptions{At: "x=1"}, "has none"},
		{"x - 1", slpc.SolveOptions{Where: []string{"z > 0"}}, "z is not one of the unknowns"},
		{"x^1000000000 - 2", slpc.SolveOptions{}, "limit"},
		{"x - 1", slpc.SolveOptions{Digits: 1e6}, "limits"},
		{"x - 1", slpc.SolveOptions{Method: "guess"}, "unknown method"},
		{"x - 1", slpc.SolveOptions{Where: []string{"x"}}, "not a comparison"},
		{"x - 1", slpc.SolveOptions{Signs: []string{"sin(x)"}}, "not an angle"},
		{"x\n7\nx-1", slpc.SolveOptions{Where: []string{"x > 0"}}, "no order"},
		{family.System("katsura", 10, 0), slpc.SolveOptions{MaxMemory: 1 << 20}, "memory"},
	} {
		if _, err := trySolve(t.Context(), c.text, c.options); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.40s: got %v, want %q", c.text, err, c.want)
		}
	}
}

func TestSolveIsTheSameOnAnyThreads(t *testing.T) {
	var answers []string
	for _, threads := range []int{1, 3} {
		found := mustSolve(t, family.System("katsura", 5, 0), slpc.SolveOptions{Complex: true, Threads: threads})
		answers = append(answers, fmt.Sprint(found.Solutions))
	}
	if answers[0] != answers[1] {
		t.Error("the answers differ")
	}
}

func TestSolveStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	if _, err := trySolve(ctx, "x^20000 - 3x^7 + 1", slpc.SolveOptions{Complex: true}); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}
