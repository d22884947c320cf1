package codegen_test

import (
	"bytes"
	"fmt"
	"go/format"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/slpc-dev/slpc"
	"github.com/slpc-dev/slpc/codegen"
	"github.com/slpc-dev/slpc/internal/testkit"
	"github.com/slpc-dev/slpc/ir"
	"github.com/slpc-dev/slpc/passes"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func copyFixture(t *testing.T, name, to string) {
	testkit.WriteFile(t, to, string(must(os.ReadFile(filepath.Join("testdata", name)))))
}

func write(t *testing.T, dir string, output *codegen.Output) {
	t.Helper()
	for _, file := range output.Files {
		if !regexp.MustCompile(`^// Code generated .* DO NOT EDIT\.\n`).Match(file.Content) {
			t.Errorf("%s lacks the header", file.Name)
		}
		if strings.HasSuffix(file.Name, ".go") && !bytes.Equal(must(format.Source(file.Content)), file.Content) {
			t.Errorf("gofmt would change %s", file.Name)
		}
	}
	if err := codegen.Write(dir, output); err != nil {
		t.Fatal(err)
	}
}

// generate compiles a text into dir.
func generate(t *testing.T, dir, text, typ string, options codegen.Options) {
	t.Helper()
	module := must(slpc.Compile(t.Context(), must(slpc.Parse("in.slp", []byte(text), slpc.ParseOptions{})), slpc.CompileOptions{Type: typ, Dir: dir}))
	options.Target = must(codegen.Inspect(dir, ""))
	write(t, dir, must(slpc.Generate(t.Context(), module, slpc.GenerateOptions{Options: options})))
}

// randomInput has functions of every kind that the type admits, at every level. With long, one is cut into parts.
func randomInput(t *testing.T, typ codegen.Type, reproducible, long bool) codegen.Input {
	input := codegen.Input{Source: "random.slp", Type: typ}
	for i := range 9 {
		shape := testkit.Shape{Domain: typ.Domain(), Inputs: 4, Outputs: 3, Ops: 60, Division: i%2 == 1, Selects: i%3 > 0, Calls: i > 4}
		if shape.Elementary = i%4 == 2 && !reproducible; i == 8 && long {
			shape.Inputs, shape.Outputs, shape.Ops = 6, 500, 1500
		}
		for seed := uint64(100 * i); ; seed++ {
			f := testkit.RandomFunc(t, seed, shape)
			if f.Name = fmt.Sprint("F", i); typ.Kind == codegen.Interval && f.Uses(ir.OpRoutine) {
				shape.Calls = i < 8
				continue
			}
			input.Written = append(input.Written, f)
			input.Funcs = append(input.Funcs, must(passes.Optimize(t.Context(), f, passes.Options{Level: i % 4})))
			break
		}
	}
	return input
}

func TestRandomProgramsAgreeWithTheInterpreter(t *testing.T) {
	t.Parallel()
	root := testkit.Module(t, "check")
	copyFixture(t, "field.go.txt", filepath.Join(root, "field", "field.go"))
	for i, name := range []string{
		"float64", "float32", "complex128", "float64 reproducible", "complex128 reproducible", "mod:2", "mod:2147483647", "mod:4294967291",
		"mod:1125899906842597", "mod:18446744073709551557", "bigint", "bigrat", "bigfloat", "interval", "generic", "check/field.Element",
	} {
		// Long functions are slow to build, and types that are printed alike are cut alike.
		long := slices.Contains([]string{"float64", "mod:2147483647", "bigfloat", "interval", "generic"}, name)
		name, reproducible := strings.CutSuffix(name, " reproducible")
		dir := filepath.Join(root, fmt.Sprint("p", i))
		input := randomInput(t, must(must(codegen.ParseType(name)).Resolve(t.Context(), dir)), reproducible, long)
		options := codegen.Options{Target: must(codegen.Inspect(dir, "")), Tests: true, Reproducible: reproducible}
		output, err := codegen.Generate(t.Context(), input, options)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if write(t, dir, output); i == 0 && !reflect.DeepEqual(output, must(codegen.Generate(t.Context(), input, options))) {
			t.Errorf("%s: two runs differ", name)
		}
	}
	testkit.Run(t, root, nil, "go", "vet", "./...")
	testkit.Run(t, root, nil, "go", "test", "-c", "-vet=off", "-ldflags=-s", "-o", "bin/", "./...")
	for _, program := range must(filepath.Glob(filepath.Join(root, "bin", "*"))) {
		for _, path := range []string{"go", "avx2", "avx512", ""} {
			testkit.Run(t, root, []string{"SLPC_CPU=" + path}, program)
		}
	}
}

const contract = `
func Turn(v[3]) = [v[1], v[2], v[0] + v[1]*v[2]]
func Reverse(v[1500]) = [v[1499 - i] + 1 for i in 0..<1500]
func Ratio(x, y) = x/y
func Guarded(x) = select(x == 0, 9, 1/x)
func Twice(x, y, z) = select((x == 0 && y == 0) && (z == 0 && (x == 0 && y == 1)), 1, 2)

// Names holds what could clash with Go or with the generator.
func Names(type, out, math, t1, n, lane, ok, batch, nil, float64, _, T, big, slpcIn_p, Names, α₁[2]; w, i) =
	[type*out - math*t1, n/lane + ok*batch - nil*float64, _ + T*big + slpcIn_p*Names, α₁[0]*w - α₁[1]*i]
`

func TestTheContractOfGeneratedCode(t *testing.T) {
	t.Parallel()
	root := testkit.Module(t, "check")
	for dir, typ := range map[string]string{"fast": "float64", "exact": "bigrat", "prime": "mod:101"} {
		generate(t, filepath.Join(root, dir), contract, typ, codegen.Options{Tests: true})
	}
	// The expected values of an iteration depend on tests of size, and a chaotic start is no fair sample.
	for dir, typ := range map[string]string{"real": "float64", "complex": "complex128"} {
		generate(t, filepath.Join(root, dir), "func root(x; a) = x^2 - a\nfunc Root = refine(root)", typ, codegen.Options{Tests: true})
	}
	generate(t, filepath.Join(root, "chaos"), "func f(x, y; a) = [x*y + a, x - y]\nfunc F = newton(f, 300)", "", codegen.Options{Tests: true})
	copyFixture(t, "contract.go.txt", filepath.Join(root, "contract", "contract_test.go"))
	testkit.Run(t, root, nil, "go", "test", "./...")
}

func TestOutputBuildsOnOtherPorts(t *testing.T) {
	t.Parallel()
	root := t.TempDir()
	testkit.WriteFile(t, filepath.Join(root, "go.mod"), "module old\n\ngo 1.21\n")
	for i, typ := range []string{"float64", "float32", "mod:2147483647", "mod:18446744073709551557"} {
		generate(t, filepath.Join(root, fmt.Sprint("p", i)), "func F(v[3]) = v*v/(v[0] + 4000000000)", typ, codegen.Options{})
	}
	for _, env := range [][]string{{"GOOS=linux", "GOARCH=arm64"}, {"GOOS=linux", "GOARCH=386"}, {"GOOS=js", "GOARCH=wasm"}} {
		testkit.Run(t, root, env, "go", "build", "./...")
	}
	testkit.Run(t, root, nil, "go", "build", "-tags=purego", "./...")
}

func TestKernelsOfACgoPackageGoBelowIt(t *testing.T) {
	t.Parallel()
	root := testkit.Module(t, "check")
	if testkit.Run(t, root, nil, "go", "env", "CGO_ENABLED") != "1\n" {
		t.Skip("no C compiler")
	}
	testkit.WriteFile(t, filepath.Join(root, "c.go"), "package check\n\nimport \"C\"\n")
	generate(t, root, "func F(x, y) = x^2 - y", "", codegen.Options{Tests: true})
	if len(must(filepath.Glob(filepath.Join(root, "*", "*.s")))) == 0 {
		t.Error("there are no kernels")
	}
	testkit.Run(t, root, nil, "go", "test", ".")
	generate(t, root, "func F(x, y) = x^2 - y", "bigint", codegen.Options{})
	if left := must(filepath.Glob(filepath.Join(root, "*kernels*"))); left != nil {
		t.Errorf("%v is left", left)
	}
}

func TestGeneratedTestsCatchAWrongFunction(t *testing.T) {
	t.Parallel()
	root := testkit.Module(t, "check")
	for i, typ := range []string{"float32", "mod:65521"} {
		dir := filepath.Join(root, fmt.Sprint("p", i))
		element := must(codegen.ParseType(typ))
		lower := func(text string) []*ir.Func { return []*ir.Func{testkit.Func(t, text, "", element.Domain())} }
		input := codegen.Input{Source: "f.slp", Type: element, Written: lower("func F(x) = x^2 + 1"), Funcs: lower("func F(x) = x^2 + 1.001")}
		write(t, dir, must(codegen.Generate(t.Context(), input, codegen.Options{Target: must(codegen.Inspect(dir, "")), Tests: true})))
		command := exec.Command("go", "test", ".")
		command.Dir = dir
		if out, err := command.CombinedOutput(); err == nil || !bytes.Contains(out, []byte("output 0 is")) {
			t.Errorf("%s: %v\n%s", typ, err, out)
		}
	}
}

func TestAFailedWriteLeavesTheFolderAsItWas(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "p")
	module := must(slpc.Compile(t.Context(), must(slpc.Parse("f.txt", []byte("x^2"), slpc.ParseOptions{})), slpc.CompileOptions{}))
	output := must(slpc.Generate(t.Context(), module, slpc.GenerateOptions{Options: codegen.Options{Target: codegen.Target{Package: "p"}}}))
	// The last file needs a folder whose name is too long, so it fails after the others are staged.
	output.Files = append(output.Files, codegen.File{Name: "a/" + strings.Repeat("z", 300) + "/z.go"})
	if err := codegen.Write(dir, output); err == nil {
		t.Fatal("no error")
	}
	if _, err := os.Stat(dir); !os.IsNotExist(err) {
		t.Errorf("the folder is there: %v", err)
	}
}
