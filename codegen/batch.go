package codegen

import (
	"fmt"
	"slices"

	"github.com/dave/jennifer/jen"
)

// printBatch declares the twin of a function that takes a slice for each scalar.
func (g *generator) printBatch(f *function) {
	s := g.newSignature(f.Func)
	all := slices.Concat(s.results, s.params)
	params := []jen.Code{s.ringParam()}
	for _, v := range all {
		params = append(params, argument(v, jen.Index().Add(s.scalarType(v))))
	}
	doc := fmt.Sprintf("%s is %s for many points at once, with a slice for each coordinate.\n"+
		"The slices must have one length. An output slice may be an input slice.", f.batch, f.name)
	n, lane, ok := s.name("n"), s.name("lane"), "nil"
	length := jen.Lit(0)
	if first := slices.IndexFunc(all, func(v variable) bool { return v.Size() > 0 }); first >= 0 {
		length = jen.Len(all[first].element(jen.Id(all[first].id), 0))
	}
	statements := []jen.Code{jen.Id(n).Op(":=").Add(length)}
	check := func(slice jen.Code) jen.Code { return g.rt("batch", "Check").Call(jen.Lit(f.batch), jen.Id(n), slice) }
	if s.canFail {
		ok = s.name("ok")
		doc += fmt.Sprintf("\nIt sets each entry of %s to what %s reports for that point.", ok, f.name)
		params, statements = append(params, jen.Id(ok).Index().Bool()), append(statements, check(jen.Id(ok)))
	}
	start := jen.Lit(0)
	if f.batchKernel == nil {
		for _, v := range all {
			statements = append(statements, s.forEach(v, func(at func(string) *jen.Statement, _ jen.Code) jen.Code { return check(at(v.id)) }))
		}
	} else {
		out, in := s.flatten(&statements, s.results, "outputs"), s.flatten(&statements, s.params, "inputs")
		statements = append(statements, check(jen.Add(out).Op("...")), check(jen.Add(in).Op("...")))
		start = jen.Add(f.batchKernel).Call(jen.Id(n), out, in, jen.Id(ok))
	}
	statements = append(statements, jen.For(jen.Id(lane).Op(":=").Add(start), jen.Id(lane).Op("<").Id(n), jen.Id(lane).Op("++")).
		Block(s.oneLane(f.name, jen.Id(lane), ok)...))
	g.file.Add(docComment(doc).Add(g.funcHead(f.batch)).Params(params...).Block(statements...)).Line()
}

// flatten returns the slices of vars as one list, and adds the statements that gather them.
func (s *signature) flatten(statements *[]jen.Code, vars []variable, name string) jen.Code {
	whole := func(id string) jen.Code { return span(jen.Id(id), jen.Empty(), jen.Empty()) }
	if len(vars) == 1 && len(vars[0].Shape) == 1 {
		return whole(vars[0].id)
	}
	id, size := s.name(name), 0
	var gather []jen.Code
	for _, v := range vars {
		size += v.Size()
		gather = append(gather, s.forEach(v, func(at func(string) *jen.Statement, flat jen.Code) jen.Code {
			return jen.Id(id).Index(flat).Op("=").Add(at(v.id))
		}))
	}
	*statements = append(append(*statements, jen.Var().Id(id).Index(jen.Lit(size)).Index().Add(s.g.dialect.elem())), gather...)
	return whole(id)
}

// locals declares a variable for each result and parameter at one point, and returns how to name them.
func (s *signature) locals() (declarations []jen.Code, local func(variable) string) {
	names := map[string]string{}
	for _, v := range slices.Concat(s.results, s.params) {
		names[v.id] = s.name(v.id + "At")
		declarations = append(declarations, jen.Var().Id(names[v.id]).Add(arrayOf(v, s.scalarType(v))))
	}
	return declarations, func(v variable) string { return names[v.id] }
}

// oneLane returns the statements that run the function for one point on a lane.
func (s *signature) oneLane(function string, lane jen.Code, ok string) []jen.Code {
	statements, local := s.locals()
	for _, v := range s.params {
		statements = append(statements, s.forEach(v, func(at func(string) *jen.Statement, _ jen.Code) jen.Code {
			return at(local(v)).Op("=").Add(at(v.id)).Index(lane)
		}))
	}
	statements = append(statements, s.invoke(function, local, jen.Id(ok).Index(lane)))
	for _, v := range s.results {
		statements = append(statements, s.forEach(v, func(at func(string) *jen.Statement, _ jen.Code) jen.Code {
			return at(v.id).Index(lane).Op("=").Add(at(local(v)))
		}))
	}
	return statements
}
