package parametric_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"github.com/slpc-dev/slpc/internal/solve/parametric"
	"github.com/slpc-dev/slpc/internal/testkit"
	"github.com/slpc-dev/slpc/ir"
	"github.com/slpc-dev/slpc/runtime/solver"
)

func generate(t *testing.T, text, params string) *parametric.Solver {
	t.Helper()
	s, err := parametric.Generate(t.Context(), testkit.System(t, text, strings.Fields(params)...), nil)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return s
}

func solveReal(s *solver.Float, parameters []float64) (points [][]complex128, err error) {
	coordinates := make([]float64, s.System.Degree*s.System.Unknowns)
	n, err := s.Real(coordinates, parameters)
	for point := range slices.Chunk(coordinates[:n*s.System.Unknowns], s.System.Unknowns) {
		points = append(points, complexes(point))
	}
	return points, err
}

// solve returns the real solutions, after checking that the complex ones include just those.
func solve(t *testing.T, s *solver.Float, parameters []float64) (reals, all [][]complex128, err error) {
	t.Helper()
	reals, err = solveReal(s, parameters)
	coordinates := make([]complex128, s.System.Degree*s.System.Unknowns)
	n, complexErr := s.Complex(coordinates, parameters)
	all = slices.Collect(slices.Chunk(coordinates[:n*s.System.Unknowns], s.System.Unknowns))
	if err == nil && complexErr == nil && !samePoints(reals, realOnes(all), 1e-6) {
		t.Errorf("at %v the real solutions are %v, but the complex ones are %v", parameters, reals, all)
	}
	return reals, all, errors.Join(err, complexErr)
}

func complexes(point []float64) (z []complex128) {
	for _, x := range point {
		z = append(z, complex(x, 0))
	}
	return z
}

func realOnes(points [][]complex128) [][]complex128 {
	return slices.DeleteFunc(slices.Clone(points), func(p []complex128) bool {
		return slices.ContainsFunc(p, func(z complex128) bool { return imag(z) != 0 })
	})
}

// contains compares each coordinate relative to its own size, or if it is zero to that of the point.
func contains(points [][]complex128, want []complex128, tolerance float64) bool {
	const slack = 1e-25 // for a coordinate that comes of cancellation
	size := 0.0
	for _, z := range want {
		size = max(size, cmplx.Abs(z))
	}
	return slices.ContainsFunc(points, func(p []complex128) bool {
		return slices.EqualFunc(p, want, func(a, b complex128) bool {
			return cmplx.Abs(a-b) <= tolerance*cmplx.Abs(b)+slack*size || (a == 0 || b == 0) && cmplx.Abs(a-b) <= tolerance*size/1e3
		})
	})
}

func samePoints(got, want [][]complex128, tolerance float64) bool {
	return len(got) == len(want) && !slices.ContainsFunc(want, func(p []complex128) bool { return !contains(got, p, tolerance) })
}

