package syntax_test

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"strings"
	"testing"
	"time"
	"unicode/utf16"

	"github.com/slpc-dev/slpc"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/syntax"
	"github.com/slpc-dev/slpc/ir"
)

// read returns the names of a system and its values where they are 2, 3, 5, ...
func read(ctx context.Context, text string, options slpc.ParseOptions) (string, error) {
	source, err := slpc.Parse("in", []byte(text), options)
	if err != nil {
		return "", err
	}
	f, err := source.Func(ctx, "", ir.Domain{})
	if err != nil {
		return "", err
	}
	r := ring.Gaussian[*big.Rat]{Base: ring.Q{}}
	var at []ring.Pair[*big.Rat]
	for i := range f.NumInputs() {
		at = append(at, r.FromInt([]int64{2, 3, 5, 7, 11}[i%5]))
	}
	values, err := ir.Eval(ctx, f, r, at)
	result := strings.Join(f.InputNames(), " ") + ":"
	for _, v := range values {
		if result += " " + v.Re.RatString(); v.Im.Sign() != 0 {
			result += fmt.Sprintf("(%si)", v.Im.RatString())
		}
	}
	return result, err
}

func wide(text string, big, mark bool) string {
	if mark {
		text = "\ufeff" + text
	}
	var data []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		if big {
			unit = unit<<8 | unit>>8
		}
		data = append(data, byte(unit), byte(unit>>8))
	}
	return string(data)
}

func TestEverySpellingOfOneSystem(t *testing.T) {
	const lines = "x^2 + y^2 - 25\nx - y - 1\n"
	for _, text := range []string{
		lines, "# circle\n\nx^2 + y^2 = 25\nx - y == 1 // line",
		"[x**2 + y**2 - 25,\n x - y - 1,\n]", "[x^2+y^2-25, x-y-1]:", "{x^2 + y^2 == 25, x - y == 1};", "(x^2+y^2-25; x-y-1;)",
		"[\nx^2+y^2-25\nx-y-1\n]", "x^2 + y^2\n - 25,\nx -\n y - 1", "x^2+y^2-25\n,x-y-1", "x^2+y^2-25\n-y+x-1",
		"x² + y² − 25\n1·x – 1×y\u00a0− 1", "x x + (y)(y) - 5(2+3)\n.5x + 5e-1 x - 1.y - 1E+0", "x^2 + (y^2\n- 25)\nx-y-1",
		"\ufeff" + strings.ReplaceAll(lines, "\n", ";\r\n"), strings.ReplaceAll(lines, "\n", "\r"), "# intersecci\xf3n\n" + lines, lines + "\x1a",
		wide(lines, false, true), wide(lines, true, true), wide(lines, false, false), wide(lines, true, false),
		"x, y\n0\nx^2+y^2\n-25,\nx-y-1\n", "2\n x**2 + y**2\n - 25;\n x-y-1;\nTITLE : (unbalanced \xff $ ;", "2 2\nx^2+y^2-25;x-y-1;",
		"（x＾2＋y^2）－25，x\u200b-y-1",
	} {
		if got, err := read(t.Context(), text, slpc.ParseOptions{}); got != "x y: -12 -2" {
			t.Errorf("%q reads as %q, %v", text, got, err)
		}
	}
}

func TestReadingRules(t *testing.T) {
	for text, want := range map[string]string{
		"-x^2, 2^3^2, 8/4/2, x^-1, 2^-x^0":    "x: -4 512 1 1/2 1/2",
		"2x^2, x^2y, 2^3x, - -x, 3(x+1)^2":    "x y: 8 12 16 2 27",
		"x⁻² + x¹⁰":                           "x: 4097/4",
		"1e-80*10^80, 0.1*3 - 0.3, 1e−2":      ": 1 0 1/100",
		"2e, 2e+x":                            "e x: 4 7",
		"xy":                                  "xy: 2",
		"x10, x2, x1, x02a":                   "x1 x2 x02a x10: 7 3 2 5",
		"x[10] - x[2] (x[ 1, 2 ] + 1)":        "x[1,2] x[2] x[10]: -4",
		"x (y + 1)":                           "x y: 8",
		"func - const, type*range, sin + out": "const func out range sin type: 1 14 16",
		"α₁₀ - α₂, e\u0301 - \u00e9":          "é α₂ α₁₀: 2 0",
		"y,x\n0\nx - y":                       "y x: 1",
		"x,y,z\n0\n[x]:":                      "x y z: 2",
		"2\nb + a*i;\nI*I + a;":               "b a: 2(3i) 2",
		"i + I":                               "I i: 5",
		"x,\n5":                               "x: 2 5",
		"x-1,2*y":                             "x y: 1 6",
		"x-1,2*y,\nx":                         "x y: 1 6 2",
		"(x + 1)(x - 1)":                      "x: 3",
	} {
		if got, err := read(t.Context(), text, slpc.ParseOptions{}); got != want {
			t.Errorf("%q reads as %q, want %q; %v", text, got, want, err)
		}
	}
}

