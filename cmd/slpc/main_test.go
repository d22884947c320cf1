package main

import (
	"errors"
	"os/exec"
	"strconv"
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