func TestKnownSolutions(t *testing.T) {
	type points = [][]float64
	type instance struct {
		at   []float64
		want points
	}
	at := func(values ...float64) []float64 { return values }
	h := math.Sqrt(3) / 2
	for _, c := range []struct {
		name, text, params string
		instances          []instance
	}{
		{"circles", "x^2+y^2-1, (x-a)^2+(y-b)^2-1", "a b", []instance{
			{at(1, 0), points{{0.5, h}, {0.5, -h}}}, {at(0, 1), points{{h, 0.5}, {-h, 0.5}}}, {at(1, 1), points{{1, 0}, {0, 1}}},
			{at(2, 0), points{{1, 0}}}, {at(1.2, 1.6), points{{0.6, 0.8}}}, {at(2+1e-9, 0), nil}, {at(3, 4), nil}, {at(1e30, 1), nil},
			{at(0x1p-20, 0), points{{0x1p-21, 1}, {0x1p-21, -1}}},
		}},
		{"linear", "a*x+y-1, x-y-b", "a b", []instance{{at(1, 3), points{{2, -1}}}, {at(0, 0), points{{1, 1}}}, {at(1, -1), points{{0, 1}}}}},
		{"quadratic", "a*x^2+b*x+c", "a b c", []instance{
			{at(1, -3, 2), points{{1}, {2}}}, {at(1, 0, 0), points{{0}}}, {at(1, -2, 1), points{{1}}}, {at(1, -1, 0), points{{0}, {1}}},
			{at(1, -1e20, 1), points{{1e20}, {1e-20}}}, {at(1e-200, 0, -1e100), points{{1e150}, {-1e150}}}, {at(1, 0, 1e-300), nil},
			{at(1, -2-0x1p-16, 1+0x1p-16), points{{1}, {1 + 0x1p-16}}},
		}},
		{"pure power", "x^5-a", "a", []instance{{at(-32), points{{-2}}}, {at(0), points{{0}}}}},
		{"grid", "(x-a)*(x-1), (y-b)*(y-2)", "a b", []instance{
			{at(3, 4), points{{3, 4}, {3, 2}, {1, 4}, {1, 2}}}, {at(1, 4), points{{1, 4}, {1, 2}}}, {at(1, 2), points{{1, 2}}},
			{at(1e12, 1e-12), points{{1e12, 1e-12}, {1e12, 2}, {1, 1e-12}, {1, 2}}},
		}},
		{"two symmetries", "x^2+y^2-a, x^2-y^2-b", "a b", []instance{
			{at(5, 3), points{{2, 1}, {2, -1}, {-2, 1}, {-2, -1}}}, {at(4, 4), points{{2, 0}, {-2, 0}}}, {at(1, 2), nil}, {at(0, 0), points{{0, 0}}},
		}},
		{"zero roots", "x*(y-a), y*(x-b)", "a b", []instance{{at(2, 3), points{{0, 0}, {3, 2}}}}},
		{"multiple roots", "(x-a)^3*(x-1), (y-b*x)^2", "a b", []instance{{at(2, 3), points{{2, 6}, {1, 3}}}, {at(0, 1), points{{0, 0}, {1, 1}}}}},
		{"fat point", "(x-a)^2, (x-a)*(y-b), (y-b)^2", "a b", []instance{{at(0.3, -7), points{{0.3, -7}}}}},
		{"overdetermined", "(x-a)*(x-b), (x-a)*y, y*(y-1), (x-b)*(y-1)", "a b", []instance{{at(2, 3), points{{2, 1}, {3, 0}}}}},
		{"three points", "x*(x-a), x*y, y*(y-b)", "a b", []instance{{at(2, 3), points{{0, 0}, {2, 0}, {0, 3}}}}},
		{"always on a pole", "(x^2-a^2)/(x-a), y-x", "a", []instance{{at(3), points{{-3, -3}}}}},
		{"sometimes on a pole", "(x-1)*(x-a)/(x-b)", "a b", []instance{{at(2, 3), points{{1}, {2}}}}},
		{"high degree", "x^48-a", "a", []instance{{at(3), points{{math.Pow(3, 1.0/48)}, {-math.Pow(3, 1.0/48)}}}}},
		{"underflow near a multiple root", "a*x^9+b*x^8+c*x^2", "a b c", []instance{{at(-2, -4, 0), points{{-2}, {0}}}}},
		{"double roots and a poor basis", "(x+y+1)^2*(x-2), (a*x+y-1)*(y-3)", "a", []instance{
			{at(0x1p-11), points{{2, 3}, {2, 1 - 0x1p-10}, {-4, 3}, {-4096.0 / 2047, 2049.0 / 2047}}},
		}},
		{"curve on a pole", "a/x+1/y-1, 1/x-1/y", "a", []instance{{at(2), points{{3, 3}}}}},
		{"hidden double roots", "a*x^2-2*y+3, b*y-2*x^2*y", "a b", []instance{{at(-2, 3), points{{h * math.Sqrt2, 0}, {-h * math.Sqrt2, 0}}}}},
		{"double root at a zero coordinate", "a*x-2*x*z+a-b, b*y+c+c*d*z, c*z^2+b*x*y*z-2*y*z", "a b c d", []instance{
			{at(1, -1, 1, 0), points{{-2, 1, 0}, {0.5, 1, 2.5}}},
		}},
		{"no parameters", "x^2-4, x*y-6", "", []instance{{nil, points{{2, 3}, {-2, -3}}}}},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := generate(t, c.text, c.params).Interpreted()
			for _, in := range c.instances {
				var want [][]complex128
				for _, p := range in.want {
					want = append(want, complexes(p))
				}
				if got, _, err := solve(t, s, in.at); err != nil || !samePoints(got, want, 1e-7) {
					t.Errorf("at %v: got %v, %v; want %v", in.at, got, err, in.want)
				}
			}
		})
	}
}

