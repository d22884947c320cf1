// Package parametric derives a compiled solver for a polynomial system with parameters.
//
// It solves one random instance modulo a prime, which shows the number of solutions and which
// multiples of the equations lead to the matrices of multiplication. Those templates are tables for
// runtime/solver. The elimination is also replayed over the IR builder, for many choices of basis,
// action and pivoting, and the straight-line version that costs least when run on random
// floating-point instances, failures included, becomes the fast path.
package parametric

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/slpc-dev/slpc/ir"
	"github.com/slpc-dev/slpc/runtime/solver"
)

// The limits of the generator.
const (
	// MaxSolutions bounds the complex solutions of a generic instance, and the degree of an equation.
	MaxSolutions = 128
	// MaxUnknowns bounds the unknowns.
	MaxUnknowns = 32
	// MaxMonomials bounds the columns of the Macaulay matrix that templates are drawn from.
	MaxMonomials = 5000
)

const adviceOnConstraints = "if the parameters are tied by constraints, they need a parametrisation: " +
	"write solve(F, G), where G maps free values to valid parameters"

var (
	// ErrTooLarge is wrapped by the error of a system that passes a limit.
	ErrTooLarge = errors.New("the system is too large for a compiled solver; solve single instances with 'slpc solve'")
	// ErrNoSolutions is the error of a system whose generic instance has no solutions.
	ErrNoSolutions = errors.New("a generic instance has no solutions; " + adviceOnConstraints)
	// ErrInfinite is wrapped by the error of a system whose generic instance has infinitely many.
	ErrInfinite = errors.New("a generic instance has infinitely many solutions")
)

func tooLarge(format string, limit int) error {
	return fmt.Errorf(format+": %w", limit, ErrTooLarge)
}

// Solver is all that generated code needs.
type Solver struct {
	System solver.System
	// Coefficients is over float64 or, for a system over a prime field, that field.
	Coefficients *ir.Func
	// Stages is nil where there is no fast path.
	Stages *Stages
	Report Report
}

// Stages is [solver.Stages] or [solver.ModularStages] with programs in place of kernels. Those of the
// other kind are nil.
type Stages struct {
	Roots, Forms                                                  int
	Flips                                                         []uint64
	Eliminate, Chain, Start, Bisect, Refine, Square, Lift, Polish *ir.Func
}

// Report describes a solver.
type Report struct {
	// Solutions counts those of a generic instance, with multiplicity, in the algebraic closure.
	Solutions int
	// Rows and Columns are the size of the fast path's template or, without one, of the first table.
	Rows, Columns int
	// Action is the function whose values are the eigenvalues, of which there are Eigenvalues.
	Action      string
	Eigenvalues int
	// Operations counts those of the fast path for an instance, and PerSolution those for each real
	// eigenvalue. Without a fast path it estimates those of the careful one.
	Operations, PerSolution int
	// Of Samples random instances, Fast were settled by the fast path and Complete by either.
	Samples, Fast, Complete int
	// Residual is the largest of any solution, relative to the sizes of the terms.
	Residual float64
	// Exact says that the solver works modulo a prime, and so has no residual.
	Exact bool
}

// Lines spells the report as sentences.
func (r Report) Lines() []string {
	lines := []string{fmt.Sprintf("Solutions of a generic instance: %d. Elimination template: %d×%d.", r.Solutions, r.Rows, r.Columns)}
	kind := "real eigenvalue"
	if r.Exact {
		kind = "eigenvalue in the field"
	}
	if r.Action == "" {
		lines = append(lines, fmt.Sprintf("Operations: about %d, driven by tables, one instance at a time.", r.Operations))
	} else {
		lines = append(lines, fmt.Sprintf("Action matrix: %d×%[1]d, of %s. Operations: %d, and %d for each %s.",
			r.Eigenvalues, r.Action, r.Operations, r.PerSolution, kind))
	}
	if r.Samples > 0 {
		lines = append(lines, fmt.Sprintf("Of %d random instances, %d were solved in full, %d of them on the fast path.", r.Samples, r.Complete, r.Fast))
	}
	if !r.Exact {
		lines = append(lines, fmt.Sprintf("Largest relative residual: %.0e.", r.Residual))
	}
	return lines
}

func (r Report) String() string { return strings.Join(r.Lines(), "\n") }

// Generate derives the solver of f, whose inputs are unknowns and then parameters. instance may be
// nil; otherwise it maps free values to valid parameters. The result depends on nothing else.
func Generate(ctx context.Context, f, instance *ir.Func) (*Solver, error) {
	if err := checkShapes(f, instance); err != nil {
		return nil, err
	}
	s, err := newSystem(ctx, f, instance)
	if err != nil {
		return nil, err
	}
	q, err := newQuotient(ctx, s)
	if err != nil {
		return nil, err
	}
	result := &Solver{System: s.describe(len(q.basis)), Report: Report{Solutions: len(q.basis), Exact: s.isModular()}}
	if err := q.addTemplates(ctx, result); err != nil {
		return nil, err
	}
	if result.Coefficients, err = s.coefficientKernel(); err != nil {
		return nil, err
	}
	if s.isModular() && !s.hasFastField() {
		return result, nil
	}
	if err := q.countMultiple(ctx, &result.System); err != nil {
		return nil, err
	}
	if s.isModular() {
		return result, q.chooseFastPath(ctx, result, func(x *search) error { return x.takeFirstSound(ctx, result) })
	}
	t, err := newTrial(ctx, s, result)
	if err != nil {
		return nil, err
	}
	if err := q.chooseFastPath(ctx, result, func(x *search) error { return x.compete(ctx, t, result) }); err != nil {
		return nil, err
	}
	return result, t.report(ctx, result)
}

func checkShapes(f, instance *ir.Func) error {
	parameters := f.NumInputs() - f.NumUnknowns()
	switch {
	case f.NumUnknowns() == 0:
		return errors.New("the system has no unknowns")
	case f.NumUnknowns() > MaxUnknowns:
		return tooLarge("there are more than %d unknowns", MaxUnknowns)
	case f.Uses(ir.OpImag):
		return errors.New("a compiled solver needs real coefficients; split the system into real and imaginary parts, or use 'slpc solve'")
	case f.Uses(ir.OpLess, ir.OpAbs):
		return errors.New("a compiled solver needs a polynomial or rational system, without < or abs; compute such values outside and pass them as parameters")
	case instance != nil && len(instance.Outputs) != parameters:
		return fmt.Errorf("%s returns %d values, but %s has %d parameters", instance.Name, len(instance.Outputs), f.Name, parameters)
	}
	return nil
}
