// Command optimizer measures slpc's optimiser beside FORM's, on one thread each: the length of the
// programs, the CPU time from text to program, and the speed of the compiled result.
package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/slpc-dev/slpc/bench/internal/harness"
	"github.com/slpc-dev/slpc/internal/family"
	"github.com/slpc-dev/slpc/passes"
)

// suite is the harness with the path of FORM, which is empty if that is missing.
type suite struct {
	*harness.Suite
	form string
}

// outcome is what an optimiser made of an input.
type outcome struct {
	ops     int64
	seconds float64
}

func (o outcome) String() string { return fmt.Sprintf("%d ops, %s", o.ops, harness.Time(o.seconds)) }

// goals are 10% under the best counts published for FORM on the resultants of degrees 7 and n.
var goals = map[int]int64{4: 2642, 5: 9649, 6: 31877}

func main() {
	folder := flag.String("systems", "", "a `folder` of systems, such as PHCpack's demos, to measure with their Jacobians")
	harness.Main("The optimiser", func(h *harness.Suite) {
		s := &suite{Suite: h}
		s.form, _ = s.Peer("form")
		for n := 4; n <= 6; n++ {
			s.resultant(n)
		}
		s.others()
		s.systems(*folder)
		s.depth()
		s.scaling()
	})
}

// oneThread runs a command of slpc with its garbage collector on the same one thread.
func (s *suite) oneThread(args ...string) harness.Usage {
	command := exec.Command(s.Slpc(), append(args, "--threads", "1")...)
	command.Dir, command.Env = s.Dir, append(os.Environ(), "GOMAXPROCS=1")
	return s.Measure(command)
}

func (s *suite) stats(text string, flags ...string) (passes.Stats, harness.Usage) {
	usage := s.oneThread(append([]string{"stats", s.Write("input.txt", text), "--json", "--error=false"}, flags...)...)
	var answer struct{ Functions []passes.Stats }
	s.Check(json.Unmarshal([]byte(usage.Stdout), &answer))
	return answer.Functions[0], usage
}

func (s *suite) ours(in input, level int) outcome {
	stats, usage := s.stats(strings.Join(in.texts(), ",\n"), fmt.Sprint("-O", level))
	return outcome{stats.Ops, usage.CPU.Seconds()}
}

var formTotal = regexp.MustCompile(`STATS: optimized .* : (\d+)`)

// theirs runs FORM, and also returns its program in C. Several polynomials are optimised together,
// as the coefficients of a bracketed symbol, which FORM's count leaves out.
func (s *suite) theirs(in input, level int) (outcome, string) {
	texts, bracket := in.texts(), ""
	for i := 0; i < len(texts) && len(texts) > 1; i++ {
		texts[i], bracket = fmt.Sprintf("u^%d*(%s)", i+1, texts[i]), "Bracket u;"
	}
	script := fmt.Sprintf("Off statistics;\nSymbols u,x1,...,x%d;\nLocal F = %s;\n%s\n.sort\nFormat C;\nFormat O%d,stats=on;\n#optimize F\n"+
		"#write \"TEMPORARIES `optimmaxvar_'\"\n#write \"%%O\"\n#write \"return %%e\", F\n.end\n",
		in.vars, strings.Join(texts, "\n+"), bracket, level)
	usage := s.Run(s.form, "-q", s.Write("input.frm", script))
	match := formTotal.FindStringSubmatch(usage.Stdout)
	_, program, found := strings.Cut(usage.Stdout, "TEMPORARIES ")
	if match == nil || !found {
		s.Check(fmt.Errorf("FORM gave no program for %s", in.name))
	}
	ops, err := strconv.ParseInt(match[1], 10, 64)
	s.Check(err)
	return outcome{ops, usage.CPU.Seconds()}, program
}

func ratios(ours, theirs outcome) string {
	return fmt.Sprintf("%.2f of the ops, %.2f of the time", float64(ours.ops)/float64(theirs.ops), ours.seconds/theirs.seconds)
}

func (s *suite) resultant(n int) {
	name := fmt.Sprint("resultant 7 ", n)
	if !s.Wants(name+" -O2") && !s.Wants(name+" -O3") {
		return
	}
	in, err := parse(name, family.Resultant(7, n))
	s.Check(err)
	if s.Wants(name + " -O2") {
		s.compare(in, 2, true, "no more ops, no more time")
	}
	if !s.Wants(name + " -O3") {
		return
	}
	ours, target := s.ours(in, 3), fmt.Sprintf("at most %d ops", goals[n])
	if s.form == "" || n == 6 && !s.Full {
		s.Target(name+" -O3", ours.String(), "", "", target, ours.ops <= goals[n])
		return
	}
	theirs, program := s.theirs(in, 3)
	s.Target(name+" -O3", ours.String(), "FORM O3 "+theirs.String(), ratios(ours, theirs), target+", no more time",
		ours.ops <= goals[n] && ours.seconds <= theirs.seconds)
	s.batch(in, program)
}

