// Command numeric times mixed volumes and the eigenvector method beside PHCpack.
//
// With -cases DIR it solves the systems in that folder, such as PHCpack's demonstration database,
// in place of the classical families.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/slpc-dev/slpc/algebra/polytope"
	"github.com/slpc-dev/slpc/bench/internal/harness"
	"github.com/slpc-dev/slpc/internal/family"
)

type suite struct {
	*harness.Suite
	phc string // empty if it is missing
}

func main() {
	folder := flag.String("cases", "", "a folder of systems in PHCpack's form")
	harness.Main("Mixed volumes and numerical solving, in CPU time on one thread", func(h *harness.Suite) {
		s := suite{Suite: h}
		s.phc, _ = s.Peer("phc")
		s.mixedVolumes()
		s.eigen(s.systems(*folder))
		s.oneRoot()
	})
}

// inPHCForm rewrites a system in msolve's form.
func inPHCForm(text string) string {
	polys := strings.Split(strings.SplitN(strings.TrimSpace(text), "\n", 3)[2], ",")
	return fmt.Sprintf("%d\n%s;\n", len(polys), strings.Join(polys, ";"))
}

// ours returns the least CPU time of three runs, and the output.
func (s suite) ours(args ...string) (seconds float64, output string) {
	seconds = math.Inf(1)
	for range 3 {
		usage := s.Run(s.Slpc(), append(args, "--threads", "1", "--json")...)
		seconds, output = min(seconds, usage.CPU.Seconds()), usage.Stdout
	}
	return seconds, output
}

// peer runs phc on a fresh copy of a system, since it appends to its input, and returns its report.
func (s suite) peer(option, system, answers string, limit time.Duration) (seconds float64, report string, err error) {
	ctx, cancel := context.WithTimeout(context.Background(), limit)
	defer cancel()
	out := filepath.Join(s.Dir, "phc.out")
	s.Check(os.RemoveAll(out))
	command := exec.CommandContext(ctx, s.phc, option, s.Write("phc.in", system), out)
	command.Stdin = strings.NewReader(answers)
	usage, err := harness.Try(command)
	data, readErr := os.ReadFile(out)
	return usage.CPU.Seconds(), string(data), errors.Join(err, readErr)
}

// mixedVolumes sets the computation beside the time that phc reports for its own, and then the whole
// processes, in which starting up is most of the time.
func (s suite) mixedVolumes() {
	for _, c := range []struct {
		n, volume int
		target    float64
	}{{7, 924, 1}, {8, 2560, 1}, {10, 35940, 0}} {
		name, system := fmt.Sprintf("mixedvolume cyclic %d", c.n), inPHCForm(family.System("cyclic", c.n, 0))
		if !s.Wants(name) {
			continue
		}
		process, output := s.ours("mixedvolume", s.Write("system", system), "--polytopes")
		var counts struct {
			Volume    int `json:"mixed_volume"`
			Polytopes []polytope.Support
		}
		if s.Check(json.Unmarshal([]byte(output), &counts)); counts.Volume != c.volume {
			s.Check(fmt.Errorf("%s gave %d", name, counts.Volume))
		}
		// Every term of a cyclic system is a vertex, so these are the supports as read.
		ours := harness.Best(func() {
			_, err := polytope.MixedVolume(context.Background(), counts.Polytopes, 1)
			s.Check(err)
		})
		if s.phc == "" {
			s.Row(name, harness.Time(ours), "")
			continue
		}
		computation, theirs := s.peerVolume(system, c.volume)
		s.Speed(name, ours, "phc -m", computation, c.target)
		s.Speed(name+", whole process", process, "phc -m", theirs, 0)
	}
}

