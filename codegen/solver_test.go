package codegen_test

import (
	"path/filepath"
	"testing"

	"github.com/slpc-dev/slpc/internal/testkit"
)

// The solvers are built in a module that lacks slpc, so the runtime is embedded.
func TestSolversRunWithoutDependencies(t *testing.T) {
	slpc, dir := testkit.Command(t), testkit.Module(t, "user")
	for name, text := range map[string]string{
		"system.txt": "x^2 + y^2 = a\nx*y = b\n",
		"named.slp":  "func f(type; n, err[2], solver) = [(type - n) * (type - err[1]) / (type - solver)]\nfunc Zeros = solve(f)\n",
		"main.go": `package main

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"user/field"
	"user/plain"
)

func main() {
	var points [plain.MaxSolutions][2]float64
	n, err := plain.Solve(&points, &[2]float64{5, 2})
	slices.SortFunc(points[:n], func(p, q [2]float64) int { return slices.Compare(p[:], q[:]) })
	fmt.Printf("%.9g %v\n", points[:n], err)
	var all [plain.MaxSolutions][2]complex128
	fmt.Println(plain.SolveComplex(&all, &[2]float64{1, 2}))
	_, err = plain.Solve(&points, &[2]float64{math.NaN(), 2})
	fmt.Println(errors.Is(err, plain.ErrNotFinite))

	var zeros [plain.ZerosMaxSolutions][1]float64
	n, err = plain.Zeros(&zeros, 3, &[2]float64{0, 4}, 4)
	fmt.Printf("%.9g %v\n", zeros[:n], errors.Is(err, plain.ErrZerosDegenerate))

	var residues [field.MaxSolutions][2]uint64
	n, err = field.Solve(&residues, &[2]uint64{5, 2})
	fmt.Println(residues[:n], err)

	// In the second instance the kernels divide by zero.
	var columns [field.MaxSolutions][2][]uint64
	for k := range columns {
		columns[k] = [2][]uint64{{0, 0}, {0, 0}}
	}
	counts, errs := make([]int, 2), make([]error, 2)
	field.SolveBatch(&columns, &[2][]uint64{{5, 4}, {2, 0}}, counts, errs)
	fmt.Println(columns[1], counts, errs)
}
`,
	} {
		testkit.WriteFile(t, filepath.Join(dir, name), text)
	}
	testkit.Run(t, dir, nil, slpc, "gen", "system.txt", "--params", "a,b", "--with", "solve", "-o", "plain")
	testkit.Run(t, dir, nil, slpc, "gen", "named.slp", "--no-asm", "-o", "plain")
	testkit.Run(t, dir, nil, slpc, "gen", "system.txt", "--params", "a,b", "--with", "solve", "--type", "mod:65521", "-o", "field")
	const want = "[[-2 -1] [-1 -2] [1 2] [2 1]] <nil>\n4 <nil>\ntrue\n[[3]] true\n[[1 2] [2 1] [65519 65520] [65520 65519]] <nil>\n" +
		"[[2 0] [1 65519]] [4 4] [<nil> <nil>]\n"
	testkit.Run(t, dir, nil, "go", "build", "-o", "user.exe")
	for _, env := range [][]string{nil, {"SLPC_CPU=avx2"}, {"SLPC_CPU=go"}} {
		if got := testkit.Run(t, dir, env, filepath.Join(dir, "user.exe")); got != want {
			t.Errorf("with %v got\n%swant\n%s", env, got, want)
		}
	}
}
