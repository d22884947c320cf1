package main

import (
	"bufio"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/internal/solve/answer"
)

// answerFormat says how to print an answer.
type answerFormat struct {
	json, representation bool
	// noun is "solution" or "root", and region marks a list that covers only a box.
	noun   string
	region bool
}

func (f answerFormat) print(a *app, result *answer.Answer, options answer.Options) error {
	if f.representation && result.Representation == nil && result.Dimension == 0 {
		result.Warnings = append(result.Warnings, "there is no representation to print: the method is numerical, or the field is too small for a separating form")
	}
	for _, warning := range result.Warnings {
		a.note("warning: %s", warning)
	}
	if f.json {
		return printJSON(a, answerAsJSON(result, f.representation))
	}
	certainty := result.Certainty
	if result.Incomplete {
		certainty += ", incomplete"
	}
	fmt.Fprintf(a.stdout, "%s (%s)\n", f.headline(result, options), certainty)
	if err := printSolutions(a.stdout, result); err != nil {
		return err
	}
	for _, box := range result.Undecided {
		sides := make([]string, len(box))
		for i, side := range box {
			sides[i] = fmt.Sprintf("%s=%s..%s", result.Variables[i], side.Low, side.High)
		}
		fmt.Fprintf(a.stdout, "undecided: %s\n", strings.Join(sides, ","))
	}
	if f.representation && result.Representation != nil {
		printRepresentation(a.stdout, result)
	}
	return nil
}

func (f answerFormat) count(n int, adjective string) string {
	if n == 1 {
		return "1 " + adjective + f.noun
	}
	return fmt.Sprintf("%d %s%ss", n, adjective, f.noun)
}

func (f answerFormat) headline(result *answer.Answer, options answer.Options) string {
	listed, reals := len(result.Solutions), 0
	for _, s := range result.Solutions {
		if s.Real {
			reals++
		}
	}
	kind := "real"
	if result.Characteristic != 0 {
		kind = fmt.Sprintf("in the field modulo %d", result.Characteristic)
	}
	switch {
	case result.Dimension < 0:
		return "no " + f.noun + "s"
	case result.Dimension > 0 && result.Characteristic != 0:
		return fmt.Sprintf("infinitely many %ss over the algebraic closure, of dimension %d", f.noun, result.Dimension)
	case result.Dimension > 0:
		return fmt.Sprintf("infinitely many complex %ss, of dimension %d", f.noun, result.Dimension)
	case result.Distinct == answer.Uncounted:
		return fmt.Sprintf("%s found, %d %s", f.count(listed, ""), reals, kind)
	}
	line := f.count(result.Distinct, "")
	if result.Degree != result.Distinct {
		line = fmt.Sprintf("%s, %d with multiplicity", f.count(result.Distinct, "distinct "), result.Degree)
	}
	var limits []string
	for _, c := range options.Where {
		limits = append(limits, c.Text)
	}
	var scope string
	if f.region {
		scope = " in the box"
	}
	if len(limits) > 0 {
		scope += " with " + strings.Join(limits, " and ")
	}
	if scope != "" && options.Complex && result.Characteristic == 0 {
		return fmt.Sprintf("%s; %d%s, %d of them real", line, listed, scope, reals)
	}
	return fmt.Sprintf("%s; %d %s%s", line, reals, kind, scope)
}

func printSolutions(w *bufio.Writer, result *answer.Answer) error {
	solutions := result.Solutions
	if len(solutions) == 0 {
		return nil
	}
	multiple := slices.ContainsFunc(solutions, func(s answer.Solution) bool { return s.Multiplicity != 1 })
	numerical := !slices.ContainsFunc(solutions, func(s answer.Solution) bool { return s.Quality == nil })
	header := slices.Clone(result.Variables)
	if multiple {
		header = append(header, "multiplicity")
	}
	for _, text := range result.Signs {
		header = append(header, "sign("+strings.Join(strings.Fields(text), " ")+")")
	}
	if numerical {
		header = append(header, "residual", "condition")
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "\n%s\n", strings.Join(header, "\t"))
	for _, s := range solutions {
		var row []string
		for _, x := range s.Point {
			row = append(row, spellCoordinate(x, s.Digits))
		}
		if multiple {
			row = append(row, fmt.Sprint(s.Multiplicity))
		}
		for _, sign := range s.Signs {
			row = append(row, sign.String())
		}
		if numerical {
			row = append(row, fmt.Sprintf("%.1e", s.Quality.Residual), fmt.Sprintf("%.1e", s.Quality.Condition))
		}
		fmt.Fprintln(table, strings.Join(row, "\t"))
	}
	return table.Flush()
}

// spellCoordinate gives a fraction if the value is known to be one, and otherwise all the digits.
func spellCoordinate(x answer.Coordinate, digits int) string {
	if x.Exact != nil {
		return x.Exact.RatString()
	}
	if digits == 0 {
		digits = answer.DefaultDigits
	}
	re, im := x.Re.Rounded(digits).Padded(), x.Im.Rounded(digits).Padded()
	switch magnitude, negative := strings.CutPrefix(im, "-"); {
	case x.Im.IsZero():
		return re
	case x.Re.IsZero():
		return im + "i"
	case negative:
		return re + " - " + magnitude + "i"
	}
	return re + " + " + im + "i"
}

func printRepresentation(w *bufio.Writer, result *answer.Answer) {
	rep, t := result.Representation, "t"
	for slices.Contains(result.Unknowns, t) {
		t += "_"
	}
	var form []poly.Term[*big.Int]
	for i, c := range rep.Form {
		if c.Sign() != 0 {
			form = append(form, poly.Term[*big.Int]{Coef: c, Exp: append(make([]uint32, i), 1)})
		}
	}
	line := func(before string, coefficients []*big.Int, after string) {
		var terms []poly.Term[*big.Int]
		for k, c := range slices.Backward(coefficients) {
			if c.Sign() != 0 {
				terms = append(terms, poly.Term[*big.Int]{Coef: c, Exp: []uint32{uint32(k)}})
			}
		}
		fmt.Fprint(w, before)
		writeTerms(w, terms, []string{t}, (*big.Int).String)
		fmt.Fprintln(w, after)
	}
	fmt.Fprintf(w, "\n%s = ", t)
	writeTerms(w, form, result.Unknowns, (*big.Int).String)
	line("\nf("+t+") = ", rep.Minimal, "")
	for i, name := range result.Unknowns {
		divisor := "f'(" + t + ")"
		if d := rep.Denominators[i]; d.BitLen() > 1 {
			divisor = "(" + d.String() + "*" + divisor + ")"
		}
		line(name+" = (", rep.Numerators[i], ")/"+divisor)
	}
	for _, factor := range rep.Factors {
		if result.Degree != result.Distinct {
			line(fmt.Sprintf("multiplicity %d: ", factor.Multiplicity), factor.Poly, "")
		}
	}
}
