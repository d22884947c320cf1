package templates_test

import (
	"math/big"
	"regexp"
	"strings"
	"testing"

	"github.com/slpc-dev/slpc"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/testkit"
	"github.com/slpc-dev/slpc/ir"
)

// Each F is evaluated where its inputs are 2, 3, 4, ...
func TestLanguage(t *testing.T) {
	for program, want := range map[string]string{
		"func F(x) {\n s = 1\n for i in 0..<3 {\n s = s * (1 + x)\n x = x^2\n }\n return s\n}":                      "255",
		"const n = 3\nfunc F(v[n]) = sum(v[i]*i for i in 0..<n), prod(v), len(v)":                                   "11 24 3",
		"func F(x) = [i*j for i in 1..3 for j in 1..i if (i + j) % 2 == 0]":                                         "1 4 3 9",
		"func F(A[2,2], v[2]) = concat(A*v, v*A, v*v, (A'*A)[0], A[:,1], A[1][0])":                                  "33 59 40 53 85 20 26 3 5 4",
		"func F(x) = [1, x; 0, 1]^5 - identity(2)":                                                                  "0 10 0 0",
		"func F(v[3]) {\n w = v\n v[0] = 9\n u = v\n v[1..2] = [0, 0]\n return concat(u, v, w)\n}":                  "9 3 4 9 0 0 2 3 4",
		"func F(x, y) {\n x, y = y, x + y\n y -= 1; y *= 2\n return x, y\n}":                                        "3 8",
		"func fib(n, x) { if n < 2 { return x } else { return fib(n-1, x) + fib(n-2, x) } }\nfunc F(x) = fib(9, x)": "110",
		"func twice(f, x) = f(f(x))\nfunc sq(x) = x^2\nfunc F(x) = twice(sq, x)":                                    "16",
		"func F(for, if, in, func, return) = for + if*in - func + 2return":                                          "21",
		"func F(x) = select(x - 2 == 0, 7, 1/(x - 2)) + select(x > 1 && x <= 2, 10, 20) + abs(-x)":                  "19",
		"func F(x) = select(x != 2 && 1/(x - 2) < 0, 1, 0) + min(x, 1) + max(x, 1)":                                 "3",
		"func F(u[3], v[3]) = cross(u, v), dot(u, v), 0x1_0 + floor(7/2)":                                           "-3 6 -3 56 19",
		"func g(x, y; a) = [a*x^2*y, y/x]\nfunc F = jacobian(g)":                                                    "48 16 -3/4 1/2",
		"func g(x, y) = x^3*y\nfunc F(t) = gradient(g)(t, t + 1)":                                                   "36 8",
		"func F(x, y; a) = gradient(a*x*y^2, [y, x])":                                                               "48 36",
		"func partial(a, b) = gradient(a*b, [a])\nfunc F(x) = concat(partial(x, x^2), partial(5, 6))":               "4 6",
		"const c = [1/2, 2]\nconst big = len(c) > 1\nfunc F(x) { if big { y = c*x }\n return y }":                   "1 4",
		"func F(A[2,3]) {\n sum = sum(A)\n return sum, reshape(A, 3, 2)[2]\n}":                                      "7 9 11 6 7",
		"func F(x) =\n x +\n 1": "3",
	} {
		f := testkit.Func(t, program, "F", ir.Domain{})
		at := make([]*big.Rat, f.NumInputs())
		for i := range at {
			at[i] = big.NewRat(int64(i+2), 1)
		}
		values, err := ir.Eval(t.Context(), f, ring.Q{}, at)
		var got []string
		for _, v := range values {
			got = append(got, v.RatString())
		}
		if err != nil || strings.Join(got, " ") != want {
			t.Errorf("%s\ngives %v, want %s; %v", program, got, want, err)
		}
	}
}

func TestIndicesStayIntegersInASmallField(t *testing.T) {
	field, _ := ring.NewPrime(3)
	f := testkit.Func(t, `
func isZero(c) = select(c == 0, 1, 0)
func F(x) = [x^4, sum(select(i == 0, 1, 0) for i in 0..<4), isZero(3), x*(6/3), 2^(10^18)]`, "F", ir.Domain{Kind: ir.Modular, Modulus: 3})
	if got, err := ir.Eval(t.Context(), f, field, []uint64{2}); err != nil || [5]uint64(got) != [5]uint64{1, 1, 1, 1, 1} {
		t.Fatal(got, err)
	}
}

