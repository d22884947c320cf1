// Solvers times the compiled solvers in examples/ beside PoseLib's, on the same random instances, and
// counts how often each finds the planted solution.
//
// PoseLib is a library, so the peer is a driver on PATH, called poselib-minimal and built with
// -O3 -march=native. Its one argument names a problem. It reads instances from standard input, and
// writes the nanoseconds per instance of its best pass over them, then for each instance the number
// of solutions and the solutions. All numbers are little-endian float64, and matrices go row by row.
//
//	problem    PoseLib      an instance                              a solution
//	quadrics   re3q3        3×10 coefficients                        x, y, z
//	fivepoint  relpose_5pt  5×3 first, then 5×3 second bearings      3×3 essential matrix
//	p3p        p3p          3×3 rays, then 3×3 points                3×4 pose [R | t]
package main

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/slpc-dev/slpc/bench/internal/harness"
	"github.com/slpc-dev/slpc/internal/planted"
)

const (
	instances = 10_000
	tolerance = 1e-6
	rounds    = 3
)

// problem is a set of instances, and slpc's ways to solve them.
type problem struct {
	name           string
	inputs, truths [][]float64
	distance       func(a, b []float64) float64
	// single and batch solve all instances, and solutions returns those of one from the last batch.
	single, batch func()
	solutions     func(i int) [][]float64
	// The targets: ratios of speed, and a percentage.
	singleRatio, batchRatio, found float64
}

func (p *problem) percentFound(solutions func(i int) [][]float64) float64 {
	found := 0
	for i, truth := range p.truths {
		if slices.ContainsFunc(solutions(i), func(s []float64) bool { return p.distance(s, truth) < tolerance }) {
			found++
		}
	}
	return 100 * float64(found) / instances
}

// runPeer returns the driver's seconds per instance, and its solutions.
func runPeer(s *harness.Suite, driver string, p *problem) (float64, [][][]float64) {
	input, err := binary.Append(nil, binary.LittleEndian, slices.Concat(p.inputs...))
	s.Check(err)
	command := exec.Command(driver, p.name)
	command.Stdin = bytes.NewReader(input)
	output, err := command.Output()
	s.Check(err)
	numbers := make([]float64, len(output)/8)
	_, err = binary.Decode(output, binary.LittleEndian, numbers)
	s.Check(err)
	var solutions [][][]float64
	for size, rest := len(p.truths[0]), numbers[min(1, len(numbers)):]; len(rest) > 0; {
		end := min(1+int(rest[0])*size, len(rest))
		solutions, rest = append(solutions, slices.Collect(slices.Chunk(rest[1:end], size))), rest[end:]
	}
	if len(solutions) != instances {
		s.Check(errors.New("the driver did not answer every instance"))
	}
	return numbers[0] * 1e-9, solutions
}

func compare(s *harness.Suite, driver string, p *problem) {
	// The contestants take turns, so that a slow spell of the machine does not fall on one alone.
	single, batch, peer := math.Inf(1), math.Inf(1), math.Inf(1)
	var solutions [][][]float64
	for range rounds {
		single, batch = min(single, harness.Best(p.single)/instances), min(batch, harness.Best(p.batch)/instances)
		if driver != "" {
			seconds, found := runPeer(s, driver, p)
			peer, solutions = min(peer, seconds), found
		}
	}
	found, peerFound := p.percentFound(p.solutions), "-"
	if driver == "" {
		s.Row(p.name+", one call", harness.Time(single), "-")
		s.Row(p.name+", batch", harness.Time(batch), "-")
	} else {
		s.Speed(p.name+", one call", single, "PoseLib", peer, p.singleRatio)
		s.Speed(p.name+", batch", batch, "PoseLib", peer, p.batchRatio)
		peerFound = fmt.Sprintf("PoseLib %.2f%%", p.percentFound(func(i int) [][]float64 { return solutions[i] }))
	}
	if name, ours := p.name+", found to 1e-6", fmt.Sprintf("%.2f%%", found); p.found == 0 {
		s.Row(name, ours, peerFound)
	} else {
		s.Target(name, ours, peerFound, "", fmt.Sprintf("≥ %g%%", p.found), found >= p.found)
	}
}

func examplePath(s *harness.Suite, name string) string {
	root := strings.TrimSpace(s.Measure(exec.Command("go", "list", "-m", "-f", "{{.Dir}}")).Stdout)
	return filepath.Join(root, "examples", name, name+".slp")
}

func timeGeneration(s *harness.Suite, name string) {
	seconds := s.Run(s.Slpc(), "gen", examplePath(s, name), "-o", filepath.Join(s.Dir, name)).CPU.Seconds()
	s.Target("generate "+name, harness.Time(seconds), "-", "", "≤ 10 s", seconds <= 10)
}

func main() {
	harness.Main("Compiled solvers", func(s *harness.Suite) {
		driver, _ := s.Peer("poselib-minimal")
		for _, p := range []*problem{threeQuadrics(planted.New(1)), fivePoint(planted.New(2)), threePoint(planted.New(3))} {
			if s.Wants(p.name) {
				compare(s, driver, p)
			}
		}
		for _, name := range []string{"circles", "quadrics", "p3p", "fivepoint", "sixring", "platform"} {
			if s.Wants("generate " + name) {
				timeGeneration(s, name)
			}
		}
		if s.Full && s.Wants("stewart") {
			stewart(s)
		}
	})
}
