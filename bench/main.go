// Bench runs every suite of benchmarks, one after another, and prints their tables as Markdown:
//
//	go run ./bench [-full] [-only REGEXP]
//
// Each folder below this one that uses the harness is a suite, and runs alone with the same flags.
// Peers are found on PATH; a row says when one is missing.
package main

import (
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
)

const root = "github.com/slpc-dev/slpc/bench"

func main() {
	if err := runAll(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func runAll(flags []string) error {
	list := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, root+"/...")
	list.Stderr = os.Stderr
	packages, err := list.Output()
	if err != nil {
		return err
	}
	var failed []string
	for line := range strings.Lines(string(packages)) {
		paths := strings.Fields(line)
		if !slices.Contains(paths[1:], root+"/internal/harness") {
			continue
		}
		suite := exec.Command("go", append([]string{"run", paths[0]}, flags...)...)
		suite.Stdout, suite.Stderr = os.Stdout, os.Stderr
		if suite.Run() != nil {
			failed = append(failed, paths[0])
		}
	}
	if failed != nil {
		return fmt.Errorf("these suites did not finish: %s", strings.Join(failed, ", "))
	}
	return nil
}
