package main

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/codegen"
	"github.com/slpc-dev/slpc/internal/capped"
	"github.com/slpc-dev/slpc/internal/points"
	"github.com/slpc-dev/slpc/ir"
)

type evalCommand struct {
	input       inputFlags
	run         runFlags
	at          []string
	points, typ string
	digits      int
	asJSON      bool
}

const maxEvalDigits = 100_000

func init() {
	register(func(a *app) *cobra.Command {
		e := &evalCommand{}
		c := &cobra.Command{
			Use:     "eval FILE",
			Short:   "Evaluate a function at a point, exactly by default",
			Example: "  slpc eval system.txt --at x=1,y=1/2\n  slpc eval model.slp --func Project --points rays.csv --type float64",
			Args:    cobra.ExactArgs(1),
			RunE:    func(c *cobra.Command, args []string) error { return e.execute(a, c, args[0]) },
		}
		e.input.add(c)
		e.run.addTimeout(c)
		addJSON(c, &e.asJSON)
		c.Flags().StringArrayVar(&e.at, "at", nil, "the point, as `x=1,y=1/2,A=[[1,2],[3,4]]`")
		c.Flags().StringVar(&e.points, "points", "", "a CSV `file` with a column for each input and a row for each point")
		c.Flags().StringVar(&e.typ, "type", "", "float64, float32, complex128, mod:P, bigint, bigrat, bigfloat or interval (default: exact)")
		c.Flags().IntVar(&e.digits, "digits", 50, "the decimal digits of bigfloat")
		c.MarkFlagsMutuallyExclusive("at", "points")
		return c
	})
}

func (e *evalCommand) execute(a *app, c *cobra.Command, path string) error {
	ctx := c.Context()
	if err := checkType(e.typ); err != nil {
		return err
	}
	if e.digits < 1 || e.digits > maxEvalDigits {
		return usagef("--digits must lie between 1 and %d", maxEvalDigits)
	}
	source, err := a.load(path, &e.input)
	if err != nil {
		return err
	}
	t := codegen.Type{Kind: codegen.BigRat}
	if p := source.Domain().Modulus; p != 0 {
		t = codegen.Type{Kind: codegen.Modular, Modulus: p}
	}
	if e.typ != "" {
		if t, err = codegen.ParseType(e.typ); err != nil {
			return err
		}
	}
	if t.Kind == codegen.Generic || t.Kind == codegen.Named {
		return usagef("eval cannot compute in the type %s, which only generated code has", t)
	}
	f, err := source.Func(ctx, e.input.function, t.Domain())
	if err != nil {
		return err
	}
	given, err := e.places(ctx, a, f)
	if err != nil {
		return err
	}
	values, err := e.evaluate(ctx, t, f, given)
	if err != nil {
		return fmt.Errorf("%s: %w", source.Name(), err)
	}
	names := ir.Signature{Params: f.Results}.InputNames()
	if e.points != "" {
		return e.printTable(a, names, given.rows, values)
	}
	if values[0] == nil {
		return fmt.Errorf("%s: %s is %w", source.Name(), f.Name, ir.ErrFailed)
	}
	return e.printPoint(a, f, values[0])
}

// places is the point of --at, or else the rows of --points.
type places struct {
	point *ir.Func
	rows  []points.Row
}

func (e *evalCommand) places(ctx context.Context, a *app, f *ir.Func) (given places, err error) {
	if e.points == "" {
		given.point, err = points.Parse(ctx, "--at", strings.Join(e.at, ","), f.Params, f.Domain)
		given.rows = make([]points.Row, 1)
		return given, err
	}
	name, data, err := a.read(e.points)
	if err == nil {
		given.rows, err = points.Read(name, data, f.InputNames(), f.Domain)
	}
	return given, err
}

// inputsAt returns the coordinates of place i in a ring.
func inputsAt[T any](ctx context.Context, given places, i int, r ring.Ring[T]) ([]T, error) {
	if given.point != nil {
		return ir.Eval(ctx, given.point, r, nil)
	}
	inputs := make([]T, len(given.rows[i].Values))
	for k, q := range given.rows[i].Values {
		var ok bool
		if inputs[k], ok = r.FromRat(q); !ok {
			return nil, ir.ErrFailed
		}
	}
	return inputs, nil
}

