package geometry

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/algebra/rur"
	"github.com/slpc-dev/slpc/internal/multimod"
	"github.com/slpc-dev/slpc/internal/solve/kronecker"
	"github.com/slpc-dev/slpc/internal/solve/problem"
)

// A frame holds the choices that describe one component. They are whole numbers, so that images
// modulo different primes belong to one description over Q.
type frame struct {
	dimension, degree int
	free              [][]int64
	at                []int64
	// separating is the root of the witness, and each of eliminants gives an equation.
	separating []int64
	eliminants [][]*big.Int
}

// A part is a component modulo a prime.
type part struct {
	frame
	witness   *kronecker.Fibre
	equations []Equation
}

// A decomposer finds the components modulo one prime, largest first.
type decomposer struct {
	ctx     context.Context
	options Options
	random  *rand.Rand
	problem *problem.Problem
	// system has no linear equations left.
	system *modular
	field  ring.Prime
	parts  []part
	risk   float64
}

func newDecomposer(ctx context.Context, p *problem.Problem, system *modular, random *rand.Rand, o Options) (*decomposer, error) {
	d := &decomposer{ctx: ctx, options: o, random: random, problem: p, field: kronecker.FieldOf(system)}
	var err error
	d.system, err = system.WithoutLinear(ctx)
	return d, err
}

// levels sweeps a system, and tries again while the choices are seen to be bad.
func (d *decomposer) levels(system *modular) (levels []kronecker.Level, risk float64, err error) {
	quiet := d.options
	quiet.Progress = nil
	for range 8 {
		if levels, risk, err = kronecker.Sweep(d.ctx, system, d.random, false, quiet); !errors.Is(err, kronecker.ErrUnlucky) {
			break
		}
	}
	return levels, risk, err
}

// split separates the points that lie on a component from the others.
func split(points *kronecker.Fibre, equations []Equation) (on, off *kronecker.Fibre) {
	on = points
	r := poly.OverField[uint64](points.Field)
	for _, e := range equations {
		if on.Len() > 0 {
			on, _ = on.Split(evaluate(on.Algebra(), e, on.Values))
		}
	}
	_, off = points.Split(r.Trim(on.Minimal))
	return on, off
}

// own returns the points of a level, in the user's coordinates, that lie on none of the larger parts.
func (d *decomposer) own(system *modular, level kronecker.Level, larger []part) (*kronecker.Fibre, error) {
	points, err := level.Points.InCoordinates(d.ctx, system, d.options)
	if err != nil {
		return nil, err
	}
	points.Multiplicity = []uint64{1}
	for _, p := range larger {
		_, points = split(points, p.equations)
	}
	return points, d.ctx.Err()
}

// fibre returns the points of a component where the forms have the given values, or nil if there are
// not as many as its degree. They are the isolated solutions there that lie on no larger component.
func (d *decomposer) fibre(degree int, forms [][]uint64, values []uint64, larger []part) (*kronecker.Fibre, error) {
	slice, err := kronecker.Prepare(d.ctx, d.system.Sliced(forms, values))
	if err != nil {
		return nil, err
	}
	levels, _, err := d.levels(slice)
	if err != nil || len(levels) == 0 || levels[len(levels)-1].Codimension != slice.Inputs() {
		return nil, err
	}
	points, err := d.own(slice, levels[len(levels)-1], larger)
	if err != nil || points.Len() != degree {
		return nil, err
	}
	return points, nil
}

func (d *decomposer) residues(forms [][]int64) [][]uint64 {
	return mapped(forms, func(form []int64) []uint64 { return kronecker.Residues(d.field, form) })
}

// survey sweeps the whole system. Substitution changes the degree of anything but points, so it
// serves only if it leaves nothing else.
func (d *decomposer) survey() (system *modular, levels []kronecker.Level, err error) {
	if system = d.system.Torn(); system != d.system && len(system.Equations) >= system.Inputs() {
		if levels, d.risk, err = d.levels(system); err != nil || len(levels) == 0 || levels[0].Codimension == system.Inputs() {
			return system, levels, err
		}
	}
	levels, d.risk, err = d.levels(d.system)
	return d.system, levels, err
}

