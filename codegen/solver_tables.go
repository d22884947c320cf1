package codegen

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dave/jennifer/jen"
)

// lines lays out a composite literal with one item on each line.
func lines(typ jen.Code, items ...jen.Code) *jen.Statement {
	return jen.Add(typ).Custom(jen.Options{Open: "{", Close: "}", Separator: ",", Multi: true}, items...)
}

func keyed(key string, value jen.Code) jen.Code { return jen.Id(key).Op(":").Add(value) }

// numbers spells a table of exponents, in lines of whole groups.
func numbers(values []uint16, group int) *jen.Statement {
	var text []string
	for line := range slices.Chunk(values, max(36/group, 1)*group) {
		words := make([]string, len(line))
		for k, value := range line {
			words[k] = strconv.Itoa(int(value))
		}
		text = append(text, strings.Join(words, ", "))
	}
	if len(text) > 1 {
		return jen.Id("{\n" + strings.Join(text, ",\n") + ",\n}")
	}
	return jen.Id("{" + strings.Join(text, "") + "}")
}

func (p solverPrinter) describeSystem() jen.Code {
	s := &p.solver.derived.System
	polynomials := func(lists [][]uint16) jen.Code {
		var items []jen.Code
		for _, list := range lists {
			items = append(items, numbers(list, s.Variables))
		}
		return lines(jen.Index().Index().Uint16(), items...)
	}
	table := func(key string, values []uint16, group int) jen.Code {
		return keyed(key, jen.Index().Uint16().Add(numbers(values, group)))
	}
	var templates []jen.Code
	for _, t := range s.Templates {
		templates = append(templates, lines(jen.Null(), table("Rows", t.Rows, s.Variables+1),
			table("Border", t.Border, s.Variables), table("Inner", t.Inner, s.Variables), keyed("ExcessRank", jen.Lit(t.ExcessRank))))
	}
	return lines(p.rt("solver", "System"),
		keyed("Unknowns", jen.Lit(s.Unknowns)), keyed("Variables", jen.Lit(s.Variables)), keyed("Parameters", jen.Lit(s.Parameters)),
		keyed("Degree", jen.Id(p.most)), keyed("Multiple", jen.Lit(s.Multiple)), keyed("Repeated", jen.Lit(s.Repeated)),
		keyed("Equations", polynomials(s.Equations)), keyed("Denominators", polynomials(s.Denominators)),
		keyed("Templates", lines(jen.Index().Add(p.rt("solver", "Template")), templates...)))
}

// printValue declares the runtime's solver, and its stages.
func (p solverPrinter) printValue() {
	derived := p.solver.derived
	var kernels []jen.Code
	for _, s := range stagesOf(derived) {
		program := **s.program
		f := &function{Func: &program, name: p.prefix + p.name + "_" + strings.ToLower(s.field), fuseFreely: true, stage: true}
		program.Doc = fmt.Sprintf("%s is a stage of %s, for one lane.", f.name, p.name)
		p.declare(f)
		f.batch = f.name + "_batch"
		kernels = append(kernels, keyed(s.field, jen.Id(f.batch)))
	}
	typ, stages, fields := "Float", "Stages", []jen.Code{keyed("System", p.describeSystem()), kernels[0]}
	if p.Type.Kind == Modular {
		typ, stages, fields = "Modular", "ModularStages", append(fields, keyed("Prime", jen.Id(fmt.Sprint(p.Type.Modulus))))
	}
	if p.NoAssembly {
		fields = append(fields, keyed("Lanes", jen.Lit(1)))
	}
	if k := derived.Stages; k != nil {
		var flips []jen.Code
		for _, flip := range k.Flips {
			flips = append(flips, jen.Id(fmt.Sprintf("%#b", flip)))
		}
		sizes := []jen.Code{keyed("Roots", jen.Lit(k.Roots)), keyed("Forms", jen.Lit(k.Forms))}
		if len(flips) > 0 {
			sizes = append(sizes, keyed("Flips", jen.Index().Uint64().Values(flips...)))
		}
		fields = append(fields, keyed("Stages", lines(jen.Op("&").Add(p.rt("solver", stages)), append(sizes, kernels[1:]...)...)))
	}
	p.file.Var().Id(p.value).Op("=").Add(lines(p.rt("solver", typ), fields...)).Line()
}

// printStage declares the batch twin of a stage as the runtime calls it, which needs no checks.
func (g *generator) printStage(f *function) {
	n, start := jen.Len(jen.Id("out").Index(jen.Lit(0))), jen.Lit(0)
	if f.batchKernel != nil {
		start = jen.Add(f.batchKernel).Call(n, jen.Id("out"), jen.Id("in"), jen.Nil())
	}
	lane, k := jen.Id("lane"), jen.Id("k")
	each := func(array string, statement jen.Code) jen.Code {
		return jen.For(jen.Add(k).Op(":=").Range().Id(array)).Block(statement)
	}
	g.file.Func().Id(f.batch).Params(jen.Id("out"), jen.Id("in").Index().Index().Add(g.dialect.elem())).Block(
		jen.For(jen.Add(lane).Op(":=").Add(start), jen.Add(lane).Op("<").Add(n), jen.Add(lane).Op("++")).Block(
			jen.Var().Id("x").Index(jen.Lit(f.NumInputs())).Add(g.dialect.elem()),
			jen.Var().Id("y").Index(jen.Lit(len(f.Outputs))).Add(g.dialect.elem()),
			each("x", jen.Id("x").Index(k).Op("=").Id("in").Index(k).Index(lane)),
			jen.Id(f.name).Call(jen.Op("&").Id("y"), jen.Op("&").Id("x")),
			each("y", jen.Id("out").Index(k).Index(lane).Op("=").Id("y").Index(k)),
		)).Line()
}
