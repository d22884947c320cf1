package parametric_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/solve/parametric"
	"github.com/slpc-dev/slpc/internal/testkit"
	"github.com/slpc-dev/slpc/ir"
	"github.com/slpc-dev/slpc/runtime/solver"
)

func modular(t *testing.T, text string, p uint64) (*ir.Func, ring.Prime, func([]uint64) ([]uint64, error)) {
	t.Helper()
	f := testkit.Func(t, text, "", ir.Domain{Kind: ir.Modular, Modulus: p})
	s, err := parametric.Generate(t.Context(), f, nil)
	if err != nil {
		t.Fatalf("%s modulo %d: %v", text, p, err)
	}
	field, _ := ring.NewPrime(p)
	m, err := s.InterpretedModular(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return f, field, func(parameters []uint64) ([]uint64, error) {
		out := make([]uint64, m.System.Degree*m.System.Unknowns)
		n, err := m.Points(out, parameters)
		return out[:n*m.System.Unknowns], err
	}
}

func TestSmallFieldsAgainstSearch(t *testing.T) {
	for _, text := range []string{
		"func F(x, y; a, b, c) = [x^2 + a*x*y + y - b, y^2 + c*x - a]",
		"func F(x, y; a, b, c) = [(x - a)*(x - b), (y - c)^2*(y - 1)]",
		"func F(x, y; a, b, c) = [(x^2 - a)/(y - b), a*x*y + c*y^2 - 1]",
	} {
		for _, p := range []uint64{2, 3, 7, 67} {
			f, field, solve := modular(t, text, p)
			it, _ := ir.NewInterpreter(f, field)
			random, refused := rand.New(rand.NewPCG(p, 0)), 0
			for range 20 {
				parameters := []uint64{random.Uint64N(p), random.Uint64N(p), random.Uint64N(p)}
				var want []uint64
				for k := range p * p {
					if r, _ := it.Run(t.Context(), append([]uint64{k / p, k % p}, parameters...)); r.OK && slices.Max(r.Values) == 0 {
						want = append(want, k/p, k%p)
					}
				}
				if got, err := solve(parameters); errors.Is(err, solver.ErrDegenerate) {
					refused++
				} else if !slices.Equal(got, want) {
					t.Errorf("%s modulo %d at %v: got %v, want %v", text, p, parameters, got, want)
				}
			}
			if refused > 2 {
				t.Errorf("%s modulo %d: %d of 20 instances were refused", text, p, refused)
			}
		}
	}
}

func TestLargeFieldsFindPlantedPoints(t *testing.T) {
	const text = "func F(x, y, z; C[3,10]) = C * [x^2, x*y, x*z, y^2, y*z, z^2, x, y, z, 1]"
	for _, p := range []uint64{65521, 1<<31 - 1, 1<<64 - 59} {
		t.Run(fmt.Sprint(p), func(t *testing.T) {
			f, field, solve := modular(t, text, p)
			random, total := rand.New(rand.NewPCG(p, 0)), 0
			for range 200 {
				inputs := make([]uint64, 33)
				for k := range inputs {
					inputs[k] = random.Uint64N(p)
				}
				values, _ := ir.Eval(t.Context(), f, field, inputs)
				for i, value := range values {
					inputs[12+10*i] = field.Sub(inputs[12+10*i], value)
				}
				got, err := solve(inputs[3:])
				points := slices.Collect(slices.Chunk(got, 3))
				if total += len(points); err != nil || !slices.ContainsFunc(points, func(x []uint64) bool { return slices.Equal(x, inputs[:3]) }) {
					t.Fatalf("got %v, %v; want %v among them", points, err, inputs[:3])
				}
			}
			// Besides the planted point, a random instance has one on average.
			if total < 340 || total > 460 {
				t.Errorf("found %d points in 200 instances, want about 400", total)
			}
		})
	}
}

// Small parameters make pivots vanish and solutions share an eigenvalue.
func TestModularStagesAgreeWithTables(t *testing.T) {
	fast := 0
	for seed := *firstSeed; seed < *firstSeed+*systems; seed++ {
		random, p := rand.New(rand.NewPCG(seed, 6)), []uint64{16411, 65521, 1<<64 - 59}[seed%3]
		text := randomSystem(random, int(seed%uint64(len(families))))
		unknowns := strings.Join(slices.DeleteFunc([]string{"x", "y", "z", "w"}, func(v string) bool { return !strings.Contains(text, v) }), ", ")
		f := testkit.Func(t, fmt.Sprintf("func F(%s; a, b, c, d) = [%s]", unknowns, text), "", ir.Domain{Kind: ir.Modular, Modulus: p})
		s, err := parametric.Generate(t.Context(), f, nil)
		if err != nil || s.Stages == nil {
			continue
		}
		staged, _ := s.InterpretedModular(t.Context())
		staged.Lanes = 7
		tables := &solver.Modular{System: s.System, Prime: p, Coefficients: staged.Coefficients}
		const instances = 60
		in, out := make([][]uint64, 4), make([][]uint64, s.System.Degree*s.System.Unknowns)
		for k := range 4 * instances {
			in[k%4] = append(in[k%4], []uint64{0, 1, 2, 3, p - 1, p - 2, random.Uint64N(p)}[random.IntN(7)])
		}
		for k := range out {
			out[k] = make([]uint64, instances)
		}
		counts, errs, want := make([]int, instances), make([]error, instances), make([]uint64, len(out))
		fast += instances - staged.Batch(out, in, counts, errs)
		for i, count := range counts {
			var got []uint64
			for _, row := range out[:count*s.System.Unknowns] {
				got = append(got, row[i])
			}
			at := []uint64{in[0][i], in[1][i], in[2][i], in[3][i]}
			if n, err := tables.Points(want, at); err == nil && (errs[i] != nil || !slices.Equal(got, want[:n*s.System.Unknowns])) {
				t.Errorf("%s modulo %d at %v: got %v, %v; want %v", text, p, at, got, errs[i], want[:n*s.System.Unknowns])
			}
		}
	}
	if fast < 15*int(*systems) {
		t.Errorf("only %d instances took the fast path", fast)
	}
}