// run finds the parts, and chooses their frames. Equations serve to clean the later levels, so the last
// gets them only if complete is set.
func (d *decomposer) run(complete bool) error {
	system, levels, err := d.survey()
	if err != nil {
		return err
	}
	for k, level := range levels {
		points, err := d.own(system, level, d.parts)
		if err != nil {
			return err
		}
		p := part{frame: frame{dimension: system.Inputs() - level.Codimension, degree: points.Len()}}
		if p.degree == 0 {
			continue
		}
		if p.witness, err = d.choose(&p.frame, points); err != nil {
			return err
		}
		if p.dimension > 0 && (complete || k+1 < len(levels)) {
			coefs, err := d.interpolate(p.frame, p.witness)
			if err != nil {
				return err
			}
			p.equations = p.frame.equations(mapped(coefs, wholes))
		}
		d.parts = append(d.parts, p)
	}
	return nil
}

func wholes(residues []uint64) []*big.Int {
	return mapped(residues, func(c uint64) *big.Int { return new(big.Int).SetUint64(c) })
}

func (f frame) equations(coefs [][]*big.Int) (equations []Equation) {
	exponents := monomials(f.dimension+1, f.degree)
	for i, form := range f.eliminants {
		equations = append(equations, newEquation(append([][]*big.Int{form}, mapped(f.free, bigForm)...), exponents, coefs[i]))
	}
	return equations
}

// discover returns a decomposition modulo a prime whose dimensions and degrees other runs confirm.
func discover(ctx context.Context, p *problem.Problem, complete bool, o Options) (*decomposer, error) {
	if err := refuseAuxiliary(p); err != nil {
		return nil, err
	}
	sampler, err := newSampler(ctx, p, o.Seed)
	if err != nil {
		return nil, err
	}
	return kronecker.Vote(sampler, func(system *modular) (kronecker.Ballot[*decomposer], error) {
		d, err := newDecomposer(ctx, p, system, sampler.Random, o)
		if err == nil {
			err = d.run(complete)
		}
		shape := fmt.Sprint(mapped(d.parts, func(p part) [2]int { return [2]int{p.dimension, p.degree} }))
		return kronecker.Ballot[*decomposer]{Result: d, Shape: shape, Risk: 2 * d.risk}, err
	})
}

// Decompose returns the equidimensional components of the closure of a set of solutions, largest first.
//
// Each equation is interpolated from fibres. Newton's method gives them for a reduced component, and the
// Kronecker method for any other, so components may have any multiplicity.
func Decompose(ctx context.Context, p *problem.Problem, o Options) (components []Component, err error) {
	d, err := discover(ctx, p, p.Characteristic() != 0, o)
	if err != nil {
		return nil, err
	}
	for k, part := range d.parts {
		c := Component{Dimension: part.dimension, Degree: part.degree, Free: part.free, At: part.at}
		if p.Characteristic() == 0 {
			c.Witness, d.parts[k].equations, err = d.overRationals(k)
		} else {
			c.Witness = representation(part.separating, mapped(part.groups(), func(g []uint64) multimod.Fractions {
				return multimod.Fractions{Numerators: wholes(g), Denominator: big.NewInt(1)}
			}))
		}
		if err != nil {
			return nil, err
		}
		if c.Equations = d.parts[k].equations; c.Dimension == 0 {
			c.Equations = pointEquations(c.Witness)
		}
		if p.Characteristic() != 0 {
			reduce(d.field, c.Witness, c.Equations)
		}
		components = append(components, c)
	}
	return components, nil
}

// groups returns the witness as its minimal polynomial and a numerator for each unknown.
func (p part) groups() [][]uint64 {
	return kronecker.Groups(p.witness.Field, p.witness.Representation(p.separating))
}

func representation(form []int64, groups []multimod.Fractions) *rur.Representation[*big.Int] {
	return multimod.Representation(form, groups[0], groups[1:])
}

// reduce replaces whole numbers by their residues.
func reduce(field ring.Prime, witness *rur.Representation[*big.Int], equations []Equation) {
	residue := func(c *big.Int) *big.Int { return new(big.Int).SetUint64(field.FromBig(c)) }
	witness.Form = mapped(witness.Form, residue)
	for i, e := range equations {
		equations[i] = newEquation(mapped(e.Forms, func(form []*big.Int) []*big.Int { return mapped(form, residue) }),
			mapped(e.Poly, func(t poly.Term[*big.Int]) []uint32 { return t.Exp }),
			mapped(e.Poly, func(t poly.Term[*big.Int]) *big.Int { return residue(t.Coef) }))
	}
}
