package geometry_test

import (
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/slpc-dev/slpc/algebra/groebner"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/algebra/rur"
	"github.com/slpc-dev/slpc/internal/expand"
	"github.com/slpc-dev/slpc/internal/family"
	"github.com/slpc-dev/slpc/internal/solve/geometry"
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

func load(t *testing.T, text string) *problem.Problem {
	return must(problem.New(testkit.System(t, text)))
}

func rats(values ...int64) (list []*big.Rat) {
	for _, v := range values {
		list = append(list, big.NewRat(v, 1))
	}
	return list
}

func TestMeasure(t *testing.T) {
	for _, c := range []struct {
		text                        string
		dimension, degree, distinct int
		homogeneous                 bool
	}{
		{"x*z - y^2, y*w - z^2, x*w - y*z", 2, 3, 3, true},
		{"x^2, y^3 + z^3", 1, 6, 3, true},
		{"x^2, x*y", 1, 1, 1, true},
		{"x^3, x^2*y", 1, 2, 1, true},
		{"(x + y)^15 - y^15, x^10 - 3*y^10", 0, 150, 1, true},
		{"(x + y)*x^14, (x + y)*y^9", 1, 1, 1, true},
		{"x - x, y - y", 2, 1, 1, true},
		{"x*y - 1, x", -1, 0, 0, false},
		{"y - x^2, z - x^3", 1, 3, 3, false},
		{"x*(y - x^2)/x, z", 1, 2, 2, false},
		{"2\nx^2 + i*y; y^3 - i;", 0, 6, 6, false},
		{family.System("cyclic", 4, 0), 1, 4, 4, false},
		{family.System("cyclic", 4, 65521), 1, 4, 4, false},
	} {
		for _, method := range []geometry.Method{"", geometry.Sections, geometry.Hilbert, geometry.Macaulay} {
			if method == geometry.Macaulay && !c.homogeneous {
				continue
			}
			e, err := geometry.Measure(t.Context(), load(t, c.text), method, false, geometry.Options{})
			if err != nil {
				t.Fatalf("%s by %q: %v", c.text, method, err)
			}
			wrongDegree := e.Degree == nil && method == "" && c.degree > 0 || e.Degree != nil && e.Degree.Int64() != int64(c.degree)
			if e.Dimension != c.dimension || wrongDegree || method == geometry.Sections && e.Distinct != c.distinct || e.Homogeneous != c.homogeneous {
				t.Errorf("%s by %q: %+v", c.text, method, e)
			}
		}
	}
}

func TestMeasureInTinyFields(t *testing.T) {
	for _, prime := range []uint64{2, 3, 5} {
		for seed := range uint64(20) {
			p := load(t, fmt.Sprintf("x,y,z\n%d\nx*y*(x + y), z*(x + y + z)", prime))
			if e, err := geometry.Measure(t.Context(), p, "", false, geometry.Options{Seed: seed}); err != nil || e.Dimension != 1 || e.Degree.Int64() != 6 {
				t.Fatalf("modulo %d: %+v, %v", prime, e, err)
			}
		}
	}
}

// sameZeros checks with Gröbner bases that a component's equations define a set of its dimension on
// which the system vanishes.
func sameZeros(t *testing.T, p *problem.Problem, field ring.Prime, c geometry.Component) {
	t.Helper()
	ctx, n := t.Context(), len(p.Unknowns)
	var equations []poly.Sparse[uint64]
	for _, e := range c.Equations {
		expanded, _ := geometry.Expand[uint64](field, e, 1<<20)
		equations = append(equations, expanded)
	}
	basis := must(groebner.Compute(ctx, field, n, equations, groebner.Options{}))
	if got := must(basis.Dimension(ctx)); got != c.Dimension {
		t.Errorf("the equations of dimension %d define a set of dimension %d", c.Dimension, got)
	}
	r := poly.SparseRing[uint64]{Base: field, Vars: n}
	forms := must(expand.Polynomials[uint64](ctx, p.Equations, field, expand.Options{}))
	for range 3 {
		for i, f := range must(basis.NormalForms(ctx, forms)) {
			forms[i] = r.Mul(f, f)
		}
	}
	if slices.ContainsFunc(forms, func(f poly.Sparse[uint64]) bool { return len(f) > 0 }) {
		t.Errorf("the equations of dimension %d have zeros that are not solutions", c.Dimension)
	}
}

func TestDecomposePlanted(t *testing.T) {
	field := must(ring.NewPrime(1073741827))
	for seed := range uint64(16) {
		characteristic := field.P()
		if seed%4 == 0 {
			characteristic = 0
		}
		text, want := family.Planted(seed, characteristic)
		p, got := load(t, text), map[int]int{}
		for _, c := range must(geometry.Decompose(t.Context(), p, geometry.Options{})) {
			got[c.Dimension] = c.Degree
			sameZeros(t, p, field, c)
		}
		if !maps.Equal(got, want) {
			t.Errorf("seed %d: degrees by dimension %v, want %v", seed, got, want)
		}
	}
}

func TestDecomposeAndContains(t *testing.T) {
	for _, c := range []struct {
		text   string
		shape  string
		points [][]*big.Rat
		// holders has, for each point, the dimensions of the components through it.
		holders string
	}{
		{family.System("cyclic", 4, 0), "[[1 4]]", [][]*big.Rat{rats(1, 1, -1, -1), rats(1, 1, 1, 1)}, "[[1] []]"},
		{"x*z, y*z", "[[2 1] [1 1]]", [][]*big.Rat{rats(0, 0, 0), rats(0, 0, 5), rats(1, 2, 0)}, "[[2 1] [1] [2]]"},
		// The embedded point at the origin is no component.
		{"x^2*(x - 1), x*y", "[[1 1] [0 1]]", [][]*big.Rat{rats(0, 0), rats(1, 0), rats(1, 1)}, "[[1] [0] []]"},
		{"x*y*(x - y)/x", "[[1 2]]", [][]*big.Rat{rats(0, 1), rats(3, 3)}, "[[] [1]]"},
		// Newton's method finds the fibres of the curve and lifts the points; the double curve needs sweeps.
		{"(x^3 - y - 1)*(z - 7), (z^2 - x*y)*(y^2 - 3), (z^2 - x*y)*(x - 10^30)", "[[1 8] [0 2]]", [][]*big.Rat{rats(1, 0, 0), rats(49, 1, 7)}, "[[1] [1]]"},
		{"(x^2 - y - 1)^2, (z - x*y)^3", "[[1 3]]", [][]*big.Rat{rats(2, 3, 6), rats(2, 3, 5)}, "[[1] []]"},
		{"x*y - 1, x", "[]", nil, "[]"},
	} {
		p := load(t, c.text)
		components := must(geometry.Decompose(t.Context(), p, geometry.Options{Threads: 2}))
		polys := must(expand.Polynomials[*big.Rat](t.Context(), p.Equations, ring.Q{}, expand.Options{}))
		shape, holders := [][2]int{}, make([][]int, len(c.points))
		for _, part := range components {
			shape = append(shape, [2]int{part.Dimension, part.Degree})
			if err := rur.Verify(t.Context(), part.Witness, polys); err != nil || part.Witness.Distinct() != part.Degree || len(part.Equations) != len(p.Unknowns)+1 {
				t.Errorf("%s: %+v: %v", c.text, part, err)
			}
			for i, point := range c.points {
				if geometry.Contains(ring.Q{}, part, point) {
					holders[i] = append(holders[i], part.Dimension)
				}
			}
		}
		if fmt.Sprint(shape) != c.shape || fmt.Sprint(holders) != c.holders {
			t.Errorf("%s: components %v hold the points as %v", c.text, shape, holders)
		}
	}
}

// The leading forms of a graded basis and forms in Noether position vanish together only at the origin.
func TestNoether(t *testing.T) {
	ctx, field := t.Context(), must(ring.NewPrime(1073741827))
	for _, text := range []string{"x*y - 1", "x*z, y*z", "x*y*z - 1, x + y", "z*(x*y - 1), z*(z - 1)", family.System("cyclic", 4, 0)} {
		p := load(t, text)
		n, forms := len(p.Unknowns), must(geometry.Noether(ctx, p, geometry.Options{}))
		basis := must(groebner.Compute(ctx, field, n, must(expand.Polynomials[uint64](ctx, p.Equations, field, expand.Options{})), groebner.Options{}))
		r, atInfinity := poly.SparseRing[uint64]{Base: field, Vars: n}, []poly.Sparse[uint64]{}
		for _, f := range basis.Polys() {
			atInfinity = append(atInfinity, slices.DeleteFunc(slices.Clone(f), func(term poly.Term[uint64]) bool {
				return poly.Sparse[uint64]{term}.Degree() < f.Degree()
			}))
		}
		for _, form := range forms {
			sum := r.Zero()
			for i, c := range form {
				sum = r.Add(sum, r.Scale(field.FromInt(c), r.Var(i)))
			}
			atInfinity = append(atInfinity, sum)
		}
		rest := must(must(groebner.Compute(ctx, field, n, atInfinity, groebner.Options{})).Dimension(ctx))
		if len(forms) != must(basis.Dimension(ctx)) || rest != 0 {
			t.Errorf("%s: %v is no Noether position", text, forms)
		}
	}
}

func TestCertify(t *testing.T) {
	for _, c := range []struct {
		system, polynomial string
		radical            bool
		power, degree      int
	}{
		{"x*y - 1, x", "", false, 1, 2},
		{"x^2 + y^2 - 1/3, x*y - 5/7, x^2 - 2*y + 11", "", false, 1, 4},
		{"x,y\n2\nx^2 + y + 1, x^2 + y", "", false, 1, 2},
		{"x - x, y - y + 3", "", false, 1, 0},
		{"x^2 + 1, y", "", false, 0, 0},
		{"x^2, y^2", "x*y", false, 0, 0},
		{"x^2, y^2", "x^3 - y^2/2", false, 1, 3},
		{"x^2, y^2", "x - x + 0*y", false, 1, 0},
		{"x^2, y^3", "x + y/2", true, 4, 4},
		{"x^2, y^3 - y", "x + y", true, 0, 0},
	} {
		p, q := load(t, c.system), geometry.Question{Radical: c.radical}
		if c.polynomial != "" {
			q.Polynomial = testkit.System(t, c.polynomial)
		}
		got := must(geometry.Certify(t.Context(), p, q, geometry.Options{}))
		if got == nil && c.power == 0 {
			continue
		}
		if got == nil || got.Power != c.power || got.Degree != c.degree {
			t.Fatalf("%+v: %+v", c, got)
		}
		point, want := rats(17, -29), big.NewRat(1, 1)
		if q.Polynomial != nil {
			want = ring.Pow(ring.Q{}, must(ir.Eval(t.Context(), q.Polynomial, ring.Q{}, point))[0], uint64(c.power))
		}
		for i, value := range must(ir.Eval(t.Context(), p.Equations, ring.Q{}, point)) {
			want.Sub(want, new(big.Rat).Mul(value, poly.SparseRing[*big.Rat]{Base: ring.Q{}, Vars: 2}.Eval(got.Cofactors[i], point)))
		}
		if modulus := p.Characteristic(); modulus == 0 && want.Sign() != 0 || modulus != 0 && must(ring.NewPrime(modulus)).FromBig(want.Num()) != 0 {
			t.Errorf("%+v: the identity is off by %v", c, want)
		}
	}
}

func TestResolution(t *testing.T) {
	const parabolas = "func F(x1, x2; T[4]) = [x1^2 + T[0]*x2 + T[1], x2^2 + T[2]*x1 + T[3]]"
	for _, domain := range []ir.Domain{{}, {Kind: ir.Modular, Modulus: 1073741827}} {
		program := must(geometry.Resolution(t.Context(), testkit.Func(t, parabolas, "", domain), []int64{1, 2}))
		got := must(ir.Eval(t.Context(), program, ring.Q{}, rats(1, -1, -4, -1)))
		if !ring.Equal(poly.Over(ring.Q{}), got[:5], rats(-208, 68, 14, 0, 1)) {
			t.Errorf("over %s the minimal polynomial is %v", domain, got[:5])
		}
	}

	// With this many parameters the program is not expanded. T[0] and T[1] plant the solution (2, -3).
	many := testkit.System(t, "func F(x, y; T[80]) = [x^2 + sum(T[2..<40])*y + T[0], y^2 + sum(T[40..<80])*x + T[1]]")
	point := ring.Zeros(ring.Q{}, 80)
	point[0], point[1], point[7], point[77] = big.NewRat(11, 1), big.NewRat(-17, 1), big.NewRat(5, 1), big.NewRat(4, 1)
	program := must(geometry.Resolution(t.Context(), many, []int64{1, 2}))
	got, r, root := must(ir.Eval(t.Context(), program, ring.Q{}, point)), poly.Over(ring.Q{}), big.NewRat(-4, 1)
	x := new(big.Rat).Quo(r.Eval(got[5:9], root), r.Eval(r.Derivative(got[:5]), root))
	if r.Eval(got[:5], root).Sign() != 0 || x.Cmp(big.NewRat(2, 1)) != 0 {
		t.Errorf("the planted solution is missing from %v", got)
	}

	for text, cause := range map[string]string{
		"func F(x, y; a[30]) = [sum(a)^3*x - 1, y]": "limit of 4096 terms",
		"func F(x, y; a) = [x^2 - a^257, y]":        "limit of 512",
		"func F(x, y; a) = [x^2 - a, y^2 - a]":      "same value",
		"func F(x, y; a) = [(x - a)^2, y]":          "simple",
		"func F(x, y; a) = [x*(y - a), x*(x - a)]":  "finitely many",
	} {
		if _, err := geometry.Resolution(t.Context(), testkit.System(t, text), []int64{1, 1}); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: %v", text, err)
		}
	}
}

