package main

import (
	"context"
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/points"
	"github.com/slpc-dev/slpc/internal/solve/geometry"
	"github.com/slpc-dev/slpc/internal/solve/problem"
	"github.com/slpc-dev/slpc/ir"
)

type decompositionJSON struct {
	Variables  []string        `json:"variables"`
	Components []componentJSON `json:"components"`
}

type componentJSON struct {
	Dimension int         `json:"dimension"`
	Degree    int         `json:"degree"`
	Equations []string    `json:"equations"`
	Witness   witnessJSON `json:"witness"`
	Contains  *bool       `json:"contains,omitempty"`
}

// witnessJSON is the points where the forms in Free have the values in At.
type witnessJSON struct {
	Free []string `json:"free"`
	At   []int64  `json:"at"`
	// The rest is a rational univariate representation, as solve prints it.
	Form         []string   `json:"form"`
	Minimal      []string   `json:"minimal"`
	Numerators   [][]string `json:"numerators"`
	Denominators []string   `json:"denominators"`
}

func init() {
	register(func(a *app) *cobra.Command {
		var f geometryFlags
		var contains []string
		c := &cobra.Command{
			Use:   "decompose FILE",
			Short: "Split the set of solutions into its parts of each dimension",
			Long: `Split the set of complex solutions into equidimensional components. Each comes with
its dimension, its degree, a witness fibre of that many points, and equations that
define it: one more than there are unknowns.`,
			Example: `  echo 'x*z, y*z' | slpc decompose -
  slpc decompose system.txt --contains x=0,y=1/2,z=0 --json`,
		}
		c.Flags().StringArrayVar(&contains, "contains", nil, "tell which components hold a `point`, as x=1,y=1/2")
		addNonzero(c, &f.nonzero)
		return f.attach(a, c, func(ctx context.Context, p *problem.Problem, o geometry.Options) (err error) {
			var out decompositionJSON
			if p.Characteristic() == 0 {
				out, err = decompose[*big.Rat](ctx, p, o, ring.Q{}, contains, (*big.Rat).RatString)
			} else if field, notPrime := ring.NewPrime(p.Characteristic()); notPrime != nil {
				err = notPrime
			} else {
				out, err = decompose[uint64](ctx, p, o, field, contains, func(c uint64) string { return strconv.FormatUint(c, 10) })
			}
			switch {
			case err != nil:
				return err
			case f.json:
				return printJSON(a, out)
			}
			out.print(a)
			return nil
		})
	})
}

func decompose[T any](ctx context.Context, p *problem.Problem, o geometry.Options, field ring.Field[T], contains []string, spell func(T) string) (decompositionJSON, error) {
	out := decompositionJSON{p.Unknowns, []componentJSON{}}
	var point []T
	if len(contains) > 0 {
		values, err := points.Parse(ctx, "--contains", strings.Join(contains, ","), p.Source.Params, p.Source.Domain)
		if err == nil {
			point, err = ir.Eval(ctx, values, field, nil)
		}
		if err != nil {
			return out, err
		}
	}
	components, err := geometry.Decompose(ctx, p, o)
	for _, c := range components {
		item := componentJSON{Dimension: c.Dimension, Degree: c.Degree}
		item.Witness = witnessJSON{
			Free: formTexts(c.Free, p.Unknowns), At: append([]int64{}, c.At...), Form: integersAsJSON(c.Witness.Form),
			Minimal: integersAsJSON(c.Witness.Minimal), Denominators: integersAsJSON(c.Witness.Denominators),
		}
		for _, numerator := range c.Witness.Numerators {
			item.Witness.Numerators = append(item.Witness.Numerators, integersAsJSON(numerator))
		}
		for _, e := range c.Equations {
			item.Equations = append(item.Equations, equationText(field, e, p.Unknowns, spell))
		}
		if point != nil {
			item.Contains = new(geometry.Contains(field, c, point))
		}
		out.Components = append(out.Components, item)
	}
	return out, err
}

// equationText multiplies an equation out if that is quick and leaves it short, and otherwise keeps its linear forms.
func equationText[T any](field ring.Field[T], e geometry.Equation, names []string, spell func(T) string) string {
	const readableTerms, quickTerms = 30, 500
	limit := readableTerms
	if slices.Contains(names, formText(e.Forms[0], names)) {
		limit = quickTerms // nothing cancels in the equation of a random form
	}
	if expanded, ok := geometry.Expand(field, e, limit); ok && len(expanded) <= max(readableTerms, len(e.Poly)) {
		return polynomialText(expanded, names, spell)
	}
	forms := make([]string, len(e.Forms))
	for i, form := range e.Forms {
		if forms[i] = formText(form, names); !slices.Contains(names, forms[i]) {
			forms[i] = "(" + forms[i] + ")"
		}
	}
	return polynomialText([]poly.Term[*big.Int](e.Poly), forms, (*big.Int).String)
}

func (d decompositionJSON) print(a *app) {
	if len(d.Components) == 0 {
		fmt.Fprintln(a.stdout, "no solutions")
	}
	for i, c := range d.Components {
		if i > 0 {
			fmt.Fprintln(a.stdout)
		}
		fmt.Fprintf(a.stdout, "dimension %d, degree %d", c.Dimension, c.Degree)
		if c.Contains != nil {
			fmt.Fprint(a.stdout, map[bool]string{true: ": holds the point", false: ": does not hold the point"}[*c.Contains])
		}
		fmt.Fprintln(a.stdout)
		var fibre []string
		for k, form := range c.Witness.Free {
			fibre = append(fibre, fmt.Sprintf("%s = %d", form, c.Witness.At[k]))
		}
		if len(fibre) > 0 {
			fmt.Fprintf(a.stdout, "  witness fibre at %s\n", strings.Join(fibre, ", "))
		}
		for k, e := range c.Equations {
			if !slices.Contains(c.Equations[:k], e) {
				fmt.Fprintf(a.stdout, "  %s = 0\n", e)
			}
		}
	}
}
