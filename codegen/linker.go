package codegen

import (
	"bytes"
	"fmt"
	"go/ast"
	"go/format"
	"go/parser"
	"go/token"
	"io/fs"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/dave/jennifer/jen"

	"github.com/slpc-dev/slpc/runtime"
)

const runtimePath = modulePath + "/runtime/"

// linker connects generated code to the runtime. Embedded, the runtime's files join the package itself,
// with each package-level name changed, so that the result needs no import path and no module.
type linker struct {
	embed bool
	used  map[string]bool
	// packages names the runtime's packages.
	packages []string
}

func newLinker(embed bool) *linker {
	l := &linker{embed: embed, used: map[string]bool{}}
	entries, _ := fs.ReadDir(runtime.Sources(), ".")
	for _, entry := range entries {
		l.packages = append(l.packages, entry.Name())
	}
	return l
}

// publicNames are the types of a runtime package that appear in signatures. The generated package has them
// under these names, whether the runtime is imported or embedded.
func publicNames(pkg string) []string {
	return map[string][]string{"interval": {"Interval"}, "generic": {"Ring", "Field"}}[pkg]
}

func embeddedName(pkg, name string) string {
	if slices.Contains(publicNames(pkg), name) {
		return name
	}
	return "slpc_" + pkg + "_" + name
}

func (l *linker) refer(pkg, name string) *jen.Statement {
	if l.used[pkg] = true; l.embed {
		return jen.Id(embeddedName(pkg, name))
	}
	return jen.Qual(runtimePath+pkg, name)
}

func (l *linker) nameImports(file *jen.File) {
	for _, pkg := range l.packages {
		file.ImportName(runtimePath+pkg, pkg)
	}
}

// reserves reports whether a local variable of this name could hide a part of the runtime.
func (l *linker) reserves(name string) bool {
	return slices.Contains(l.packages, name) || name == "Interval" || name == "Ring" || name == "Field"
}

// files returns the files that the sources in one package share, and the runtime packages that they are for.
// goOnly takes the runtime as the tag purego selects it.
func (l *linker) files(target string, goOnly bool) (files []File, packages []string, err error) {
	for done := map[string]bool{}; len(done) < len(l.used); {
		for _, pkg := range slices.Sorted(maps.Keys(l.used)) {
			if done[pkg] {
				continue
			}
			done[pkg] = true
			more, err := l.packageFiles(pkg, target, goOnly)
			if err != nil {
				return nil, nil, fmt.Errorf("codegen: runtime/%s: %w", pkg, err)
			}
			if files = append(files, more...); more != nil {
				packages = append(packages, pkg)
			}
		}
	}
	slices.Sort(packages)
	return files, packages, nil
}

func sharedFile(pkg, name string, content []byte) File {
	return File{runtimePrefix + pkg + "_" + name, slices.Concat([]byte(header("")+"\n"), content)}
}

func (l *linker) packageFiles(pkg, target string, goOnly bool) ([]File, error) {
	if l.embed {
		return l.copyPackage(pkg, target, goOnly)
	}
	if publicNames(pkg) == nil {
		return nil, nil
	}
	file := jen.NewFile(target)
	l.nameImports(file)
	for _, name := range publicNames(pkg) {
		file.Commentf("%s is the runtime's type of that name.", name)
		if pkg == "generic" {
			file.Type().Id(name).Types(jen.Id("T").Any()).Op("=").Add(l.refer(pkg, name)).Types(jen.Id("T"))
		} else {
			file.Type().Id(name).Op("=").Add(l.refer(pkg, name))
		}
	}
	content, err := renderGo(file)
	return []File{sharedFile(pkg, pkg+".go", content)}, err
}

// runtimeFile is a parsed file of the runtime.
type runtimeFile struct {
	name string
	text []byte
	tree *ast.File
	base token.Pos
}

