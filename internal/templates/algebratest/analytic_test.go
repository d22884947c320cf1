package algebratest

import (
	"math"
	"math/big"
	"strings"
	"testing"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/equal"
	"github.com/slpc-dev/slpc/internal/syntax"
	"github.com/slpc-dev/slpc/internal/templates"
	"github.com/slpc-dev/slpc/internal/testkit"
	"github.com/slpc-dev/slpc/ir"
	"github.com/slpc-dev/slpc/passes"
)

const helpers = `
func conics(x1, x2; T1, T2, T3, T4) = [x1^2 + T1*x2 + T2, x2^2 + T3*x1 + T4]
func cubic(x, y; a) = x^3*y + a*x*y + y + 5
func cancels(x, y) = [(x + 1)^3 - x^3 + y, (x + y)*(x - y) - x^2 + y^2]
func ratio(x, y) = (x^3 - y^3)/(x - y) + x*y/x
func square(x, y; a) = [x*y + a, x - y]
func line(x; p, q) = [x - p, x - q, 3*x - p]
func step = newton(conics)
`

// identities pairs a template with what it should equal, written out.
var identities = [][2]string{
	{"= newton_operator(conics)", `(x1, x2; T1, T2, T3, T4) {
		return [2*x1^2*x2 - T1*x2^2 - 2*x2*T2 + T1*T4, 2*x1*x2^2 - T3*x1^2 + T3*T2 - 2*x1*T4], 4*x1*x2 - T1*T3
	}`},
	{"= newton(square)", "(x, y, a) = [1, 1]*(x*y - a)/(x + y)"},
	{"= newton(conics, 2)", "(x, y, a, b, c, d) = step(step(x, y, a, b, c, d)[0], step(x, y, a, b, c, d)[1], a, b, c, d)"},
	{"(x, a) = newton(x^3 - a, x)", "(x, a) = (2*x^3 + a)/(3*x^2)"},
	{"= gauss_newton(line)", "(x, p, q) = (4*p + q)/11"},
	{"= homogenize(cubic)", "(h, x, y, a) = x^3*y + a*x*y*h^2 + y*h^3 + 5*h^4"},
	{"= homogenize(cancels)", "(h, x, y) = [3*x^2 + 3*x*h + h^2 + y*h, 0]"},
	{"(x, h) = homogenize(x^1000000 + 1, x, h)", "(x, h) = x^1000000 + h^1000000"},
	{"= components(cubic, 4)", "(x, y, a) = [5, y, a*x*y, 0, x^3*y]"},
	{"(x, y) = components(y/(1 - x), [x, y], 3)", "(x, y) = [0, y, x*y, x^2*y]"},
	{"(x) = taylor(x^4, x, 3)", "(x) = [x^4, 4*x^3, 6*x^2, 4*x]"},
	{"= taylor(square, 2)", "(x, y, a, u, v) = [x*y + a, x - y; x*v + y*u, u - v; u*v, 0]"},
	{"= hessian(cubic)", "(x, y, a) = [6*x*y, 3*x^2 + a; 3*x^2 + a, 0]"},
	{"= jvp(square)", "(x, y, a, u, v) = [y*u + x*v, u - v]"},
	{"= vjp(square)", "(x, y, a, u, v) = [y*u + v, x*u - v]"},
	{"(x, y) = jvp(x^2*y, [x, y], [y, 1])", "(x, y) = 2*x*y^2 + x^2"},
	{"= value_and_jacobian(square)", "(x, y, a) = [x*y + a, x - y, y, x, 1, -1]"},
	{"(x) = value_and_gradient(x^3, x)", "(x) = [x^3, 3*x^2]"},
	{"(x) = value_and_hessian(x^3, x)", "(x) = [x^3, 3*x^2, 6*x]"},
	{"(x, y, z) = sparse_jacobian([x*z, y^3, z], [x, y, z])", "(x, y, z) = [z, x, 3*y^2, 1, 0, 0, 1, 2, 0, 2, 1, 2]"},
	{"= compose(cubic, square)", "(x, y, a) = cubic(x*y + a, x - y, a)"},
	{"= partial(cubic, y, 3, a, 7)", "(x) = 3*x^3 + 21*x + 8"},
	{"= extend(square, [1, 0, 1])", "(a, b, c, d, e, f) = [a*c - b*d + e, a*d + b*c + f, a - c, b - d]"},
	{"(x) = x^degree(cubic)", "(x) = x^4"},
	{"= remove_divisions(ratio, 2)", "(x, y) = x^2 + x*y + y^2 + y"},
}

