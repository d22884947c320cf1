// Package testkit makes inputs for tests: functions from text, and seeded random programs.
package testkit

import (
	"testing"

	"github.com/slpc-dev/slpc/internal/syntax"
	"github.com/slpc-dev/slpc/internal/templates"
	"github.com/slpc-dev/slpc/ir"
)

func parse(t testing.TB, text string, params []string) *syntax.File {
	t.Helper()
	file, err := syntax.Parse(&syntax.Source{Name: "test", Text: text}, syntax.Options{Params: params})
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func lower(t testing.TB, file *syntax.File, name string, domain ir.Domain) *ir.Func {
	t.Helper()
	module, err := templates.Lower(t.Context(), file, templates.Options{Domain: domain, Only: name})
	if err != nil {
		t.Fatal(err)
	}
	return module.Funcs[0]
}

// Func lowers the named function of a program or plain system, or the first if name is empty.
func Func(t testing.TB, text, name string, domain ir.Domain) *ir.Func {
	t.Helper()
	return lower(t, parse(t, text, nil), name, domain)
}

// System lowers the first function of a text over its own field. params are those of a plain system.
func System(t testing.TB, text string, params ...string) *ir.Func {
	t.Helper()
	file := parse(t, text, params)
	var domain ir.Domain
	if file.Characteristic != 0 {
		domain = ir.Domain{Kind: ir.Modular, Modulus: file.Characteristic}
	}
	return lower(t, file, "", domain)
}
