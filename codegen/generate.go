// Package codegen turns IR into Go source, with assembly kernels where they are faster.
//
// [Inspect] looks at the folder that the code is for, [Generate] makes the files in memory, and
// [Write] or [Check] brings them to the disk or compares them with it.
package codegen

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dave/jennifer/jen"

	"github.com/slpc-dev/slpc/ir"
)

// Input is what to generate code for.
type Input struct {
	// Source is the name of the source file. Its base name goes into the files' names and headers.
	Source string
	// Funcs are built for the domain of Type, and named as they will be in Go.
	Funcs []*ir.Func
	Type  Type
	// Variables and Parameters, if Variables is not nil, are the names in a plain system.
	Variables, Parameters []string
	// Written holds Funcs before optimisation, if known. Generated tests take their values from it.
	Written []*ir.Func
	Solvers []Solver
}

// Options say what to write.
type Options struct {
	Target
	// Reproducible forbids fused operations, so that every path and port gives the same bits.
	Reproducible bool
	// NoAssembly leaves out the kernels.
	NoAssembly bool
	// Tests adds a test and a benchmark for each function.
	Tests bool
}

// File is one generated file. Its name is relative to the package's folder, with forward slashes.
type File struct {
	Name    string
	Content []byte
}

// Output is the files of one source.
type Output struct {
	Files []File

	source, packageName string
	// declared holds the package-level names, which other files must leave free.
	declared map[string]bool
}

// generator holds the state of one run of Generate.
type generator struct {
	ctx context.Context
	Input
	Options
	// stem starts the name of each file, and prefix each package-level name that users do not see.
	stem, prefix string
	file         *jen.File
	dialect      dialect
	runtime      *linker
	functions    []*function
	// helpers are the declarations that go after the functions, each made once.
	helpers     []jen.Code
	helperNames map[string]bool
	callees     map[calleeKey]string
	declared    map[string]bool
	extraFiles  []File
}

// function is a Go function to declare, with its batch twin.
type function struct {
	*ir.Func
	// name and batch are the names in Go. batch is empty if there is to be none.
	name, batch string
	// fuseFreely lets kernels fuse even the products that feed a test for zero.
	fuseFreely bool
	// stage marks a kernel of a solver, which runs only in short batches.
	stage bool
	// pointKernel and batchKernel refer to the assembly entry points, or are nil.
	pointKernel, batchKernel *jen.Statement
}

// Generate returns the files for a source. The same arguments give the same bytes on any machine.
func Generate(ctx context.Context, input Input, options Options) (*Output, error) {
	if err := options.check(); err != nil {
		return nil, err
	}
	input.Source = baseName(input.Source)
	g := &generator{
		ctx: ctx, Input: input, Options: options, stem: fileStem(input.Source),
		helperNames: map[string]bool{}, callees: map[calleeKey]string{}, declared: map[string]bool{},
	}
	g.prefix = "slpc" + strings.ToUpper(g.stem[:1]) + g.stem[1:] + "_"
	g.runtime = newLinker(options.Embed)
	g.file = g.newFile()
	var err error
	if g.dialect, err = g.newDialect(); err != nil {
		return nil, err
	}
	if err := g.declareAll(); err != nil {
		return nil, fmt.Errorf("%s: %w", input.Source, err)
	}
	files, err := g.render()
	if err != nil {
		return nil, err
	}
	return &Output{files, input.Source, options.Package, g.declared}, nil
}

func (g *generator) newFile() *jen.File {
	file := jen.NewFilePathName(g.ImportPath, g.Package)
	if g.Type.Kind == Named && g.Type.methods != nil {
		file.ImportAlias(g.Type.Path, g.typeAlias())
	}
	g.runtime.nameImports(file)
	return file
}