func TestProgramMistakes(t *testing.T) {
	for _, c := range [][3]string{
		{"func F(A[2,3]) = A*A", "", "1:19: cannot multiply a 2x3 matrix by a 2x3 matrix"},
		{"func F(v[2]) = v + 1", "", "1:18: cannot add or subtract a vector of 2 and a scalar"},
		{"func F(v[2]) = v[2]", "", "1:18: the index 2 is out of range"},
		{"func F(v[2], i) = v[i]", "", "1:21: an index must be known at compile time"},
		{"func F(x) = [[1, 2], [x]]", "", "1:13: .*one shape"},
		{"func F(x) { if x == 0 { return 1 }\n return 2 }", "", "1:18: .*use select"},
		{"func F(x) { y = x }", "", "1:6: F ends without a return"},
		{"func F(x) = x\n + 1", "", "2:2: a line cannot begin"},
		{"func F(x, x) = x", "", "1:11: .*two parameters"},
		{"func F(x) = x\nfunc F(y) = y", "", "2:6: F is declared twice"},
		{"func F(x) = F(x)", "", "1:13: .*limit of 2000"},
		{"func F = jacobian(F)", "", "1:19: .*in terms of itself"},
		{"func F(x) = G(x, x)\nfunc G(x) = x", "", "1:13: G takes 1 arguments, not 2"},
		{"func F(x) = x(x + 1)", "", "1:13: .*not a function"},
		{"func F(x) = gradient(x^2, [x + 1])", "", "1:27: .*distinct parameters"},
		{"func f(x) = x", "", "1:6: .*capital"},
		{"func F(A[100000,100000]) = 1", "", "1:8: .*limit"},
		{"func F(x) = sum(x for i in 0..<10^9)", "", "1:29: .*limit"},
		{"func F(x) = sum(x for i in 0..<10^6 for j in 0..<10^6)", "", "1:47: .*limit"},
		{"func F(x) { s = x\n for i in 0..<10^7 { s = s*x + i }\n return s }", "", "2:12: .*limit"},
		{"func F(x) { s = 0\n for i in 0..<10^7 { s = i + i + i + i + i + i + i + i }\n return s }", "", "2:12: .*limit"},
		{"func F(A[1000,1000]) = A*A", "", "1:25: .*limit"},
		{"func F(x) { c = 10\n for i in 0..<100 { c = c^2 }\n return c }", "", "2:26: .*limit"},
		{"func F(x) = x*1e400", "", "1:14: .*overflows float64"},
		{"func F(x) = x + 1e39", "float32", "1:15: .*overflows float32"},
		{"func F(x) = x/14", "mod:7", "1:14: the denominator is zero modulo 7"},
		{"func F(x) = x + 1/7", "mod:7", "1:15: .*zero modulo 7"},
		{"func F(x) = select(x < 1, x, 1)", "mod:7", "1:22: .*no order"},
		{"func F(x) = 1/x", "bigint", "1:14: there is no division"},
		{"func F(x) = x*0.5", "bigint", "1:14: .*not an integer"},
		{"func F(x) = 1 + sqrt(x)", "bigrat", "1:17: sqrt needs a floating type"},
		{"func F(x) = x + I", "", "1:17: .*complex128"},
	} {
		source, err := slpc.Parse("in", []byte(c[0]), slpc.ParseOptions{})
		if err == nil {
			_, err = slpc.Compile(t.Context(), source, slpc.CompileOptions{Type: c[1]})
		}
		if err == nil || !regexp.MustCompile("^in:"+c[2]).MatchString(err.Error()) {
			t.Errorf("%s\ngives %v, want %s", c[0], err, c[2])
		}
	}
}

func TestALongLoopThatEndsEarlyIsNotRefused(t *testing.T) {
	f := testkit.Func(t, "func F(x) { s = 0\n for i in 0..<10^7 { s = s*x + 1\n if i == 99 { return s } } }", "F", ir.Domain{})
	if got, err := ir.Eval(t.Context(), f, ring.Z{}, []*big.Int{big.NewInt(1)}); err != nil || got[0].Int64() != 100 {
		t.Fatal(got, err)
	}
}