func TestVarsAndParams(t *testing.T) {
	got, err := read(t.Context(), "a*x - y", slpc.ParseOptions{Vars: []string{"y", "x", "unused"}, Params: []string{"a"}})
	if got != "y x unused a: 19" {
		t.Errorf("got %q, %v", got, err)
	}
	for _, options := range []slpc.ParseOptions{{Vars: []string{"x"}}, {Params: []string{"b"}}, {Vars: []string{"x", "y", "a"}, Params: []string{"a"}}} {
		if _, err := read(t.Context(), "a*x - y", options); err == nil {
			t.Errorf("%v is accepted", options)
		}
	}
}

func TestMistakes(t *testing.T) {
	for text, want := range map[string]string{
		"# nothing":                      "1:1: .*empty",
		"x - 1,5\ny - 2,25":              "1:6: .*decimal commas",
		"x - 1,5\n-y + 2,25":             "1:6: .*decimal commas",
		"x - 1,5;\ny - 2;":               "1:8: .*decimal commas",
		"x, y\nz + 1":                    "2:1: .*decimal commas",
		"2*(x - 1,5)":                    "1:9: .*decimal commas",
		"2\nx\n,y;y;":                    "3:1: ",
		"x +\ny":                         "1:3: .*ends after an operator",
		"1/2x":                           "1:4: .*ambiguous",
		"x/2 y":                          "1:5: .*ambiguous",
		"tanh(x)":                        "1:1: unknown function tanh",
		"y + tanh (x)":                   "1:5: unknown function tanh",
		"Sqrt[2] x":                      "1:1: .*round brackets",
		"sin x":                          "1:1: write sin",
		"1 000 x":                        "1:3: .*operator is missing",
		"1_000":                          "1:2: .*separators",
		"x\n(x + y * (x - 2)":            "2:1: .*never closed",
		"x + y)":                         "1:6: .*closes no",
		"x^y":                            "1:3: the exponent",
		"x^(1/2)":                        "1:4: .*sqrt",
		"x/(2 - 2)":                      "1:2: division by zero",
		"x/(y - y)":                      "1:2: division by zero",
		"10^10^10":                       "1:3: .*limit",
		"1e999999999":                    "1:1: .*limit",
		"x^(2^64)":                       "1:5: .*limit",
		"x,y\n0\nx+z":                    "3:3: z is not",
		"x,x\n0\nx":                      "1:3: x is declared twice",
		"x\n65535\nx":                    "2:1: .*65535 is not a prime",
		"x\n18446744073709551629\nx":     "2:1: .*limit",
		"3\nx;y;":                        "2:5: .*promises 3",
		"x\xb2":                          "1:2: .*not UTF-8",
		"αβ + $":                         "1:6: .*no meaning",
		"x < 1":                          "1:3: ",
		"x = 1 = y":                      "1:7: ",
		"[]":                             "1:3: .*no polynomials",
		strings.Repeat("(", 30000) + "x": "1:20001: .*limit",
		strings.Repeat("-", 30000) + "x": "1:20001: .*limit",
	} {
		_, err := read(t.Context(), text, slpc.ParseOptions{})
		if err == nil || !regexp.MustCompile("^in:"+want).MatchString(err.Error()) || len(err.Error()) > 600 {
			t.Errorf("%.40q: got %v, want %s", text, err, want)
		}
	}
}

func TestDeepAndLongInputBelowTheLimits(t *testing.T) {
	depth := syntax.MaxNesting - 1
	for text, want := range map[string]string{
		strings.Repeat("(1+", depth) + "x" + strings.Repeat(")", depth): fmt.Sprint("x: ", depth+2),
		strings.Repeat("x+", 100_000) + "x":                             "x: 200002",
	} {
		if got, err := read(t.Context(), text, slpc.ParseOptions{}); got != want {
			t.Errorf("got %q, %.200v", got, err)
		}
	}
}

// Any text is lowered or gets an error with its place.
func FuzzRead(f *testing.F) {
	for _, seed := range []string{
		"x² + y(1,5)", "x,y\n7\nx/y,\ny", "2\nx*i;\ny;junk", "{x[1]^2 == 2 x[2], sin(y)}:", wide("x-1", false, true),
		"const n = 2\n// Doc\nfunc F(A[n,n]; c) {\n for i in 0..<n { A[i,:] = A[i]*c }\n if n > 1 { return A', sum(x for x in A[0]) } else { return 0 }\n}",
		"func f(v) = gradient(v*v, v)\nfunc G(v[2]) = select(v[0] < 1 && !(v[1] == 0), f(v), [1,2;3,4]^2*v)\nfunc J = jacobian(G)",
		"func F(A[2,2], b[2]) = concat(linsolve(A, b), det(A), berkowitz(A))\nfunc N = newton(H)\nfunc H(x; a) = [x^2 - a]",
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		source, err := slpc.Parse("in", data, slpc.ParseOptions{})
		for i := 0; err == nil && i < len(source.Functions()); i++ {
			_, err = source.Func(ctx, source.Functions()[i], source.Domain())
		}
		if placed := (*slpc.Error)(nil); err != nil && ctx.Err() == nil && !errors.As(err, &placed) {
			t.Fatalf("an error without a place: %v", err)
		}
	})
}
