package slpc

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/slpc-dev/slpc/internal/points"
	"github.com/slpc-dev/slpc/internal/solve"
	"github.com/slpc-dev/slpc/internal/solve/answer"
	"github.com/slpc-dev/slpc/internal/solve/checkpoint"
	"github.com/slpc-dev/slpc/internal/solve/exact"
	"github.com/slpc-dev/slpc/internal/solve/problem"
	"github.com/slpc-dev/slpc/ir"
)

// The parts of what [Solve] returns.
type (
	// Answer has the fields Variables, Characteristic, Dimension (-1 for no solutions), Degree and
	// Distinct (the complex solutions, with and without multiplicity), Certainty, Solutions, Warnings,
	// and Representation, whose coordinates Unknowns names.
	Answer = answer.Answer
	// Solution has the fields Real, Multiplicity, Point, Signs, and Quality if it is numerical.
	Solution = answer.Solution
	// Coordinate has the intervals Re and Im, each with decimal bounds Low and High, and Exact, a
	// *big.Rat that is nil unless the value is known to be rational. Its method Complex128 rounds it.
	Coordinate = answer.Coordinate
	// Certainty is "probabilistic", "verified" or "numerical".
	Certainty = answer.Certainty
	// Sign is the sign of an expression at a solution.
	Sign = answer.Sign
)

// The signs.
const (
	Negative  = answer.Negative
	Zero      = answer.Zero
	Positive  = answer.Positive
	NotReal   = answer.NotReal
	Undefined = answer.Undefined
)

// SolveOptions say what to solve for. The zero value gives the real solutions to 16 digits, exactly.
type SolveOptions struct {
	// Func names the system, if the source has several functions.
	Func string
	// At gives a value to each parameter, as "a=1,v=[1/2,3]".
	At string
	// Method is "rur", "kronecker" or "eigen". By default it is chosen among the exact ones.
	Method string
	// Complex asks for all solutions, and not only the real ones.
	Complex bool
	// Digits is the number of significant digits to which the bounds of a coordinate agree.
	Digits int
	// Verify asks for an exact check of the solutions against the input.
	Verify bool
	// Signs are expressions whose signs are wanted at each solution.
	Signs []string
	// Where are comparisons, such as "x > 0", that each listed solution must meet.
	Where []string
	// NonZero are expressions whose zeros are not solutions, and are not counted.
	NonZero []string

	// Threads does not change the answer. The default is all cores.
	Threads int
	// Seed decides the random choices. The command's default is 1.
	Seed uint64
	// MaxMemory, if positive, is the bytes by which the heap of the process may grow.
	MaxMemory int64
	// Checkpoint, if set, is a directory in which finished work is kept, and from which the same call
	// resumes. It implies the method "rur". It is an error if the work cannot be saved.
	Checkpoint string
	// Progress, if set, is told the phase and how much of it is done; a total of 0 is unknown. It may
	// be called from several goroutines at once.
	Progress func(phase string, done, total int)
}

// Solve finds the solutions of a system. "No solutions" and "infinitely many" are answers, not
// errors. It stops within about a second when ctx ends.
func Solve(ctx context.Context, source *Source, options SolveOptions) (*Answer, error) {
	var method solve.Method
	var err error
	if options.Method != "" {
		if method, err = solve.Named(options.Method); err != nil {
			return nil, err
		}
	}
	if options.Checkpoint != "" {
		if options.Method != "" && options.Method != "rur" {
			return nil, fmt.Errorf("a checkpoint goes with the method rur, not %s", options.Method)
		}
		store := checkpoint.New(options.Checkpoint, nil)
		defer func() { _ = store.Close() }() // the answer stands without it
		method = solve.Exact(func(o *exact.Options) { o.Store = store })
	}
	system, err := source.System(ctx, options.Func, options.At)
	if err != nil {
		return nil, err
	}
	lower := func(origin, text string) (*ir.Func, error) { return Expression(ctx, origin, text, system) }
	nonZero := make([]*ir.Func, len(options.NonZero))
	for i, text := range options.NonZero {
		if nonZero[i], err = lower("--nonzero", text); err != nil {
			return nil, err
		}
	}
	p, err := problem.New(system, nonZero...)
	if err != nil {
		return nil, err
	}
	wanted := answer.Options{
		Complex: options.Complex, Digits: options.Digits, Verify: options.Verify,
		Threads: options.Threads, Seed: options.Seed, MaxMemory: options.MaxMemory, Progress: options.Progress,
	}
	if err := solve.Ask(&wanted, options.Signs, options.Where, lower); err != nil {
		return nil, err
	}
	return solve.Run(ctx, p, method, wanted)
}

// System lowers a function as [Solve] reads it: exactly, over the file's own field, and with sin and
// cos admitted over the rationals. The name may be empty if the file emits only one function. at,
// unless it is empty, replaces the parameters by values, as "a=1,v=[1/2,3]".
func (s *Source) System(ctx context.Context, name, at string) (*ir.Func, error) {
	domain := s.Domain()
	domain.Angles = domain.Kind == ir.Rational
	f, err := s.Func(ctx, name, domain)
	if err != nil || at == "" {
		return f, err
	}
	signature, b := f.Signature, ir.NewBuilder(domain)
	if signature.Params = f.Params[:f.Unknowns]; signature.NumInputs() == f.NumInputs() {
		return nil, fmt.Errorf("%s: --at gives values to parameters, and %s has none; in a plain system --params names them", s.Name(), f.Name)
	}
	values, err := points.Parse(ctx, "--at", at, f.Params[f.Unknowns:], domain)
	if err != nil {
		return nil, err
	}
	return b.Finish(signature, b.Inline(f, append(b.Inputs(f.NumUnknowns()), b.Inline(values, nil)...)))
}

// Expression lowers the text of an expression, or of a list of them, to a function with the same
// inputs and domain as f. name stands for the text in errors.
func Expression(ctx context.Context, name, text string, f *ir.Func) (*ir.Func, error) {
	options, known := ParseOptions{Characteristic: &f.Domain.Modulus}, f.InputNames()
	if alone, err := Parse(name, []byte(text), options); err == nil && alone.file.System != nil {
		for _, used := range alone.file.System.Unknowns {
			if !slices.Contains(known, used) {
				return nil, fmt.Errorf("%s: %s is not one of the unknowns, which are %s", name, used, strings.Join(known, ", "))
			}
		}
	}
	options.Vars = known
	source, err := Parse(name, []byte(text), options)
	if err != nil {
		return nil, err
	}
	return source.Func(ctx, "", f.Domain)
}
