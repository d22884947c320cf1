// Command kronecker measures the solvers that do not expand their input, beside msolve, and compares
// decompositions with Singular's. Further systems to decompose may be named as arguments, in msolve's form.
package main

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"time"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/bench/internal/harness"
	"github.com/slpc-dev/slpc/examples/deformation"
	"github.com/slpc-dev/slpc/examples/determinant"
	"github.com/slpc-dev/slpc/internal/family"
)

const prime = 1073741827

func main() {
	harness.Main("Geometry without expansion (CPU time, one thread)", func(s *harness.Suite) {
		showcase(s)
		families(s)
		growth(s)
		dimension(s)
		decompositions(s)
	})
}

// solve runs the command and checks the number of solutions.
func solve(s *harness.Suite, solutions int, args ...string) harness.Usage {
	usage := s.Run(s.Slpc(), append([]string{"solve", "--json", "--threads", "1"}, args...)...)
	var answer struct{ Distinct int }
	s.Check(json.Unmarshal([]byte(usage.Stdout), &answer))
	if answer.Distinct != solutions {
		s.Check(fmt.Errorf("%v: %d solutions, want %d", args, answer.Distinct, solutions))
	}
	return usage
}

func showcase(s *harness.Suite) {
	for _, c := range []struct {
		field, char string
		seconds     float64
	}{{"modulo a 31-bit prime", fmt.Sprint(prime), 2}, {"over Q", "0", 30}} {
		if name := "14x14 determinant in 20 unknowns, " + c.field; s.Wants(name) {
			usage := solve(s, 28, s.Write("determinant.slp", determinant.Program), "--char", c.char, "--complex")
			s.Target(name, harness.Time(usage.CPU.Seconds())+", "+harness.Bytes(usage.PeakBytes), "", "",
				fmt.Sprintf("%g s, 500 MB", c.seconds), usage.CPU.Seconds() <= c.seconds && usage.PeakBytes < 500e6)
		}
	}
}

func count(name string, n int) int {
	if name == "heat" {
		return int(math.Round(math.Pow(3, float64(n))))
	}
	return 1 << n
}

func byKronecker(s *harness.Suite, name string, n int) float64 {
	return solve(s, count(name, n), s.Write("system.ms", family.System(name, n, prime)), "--method", "kronecker").CPU.Seconds()
}

// byDeformation returns elapsed time, since it runs in this process.
func byDeformation(s *harness.Suite, name string, n int) float64 {
	field, err := ring.NewPrime(prime)
	s.Check(err)
	f, start := deformation.Wright(n), time.Now()
	if name == "heat" {
		f = deformation.Heat(n)
	}
	_, err = f.Solve(context.Background(), field)
	s.Check(err)
	return time.Since(start).Seconds()
}

func families(s *harness.Suite) {
	msolve, found := s.Peer("msolve")
	for _, c := range []struct {
		name   string
		n      int
		target float64
	}{{"heat", 8, 1}, {"heat", 7, 0}, {"wright", 10, 0}, {"quadrics", 9, 0}} {
		label := fmt.Sprintf("%s %d modulo %d, --method kronecker", c.name, c.n, prime)
		if !s.Wants(label) {
			continue
		}
		ours := byKronecker(s, c.name, c.n)
		if !found {
			s.Row(label, harness.Time(ours), "")
			continue
		}
		peer := s.Run(msolve, "-l", "44", "-P", "2", "-f", "system.ms", "-o", "msolve.out")
		s.Speed(label, ours, "msolve", peer.CPU.Seconds(), c.target)
	}
}

// growth gives the exponent e in time = solutions^e. Each further unknown also lengthens the program
// and widens the Jacobian matrix, so it gives the exponent for the time per unknown too.
func growth(s *harness.Suite) {
	for _, c := range []struct {
		method, name string
		from, to     int
		measure      func(*harness.Suite, string, int) float64
	}{
		{"kronecker", "wright", 7, 10, byKronecker},
		{"kronecker", "quadrics", 7, 9, byKronecker},
		{"deformation", "wright", 6, 8, byDeformation},
		{"deformation", "heat", 4, 6, byDeformation},
	} {
		if s.Full {
			c.to++
		}
		label := fmt.Sprintf("growth of %s on %s %d to %d", c.method, c.name, c.from, c.to)
		if !s.Wants(label) {
			continue
		}
		var times []float64
		var texts []string
		for n := c.from; n <= c.to; n++ {
			times = append(times, c.measure(s, c.name, n))
			texts = append(texts, harness.Time(times[len(times)-1]))
		}
		slower, larger := math.Log(times[len(times)-1]/times[0]), math.Log(float64(count(c.name, c.to-c.from)))
		perUnknown := (slower - math.Log(float64(c.to)/float64(c.from))) / larger
		s.Target(label, strings.Join(texts, ", "), "", fmt.Sprintf("exponent %.2f; %.2f per unknown", slower/larger, perUnknown),
			"about 2", perUnknown < 2.4)
	}
}

func dimension(s *harness.Suite) {
	random := rand.New(rand.NewPCG(60, 40))
	for _, kind := range []string{"homogeneous", "dense"} {
		name := "dimension for two " + kind + " polynomials of degrees 60 and 40"
		if !s.Wants(name) {
			continue
		}
		var text strings.Builder
		for _, degree := range []int{60, 40} {
			for d := degree; d == degree || d >= 0 && kind == "dense"; d-- {
				for i := range d + 1 {
					fmt.Fprintf(&text, "%+d*x^%d*y^%d", (1+random.IntN(99))*(1-2*random.IntN(2)), i, d-i)
				}
			}
			text.WriteString(",\n")
		}
		// The best of a few runs, since starting the process is much of the time.
		usage := s.Run(s.Slpc(), "dim", "--json", s.Write("pair.txt", text.String()))
		for range 4 {
			usage.CPU = min(usage.CPU, s.Run(s.Slpc(), "dim", "--json", "pair.txt").CPU)
		}
		var answer struct{ Dimension, Degree int }
		s.Check(json.Unmarshal([]byte(usage.Stdout), &answer))
		s.Target(name, harness.Time(usage.CPU.Seconds()), "", "", "0.1 s", usage.CPU.Seconds() <= 0.1 && answer.Dimension == 0 && answer.Degree == 2400)
	}
}
