// Package polytope computes with Newton polytopes: their vertices, their mixed volume, and the
// mixed subdivision behind the toric resultant.
//
// Every decision is made in exact integer arithmetic. Points are lifted lexicographically, each
// infinitely higher than the next, so there is no random choice and no tie.
package polytope

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/slpc-dev/slpc/algebra/poly"
)

// MaxDimension bounds the number of coordinates of a point.
const MaxDimension = 128

// ErrOverflow is the error of polytopes so large that a determinant of their edges leaves a word.
var ErrOverflow = errors.New("a volume passes the limit of 2^62")

// Point is a lattice point: the exponents of a monomial.
type Point []int64

// Support is a set of distinct points. Its convex hull is a Newton polytope.
type Support []Point

// SupportOf returns the exponents of the terms of p, in order.
func SupportOf[T any](p poly.Sparse[T]) Support {
	support := make(Support, len(p))
	for i, term := range p {
		support[i] = make(Point, len(term.Exp))
		for j, e := range term.Exp {
			support[i][j] = int64(e)
		}
	}
	return support
}

// WithOrigin returns s with the origin of n-space at its end, unless s holds it already.
func (s Support) WithOrigin(n int) Support {
	origin := make(Point, n)
	if slices.ContainsFunc(s, func(p Point) bool { return slices.Equal(p, origin) }) {
		return s
	}
	return append(slices.Clip(s), origin)
}

// Vertices returns the points of s that are vertices of its convex hull, in order.
func (s Support) Vertices(ctx context.Context) (Support, error) {
	if len(s) == 0 {
		return nil, nil
	}
	if err := checkSupports([]Support{s}, len(s[0])); err != nil {
		return nil, err
	}
	kept := s.withoutMidpoints()
	for i := 0; i < len(kept) && len(kept) > 2; {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		others := slices.Delete(slices.Clone(kept), i, i+1)
		inside, err := others.hullContains(kept[i])
		if err != nil {
			return nil, err
		}
		if inside {
			kept = others
		} else {
			i++
		}
	}
	return kept, nil
}

// hullContains decides whether target is a convex combination of s, by the least-index dual
// simplex method, which cannot cycle.
func (s Support) hullContains(target Point) (bool, error) {
	n, last := len(target), len(s)
	t := newTableau(n+1, last+1)
	for c, p := range append(slices.Clip(s), target) {
		for j, x := range p {
			t.set(j, c, x)
		}
		t.set(n, c, 1)
	}
	basic := make([]int, n+1)
	for r := range basic {
		basic[r] = slices.IndexFunc(t.row(r)[:last], func(x int64) bool { return x != 0 })
		if basic[r] < 0 && t.row(r)[last] != 0 {
			return false, nil
		}
		if basic[r] >= 0 && !t.pivot(r, basic[r]) {
			return false, ErrOverflow
		}
	}
	for {
		leaving := -1
		for r, c := range basic {
			if t.row(r)[last] < 0 && (leaving < 0 || c < basic[leaving]) {
				leaving = r
			}
		}
		if leaving < 0 {
			return true, nil
		}
		basic[leaving] = slices.IndexFunc(t.row(leaving)[:last], func(x int64) bool { return x < 0 })
		if basic[leaving] < 0 {
			return false, nil
		}
		if !t.pivot(leaving, basic[leaving]) {
			return false, ErrOverflow
		}
	}
}

// withoutMidpoints drops points that lie halfway between two others. It is a cheap filter that
// leaves little but the vertices of a dense support.
func (s Support) withoutMidpoints() Support {
	const neighbours = 256 // bounds the cost for each point; terms that are close in order are close in space
	present := make(map[string]bool, len(s))
	for _, p := range s {
		present[string(p.appendKey(nil))] = true
	}
	var kept Support
	var key []byte
	mirror := make(Point, len(s[0]))
	for i, p := range s {
		halfway := slices.ContainsFunc(s[max(0, i-neighbours):i], func(q Point) bool {
			for j := range p {
				mirror[j] = 2*p[j] - q[j]
			}
			key = mirror.appendKey(key[:0])
			return present[string(key)]
		})
		if !halfway {
			kept = append(kept, p)
		}
	}
	return kept
}

func (p Point) appendKey(key []byte) []byte {
	for _, x := range p {
		key = binary.AppendVarint(key, x)
	}
	return key
}

// checkSupports returns an error unless each support holds distinct points of n-space.
func checkSupports(supports []Support, n int) error {
	const maxCoordinate = 1 << 32
	if n > MaxDimension {
		return fmt.Errorf("%d unknowns pass the limit of %d for Newton polytopes", n, MaxDimension)
	}
	for i, s := range supports {
		seen := make(map[string]bool, len(s))
		for _, p := range s {
			if len(p) != n {
				return fmt.Errorf("support %d has a point with %d coordinates, not %d", i+1, len(p), n)
			}
			if slices.ContainsFunc(p, func(x int64) bool { return x > maxCoordinate || x < -maxCoordinate }) {
				return fmt.Errorf("support %d has a coordinate past the limit of 2^32", i+1)
			}
			key := string(p.appendKey(nil))
			if seen[key] {
				return fmt.Errorf("support %d holds the point %v twice", i+1, p)
			}
			seen[key] = true
		}
	}
	return nil
}
