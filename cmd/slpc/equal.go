package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"github.com/slpc-dev/slpc"
	"github.com/slpc-dev/slpc/internal/equal"
	"github.com/slpc-dev/slpc/ir"
)

type equalCommand struct {
	input  inputFlags
	run    runFlags
	asJSON bool
}

func init() {
	register(func(a *app) *cobra.Command {
		e := &equalCommand{}
		c := &cobra.Command{
			Use:     "equal FILE [FILE]",
			Short:   "Test whether two functions are the same, at a random point",
			Example: "  slpc equal before.txt after.txt\n  slpc equal model.slp --func Fast,Plain",
			Args:    cobra.RangeArgs(1, 2),
			RunE:    func(c *cobra.Command, args []string) error { return e.execute(a, c, args) },
		}
		e.input.add(c)
		e.run.add(c)
		addJSON(c, &e.asJSON)
		c.Flags().Lookup("func").Usage = "the functions to compare, as F,G, or one name for both files"
		return c
	})
}

// pair returns the two functions: one from each file, or two from one.
func (e *equalCommand) pair(ctx context.Context, a *app, paths []string) (funcs [2]*ir.Func, err error) {
	var sources [2]*slpc.Source
	for i, path := range paths {
		if i > 0 && path == paths[0] {
			break
		}
		if sources[i], err = a.load(path, &e.input); err != nil {
			return funcs, err
		}
	}
	sources[1] = cmp.Or(sources[1], sources[0])
	names := strings.Split(e.input.function, ",")
	switch {
	case len(paths) == 2 && len(names) == 1:
		names = append(names, names[0])
	case len(paths) == 1 && e.input.function == "":
		names = sources[0].Functions()
	}
	if len(names) != 2 {
		return funcs, usagef("equal compares two functions: give two files, or name them with --func F,G")
	}
	if p, q := sources[0].Domain().Modulus, sources[1].Domain().Modulus; p != q {
		return funcs, fmt.Errorf("%s has the characteristic %d and %s has %d; choose one with --char", sources[0].Name(), p, sources[1].Name(), q)
	}
	for i, source := range sources {
		if funcs[i], err = source.Func(ctx, strings.TrimSpace(names[i]), source.Domain()); err != nil {
			return funcs, err
		}
	}
	return funcs, nil
}

type equalJSON struct {
	Equal      bool            `json:"equal"`
	ErrorBound float64         `json:"error_bound"`
	Variables  []string        `json:"variables"`
	Witness    *differenceJSON `json:"witness,omitempty"`
}

type differenceJSON struct {
	Point  []string `json:"point"`
	Output int      `json:"output"`
	Values []string `json:"values,omitempty"`
	Field  string   `json:"field,omitempty"`
}

func (e *equalCommand) execute(a *app, c *cobra.Command, paths []string) error {
	ctx := c.Context()
	funcs, err := e.pair(ctx, a, paths)
	if err != nil {
		return err
	}
	f, g, names, err := equal.Align(funcs[0], funcs[1])
	if err != nil {
		return err
	}
	verdict, err := equal.Test(ctx, f, g, e.run.seed)
	if err != nil {
		return err
	}
	w, bound := verdict.Witness, math.Ldexp(1, -equal.ErrorBits)
	switch result := (equalJSON{Equal: w == nil, Variables: append([]string{}, names...)}); {
	case e.asJSON && w == nil:
		result.ErrorBound = bound
		return printJSON(a, result)
	case e.asJSON:
		result.Witness = &differenceJSON{append([]string{}, w.Point...), w.Output, w.Values, w.Field}
		return printJSON(a, result)
	case w == nil:
		fmt.Fprintf(a.stdout, "equal, with an error probability below 2^-%d (%.1e)\n", equal.ErrorBits, bound)
		if verdict.Selects {
			fmt.Fprintln(a.stdout, "the functions make choices, and may still differ where a tested value is zero")
		}
		return nil
	}
	printWitness(a, w, names, ir.Signature{Params: f.Results}.InputNames()[w.Output])
	return nil
}

func printWitness(a *app, w *equal.Witness, names []string, output string) {
	assignments := make([]string, len(names))
	for i, name := range names {
		assignments[i] = name + "=" + w.Point[i]
	}
	if fmt.Fprintln(a.stdout, "different"); len(names) > 0 {
		fmt.Fprintf(a.stdout, "witness: %s\n", strings.Join(assignments, ","))
	}
	if w.Field != "" {
		fmt.Fprintf(a.stdout, "in %s\n", w.Field)
	}
	if w.Values == nil {
		fmt.Fprintf(a.stdout, "%s differs there\n", output)
		return
	}
	fmt.Fprintf(a.stdout, "%s is %s in the first and %s in the second\n", output, w.Values[0], w.Values[1])
}
