package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/slpc-dev/slpc"
	"github.com/slpc-dev/slpc/internal/syntax"
)

// The patterns here are compiled where they are used, so that other commands start without them.

// isFileName reports whether an argument is a file, or more likely a missing one than a polynomial.
func isFileName(argument string) bool {
	_, err := os.Stat(argument)
	return argument == "-" || err == nil || errors.Is(err, fs.ErrPermission) ||
		regexp.MustCompile(`^[\pL\d_/\\.:~-]*(\.\pL\w*|[\pL_]{2}[\w-]*)$`).MatchString(argument)
}

// load reads a polynomial, or a list of its coefficients, from a file or from the argument itself.
func (f *rootsFlags) load(ctx context.Context, a *app, argument string) (_ *slpc.Source, err error) {
	name, data := "<argument>", []byte(argument)
	if isFileName(argument) {
		if name, data, err = a.read(argument); err != nil {
			return nil, err
		}
	}
	text, err := syntax.Decode(name, data)
	if err != nil {
		return nil, err
	}
	coefficients, err := coefficientList(text.Text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if coefficients != nil {
		if !f.ascending {
			slices.Reverse(coefficients)
		}
		unknown := append(slices.Clone(f.input.vars), "x")[0]
		for k, c := range coefficients {
			coefficients[k] = fmt.Sprintf("(%s)*%s^%d", c, unknown, k)
		}
		data = []byte(strings.Join(coefficients, " + "))
	}
	source, err := f.input.parse(name, data)
	if err != nil || !f.meansImaginaryUnit(ctx, source) {
		return source, err
	}
	// PHCpack's form is the plain one that has the unit.
	if withUnit, err := f.input.parse(name, []byte("1\n"+source.Text()+"\n;")); err == nil {
		return withUnit, nil
	}
	return source, nil
}

// meansImaginaryUnit reports whether a polynomial has i or I beside its one other unknown.
func (f *rootsFlags) meansImaginaryUnit(ctx context.Context, source *slpc.Source) bool {
	if !strings.ContainsAny(source.Text(), "iI") {
		return false
	}
	g, err := source.Func(ctx, f.input.function, source.Domain())
	return err == nil && len(g.Outputs) == 1 && g.NumUnknowns() == 2 && slices.ContainsFunc(g.InputNames()[:2], syntax.IsImaginary)
}

// coefficientList returns the constants of a text that holds nothing else, or nil.
func coefficientList(text string) ([]string, error) {
	text = regexp.MustCompile(`(#|//)[^\n]*`).ReplaceAllString(strings.ReplaceAll(text, "−", "-"), "")
	if strings.Trim(text, "0123456789.eEiI+-*/^ \t\r\n[](){},;") != "" {
		return nil, nil
	}
	const unsigned = `(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?(/\d+)?`
	number := regexp.MustCompile(`^[-+]?(` + unsigned + `|(` + unsigned + `[-+])?(` + unsigned + `\*?)?[iI])$`)
	separator, bare := regexp.MustCompile(`[\s,;]+`), strings.Trim(text, " \t\r\n[](){},;")
	numbers := separator.Split(bare, -1)
	if slices.ContainsFunc(numbers, func(word string) bool { return !number.MatchString(word) }) {
		return expressionList(text), nil
	}
	separators := separator.FindAllString(bare, -1)
	for _, s := range separators {
		if mark := strings.TrimSpace(s); len(mark) > 1 || mark != strings.TrimSpace(separators[0]) {
			return nil, errors.New("the coefficients must all be separated alike, by one comma, one semicolon or spaces; is a comma a decimal comma? Write 1.5")
		}
	}
	return numbers, nil
}

// expressionList returns the items of a list such as 1, 2^10, 3 + i, or nil. Items with two numbers
// side by side are left to the parser, which knows about decimal commas.
func expressionList(text string) []string {
	items := syntax.Split(strings.Trim(text, " \t\r\n[]{},"))
	if len(items) < 2 || strings.Contains(text, ";") || regexp.MustCompile(`[\diI]\s+\d`).MatchString(text) {
		return nil
	}
	return items
}