func TestIdentities(t *testing.T) {
	for _, domain := range []ir.Domain{{}, {Kind: ir.Modular, Modulus: 2}, {Kind: ir.Modular, Modulus: 65521}} {
		for _, pair := range identities {
			f, g := testkit.Func(t, helpers+"func F"+pair[0], "F", domain), testkit.Func(t, helpers+"func G"+pair[1], "G", domain)
			if verdict, err := equal.Test(t.Context(), f, g, 1); err != nil || verdict.Witness != nil {
				t.Errorf("F%s in %s: %+v, %v", pair[0], domain, verdict.Witness, err)
			}
		}
	}
}

func TestDivisionFreeOverWords(t *testing.T) {
	s := newSetting(t, ir.Domain{Kind: ir.Integer}, ring.Word{})
	for _, pair := range identities {
		if !strings.Contains(pair[0]+pair[1], "/") && !strings.Contains(pair[0], "newton(") {
			x := s.random(testkit.Func(t, helpers+"func F"+pair[1], "F", s.domain).NumInputs())
			s.expect(s.run(helpers+"func F"+pair[1], x).Values, helpers+"func F"+pair[0], x)
		}
	}
}

func TestNewtonInFloatingPoint(t *testing.T) {
	s := newSetting(t, float64s, ring.Float[float64]{})
	const circle = "func g(x, y; r) = [x^2 + y^2 - r, x - y]\nfunc over(x, y) = [x*y - 6, x + y - 5, x - 2]\n"
	for _, c := range []struct {
		body        string
		start, want []float64 // want is nil for a failure
	}{
		{"newton(g, 300)", []float64{3, 1, 4}, []float64{math.Sqrt2, math.Sqrt2}},
		{"newton(g)", []float64{1, -1, 4}, nil},
		{"refine(g)", []float64{1e9, 1, 4}, []float64{math.Sqrt2, math.Sqrt2}},
		{"refine(g)", []float64{0, 0, 0}, []float64{0, 0}},
		{"refine(g)", []float64{3, 1, -4}, nil},
		{"refine(g)", []float64{math.NaN(), 1, 4}, nil},
		{"refine(g, 3)", []float64{30, 1, 4}, nil},
		{"refine(g, 50, 1e-8)", []float64{30, 1, 4}, []float64{math.Sqrt2, math.Sqrt2}},
		{"gauss_newton(over, 8)", []float64{1, 4}, []float64{2, 3}},
		{"refine(over)", []float64{1, 4}, []float64{2, 3}},
	} {
		if got := s.run(circle+"func F = "+c.body, c.start); got.OK != (c.want != nil) || got.OK && !near(got.Values, c.want, 1e-14) {
			t.Errorf("%s from %v: got %v, want %v", c.body, c.start, got, c.want)
		}
	}
}

func TestTaylorOfElementaryFunctions(t *testing.T) {
	s := newSetting(t, float64s, ring.Float[float64]{})
	const g = "func g(x) = exp(sin(x^2))*sqrt(1 + x^3)/cos(x) + log(abs(x - 2))\n"
	got := s.run(g+"func F = taylor(g, 3)", []float64{0.7}).Values
	want := s.run(g+"func d = gradient(g)\nfunc e = gradient(d)\nfunc h = gradient(e)\nfunc F(x) = concat(g(x), d(x), e(x)/2, h(x)/6)", []float64{0.7})
	if !near(got, want.Values, 1e-13) {
		t.Errorf("got %v, want %v", got, want.Values)
	}
}

