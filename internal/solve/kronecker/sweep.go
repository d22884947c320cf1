// Package kronecker solves polynomial systems one equation at a time, by evaluation only, so that
// its cost follows the length of the program and the degrees of the solution sets, not the number
// of terms.
//
// After i equations it holds the points where a random affine space of dimension i meets their
// zeros. It lifts those to a curve in a space of one more dimension, intersects the curve with the
// next equation, and cleans the result.
package kronecker

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/circuit"
	"github.com/slpc-dev/slpc/internal/etale"
)

const (
	// MaxDegree bounds the degree of an equation, and the number of points in an intersection.
	MaxDegree = 1 << 20
	// DefaultMaxMemory is the memory limit, in bytes, where none is given.
	DefaultMaxMemory = 8 << 30
)

// ErrDegree is the cause of refusing a system that passes [MaxDegree].
var ErrDegree = fmt.Errorf("the degree of the system passes the limit of %d", MaxDegree)

// Options are the resources of a computation.
type Options struct {
	Threads   int
	Seed      uint64
	MaxMemory int64
	// Progress, if set, is told of each step. A total of 0 is unknown.
	Progress func(phase string, done, total int)

	// unchecked spares a last step that meets its Bézout bound the substitution of its points.
	unchecked bool
}

// Report passes on progress, if anyone listens.
func (o Options) Report(phase string, done, total int) {
	if o.Progress != nil {
		o.Progress(phase, done, total)
	}
}

// Level is what a random affine space of dimension Codimension has in common with the solutions:
// all its points on components of that codimension and, except in the first level, some on larger
// components.
type Level struct {
	Codimension int
	// Points has the system's inputs as coordinates.
	Points *Fibre
	// Counted says that the multiplicities are those of the whole system, and not just upper bounds.
	Counted bool
}

type sweep struct {
	ctx        context.Context
	options    Options
	random     *rand.Rand
	system     *circuit.System[uint64]
	field      ring.Prime
	degrees    []int
	directions [][]uint64
	// used cut out the current fibre with an invertible Jacobian matrix. With waiting, which ascends
	// in degree, they generate the system's ideal around it.
	used, waiting []int
	risk          float64
}

// Sweep returns the levels of a system that have points, by ascending codimension; with onlyFirst it
// stops at the first. risk bounds the probability that the random choices spoiled the result
// unnoticed. If that was noticed, the error is [ErrUnlucky].
func Sweep(ctx context.Context, system *circuit.System[uint64], random *rand.Rand, onlyFirst bool, o Options) (levels []Level, risk float64, err error) {
	s := &sweep{ctx: ctx, options: o, random: random, system: system.Clone(), field: FieldOf(system), degrees: system.Degrees()}
	if slices.Max(s.degrees) > MaxDegree {
		return nil, 0, ErrDegree
	}
	n := system.Inputs()
	s.waiting = slices.SortedStableFunc(slices.Values(system.Equations), func(a, b int) int { return s.degrees[a] - s.degrees[b] })
	for range n {
		s.directions = append(s.directions, s.vector(n))
	}
	origin := &Fibre{Field: s.field, Minimal: []uint64{0, 1}, Values: constants(s.vector(n)), Multiplicity: []uint64{1}}
	solutions, others, err := s.classify(origin, s.waiting)
	for s.charge(1); err == nil; solutions, others, err = s.step(others) {
		if solutions.Len() > 0 {
			level := Level{len(s.used), solutions, len(s.waiting) == 0 || solutions.Simple()}
			if !level.Counted && len(levels) == 0 {
				if level, err = s.recount(level); err != nil {
					break
				}
			}
			levels = append(levels, level)
		}
		if others.Len() == 0 || len(s.used) == n || onlyFirst && len(levels) > 0 {
			return levels, s.risk, nil
		}
	}
	return nil, 0, err
}

// FieldOf returns the field of a modular system.
func FieldOf(system *circuit.System[uint64]) ring.Prime {
	field, _ := system.Field.(ring.Prime)
	return field
}

func (s *sweep) vector(n int) []uint64 { return RandomVector(s.field, s.random, n) }

// RandomVector returns n uniform elements of a field.
func RandomVector(field ring.Prime, random *rand.Rand, n int) []uint64 {
	v := make([]uint64, n)
	for i := range v {
		v[i] = random.Uint64N(field.P())
	}
	return v
}

