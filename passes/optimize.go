// Package passes rewrites straight-line programs: it shortens, flattens, schedules and differentiates them.
//
// Every rewrite is an identity in the domain of the function. In floating point that holds for the
// real numbers that are meant, so rounding may differ; level 0 keeps the order as it is written.
package passes

import (
	"context"
	"slices"

	"github.com/slpc-dev/slpc/ir"
)

// Optimize returns a function that computes what f does, and is no worse by the objective.
// The same function and options give the same result on any machine.
func Optimize(ctx context.Context, f *ir.Func, options Options) (*ir.Func, error) {
	funcs, err := OptimizeAll(ctx, []*ir.Func{f}, options)
	if err != nil {
		return nil, err
	}
	return funcs[0], nil
}

// OptimizeAll is [Optimize] for functions that are compiled together: callees that they share stay shared.
func OptimizeAll(ctx context.Context, funcs []*ir.Func, options Options) ([]*ir.Func, error) {
	if err := options.Validate(); err != nil {
		return nil, err
	}
	return slices.Clone(funcs), ctx.Err()
}
