package main

import (
	"bufio"
	"context"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/slpc-dev/slpc/algebra/resultant"
	"github.com/slpc-dev/slpc/internal/solve/eliminate"
	"github.com/slpc-dev/slpc/ir"
)

type resultantFlags struct {
	input          inputFlags
	run            runFlags
	eliminate      nameList
	method         string
	options        resultant.Options
	matrix, asJSON bool
}

// elimination is what the command prints. It holds either the resultant or the matrix.
type elimination struct {
	Method     eliminate.Method `json:"method"`
	Eliminated []string         `json:"eliminated"`
	Variables  []string         `json:"variables"`
	Size       int              `json:"size"`
	// Extraneous says that the resultant, or the determinant, may have further factors.
	Extraneous bool       `json:"extraneous"`
	Note       string     `json:"note"`
	Resultant  string     `json:"resultant,omitempty"`
	Columns    []string   `json:"columns,omitempty"`
	Matrix     [][]string `json:"matrix,omitempty"`
	Minor      []int      `json:"minor,omitempty"`
}

func init() {
	register(func(a *app) *cobra.Command {
		var f resultantFlags
		c := &cobra.Command{
			Use:   "resultant FILE",
			Short: "Eliminate n variables from n+1 polynomials",
			Long: `Print the resultant of n+1 polynomials with respect to n variables: a polynomial
in the other names that vanishes where they have a common zero.

A comment line says which matrix was used, and what other factors there may be.`,
			Example: `  echo 'x = t^2, y = t^3 - t' | slpc resultant - --eliminate t
  slpc resultant surface.txt --eliminate s,t --method toric --matrix`,
			Args: cobra.ExactArgs(1),
			RunE: func(c *cobra.Command, args []string) error { return f.execute(a, c, args[0]) },
		}
		f.input.add(c)
		f.run.add(c)
		addJSON(c, &f.asJSON)
		flags := c.Flags()
		flags.Var(&f.eliminate, "eliminate", "variables to eliminate, as x,y (default: the unknowns, if there are parameters)")
		flags.StringVar(&f.method, "method", "", "macaulay, toric or bezout (default: the first that does not vanish identically)")
		flags.BoolVar(&f.matrix, "matrix", false, "print the matrix, and not the resultant")
		flags.IntVar(&f.options.MaxSize, "max-size", resultant.DefaultMaxSize, "refuse a matrix with more `rows`")
		return c
	})
}

func (f *resultantFlags) execute(a *app, c *cobra.Command, path string) error {
	const maxSize = 10_000
	if f.method != "" && !slices.Contains(eliminate.Methods(), eliminate.Method(f.method)) {
		return usagef("--method takes macaulay, toric or bezout, not %q", f.method)
	}
	if f.options.MaxSize < 1 || f.options.MaxSize > maxSize {
		return usagef("--max-size must lie between 1 and %d", maxSize)
	}
	ctx := c.Context()
	source, err := a.loadFunc(ctx, path, &f.input)
	if err != nil {
		return err
	}
	chosen, err := f.chosen(source)
	if err != nil {
		return err
	}
	a.progress("eliminating")
	out, err := f.eliminateFrom(ctx, source, chosen)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	if f.asJSON {
		return printJSON(a, out)
	}
	return out.print(a.stdout)
}

func (f *resultantFlags) chosen(source *ir.Func) ([]bool, error) {
	names, unknowns := source.InputNames(), f.eliminate
	if len(unknowns) == 0 {
		if unknowns = names[:source.NumUnknowns()]; len(source.Outputs) != len(unknowns)+1 {
			return nil, usagef("name with --eliminate one variable fewer than the %d polynomials, from %s", len(source.Outputs), strings.Join(names, ", "))
		}
	}
	chosen := make([]bool, len(names))
	for _, name := range unknowns {
		i, err := findUnknown("--eliminate", name, names)
		if err != nil {
			return nil, err
		}
		chosen[i] = true
	}
	return chosen, nil
}