// Where solutions can go to infinity the minimal polynomial is not monic. These are resultants.
func TestResolutionWithPoles(t *testing.T) {
	for _, c := range []struct {
		system string
		form   []int64
		want   string
	}{
		{"func F(x; a, b, c) = a*x^2 + b*x + c", []int64{1}, "func G(a, b, c) = [c, b, a, -2*c, -b]"},
		{"func F(x, y; a, b) = [(2*a - 3)*x - b, b*y - 1]", []int64{1, 0}, "func G(a, b) = [-b^2, (2*a - 3)*b, b^2, 2*a - 3]"},
		{"func F(x; a) = x - 1/(a^2 + 1)", []int64{1}, "func G(a) = [-1, a^2 + 1, 1]"},
	} {
		for _, domain := range []ir.Domain{{}, {Kind: ir.Modular, Modulus: 1073741827}} {
			field, program := must(ring.NewPrime(1073741827)), must(geometry.Resolution(t.Context(), testkit.Func(t, c.system, "", domain), c.form))
			got := must(expand.Polynomials[uint64](t.Context(), program, field, expand.Options{}))
			want := must(expand.Polynomials[uint64](t.Context(), testkit.Func(t, c.want, "", domain), field, expand.Options{}))
			r, scale := poly.SparseRing[uint64]{Base: field, Vars: program.NumInputs()}, uint64(1)
			if domain.Modulus != 0 {
				scale = field.Inv(want[len(want)/(len(c.form)+1)][0].Coef)
			}
			if !slices.EqualFunc(got, want, func(a, b poly.Sparse[uint64]) bool { return ring.Equal(r, a, r.Scale(scale, b)) }) {
				t.Errorf("%s over %s: got %v, want %v", c.system, domain, got, want)
			}
		}
	}
}
