package native_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/dave/jennifer/jen"

	"github.com/slpc-dev/slpc/codegen/internal/native"
	"github.com/slpc-dev/slpc/ir"
	"github.com/slpc-dev/slpc/runtime/cpu"
)

// The modes of testdata/driver.go.
const (
	batchApart = iota
	batchAliased
	pointAliased
)

// trial is a kernel, the points to run it on, and what must come out. Elements are held as bits.
type trial struct {
	name    string
	options native.Options
	f       *ir.Func
	points  [][]uint64
	want    []outcome
	same    func(got, want uint64) bool
	// mayStopAt is the first point that the kernel may leave to its caller, or 0 if there is none.
	mayStopAt int
	hasPoint  bool
}

type outcome struct {
	values []uint64
	ok     bool
}

func withNames(o native.Options, prefix string) native.Options {
	o.Package, o.Prefix = "main", prefix
	o.Runtime = func(pkg, name string) *jen.Statement { return jen.Qual("driver/"+pkg, name) }
	return o
}

func write(t *testing.T, dir, name string, content []byte) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(dir, name), content, 0o600); err != nil {
		t.Fatal(err)
	}
}

func command(t *testing.T, dir string, env []string, args ...string) []byte {
	t.Helper()
	cmd, stderr := exec.CommandContext(t.Context(), args[0], args[1:]...), &bytes.Buffer{}
	cmd.Dir, cmd.Env, cmd.Stderr = dir, append(os.Environ(), env...), stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v %v: %v\n%.3000s", env, args, err, stderr)
	}
	return out
}

// writeDriver makes a module in which each trial is a source of its own in one package.
func writeDriver(t *testing.T, trials []*trial) (dir string) {
	dir = t.TempDir()
	for from, to := range map[string]string{"testdata": ".", "../../../runtime/cpu": "cpu"} {
		if err := os.CopyFS(filepath.Join(dir, to), os.DirFS(from)); err != nil {
			t.Fatal(err)
		}
	}
	table := bytes.NewBufferString("package main\n\nvar kernels = []func(){\n")
	for i, c := range trials {
		prefix, elem := fmt.Sprint("t", i), [...]string{"float64", "float32", "uint64"}[c.options.Elem]
		output, err := native.Generate(t.Context(), withNames(c.options, prefix), []native.Kernel{{Func: c.f, Batch: prefix + "Batch", Point: prefix + "Point"}})
		if err != nil || !output.Entries[0].Batch {
			t.Fatalf("%s: entries %v, error %v", c.name, output.Entries, err)
		}
		for _, file := range output.Files {
			write(t, dir, prefix+file.Suffix, file.Content)
		}
		point := "nil"
		if c.hasPoint = output.Entries[0].Point; c.hasPoint {
			point = fmt.Sprintf("func(out, in []%s) (bool, bool) { return %sPoint(&out[0], &in[0]) }", elem, prefix)
		}
		fmt.Fprintf(table, "serve(%d, %d, %sBatch, %s),\n", c.f.NumInputs(), len(c.f.Outputs), prefix, point)
	}
	write(t, dir, "table.go", append(table.Bytes(), "}\n"...))
	write(t, dir, "go.mod", []byte("module driver\n\ngo 1.24\n"))
	return dir
}

// call is one request to the driver.
type call struct {
	*trial
	index, mode, lanes int
}

func plan(trials []*trial) (calls []call, request []byte) {
	for i, c := range trials {
		calls = append(calls, call{c, i, batchApart, len(c.points)}, call{c, i, batchAliased, len(c.points)}, call{c, i, pointAliased, len(c.points)})
		for lanes := range min(18, len(c.points)) {
			calls = append(calls, call{c, i, lanes % 2, lanes})
		}
	}
	for _, c := range calls {
		words := []uint64{uint64(c.index), uint64(c.mode), uint64(c.lanes)}
		for input := range c.f.NumInputs() {
			for _, point := range c.points[:c.lanes] {
				words = append(words, point[input])
			}
		}
		request, _ = binary.Append(request, binary.LittleEndian, words)
	}
	return calls, request
}

// served reports whether the call has a kernel on a path.
func (c call) served(path string) bool {
	switch {
	case path == "go":
		return false
	case c.mode == pointAliased:
		return c.hasPoint && path != "neon"
	case c.options.Elem != native.Modular:
		return true
	}
	return path == "ifma" || path != "neon" && c.options.Modulus < 1<<31
}

func check(t *testing.T, calls []call, path string, reply []byte) {
	next := func() (word uint64) {
		word, reply = binary.LittleEndian.Uint64(reply), reply[8:]
		return word
	}
	for _, c := range calls {
		done, least, most := int(next()), 0, 0
		if c.served(path) {
			least, most = c.lanes, c.lanes
			if c.mayStopAt > 0 && c.lanes > c.mayStopAt {
				least = c.mayStopAt &^ 15
			}
		}
		if done < least || done > most {
			t.Errorf("%s, mode %d: did %d of %d lanes", c.name, c.mode, done, c.lanes)
		}
		var faults []string
		for lane, want := range c.want[:done] {
			for i, value := range want.values {
				if got := next(); want.ok && !c.same(got, value) {
					faults = append(faults, fmt.Sprintf("output %d at %#x is %#x, want %#x", i, c.points[lane], got, value))
				}
			}
			if verdict := next(); c.f.CanFail && (verdict > 1 || (verdict == 1) != want.ok) {
				faults = append(faults, fmt.Sprintf("the verdict at %#x is %d", c.points[lane], verdict))
			}
		}
		if len(faults) > 0 {
			t.Errorf("%s, mode %d, %d lanes: %d faults; the first: %.300s", c.name, c.mode, c.lanes, len(faults), faults[0])
		}
	}
}

func TestEveryPathAgreesWithTheInterpreter(t *testing.T) {
	trials := allTrials(t)
	dir := writeDriver(t, trials)
	calls, request := plan(trials)
	write(t, dir, "request", request)
	build := func(t *testing.T, arch string) string {
		env, driver := []string{"GOARCH=" + arch, "CGO_ENABLED=0"}, filepath.Join(dir, arch+".exe")
		command(t, dir, env, "go", "vet", ".")
		command(t, dir, env, "go", "build", "-ldflags=-s", "-o", driver, ".")
		return driver
	}
	t.Run("amd64", func(t *testing.T) {
		if runtime.GOARCH != "amd64" {
			t.Skip("needs an amd64 processor")
		}
		driver := build(t, "amd64")
		for path, present := range map[string]bool{"go": true, "avx2": cpu.HasAVX2(), "avx512": cpu.HasAVX512(), "ifma": cpu.HasIFMA()} {
			t.Run(path, func(t *testing.T) {
				if !present {
					t.Skip("the processor lacks it")
				}
				check(t, calls, path, command(t, dir, []string{"SLPC_CPU=" + path}, driver, "request"))
			})
		}
	})
	t.Run("arm64", func(t *testing.T) {
		var emulator []string
		if runtime.GOARCH != "arm64" {
			if _, err := exec.LookPath("qemu-aarch64"); err != nil {
				t.Skip("needs an arm64 processor or qemu-aarch64")
			}
			emulator = []string{"qemu-aarch64"}
		}
		check(t, calls, "neon", command(t, dir, []string{"SLPC_CPU="}, append(emulator, build(t, "arm64"), "request")...))
	})
}