func TestDegenerateInstances(t *testing.T) {
	for _, c := range []struct {
		text, params string
		at           []float64
		want         error
	}{
		{"x^2+y^2-1, (x-a)^2+(y-b)^2-1", "a b", []float64{0, 0}, solver.ErrDegenerate},
		{"a*x+y-1, b*x+3*y-3", "a b", []float64{0.5, 1.5}, solver.ErrDegenerate},
		{"a*x+y-1, b*x+3*y-2", "a b", []float64{0.1, 0.3}, solver.ErrDegenerate},
		{"x*y-a, x*y-b*x-1", "a b", []float64{1, 0}, solver.ErrDegenerate},
		{"x^2-1/a", "a", []float64{0}, solver.ErrDegenerate},
		{"x^2-1/a", "a", []float64{math.Inf(1)}, solver.ErrNotFinite},
		{"x^2-a", "a", []float64{math.NaN()}, solver.ErrNotFinite},
		{"x^2-a^2", "a", []float64{1e200}, solver.ErrDegenerate},
	} {
		s := generate(t, c.text, c.params).Interpreted()
		if got, err := s.Real(make([]float64, s.System.Degree*s.System.Unknowns), c.at); !errors.Is(err, c.want) || got > 0 {
			t.Errorf("%s at %v: got %v, %v; want %v", c.text, c.at, got, err, c.want)
		}
	}
}

func TestDegenerateInstancesKeepTheirSimpleSolutions(t *testing.T) {
	for _, c := range []struct {
		name, text string
		at         []float64
		want       [][]complex128
	}{
		{"lost to infinity", "a*x^2+b*x+3", []float64{0, 2}, [][]complex128{{-1.5}}},
		{"lost to a pole", "(x-1)*(x-a)/(x-b)", []float64{2, 2}, [][]complex128{{1}}},
		{"a line beside the point", "(x-1)*(x-b), (x-b)*(y-2)/3+a*(x-1)", []float64{0, 0.7}, [][]complex128{{1, 2}}},
		{"more than generic", "(x^2-b)*(x-5), (x^2-b)*(x-a), y-x", []float64{5, 0.49}, [][]complex128{{0.7, 0.7}, {-0.7, -0.7}, {5, 5}}},
	} {
		got, err := solveReal(generate(t, c.text, "a b").Interpreted(), c.at)
		if !errors.Is(err, solver.ErrDegenerate) || len(got) == 0 || slices.ContainsFunc(got, func(p []complex128) bool { return !contains(c.want, p, 1e-9) }) {
			t.Errorf("%s: got %v, %v; want the error and some of %v", c.name, got, err, c.want)
		}
	}
}

func TestTinySolutionsDoNotMergeWithTheOrigin(t *testing.T) {
	s := generate(t, "a*x^2+b*x*y^2+(c*d+3)*x*y-2*y*z, b*y^2+a*x*z^2+y*z^2+b*x*y, (a-b+c)*z^2+3*x+a*x^2-2*x*y*z", "a b c d").Interpreted()
	// There are seven real solutions, of which two are within 1e-19 of the origin.
	if got, err := solveReal(s, []float64{-7296, 1359872, -49807360, 66560}); err == nil && len(got) != 7 {
		t.Errorf("got %v", got)
	}
}

// The constant of the characteristic polynomial loses twelve digits, and a close pair looks complex.
func TestCancellationIsNoticed(t *testing.T) {
	s := generate(t, "a*x^2+(a-b)*y+a*y+z+3*x, b*y^2+(a-b)+c-1, c*z+d-2+(a-b)*z*x+c*d*y", "a b c d").Interpreted()
	for k := range 50 {
		if got, err := solveReal(s, []float64{-1504 - float64(k), 29, 0.0390625, -0.140625}); err != nil || len(got) != 4 {
			t.Errorf("instance %d: got %v, %v; want four solutions", k, got, err)
		}
	}
}

