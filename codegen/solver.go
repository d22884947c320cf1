package codegen

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dave/jennifer/jen"

	"github.com/slpc-dev/slpc/internal/solve/parametric"
	"github.com/slpc-dev/slpc/ir"
	"github.com/slpc-dev/slpc/passes"
)

// Solver is a compiled solver to emit. [DeriveSolver] makes one.
type Solver struct {
	Name, Doc string

	system  ir.Signature
	derived *parametric.Solver
}

// DeriveSolver works out the solver of a system over the rationals, for float64, or over a prime
// field, for that field. instance may be nil; otherwise it maps free values to valid parameters.
func DeriveSolver(ctx context.Context, system, instance *ir.Func, t Type, options passes.Options) (Solver, error) {
	if t.Kind != Float64 && t.Kind != Modular {
		return Solver{}, fmt.Errorf("solve generates code for float64 and mod:P, not %s; with float64 it finds the complex solutions too", t)
	}
	derived, err := parametric.Generate(ctx, system, instance)
	if err != nil {
		return Solver{}, err
	}
	// Higher levels regroup sums and products, which would void the measured accuracy.
	options.Level, options.MaxLive = min(options.Level, 1), 0
	for _, stage := range stagesOf(derived) {
		if *stage.program, err = passes.Optimize(ctx, *stage.program, options); err != nil {
			return Solver{}, err
		}
	}
	return Solver{system: system.Signature, derived: derived}, nil
}

// Report describes the solver for people: its size, its cost and its measured accuracy.
func (s Solver) Report() []string { return s.derived.Report.Lines() }

// stage is a program of a solver, with the name of the runtime's field for it.
type stage struct {
	field   string
	program **ir.Func
}

func stagesOf(s *parametric.Solver) []stage {
	stages := []stage{{"Coefficients", &s.Coefficients}}
	if k := s.Stages; k != nil {
		stages = append(stages, stage{"Eliminate", &k.Eliminate}, stage{"Chain", &k.Chain}, stage{"Start", &k.Start},
			stage{"Bisect", &k.Bisect}, stage{"Refine", &k.Refine}, stage{"Square", &k.Square}, stage{"Lift", &k.Lift}, stage{"Polish", &k.Polish})
	}
	return slices.DeleteFunc(stages, func(s stage) bool { return *s.program == nil })
}

// solverPrinter declares the public names of one solver.
type solverPrinter struct {
	*generator
	solver Solver
	// name is that of the function for real solutions, most that of the bound on their number, and
	// value that of the runtime's solver.
	name, most, value string
}

func (g *generator) declareSolver(s Solver) error {
	name := identifier(s.Name)
	// A plain system has only one solver, which needs no telling apart.
	own := name
	if name == "Solve" {
		own = ""
	}
	p := solverPrinter{g, s, name, own + "MaxSolutions", g.prefix + name + "_solver"}
	degenerate, notFinite := "Err"+own+"Degenerate", "Err"+own+"NotFinite"
	err := errors.Join(g.claim(name), g.claim(name+"Batch"), g.claim(p.most), g.claim(degenerate))
	g.file.Commentf("%s is the number of solutions of a generic instance of %s, with multiplicity.", p.most, name)
	g.file.Const().Id(p.most).Op("=").Lit(s.derived.System.Degree).Line()
	g.file.Commentf("%s says that solutions may be missing. Those returned with it are true ones.", degenerate)
	g.file.Var().Id(degenerate).Op("=").Add(g.rt("solver", "ErrDegenerate")).Line()

	unknowns := strings.Join(s.system.InputNames()[:s.system.NumUnknowns()], ", ")
	doc := strings.TrimSpace(s.Doc + "\n\n" + name)
	report := "\n\n" + strings.Join(s.Report(), "\n")
	if g.Type.Kind == Modular {
		p.printSingle(name, "Points", jen.Uint64(), fmt.Sprintf("%s writes the solutions (%s) in the field to out[:n], in lexicographic order.%s", doc, unknowns, report))
	} else {
		err = errors.Join(err, g.claim(name+"Complex"), g.claim(notFinite))
		g.file.Commentf("%s says that a parameter is infinite or NaN.", notFinite)
		g.file.Var().Id(notFinite).Op("=").Add(g.rt("solver", "ErrNotFinite")).Line()
		p.printSingle(name, "Real", jen.Float64(), fmt.Sprintf("%s writes the distinct real solutions (%s) to out[:n].%s", doc, unknowns, report))
		p.printSingle(name+"Complex", "Complex", jen.Complex128(), fmt.Sprintf("%sComplex is %[1]s for all solutions. A real one has imaginary parts that are exactly zero.", name))
	}
	p.printBatch()
	p.printValue()
	return err
}

