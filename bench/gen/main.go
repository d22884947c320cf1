// Gen measures generated code beside gcc on the same operations, and the cost of generating it.
package main

import (
	"context"
	_ "embed"
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/slpc-dev/slpc"
	"github.com/slpc-dev/slpc/bench/internal/harness"
	"github.com/slpc-dev/slpc/internal/family"
	"github.com/slpc-dev/slpc/ir"
)

var (
	//go:embed drivers/main.go.txt
	goDriver string
	//go:embed drivers/main.c.txt
	cDriver string
)

// All slices lie end to end in one block, for both sides. With the second length they start at
// multiples of a page, as long slices from make do, and compete for the same sets of the cache.
const lanes, alignedLanes = 1000, 1024

// input is a plain system, of which either the values or the Jacobian is measured.
type input struct {
	name, text string
	jacobian   bool
	// overTwin is the target for a float64 batch against plain Go, or 0 for none.
	overTwin float64
}

// timing is what a driver prints.
type timing struct{ point, batch, checksum float64 }

type suite struct {
	*harness.Suite
	modules int
}

func main() {
	harness.Main("Generated code", func(h *harness.Suite) {
		s := &suite{Suite: h}
		for _, in := range []input{
			{name: "resultant 7 4", text: family.Resultant(7, 4), overTwin: 8},
			{name: "resultant 7 5", text: family.Resultant(7, 5), overTwin: 8},
			{name: "Jacobian of katsura 12", text: family.System("katsura", 12, 0), jacobian: true},
		} {
			s.floats(in)
			s.modular(in, "31-bit", 1<<31-1)
			s.modular(in, "50-bit", 1<<50-27)
		}
		s.generation("resultant 7 6", 7, 6, true)
		if s.Full {
			s.generation("resultant 8 7", 8, 7, false)
		}
	})
}

func (s *suite) floats(in input) {
	if !s.Wants(in.name + ", float64") {
		return
	}
	f, driver := s.build(in, "float64")
	runs := []run{{driver, "", lanes}, {driver, "go", lanes}, {driver, "avx2", lanes}}
	gcc, found := s.Peer("gcc")
	if found {
		source, err := printC(f)
		s.Check(err)
		peer := filepath.Join(s.Dir, "peer.exe")
		s.Run(gcc, "-O3", "-march=native", "-o", peer, s.Write("peer.c", source), s.Write("main.c", cDriver),
			fmt.Sprint("-DINPUTS=", f.NumInputs()), fmt.Sprint("-DOUTPUTS=", len(f.Outputs)))
		runs = append(runs, run{peer, "", lanes}, run{driver, "", alignedLanes}, run{peer, "", alignedLanes})
	}
	times := s.time(runs...)
	ours, twin, narrow := times[0], times[1], times[2]
	s.agree(in.name, ours, twin, 1e-9)
	s.Speed(in.name+", float64 batch, per point", ours.batch, "plain Go", twin.batch, in.overTwin)
	s.Speed(in.name+", float64 batch with AVX2 only", narrow.batch, "plain Go", twin.batch, 0)
	s.Speed(in.name+", float64, one point", ours.point, "plain Go", twin.point, 0)
	if !found {
		return
	}
	peer, aligned, alignedPeer := times[3], times[4], times[5]
	s.agree(in.name, ours, peer, 1e-9)
	s.Speed(in.name+", float64 batch, per point", ours.batch, "gcc", peer.batch, 1)
	s.Speed(in.name+", float64 batch, page-aligned slices", aligned.batch, "gcc", alignedPeer.batch, 1)
	s.Speed(in.name+", float64, one point", ours.point, "gcc", peer.point, 1)
}

func (s *suite) modular(in input, size string, p uint64) {
	name := in.name + ", " + size + " prime"
	if !s.Wants(name) {
		return
	}
	_, driver := s.build(in, fmt.Sprint("mod:", p))
	times := s.time(run{driver, "", lanes}, run{driver, "go", lanes})
	ours, twin := times[0], times[1]
	s.agree(name, ours, twin, 0)
	s.Speed(name+", batch, per point", ours.batch, "plain Go", twin.batch, 5)
}

