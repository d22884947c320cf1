// Package circuit holds polynomial systems as products and linear combinations, with no division.
//
// Over a ring of large elements the products of two non-constants are nearly the whole cost of a
// program. This form moves constants out of them, so that 3*x*y and 5*x*y share one, and keeps each
// sum whole, so that it needs one reduction.
package circuit

import (
	"crypto/sha256"
	"fmt"
	"math"
	"slices"

	"github.com/slpc-dev/slpc/algebra/ring"
)

// One is the index of the gate that holds 1. Input i is gate 1+i.
const One = 0

// Term is a constant times a gate.
type Term[C any] struct {
	Coef C
	Gate int
}

// Gate is the product of Left and Right if they are set, and otherwise the sum of Terms.
type Gate[C any] struct {
	Left, Right int
	Terms       []Term[C]
}

// IsProduct reports whether the gate is a product.
func (g Gate[C]) IsProduct() bool { return g.Left != One }

// Operands yields the gates that g reads.
func (g Gate[C]) Operands(yield func(int) bool) {
	if g.IsProduct() && (!yield(g.Left) || !yield(g.Right)) {
		return
	}
	for _, t := range g.Terms {
		if !yield(t.Gate) {
			return
		}
	}
}

// System is the set of points where the Equations vanish and none of Nonzero does. Every operand
// comes before its use. Methods do not change the gates, so copies may share them.
type System[C any] struct {
	Field ring.Field[C]
	Gates []Gate[C]
	// Free has, for each input, the coordinate that it is.
	Free []int
	// Coordinates are the gates of the user's unknowns, which outnumber the inputs after elimination.
	Coordinates        []int
	Equations, Nonzero []int
}

// Inputs returns the number of inputs.
func (s *System[C]) Inputs() int { return len(s.Free) }

// Clone returns a copy to which gates and equations may be added.
func (s *System[C]) Clone() *System[C] {
	c := *s
	c.Gates, c.Equations, c.Nonzero = slices.Clip(c.Gates), slices.Clone(c.Equations), slices.Clone(c.Nonzero)
	return &c
}

// Sum adds a gate for the sum of terms.
func (s *System[C]) Sum(terms ...Term[C]) int {
	s.Gates = append(s.Gates, Gate[C]{Terms: terms})
	return len(s.Gates) - 1
}

// Combination adds a gate for the sum of coefs[i] times gates[i].
func (s *System[C]) Combination(coefs []C, gates []int) int {
	terms := make([]Term[C], len(gates))
	for i, g := range gates {
		terms[i] = Term[C]{coefs[i], g}
	}
	return s.Sum(terms...)
}

// Degrees returns a bound on the degree of each gate, which saturates at 2^31-1.
func (s *System[C]) Degrees() []int {
	degrees := make([]int, len(s.Gates))
	for i, g := range s.Gates {
		switch {
		case i <= s.Inputs():
			degrees[i] = min(i, 1)
		case g.IsProduct():
			degrees[i] = degrees[g.Left] + min(degrees[g.Right], math.MaxInt32-degrees[g.Left])
		}
		for _, t := range g.Terms {
			degrees[i] = max(degrees[i], degrees[t.Gate])
		}
	}
	return degrees
}

// Bezout returns the product of the largest degrees of the equations, at most one for each input.
// It bounds the sum of the degrees of all components.
func (s *System[C]) Bezout() float64 {
	degrees := s.Degrees()
	sorted := make([]int, len(s.Equations))
	for i, e := range s.Equations {
		sorted[i] = max(degrees[e], 1)
	}
	slices.Sort(sorted)
	product := 1.0
	for _, d := range sorted[max(len(sorted)-s.Inputs(), 0):] {
		product *= float64(d)
	}
	return product
}

// Branches returns [System.Bezout] without its largest factor. It bounds the degree of the curves that
// the Kronecker method lifts.
func (s *System[C]) Branches() float64 {
	return s.Bezout() / float64(slices.Max(append(gather(s.Degrees(), s.Equations), 1)))
}

// Sliced returns the system with the equations that give linear forms in the user's unknowns some values.
func (s *System[C]) Sliced(forms [][]C, values []C) *System[C] {
	slice := s.Clone()
	for i, form := range forms {
		coefs, gates := append([]C{s.Field.Neg(values[i])}, form...), append([]int{One}, s.Coordinates...)
		slice.Equations = append(slice.Equations, slice.Combination(coefs, gates))
	}
	return slice
}

// Needed marks the roots and the gates that they depend on.
func (s *System[C]) Needed(roots ...int) []bool {
	needed := make([]bool, len(s.Gates))
	for _, g := range roots {
		needed[g] = true
	}
	for i, g := range slices.Backward(s.Gates) {
		if needed[i] {
			for operand := range g.Operands {
				needed[operand] = true
			}
		}
	}
	return needed
}

// Digest returns a cryptographic hash of the system and a seed. Primes drawn from it cannot be
// foreseen by whoever writes the system.
func (s *System[C]) Digest(seed uint64) [32]byte {
	h := sha256.New()
	fmt.Fprintln(h, seed, s.Free, s.Equations, s.Nonzero)
	for _, g := range s.Gates {
		fmt.Fprintln(h, g.Left, g.Right, len(g.Terms))
		for _, t := range g.Terms {
			fmt.Fprintln(h, t.Coef, t.Gate)
		}
	}
	return [32]byte(h.Sum(nil))
}

// Map returns the system over another field, or false if a constant has no image.
func Map[C, D any](s *System[C], field ring.Field[D], image func(C) (D, bool)) (*System[D], bool) {
	gates := make([]Gate[D], len(s.Gates))
	for i, g := range s.Gates {
		gates[i] = Gate[D]{g.Left, g.Right, make([]Term[D], len(g.Terms))}
		for k, t := range g.Terms {
			c, ok := image(t.Coef)
			if !ok {
				return nil, false
			}
			gates[i].Terms[k] = Term[D]{c, t.Gate}
		}
	}
	return &System[D]{field, gates, s.Free, s.Coordinates, s.Equations, s.Nonzero}, true
}

// Eval returns the values of the roots over r, where sum adds up terms given the gates so far.
func Eval[C, E any](s *System[C], r ring.Ring[E], inputs []E, roots []int, sum func(terms []Term[C], values []E) E) []E {
	values, needed := make([]E, len(s.Gates)), s.Needed(roots...)
	values[One] = r.One()
	copy(values[1:], inputs)
	for i := 1 + s.Inputs(); i < len(s.Gates); i++ {
		switch g := s.Gates[i]; {
		case !needed[i]:
		case g.IsProduct():
			values[i] = r.Mul(values[g.Left], values[g.Right])
		default:
			values[i] = sum(g.Terms, values)
		}
	}
	return gather(values, roots)
}

func gather[E any](from []E, indices []int) []E {
	picked := make([]E, len(indices))
	for i, k := range indices {
		picked[i] = from[k]
	}
	return picked
}
