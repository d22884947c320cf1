package parametric

import (
	"math/bits"
	"slices"

	"github.com/slpc-dev/slpc/ir"
)

// symmetry is a group of sign changes that map solutions to solutions. Generator k changes the signs
// of the variables in flips[k], and is the only one to change that of pivots[k].
type symmetry struct {
	flips  []uint64
	pivots []int
}

// signSymmetry returns the sign changes under which all terms of each polynomial change alike.
func signSymmetry(n int, polynomials []polynomial[ir.Value]) (g symmetry) {
	// The group is the null space, modulo 2, of the differences of exponents.
	echelon := make([]uint64, n)
	for _, p := range polynomials {
		for _, m := range p.monomials {
			row := m.odd() ^ p.monomials[0].odd()
			for v, other := range echelon {
				row ^= row >> v & 1 * other
			}
			if row != 0 {
				lead := bits.Len64(row) - 1
				for v, other := range echelon {
					echelon[v] ^= other >> lead & 1 * row
				}
				echelon[lead] = row
			}
		}
	}
	for free, row := range echelon {
		if row == 0 {
			flip := uint64(1) << free
			for v, other := range echelon {
				flip |= other >> free & 1 << v
			}
			g.flips, g.pivots = append(g.flips, flip), append(g.pivots, free)
		}
	}
	return g
}

func (g symmetry) changes(m monomial) bool {
	return slices.ContainsFunc(g.flips, func(flip uint64) bool { return bits.OnesCount64(flip&m.odd())%2 == 1 })
}

func (g symmetry) invariant(monomials []monomial) []monomial {
	return slices.DeleteFunc(slices.Clone(monomials), g.changes)
}

// coordinates returns, for each variable, its invariant multiple by pivot variables. For a pivot
// variable that is its square.
func (g symmetry) coordinates(n int) []monomial {
	coordinates := multiples([]monomial{unit(n)})
	for v := range coordinates {
		for k, flip := range g.flips {
			coordinates[v] = coordinates[v].shifted(g.pivots[k], int(flip>>v&1))
		}
	}
	return coordinates
}

// elements returns all but the identity.
func (g symmetry) elements() []uint64 {
	all := []uint64{0}
	for _, flip := range g.flips {
		for _, element := range all {
			all = append(all, element^flip)
		}
	}
	return all[1:]
}
