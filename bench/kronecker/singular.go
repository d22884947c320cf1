package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"strings"

	"github.com/slpc-dev/slpc/bench/internal/harness"
	"github.com/slpc-dev/slpc/internal/family"
)

func decompositions(s *harness.Suite) {
	singular, found := s.Peer("Singular")
	if !found {
		return
	}
	type group struct {
		name    string
		systems []string
	}
	groups := []group{{name: "10 planted unions"}, {"cyclic 4", []string{family.System("cyclic", 4, 0)}}}
	for seed := range uint64(10) {
		text, _ := family.Planted(100+seed, 0)
		groups[0].systems = append(groups[0].systems, text)
	}
	for _, path := range flag.Args() {
		text, err := os.ReadFile(path)
		s.Check(err)
		groups = append(groups, group{path, []string{string(text)}})
	}
	for _, g := range groups {
		if name := "decompose " + g.name; s.Wants(name) {
			seconds, agreed := 0.0, 0
			for _, text := range g.systems {
				usage := s.Run(s.Slpc(), "decompose", "--json", "--threads", "1", s.Write("union.ms", text))
				seconds += usage.CPU.Seconds()
				verdict := s.Run(singular, "-q", s.Write("check.sing", script(s, text, usage.Stdout)))
				if strings.TrimSpace(verdict.Stdout) == "agree" {
					agreed++
				}
			}
			s.Target(name, harness.Time(seconds), fmt.Sprintf("Singular agrees on %d", agreed), "", "all agree", agreed == len(g.systems))
		}
	}
}

// script makes Singular group the minimal primes by dimension, modulo a prime, and compare each group
// with a component: its degree, and its ideal with the radical of the equations.
func script(s *harness.Suite, system, answer string) string {
	var ours struct {
		Components []struct {
			Dimension, Degree int
			Equations         []string
		}
	}
	s.Check(json.Unmarshal([]byte(answer), &ours))
	lines := strings.SplitN(system, "\n", 3)
	var text strings.Builder
	fmt.Fprintf(&text, `LIB "primdec.lib";
ring r = 536870909, (%s), dp;
list minimal = minAssGTZ(ideal(%s));
int good = 1; int matched; int k; ideal part; ideal ours;
`, lines[0], lines[2])
	for _, c := range ours.Components {
		fmt.Fprintf(&text, `part = 1;
for (k = 1; k <= size(minimal); k++) { if (dim(std(minimal[k])) == %d) { part = intersect(part, minimal[k]); matched++; } }
part = std(part);
ours = std(radical(ideal(%s)));
good = good && mult(part) == %d && size(reduce(ours, part)) == 0 && size(reduce(part, ours)) == 0;
`, c.Dimension, strings.Join(c.Equations, ", "), c.Degree)
	}
	text.WriteString(`if (good && matched == size(minimal)) { "agree"; } else { "differ"; }` + "\nquit;\n")
	return text.String()
}