// charge adds the risk of a set of the given degree: that the random space meets it at infinity,
// or at a point where an inequation or a waiting equation vanishes by accident.
func (s *sweep) charge(degree float64) {
	conditions := 2 * (s.system.Inputs() + 2)
	for _, h := range s.system.Nonzero {
		conditions += s.degrees[h]
	}
	if len(s.waiting) > 0 {
		conditions += s.degrees[s.waiting[len(s.waiting)-1]]
	}
	s.risk += degree * float64(conditions) / float64(s.field.P())
}

// classify checks the points, drops those that an inequation excludes, and separates those where the
// waiting equations vanish too.
func (s *sweep) classify(points *Fibre, waiting []int) (solutions, others *Fibre, err error) {
	if points.Len() == 0 {
		return points, points, nil
	}
	values, err := points.eval(s.ctx, s.system, slices.Concat(s.system.Nonzero, s.system.Equations), s.options)
	if err != nil {
		return nil, nil, err
	}
	for _, h := range values[:len(s.system.Nonzero)] {
		_, points = points.Split(h)
	}
	values = values[len(s.system.Nonzero):]
	solutions, others = points.Split(values...)
	if others.Len() > 0 {
		// An equation that went into a combination need not vanish, but the combination must.
		if values, err = others.eval(s.ctx, s.system, s.used, s.options); err != nil {
			return nil, nil, err
		}
		if len(waiting) == 0 || slices.ContainsFunc(values, func(v []uint64) bool { return len(v) > 0 }) {
			return nil, nil, ErrUnlucky
		}
	}
	return solutions, others, nil
}

// step cuts with one more equation. It tries the lowest as it is. If that leaves too much, or a
// multiple component that is not a solution yet, it takes a random combination of all that wait,
// which by Bertini's theorem does neither.
func (s *sweep) step(fibre *Fibre) (solutions, others *Fibre, err error) {
	for len(s.waiting) > 0 {
		if solutions, others, err = s.cut(fibre, s.waiting[0], s.degrees[s.waiting[0]], s.waiting[1:]); !errors.Is(err, errRedundant) {
			break
		}
		s.waiting = s.waiting[1:]
	}
	if last := len(s.waiting) - 1; errors.Is(err, errImproper) && last > 0 {
		coefs := append(s.vector(last), 1)
		solutions, others, err = s.cut(fibre, s.system.Combination(coefs, s.waiting), s.degrees[s.waiting[last]], s.waiting[:last])
	}
	if errors.Is(err, errImproper) || errors.Is(err, errRedundant) {
		err = ErrUnlucky
	}
	return solutions, others, err
}

func (s *sweep) cut(fibre *Fibre, equation, degree int, waiting []int) (solutions, others *Fibre, err error) {
	points, err := s.intersect(fibre, equation, degree)
	if err != nil {
		return nil, nil, err
	}
	s.used = append(s.used, equation)
	if s.options.unchecked && len(s.used) == len(s.system.Equations) && len(s.system.Nonzero) == 0 && points.Len() == degree*fibre.Len() {
		solutions, others = points.Split()
	} else if solutions, others, err = s.classify(points, waiting); err != nil {
		return nil, nil, err
	}
	if !others.Simple() && len(s.used) < s.system.Inputs() {
		s.used = s.used[:len(s.used)-1]
		return nil, nil, errImproper
	}
	s.waiting = waiting
	s.charge(float64(degree) * float64(fibre.Len()))
	return solutions, others, nil
}

// recount finds out whether points that are multiple for the equations used are simple for all.
func (s *sweep) recount(level Level) (Level, error) {
	combinations := make([]int, level.Codimension)
	for i := range combinations {
		combinations[i] = s.system.Combination(s.vector(len(s.system.Equations)), s.system.Equations)
	}
	m, err := newMachine(s.ctx, s.system, level.Points, combinations, 2, s.options)
	if err != nil {
		return level, err
	}
	if _, err = m.factorJacobian(combinations, s.directions); errors.Is(err, etale.ErrSingular) {
		return level, nil
	}
	simple := *level.Points
	simple.Multiplicity = []uint64{1}
	return Level{level.Codimension, &simple, true}, err
}
