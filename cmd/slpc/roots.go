package main

import (
	"context"
	"strings"

	"github.com/spf13/cobra"

	"github.com/slpc-dev/slpc"
	"github.com/slpc-dev/slpc/algebra/roots"
	"github.com/slpc-dev/slpc/internal/solve"
	"github.com/slpc-dev/slpc/internal/syntax"
	"github.com/slpc-dev/slpc/runtime/interval"
)

type rootsFlags struct {
	answerFlags
	realOnly, ascending bool
	box                 string
}

func init() {
	register(func(a *app) *cobra.Command {
		var f rootsFlags
		c := &cobra.Command{
			Use:   "roots FILE|POLYNOMIAL",
			Short: "Find the roots of a polynomial in one unknown",
			Long: `Find the roots of a polynomial in one unknown, with their multiplicities.

The polynomial is an expression or a list of coefficients, the highest power first,
in a file or on the command line. The default method proves every digit.`,
			Example: `  slpc roots 'x^5 - x - 1' --digits 40
  slpc roots '1, 0, -2'
  slpc roots polynomial.txt --method exclusion --box -1..1,0..2`,
			Args: cobra.ExactArgs(1),
			RunE: func(c *cobra.Command, args []string) error {
				finder, err := f.finder(c.Context())
				if err != nil {
					return err
				}
				f.options.Complex, f.format.noun, f.format.region = !f.realOnly, "root", f.box != ""
				return f.answer(a, c, solve.Roots(finder), func() (*slpc.Source, error) { return f.load(c.Context(), a, args[0]) })
			},
		}
		flags := c.Flags()
		flags.StringVar(&f.method, "method", "", "certified (the default), or in float64: aberth, companion, silva or exclusion")
		flags.BoolVar(&f.realOnly, "real", false, "list only the real roots")
		flags.BoolVar(&f.options.Complex, "complex", true, "list all roots, which is the default")
		flags.BoolVar(&f.ascending, "ascending", false, "a list of coefficients starts with the constant term")
		flags.StringVar(&f.box, "box", "", "search by exclusion only where the real and imaginary parts lie in two `ranges`, as -1..1,0..2")
		c.MarkFlagsMutuallyExclusive("real", "complex")
		f.add(c, rootsExtensions)
		return c
	})
}

// finder returns the floating-point method that the flags name, or nil for the certified one.
func (f *rootsFlags) finder(ctx context.Context) (roots.Finder, error) {
	f.realOnly = f.realOnly || !f.options.Complex
	if f.box != "" {
		if f.method != "" && f.method != "exclusion" {
			return nil, usagef("--box goes with --method exclusion; --where limits the real roots of any method")
		}
		return parseComplexBox(ctx, f.box)
	}
	finder, known := map[string]roots.Finder{
		"": nil, "certified": nil, "aberth": roots.Aberth{}, "companion": roots.Companion{}, "silva": roots.Silva{}, "exclusion": roots.Exclusion{},
	}[f.method]
	if !known {
		return nil, usagef("unknown method %q; the methods are certified, aberth, companion, silva and exclusion", f.method)
	}
	return finder, nil
}

// parseComplexBox reads the range of the real part, and that of the imaginary part, which is 0 if left out.
func parseComplexBox(ctx context.Context, text string) (_ roots.Finder, err error) {
	var sides [2]interval.Interval
	ranges := syntax.Split(text)
	if len(ranges) > len(sides) || strings.Contains(text, "=") && len(ranges) > 1 {
		return nil, usagef("--box takes ranges of the real and imaginary parts, as -1..1,0..2, not %q", text)
	}
	for i, side := range ranges {
		if sides[i], err = parseRange(ctx, "--box", side[strings.IndexByte(side, '=')+1:]); err != nil {
			return nil, err
		}
	}
	box := roots.Exclusion{Min: complex(sides[0].Lo, sides[1].Lo), Max: complex(sides[0].Hi, sides[1].Hi)}
	if box.Min == box.Max {
		return nil, usagef("--box %s is a single point", text)
	}
	return box, nil
}
