// Package slpc compiles straight-line programs to Go, and solves polynomial systems.
//
// It is the library behind the slpc command: [Parse] reads a program or a plain system, [Compile]
// lowers and optimises it for an element type, [Generate] returns Go source, and [Solve] finds
// the solutions of a system.
package slpc

import (
	"context"
	"fmt"
	"strings"

	"github.com/slpc-dev/slpc/codegen"
	"github.com/slpc-dev/slpc/internal/syntax"
	"github.com/slpc-dev/slpc/internal/templates"
	"github.com/slpc-dev/slpc/ir"
	"github.com/slpc-dev/slpc/passes"
)

// Error is a fault at a place in the input. It has the fields File, Line, Column and Err.
type Error = syntax.Error

// ParseOptions say how to read a file. The zero value reads it as it stands.
type ParseOptions struct {
	// Vars orders the unknowns of a plain system, and Params names its parameters.
	Vars, Params []string
	// Characteristic, if it is not nil, replaces the file's own. It is 0 or a prime.
	Characteristic *uint64
	// Defines replaces the values of a program's constants by expressions.
	Defines map[string]string
}

// Source is a parsed program or plain system.
type Source struct {
	file    *syntax.File
	defines map[string]string
}

// Parse reads a program or a plain system, told apart by content. name stands for the file in errors.
func Parse(name string, data []byte, options ParseOptions) (*Source, error) {
	text, err := syntax.Decode(name, data)
	if err != nil {
		return nil, err
	}
	file, err := syntax.Parse(text, syntax.Options{Vars: options.Vars, Params: options.Params, Characteristic: options.Characteristic})
	if err != nil {
		return nil, err
	}
	return &Source{file, options.Defines}, nil
}

// Name returns the name of the file.
func (s *Source) Name() string { return s.file.Name }

// Text returns the decoded text.
func (s *Source) Text() string { return s.file.Text }

// Functions returns the names of the functions that are emitted. A plain system has one, Eval.
func (s *Source) Functions() []string { return templates.Exported(s.file) }

// Domain returns the field that the file is written over: the rationals or a prime field.
func (s *Source) Domain() ir.Domain {
	if p := s.file.Characteristic; p != 0 {
		return ir.Domain{Kind: ir.Modular, Modulus: p}
	}
	return ir.Domain{}
}

// Func lowers one function for a domain, as it is written. The name may be empty if the file emits only one.
func (s *Source) Func(ctx context.Context, name string, domain ir.Domain) (*ir.Func, error) {
	if names := s.Functions(); name == "" && len(names) > 1 {
		return nil, fmt.Errorf("%s has several functions; choose one with --func: %s", s.Name(), strings.Join(names, ", "))
	}
	module, err := templates.Lower(ctx, s.file, templates.Options{Domain: domain, Defines: s.defines, Only: name})
	if err != nil {
		return nil, err
	}
	if len(module.Funcs) == 0 {
		solver := module.Solvers[0]
		return nil, solver.Place(fmt.Errorf("%s is a solver, which only gen can use; name the system itself", solver.Name))
	}
	return module.Funcs[0], nil
}

// CompileOptions say what to compile. The zero value compiles every emitted function at the default level.
type CompileOptions struct {
	// Type is the element type, spelled as for --type. The default is float64, or mod:P for a file
	// with the characteristic P.
	Type string
	// Dir is the folder from which the package of a type such as import/path.Type is found.
	Dir string
	// With names templates to apply to each function: jacobian, newton or solve.
	With []string
	// Func names the only function to compile.
	Func string
	// Optimize replaces the default optimisation.
	Optimize *passes.Options
}

// Module is a compiled file.
type Module struct {
	// Program holds the optimised functions, in the order of their declarations.
	ir.Program
	Type codegen.Type

	source   *Source
	written  []*ir.Func
	solvers  []*templates.Solver
	optimize passes.Options
}

// Compile lowers the functions of a source for an element type, and optimises them.
func Compile(ctx context.Context, source *Source, options CompileOptions) (*Module, error) {
	m := &Module{source: source, optimize: passes.Options{Level: passes.DefaultLevel}}
	if options.Optimize != nil {
		m.optimize = *options.Optimize
	}
	var err error
	if m.Type, err = source.elementType(ctx, options); err != nil {
		return nil, err
	}
	lowered, err := templates.Lower(ctx, source.file, templates.Options{
		Domain: m.Type.Domain(), Defines: source.defines, With: options.With, Only: options.Func,
	})
	if err != nil {
		return nil, err
	}
	m.written, m.solvers = lowered.Funcs, lowered.Solvers
	if m.Funcs, err = passes.OptimizeAll(ctx, lowered.Funcs, m.optimize); err != nil {
		return nil, fmt.Errorf("%s: %w", source.Name(), err)
	}
	return m, nil
}

func (s *Source) elementType(ctx context.Context, options CompileOptions) (codegen.Type, error) {
	p := s.file.Characteristic
	if options.Type == "" && p != 0 {
		return codegen.Type{Kind: codegen.Modular, Modulus: p}, nil
	}
	if options.Type == "" {
		return codegen.Type{}, nil
	}
	t, err := codegen.ParseType(options.Type)
	if err != nil {
		return t, err
	}
	return t.Resolve(ctx, options.Dir)
}