// generation measures slpc gen on a resultant, and go build on what it writes.
func (s *suite) generation(name string, m, n int, hasTarget bool) {
	if !s.Wants(name) {
		return
	}
	dir, gen := s.generate(input{text: family.Resultant(m, n)}, "float64")
	s.goTool(dir, "build", "os") // so that the standard library is not counted
	build := s.goTool(dir, "build", "./model")
	report := func(what, figure, target string, met bool) {
		if hasTarget {
			s.Target(name+what, figure, "", "", target, met)
		} else {
			s.Row(name+what, figure, "")
		}
	}
	report(", slpc gen", harness.Time(gen.Wall.Seconds()), "5 s", gen.Wall.Seconds() <= 5)
	report(", memory of slpc gen", harness.Bytes(gen.PeakBytes), "500 MB", gen.PeakBytes <= 500e6)
	report(", go build", harness.Time(build.Wall.Seconds()), "20 s", build.Wall.Seconds() <= 20)
}

// generate writes a module with the package model, and returns its folder and the cost of slpc gen.
func (s *suite) generate(in input, elem string) (dir string, cost harness.Usage) {
	s.modules++
	dir = fmt.Sprint("module", s.modules)
	// A module path of its own keeps the build out of Go's cache.
	s.Write(filepath.Join(dir, "go.mod"), "module "+s.modulePath()+"\n\ngo 1.24\n")
	args := []string{"gen", s.Write(filepath.Join(dir, "model", "model.txt"), in.text), "--type", elem}
	if in.jacobian {
		args = append(args, "--with", "jacobian")
	}
	return dir, s.Run(s.Slpc(), args...)
}

func (s *suite) modulePath() string { return filepath.Base(s.Dir) }

func (s *suite) goTool(dir string, args ...string) harness.Usage {
	command := exec.Command("go", args...)
	command.Dir = filepath.Join(s.Dir, dir)
	return s.Measure(command)
}

// build returns the function that slpc compiles from an input, and a program that times its code.
func (s *suite) build(in input, elem string) (f *ir.Func, driver string) {
	options, function, shape := slpc.CompileOptions{Type: elem}, "Eval", "[outputs]"
	if in.jacobian {
		options.With, function, shape = []string{"jacobian"}, "Jacobian", "[outputs / inputs][inputs]"
	}
	source, err := slpc.Parse(in.name, []byte(in.text), slpc.ParseOptions{})
	s.Check(err)
	module, err := slpc.Compile(context.Background(), source, options)
	s.Check(err)
	f = module.Funcs[len(module.Funcs)-1]
	goType, sample := "float64", "T(n) / 64"
	if elem != "float64" {
		goType, sample = "uint64", "T(n) * 0x9e3779b97f4a7c15 % "+strings.TrimPrefix(elem, "mod:")
	}
	dir, _ := s.generate(in, elem)
	s.Write(filepath.Join(dir, "main.go"), goDriver)
	s.Write(filepath.Join(dir, "case.go"), fmt.Sprintf(`package main

import (
	"unsafe"

	"%s/model"
)

type T = %s

const inputs, outputs = %d, %d

func sample(n int) T { return %s }
func point()         { model.%[6]s((*%[7]sT)(unsafe.Pointer(&y)), &x) }
func batch()         { model.%[6]sBatch((*%[7]s[]T)(unsafe.Pointer(&out)), &in) }
`, s.modulePath(), goType, f.NumInputs(), len(f.Outputs), sample, function, shape))
	s.goTool(dir, "build", "-o", "driver.exe", ".")
	return f, filepath.Join(s.Dir, dir, "driver.exe")
}

// run is a driver, a cap on its instruction set, and the length of its batch.
type run struct {
	driver, limit string
	lanes         int
}

// time returns the best figures of each run. They take turns, so that all meet the same machine.
func (s *suite) time(runs ...run) []timing {
	const rounds = 5
	best := slices.Repeat([]timing{{point: math.Inf(1), batch: math.Inf(1)}}, len(runs))
	for range rounds {
		for i, r := range runs {
			command := exec.Command(r.driver, fmt.Sprint(r.lanes))
			command.Env = append(command.Environ(), "SLPC_CPU="+r.limit)
			var t timing
			_, err := fmt.Sscan(s.Measure(command).Stdout, &t.point, &t.batch, &t.checksum)
			s.Check(err)
			best[i] = timing{min(best[i].point, t.point), min(best[i].batch, t.batch), t.checksum}
		}
	}
	return best
}

func (s *suite) agree(name string, a, b timing, tolerance float64) {
	if !(math.Abs(a.checksum-b.checksum) <= tolerance*math.Abs(b.checksum)) {
		s.Check(fmt.Errorf("%s: the outputs sum to %v and to %v", name, a.checksum, b.checksum))
	}
}
