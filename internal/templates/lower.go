// Package templates lowers a syntax tree to IR by running it at compile time, and holds the table of
// templates: the algorithms, such as berkowitz or newton, that a program calls by name.
package templates

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/slpc-dev/slpc/internal/syntax"
	"github.com/slpc-dev/slpc/ir"
)

// Limits on what runs at compile time.
const (
	// MaxSteps bounds the rounds of loops, the calls and the scalar operations of one file.
	MaxSteps = 1 << 26
	// MaxCallDepth bounds recursion.
	MaxCallDepth = 2000
	// maxDepth bounds nesting summed over the calls in progress, and so the stack.
	maxDepth = 5 * syntax.MaxNesting
)

// PlainName is the name of the function that a plain system means.
const PlainName = "Eval"

// Options say what to lower, and for which rings.
type Options struct {
	Domain ir.Domain
	// Defines replaces the values of constants by expressions.
	Defines map[string]string
	// With names templates to apply to a plain system, or to each function of a program that has parameters.
	With []string
	// Only names the one function to lower, which may be a helper. The default is all capitalised ones.
	Only string
}

// Module is what a file declares, in order.
type Module struct {
	Funcs   []*ir.Func
	Solvers []*Solver
}

// Lower builds the functions of a file.
func Lower(ctx context.Context, file *syntax.File, options Options) (module *Module, err error) {
	u, err := newUnit(ctx, file, options)
	if err != nil {
		return nil, err
	}
	defer recoverFailure(&err)
	module = &Module{}
	e := u.evaluator(options.Domain)
	for _, d := range u.decls {
		if options.Only == d.Name || options.Only == "" && !d.Const && isExported(d.Name) {
			e.export(module, d)
		}
	}
	switch {
	case len(module.Funcs)+len(module.Solvers) > 0:
		return module, nil
	case options.Only != "":
		return nil, fmt.Errorf("%s: there is no function %s; the file has %s", file.Name, options.Only, strings.Join(Exported(file), ", "))
	}
	return nil, file.ErrorAt(u.decls[0].At, errors.New("no function has a name that starts with a capital letter, so there is nothing to emit"))
}

// Exported returns the names of the functions that a file emits.
func Exported(file *syntax.File) (names []string) {
	if file.System != nil {
		return []string{PlainName}
	}
	for _, d := range file.Decls {
		if !d.Const && isExported(d.Name) {
			names = append(names, d.Name)
		}
	}
	return names
}

func isExported(name string) bool {
	first, _ := utf8.DecodeRuneInString(name)
	return unicode.IsUpper(first)
}

// unit is the state of one run of Lower.
type unit struct {
	ctx     context.Context
	file    *syntax.File
	decls   []*syntax.Decl
	byName  map[string]*syntax.Decl
	defined map[string]value
	// table holds the templates by name.
	table map[string]*template
	// globals and compiled remember declarations for each domain. A nil entry is being worked on.
	globals  map[declKey]value
	compiled map[declKey]*ir.Func
	steps    int64
	// choices counts the comparisons and roundings of constants, by which rounds of a loop may differ.
	choices int64
	usage
}

// usage is what the loops and calls in progress hold against the limits.
type usage struct {
	rounds       float64 // the product of the loops' lengths
	calls, depth int
}

type declKey struct {
	decl   *syntax.Decl
	domain ir.Domain
}

func newUnit(ctx context.Context, file *syntax.File, options Options) (*unit, error) {
	u := &unit{
		ctx: ctx, file: file, decls: file.Decls, usage: usage{rounds: 1}, table: newTable(),
		byName: map[string]*syntax.Decl{}, defined: map[string]value{},
		globals: map[declKey]value{}, compiled: map[declKey]*ir.Func{},
	}
	if s := file.System; s != nil {
		doc := PlainName + " evaluates the system at x, whose order is that of Variables."
		u.decls = []*syntax.Decl{{At: s.Polynomials[0].Pos(), Name: PlainName, Doc: strings.TrimSpace(doc + "\n\n" + s.Doc)}}
	}
	for _, d := range u.decls {
		u.byName[d.Name] = d
	}
	if err := u.addDerived(options.With); err != nil {
		return nil, err
	}
	for _, name := range slices.Sorted(maps.Keys(options.Defines)) {
		if d := u.byName[name]; d == nil || !d.Const {
			return nil, fmt.Errorf("%s: --define %s: there is no such const", file.Name, name)
		}
		v, err := constant(ctx, "--define "+name, options.Defines[name])
		if err != nil {
			return nil, err
		}
		u.defined[name] = v
	}
	return u, nil
}

// addDerived declares what --with asks for.
func (u *unit) addDerived(with []string) error {
	for _, d := range slices.Clone(u.decls) {
		for i, name := range with {
			t := u.table[name]
			if t == nil {
				return fmt.Errorf("--with %s: there is no such template; try jacobian, newton or solve", name)
			}
			if d.Value != nil || !isExported(d.Name) || slices.Index(with, name) < i {
				continue
			}
			derived := &syntax.Decl{At: d.At, Name: strings.ToUpper(name[:1]) + name[1:]}
			if u.file.System == nil {
				derived.Name = d.Name + derived.Name
			}
			if u.byName[derived.Name] != nil {
				return u.file.ErrorAt(u.byName[derived.Name].At, fmt.Errorf("--with %s would declare %s again", name, derived.Name))
			}
			derived.Doc = fmt.Sprintf("%s is %s(%s).", derived.Name, name, d.Name)
			derived.Value = &syntax.Call{At: d.At, Func: known{d.At, t}, Args: []syntax.Expr{&syntax.Name{At: d.At, Text: d.Name}}}
			u.decls, u.byName[derived.Name] = append(slices.Clip(u.decls), derived), derived
		}
	}
	return nil
}

// known is an expression whose value is given.
type known struct {
	syntax.At
	value value
}

// failure carries an error up to the entry point, so that templates need not pass it along.
type failure struct{ error }

func recoverFailure(err *error) {
	switch r := recover().(type) {
	case nil:
	case failure:
		*err = r.error
	default:
		panic(r)
	}
}

// export adds a declaration to the module.
func (e *evaluator) export(module *Module, d *syntax.Decl) {
	v := e.global(d, d.At)
	if solver, ok := v.(*Solver); ok {
		named := *solver
		named.Name, named.Doc = d.Name, d.Doc
		named.Place = func(err error) error { return e.file.ErrorAt(d.At, err) }
		module.Solvers = append(module.Solvers, &named)
		return
	}
	f := *e.function(d, v)
	f.Name, f.Doc = d.Name, d.Doc
	module.Funcs = append(module.Funcs, &f)
}
