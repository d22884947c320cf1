package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/slpc-dev/slpc"
	"github.com/slpc-dev/slpc/codegen"
)

type genCommand struct {
	input    inputFlags
	run      runFlags
	optimize optimizeFlags

	dir, pkg, typ, runtime            string
	with                              nameList
	check, tests, reproducible, noAsm bool
}

func init() {
	register(func(a *app) *cobra.Command {
		g := &genCommand{}
		c := &cobra.Command{
			Use:     "gen FILE",
			Short:   "Write a Go package for a program or a system",
			Example: "  //go:generate go tool slpc gen model.slp\n  slpc gen system.txt -o system --with jacobian",
			Args:    cobra.ExactArgs(1),
			RunE:    func(c *cobra.Command, args []string) error { return g.execute(a, c, args[0]) },
		}
		g.input.add(c)
		g.run.add(c)
		g.optimize.add(c)
		flags := c.Flags()
		flags.StringVarP(&g.dir, "output", "o", "", "the folder to write to (default: that of FILE)")
		flags.StringVar(&g.pkg, "package", "", "the name of the package (default: $GOPACKAGE, the one in the folder, or the folder's name)")
		flags.StringVar(&g.typ, "type", "", "float64 (default), float32, complex128, mod:P, bigint, bigrat, bigfloat, interval, generic or import/path.Type")
		flags.Var(&g.with, "with", "also generate these: jacobian, newton, solve")
		flags.StringVar(&g.runtime, "runtime", "", "import or embed (default: import where the module requires slpc)")
		flags.BoolVar(&g.check, "check", false, "write nothing, and fail if the files on disk are not current")
		flags.BoolVar(&g.tests, "tests", false, "also write a test and benchmarks for each function")
		flags.BoolVar(&g.reproducible, "reproducible", false, "fuse no operations, so that every CPU and port gives the same bits")
		flags.BoolVar(&g.noAsm, "no-asm", false, "write plain Go only")
		return c
	})
}

// checkType refuses a --type that is misspelled as bad usage. A modulus that is no prime is bad input.
func checkType(name string) error {
	if _, err := codegen.ParseType(name); name != "" && err != nil && !strings.HasPrefix(name, "mod:") {
		return usageError{err}
	}
	return nil
}

func (g *genCommand) execute(a *app, c *cobra.Command, path string) error {
	ctx := c.Context()
	optimize, err := g.optimize.options(a, &g.run)
	if err = cmp.Or(err, g.checkFlags()); err != nil {
		return err
	}
	source, err := a.load(path, &g.input)
	if err != nil {
		return err
	}
	dir := cmp.Or(g.dir, filepath.Dir(path))
	target, err := g.inspect(dir)
	if err != nil {
		return err
	}
	if g.runtime != "" {
		target.Embed = g.runtime == "embed"
	}
	module, err := slpc.Compile(ctx, source, slpc.CompileOptions{Type: g.typ, Dir: dir, With: g.with, Func: g.input.function, Optimize: optimize})
	if err != nil {
		return err
	}
	output, err := slpc.Generate(ctx, module, slpc.GenerateOptions{
		Options: codegen.Options{Target: target, Reproducible: g.reproducible, NoAssembly: g.noAsm, Tests: g.tests},
		Report:  func(line string) { fmt.Fprintln(a.stdout, line) },
	})
	if err != nil {
		return err
	}
	if !g.check {
		defer a.hold()()
		return codegen.Write(dir, output)
	}
	stale, err := codegen.Check(dir, output)
	if err == nil && len(stale) > 0 {
		err = fmt.Errorf("%s: the generated files in %s are not current: %s", source.Name(), dir, strings.Join(stale, ", "))
	}
	return err
}

func (g *genCommand) checkFlags() error {
	if !slices.Contains([]string{"", "import", "embed"}, g.runtime) {
		return usagef("--runtime is import or embed, not %q", g.runtime)
	}
	for _, name := range g.with {
		if !slices.Contains([]string{"jacobian", "newton", "solve", "gradient", "hessian"}, name) {
			return usagef("--with takes jacobian, newton, solve, gradient or hessian, not %q", name)
		}
	}
	return checkType(g.typ)
}

// inspect describes the package in dir. $GOPACKAGE names it, except where that cannot work: for a folder
// that holds another package, or as "main" for another folder, which nobody could import.
func (g *genCommand) inspect(dir string) (codegen.Target, error) {
	name := strings.TrimSuffix(os.Getenv("GOPACKAGE"), "_test")
	here, errHere := os.Stat(".")
	there, errThere := os.Stat(dir)
	elsewhere := errHere != nil || errThere != nil || !os.SameFile(here, there)
	if g.pkg != "" || name == "main" && elsewhere {
		return codegen.Inspect(dir, g.pkg)
	}
	target, err := codegen.Inspect(dir, name)
	if err != nil && elsewhere {
		return codegen.Inspect(dir, "")
	}
	return target, err
}
