package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"math/big"
	"strings"

	"github.com/spf13/cobra"

	"github.com/slpc-dev/slpc"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/internal/solve/answer"
	"github.com/slpc-dev/slpc/internal/solve/geometry"
	"github.com/slpc-dev/slpc/internal/solve/problem"
	"github.com/slpc-dev/slpc/ir"
)

// geometryFlags are those that dim, decompose and certify share.
type geometryFlags struct {
	input   inputFlags
	run     runFlags
	memory  byteSize
	json    bool
	nonzero []string
	at      []string
}

func addNonzero(c *cobra.Command, texts *[]string) {
	c.Flags().StringArrayVar(texts, "nonzero", nil, "leave out the points where an `expression` vanishes (may be repeated)")
}

func lowerNonzero(ctx context.Context, texts []string, system *ir.Func) (inequations []*ir.Func, err error) {
	for _, text := range texts {
		g, err := slpc.Expression(ctx, "--nonzero", text, system)
		if err != nil {
			return nil, err
		}
		inequations = append(inequations, g)
	}
	return inequations, nil
}

// attach adds the flags to a command, and makes it run body on the system in its one argument.
func (f *geometryFlags) attach(a *app, c *cobra.Command, body func(context.Context, *problem.Problem, geometry.Options) error) *cobra.Command {
	f.input.add(c)
	f.run.add(c)
	f.memory.add(c)
	addJSON(c, &f.json)
	c.Flags().StringArrayVar(&f.at, "at", nil, "`values` of the parameters, as a=1,b=1/2,v=[1,2]")
	c.Args = cobra.ExactArgs(1)
	c.RunE = func(c *cobra.Command, args []string) error {
		ctx := c.Context()
		source, err := a.load(args[0], &f.input)
		if err != nil {
			return err
		}
		system, err := source.System(ctx, f.input.function, strings.Join(f.at, ","))
		if err != nil {
			return err
		}
		inequations, err := lowerNonzero(ctx, f.nonzero, system)
		if err != nil {
			return err
		}
		// Run as a method of solve, the body is held to the same limits on time and memory.
		r := &solveRun{app: a, ctx: ctx, source: system, nonZero: inequations, options: answer.Options{MaxMemory: f.memory.limit()}}
		r.method = func(ctx context.Context, p *problem.Problem, o answer.Options) (*answer.Answer, error) {
			return &answer.Answer{}, body(ctx, p, geometry.Options{Threads: f.run.threads, Seed: f.run.seed, MaxMemory: o.MaxMemory, Progress: a.phases()})
		}
		_, err = r.solve()
		if err != nil && !errors.As(err, new(*slpc.Error)) && !errors.As(err, &usageError{}) {
			err = fmt.Errorf("%s: %w", source.Name(), err)
		}
		return err
	}
	return c
}

// polynomialText spells a polynomial so that slpc reads it back.
func polynomialText[T any](terms []poly.Term[T], names []string, spell func(T) string) string {
	var text strings.Builder
	w := bufio.NewWriter(&text)
	writeTerms(w, terms, names, spell)
	_ = w.Flush() // a strings.Builder does not fail
	return text.String()
}

// formText spells a linear form.
func formText(form []*big.Int, names []string) string {
	var terms []poly.Term[*big.Int]
	for i, c := range form {
		if c.Sign() != 0 {
			exponents := make([]uint32, len(form))
			exponents[i] = 1
			terms = append(terms, poly.Term[*big.Int]{Coef: c, Exp: exponents})
		}
	}
	return polynomialText(terms, names, (*big.Int).String)
}

func formTexts(forms [][]int64, names []string) []string {
	texts := make([]string, len(forms))
	for i, form := range forms {
		coefs := make([]*big.Int, len(form))
		for k, c := range form {
			coefs[k] = big.NewInt(c)
		}
		texts[i] = formText(coefs, names)
	}
	return texts
}
