package passes

import (
	"context"

	"github.com/slpc-dev/slpc/ir"
)

// EachPass returns what every pass makes of f on its own, better or not.
func EachPass(ctx context.Context, f *ir.Func, options Options) (map[string]*ir.Func, error) {
	options.Effort, options.Threads = 1, 1
	o := &optimizer{Options: options, ctx: ctx, source: f, history: []*ir.Func{f}, measured: map[*ir.Func]Stats{}}
	for _, g := range ir.Reachable(f) {
		o.measured[g] = Measure(g)
	}
	rewrites := map[string]func() (*ir.Func, error){
		"absorb":   func() (*ir.Func, error) { return absorb(f) },
		"contract": func() (*ir.Func, error) { return newContraction(f, 0).contract() },
		"stride":   func() (*ir.Func, error) { return o.stride(f) },
		"chains":   func() (*ir.Func, error) { return rebalance(f, machineFor(ir.Domain{Kind: ir.Real, Bits: 64}), 4) },
		"integral": func() (*ir.Func, error) {
			return newFactoring(f, reading{true, true, true, true}).run(o, o.quickSearch(f.Domain))
		},
	}
	for _, p := range pipeline {
		rewrites[p.name] = func() (*ir.Func, error) { return p.run(o, f) }
	}
	results := map[string]*ir.Func{}
	for name, rewrite := range rewrites {
		var err error
		if results[name], err = rewrite(); err != nil {
			return nil, err
		}
	}
	return results, nil
}
