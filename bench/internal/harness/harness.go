// Package harness is what the benchmark suites share: a scratch folder, a built slpc, peers found on
// PATH, timing, and one table of results beside their targets.
package harness

import (
	"bytes"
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
)

// Suite is one run of a suite. Its methods end the process on a failure.
type Suite struct {
	// Full asks for the long cases too.
	Full bool
	// Dir is a scratch folder, removed at the end.
	Dir  string
	only *regexp.Regexp
	slpc string
}

// Main parses the flags and runs a suite.
func Main(title string, body func(*Suite)) {
	s := &Suite{}
	flag.BoolVar(&s.Full, "full", false, "also run the long cases")
	only := flag.String("only", "", "run only the cases that match this regular expression")
	flag.Parse()
	var err error
	s.only, err = regexp.Compile(*only)
	s.Check(err)
	s.Dir, err = os.MkdirTemp("", "slpc-bench")
	s.Check(err)
	fmt.Printf("\n## %s\n\n| case | slpc | peer | ratio | target | |\n| --- | --- | --- | --- | --- | --- |\n", title)
	body(s)
	s.Check(os.RemoveAll(s.Dir))
}

// Check ends the run if err is not nil.
func (s *Suite) Check(err error) {
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", errors.Join(err, os.RemoveAll(s.Dir)))
		os.Exit(1)
	}
}

// Wants reports whether -only admits a case.
func (s *Suite) Wants(name string) bool { return s.only.MatchString(name) }

// Peer returns the path of a program, or says that it is missing.
func (s *Suite) Peer(name string) (path string, found bool) {
	path, err := exec.LookPath(name)
	if err != nil {
		s.Row(name+" is not on PATH, so it is not measured", "", "")
	}
	return path, err == nil
}

// Slpc returns the path of the command, built from this checkout without cgo.
func (s *Suite) Slpc() string {
	if s.slpc == "" {
		s.slpc = filepath.Join(s.Dir, "slpc.exe")
		build := exec.Command("go", "build", "-o", s.slpc, "github.com/slpc-dev/slpc/cmd/slpc")
		build.Env = append(os.Environ(), "CGO_ENABLED=0")
		s.Measure(build)
	}
	return s.slpc
}

// Write saves a file under Dir and returns its path.
func (s *Suite) Write(name, text string) string {
	path := filepath.Join(s.Dir, name)
	s.Check(os.MkdirAll(filepath.Dir(path), 0o777))
	s.Check(os.WriteFile(path, []byte(text), 0o666))
	return path
}

// Usage is what a process cost, and what it printed.
type Usage struct {
	Wall, CPU time.Duration
	// PeakBytes is the largest resident size, or 0 where the system does not tell.
	PeakBytes int64
	Stdout    string
}

// Run runs a program in Dir.
func (s *Suite) Run(program string, args ...string) Usage {
	command := exec.Command(program, args...)
	command.Dir = s.Dir
	return s.Measure(command)
}

// Measure runs a command, which must succeed.
func (s *Suite) Measure(command *exec.Cmd) Usage {
	usage, err := Try(command)
	s.Check(err)
	return usage
}

// Try runs a command that may fail.
func Try(command *exec.Cmd) (Usage, error) {
	var stdout, stderr bytes.Buffer
	command.Stdout, command.Stderr = &stdout, &stderr
	start := time.Now()
	err := command.Run()
	usage := Usage{Wall: time.Since(start), Stdout: stdout.String()}
	if state := command.ProcessState; state != nil {
		usage.CPU, usage.PeakBytes = state.UserTime()+state.SystemTime(), peakBytes(state)
	}
	if err != nil {
		err = fmt.Errorf("%s: %w\n%s", strings.Join(command.Args, " "), err, &stderr)
	}
	return usage, err
}

// Best returns the seconds that one call of f takes, as the least over several batches of calls.
func Best(f func()) float64 {
	const batch, total = 5 * time.Millisecond, 300 * time.Millisecond
	best, calls := math.Inf(1), 1
	for start, rounds := time.Now(), 0; time.Since(start) < total || rounds < 3; {
		began := time.Now()
		for range calls {
			f()
		}
		if took := time.Since(began); took < batch {
			calls *= 2
		} else {
			best, rounds = min(best, took.Seconds()/float64(calls)), rounds+1
		}
	}
	return best
}
