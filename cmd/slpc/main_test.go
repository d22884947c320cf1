package main

import (
	"errors"
	"io"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"slpc": main}) }

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{Dir: "testdata/script", Cmds: map[string]func(*testscript.TestScript, bool, []string){
		// "status N args..." runs slpc and wants the exit status N.
		"status": func(script *testscript.TestScript, _ bool, args []string) {
			err, got := script.Exec("slpc", args[1:]...), 0
			if exit := (*exec.ExitError)(nil); errors.As(err, &exit) {
				got = exit.ExitCode()
			} else {
				script.Check(err)
			}
			if strconv.Itoa(got) != args[0] {
				script.Fatalf("exit status %d, want %s", got, args[0])
			}
		},
	}})
}

func TestTheTimeLimitStopsACommandThatIsBlocked(t *testing.T) {
	stdin, neverWritten := io.Pipe()
	defer func() { _ = neverWritten.Close() }()
	var stderr strings.Builder
	status := run(t.Context(), []string{"eval", "-", "--timeout", "0.01"}, stdin, io.Discard, &stderr)
	if status != exitBadInput || !strings.Contains(stderr.String(), "time limit") {
		t.Errorf("status %d: %s", status, &stderr)
	}
}

func TestAClosedPipeIsReportedAndLeavesAWholePackage(t *testing.T) {
	reader, closed := io.Pipe()
	_ = reader.Close()
	args := []string{"gen", "-", "--params", "a", "--with", "solve", "-o", t.TempDir()}
	var stderr strings.Builder
	if status := run(t.Context(), args, strings.NewReader("x^2 - a"), closed, &stderr); status != exitBadInput {
		t.Errorf("status %d: %s", status, &stderr)
	}
	if status := run(t.Context(), append(args, "--check"), strings.NewReader("x^2 - a"), io.Discard, &stderr); status != 0 {
		t.Errorf("status %d: %s", status, &stderr)
	}
}
