package geometry

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/algebra/rur"
	"github.com/slpc-dev/slpc/internal/circuit"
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
	// groups has the witness, as the minimal polynomial and n numerators, and then the equations.
	groups    [][]uint64
	equations []Equation
}

// A decomposer finds the components modulo one prime, largest first.
type decomposer struct {
	ctx     context.Context
	options Options
	random  *rand.Rand
	system  *modular
	field   ring.Prime
	// forRationals says that the field stands for Q, and so does not limit the choices.
	forRationals bool
	parts        []part
	risk         float64
}

func newDecomposer(ctx context.Context, p *problem.Problem, system *modular, random *rand.Rand, o Options) *decomposer {
	return &decomposer{ctx: ctx, options: o, random: random, system: system, field: kronecker.FieldOf(system), forRationals: p.Characteristic() == 0}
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
	slice := d.system.Clone()
	for i, form := range forms {
		coefs, gates := append([]uint64{d.field.Neg(values[i])}, form...), append([]int{circuit.One}, slice.Coordinates...)
		slice.Equations = append(slice.Equations, slice.Combination(coefs, gates))
	}
	slice, err := kronecker.Prepare(d.ctx, slice)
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

// run finds the parts. Given frames it must follow them; otherwise it chooses its own.
func (d *decomposer) run(frames []frame) error {
	system, err := d.system.WithoutLinear(d.ctx)
	if err != nil {
		return err
	}
	d.system = system
	levels, risk, err := d.levels(system)
	if d.risk = risk; err != nil {
		return err
	}
	for _, level := range levels {
		points, err := d.own(system, level, d.parts)
		if err != nil {
			return err
		}
		f, k := frame{dimension: system.Inputs() - level.Codimension, degree: points.Len()}, len(d.parts)
		switch {
		case f.degree == 0:
			continue
		case frames == nil:
			points, err = d.choose(&f, points)
		case k == len(frames) || frames[k].dimension != f.dimension || frames[k].degree != f.degree:
			return kronecker.ErrUnlucky
		default:
			f = frames[k]
			points, err = d.witness(f, points)
		}
		if err != nil {
			return err
		}
		if err := d.add(f, points); err != nil {
			return err
		}
	}
	if frames != nil && len(d.parts) != len(frames) {
		return kronecker.ErrUnlucky
	}
	return nil
}

// witness returns the fibre that a frame names, given one that was found in a sweep.
func (d *decomposer) witness(f frame, points *kronecker.Fibre) (_ *kronecker.Fibre, err error) {
	if f.dimension > 0 {
		points, err = d.fibre(f.degree, d.residues(f.free), kronecker.Residues(d.field, f.at), d.parts)
	}
	if points != nil {
		points, err = points.WithRoot(d.ctx, f.separating)
	}
	if err == nil && points == nil {
		err = kronecker.ErrUnlucky
	}
	return points, err
}

// add describes a component, given its witness.
func (d *decomposer) add(f frame, witness *kronecker.Fibre) error {
	p := part{frame: f, groups: kronecker.Groups(d.field, witness.Representation(f.separating))}
	if f.dimension > 0 {
		coefs, err := d.interpolate(f)
		if err != nil {
			return err
		}
		p.groups = append(p.groups, coefs...)
		p.equations = f.equations(mapped(coefs, wholes))
		if _, off := split(witness, p.equations); off.Len() > 0 {
			return kronecker.ErrUnlucky
		}
	}
	d.parts = append(d.parts, p)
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
func discover(ctx context.Context, p *problem.Problem, o Options) (*decomposer, error) {
	if err := refuseImaginary(p); err != nil {
		return nil, err
	}
	sampler, err := newSampler(ctx, p, o.Seed)
	if err != nil {
		return nil, err
	}
	return kronecker.Vote(sampler, func(system *modular) (kronecker.Ballot[*decomposer], error) {
		d := newDecomposer(ctx, p, system, sampler.Random, o)
		err := d.run(nil)
		shape := fmt.Sprint(mapped(d.parts, func(p part) [2]int { return [2]int{p.dimension, p.degree} }))
		return kronecker.Ballot[*decomposer]{Result: d, Shape: shape, Risk: 2 * d.risk}, err
	})
}

// Decompose returns the equidimensional components of the closure of a set of solutions, largest first.
//
// It needs no Jacobian matrix of the whole system, so components may have any multiplicity: each
// equation is interpolated from fibres, and each fibre is the solution of a sliced system.
func Decompose(ctx context.Context, p *problem.Problem, o Options) ([]Component, error) {
	found, err := discover(ctx, p, o)
	if err != nil || len(found.parts) == 0 {
		return nil, err
	}
	groups, err := found.exactGroups(p)
	if err != nil {
		return nil, err
	}
	n, components := len(p.Unknowns), make([]Component, len(found.parts))
	for i, part := range found.parts {
		own := groups[:len(part.groups)]
		groups = groups[len(own):]
		c := Component{Dimension: part.dimension, Degree: part.degree, Free: part.free, At: part.at}
		c.Witness = multimod.Representation(part.separating, own[0], own[1:1+n])
		if c.Dimension > 0 {
			c.Equations = part.frame.equations(mapped(own[1+n:], func(f multimod.Fractions) []*big.Int { return f.Lowest().Numerators }))
		} else {
			c.Equations = pointEquations(c.Witness)
		}
		if !found.forRationals {
			reduce(found.field, c.Witness, c.Equations)
		}
		components[i] = c
	}
	return components, nil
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

func (d *decomposer) groups() [][]uint64 {
	return slices.Concat(mapped(d.parts, func(p part) [][]uint64 { return p.groups })...)
}

// exactGroups returns the numbers of all parts over the problem's own field.
func (d *decomposer) exactGroups(p *problem.Problem) ([]multimod.Fractions, error) {
	if !d.forRationals {
		return mapped(d.groups(), func(g []uint64) multimod.Fractions {
			return multimod.Fractions{Numerators: wholes(g), Denominator: big.NewInt(1)}
		}), nil
	}
	system, err := circuit.New[*big.Rat](d.ctx, ring.Q{}, p.Equations, p.NonZero)
	if err != nil {
		return nil, err
	}
	frames, quiet := mapped(d.parts, func(p part) frame { return p.frame }), Options{MaxMemory: d.options.MaxMemory}
	progress := func(primes int) { d.options.Report("primes", primes, 0) }
	return multimod.Recover(d.ctx, d.random, d.options.Threads, progress, func(ctx context.Context, field ring.Prime, random *rand.Rand) ([][]uint64, error) {
		image, ok := circuit.Map(system, field, field.FromRat)
		if !ok {
			return nil, nil
		}
		again := newDecomposer(ctx, p, image, random, quiet)
		if err := again.run(frames); errors.Is(err, kronecker.ErrUnlucky) {
			return nil, nil
		} else if err != nil {
			return nil, err
		}
		return again.groups(), nil
	})
}
