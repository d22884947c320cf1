package main

import (
	"context"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/slpc-dev/slpc/internal/solve/geometry"
	"github.com/slpc-dev/slpc/internal/solve/problem"
)

type dimensionJSON struct {
	Dimension  int               `json:"dimension"`
	Projective *int              `json:"projective_dimension,omitempty"`
	Degree     *big.Int          `json:"degree,omitempty"`
	Distinct   int               `json:"reduced_degree,omitempty"`
	Noether    []string          `json:"noether,omitzero"`
	Methods    []geometry.Method `json:"methods"`
}

func init() {
	register(func(a *app) *cobra.Command {
		var (
			f              geometryFlags
			method         string
			check, noether bool
		)
		c := &cobra.Command{
			Use:   "dim FILE",
			Short: "Find the dimension and the degree of the set of solutions",
			Long: `Find the dimension of the set of complex solutions, which is -1 if there are none,
and its degree. A homogeneous system also gets its projective dimension.`,
			Example: `  echo 'x*z - y^2, y - x^2' | slpc dim -
  slpc dim system.txt --method sections --cross-check --noether`,
		}
		c.Flags().StringVar(&method, "method", "", "one of sections, macaulay, hilbert (default: those that suit the system)")
		c.Flags().BoolVar(&check, "cross-check", false, "always cross-check with the Hilbert series")
		c.Flags().BoolVar(&noether, "noether", false, "also find linear forms in Noether position")
		addNonzero(c, &f.nonzero)
		return f.attach(a, c, func(ctx context.Context, p *problem.Problem, o geometry.Options) error {
			if !slices.Contains([]geometry.Method{"", geometry.Sections, geometry.Macaulay, geometry.Hilbert}, geometry.Method(method)) {
				return usagef("unknown method %q; the methods are sections, macaulay, hilbert", method)
			}
			e, err := geometry.Measure(ctx, p, geometry.Method(method), check, o)
			if err != nil {
				return err
			}
			out := dimensionJSON{Dimension: e.Dimension, Degree: e.Degree, Distinct: e.Distinct, Methods: e.Methods}
			if e.Homogeneous {
				out.Projective = new(max(e.Dimension-1, -1))
			}
			if noether {
				forms, err := geometry.Noether(ctx, p, o)
				if err != nil {
					return err
				}
				out.Noether = formTexts(forms, p.Unknowns)
			}
			if f.json {
				return printJSON(a, out)
			}
			out.print(a)
			return nil
		})
	})
}

func (d dimensionJSON) print(a *app) {
	row := func(name, value string) { fmt.Fprintf(a.stdout, "%-22s%s\n", name, value) }
	if d.Dimension < 0 {
		row("dimension", "-1 (no solutions)")
	} else {
		row("dimension", fmt.Sprint(d.Dimension))
	}
	if d.Projective != nil {
		row("projective dimension", fmt.Sprint(*d.Projective))
	}
	if d.Degree != nil {
		row("degree", d.Degree.String())
	}
	if d.Distinct > 0 && (d.Degree == nil || d.Degree.Cmp(big.NewInt(int64(d.Distinct))) != 0) {
		row("reduced degree", fmt.Sprint(d.Distinct))
	}
	if len(d.Noether) > 0 {
		row("finite over", strings.Join(d.Noether, ", "))
	}
	var methods []string
	for _, m := range d.Methods {
		methods = append(methods, string(m))
	}
	row("found by", strings.Join(methods, ", "))
}
