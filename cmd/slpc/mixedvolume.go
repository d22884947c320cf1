package main

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"strings"

	"github.com/spf13/cobra"

	"github.com/slpc-dev/slpc/algebra/polytope"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/expand"
	"github.com/slpc-dev/slpc/internal/terms"
	"github.com/slpc-dev/slpc/ir"
)

type mixedVolumeFlags struct {
	input                     inputFlags
	run                       runFlags
	affine, polytopes, asJSON bool
}

type rootCounts struct {
	MixedVolume *big.Int           `json:"mixed_volume"`
	Bezout      *big.Int           `json:"bezout"`
	Variables   []string           `json:"variables"`
	Polytopes   []polytope.Support `json:"polytopes,omitempty"`
}

func init() {
	register(func(a *app) *cobra.Command {
		var f mixedVolumeFlags
		c := &cobra.Command{
			Use:   "mixedvolume FILE",
			Short: "Bound the number of solutions by the mixed volume of the Newton polytopes",
			Long: `Print the mixed volume of the Newton polytopes of a square system, and Bezout's bound.

The mixed volume bounds the isolated solutions that have no zero coordinate, and is
their number for general coefficients. With --affine it bounds all isolated solutions.`,
			Example: `  echo 'x*y + x - 1, x*y - y + 2' | slpc mixedvolume - --polytopes`,
			Args:    cobra.ExactArgs(1),
			RunE: func(c *cobra.Command, args []string) error {
				ctx := c.Context()
				system, err := a.loadFunc(ctx, args[0], &f.input)
				if err != nil {
					return err
				}
				counts, err := f.count(ctx, system)
				if err != nil {
					return fmt.Errorf("%s: %w", args[0], err)
				}
				return f.print(a, counts)
			},
		}
		f.input.add(c)
		f.run.add(c)
		addJSON(c, &f.asJSON)
		c.Flags().BoolVar(&f.affine, "affine", false, "add the origin to each polytope, to count solutions with zero coordinates too")
		c.Flags().BoolVar(&f.polytopes, "polytopes", false, "also list the vertices of each Newton polytope")
		return c
	})
}

func (f *mixedVolumeFlags) count(ctx context.Context, system *ir.Func) (*rootCounts, error) {
	n := system.NumUnknowns()
	if len(system.Outputs) != n {
		return nil, fmt.Errorf("a mixed volume needs as many equations as unknowns, not %d and %d; --params makes names parameters", len(system.Outputs), n)
	}
	supports, err := supportsOf(ctx, system)
	if err != nil {
		return nil, err
	}
	counts := &rootCounts{Bezout: big.NewInt(1), Variables: system.InputNames()[:n]}
	for i, support := range supports {
		counts.Bezout.Mul(counts.Bezout, big.NewInt(support.Degree()))
		if f.affine {
			supports[i] = support.WithOrigin(n)
		}
		if f.polytopes {
			vertices, err := supports[i].Vertices(ctx)
			if err != nil {
				return nil, err
			}
			counts.Polytopes = append(counts.Polytopes, vertices)
		}
	}
	counts.MixedVolume, err = polytope.MixedVolume(ctx, supports, f.run.threads)
	return counts, err
}

func supportsOf(ctx context.Context, system *ir.Func) ([]polytope.Support, error) {
	if system.Domain.Modulus != 0 {
		field, err := ring.NewPrime(system.Domain.Modulus)
		if err != nil {
			return nil, err
		}
		return supportsOver[uint64](ctx, system, field)
	}
	if system.Uses(ir.OpImag) {
		return supportsOver[ring.Pair[*big.Rat]](ctx, system, ring.Gaussian[*big.Rat]{Base: ring.Q{}})
	}
	return supportsOver[*big.Rat](ctx, system, ring.Q{})
}

// supportsOver returns the supports of the numerators, in the unknowns alone.
func supportsOver[T any](ctx context.Context, system *ir.Func, field ring.Field[T]) ([]polytope.Support, error) {
	fractions, err := expand.Fractions(ctx, system, field, expand.Options{})
	if err != nil {
		return nil, err
	}
	if system.NumUnknowns() == 0 {
		return nil, errors.New("the system has no unknown")
	}
	unknowns := make([]bool, system.NumInputs())
	for i := range system.NumUnknowns() {
		unknowns[i] = true
	}
	var supports []polytope.Support
	for _, p := range fractions.Numerators {
		supports = append(supports, polytope.SupportOf(terms.Split(field, p, unknowns)))
	}
	return supports, nil
}

func (f *mixedVolumeFlags) print(a *app, counts *rootCounts) error {
	if f.asJSON {
		return printJSON(a, counts)
	}
	scope := "the isolated solutions with no zero coordinate"
	if f.affine {
		scope = "all isolated solutions"
	}
	fmt.Fprintf(a.stdout, "mixed volume  %v (bounds %s)\nBezout bound  %v\n", counts.MixedVolume, scope, counts.Bezout)
	if f.polytopes {
		fmt.Fprintf(a.stdout, "\nvertices, as exponents of %s\n", strings.Join(counts.Variables, ", "))
	}
	for i, vertices := range counts.Polytopes {
		fmt.Fprintf(a.stdout, "%d:", i+1)
		for _, p := range vertices {
			fmt.Fprintf(a.stdout, " %v", p)
		}
		fmt.Fprintln(a.stdout)
	}
	return nil
}
