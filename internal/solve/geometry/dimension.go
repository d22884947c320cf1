package geometry

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/slpc-dev/slpc/internal/expand"
	"github.com/slpc-dev/slpc/internal/solve/kronecker"
	"github.com/slpc-dev/slpc/internal/solve/problem"
	"github.com/slpc-dev/slpc/ir"
)

// Method is a way to find a dimension.
type Method string

// The methods. The empty one chooses among them.
const (
	// Sections cuts with random affine spaces, by the Kronecker method, without expansion.
	Sections Method = "sections"
	// Macaulay tests ranks of Macaulay matrices as black boxes.
	Macaulay Method = "macaulay"
	// Hilbert reads the Hilbert series off a Gröbner basis.
	Hilbert Method = "hilbert"
)

// Extent is the size of a set of solutions.
type Extent struct {
	// Dimension is that of the affine set, and -1 if it is empty.
	Dimension int
	// Homogeneous says that the set is a cone, whose projective dimension is one less.
	Homogeneous bool
	// Degree counts the components of that dimension with their degrees and multiplicities.
	// It is nil if the set is empty or no method that ran could tell.
	Degree *big.Int
	// Distinct is the degree without multiplicities, or 0 if it was not found.
	Distinct int
	// Methods lists those that ran. They agree.
	Methods []Method
}

// quickBezout is the Bézout number up to which sections and a basis are both quick, so that each
// can check the other.
const quickBezout = 256

// quickUnivariate is the degree up to which sections are quick if only one unknown is left.
const quickUnivariate = 1 << 14

type measurer struct {
	ctx     context.Context
	problem *problem.Problem
	sampler *kronecker.Sampler
	options Options
	found   Extent
	// bounds are the degrees that the program allows the equations.
	bounds []int
	// spare is a rank test that has read the degrees and done nothing else.
	spare *rankTest
}

// Measure returns the dimension and the degree of a set of solutions. With check it also computes
// the Hilbert series, and it is an error if the methods disagree.
func Measure(ctx context.Context, p *problem.Problem, method Method, check bool, o Options) (*Extent, error) {
	p, err := p.OverRationals()
	if err != nil {
		return nil, err
	}
	m := &measurer{ctx: ctx, problem: p, options: o}
	if m.sampler, err = newSampler(ctx, p, o.Seed); err != nil {
		return nil, err
	}
	for _, bound := range expand.Degrees(p.Equations, len(p.Unknowns)) {
		if bound.Numerator == expand.Unbounded || bound.Numerator > kronecker.MaxDegree {
			return nil, kronecker.ErrDegree
		}
		m.bounds = append(m.bounds, int(bound.Numerator))
	}
	if err := m.findHomogeneous(); err != nil {
		return nil, err
	}
	switch method {
	case Sections:
		err = m.bySections()
	case Macaulay:
		err = m.byRank(maxMacaulay)
		if err == nil && len(m.found.Methods) == 0 {
			err = errors.New("the rank test needs homogeneous polynomials, or ones whose leading forms are a regular sequence")
		}
	case Hilbert:
		check = true
	default:
		var wanted bool
		wanted, err = m.automatic()
		check = check || wanted
	}
	if err == nil && check {
		err = m.byHilbert()
	}
	if err != nil {
		return nil, err
	}
	if p.Imaginary != 0 {
		// The conjugate system was solved too.
		if m.found.Distinct /= 2; m.found.Degree != nil {
			m.found.Degree.Rsh(m.found.Degree, 1)
		}
	}
	return &m.found, nil
}

// automatic runs what is quick or necessary, and reports whether the Hilbert series is wanted too.
func (m *measurer) automatic() (bool, error) {
	complete := func() bool { return len(m.found.Methods) > 0 && (m.found.Dimension < 0 || m.found.Degree != nil) }
	optional := func(err error) bool {
		return errors.Is(err, errMacaulaySize) || errors.Is(err, kronecker.ErrSmallField) || errors.Is(err, kronecker.ErrDegree)
	}
	if err := m.byRank(quickMacaulay); err != nil && !optional(err) {
		return false, err
	}
	p := m.problem
	if !kronecker.Expandable(p.Equations) || !kronecker.Expandable(p.NonZero) {
		if complete() {
			return false, nil
		}
		return false, m.bySections()
	}
	if complete() && m.found.Degree != nil && m.found.Degree.Cmp(big.NewInt(quickBezout)) > 0 {
		return false, nil
	}
	system, err := kronecker.Prepare(m.ctx, m.sampler.Next())
	if err != nil {
		return false, err
	}
	quick := system.Bezout() <= quickBezout
	if quick || !complete() && (len(p.NonZero.Outputs) > 0 || system.Inputs() == 1 && system.Bezout() <= quickUnivariate) {
		if err := m.bySections(); err != nil && !optional(err) {
			return false, err
		}
	}
	return quick || !complete(), nil
}

