package codegen

import (
	"cmp"
	"errors"
	"fmt"
	"go/ast"
	"go/build/constraint"
	"go/parser"
	"go/token"
	"go/version"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/mod/modfile"
)

const (
	modulePath = "github.com/slpc-dev/slpc"
	// languageVersion is the oldest Go that builds generated code.
	languageVersion = "1.24"
)

// Target is the package that code is generated into.
type Target struct {
	// Package is its name, and ImportPath its path, if it lies in a module.
	Package, ImportPath string
	// Embed copies the parts of the runtime that the code needs, instead of importing them.
	Embed bool
	// Cgo says that the package uses cgo, so that Go allows it no assembly. Kernels go into a subpackage.
	Cgo bool

	oldLanguage bool
}

func (t Target) check() error {
	if !token.IsIdentifier(t.Package) || t.Package == "_" {
		return fmt.Errorf("%q cannot be the name of a Go package; choose one with --package", t.Package)
	}
	return nil
}

// Inspect describes the package in dir, which need not exist. An empty name stands for that of the
// package already there, or else the folder's. The runtime is embedded unless the module requires slpc.
func Inspect(dir, name string) (Target, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return Target{}, err
	}
	t := Target{Embed: true}
	present := ""
	for _, n := range neighbours(dir, parser.ImportsOnly) {
		if n.header == "" && name != "" && name != n.file.Name.Name {
			return t, fmt.Errorf("%s is in package %s, so the folder cannot hold package %s too", n.path, n.file.Name.Name, name)
		}
		if n.header == "" || present == "" {
			present = n.file.Name.Name
		}
		t.Cgo = t.Cgo || slices.ContainsFunc(n.file.Imports, func(spec *ast.ImportSpec) bool { return spec.Path.Value == `"C"` })
	}
	t.Package = cmp.Or(name, present, packageName(filepath.Base(dir)))
	return t, cmp.Or(t.findModule(dir), t.check())
}

func packageName(folder string) string {
	name := strings.Map(func(r rune) rune {
		if r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return -1
	}, folder)
	if !token.IsIdentifier(name) || name == "_" {
		return "p" + name
	}
	return name
}

func (t *Target) findModule(dir string) error {
	for root, rest := dir, ""; ; root, rest = filepath.Dir(root), path.Join(filepath.Base(root), rest) {
		name := filepath.Join(root, "go.mod")
		if text, err := os.ReadFile(name); err == nil {
			module, err := modfile.ParseLax(name, text, nil)
			if err != nil {
				return err
			}
			if module.Module == nil {
				return errors.New(name + " has no module line")
			}
			t.ImportPath = path.Join(module.Module.Mod.Path, rest)
			t.Embed = module.Module.Mod.Path != modulePath &&
				!slices.ContainsFunc(module.Require, func(r *modfile.Require) bool { return r.Mod.Path == modulePath })
			t.oldLanguage = module.Go == nil || version.Compare("go"+module.Go.Version, "go"+languageVersion) < 0
			return nil
		}
		if filepath.Dir(root) == root {
			return nil
		}
	}
}

// neighbour is a Go file of the package that is there already.
type neighbour struct {
	path string
	origin
	file *ast.File
}

// neighbours parses the Go files of dir, but for tests, files that the build ignores, and those with one
// of the headers to skip.
func neighbours(dir string, mode parser.Mode, skip ...string) (found []neighbour) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		name := entry.Name()
		if !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") || name[0] == '.' || name[0] == '_' {
			continue
		}
		n := neighbour{path: filepath.Join(dir, name)}
		content, err := os.ReadFile(n.path)
		if n.origin = readOrigin(content); err != nil || slices.Contains(skip, n.header) {
			continue
		}
		n.file, err = parser.ParseFile(token.NewFileSet(), n.path, content, mode|parser.ParseComments|parser.SkipObjectResolution)
		if err == nil && !ignored(n.file) {
			found = append(found, n)
		}
	}
	return found
}

func buildConstraint(file *ast.File) constraint.Expr {
	for _, group := range file.Comments {
		for _, c := range group.List {
			if x, err := constraint.Parse(c.Text); err == nil && c.Pos() < file.Package {
				return x
			}
		}
	}
	return nil
}

// ignored reports a file under a lone tag, as programs run by go generate are.
func ignored(file *ast.File) bool {
	tag, ok := buildConstraint(file).(*constraint.TagExpr)
	return ok && slices.Contains([]string{"ignore", "generate", "tools", "none"}, tag.Tag)
}

// topLevelNames returns what a file declares in its package.
func topLevelNames(file *ast.File) (names []string) {
	for _, decl := range file.Decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			if decl.Recv == nil {
				names = append(names, decl.Name.Name)
			}
		case *ast.GenDecl:
			for _, spec := range decl.Specs {
				switch spec := spec.(type) {
				case *ast.TypeSpec:
					names = append(names, spec.Name.Name)
				case *ast.ValueSpec:
					for _, id := range spec.Names {
						names = append(names, id.Name)
					}
				}
			}
		}
	}
	return slices.DeleteFunc(names, func(name string) bool { return name == "_" || name == "init" })
}
