package native

import (
	"bytes"
	"slices"
	"strings"

	"github.com/dave/jennifer/jen"

	"github.com/slpc-dev/slpc/codegen/internal/native/amd64"
	"github.com/slpc-dev/slpc/codegen/internal/native/machine"
)

// port holds the sources for one architecture or, if arch is empty, for all that have no kernels.
type port struct {
	arch     string
	source   *jen.File
	assembly machine.Listing
}

type generator struct {
	Options
	ports []*port
	flags []string
}

func newGenerator(options Options) *generator {
	g := &generator{Options: options}
	var archs []string
	for _, p := range options.paths() {
		archs = append(archs, p.arch)
	}
	for _, arch := range append(slices.Compact(archs), "") {
		g.ports = append(g.ports, &port{arch: arch, source: jen.NewFile(options.Package)})
	}
	return g
}

func (g *generator) port(arch string) *port {
	return g.ports[slices.IndexFunc(g.ports, func(p *port) bool { return p.arch == arch })]
}

func (g *generator) files() ([]File, error) {
	var files []File
	var served []string
	for _, p := range g.ports {
		constraint, suffix := "//go:build gc && !purego\n\n", "_"+p.arch
		if p.arch == "" {
			constraint, suffix = "//go:build (!"+strings.Join(served, " && !")+") || !gc || purego\n\n", "_other"
			if len(served) == 1 {
				constraint = "//go:build !" + served[0] + " || !gc || purego\n\n"
			}
		}
		served = append(served, p.arch)
		source := bytes.NewBufferString(constraint)
		if err := p.source.Render(source); err != nil {
			return nil, err
		}
		files = append(files, File{suffix + ".go", source.Bytes()})
		if p.assembly.Len() > 0 {
			files = append(files, File{suffix + ".s", append([]byte(constraint+"#include \"textflag.h\"\n"), p.assembly.Bytes()...)})
		}
	}
	return files, nil
}

func (g *generator) elem() *jen.Statement {
	return jen.Id([...]string{Float64: "float64", Float32: "float32", Modular: "uint64"}[g.Elem])
}

func (g *generator) has(feature string) *jen.Statement {
	return jen.Add(g.Runtime("cpu", "Has"+feature)).Call()
}

// columns is the parameters that batch functions share.
func (g *generator) columns() *jen.Statement {
	return jen.List(jen.Id("out"), jen.Id("in")).Index().Index().Add(g.elem()).Op(",").Id("ok").Index().Bool()
}

// loop is a batch kernel that has been printed.
type loop struct {
	name string
	// lanes is what one run of its steps computes, and stride is the most to ask of one call.
	lanes, stride int
}

// batch is the loops of one path. Each takes what the one before leaves, and the last has one vector.
type batch struct {
	path
	loops []loop
}

func (b batch) last() loop { return b.loops[len(b.loops)-1] }

func (g *generator) defineBatch(k Kernel, batches []batch) {
	for _, p := range g.ports {
		mine := slices.DeleteFunc(slices.Clone(batches), func(b batch) bool { return b.arch != p.arch })
		p.source.Commentf("%s runs as many of n lanes as it can in assembly, and returns how many that was.", k.Batch)
		p.source.Func().Id(k.Batch).Params(jen.Id("n").Int(), g.columns()).Params(jen.Id("done").Int()).BlockFunc(func(body *jen.Group) {
			for _, b := range mine {
				body.If(g.has(b.feature)).Block(b.run()...)
			}
			body.Return(jen.Lit(0))
		}).Line()
		for _, b := range mine {
			for _, l := range b.loops {
				p.source.Comment("//go:noescape")
				p.source.Func().Id(l.name).Params(g.columns(), jen.List(jen.Id("from"), jen.Id("to")).Int()).Params(jen.Id("done").Int()).Line()
			}
			if !b.masked {
				g.defineTail(p.source, k, b.last())
			}
		}
	}
}

