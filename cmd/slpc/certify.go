package main

import (
	"context"
	"fmt"
	"math/big"

	"github.com/spf13/cobra"

	"github.com/slpc-dev/slpc"
	"github.com/slpc-dev/slpc/internal/solve/geometry"
	"github.com/slpc-dev/slpc/internal/solve/problem"
)

type certificateJSON struct {
	Consistent *bool    `json:"consistent,omitempty"`
	Member     *bool    `json:"member,omitempty"`
	Power      int      `json:"power,omitempty"`
	Cofactors  []string `json:"cofactors,omitempty"`
	Degree     *int     `json:"degree,omitempty"`
}

func init() {
	register(func(a *app) *cobra.Command {
		var f geometryFlags
		var member, radical string
		c := &cobra.Command{
			Use:   "certify FILE",
			Short: "Prove that a system has no solutions, or that a polynomial follows from it",
			Long: `For a system f1, f2, … with no complex solution, find cofactors with
1 = g1*f1 + g2*f2 + …, of the least possible degree. With --member or --radical, do the
same for a given polynomial or its least power. An identity is checked exactly before
it is printed.`,
			Example: `  echo 'x*y - 1, x' | slpc certify -
  echo 'x^2, y^2' | slpc certify - --radical 'x + y'`,
		}
		c.Flags().StringVar(&member, "member", "", "ask whether a `polynomial` lies in the ideal")
		c.Flags().StringVar(&radical, "radical", "", "ask whether a `polynomial` vanishes at every solution")
		c.MarkFlagsMutuallyExclusive("member", "radical")
		return f.attach(a, c, func(ctx context.Context, p *problem.Problem, o geometry.Options) (err error) {
			question, flag, text := geometry.Question{Radical: c.Flags().Changed("radical")}, "member", member
			if question.Radical {
				flag, text = "radical", radical
			}
			if c.Flags().Changed(flag) {
				if question.Polynomial, err = slpc.Expression(ctx, "--"+flag, text, p.Source); err != nil {
					return err
				}
			}
			certificate, err := geometry.Certify(ctx, p, question, o)
			if err != nil {
				return err
			}
			var out certificateJSON
			if certificate != nil {
				out.Power, out.Degree = certificate.Power, &certificate.Degree
				for _, cofactor := range certificate.Cofactors {
					out.Cofactors = append(out.Cofactors, polynomialText(cofactor, p.Unknowns, (*big.Rat).RatString))
				}
			}
			if question.Polynomial == nil {
				out.Consistent, out.Power = new(certificate == nil), 0
			} else {
				out.Member = new(certificate != nil)
			}
			if f.json {
				return printJSON(a, out)
			}
			out.print(a, text, question.Radical)
			return nil
		})
	})
}

func (c certificateJSON) print(a *app, text string, radical bool) {
	switch {
	case c.Degree == nil && c.Consistent != nil:
		fmt.Fprintln(a.stdout, "the system has solutions, so there is no certificate")
	case c.Degree == nil && radical:
		fmt.Fprintf(a.stdout, "no power of %s is in the ideal: it does not vanish at every solution\n", text)
	case c.Degree == nil:
		fmt.Fprintf(a.stdout, "%s is not in the ideal\n", text)
	case c.Consistent != nil:
		fmt.Fprintf(a.stdout, "no solutions: 1 is the sum of g_i*f_i, in degree %d, with\n", *c.Degree)
	case c.Power > 1:
		fmt.Fprintf(a.stdout, "(%s)^%d is the sum of g_i*f_i, in degree %d, with\n", text, c.Power, *c.Degree)
	default:
		fmt.Fprintf(a.stdout, "%s is the sum of g_i*f_i, in degree %d, with\n", text, *c.Degree)
	}
	for i, cofactor := range c.Cofactors {
		fmt.Fprintf(a.stdout, "  g_%d = %s\n", i+1, cofactor)
	}
}
