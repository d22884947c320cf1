package clustertest

import (
	"bytes"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/slpc-dev/slpc/internal/testkit"
)

// deadline only keeps a hang from lasting. No test is timed.
const deadline = 3 * time.Minute

// slpc is the path of the command.
var slpc string

func TestMain(m *testing.M) {
	if config := os.Getenv(serverVariable); config != "" {
		serve(config)
	}
	// The tests mostly wait, so more of them run at once than there are cores.
	_ = flag.Set("test.parallel", "8")
	dir, err := os.MkdirTemp("", "clustertest")
	if err != nil {
		panic(err)
	}
	slpc = filepath.Join(dir, "slpc.exe")
	build, status := exec.Command("go", "build", "-o", slpc, "./cmd/slpc"), 1
	build.Dir, build.Stderr = "../..", os.Stderr
	if build.Run() == nil {
		status = m.Run()
	}
	_ = os.RemoveAll(dir)
	os.Exit(status)
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for start := time.Now(); !holds(); time.Sleep(2 * time.Millisecond) {
		if time.Since(start) > deadline {
			t.Fatalf("still waiting for %s", what)
		}
	}
}

type buffer struct {
	mutex sync.Mutex
	data  bytes.Buffer
}

func (b *buffer) Write(data []byte) (int, error) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.data.Write(data)
}

func (b *buffer) String() string {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.data.String()
}

// process is a program that is killed, at the latest, when its test ends.
type process struct {
	t              *testing.T
	command        *exec.Cmd
	stdout, stderr buffer
	exited         chan struct{}
}

func launch(t *testing.T, command *exec.Cmd) *process {
	t.Helper()
	p := &process{t: t, command: command, exited: make(chan struct{})}
	if command.Stderr = &p.stderr; command.Stdout == nil {
		command.Stdout = &p.stdout
	}
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	go func() {
		_ = command.Wait()
		close(p.exited)
	}()
	t.Cleanup(func() {
		if p.kill(); t.Failed() {
			t.Logf("%s\n%s", strings.Join(command.Args[1:], " "), &p.stderr)
		}
	})
	return p
}

func start(t *testing.T, args ...string) *process {
	t.Helper()
	return launch(t, exec.Command(slpc, args...))
}

func (p *process) kill() {
	_ = p.command.Process.Kill()
	<-p.exited
}

func (p *process) running() bool {
	select {
	case <-p.exited:
		return false
	default:
		return true
	}
}

// exits waits for the end, and wants that status.
func (p *process) exits(status int) *process {
	p.t.Helper()
	eventually(p.t, "the end of a process", func() bool { return !p.running() })
	if got := p.command.ProcessState.ExitCode(); got != status {
		p.t.Fatalf("exit status %d, want %d", got, status)
	}
	return p
}

// says waits for a text on standard error.
func (p *process) says(text string) *process {
	p.t.Helper()
	said := func() bool { return strings.Contains(p.stderr.String(), text) }
	eventually(p.t, fmt.Sprintf("%q", text), func() bool { return said() || !p.running() })
	if !said() {
		p.t.Fatalf("the process ended without saying %q", text)
	}
	return p
}

// tall needs some hundreds of primes, each at little cost.
const tall = "x^2 + 7^2500*y - 3^3000, y^2 - 5^2000*x - 1"

// problem is a command, and what it prints when it runs by itself.
type problem struct {
	t    *testing.T
	args []string
	want string
}

func newProblem(t *testing.T, text string, args ...string) problem {
	file := filepath.Join(t.TempDir(), "system.txt")
	testkit.WriteFile(t, file, text)
	p := problem{t: t, args: append(args, file, "--threads", "1")}
	p.want = p.start().exits(0).stdout.String()
	return p
}

// solving prints the representation too, which shows every number that was recovered.
func solving(t *testing.T, text string) problem { return newProblem(t, text, "solve", "--rur") }

func (p problem) with(flags ...string) []string {
	return append(append([]string{}, p.args...), flags...)
}

func (p problem) start(flags ...string) *process { return start(p.t, p.with(flags...)...) }

func (p problem) solvedBy(run *process) *process {
	p.t.Helper()
	if got := run.exits(0).stdout.String(); got != p.want {
		p.t.Fatalf("got\n%.500s\nwant\n%.500s", got, p.want)
	}
	return run
}
