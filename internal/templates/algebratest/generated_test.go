package algebratest

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/slpc-dev/slpc"
	"github.com/slpc-dev/slpc/codegen"
	"github.com/slpc-dev/slpc/internal/testkit"
)

// The driver runs batches in which some lanes are singular, and checks each lane by its residual.
func TestGeneratedBatchesReportSingularLanes(t *testing.T) {
	const program = `
func Small(A[3,3], b[3]) = linsolve(A, b)
func Large(A[7,7], b[7]) = linsolve(A, b)
func Step(A[3,3], b[3]) = newton(A*b - [1, 1, 1], b)
func Rank(A[3,3]) = rank(A)
`
	root := testkit.Module(t, "lanes")
	testkit.WriteFile(t, filepath.Join(root, "main.go"), string(must(os.ReadFile("testdata/lanes.go.txt"))))
	for name, typ := range map[string]string{"floating": "float64", "modular": "mod:65521"} {
		dir := filepath.Join(root, name)
		module := must(slpc.Compile(t.Context(), must(slpc.Parse("in.slp", []byte(program), slpc.ParseOptions{})), slpc.CompileOptions{Type: typ, Dir: dir}))
		output := must(slpc.Generate(t.Context(), module, slpc.GenerateOptions{Options: codegen.Options{Target: must(codegen.Inspect(dir, ""))}}))
		if err := codegen.Write(dir, output); err != nil {
			t.Fatal(err)
		}
	}
	if faults := testkit.Run(t, root, nil, "go", "run", "."); faults != "" {
		t.Error(faults)
	}
}
