// Command exact times Gröbner bases and exact solving beside msolve, on the same files.
package main

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/slpc-dev/slpc/bench/internal/harness"
	"github.com/slpc-dev/slpc/internal/family"
)

const prime = 1073741827

type system struct {
	family string
	size   int
}

func (c system) String() string { return fmt.Sprint(c.family, " ", c.size) }

var (
	modular  = []system{{"katsura", 10}, {"katsura", 11}, {"cyclic", 8}, {"eco", 13}, {"noon", 8}}
	rational = []system{{"katsura", 8}, {"katsura", 9}, {"eco", 11}, {"noon", 6}, {"cyclic", 7}, {"quadrics", 7}}
)

type suite struct {
	*harness.Suite
	msolve string // empty if it is missing
}

func main() {
	harness.Main("Exact solving", func(h *harness.Suite) {
		s := suite{Suite: h}
		s.msolve, _ = s.Peer("msolve")
		s.each("basis", modular, 1, func(name string, c system) float64 { return s.basis(name, c, 0.7) })
		s.each("solve", rational, 2, s.solve)
		if name := "basis cyclic 9"; s.Full && s.Wants(name) {
			s.basis(name, system{"cyclic", 9}, 0)
		}
	})
}

func (s suite) each(kind string, cases []system, meanAtLeast float64, run func(name string, c system) float64) {
	var ratios []float64
	for _, c := range cases {
		if name := fmt.Sprint(kind, " ", c); s.Wants(name) {
			ratios = append(ratios, run(name, c))
		}
	}
	if s.msolve != "" && len(ratios) > 0 {
		s.Mean(kind, ratios, meanAtLeast)
	}
}

// basis computes a reduced basis modulo a prime. Both programs print only its leading monomials.
func (s suite) basis(name string, c system, atLeast float64) float64 {
	file := s.Write("system.ms", family.System(c.family, c.size, prime))
	ours := s.Run(s.Slpc(), "groebner", "--leads", "--threads", "1", file)
	return s.compare(name, ours, atLeast, []string{"-g", "1", "-l", "44", "-f", file}, func(theirs string) (int, int) {
		return strings.Count(ours.Stdout, ",\n") + 1, strings.Count(theirs, ",\n") + 1
	})
}

// solve isolates the real solutions over the rationals.
func (s suite) solve(name string, c system) float64 {
	file := s.Write("system.ms", family.System(c.family, c.size, 0))
	ours := s.Run(s.Slpc(), "solve", "--json", "--method", "rur", "--threads", "1", file)
	ratio := s.compare(name, ours, 1, []string{"-f", file}, func(theirs string) (int, int) {
		var answer struct {
			Variables []string
			Solutions []json.RawMessage
		}
		s.Check(json.Unmarshal([]byte(ours.Stdout), &answer))
		// msolve opens three brackets, then one for each solution and one for each of its coordinates.
		return len(answer.Solutions), (strings.Count(theirs, "[") - 3) / (len(answer.Variables) + 1)
	})
	two := s.Run(s.Slpc(), "solve", "--json", "--method", "rur", "--threads", "2", file)
	if two.Stdout != ours.Stdout {
		s.Check(fmt.Errorf("%s: two threads give another answer", name))
	}
	gain := ours.Wall.Seconds() / two.Wall.Seconds()
	s.Target(name+", two threads", harness.Time(two.Wall.Seconds()), "one: "+harness.Time(ours.Wall.Seconds()),
		fmt.Sprintf("%.2fx", gain), "≥ 1.7x", gain >= 1.7)
	return ratio
}

// compare runs msolve, checks that both count the same, and reports processor time and peak memory.
func (s suite) compare(name string, ours harness.Usage, atLeast float64, args []string, counts func(theirs string) (int, int)) float64 {
	if s.msolve == "" {
		s.Row(name, harness.Time(ours.CPU.Seconds())+", "+harness.Bytes(ours.PeakBytes), "")
		return 0
	}
	theirs := s.Run(s.msolve, args...)
	if a, b := counts(theirs.Stdout); a != b {
		s.Check(fmt.Errorf("%s: slpc counts %d and msolve %d", name, a, b))
	}
	ratio := s.Speed(name, ours.CPU.Seconds(), "msolve", theirs.CPU.Seconds(), atLeast)
	if theirs.PeakBytes > 0 {
		memory := float64(ours.PeakBytes) / float64(theirs.PeakBytes)
		s.Target(name+", peak memory", harness.Bytes(ours.PeakBytes), "msolve "+harness.Bytes(theirs.PeakBytes),
			fmt.Sprintf("%.2fx", memory), "≤ 2x", memory <= 2)
	}
	return ratio
}
