package equal

import (
	"slices"

	"github.com/slpc-dev/slpc/ir"
)

// Align returns two programs with their inputs matched, and the inputs' names. They are matched by
// name if both label them, as plain systems do, or have the same names in any order; otherwise by position.
func Align(f, g *ir.Func) (first, second *ir.Func, names []string, err error) {
	names, others := f.InputNames(), g.InputNames()
	labelled := func(f *ir.Func) bool { return len(f.Params) > 0 && f.Params[0].Labels != nil }
	if slices.Equal(names, others) ||
		(!labelled(f) || !labelled(g)) && !slices.Equal(slices.Sorted(slices.Values(names)), slices.Sorted(slices.Values(others))) {
		return f, g, names, nil
	}
	place := map[string]int{}
	all := slices.Concat(names, others)
	names = nil
	for _, name := range all {
		if _, seen := place[name]; !seen {
			place[name], names = len(names), append(names, name)
		}
	}
	widen := func(f *ir.Func) (*ir.Func, error) {
		b, signature := ir.NewBuilder(f.Domain), ir.Flat(f.Name, len(names), 0)
		signature.Results = f.Results
		return b.Finish(signature, b.Inline(f, each(f.InputNames(), func(name string) ir.Value { return b.Input(place[name]) })))
	}
	if first, err = widen(f); err == nil {
		second, err = widen(g)
	}
	return first, second, names, err
}
