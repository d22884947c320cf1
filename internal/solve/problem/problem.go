// Package problem turns a function into a system of polynomial equations, which is what every
// solving method starts from.
package problem

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/slpc-dev/slpc/ir"
)

// Problem asks for the points where every equation vanishes and no output of NonZero does.
//
// Its unknowns are the user's, in order, and then auxiliary ones. An angle is replaced by its
// cosine, and its sine is auxiliary. A Problem is never changed once made.
type Problem struct {
	// Source is the function as written, flattened.
	Source *ir.Func
	// Variables are the user's unknowns.
	Variables []Variable
	// Unknowns names the inputs of Equations and NonZero.
	Unknowns []string
	// Equations and NonZero hold only inputs, constants, the imaginary unit, signs, sums and
	// products. NonZero has an output for each denominator, and often none.
	Equations, NonZero *ir.Func
	// Imaginary is the unknown that [Problem.OverRationals] put for the imaginary unit, or 0 if there is none.
	Imaginary int
}

// Variable is one of the user's unknowns.
type Variable struct {
	Name string
	// Sine is 0, except for an angle, where it is the unknown that holds the sine.
	Sine int
}

// IsAngle reports whether the variable appears inside sin or cos.
func (v Variable) IsAngle() bool { return v.Sine != 0 }

// New prepares the system f = 0, without the points where f is undefined or an output of one of
// the functions nonZero vanishes. These take the same unknowns as f.
func New(f *ir.Func, nonZero ...*ir.Func) (*Problem, error) {
	names := f.InputNames()
	switch kind := f.Domain.Kind; {
	case kind != ir.Rational && kind != ir.Modular:
		return nil, fmt.Errorf("solving needs rational or modular coefficients, and %s is compiled for %s", f.Name, f.Domain)
	case f.NumUnknowns() < len(names):
		return nil, fmt.Errorf("%s has parameters (%s): give them values with --at, or compile a solver with slpc gen --with solve",
			f.Name, strings.Join(names[f.NumUnknowns():], ", "))
	case len(names) == 0:
		return nil, errors.New("there is no unknown to solve for")
	}
	funcs := make([]*ir.Func, 0, 1+len(nonZero))
	for _, g := range append([]*ir.Func{f}, nonZero...) {
		flat, err := g.Flattened()
		if err != nil {
			return nil, err
		}
		funcs = append(funcs, flat)
	}
	p := &Problem{Source: funcs[0], Unknowns: slices.Clone(names)}
	if err := p.findAngles(funcs); err != nil {
		return nil, err
	}

	t := p.newTranslator()
	var equations []ir.Value
	for i, g := range funcs {
		outputs, err := t.translate(g)
		if err != nil {
			return nil, err
		}
		for _, output := range outputs {
			if i == 0 {
				equations = append(equations, output.numerator)
			} else {
				t.requireNonZero(output.numerator)
			}
		}
	}
	return p.with(t.b, append(equations, t.unitCircles()...), t.nonZero)
}

// Characteristic returns the prime of the field, or 0 over the rationals.
func (p *Problem) Characteristic() uint64 { return p.Source.Domain.Modulus }

// Names returns the names of the user's unknowns.
func (p *Problem) Names() []string { return p.Source.InputNames() }

// HasAngles reports whether some variable is an angle.
func (p *Problem) HasAngles() bool { return slices.ContainsFunc(p.Variables, Variable.IsAngle) }

// Saturated returns an equivalent problem without NonZero: each of its outputs g becomes the
// equation u*g = 1 in a new unknown u. Multiplicities and the dimension stay as they are.
func (p *Problem) Saturated() (*Problem, error) {
	if len(p.NonZero.Outputs) == 0 {
		return p, nil
	}
	q, b := *p, p.newBuilder()
	inputs := b.Inputs(len(p.Unknowns))
	equations := b.Inline(p.Equations, inputs)
	for k, g := range b.Inline(p.NonZero, inputs) {
		u := b.Input(q.addUnknown(fmt.Sprintf("inverse%d", k+1)))
		equations = append(equations, b.Sub(b.Mul(u, g), b.One()))
	}
	return q.with(b, equations, nil)
}

// OverRationals returns a problem without the imaginary unit, which becomes a new unknown with the
// equation i^2 = -1. Half of the new solutions, those where that unknown is i, are the old ones.
func (p *Problem) OverRationals() (*Problem, error) {
	if !p.Equations.Uses(ir.OpImag) && !p.NonZero.Uses(ir.OpImag) {
		return p, nil
	}
	q, b := *p, p.newBuilder()
	q.Imaginary = q.addUnknown("i")
	unit := b.Input(q.Imaginary)
	outputs := func(f *ir.Func) (values []ir.Value) {
		renamed := make([]ir.Value, len(f.Code))
		for v, in := range f.Code {
			if renamed[v] = unit; in.Op != ir.OpImag {
				renamed[v] = b.Copy(f, ir.Value(v), renamed)
			}
		}
		for _, v := range f.Outputs {
			values = append(values, renamed[v])
		}
		return values
	}
	return q.with(b, append(outputs(p.Equations), b.Add(b.Mul(unit, unit), b.One())), outputs(p.NonZero))
}

// Polynomial returns a problem that is both [Problem.Saturated] and [Problem.OverRationals].
func (p *Problem) Polynomial() (*Problem, error) {
	q, err := p.Saturated()
	if err != nil {
		return nil, err
	}
	return q.OverRationals()
}

// Rewrite returns a function of p's unknowns with two outputs, the numerator and the denominator
// of g, which is a scalar function of the user's unknowns. The denominator vanishes exactly where g
// is undefined.
func (p *Problem) Rewrite(g *ir.Func) (*ir.Func, error) {
	if g.NumInputs() != len(p.Variables) || len(g.Outputs) != 1 {
		return nil, fmt.Errorf("want one expression in %s", strings.Join(p.Names(), ", "))
	}
	flat, err := g.Flattened()
	if err != nil {
		return nil, err
	}
	if flat.Uses(ir.OpImag) {
		return nil, errors.New("the expression must have rational coefficients")
	}
	t := p.newTranslator()
	outputs, err := t.translate(flat)
	if err != nil {
		return nil, err
	}
	guards := t.b.One()
	for _, v := range t.nonZero {
		guards = t.b.Mul(guards, v)
	}
	return p.finish(t.b, []ir.Value{t.b.Mul(outputs[0].numerator, guards), t.b.Mul(t.product(outputs[0].divisors, nil), guards)})
}

// addUnknown appends an unknown, with a name like the given one that is not in use, and returns its index.
func (p *Problem) addUnknown(name string) int {
	for slices.Contains(p.Unknowns, name) {
		name += "_"
	}
	p.Unknowns = append(slices.Clip(p.Unknowns), name)
	return len(p.Unknowns) - 1
}

func (p *Problem) newBuilder() *ir.Builder {
	return ir.NewBuilder(ir.Domain{Kind: p.Source.Domain.Kind, Modulus: p.Characteristic()})
}

func (p *Problem) finish(b *ir.Builder, outputs []ir.Value) (*ir.Func, error) {
	signature := ir.Flat(p.Source.Name, len(p.Unknowns), len(outputs))
	signature.Params[0].Labels = p.Unknowns
	return b.Finish(signature, outputs)
}

func (p *Problem) with(b *ir.Builder, equations, nonZero []ir.Value) (_ *Problem, err error) {
	if p.Equations, err = p.finish(b, equations); err != nil {
		return nil, err
	}
	if p.NonZero, err = p.finish(b, nonZero); err != nil {
		return nil, err
	}
	return p, nil
}
