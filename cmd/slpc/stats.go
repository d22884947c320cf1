package main

import (
	"context"
	"errors"
	"fmt"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/slpc-dev/slpc"
	"github.com/slpc-dev/slpc/passes"
)

// inspectFlags are what stats and show need in order to compile as gen does.
type inspectFlags struct {
	input    inputFlags
	run      runFlags
	optimize optimizeFlags
	element  string
	with     nameList
}

func (f *inspectFlags) add(c *cobra.Command) {
	f.input.add(c)
	f.run.add(c)
	f.optimize.add(c)
	c.Flags().StringVar(&f.element, "type", "", "element type, as for gen (default float64, or mod:P for a file with a characteristic)")
	c.Flags().Var(&f.with, "with", "templates to apply to each function, as jacobian,newton")
}

// start reads FILE, and runs body on it with the options for compiling it.
func (f *inspectFlags) start(a *app, c *cobra.Command, path string, body func(context.Context, *slpc.Source, slpc.CompileOptions) error) error {
	ctx := c.Context()
	options, err := f.optimize.options(a, &f.run)
	if err != nil {
		return err
	}
	source, err := a.load(path, &f.input)
	if err != nil {
		return err
	}
	return body(ctx, source, slpc.CompileOptions{Type: f.element, With: f.with, Func: f.input.function, Optimize: options})
}

// noteSolvers explains an empty answer.
func (a *app) noteSolvers(source *slpc.Source, shown int) {
	if shown == 0 {
		a.note("%s: nothing to report, since a solver is not one straight-line program; name its system with --func", source.Name())
	}
}

// functionStats is one row of stats.
type functionStats struct {
	passes.Stats
	Level int              `json:"level"`
	Error *passes.Accuracy `json:"error,omitempty"`
}

func init() {
	register(func(a *app) *cobra.Command {
		var flags inspectFlags
		var asJSON, levels bool
		measureError := true
		c := &cobra.Command{
			Use:   "stats FILE",
			Short: "Count the operations, depth and live values of each function, and measure its rounding error",
			Args:  cobra.ExactArgs(1),
			RunE: func(c *cobra.Command, args []string) error {
				return flags.start(a, c, args[0], func(ctx context.Context, source *slpc.Source, options slpc.CompileOptions) error {
					rows, err := collectStats(ctx, source, options, levels, measureError)
					if err != nil {
						return err
					}
					if a.noteSolvers(source, len(rows)); asJSON {
						return printJSON(a, map[string][]functionStats{"functions": rows})
					}
					return a.printStats(rows, levels)
				})
			},
		}
		flags.add(c)
		addJSON(c, &asJSON)
		c.Flags().BoolVar(&levels, "levels", false, "give a row for each level up to that of -O")
		c.Flags().BoolVar(&measureError, "error", true, "measure the rounding error of float32 and float64 functions")
		return c
	})
}

func collectStats(ctx context.Context, source *slpc.Source, options slpc.CompileOptions, levels, measureError bool) ([]functionStats, error) {
	rows, first, last := []functionStats{}, options.Optimize.Level, options.Optimize.Level
	if levels {
		first = 0
	}
	points := map[string]int{} // the same at every level
	for level := first; level <= last; level++ {
		options.Optimize.Level = level
		module, err := slpc.Compile(ctx, source, options)
		if err != nil {
			return nil, err
		}
		for _, f := range module.Funcs {
			row := functionStats{Stats: passes.Measure(f), Level: level}
			if points[f.Name] == 0 {
				points[f.Name] = passes.AccuracyPoints(f)
			}
			if measureError {
				if accuracy, err := passes.MeasureAccuracy(ctx, f, points[f.Name]); err == nil {
					row.Error = &accuracy
				} else if !errors.Is(err, passes.ErrNotMeasured) {
					return nil, err
				}
			}
			rows = append(rows, row)
		}
	}
	return rows, nil
}

func (a *app) printStats(rows []functionStats, levels bool) error {
	table := tabwriter.NewWriter(a.stdout, 0, 0, 2, ' ', 0)
	name := func(row functionStats) string {
		if levels {
			return fmt.Sprintf("%s -O%d", row.Name, row.Level)
		}
		return row.Name
	}
	fmt.Fprintln(table, "function\tops\tadd\tmul\tdiv\tnonscalar\tother\tdepth\tnonscalar depth\tlive")
	for _, r := range rows {
		fmt.Fprintf(table, "%s\t%d\t%d\t%d\t%d\t%d\t%d\t%d\t%d\t%d\n",
			name(r), r.Ops, r.Add, r.Mul, r.Div, r.Nonscalar, r.Other, r.Depth, r.NonscalarDepth, r.Live)
	}
	spell := func(e passes.Errors) string {
		if e.Samples == 0 {
			return "-\t-"
		}
		return fmt.Sprintf("%.1e\t%.1e", e.Median, e.Worst)
	}
	header := "\nrelative error\tmedian\tworst\tmedian near roots\tworst near roots\n"
	for _, row := range rows {
		if row.Error != nil {
			fmt.Fprintf(table, "%s%s\t%s\t%s\n", header, name(row), spell(row.Error.Random), spell(row.Error.NearRoots))
			header = ""
		}
	}
	return table.Flush()
}
