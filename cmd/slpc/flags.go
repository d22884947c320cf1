package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/slpc-dev/slpc"
	"github.com/slpc-dev/slpc/internal/syntax"
	"github.com/slpc-dev/slpc/ir"
)

// The flags here mean the same in every command that has them.

// inputFlags say how to read FILE.
type inputFlags struct {
	vars, params nameList
	defines      []string
	char         optionalUint
	function     string
}

func (f *inputFlags) add(c *cobra.Command) {
	flags := c.Flags()
	flags.Var(&f.vars, "vars", "order of the unknowns of a plain system, as x,y,z")
	flags.Var(&f.params, "params", "names of a plain system that are parameters, as a,b")
	flags.Var(&f.char, "char", "characteristic of the field: 0 or a prime")
	flags.StringArrayVarP(&f.defines, "define", "D", nil, "replace a const of the program, as `name=value`")
	flags.StringVar(&f.function, "func", "", "the function of a program to use")
}

// read returns the contents of a file, or of standard input for "-", and its name for messages.
func (a *app) read(path string) (name string, data []byte, err error) {
	name, reader := "<stdin>", a.stdin
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return "", nil, err
		}
		defer func() { _ = file.Close() }()
		name, reader = path, file
	}
	data, err = io.ReadAll(io.LimitReader(reader, syntax.MaxBytes+1))
	return name, data, err
}

// load reads and parses FILE.
func (a *app) load(path string, f *inputFlags) (*slpc.Source, error) {
	name, data, err := a.read(path)
	if err != nil {
		return nil, err
	}
	return f.parse(name, data)
}

func (f *inputFlags) parse(name string, data []byte) (*slpc.Source, error) {
	options := slpc.ParseOptions{Vars: f.vars, Params: f.params, Characteristic: f.char.value, Defines: map[string]string{}}
	for _, group := range f.defines {
		for _, define := range syntax.Split(group) {
			name, value, ok := strings.Cut(define, "=")
			if !ok {
				return nil, usagef("--define takes name=value, not %q", define)
			}
			options.Defines[strings.TrimSpace(name)] = value
		}
	}
	return slpc.Parse(name, data, options)
}

// loadFunc returns the function that FILE and --func name, as written, over the file's own field.
func (a *app) loadFunc(ctx context.Context, path string, f *inputFlags) (*ir.Func, error) {
	source, err := a.load(path, f)
	if err != nil {
		return nil, err
	}
	return source.Func(ctx, f.function, source.Domain())
}

// runFlags bound and seed a computation.
type runFlags struct {
	threads int
	timeout seconds
	seed    uint64
}

const defaultSeed = 1

// add adds --timeout, --threads and --seed.
func (f *runFlags) add(c *cobra.Command) {
	f.addTimeout(c)
	f.addThreads(c)
	c.Flags().Uint64Var(&f.seed, "seed", defaultSeed, "seed of the random choices")
}

func (f *runFlags) addThreads(c *cobra.Command) {
	f.threads = runtime.GOMAXPROCS(0)
	c.Flags().Var((*threadCount)(&f.threads), "threads", "number of threads (default: all cores)")
}

// addTimeout adds the flag that [app.supervise] reads.
func (f *runFlags) addTimeout(c *cobra.Command) {
	c.Flags().Var(&f.timeout, "timeout", "stop after this long, as 90 (seconds) or 1h30m")
}

// threadCount is the flag --threads. Setting it holds the whole process to it, the collector included.
type threadCount int

func (t *threadCount) Type() string   { return "N" }
func (t *threadCount) String() string { return "" }

func (t *threadCount) Set(text string) error {
	const most = 4096
	n, err := strconv.Atoi(text)
	if err != nil || n < 0 || n > most {
		return fmt.Errorf("it must lie between 1 and %d", most)
	}
	if n > 0 {
		*t = threadCount(n)
		runtime.GOMAXPROCS(min(n, runtime.NumCPU()))
	}
	return nil
}

func addJSON(c *cobra.Command, asJSON *bool) {
	c.Flags().BoolVar(asJSON, "json", false, "print JSON for programs")
}

// nameList is a flag of names with commas between them. It may be repeated.
type nameList []string

func (l *nameList) String() string { return strings.Join(*l, ",") }
func (l *nameList) Type() string   { return "names" }

func (l *nameList) Set(text string) error {
	*l = append(*l, syntax.Split(text)...)
	return nil
}

type optionalUint struct{ value *uint64 }

func (o *optionalUint) Type() string { return "P" }

func (o *optionalUint) String() string {
	if o.value == nil {
		return ""
	}
	return fmt.Sprint(*o.value)
}

func (o *optionalUint) Set(text string) error {
	n, err := strconv.ParseUint(text, 10, 64)
	if err != nil {
		return errors.New("it must be a whole number below 2^64")
	}
	o.value = &n
	return nil
}

// seconds is a duration that may be written as a bare number of seconds.
type seconds time.Duration

func (s *seconds) Type() string { return "time" }

func (s *seconds) String() string {
	if *s == 0 {
		return ""
	}
	return time.Duration(*s).String()
}

func (s *seconds) Set(text string) error {
	d, err := time.ParseDuration(text)
	if err != nil {
		d, err = time.ParseDuration(text + "s")
	}
	if err != nil || d < 0 {
		return errors.New("it must be a number of seconds, or a time such as 1h30m")
	}
	*s = seconds(d)
	return nil
}
