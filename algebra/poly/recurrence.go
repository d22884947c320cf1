package poly

import (
	"slices"

	"github.com/slpc-dev/slpc/algebra/ring"
)

// fastRecurrenceLength is the length of sequence from which the half-gcd beats Berlekamp and Massey's loop.
const fastRecurrenceLength = 16384

// BerlekampMassey returns a monic polynomial g of least degree d such that the sum of g[j]*s[i+j]
// is zero for every i < len(s) - d. It is the only one if s has at least 2d terms.
func (r Euclidean[T]) BerlekampMassey(s []T) []T {
	if n := len(s); n >= fastRecurrenceLength {
		power := append(ring.Zeros(r.Base, n), r.Base.One())
		if remainder, g := r.Reconstruct(r.Reverse(s, n), power, (n+1)/2); len(remainder) < len(g) {
			return g
		}
	}
	f, reversed := r.field, slices.Clone(s)
	slices.Reverse(reversed)
	// current and previous are connection polynomials, the reverses of recurrences.
	current, previous, spare := []T{f.One()}, []T{f.One()}, []T(nil)
	scale, gap := f.Neg(f.One()), 1
	for i := range s {
		discrepancy, length := ring.Dot(f, current, reversed[len(s)-1-i:]), len(current)-1
		switch {
		case f.IsZero(discrepancy):
		case 2*length > i:
			ring.Axpy(f, current[gap:], f.Mul(discrepancy, scale), previous)
		default:
			spare = append(spare[:0], current...)
			current = append(current, ring.Zeros(f, i+1-2*length)...)
			ring.Axpy(f, current[gap:], f.Mul(discrepancy, scale), previous)
			previous, spare, scale, gap = spare, previous, r.quo(f.Neg(f.One()), discrepancy), 0
		}
		gap++
	}
	slices.Reverse(current)
	return current
}