func (l *linker) copyPackage(pkg, target string, goOnly bool) (files []File, err error) {
	paths, err := fs.Glob(runtime.Sources(), pkg+"/*")
	if err != nil {
		return nil, err
	}
	var sources []runtimeFile
	r := renamer{linker: l, pkg: pkg, declared: map[string]bool{}, fields: map[string]bool{}}
	for _, name := range paths {
		f := runtimeFile{name: path.Base(name)}
		if f.text, err = fs.ReadFile(runtime.Sources(), name); err != nil {
			return nil, err
		}
		if strings.HasSuffix(name, ".s") {
			if !goOnly {
				files = append(files, sharedFile(pkg, f.name, bytes.ReplaceAll(f.text, []byte("·"), []byte("·"+embeddedName(pkg, "")))))
			}
			continue
		}
		if f.tree, err = parser.ParseFile(token.NewFileSet(), name, f.text, parser.ParseComments|parser.SkipObjectResolution); err != nil {
			return nil, err
		}
		when := buildConstraint(f.tree)
		if strings.HasSuffix(name, "_test.go") || ignored(f.tree) || goOnly && when != nil && !when.Eval(func(tag string) bool { return tag == "purego" }) {
			continue
		}
		f.base = f.tree.FileStart
		r.learn(f.tree)
		sources = append(sources, f)
	}
	directives := `generate`
	if goOnly {
		directives = `(generate|build)`
	}
	for _, f := range sources {
		content, err := format.Source(regexp.MustCompile(`(?m)^//go:`+directives+` .*\n`).ReplaceAll(r.rewrite(f, target), nil))
		if err != nil {
			return nil, err
		}
		files = append(files, sharedFile(pkg, f.name, content))
	}
	return files, nil
}

// renamer moves the files of one runtime package into another package.
type renamer struct {
	*linker
	pkg string
	// declared holds the package-level names, and fields those of struct fields.
	declared, fields map[string]bool
}

func (r renamer) learn(file *ast.File) {
	for _, name := range topLevelNames(file) {
		r.declared[name] = true
	}
	for node := range ast.Preorder(file) {
		if s, ok := node.(*ast.StructType); ok {
			for _, field := range s.Fields.List {
				for _, id := range field.Names {
					r.fields[id.Name] = true
				}
			}
		}
	}
}

// rewrite renames every identifier that is spelled as a package-level name, but for fields and methods.
// A local variable of that spelling is renamed too, at each use alike.
func (r renamer) rewrite(f runtimeFile, target string) []byte {
	var out []byte
	copied := 0
	replace := func(from, to token.Pos, text string) {
		out, copied = append(append(out, f.text[copied:from-f.base]...), text...), int(to-f.base)
	}
	start := f.tree.Package
	if f.tree.Doc != nil {
		start = f.tree.Doc.Pos()
	}
	replace(start, f.tree.Name.End(), "package "+target)
	keep, imported := map[*ast.Ident]bool{f.tree.Name: true}, map[string]bool{}
	keepFields := func(list *ast.FieldList) {
		for _, field := range list.List {
			for _, id := range field.Names {
				keep[id] = true
			}
		}
	}
	ast.Inspect(f.tree, func(node ast.Node) bool {
		switch n := node.(type) {
		case *ast.GenDecl:
			if n.Tok == token.IMPORT {
				replace(n.Pos(), n.End(), r.standardImports(n, imported))
				return false
			}
		case *ast.SelectorExpr:
			if x, ok := n.X.(*ast.Ident); ok && imported[x.Name] {
				replace(n.Pos(), n.End(), embeddedName(x.Name, n.Sel.Name))
				return false
			}
			keep[n.Sel] = true
		case *ast.FuncDecl:
			keep[n.Name] = n.Recv != nil
		case *ast.StructType:
			keepFields(n.Fields)
		case *ast.InterfaceType:
			keepFields(n.Methods)
		case *ast.KeyValueExpr:
			if key, ok := n.Key.(*ast.Ident); ok && r.fields[key.Name] {
				keep[key] = true
			}
		case *ast.Ident:
			if r.declared[n.Name] && !keep[n] {
				replace(n.Pos(), n.End(), embeddedName(r.pkg, n.Name))
			}
		}
		return true
	})
	return append(out, f.text[copied:]...)
}

// standardImports returns an import declaration without the runtime's own packages, which it marks as needed.
func (r renamer) standardImports(decl *ast.GenDecl, imported map[string]bool) string {
	var kept []string
	for _, spec := range decl.Specs {
		spec := spec.(*ast.ImportSpec)
		switch pkg, own := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), runtimePath); {
		case own:
			imported[pkg], r.used[pkg] = true, true
		case spec.Name != nil:
			kept = append(kept, spec.Name.Name+" "+spec.Path.Value)
		default:
			kept = append(kept, spec.Path.Value)
		}
	}
	if kept == nil {
		return ""
	}
	return "import (\n" + strings.Join(kept, "\n") + "\n)"
}