func (g *generator) declareAll() error {
	if err := g.declareNames(); err != nil {
		return err
	}
	for _, f := range g.Funcs {
		name := identifier(f.Name)
		if err := cmp.Or(f.Verify(), g.claim(name), g.claim(name+"Batch")); err != nil {
			return err
		}
		g.declare(&function{Func: f, name: name, batch: name + "Batch"})
	}
	for _, s := range g.Solvers {
		if err := g.declareSolver(s); err != nil {
			return err
		}
	}
	for _, f := range g.functions {
		if f.Domain.Kind != g.Type.Domain().Kind || f.Domain.Modulus != g.Type.Modulus {
			return fmt.Errorf("%s is built for the domain %s, which is not that of %s", f.Name, f.Domain, g.Type)
		}
		if err := g.dialect.admits(f.Func); err != nil {
			return fmt.Errorf("%s: %w", f.Name, err)
		}
	}
	if err := g.addKernels(); err != nil {
		return err
	}
	for _, f := range g.functions {
		g.printFunction(f)
		if f.stage && f.batch != "" {
			g.printStage(f)
		} else if f.batch != "" {
			g.printBatch(f)
		}
	}
	if g.Tests {
		return g.addTests()
	}
	return g.ctx.Err()
}

// declare adds a function, which is printed once the kernels are known.
func (g *generator) declare(f *function) { g.functions = append(g.functions, f) }

// claim reserves a name that users see.
func (g *generator) claim(name string) error {
	if g.declared[name] {
		return fmt.Errorf("the generated package would declare %s twice; rename a function", name)
	}
	g.declared[name] = true
	return nil
}

// helper returns the name of a package-level declaration, which it makes on first use.
func (g *generator) helper(name string, declare func(name string) jen.Code) *jen.Statement {
	if name = g.prefix + name; !g.helperNames[name] {
		g.helperNames[name] = true
		declaration := declare(name)
		g.helpers = append(g.helpers, declaration)
	}
	return jen.Id(name)
}

// rt refers to a name in one of the runtime's packages, imported or embedded.
func (g *generator) rt(pkg, name string) *jen.Statement { return g.runtime.refer(pkg, name) }

func (g *generator) declareNames() error {
	list := func(name, doc string, names []string) error {
		g.file.Comment(name + " " + doc)
		g.file.Var().Id(name).Op("=").Index(jen.Lit(len(names))).String().ValuesFunc(func(group *jen.Group) {
			for _, text := range names {
				group.Lit(text)
			}
		}).Line()
		return g.claim(name)
	}
	var err error
	if g.Variables != nil {
		err = list("Variables", "names the unknowns, in the order of x.", g.Variables)
	}
	if len(g.Parameters) > 0 {
		err = errors.Join(err, list("Parameters", "names the parameters, in the order of p.", g.Parameters))
	}
	return err
}

func renderGo(file *jen.File) ([]byte, error) {
	var text bytes.Buffer
	if err := file.Render(&text); err != nil {
		cause, _, _ := strings.Cut(err.Error(), "\n")
		return nil, fmt.Errorf("codegen: the generated source is not valid Go: %s", cause)
	}
	return text.Bytes(), nil
}

func (g *generator) render() ([]File, error) {
	for _, declaration := range g.helpers {
		g.file.Add(declaration).Line()
	}
	text, err := renderGo(g.file)
	if err != nil {
		return nil, err
	}
	shared, packages, err := g.runtime.files(g.Package, g.Cgo)
	if err != nil {
		return nil, err
	}
	for _, pkg := range packages {
		for _, name := range publicNames(pkg) {
			if g.declared[name] {
				return nil, fmt.Errorf("%s: the name %s is taken by the runtime; rename the function", g.Source, name)
			}
		}
	}
	files := []File{{g.stem + "_slpc.go", slices.Concat([]byte(header(g.Source)+runtimeLine(packages)+"\n"), text)}}
	files = slices.Concat(files, g.extraFiles, shared)
	if g.oldLanguage {
		for i := range files {
			files[i].Content = requireLanguage(files[i])
		}
	}
	slices.SortFunc(files, func(a, b File) int { return cmp.Compare(a.Name, b.Name) })
	return files, nil
}

// addFile adds a file that belongs to this source, with the header.
func (g *generator) addFile(name string, content []byte) {
	g.extraFiles = append(g.extraFiles, File{name, slices.Concat([]byte(header(g.Source)+"\n"), content)})
}
