package main

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"github.com/slpc-dev/slpc"
	"github.com/slpc-dev/slpc/internal/solve"
	"github.com/slpc-dev/slpc/internal/solve/answer"
	"github.com/slpc-dev/slpc/internal/solve/problem"
	"github.com/slpc-dev/slpc/ir"
)

// An extension declares flags on solve or roots, and returns what it does about them.
type extension func(*cobra.Command) solveHooks

// solveExtensions and rootsExtensions are filled by the file of each.
var solveExtensions, rootsExtensions []extension

// solveHooks run around the solving. Any may be nil.
type solveHooks struct {
	// before may change the method, the options and nonZero. The problem is not yet made.
	before func(*solveRun) error
	// after runs once the answer has been printed.
	after func(*solveRun, *answer.Answer) error
	// end runs last, with the error of the command if it has one.
	end func(error)
}

// solveRun is one run of solve or roots.
type solveRun struct {
	app     *app
	ctx     context.Context
	name    string // of the input, for messages
	source  *ir.Func
	nonZero []*ir.Func
	// methodName is what --method says, and method is nil for the automatic choice.
	methodName string
	method     solve.Method
	options    answer.Options
	problem    *problem.Problem
}

// lower turns the value of a flag into a function of the unknowns.
func (r *solveRun) lower(origin, text string) (*ir.Func, error) {
	return slpc.Expression(r.ctx, origin, text, r.source)
}

// answerFlags are those that solve and roots share.
type answerFlags struct {
	input        inputFlags
	run          runFlags
	memory       byteSize
	method       string
	options      answer.Options
	signs, where []string
	at           []string
	format       answerFormat
	hooks        []solveHooks
}

func (f *answerFlags) add(c *cobra.Command, extensions []extension) {
	f.input.add(c)
	f.run.add(c)
	f.memory.add(c)
	addJSON(c, &f.format.json)
	flags := c.Flags()
	flags.IntVar(&f.options.Digits, "digits", answer.DefaultDigits, "significant digits of each coordinate")
	flags.StringArrayVar(&f.at, "at", nil, "`values` of the parameters, as a=1,b=1/2,v=[1,2]")
	flags.StringArrayVar(&f.signs, "sign", nil, "give the exact sign of an `expression` at each solution (may be repeated)")
	flags.StringArrayVar(&f.where, "where", nil, "list only the solutions that meet a `comparison`, as 'x > 0' (may be repeated)")
	for _, extend := range extensions {
		f.hooks = append(f.hooks, extend(c))
	}
}

func init() {
	register(func(a *app) *cobra.Command {
		var f answerFlags
		c := &cobra.Command{
			Use:   "solve FILE",
			Short: "Find every solution of a polynomial system",
			Long: `Find every real solution of a system, or with --complex every solution.

Equations may have denominators, the imaginary unit, and unknowns that appear only
inside sin and cos. Over a prime field the points in that field are listed.`,
			Example: `  echo 'x^2 + y^2 = 1, y = x^2' | slpc solve -
  slpc solve system.txt --complex --digits 50 --json
  slpc solve system.txt --where 'x > 0' --sign 'x*y - 1'`,
			Args: cobra.ExactArgs(1),
			RunE: func(c *cobra.Command, args []string) (err error) {
				var method solve.Method
				if f.method != "" {
					if method, err = solve.Named(f.method); err != nil {
						return usageError{err}
					}
				}
				f.format.noun = "solution"
				return f.answer(a, c, method, func() (*slpc.Source, error) { return a.load(args[0], &f.input) })
			},
		}
		flags := c.Flags()
		flags.StringVar(&f.method, "method", "", "one of "+strings.Join(solve.MethodNames(), ", ")+" (default: the exact method that suits the system)")
		flags.BoolVar(&f.options.Complex, "complex", false, "list all solutions, and not only the real ones")
		flags.BoolVar(&f.options.Verify, "verify", false, "substitute the solutions into the input, exactly")
		flags.BoolVar(&f.format.representation, "rur", false, "also print the rational univariate representation")
		f.add(c, solveExtensions)
		return c
	})
}

// answer reads a system, solves it and prints the result.
func (f *answerFlags) answer(a *app, c *cobra.Command, method solve.Method, read func() (*slpc.Source, error)) (err error) {
	if f.options.Digits < 1 || f.options.Digits > answer.MaxDigits {
		return usagef("--digits must lie between 1 and the limit of %d", answer.MaxDigits)
	}
	ctx := c.Context()
	r := &solveRun{app: a, ctx: ctx, methodName: f.method, method: method, options: f.options}
	r.options.Threads, r.options.Seed, r.options.MaxMemory, r.options.Progress = f.run.threads, f.run.seed, f.memory.limit(), a.phases()
	source, err := read()
	if err != nil {
		return err
	}
	r.name = source.Name()
	if r.source, err = source.System(ctx, f.input.function, strings.Join(f.at, ",")); err != nil {
		return err
	}
	if err := solve.Ask(&r.options, f.signs, f.where, r.lower); err != nil {
		return err
	}
	for _, hooks := range f.hooks {
		if hooks.end != nil {
			defer func() { hooks.end(err) }()
		}
		if hooks.before != nil {
			if err := hooks.before(r); err != nil {
				return err
			}
		}
	}
	result, err := r.solve()
	if err != nil {
		if errors.As(err, new(*slpc.Error)) {
			return err
		}
		return fmt.Errorf("%s: %w", r.name, err)
	}
	if err := f.format.print(a, result, r.options); err != nil {
		return err
	}
	for _, hooks := range f.hooks {
		if hooks.after != nil {
			if err := hooks.after(r, result); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *solveRun) solve() (_ *answer.Answer, err error) {
	if r.problem, err = problem.New(r.source, r.nonZero...); err != nil {
		return nil, err
	}
	return solve.Run(r.ctx, r.problem, r.method, r.options)
}

// phases returns a progress callback that shows the phase, and estimates its end from its pace.
func (a *app) phases() func(phase string, done, total int) {
	var mutex sync.Mutex
	var current string
	var since time.Time
	var doneThen int
	return func(phase string, done, total int) {
		mutex.Lock()
		defer mutex.Unlock()
		if phase != current || done < doneThen {
			current, since, doneThen = phase, time.Now(), done
		}
		switch {
		case total == 0 && done == 0:
			a.progress("%s", phase)
		case total == 0:
			a.progress("%s: %d", phase, done)
		case done == doneThen || done >= total:
			a.progress("%s: %d of %d", phase, done, total)
		default:
			left := time.Duration(float64(time.Since(since)) * float64(total-done) / float64(done-doneThen))
			a.progress("%s: %d of %d, about %s left", phase, done, total, left.Truncate(time.Second)+time.Second)
		}
	}
}