// signature returns the solver's, with the solutions as its one result, and the names of n and err.
func (p solverPrinter) signature() (s *signature, n, err string) {
	system, d := p.solver.system, &p.solver.derived.System
	s = p.newSignature(&ir.Func{Signature: ir.Signature{
		Params: system.Params[system.Unknowns:], Results: []ir.Var{{Name: "out", Shape: []int{d.Degree, d.Unknowns}}},
	}})
	return s, s.name("n"), s.name("err")
}

// arguments declares the solutions and the parameters.
func (p solverPrinter) arguments(s *signature, solution, parameter jen.Code) []jen.Code {
	out := s.results[0]
	arguments := []jen.Code{jen.Id(out.id).Op("*").Index(jen.Id(p.most)).Index(jen.Lit(out.Shape[1])).Add(solution)}
	for _, v := range s.params {
		arguments = append(arguments, argument(v, parameter))
	}
	return arguments
}

// gather adds the statements that copy vars into one array, and returns that as a slice.
func gather(s *signature, statements *[]jen.Code, vars []variable, name string, entry jen.Code) jen.Code {
	id, size := s.name(name), 0
	var copies []jen.Code
	for _, v := range vars {
		size += v.Size()
		copies = append(copies, s.forEach(v, func(at func(string) *jen.Statement, flat jen.Code) jen.Code {
			return jen.Id(id).Index(flat).Op("=").Add(at(v.id))
		}))
	}
	*statements = slices.Concat(*statements, []jen.Code{jen.Var().Id(id).Index(jen.Lit(size)).Add(entry)}, copies)
	return jen.Id(id).Index(jen.Empty(), jen.Empty())
}

func (p solverPrinter) printSingle(name, method string, coordinate jen.Code, doc string) {
	s, n, err := p.signature()
	out, found, k := s.results[0], s.name("found"), s.name("k")
	var statements []jen.Code
	in := gather(s, &statements, s.params, "parameters", p.dialect.elem())
	statements = append(statements,
		jen.Var().Id(found).Index(jen.Lit(out.Size())).Add(coordinate),
		jen.List(jen.Id(n), jen.Id(err)).Op("=").Id(p.value).Dot(method).Call(jen.Id(found).Index(jen.Empty(), jen.Empty()), in),
		jen.For(jen.Id(k).Op(":=").Range().Id(n)).Block(
			jen.Id(out.id).Index(jen.Id(k)).Op("=").Index(jen.Lit(out.Shape[1])).Add(coordinate).
				Call(jen.Id(found).Index(jen.Lit(out.Shape[1]).Op("*").Id(k), jen.Empty()))),
		jen.Return(jen.Id(n), jen.Id(err)))
	p.file.Add(docComment(doc).Func().Id(name).Params(p.arguments(s, coordinate, p.dialect.elem())...).
		Params(jen.Id(n).Int(), jen.Id(err).Error()).Block(statements...)).Line()
}

func (p solverPrinter) printBatch() {
	s, n, err := p.signature()
	slice := jen.Index().Add(p.dialect.elem())
	var statements []jen.Code
	out, in := gather(s, &statements, s.results, "solutions", slice), gather(s, &statements, s.params, "parameters", slice)
	statements = append(statements, jen.Id(p.value).Dot("Batch").Call(out, in, jen.Id(n), jen.Id(err)))
	doc := fmt.Sprintf("%sBatch is %[1]s for many instances at once, with a slice for each coordinate.\n"+
		"The slices must have one length. Instance i has %s[i] solutions and the error %s[i].", p.name, n, err)
	arguments := append(p.arguments(s, slice, slice), jen.Id(n).Index().Int(), jen.Id(err).Index().Error())
	p.file.Add(docComment(doc).Func().Id(p.name + "Batch").Params(arguments...).Block(statements...)).Line()
}