// run returns the statements that run a batch on b.
func (b batch) run() (statements []jen.Code) {
	n, done, to := jen.Id("n"), jen.Id("done"), jen.Id("to")
	columns := jen.List(jen.Id("out"), jen.Id("in"), jen.Id("ok"))
	for _, l := range b.loops {
		end, stop := jen.Add(n), jen.Break()
		if !b.masked || l != b.last() {
			end.Op("&^").Lit(l.lanes - 1)
		}
		if l == b.last() {
			stop = jen.Return(done)
		}
		statements = append(statements, jen.For(jen.Add(done).Op("<").Add(end)).Block(
			// Many packages declare a min of their own.
			jen.Add(to).Op(":=").Add(end),
			jen.If(jen.Add(to).Op("-").Add(done).Op(">").Lit(l.stride)).Block(jen.Add(to).Op("=").Add(done).Op("+").Lit(l.stride)),
			jen.If(jen.Add(done).Op("=").Id(l.name).Call(columns, done, to), jen.Add(done).Op("<").Add(to)).Block(stop),
		))
	}
	if !b.masked {
		statements = append(statements, jen.If(jen.Add(done).Op("<").Add(n)).Block(jen.Return(jen.Id(b.last().name+"Tail").Call(columns, done, n))))
	}
	return append(statements, jen.Return(n))
}

// defineTail defines the function that runs the last few lanes of a batch through a whole vector.
// AVX2 has masked stores, but on many processors they are slower than this copying.
func (g *generator) defineTail(source *jen.File, k Kernel, b loop) {
	outputs, lanes := len(k.Func.Outputs), b.lanes
	scalars := outputs + k.Func.NumInputs()
	i, from, to := jen.Id("i"), jen.Id("from"), jen.Id("to")
	part := func(slice *jen.Statement) jen.Code { return slice.Index(from, to) }
	whole := func(array *jen.Statement) jen.Code { return array.Index(jen.Empty(), jen.Empty()) }
	each := func(slice string, statement jen.Code) jen.Code {
		return jen.For(jen.Add(i).Op(":=").Range().Id(slice)).Block(statement)
	}
	source.Commentf("%sTail pads the last lanes to a whole vector.", b.name)
	source.Func().Id(b.name+"Tail").Params(g.columns(), jen.List(from, to).Int()).Params(jen.Id("done").Int()).BlockFunc(func(body *jen.Group) {
		body.Var().Id("vectors").Index(jen.Lit(scalars)).Index(jen.Lit(lanes)).Add(g.elem())
		body.Var().Id("views").Index(jen.Lit(scalars)).Index().Add(g.elem())
		body.Var().Id("verdicts").Index(jen.Lit(lanes)).Bool()
		body.Add(each("views", jen.Id("views").Index(i).Op("=").Add(whole(jen.Id("vectors").Index(i)))))
		body.Add(each("in", jen.Copy(jen.Id("views").Index(jen.Lit(outputs).Op("+").Add(i)), part(jen.Id("in").Index(i)))))
		body.If(jen.Id(b.name).Call(
			jen.Id("views").Index(jen.Empty(), jen.Lit(outputs)), jen.Id("views").Index(jen.Lit(outputs), jen.Empty()),
			whole(jen.Id("verdicts")), jen.Lit(0), jen.Lit(lanes),
		).Op("==").Lit(0)).Block(jen.Return(from))
		body.Add(each("out", jen.Copy(part(jen.Id("out").Index(i)), jen.Id("views").Index(i))))
		if k.Func.CanFail {
			body.Copy(part(jen.Id("ok")), whole(jen.Id("verdicts")))
		}
		body.Return(to)
	}).Line()
}

// flag returns the name of a variable from which amd64 assembly can read whether it has a feature.
func (g *generator) flag(feature string) string {
	name := g.Prefix + "Has" + feature
	if !slices.Contains(g.flags, name) {
		g.flags = append(g.flags, name)
		g.port("amd64").source.Var().Id(name).Op("=").Add(g.has(feature)).Line()
	}
	return name
}

// definePoint declares a point's assembly, and defines its entry on the ports that have none.
func (g *generator) definePoint(k Kernel, choices []amd64.Choice, pointers []amd64.Pointer) {
	signature := func(source *jen.File, name string) *jen.Statement {
		return source.Func().Id(name).Params(jen.ListFunc(func(names *jen.Group) {
			for _, pointer := range pointers {
				names.Id(pointer.Name)
			}
		}).Op("*").Add(g.elem())).Params(jen.List(jen.Id("ok"), jen.Id("done")).Bool())
	}
	for _, p := range g.ports {
		p.source.Commentf("%s runs one point in assembly if it can, and reports whether it did.", k.Point)
		if p.arch != "amd64" {
			signature(p.source, k.Point).Block(jen.Return(jen.False(), jen.False())).Line()
			continue
		}
		p.source.Comment("//go:noescape")
		signature(p.source, k.Point).Line()
		for _, choice := range choices {
			p.source.Comment("//go:noescape")
			signature(p.source, choice.Kernel).Line()
		}
	}
}