func TestFastPathHandsOverWhatItCannotCount(t *testing.T) {
	for _, c := range []struct {
		name, text string
		at         []float64
		want       int
	}{
		{"an unstable chain", "(a+2*c)*x^2+3*z+a*x*y, b*y^2+a-b+x*y, c*z+(d+c*d+b)*z*x", []float64{0x52p-17, -0x63p-22, 15360, 0x51p-28}, 6},
		{"three close eigenvalues", "(a+b)*x+a*y^2*z, 2*a*y+(c+3)*x*y, c*z^2+a*y*x^2-2*z+b*x^3+c+0*d", []float64{0x3dp-9, -0x47p-8, -0x9p-6, 300}, 7},
		{"a close pair beside a third", "(a+b)*x+a*y^2*z, 2*a*y+(c+3)*x*y, c*z^2+a*y*x^2-2*z+b*x^3+c+0*d", []float64{0x11p-8, 24, 0x2fp-9, 1}, 7},
		{"the sign of a square", "a*x^2+c*d*y*z+1, b*y^2+(4+d)*x*z+1, c*z^2+c+b*x*y+b+a", []float64{0x17p-26, 232, -0x1p-9, -3014656}, 4},
	} {
		if got, err := solveReal(generate(t, c.text, "a b c d").Interpreted(), c.at); err != nil || len(got) != c.want {
			t.Errorf("%s: got %v, %v; want %d solutions", c.name, got, err, c.want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		text string
		want error
	}{
		{"x-a, x-b", parametric.ErrNoSolutions},
		{"(x-a)/(x-a)*b", parametric.ErrNoSolutions},
		{"x*y-a-b", parametric.ErrInfinite},
		{"x-x+a*b-b*a", parametric.ErrInfinite},
		{"x^1000000-a-b", parametric.ErrTooLarge},
		{"x^12-a, y^12-b", parametric.ErrTooLarge},
	} {
		if _, err := parametric.Generate(t.Context(), testkit.System(t, c.text, "a", "b"), nil); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", c.text, err, c.want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := parametric.Generate(ctx, testkit.System(t, "x^2-a", "a"), nil); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after cancelling", err)
	}
}

func TestParametrisation(t *testing.T) {
	const text = `
func Ranges(x, y; d[3]) = [x^2 + y^2 - d[0], (x - 4)^2 + y^2 - d[1], x^2 + (y - 3)^2 - d[2]]
func Valid(x, y) = Ranges(x, y, [0, 0, 0])`
	s, err := parametric.Generate(t.Context(), testkit.Func(t, text, "Ranges", ir.Domain{}), testkit.Func(t, text, "Valid", ir.Domain{}))
	if err != nil {
		t.Fatal(err)
	}
	if got, _, err := solve(t, s.Interpreted(), []float64{5, 13, 2}); err != nil || !samePoints(got, [][]complex128{{1, 2}}, 1e-12) {
		t.Errorf("got %v, %v; want (1, 2)", got, err)
	}
	if got, _, err := solve(t, s.Interpreted(), []float64{5, 13, 3}); len(got) > 0 || !errors.Is(err, solver.ErrDegenerate) {
		t.Errorf("got %v, %v for ranges that no point has", got, err)
	}
}

func TestSymmetryHalvesTheEigenvalues(t *testing.T) {
	if r := generate(t, "x^2+a*x*y-1, y^2+b*x*y-c", "a b c").Report; r.Solutions != 4 || r.Eigenvalues != 2 || r.Fast < r.Samples*99/100 {
		t.Errorf("got %v", r)
	}
}

func TestSparseSystemsHaveAFastPath(t *testing.T) {
	for _, text := range []string{"x*(x+y-a), x^2+y^2+x*y+y-b", "x^2+a*y+x*y, y^2+b*x+y", "b*x^3-a", "x^5+a*x+b"} {
		if r := generate(t, text, "a b").Report; r.Fast < r.Samples*95/100 {
			t.Errorf("%s: got %v", text, r)
		}
	}
}

func TestRepeats(t *testing.T) {
	describe := func() string {
		s := generate(t, "x^2+a*y-1, y^2+b*x*y-x", "a b")
		return fmt.Sprint(s.System, s.Report, s.Stages.Eliminate.Code, s.Stages.Lift.Code)
	}
	if first := describe(); first != describe() {
		t.Error("two runs gave different solvers")
	}
}
