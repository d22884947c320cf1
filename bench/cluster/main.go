// Command cluster measures what a checkpoint costs and what a second worker gains, and the shares of a
// solve that the model of larger clusters is made from. It needs nats-server on PATH.
package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/slpc-dev/slpc/bench/internal/harness"
	"github.com/slpc-dev/slpc/internal/family"
)

// rounds is how often each of two things is timed, in turns. The least time counts.
const rounds = 2

type suite struct {
	*harness.Suite
	file string
	// answer is what the first solve printed, and every other must.
	answer string
}

func main() {
	harness.Main("Long solves", func(h *harness.Suite) {
		s := &suite{Suite: h, file: h.Write("system.ms", family.System("katsura", 10, 0))}
		if name := "katsura 10, checkpoint"; s.Wants(name) {
			s.checkpoint(name)
		}
		if name := "katsura 10, two workers"; s.Wants(name) {
			if server, found := s.Peer("nats-server"); found {
				s.Check(s.workers(name, server))
			}
		}
		for size := 10; size == 10 || s.Full && size <= 11; size++ {
			if name := fmt.Sprint("katsura ", size, ", shares"); s.Wants(name) {
				s.shares(name, family.System("katsura", size, 0))
			}
		}
	})
}

// solve returns the seconds that a solve takes.
func (s *suite) solve(flags ...string) (float64, error) {
	usage, err := harness.Try(exec.Command(s.Slpc(), append([]string{"solve", "--method", "rur", s.file}, flags...)...))
	if s.answer == "" {
		s.answer = usage.Stdout
	}
	if err == nil && usage.Stdout != s.answer {
		err = fmt.Errorf("the answer differs with %v", flags)
	}
	return usage.Wall.Seconds(), err
}

func (s *suite) checkpoint(name string) {
	plain, kept := math.Inf(1), math.Inf(1)
	for round := range rounds {
		without, err := s.solve("--threads", "1")
		s.Check(err)
		with, err := s.solve("--threads", "1", "--checkpoint", filepath.Join(s.Dir, fmt.Sprint("checkpoint", round)))
		s.Check(err)
		plain, kept = min(plain, without), min(kept, with)
	}
	cost := 100 * (kept/plain - 1)
	s.Target(name, harness.Time(kept), "without: "+harness.Time(plain), fmt.Sprintf("%+.1f%%", cost), "< 3%", cost < 3)
}

// workers returns its errors, so that the processes it has started are ended.
func (s *suite) workers(name, server string) error {
	slpc := s.Slpc()
	address, stop, err := background("Listening for client connections on ", server, "-js", "-sd", s.Dir, "-a", "127.0.0.1", "-p", "-1")
	if err != nil {
		return err
	}
	defer stop()
	with := func(count int) (float64, error) {
		for range count {
			_, stop, err := background("waiting for jobs", slpc, "worker", "--threads", "1", "--cluster", address)
			if err != nil {
				return 0, err
			}
			defer stop()
		}
		return s.solve("--cluster", address, "--timeout", "10m")
	}
	times := []float64{math.Inf(1), math.Inf(1)}
	for round := range 2 * rounds {
		took, err := with(1 + round%2)
		if err != nil {
			return err
		}
		times[round%2] = min(times[round%2], took)
	}
	s.Speed(name, times[1], "one:", times[0], 1.6)
	return nil
}

// background starts a program, waits until it writes a text to standard error, and returns the rest of that line.
func background(text, program string, args ...string) (rest string, stop func(), err error) {
	command := exec.Command(program, args...)
	stderr, err := command.StderrPipe()
	if err != nil {
		return "", nil, err
	}
	if err := command.Start(); err != nil {
		return "", nil, err
	}
	stop = func() {
		_ = command.Process.Signal(os.Kill)
		_ = command.Wait()
	}
	last := ""
	for lines := bufio.NewScanner(stderr); lines.Scan(); {
		last = lines.Text()
		if _, rest, found := strings.Cut(last, text); found {
			go func() { _, _ = io.Copy(io.Discard, stderr) }()
			return rest, stop, nil
		}
	}
	stop()
	return "", nil, errors.New(program + " did not start: " + last)
}