// peerVolume returns the least times of phc's two quick algorithms, MixedVol and DEMiCs, with every extra declined.
func (s suite) peerVolume(system string, volume int) (computation, process float64) {
	computation, process = math.Inf(1), math.Inf(1)
	timing := regexp.MustCompile(`User time in seconds was\s+(\S+).*\nSystem CPU time in seconds was\s+(\S+)`)
	for k := range 6 {
		seconds, report, err := s.peer("-m", system, []string{"4\n0\nn\nn\nn\n", "5\nn\nn\nn\n0\nn\n"}[k%2], time.Minute)
		times := timing.FindStringSubmatch(report)
		if s.Check(err); times == nil || !regexp.MustCompile(fmt.Sprintf(`(?i)mixed volume\D*%d\b`, volume)).MatchString(report) {
			s.Check(fmt.Errorf("phc did not report the mixed volume %d and its time", volume))
		}
		var user, kernel float64
		_, err = fmt.Sscan(times[1]+" "+times[2], &user, &kernel)
		s.Check(err)
		computation, process = min(computation, user+kernel), min(process, seconds)
	}
	return computation, process
}

type system struct{ name, text string }

func (s suite) systems(folder string) (systems []system) {
	if folder == "" {
		for _, c := range []struct {
			name string
			n    int
		}{{"katsura", 4}, {"katsura", 6}, {"cyclic", 5}, {"cyclic", 6}, {"eco", 6}, {"eco", 8}, {"noon", 3}, {"noon", 4}, {"wright", 5}, {"quadrics", 6}} {
			systems = append(systems, system{fmt.Sprint(c.name, " ", c.n), inPHCForm(family.System(c.name, c.n, 0))})
		}
		return systems
	}
	entries, err := os.ReadDir(folder)
	s.Check(err)
	for _, entry := range entries {
		if entry.Type().IsRegular() && filepath.Ext(entry.Name()) != ".json" {
			data, err := os.ReadFile(filepath.Join(folder, entry.Name()))
			s.Check(err)
			// A stored list of solutions would change what phc -b does.
			text, _, _ := strings.Cut(string(data), "\nTITLE")
			systems = append(systems, system{entry.Name(), text + "\n"})
		}
	}
	return systems
}

func (s suite) eigen(systems []system) {
	limit := 20 * time.Second
	if s.Full {
		limit = 5 * time.Minute
	}
	var ratios []float64
	for _, c := range systems {
		name := "eigen " + c.name
		if !s.Wants(name) {
			continue
		}
		ours, output := s.ours("solve", s.Write("system", c.text), "--method", "eigen", "--complex")
		var answer struct {
			Dimension, Distinct int
			Solutions           []json.RawMessage
		}
		s.Check(json.Unmarshal([]byte(output), &answer))
		switch {
		case answer.Dimension != 0:
			s.Row(name, "not finitely many solutions", "")
		case len(answer.Solutions) != answer.Distinct:
			s.Row(name, "incomplete", "")
		case s.phc == "":
			s.Row(name, harness.Time(ours), "")
		default:
			if seconds, _, err := s.peer("-b", c.text, "", limit); err != nil {
				s.Row(name, harness.Time(ours), fmt.Sprint("phc -b: no answer in ", limit))
			} else {
				ratios = append(ratios, s.Speed(name, ours, "phc -b", seconds, 0))
			}
		}
	}
	if len(ratios) > 0 {
		s.Mean(fmt.Sprintf("eigen, %d systems", len(ratios)), ratios, 1)
	}
}

// oneRoot sets the times that Mourrain and Prieto published in 2000 beside today's.
func (s suite) oneRoot() {
	for _, c := range []struct {
		n    int
		then string
	}{{6, "22.5 s"}, {8, "125 min"}} {
		if name := fmt.Sprint("katsura ", c.n); s.Wants(name) {
			path := s.Write("system", family.System("katsura", c.n, 0))
			one, _ := s.ours("solve", path, "--near", "0.1")
			all, _ := s.ours("solve", path, "--method", "eigen", "--complex")
			s.Row(name+", one root", harness.Time(one), c.then+" in 2000")
			s.Row(name+", all roots", harness.Time(all), "")
		}
	}
}
