package main

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/expand"
	"github.com/slpc-dev/slpc/ir"
)

type expandCommand struct {
	input          inputFlags
	run            runFlags
	method         string
	options        expand.Options
	degree, asJSON bool
}

func init() {
	register(func(a *app) *cobra.Command {
		e := &expandCommand{options: expand.Options{Generic: true, Cancel: true}}
		c := &cobra.Command{
			Use:     "expand FILE",
			Short:   "Multiply a function out into polynomials, or bound its degrees",
			Example: "  slpc expand model.slp --func Det\n  slpc expand system.txt --degree-bounds",
			Args:    cobra.ExactArgs(1),
			RunE:    func(c *cobra.Command, args []string) error { return e.execute(a, c, args[0]) },
		}
		e.input.add(c)
		e.run.add(c)
		addJSON(c, &e.asJSON)
		c.Flags().StringVar(&e.method, "method", "sparse", "sparse (arithmetic on terms) or interpolate (from values)")
		c.Flags().BoolVar(&e.degree, "degree-bounds", false, "print bounds on the degrees in the unknowns, without expanding")
		c.Flags().IntVar(&e.options.MaxTerms, "max-terms", expand.DefaultMaxTerms, "the most terms in one polynomial")
		c.Flags().IntVar(&e.options.MaxDegree, "max-degree", expand.DefaultMaxDegree, "the highest total degree")
		return c
	})
}

// expansion is what expand prints. Denominators are there only if one is not 1.
type expansion struct {
	Variables    []string `json:"variables"`
	Polynomials  []string `json:"polynomials"`
	Denominators []string `json:"denominators,omitempty"`
}

func (e *expandCommand) execute(a *app, c *cobra.Command, path string) error {
	switch {
	case e.method != "sparse" && e.method != "interpolate":
		return usagef("--method is sparse or interpolate, not %q", e.method)
	case e.options.MaxTerms < 1 || e.options.MaxDegree < 1:
		return usagef("--max-terms and --max-degree must be positive")
	}
	ctx := c.Context()
	source, err := a.load(path, &e.input)
	if err != nil {
		return err
	}
	f, err := source.Func(ctx, e.input.function, source.Domain())
	if err != nil {
		return err
	}
	if e.degree {
		return e.printDegrees(a, expand.Degrees(f, f.NumUnknowns()))
	}
	result, err := e.expand(ctx, f)
	if errors.Is(err, expand.ErrTooLarge) {
		err = fmt.Errorf("%w; see --max-terms, --max-degree and --method interpolate", err)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", source.Name(), err)
	}
	if f.Uses(ir.OpSelect) {
		a.note("%s makes choices; this is its value at a general point", f.Name)
	}
	if e.asJSON {
		return printJSON(a, result)
	}
	for i, text := range result.Polynomials {
		if result.Denominators != nil && result.Denominators[i] != "1" {
			text = "(" + text + ")/(" + result.Denominators[i] + ")"
		}
		fmt.Fprintln(a.stdout, text)
	}
	return nil
}

func (e *expandCommand) expand(ctx context.Context, f *ir.Func) (expansion, error) {
	field, _ := ring.NewPrime(f.Domain.Modulus)
	residue := func(c uint64) string { return strconv.FormatUint(c, 10) }
	switch modular := f.Domain.Modulus != 0; {
	case e.method == "interpolate" && modular:
		polynomials, err := expand.InterpolatedModulo(ctx, f, field, e.options, e.run.seed)
		return spellExpansion(f, expand.System[uint64]{Numerators: polynomials}, residue), err
	case e.method == "interpolate":
		polynomials, err := expand.Interpolated(ctx, f, e.options, e.run.seed)
		return spellExpansion(f, expand.System[*big.Rat]{Numerators: polynomials}, (*big.Rat).RatString), err
	case modular:
		system, err := expand.Fractions(ctx, f, field, e.options)
		return spellExpansion(f, system, residue), err
	case f.Uses(ir.OpImag):
		system, err := expand.Fractions(ctx, f, ring.Gaussian[*big.Rat]{Base: ring.Q{}}, e.options)
		return spellExpansion(f, system, func(z ring.Pair[*big.Rat]) string {
			if z.Re.Sign() == 0 || z.Im.Sign() == 0 {
				return spellGaussian(z)
			}
			return "(" + spellGaussian(z) + ")"
		}), err
	}
	system, err := expand.Fractions(ctx, f, ring.Q{}, e.options)
	return spellExpansion(f, system, (*big.Rat).RatString), err
}

func spellExpansion[T any](f *ir.Func, system expand.System[T], spell func(T) string) expansion {
	result := expansion{Variables: append([]string{}, f.InputNames()...), Polynomials: []string{}}
	all := func(polynomials []poly.Sparse[T]) (texts []string) {
		for _, p := range polynomials {
			texts = append(texts, polynomialText(p, result.Variables, spell))
		}
		return texts
	}
	result.Polynomials = append(result.Polynomials, all(system.Numerators)...)
	if denominators := all(system.Denominators); strings.Join(denominators, "") != strings.Repeat("1", len(denominators)) {
		result.Denominators = denominators
	}
	return result
}

func (e *expandCommand) printDegrees(a *app, bounds []expand.Bound) error {
	if e.asJSON {
		degrees, denominators := []int64{}, []int64{}
		for _, bound := range bounds {
			degrees, denominators = append(degrees, bound.Numerator), append(denominators, bound.Denominator)
		}
		return printJSON(a, map[string][]int64{"degrees": degrees, "denominator_degrees": denominators})
	}
	for _, bound := range bounds {
		switch bound.Denominator {
		case expand.Unbounded:
			fmt.Fprintln(a.stdout, "no bound below 2^53")
		case 0:
			fmt.Fprintf(a.stdout, "at most %d\n", bound.Numerator)
		default:
			fmt.Fprintf(a.stdout, "at most %d, over at most %d\n", bound.Numerator, bound.Denominator)
		}
	}
	return nil
}
