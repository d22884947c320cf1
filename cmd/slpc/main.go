// Command slpc compiles straight-line programs to Go, and solves polynomial systems.
// Run "slpc help" for its commands.
package main

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"sync"
	"syscall"

	"github.com/spf13/cobra"
)

// The exit statuses besides 0, which goes with every answer.
const (
	exitBadInput = 1
	exitBadUsage = 2
)

// commands is filled by the file of each command.
var commands []func(*app) *cobra.Command

func register(command func(*app) *cobra.Command) { commands = append(commands, command) }

// app is the outside world of one run.
type app struct {
	stdin io.Reader
	// stdout is flushed when the command ends, which is where a failed write is reported.
	stdout *bufio.Writer
	stderr io.Writer
	status statusLine
	// undisturbed is held for reading by work that an interrupt waits for.
	undisturbed sync.RWMutex
}

// usageError is a mistake in the command line, as opposed to one in the input.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second interrupt ends the process at once
	os.Exit(run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	a := &app{stdin: stdin, stderr: stderr}
	a.stdout = bufio.NewWriter(output{stdout, &a.status})
	a.status.attach(stderr)
	root := &cobra.Command{
		Use:   "slpc",
		Short: "Compile straight-line programs to Go, and solve polynomial systems",
		Long: `slpc compiles straight-line programs to Go, and solves polynomial systems.

FILE is a program in the .slp language, or a plain system: a list of polynomials,
or a file in msolve's or PHCpack's form. "-" reads standard input.`,
		Version: version(), SilenceUsage: true, SilenceErrors: true,
	}
	// What goes wrong before a command starts is a mistake in the command line.
	started := false
	for _, command := range commands {
		c := command(a)
		body := c.RunE
		c.RunE = func(c *cobra.Command, args []string) error {
			started = true
			return a.supervise(c, func() error { return body(c, args) })
		}
		root.AddCommand(c)
	}
	root.SetArgs(args)
	root.SetOut(a.stdout)
	root.SetErr(stderr)
	ran, err := root.ExecuteContextC(ctx)
	a.status.clear()
	if errors.As(err, &abandoned{}) {
		return a.report(ran, err, started) // the command still owns the output
	}
	if flushErr := a.stdout.Flush(); err == nil && flushErr != nil {
		started, err = true, flushErr
	}
	return a.report(ran, err, started)
}

func (a *app) report(c *cobra.Command, err error, started bool) int {
	switch {
	case err == nil:
		return 0
	case !started || errors.As(err, &usageError{}):
		fmt.Fprintf(a.stderr, "slpc: %v\nRun '%s --help' for usage.\n", err, c.CommandPath())
		return exitBadUsage
	case errors.Is(err, context.DeadlineExceeded):
		fmt.Fprintln(a.stderr, "slpc: stopped at the time limit set by --timeout")
	case errors.Is(err, context.Canceled):
		fmt.Fprintln(a.stderr, "slpc: interrupted")
	default:
		fmt.Fprintln(a.stderr, err)
	}
	return exitBadInput
}

// printJSON writes a value as one line.
func printJSON[T any](a *app, value T) error {
	encoder := json.NewEncoder(a.stdout)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}