// record adds the findings of a method to those of the others.
func (m *measurer) record(method Method, e *Extent) error {
	old := &m.found
	if len(old.Methods) > 0 && (old.Dimension != e.Dimension || old.Degree != nil && e.Degree != nil && old.Degree.Cmp(e.Degree) != 0) {
		return fmt.Errorf("the methods disagree: %s finds dimension %d and degree %v, and %s finds %d and %v; try another --seed",
			old.Methods[0], old.Dimension, old.Degree, method, e.Dimension, e.Degree)
	}
	if old.Degree == nil {
		old.Degree = e.Degree
	}
	old.Dimension, old.Distinct, old.Methods = e.Dimension, max(old.Distinct, e.Distinct), append(old.Methods, method)
	return nil
}

func (m *measurer) findHomogeneous() (err error) {
	if len(m.problem.NonZero.Outputs) > 0 {
		return nil
	}
	equations := m.problem.Equations
	if unit := m.problem.Imaginary; unit != 0 {
		// The imaginary unit, the last unknown, has degree 0. A random number stands for it.
		b, count := ir.NewBuilder(equations.Domain), len(equations.Outputs)-1
		outputs := b.Inline(equations, append(b.Inputs(unit), b.FromInt(m.sampler.Random.Int64())))
		if equations, err = b.Finish(ir.Flat(equations.Name, unit, count), outputs[:count]); err != nil {
			return err
		}
	}
	m.found.Homogeneous, err = kronecker.Vote(m.sampler, func(system *modular) (kronecker.Ballot[bool], error) {
		t, err := newRankTest(m.ctx, equations, kronecker.FieldOf(system), m.sampler.Random)
		if equations == m.problem.Equations {
			m.spare = t
		}
		return kronecker.Ballot[bool]{Result: t.homogeneous, Shape: fmt.Sprint(t.homogeneous), Risk: t.risk}, err
	})
	return err
}

func (m *measurer) byRank(maxWork float64) error {
	if len(m.problem.NonZero.Outputs) > 0 {
		return nil
	}
	e, err := kronecker.Vote(m.sampler, func(system *modular) (b kronecker.Ballot[*Extent], err error) {
		t := m.spare
		if m.spare = nil; t == nil {
			if t, err = newRankTest(m.ctx, m.problem.Equations, kronecker.FieldOf(system), m.sampler.Random); err != nil {
				return b, err
			}
		}
		t.maxWork = maxWork
		// Without a result there is nothing to be wrong about.
		if b.Result, err = t.extent(); b.Result != nil {
			b.Shape, b.Risk = fmt.Sprint(b.Result.Dimension, b.Result.Degree), t.risk
			// If no degree dropped, a matrix that is onto modulo a prime is so over Q.
			if t.risk > 0 || !slices.Equal(t.degrees, m.bounds) {
				b.Risk += certain(m.problem)
			}
		}
		return b, err
	})
	if e == nil {
		return err
	}
	return m.record(Macaulay, e)
}

func (m *measurer) bySections() error {
	find := func(prepare func(*modular) (*modular, error)) (kronecker.Top, error) {
		return kronecker.Vote(m.sampler, func(system *modular) (b kronecker.Ballot[kronecker.Top], err error) {
			if system, err = prepare(system); err != nil {
				return b, err
			}
			return kronecker.RunTop(m.ctx, system, m.sampler.Random, m.options)
		})
	}
	torn := false
	top, err := find(func(system *modular) (*modular, error) {
		system, err := system.WithoutLinear(m.ctx)
		if err != nil {
			return nil, err
		}
		smaller := system.Torn()
		torn = smaller != system
		return smaller, nil
	})
	if err == nil && torn && top.Dimension() > 0 {
		top, err = find(func(system *modular) (*modular, error) { return system.WithoutLinear(m.ctx) })
	}
	if err != nil {
		return err
	}
	e := &Extent{Dimension: top.Dimension()}
	if e.Dimension >= 0 {
		if e.Distinct = top.Points.Len(); top.Counted {
			e.Degree = big.NewInt(int64(top.Points.Degree()))
		}
	}
	return m.record(Sections, e)
}

func (m *measurer) byHilbert() error {
	p, err := m.problem.Saturated()
	if err != nil {
		return err
	}
	e, err := kronecker.Vote(m.sampler, func(system *modular) (b kronecker.Ballot[*Extent], err error) {
		field, e := kronecker.FieldOf(system), &Extent{}
		polys, err := expand.Polynomials[uint64](m.ctx, p.Equations, field, expand.Options{})
		if err != nil {
			return b, err
		}
		basis, err := basisOf(m.ctx, field, len(p.Unknowns), polys, m.options)
		if err != nil {
			return b, err
		}
		// The unknowns that stand for inequations change the degree of anything but points.
		if e.Dimension, err = basis.Dimension(m.ctx); err == nil && (e.Dimension == 0 || e.Dimension > 0 && p == m.problem) {
			e.Degree, err = basis.Degree(m.ctx)
		}
		return kronecker.Ballot[*Extent]{Result: e, Shape: fmt.Sprint(e.Dimension, e.Degree), Risk: certain(p)}, err
	})
	if err != nil {
		return err
	}
	return m.record(Hilbert, e)
}
