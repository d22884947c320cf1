// Package passes rewrites straight-line programs: it shortens, flattens, schedules and differentiates them.
//
// Every rewrite is an identity in the domain of the function. In floating point that holds for the
// real numbers that are meant, so rounding may differ; level 0 keeps the order as it is written.
package passes

import (
	"cmp"
	"context"
	"runtime"
	"slices"

	"github.com/slpc-dev/slpc/ir"
)

// pass is one rewrite. Its result is kept only if it is better.
type pass struct {
	name  string
	level int // the least at which it runs
	// objectives are those that it runs for; nil is all.
	objectives []Objective
	run        func(*optimizer, *ir.Func) (*ir.Func, error)
	better     func(o *optimizer, g, f *ir.Func) bool
}

// pipeline orders the passes. Each writes through an [ir.Builder], which folds constants, shares
// equal instructions and drops dead ones. Merging follows the Horner search, which needs polynomials whole;
// arranging follows all that shortens, which would undo it; and scheduling comes last, because any
// other pass picks an order of its own.
var pipeline = []pass{
	{"gather", 1, nil, (*optimizer).gather, (*optimizer).shorter},
	{"expand", 2, nil, (*optimizer).expand, (*optimizer).shorter},
	{"horner", 1, nil, (*optimizer).factor, (*optimizer).shorter},
	{"share", 1, nil, (*optimizer).share, (*optimizer).shorter},
	{"merge", 2, nil, (*optimizer).merge, (*optimizer).shorter},
	{"factor", 2, nil, (*optimizer).refactor, (*optimizer).shorter},
	{"share again", 2, nil, (*optimizer).share, (*optimizer).shorter},
	{"baby steps", 1, []Objective{Multiplications}, (*optimizer).babySteps, (*optimizer).shorter},
	{"estrin", 2, []Objective{Speed}, (*optimizer).estrin, (*optimizer).faster},
	{"balance", 1, []Objective{Speed, Ops, Multiplications}, (*optimizer).balance, (*optimizer).faster},
	{"flatten", 1, []Objective{Depth}, (*optimizer).flatten, (*optimizer).shallower},
	{"schedule", 1, []Objective{Speed, Ops, Multiplications, Depth}, (*optimizer).schedule, (*optimizer).smaller},
	{"compress", 1, []Objective{Space}, (*optimizer).compress, (*optimizer).smaller},
}

// optimizer takes one function through the pipeline.
type optimizer struct {
	Options
	ctx context.Context
	// source is the function as written, and history that and each result that was kept.
	source  *ir.Func
	history []*ir.Func
	// measured holds the sizes of those, and of the callees.
	measured map[*ir.Func]Stats
}

// Optimize returns a function that computes what f does, and is no worse by the objective. It has
// no more operations than f, unless the objective is [Depth] or values must be computed again.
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
	options.Effort, options.Threads = max(options.Effort, 1), cmp.Or(options.Threads, runtime.GOMAXPROCS(0))
	options.Seed = cmp.Or(options.Seed, 1)
	optimized, measured := map[*ir.Func]*ir.Func{}, map[*ir.Func]Stats{}
	for _, f := range ir.Reachable(funcs...) {
		o := &optimizer{Options: options, ctx: ctx, source: withCallees(f, optimized), measured: measured}
		if o.Trace == nil || !slices.Contains(funcs, f) {
			o.Trace = func(string, *ir.Func) {}
		}
		o.Trace(FirstPass, f)
		g, err := o.optimize()
		if err != nil {
			return nil, err
		}
		for _, old := range o.history {
			delete(measured, old)
		}
		optimized[f], measured[g] = g, o.measure(g)
	}
	results := make([]*ir.Func, len(funcs))
	for i, f := range funcs {
		results[i] = optimized[f]
	}
	return results, nil
}

// withCallees returns f with its callees replaced.
func withCallees(f *ir.Func, replacements map[*ir.Func]*ir.Func) *ir.Func {
	if !slices.ContainsFunc(f.Callees, func(c ir.Callee) bool { return replacements[c.Func] != c.Func }) {
		return f
	}
	g := *f
	g.Callees = slices.Clone(f.Callees)
	for i, c := range g.Callees {
		g.Callees[i].Func = replacements[c.Func]
	}
	return &g
}

func (o *optimizer) keep(f *ir.Func) { o.history, o.measured[f] = append(o.history, f), o.measure(f) }

// isAllowed reports whether g keeps the promises about the range of constants and about length.
func (o *optimizer) isAllowed(g *ir.Func) bool {
	got, written := o.measure(g), o.measure(o.source)
	return keepsRange(o.source, g) && (o.Objective == Depth || got.Ops <= written.Ops && got.length() <= written.length())
}

func (o *optimizer) optimize() (*ir.Func, error) {
	f := o.source
	o.keep(f)
	for _, p := range pipeline {
		if o.Level < p.level || p.objectives != nil && !slices.Contains(p.objectives, o.Objective) {
			continue
		}
		if o.Progress != nil {
			o.Progress(p.name, 0, 1)
		}
		g, err := p.run(o, f)
		if err := o.ctx.Err(); err != nil {
			return nil, err
		}
		// A rewrite that passes a limit, such as the range of constants, is just not made.
		if err == nil && g != f && p.better(o, g, f) && o.isAllowed(g) {
			f = g
			o.keep(f)
		}
		o.Trace(p.name, f)
	}
	if o.MaxLive == 0 {
		return f, o.ctx.Err()
	}
	f, err := o.boundLive(f)
	if err == nil {
		o.Trace("recompute", f)
	}
	return f, err
}