// evaluate returns the outputs at each point as text, or nil where the function fails.
func (e *evalCommand) evaluate(ctx context.Context, t codegen.Type, f *ir.Func, given places) ([][]string, error) {
	switch t.Kind {
	case codegen.Float64:
		return evaluateOver(ctx, f, given, ring.Float[float64]{}, func(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) })
	case codegen.Float32:
		return evaluateOver(ctx, f, given, ring.Float[float32]{}, func(x float32) string { return strconv.FormatFloat(float64(x), 'g', -1, 32) })
	case codegen.Complex128:
		return evaluateOver(ctx, f, given, ring.Complex{}, func(z complex128) string {
			return strings.Trim(strconv.FormatComplex(z, 'g', -1, 128), "()")
		})
	case codegen.Interval:
		return evaluateOver(ctx, f, given, ring.Intervals{}, ring.Interval.String)
	case codegen.BigFloat:
		return evaluateOver(ctx, f, given, ring.BigFloat{Prec: uint(e.digits)*10/3 + 64}, func(x *big.Float) string { return spellBigFloat(x, e.digits) })
	case codegen.Modular:
		field, _ := ring.NewPrime(t.Modulus)
		return evaluateOver(ctx, f, given, field, func(x uint64) string { return strconv.FormatUint(x, 10) })
	}
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	q := capped.Q{Bits: ir.MaxConstantBits, Exceeded: func() {
		stop(fmt.Errorf("an exact value passes the limit of %d bits; try --type bigfloat or mod:P", ir.MaxConstantBits))
	}}
	if f.Uses(ir.OpImag) || given.point != nil && given.point.Uses(ir.OpImag) {
		return evaluateOver(ctx, f, given, ring.Gaussian[*big.Rat]{Base: q}, spellGaussian)
	}
	return evaluateOver(ctx, f, given, q, (*big.Rat).RatString)
}

// spellBigFloat splits off the power of ten first: math/big would write out every digit of 1e100000000.
func spellBigFloat(x *big.Float, digits int) string {
	tens := int64(float64(x.MantExp(nil)) * 0.30103)
	switch {
	case x.IsInf():
		return "undefined"
	case max(tens, -tens) < 10_000:
		return x.Text('g', digits)
	}
	r := ring.BigFloat{Prec: x.Prec() + 64}
	half := ring.Pow(r, r.FromInt(10), uint64(max(tens, -tens)/2))
	if tens > 0 {
		half, _ = r.Div(r.One(), half)
	}
	mantissa, exponent, _ := strings.Cut(r.Mul(r.Mul(x, half), half).Text('e', digits-1), "e")
	rest, _ := strconv.ParseInt(exponent, 10, 64)
	return fmt.Sprintf("%se%+d", mantissa, tens/2*2+rest)
}

func spellGaussian(z ring.Pair[*big.Rat]) string {
	switch im := z.Im.RatString() + "*I"; {
	case z.Im.Sign() == 0:
		return z.Re.RatString()
	case z.Re.Sign() == 0:
		return im
	case z.Im.Sign() > 0:
		return z.Re.RatString() + "+" + im
	default:
		return z.Re.RatString() + im
	}
}

func evaluateOver[T any](ctx context.Context, f *ir.Func, given places, r ring.Ring[T], spell func(T) string) ([][]string, error) {
	it, err := ir.NewInterpreter(f, r)
	if err != nil {
		return nil, err
	}
	table := make([][]string, len(given.rows))
	for i := range table {
		var result ir.Result[T]
		inputs, err := inputsAt(ctx, given, i, r)
		if err == nil {
			result, err = it.Run(ctx, inputs)
		}
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		if err != nil && !errors.Is(err, ir.ErrFailed) {
			return nil, err
		}
		if !result.OK {
			continue
		}
		table[i] = make([]string, len(result.Values))
		for k, v := range result.Values {
			if table[i][k] = spell(v); f.Code[f.Outputs[k]].Type == ir.Count {
				table[i][k] = strconv.Itoa(result.Counts[k])
			}
		}
	}
	return table, nil
}

type valuesJSON struct {
	Values []string `json:"values"`
}

// printPoint prints a scalar or the entries of a vector a line each, and a matrix a row to a line.
func (e *evalCommand) printPoint(a *app, f *ir.Func, values []string) error {
	if e.asJSON {
		return printJSON(a, valuesJSON{values})
	}
	for _, r := range f.Results {
		if len(f.Results) > 1 {
			fmt.Fprintf(a.stdout, "%s:\n", r.Name)
		}
		width := 1
		if len(r.Shape) > 1 {
			width = max(r.Shape[len(r.Shape)-1], 1)
		}
		for row := range slices.Chunk(values[:r.Size()], width) {
			fmt.Fprintln(a.stdout, strings.Join(row, "  "))
		}
		values = values[r.Size():]
	}
	return nil
}

// printTable prints every row, and only then reports those at which the function is undefined.
func (e *evalCommand) printTable(a *app, names []string, rows []points.Row, table [][]string) (err error) {
	if i := slices.IndexFunc(table, func(values []string) bool { return values == nil }); i >= 0 {
		err = fmt.Errorf("%s:%d:1: the function is %w", e.points, rows[i].Line, ir.ErrFailed)
	}
	if e.asJSON {
		all := make([]valuesJSON, len(table))
		for i, values := range table {
			all[i].Values = values
		}
		return errors.Join(err, printJSON(a, map[string][]valuesJSON{"points": all}))
	}
	for i, values := range table {
		if values == nil {
			table[i] = slices.Repeat([]string{"undefined"}, len(names))
		}
	}
	return errors.Join(err, csv.NewWriter(a.stdout).WriteAll(append([][]string{names}, table...)))
}