func TestRemovedDivisionsAreGone(t *testing.T) {
	const text = "func g(a, b, c, d) = a*(d - c/a*b)\nfunc F = remove_divisions(g, 2)"
	if f := testkit.Func(t, text, "F", ir.Domain{}); f.CanFail || f.Uses(ir.OpDiv) {
		t.Error("the result still divides")
	}
	s := newSetting[*big.Rat](t, ir.Domain{}, ring.Q{})
	s.expect([]*big.Rat{s.r.FromInt(-6)}, text, []*big.Rat{s.r.Zero(), s.r.FromInt(2), s.r.FromInt(3), s.r.One()})
}

func TestGradientCostsAtMostFourTimesTheFunction(t *testing.T) {
	for _, g := range []string{"(A[7,7]) = det(A)", "(A[24,24]) = det(A)", "(x[30]) = prod(x)", "(a[5], b[4]) = resultant(a, b)/a[0]"} {
		text := "func G" + g + "\nfunc F = value_and_gradient(G)"
		for _, domain := range []ir.Domain{{}, float64s} {
			own, all := passes.Measure(testkit.Func(t, text, "G", domain)).Ops, passes.Measure(testkit.Func(t, text, "F", domain)).Ops
			if all > 4*own {
				t.Errorf("G%s has %d operations in %s, and with its gradient %d", g, own, domain, all)
			}
		}
	}
}

func TestErrorsNameTheCause(t *testing.T) {
	integers := ir.Domain{Kind: ir.Integer}
	for _, c := range []struct {
		domain     ir.Domain
		text, want string
	}{
		{float64s, "(A[2,3]) = det(A)", "needs a square matrix, not a 2x3 one"},
		{float64s, "(A[3,3], b[2]) = linsolve(A, b)", "needs 3 rows, but it is a vector of 2"},
		{float64s, "(x) = inverse([x, 0; 1, 0])", "singular"},
		{float64s, "= newton(line)", "3 equations in 1 unknowns; gauss_newton"},
		{float64s, "= gauss_newton(cubic)", "1 equations in 2 unknowns"},
		{float64s, "(A[2,2]) = wiedemann(A)", "exact type"},
		{float64s, "= berkowitz(square)", "not linear"},
		{float64s, "= homogenize(ratio)", "remove_divisions"},
		{float64s, "= components(ratio, 2)", "divides by zero at the origin"},
		{float64s, "= remove_divisions(ratio, 1)", "not a polynomial of degree at most 1"},
		{float64s, "= partial(cubic, z, 1)", "no input z"},
		{float64s, "(x[3000]) = det(toeplitz(x))", "limit of 2048"},
		{float64s, "(x) = interpolate([1, 1], [x, 2])", "the same"},
		{integers, "(A[2,2]) = inverse(A)", "no division in the ring of integers"},
		{integers, "(A[13,13]) = wiedemann_scaled(A)", "limit of 12"},
		{ir.Domain{Kind: ir.Modular, Modulus: 7}, "(x) = det([abs(x), 1; 1, x])", "modulo 7 has no order"},
		{integers, "= newton(square)", "newton_operator"},
		{ir.Domain{}, "= refine(square)", "floating type"},
	} {
		file := must(syntax.Parse(&syntax.Source{Name: "test", Text: helpers + "func F" + c.text}, syntax.Options{}))
		_, err := templates.Lower(t.Context(), file, templates.Options{Domain: c.domain, Only: "F"})
		if err == nil || !strings.Contains(err.Error(), c.want) || !strings.HasPrefix(err.Error(), "test:9:") {
			t.Errorf("F%s: got %v, want a positioned %q", c.text, err, c.want)
		}
	}
}
