package main

import (
	"context"
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/solve"
	"github.com/slpc-dev/slpc/internal/solve/box"
	"github.com/slpc-dev/slpc/internal/syntax"
	"github.com/slpc-dev/slpc/internal/templates"
	"github.com/slpc-dev/slpc/ir"
	"github.com/slpc-dev/slpc/runtime/interval"
)

// numericalFlags choose among the floating-point methods of solve.
type numericalFlags struct{ near, hidden, box string }

func init() {
	solveExtensions = append(solveExtensions, func(c *cobra.Command) solveHooks {
		var f numericalFlags
		flags := c.Flags()
		flags.StringVar(&f.near, "near", "", "find only the solution nearest to a `point`, as x=1,y=1/2 or 1,1/2, in floating point")
		flags.StringVar(&f.hidden, "hidden", "", "solve in floating point with this `unknown` hidden in a resultant matrix")
		flags.StringVar(&f.box, "box", "", "find the real solutions in these `ranges`, as x=-1..1,y=0..2, by interval arithmetic")
		c.MarkFlagsMutuallyExclusive("near", "hidden", "box")
		return solveHooks{before: f.chooseMethod}
	})
}

func (f *numericalFlags) chooseMethod(r *solveRun) error {
	switch {
	case f.box != "" && r.methodName != "":
		return usagef("--box is a method of its own; with --method %s, limit the solutions by --where", r.methodName)
	case f.box != "":
		region, err := parseBox(r, "--box", f.box)
		r.method = solve.InBox(region)
		return err
	case f.near == "" && f.hidden == "":
		return nil
	case r.methodName != "" && r.methodName != "eigen":
		return usagef("--near and --hidden go with --method eigen, not %s", r.methodName)
	case f.hidden != "":
		index, err := findUnknown("--hidden", f.hidden, r.source.InputNames())
		r.method = solve.Eigen{Hidden: &index}.Solve
		return err
	}
	texts, err := perUnknown(r, "--near", f.near)
	if err != nil {
		return err
	}
	point := make([]complex128, len(texts))
	for i, text := range texts {
		re, im, err := flagNumber(r.ctx, "--near", text)
		if err != nil {
			return err
		}
		point[i] = complex(re.Lo, im.Lo)
	}
	r.method = solve.Eigen{Near: point}.Solve
	return nil
}

func findUnknown(flag, name string, names []string) (int, error) {
	index := slices.Index(names, strings.TrimSpace(name))
	if index < 0 {
		return 0, usagef("%s names %q, but the unknowns are %s", flag, strings.TrimSpace(name), strings.Join(names, ", "))
	}
	return index, nil
}

// perUnknown returns the text that a list gives for each unknown. Items are name=text, or bare: one
// bare item stands for all unknowns that are not named, and several for those in order.
func perUnknown(r *solveRun, flag, list string) ([]string, error) {
	names := r.source.InputNames()[:r.source.NumUnknowns()]
	texts := make([]string, len(names))
	var bare []string
	for _, item := range syntax.Split(list) {
		name, text, named := strings.Cut(item, "=")
		if !named {
			bare = append(bare, item)
			continue
		}
		i, err := findUnknown(flag, name, names)
		if err != nil {
			return nil, err
		}
		if texts[i] != "" {
			return nil, usagef("%s names %s twice", flag, names[i])
		}
		texts[i] = text
	}
	used := 0
	for i := range texts {
		switch {
		case texts[i] != "":
		case len(bare) == 1:
			texts[i], used = bare[0], 1
		case used < len(bare):
			texts[i], used = bare[used], used+1
		default:
			return nil, usagef("%s gives nothing for %s", flag, names[i])
		}
	}
	if used < len(bare) {
		return nil, usagef("%s has more items than the system has unknowns (%s)", flag, strings.Join(names, ", "))
	}
	return texts, nil
}

// flagNumber returns the tightest enclosures of the parts of an expression without names.
func flagNumber(ctx context.Context, flag, text string) (re, im interval.Interval, err error) {
	f, err := templates.Constant(ctx, flag, text, ir.Domain{})
	if err != nil {
		return re, im, usageError{err}
	}
	values, err := ir.Eval[ring.Pair[*big.Rat]](ctx, f, ring.Gaussian[*big.Rat]{Base: ring.Q{}}, nil)
	if err == nil && len(values) == 1 {
		re, reFits := ring.Intervals{}.FromRat(values[0].Re)
		im, imFits := ring.Intervals{}.FromRat(values[0].Im)
		if reFits && imFits && math.Hypot(re.Lo, im.Lo) <= 1e300 {
			return re, im, nil
		}
	}
	return re, im, usagef("%s needs a number of size at most 1e300, not %q", flag, text)
}

// parseRange returns the tightest interval that holds a range such as -1..1/3.
func parseRange(ctx context.Context, flag, text string) (side interval.Interval, err error) {
	mistake := usagef("%s needs a real range such as -1..0.5, not %q", flag, text)
	from, to, found := strings.Cut(text, "..")
	if !found || strings.HasPrefix(to, ".") {
		return side, mistake
	}
	var ends [2]interval.Interval
	for k, end := range []string{from, to} {
		var im interval.Interval
		if ends[k], im, err = flagNumber(ctx, flag, end); err != nil {
			return side, err
		}
		if im.Lo != 0 || im.Hi != 0 {
			return side, mistake
		}
	}
	if ends[0].Lo > ends[1].Hi {
		return side, usagef("%s has the range %s, which ends before it starts", flag, text)
	}
	return interval.Interval{Lo: ends[0].Lo, Hi: ends[1].Hi}, nil
}

func parseBox(r *solveRun, flag, list string) (box.Box, error) {
	texts, err := perUnknown(r, flag, list)
	region := make(box.Box, len(texts))
	for i := 0; i < len(texts) && err == nil; i++ {
		region[i], err = parseRange(r.ctx, flag, texts[i])
	}
	return region, err
}