func (f *resultantFlags) eliminateFrom(ctx context.Context, source *ir.Func, chosen []bool) (*elimination, error) {
	system, err := eliminate.New(ctx, source, chosen)
	if err != nil {
		return nil, err
	}
	system.Seed = f.run.seed
	out := &elimination{Method: eliminate.Method(f.method), Eliminated: system.Eliminated, Variables: append([]string{}, system.Parameters...)}
	if f.matrix {
		err = out.setMatrix(ctx, system, f.options)
	} else {
		err = out.setResultant(ctx, system, f.options)
	}
	if system.Cleared {
		out.Extraneous, out.Note = true, out.Note+"; denominators were cleared, so their zeros may add factors"
	}
	return out, err
}

func (e *elimination) setResultant(ctx context.Context, system *eliminate.System, options resultant.Options) error {
	result, err := system.Resultant(ctx, e.Method, options)
	if err != nil {
		return err
	}
	e.Method, e.Size, e.Note = result.Method, len(result.Matrix.Rows), result.Meaning
	e.Resultant, e.Extraneous = spellPolynomial(result.Polynomial, e.Variables), e.Method == eliminate.Bezout
	return nil
}

func (e *elimination) setMatrix(ctx context.Context, system *eliminate.System, options resultant.Options) error {
	if e.Method == "" {
		e.Method = eliminate.Macaulay
	}
	m, err := system.Matrix(ctx, e.Method, options)
	if err != nil {
		return err
	}
	coefs := make([]string, len(m.Coefs))
	for k, p := range m.Coefs {
		if p, err = system.Reduced(p); err != nil {
			return err
		}
		coefs[k] = spellPolynomial(p, e.Variables)
	}
	e.Size, e.Minor, e.Extraneous = len(m.Rows), m.Extraneous, true
	for k, row := range m.Rows {
		e.Columns = append(e.Columns, spellPolynomial(eliminate.Polynomial{{Coef: big.NewRat(1, 1), Exp: m.Columns[k]}}, e.Eliminated))
		e.Matrix = append(e.Matrix, slices.Repeat([]string{"0"}, e.Size))
		for _, entry := range row.Entries {
			e.Matrix[k][entry.Column] = coefs[entry.Coef]
		}
	}
	switch {
	case e.Method == eliminate.Bezout:
		e.Note = "it is a maximal minor, whose determinant may have extraneous factors"
	case len(e.Minor) == 0:
		e.Extraneous, e.Note = false, "its determinant is the resultant"
	default:
		e.Note = fmt.Sprintf("its determinant is the resultant times the extraneous minor on rows and columns %v, from 0", e.Minor)
	}
	return nil
}

func spellPolynomial(p eliminate.Polynomial, names []string) string {
	var text strings.Builder
	w := bufio.NewWriter(&text)
	writeTerms(w, p, names, (*big.Rat).RatString)
	_ = w.Flush() // a strings.Builder does not fail
	return text.String()
}

// print writes comments and then the result, so that the output is input for another command.
func (e *elimination) print(w *bufio.Writer) error {
	fmt.Fprintf(w, "# %s, from a %dx%[2]d matrix: %s\n", e.Method, e.Size, e.Note)
	if e.Matrix == nil {
		fmt.Fprintln(w, e.Resultant)
		return nil
	}
	fmt.Fprintf(w, "# columns: %s\n", strings.Join(e.Columns, ", "))
	table := tabwriter.NewWriter(w, 0, 0, 1, ' ', 0)
	for i, row := range e.Matrix {
		before, after := " ", ","
		if i == 0 {
			before = "["
		}
		if i == len(e.Matrix)-1 {
			after = "]"
		}
		fmt.Fprintf(table, "%s[%s]%s\n", before, strings.Join(row, ",\t"), after)
	}
	return table.Flush()
}
