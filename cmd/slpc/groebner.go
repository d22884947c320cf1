package main

import (
	"bufio"
	"fmt"
	"iter"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/slpc-dev/slpc/algebra/groebner"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/internal/solve/exact"
	"github.com/slpc-dev/slpc/internal/syntax"
)

type groebnerFlags struct {
	input                  inputFlags
	run                    runFlags
	memory                 byteSize
	long                   longRun
	order, selection       string
	weights, eliminate     nameList
	degree                 int
	certain, leads, asJSON bool
}

func init() {
	register(func(a *app) *cobra.Command {
		var f groebnerFlags
		c := &cobra.Command{
			Use:   "groebner FILE",
			Short: "Print the reduced Gröbner basis of a system",
			Long: `Print the reduced Gröbner basis of a system, monic, in msolve's input form.
The first unknown is the largest; --vars sets another order.`,
			Args: cobra.ExactArgs(1),
			RunE: func(c *cobra.Command, args []string) error { return a.groebner(c, args[0], &f) },
		}
		f.input.add(c)
		f.run.add(c)
		f.memory.add(c)
		f.long.add(c)
		addJSON(c, &f.asJSON)
		flags := c.Flags()
		flags.StringVar(&f.order, "order", "grevlex", "monomial order: grevlex, lex, weighted:W1,W2,... or block:N1,N2,...")
		flags.Var(&f.weights, "weights", "a positive weight for each unknown, with any order")
		flags.Var(&f.eliminate, "eliminate", "unknowns to eliminate, as x,y")
		flags.IntVar(&f.degree, "degree", 0, "stop after this degree")
		flags.StringVar(&f.selection, "selection", "normal", "selection of pairs: normal or sugar")
		flags.BoolVar(&f.certain, "exact", false, "reduce every row, and not random combinations of them")
		flags.BoolVar(&f.leads, "leads", false, "print only the leading monomials")
		return c
	})
}

func wholeNumbers[T int | uint32](flag string, words []string) (numbers []T, err error) {
	for _, word := range words {
		n, err := strconv.ParseUint(word, 10, 31)
		if err != nil || n == 0 {
			return nil, usagef("%s takes whole numbers between 1 and %d, not %q", flag, groebner.MaxDegree, word)
		}
		numbers = append(numbers, T(n))
	}
	return numbers, nil
}

// request reads the flags that say which basis is wanted, but for the blocks of lex.
func (f *groebnerFlags) request(c *cobra.Command) (r exact.Request, err error) {
	r = exact.Request{Eliminate: slices.Compact(slices.Sorted(slices.Values(f.eliminate))), Degree: f.degree}
	if c.Flags().Changed("degree") && f.degree < 1 {
		return r, usagef("--degree must be at least 1")
	}
	kind, list, _ := strings.Cut(f.order, ":")
	weights := []string(f.weights)
	switch numbers := syntax.Split(list); {
	case f.order == "grevlex" || f.order == "lex":
	case kind == "weighted" && (len(numbers) == 0) != (len(weights) == 0):
		weights = append(weights, numbers...)
	case kind == "block" && len(numbers) > 0:
		if r.Order.Blocks, err = wholeNumbers[int]("--order block", numbers); err != nil {
			return r, err
		}
	default:
		return r, usagef("--order takes grevlex, lex, weighted:W1,W2,... or block:N1,N2,..., not %q", f.order)
	}
	r.Order.Weights, err = wholeNumbers[uint32]("a list of weights", weights)
	return r, err
}

func (a *app) groebner(c *cobra.Command, path string, f *groebnerFlags) (err error) {
	request, err := f.request(c)
	if err != nil {
		return err
	}
	selection, known := map[string]groebner.Selection{"normal": groebner.Normal, "sugar": groebner.Sugar}[f.selection]
	if !known {
		return usagef("--selection takes normal or sugar, not %q", f.selection)
	}
	ctx := c.Context()
	memory := f.memory.limit()
	source, err := a.load(path, &f.input)
	if err != nil {
		return err
	}
	system, err := source.Func(ctx, f.input.function, source.Domain())
	if err != nil {
		return err
	}
	if f.order == "lex" {
		request.Order.Blocks = groebner.Lex(max(0, system.NumUnknowns()-len(request.Eliminate))).Blocks
	}
	options := exact.Options{
		Threads: f.run.threads, Seed: f.run.seed, MaxMemory: memory, Certain: f.certain, Selection: selection,
		Progress: a.phases(),
	}
	defer func() { f.long.end(err) }()
	if err := f.long.start(ctx, a, c); err != nil {
		return err
	}
	f.long.adjust(&options)
	basis, names, err := exact.GroebnerOf(ctx, system, request, options)
	if err != nil {
		return fmt.Errorf("%s: %w", source.Name(), err)
	}
	if system.Domain.Modulus == 0 {
		return printBasis(a, f, names, 0, slices.Values(basis.Rational), (*big.Rat).RatString)
	}
	return printBasis(a, f, names, system.Domain.Modulus, basis.Modular, func(c uint64) string { return strconv.FormatUint(c, 10) })
}

func printBasis[T any](a *app, f *groebnerFlags, names []string, char uint64, polys iter.Seq[[]poly.Term[T]], spell func(T) string) error {
	write := func(w *bufio.Writer, p []poly.Term[T]) {
		if f.leads {
			p = p[:1]
		}
		writeTerms(w, p, names, spell)
	}
	if f.asJSON {
		texts := []string{}
		for p := range polys {
			var text strings.Builder
			w := bufio.NewWriter(&text)
			write(w, p)
			_ = w.Flush() // a strings.Builder does not fail
			texts = append(texts, text.String())
		}
		return printJSON(a, struct {
			Variables      []string `json:"variables"`
			Characteristic uint64   `json:"characteristic"`
			Basis          []string `json:"basis"`
		}{names, char, texts})
	}
	fmt.Fprintf(a.stdout, "%s\n%d\n", strings.Join(names, ","), char)
	separator := ""
	for p := range polys {
		fmt.Fprint(a.stdout, separator)
		write(a.stdout, p)
		separator = ",\n"
	}
	if separator == "" {
		fmt.Fprint(a.stdout, "0")
	}
	fmt.Fprintln(a.stdout)
	return nil
}

// writeTerms writes a polynomial in the form that msolve reads. The writer keeps any error.
func writeTerms[T any](w *bufio.Writer, terms []poly.Term[T], names []string, spell func(T) string) {
	if len(terms) == 0 {
		_ = w.WriteByte('0')
	}
	for i, term := range terms {
		coef, negative := strings.CutPrefix(spell(term.Coef), "-")
		text := w.AvailableBuffer()
		if negative {
			text = append(text, '-')
		} else if i > 0 {
			text = append(text, '+')
		}
		start := len(text)
		if coef != "1" || !slices.ContainsFunc(term.Exp, func(e uint32) bool { return e > 0 }) {
			text = append(text, coef...)
		}
		for v, e := range term.Exp {
			if e == 0 {
				continue
			}
			if len(text) > start {
				text = append(text, '*')
			}
			if text = append(text, names[v]...); e > 1 {
				text = strconv.AppendUint(append(text, '^'), uint64(e), 10)
			}
		}
		_, _ = w.Write(text)
	}
}
