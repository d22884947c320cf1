// Command roots measures slpc roots beside PARI/GP's polroots: all complex roots to 16 digits, as
// the CPU time of a whole process on one thread.
package main

import (
	"context"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"strings"
	"time"

	"github.com/slpc-dev/slpc/bench/internal/harness"
)

func main() {
	harness.Main("Roots of one polynomial", func(s *harness.Suite) {
		gp, _ := s.Peer("gp")
		compare(s, gp, "random degree 1,000", random(1000), 1000, 5)
		compare(s, gp, "Wilkinson 100", wilkinson(100), 100, 5)
		compare(s, gp, "random degree 200", random(200), 200, 0)
		compare(s, gp, "Wilkinson 100, plus x^99/2^23", wilkinson(100)+" + x^99/2^23", 100, 0)
		compare(s, gp, "Mignotte 100", "x^100 - 2*(101*x - 1)^2", 100, 0)
		if s.Full {
			compare(s, "", "random degree 4,000", random(4000), 4000, 0)
			compare(s, gp, "Wilkinson 400", wilkinson(400), 400, 0)
		}
	})
}

// random returns a polynomial with seeded odd coefficients below 1,000.
func random(degree int) string {
	source, terms := rand.New(rand.NewPCG(1, uint64(degree))), make([]string, degree+1)
	for k := range terms {
		terms[k] = fmt.Sprintf("(%d)*x^%d", 2*source.IntN(1000)-999, k)
	}
	return strings.Join(terms, " + ")
}

func wilkinson(degree int) string {
	factors := make([]string, degree)
	for k := range factors {
		factors[k] = fmt.Sprintf("(x - %d)", k+1)
	}
	return strings.Join(factors, "*")
}

func compare(s *harness.Suite, gp, name, polynomial string, degree int, atLeast float64) {
	if !s.Wants(name) {
		return
	}
	command := exec.Command(s.Slpc(), "roots", s.Write("polynomial.txt", polynomial), "--json", "--threads", "1")
	command.Env = append(os.Environ(), "GOMAXPROCS=1")
	ours := s.Measure(command)
	var answer struct{ Solutions []json.RawMessage }
	if s.Check(json.Unmarshal([]byte(ours.Stdout), &answer)); len(answer.Solutions) != degree {
		s.Check(fmt.Errorf("%s: slpc found %d roots", name, len(answer.Solutions)))
	}
	if gp == "" {
		s.Row(name, harness.Time(ours.CPU.Seconds()), "")
		return
	}
	script := fmt.Sprintf("default(nbthreads, 1);\ndefault(realprecision, 16);\nprint(#polroots(%s));\nquit\n", polynomial)
	// The peer is slow at degree 1,000, so without -full it is stopped, which gives a lower bound.
	limit := 20 * time.Second
	if s.Full {
		limit = time.Hour
	}
	ctx, cancel := context.WithTimeout(context.Background(), limit)
	defer cancel()
	peer, err := harness.Try(exec.CommandContext(ctx, gp, "-q", "-f", "-s", "1G", s.Write("polynomial.gp", script)))
	peerName := "PARI/GP"
	if ctx.Err() != nil {
		peerName += ", stopped unfinished after"
	} else if s.Check(err); strings.TrimSpace(peer.Stdout) != fmt.Sprint(degree) {
		s.Check(fmt.Errorf("%s: gp printed %q", name, peer.Stdout))
	}
	s.Speed(name, ours.CPU.Seconds(), peerName, peer.CPU.Seconds(), atLeast)
}
