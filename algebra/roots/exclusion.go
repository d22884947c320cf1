package roots

import (
	"context"
	"errors"
	"math"
	"math/cmplx"
	"slices"
)

// Exclusion finds the roots in a box by Weyl's method: it quarters the box, and drops each part on
// which the Taylor expansion shows that the polynomial has no root. Where it shows at most one,
// Newton's iteration finishes. Roots that float64 cannot tell apart come as copies of one point.
// The degree is at most 256.
type Exclusion struct {
	// Min and Max are opposite corners of the box. If both are zero, it holds every root.
	Min, Max complex128
}

// A patch is a disk.
type patch struct {
	centre complex128
	radius float64
}

func (p patch) holds(z complex128, margin float64) bool {
	return cmplx.Abs(z-p.centre)+margin <= p.radius
}

// Find implements [Finder].
func (e Exclusion) Find(ctx context.Context, f []complex128) ([]complex128, error) {
	size, everywhere := e.Max-e.Min, e == Exclusion{}
	if !isFinite(size) || real(size) < 0 || imag(size) < 0 {
		return nil, errors.New("the box must be finite, with each lower bound at most its upper bound")
	}
	found, err := withoutZeroRoots(f, 256, func(f []complex128) ([]complex128, error) {
		radii := logRadii(complexLogs(f))
		bound := 2.01 * math.Exp2(radii[len(radii)-1])
		if everywhere {
			e = Exclusion{complex(-bound, -bound), complex(bound, bound)}
		}
		s := exclusionSearch{f: f, box: e}
		if err := s.visit(ctx, 0, bound); err != nil {
			return nil, err
		}
		if everywhere && len(s.found) != len(f)-1 {
			return nil, ErrNoConvergence
		}
		return s.found, nil
	})
	// A root on an edge, as a real one often is, may have been rounded across it.
	return slices.DeleteFunc(found, func(z complex128) bool { return !everywhere && !e.meets(z, 0x1p-44*taxicab(z)) }), err
}

// meets reports whether the box meets the square with the given centre and half side.
func (e Exclusion) meets(centre complex128, half float64) bool {
	return real(centre)+half >= real(e.Min) && real(centre)-half <= real(e.Max) &&
		imag(centre)+half >= imag(e.Min) && imag(centre)-half <= imag(e.Max)
}

type exclusionSearch struct {
	f     []complex128
	box   Exclusion
	found []complex128
	// done holds disks whose roots are all in found.
	done []patch
}

func (s *exclusionSearch) visit(ctx context.Context, centre complex128, half float64) error {
	radius := 1.42 * half
	if !s.box.meets(centre, half*(1+0x1p-20)) || slices.ContainsFunc(s.done, func(p patch) bool { return p.holds(centre, radius) }) {
		return nil
	}
	t := newTaylor(s.f, centre)
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case !(t.noise[0] <= math.MaxFloat64):
		return ErrNoConvergence
	case t.outweighs(0, radius):
		return nil
	case t.outweighs(1, 3*radius):
		if z, converged := newton(s.f, centre); converged && cmplx.Abs(z-centre) < 2*radius {
			s.record(patch{centre, 3 * radius}, z, 1)
			return nil
		}
	}
	if t.isFlat(radius) {
		return s.cluster(t, patch{centre, 2 * radius})
	}
	for _, corner := range []complex128{-1 - 1i, -1 + 1i, 1 - 1i, 1 + 1i} {
		if err := s.visit(ctx, centre+corner*complex(half/2, 0), half/2); err != nil {
			return err
		}
	}
	return nil
}

// record notes that a disk holds count roots, and puts at z those that are not yet known.
func (s *exclusionSearch) record(disk patch, z complex128, count int) {
	for _, known := range s.found {
		if disk.holds(known, 0) {
			count--
		}
	}
	s.found, s.done = append(s.found, slices.Repeat([]complex128{z}, max(count, 0))...), append(s.done, disk)
}

// cluster grows a disk, in which the polynomial is lost in rounding, until its roots can be counted.
func (s *exclusionSearch) cluster(t taylor, disk patch) error {
	for ; disk.radius > 0 && disk.radius <= math.MaxFloat64; disk.radius *= 1.5 {
		for count := range t.sizes {
			if t.outweighs(count, disk.radius) {
				s.record(disk, disk.centre, count)
				return nil
			}
		}
	}
	return ErrNoConvergence
}

// A taylor holds the magnitudes of the coefficients at a point, and bounds on their rounding errors.
type taylor struct{ sizes, noise []float64 }

func newTaylor(f []complex128, at complex128) taylor {
	shifted, t, size := slices.Clone(f), taylor{make([]float64, len(f)), make([]float64, len(f))}, cmplx.Abs(at)
	for k, c := range f {
		t.noise[k] = 4 * float64(len(f)) * epsilon * taxicab(c)
	}
	for k := range f {
		for j := len(f) - 2; j >= k; j-- {
			shifted[j] += at * shifted[j+1]
			t.noise[j] += size * t.noise[j+1]
		}
		t.sizes[k] = cmplx.Abs(shifted[k])
	}
	return t
}

// others bounds, on a circle, the sum of all terms but one, over the radius to that one's power.
func (t taylor) others(term int, radius float64) float64 {
	var below, above float64
	for k := range term {
		below = (below + t.sizes[k] + t.noise[k]) / radius
	}
	for k := len(t.sizes) - 1; k > term; k-- {
		above = (above + t.sizes[k] + t.noise[k]) * radius
	}
	return below + above
}

// outweighs is Pellet's test: if it holds, the disk has exactly as many roots as the term's power.
func (t taylor) outweighs(term int, radius float64) bool {
	return t.sizes[term]-t.noise[term] > t.others(term, radius)
}

// isFlat reports whether the polynomial varies less on the disk than rounding hides.
func (t taylor) isFlat(radius float64) bool { return t.others(0, radius) <= t.noise[0] }