// compare runs both optimisers at one level. Without a target, it only reports.
func (s *suite) compare(in input, level int, withForm bool, target string) {
	name, ours := fmt.Sprintf("%s -O%d", in.name, level), s.ours(in, level)
	if s.form == "" || !withForm {
		s.Row(name, ours.String(), "")
		return
	}
	theirs, _ := s.theirs(in, level)
	if peer := fmt.Sprintf("FORM O%d %s", level, theirs); target == "" {
		s.Row(name, ours.String(), peer)
	} else {
		s.Target(name, ours.String(), peer, ratios(ours, theirs), target, ours.ops <= theirs.ops && ours.seconds <= theirs.seconds)
	}
}

func (s *suite) others() {
	for _, in := range []input{
		discriminant(6), discriminant(7), discriminant(8),
		sparseProduct(2, 50, 10, 5), sparseProduct(3, 15, 8, 4), sparseProduct(4, 10, 5, 3), sparseProduct(2, 40, 4, 5),
		sparseProduct(1, 2000, 8, 8),
	} {
		if s.Wants(in.name) {
			s.compare(in, 2, true, "")
			s.compare(in, 3, s.Full || len(in.polys[0]) < 1500, "")
		}
	}
}

// systems reports on systems with their Jacobians: each of the families, and a folder's in sum.
func (s *suite) systems(folder string) {
	for _, c := range []struct {
		family string
		n      int
	}{{"katsura", 12}, {"cyclic", 10}, {"eco", 12}, {"noon", 8}} {
		if name := fmt.Sprintf("%s %d with Jacobian", c.family, c.n); s.Wants(name) {
			in, err := parse(name, family.System(c.family, c.n, 0))
			s.Check(err)
			s.compare(in.withJacobian(), 2, true, "")
			s.compare(in.withJacobian(), 3, true, "")
		}
	}
	if folder == "" || s.form == "" {
		return
	}
	files, err := os.ReadDir(folder)
	s.Check(err)
	var inputs []input
	for _, file := range files {
		// FORM takes neither complex coefficients nor what is no system at all.
		if text, err := os.ReadFile(filepath.Join(folder, file.Name())); err == nil && s.Wants("systems "+file.Name()) {
			if in, err := parse(file.Name(), string(text)); err == nil {
				inputs = append(inputs, in.withJacobian())
			}
		}
	}
	for level := 2; len(inputs) > 0 && (level == 2 || level == 3 && s.Full); level++ {
		s.summarize(inputs, level)
	}
}

func (s *suite) summarize(inputs []input, level int) {
	var ourTotal, theirTotal outcome
	logRatio, longer := 0.0, 0
	for _, in := range inputs {
		ours := s.ours(in, level)
		theirs, _ := s.theirs(in, level)
		ourTotal = outcome{ourTotal.ops + ours.ops, ourTotal.seconds + ours.seconds}
		theirTotal = outcome{theirTotal.ops + theirs.ops, theirTotal.seconds + theirs.seconds}
		if logRatio += math.Log(float64(ours.ops) / float64(theirs.ops)); ours.ops > theirs.ops {
			longer++
			s.Row(fmt.Sprintf("%s with Jacobian -O%d", in.name, level), ours.String(), fmt.Sprintf("FORM O%d %s", level, theirs))
		}
	}
	s.Row(fmt.Sprintf("%d systems with Jacobians -O%d: %.2f of the ops (geometric mean), longer on %d",
		len(inputs), level, math.Exp(logRatio/float64(len(inputs))), longer), ourTotal.String(), fmt.Sprintf("FORM O%d %s", level, theirTotal))
}

func (s *suite) depth() {
	for _, c := range []struct {
		name, text string
		most       int64
	}{
		{"depth of a sum of 1,024 terms", "func F(x[1024]) {\ns = x[0]\nfor i in 1..<1024 { s = s + x[i] }\nreturn s\n}", 10},
		{"depth of a Horner chain of degree 1,023", "func F(x, a[1024]) {\ns = a[0]\nfor i in 1..<1024 { s = s*x + a[i] }\nreturn s\n}", 25},
	} {
		if s.Wants(c.name) {
			stats, _ := s.stats(c.text, "--optimize", "depth")
			s.Target(c.name, fmt.Sprintf("%d, in %d ops", stats.Depth, stats.Ops), "", "", fmt.Sprint("at most ", c.most), stats.Depth <= c.most)
		}
	}
}

// scaling compares the cost of the default level per byte of input, on one resultant and on one over ten times its size.
func (s *suite) scaling() {
	const name, most = "growth from resultant 7 6 to 8 7", 1.5
	if !s.Wants(name) {
		return
	}
	small, large := family.Resultant(7, 6), family.Resultant(8, 7)
	_, first := s.stats(small)
	_, second := s.stats(large)
	spell := func(text string, u harness.Usage) string {
		return fmt.Sprintf("%s in %s and %s", harness.Bytes(int64(len(text))), harness.Time(u.CPU.Seconds()), harness.Bytes(u.PeakBytes))
	}
	ratio := second.CPU.Seconds() / first.CPU.Seconds() * float64(len(small)) / float64(len(large))
	s.Target(name, spell(small, first)+"; "+spell(large, second), "", fmt.Sprintf("%.2f of the time per byte", ratio), fmt.Sprint("at most ", most), ratio <= most)
}
