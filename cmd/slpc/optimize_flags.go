package main

import (
	"github.com/spf13/cobra"

	"github.com/slpc-dev/slpc/passes"
)

// optimizeFlags steer the optimiser, in gen, stats and show alike.
type optimizeFlags struct {
	level, effort, maxLive int
	objective              string
}

func (f *optimizeFlags) add(c *cobra.Command) {
	flags := c.Flags()
	flags.IntVarP(&f.level, "level", "O", passes.DefaultLevel, "optimisation level: 0 as written, 1 one quick try, 2 a short search, 3 a long one")
	flags.StringVar(&f.objective, "optimize", passes.Speed.String(), "what to minimise: speed, ops, multiplications, depth or space")
	flags.IntVar(&f.effort, "effort", 1, "multiply the steps of the search by `N`")
	flags.IntVar(&f.maxLive, "max-live", 0, "hold at most `N` values at once, and recompute others (default: no bound)")
}

// options returns what the flags ask for, with progress shown.
func (f *optimizeFlags) options(a *app, run *runFlags) (*passes.Options, error) {
	objective, err := passes.ParseObjective(f.objective)
	if err != nil {
		return nil, usagef("--optimize: %v", err)
	}
	options := &passes.Options{
		Level: f.level, Objective: objective, Effort: f.effort, MaxLive: f.maxLive, Threads: run.threads, Seed: run.seed,
		Progress: func(pass string, done, total int) { a.progress("optimising: %s, %d%%", pass, 100*done/total) },
	}
	switch err := options.Validate(); {
	case err != nil:
		return nil, usageError{err}
	case f.effort == 0:
		return nil, usagef("--effort must lie between 1 and %d", passes.MaxEffort)
	case f.level == 0 && objective != passes.Speed:
		return nil, usagef("-O0 keeps the program as written, so --optimize %s needs a higher level", objective)
	}
	return options, nil
}
