package codegen

import (
	"bytes"
	_ "embed"
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"text/template"

	"github.com/dave/jennifer/jen"
)

// testSupport is the part of a generated test that depends on the type alone.
//
//go:embed tests.tmpl
var testSupport string

// addTests writes a test and benchmarks for each function of the input.
func (g *generator) addTests() error {
	file := g.newFile()
	if g.Type.Kind == Generic {
		file.Type().Id(g.prefix+"T").Op("=").Op("*").Qual("math/big", "Rat")
	} else {
		file.Type().Id(g.prefix + "T").Op("=").Add(g.dialect.elem())
	}
	for i, f := range g.functions[:len(g.Funcs)] {
		written := f.Func
		if g.Written != nil {
			written = g.Written[i]
		}
		samples := g.samples(written, f.Func)
		if err := g.ctx.Err(); err != nil {
			return err
		}
		if samples == nil {
			return fmt.Errorf("--tests: %s is undefined, too large or too ill-conditioned to check at all of %d random points", f.name, samplesTried)
		}
		g.printTest(file, f, samples)
	}
	data := struct{ P, Kind, Zero string }{P: g.prefix, Kind: "named"}
	if g.Type.Kind == Named {
		data.Zero = g.Type.methods.zeroTest
	} else {
		data.Kind = kindNames[g.Type.Kind]
	}
	var support bytes.Buffer
	if err := template.Must(template.New("").Parse(testSupport)).Execute(&support, data); err != nil {
		return err
	}
	// Qualified names in the text go through jennifer, which then imports their packages.
	paths := map[string]string{"big": "math/big", "testing": "testing", "strings": "strings", "reflect": "reflect"}
	code, text, done := jen.Null(), support.String(), 0
	for _, at := range regexp.MustCompile(`\b(big|testing|strings|reflect)\.(\w+)`).FindAllStringSubmatchIndex(text, -1) {
		code.Id(text[done:at[0]]).Qual(paths[text[at[2]:at[3]]], text[at[4]:at[5]])
		done = at[1]
	}
	file.Add(code.Id(text[done:]))
	content, err := renderGo(file)
	g.addFile(g.stem+"_slpc_test.go", content)
	return err
}

// numbers spells values as text, which the test reads in its own type.
func (g *generator) numbers(values []*big.Rat) jen.Code {
	texts := make([]string, len(values))
	for i, q := range values {
		if texts[i] = q.RatString(); !g.Type.Domain().Exact() {
			texts[i] = new(big.Float).SetPrec(128).SetRat(q).Text('g', 30)
		}
	}
	return jen.Lit(strings.Join(texts, " "))
}

func (g *generator) sampleLiteral(s sample) jen.Code {
	var re, im []*big.Rat
	var tolerances []jen.Code
	for i, z := range s.want {
		if s.counts != nil && s.counts[i] != 0 {
			z.Re = new(big.Rat) // a count is checked apart
		}
		re, im = append(re, z.Re), append(im, z.Im)
	}
	for _, tolerance := range s.tolerance {
		tolerances = append(tolerances, jen.Id(strconv.FormatFloat(tolerance, 'e', 1, 64)))
	}
	fields := jen.Dict{jen.Id("in"): g.numbers(s.in), jen.Id("want"): g.numbers(re)}
	if g.Type.Kind == Complex128 {
		fields[jen.Id("wantImag")] = g.numbers(im)
	}
	if s.counts != nil {
		fields[jen.Id("counts")] = jen.Id(fmt.Sprintf("%#v", s.counts))
	}
	if tolerances != nil {
		fields[jen.Id("tolerance")] = jen.Index().Float64().Values(tolerances...)
	}
	return jen.Values(fields)
}

// printTest declares a function's cases, with adapters from flat slices to its two signatures.
func (g *generator) printTest(file *jen.File, f *function, samples []sample) {
	s := g.newSignature(f.Func)
	if s.ring != "" {
		s.ring = g.prefix + "ring{}"
	}
	elem := jen.Id(g.prefix + "T")
	entry := func(v variable) jen.Code {
		if v.Count {
			return jen.Int()
		}
		return elem
	}
	in, out, counts, ok := s.name("inputs"), s.name("outputs"), s.name("counts"), s.name("ok")
	flatOf := func(v variable) string { return map[bool]string{false: out, true: counts}[v.Count] }
	move := func(vars []variable, flat func(variable) string, load bool) (statements []jen.Code) {
		for _, v := range vars {
			statements = append(statements, s.forEach(v, func(at func(string) *jen.Statement, index jen.Code) jen.Code {
				if load {
					return at(v.id).Op("=").Id(flat(v)).Index(index)
				}
				return jen.Id(flat(v)).Index(index).Op("=").Add(at(v.id))
			}))
		}
		return statements
	}
	var one, many, args []jen.Code
	if s.ring != "" {
		args = append(args, jen.Id(s.ring))
	}
	for _, v := range slices.Concat(s.results, s.params) {
		one = append(one, jen.Var().Id(v.id).Add(arrayOf(v, entry(v))))
		many = append(many, jen.Var().Id(v.id).Add(arrayOf(v, jen.Index().Add(entry(v)))))
		args = append(args, jen.Op(map[bool]string{true: "&"}[v.isArray()]).Id(v.id))
	}
	if s.canFail {
		args = append(args, jen.Id(ok))
	}
	load := move(s.params, func(variable) string { return in }, true)
	one = slices.Concat([]jen.Code{jen.Id(ok).Op(":=").True()}, one, load,
		[]jen.Code{s.invoke(f.name, func(v variable) string { return v.id }, jen.Id(ok))}, move(s.results, flatOf, false), []jen.Code{jen.Return(jen.Id(ok))})
	many = slices.Concat(many, load, move(s.results, flatOf, true), []jen.Code{jen.Id(f.batch).Call(args...)})

	subject := jen.Id(g.prefix + f.name + "_subject")
	file.Var().Add(subject).Op("=").Id(g.prefix + "subject").Values(jen.Dict{
		jen.Id("one"): jen.Func().Params(jen.List(jen.Id(out), jen.Id(in)).Index().Add(elem), jen.Id(counts).Index().Int()).Bool().Block(one...),
		jen.Id("many"): jen.Func().Params(jen.List(jen.Id(out), jen.Id(in)).Index().Index().Add(elem),
			jen.Id(counts).Index().Index().Int(), jen.Id(ok).Index().Bool()).Block(many...),
		jen.Id("samples"): jen.Index().Id(g.prefix + "sample").ValuesFunc(func(group *jen.Group) {
			for _, sample := range samples {
				group.Add(g.sampleLiteral(sample))
			}
		}),
	}).Line()
	// The suffix keeps these clear of the tests that users write themselves.
	for _, entry := range [][4]string{{"Test", "", "T", "test"}, {"Benchmark", "", "B", "benchmarkOne"}, {"Benchmark", "Batch", "B", "benchmarkMany"}} {
		file.Func().Id(entry[0] + f.name + entry[1] + "Generated").Params(jen.Id("t").Op("*").Qual("testing", entry[2])).
			Block(jen.Add(subject).Dot(entry[3]).Call(jen.Id("t"))).Line()
	}
}
