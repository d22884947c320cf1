package passes

import (
	"errors"
	"fmt"
	"slices"

	"github.com/slpc-dev/slpc/ir"
)

// ErrMaxLive is the error of a bound on live values that the optimiser cannot meet.
var ErrMaxLive = errors.New("too few live values are allowed")

// A program may grow this much through recomputation: by a factor, and by a number of instructions besides.
const (
	maxGrowthFactor = 64
	maxGrowthExtra  = 1 << 16
)

// layouts returns the programs that the pebble game is played on. Every shared value is one to hold,
// so they are the function as it is now, after the first pass that changed it, and as written. Each
// comes in the order that holds fewest values, which suits a loose bound, and in one that finishes
// what it starts, which suits a tight one.
func (o *optimizer) layouts() (layouts []*ir.Func, err error) {
	last := len(o.history) - 1
	for _, f := range slices.Compact([]*ir.Func{o.history[last], o.history[min(1, last)], o.source}) {
		scheduled := f
		if o.Level > 0 {
			if scheduled, err = o.schedule(f); err != nil {
				return nil, err
			}
		}
		layouts = append(layouts, scheduled, arrange(f, depthFirst(f, registerNeeds(f))))
	}
	return layouts, nil
}

// fit returns the shortest program that the game finds within a bound and a limit on instructions, or nil.
func (o *optimizer) fit(layouts []*ir.Func, bound, limit int) (best *ir.Func) {
	for _, f := range layouts {
		if len(f.Code) > limit {
			continue
		}
		if order, ok := newGame(o.ctx, f, bound, limit).play(); ok {
			best = arrange(f, order)
			limit = len(best.Code) - 1
		}
	}
	return best
}

// tighten returns the program with the fewest live values, above a bound that failed, that is
// within a limit on instructions and is accepted. The layouts themselves are taken as they are.
func (o *optimizer) tighten(layouts []*ir.Func, failed, limit int, accepts func(*ir.Func) bool) *ir.Func {
	best := layouts[0]
	for _, f := range layouts {
		if o.smaller(f, best) {
			best = f
		}
	}
	// Games with few pebbles are the quick ones, so the bound doubles before it is bisected.
	for enough := peakLive(best); failed+1 < enough && o.ctx.Err() == nil; {
		bound := min(2*failed+1, (failed+enough)/2)
		if g := o.fit(layouts, bound, limit); g != nil && accepts(g) {
			best, enough = g, peakLive(g)
		} else {
			failed = bound
		}
	}
	return best
}

// compress minimises live values, and spends on recomputation what the other passes have saved.
func (o *optimizer) compress(*ir.Func) (*ir.Func, error) {
	layouts, err := o.layouts()
	if err != nil {
		return nil, err
	}
	// Sign changes are instructions but not operations, so the limit is generous.
	return o.tighten(layouts, 0, len(o.source.Code)*5/4, o.isAllowed), nil
}

// boundLive returns the shortest program that it finds within [Options.MaxLive].
func (o *optimizer) boundLive(f *ir.Func) (*ir.Func, error) {
	if peakLive(f) <= o.MaxLive {
		return f, nil
	}
	layouts, err := o.layouts()
	if err != nil {
		return nil, err
	}
	if g := o.fit(layouts, o.MaxLive, min(maxGrowthFactor*len(o.source.Code)+maxGrowthExtra, ir.MaxInstructions)); g != nil {
		return g, o.ctx.Err()
	}
	enough := peakLive(o.tighten(layouts, o.MaxLive, min(4*len(o.source.Code), ir.MaxInstructions), func(*ir.Func) bool { return true }))
	if err := o.ctx.Err(); err != nil {
		return nil, err
	}
	return nil, fmt.Errorf("%w: found no way to compute %s with %d, short of making it %d times as long; %d are enough",
		ErrMaxLive, f.Name, o.MaxLive, maxGrowthFactor, enough)
}
