// Package terms lists and numbers monomials, and moves sparse polynomials between rings.
package terms

import (
	"encoding/binary"
	"math"
	"math/big"
	"slices"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
)

// Count returns the number of monomials in n variables up to a degree. It cannot overflow.
func Count(n, degree int) float64 {
	count := 1.0
	for k := 1; k <= n; k++ {
		count = count * (float64(degree) + float64(k)) / float64(k)
	}
	return math.Round(count)
}

// UpTo returns the exponents of the monomials in n variables up to a degree, by ascending degree.
func UpTo(n, degree int) [][]uint32 {
	if degree < 0 {
		return nil
	}
	monomials := [][]uint32{make([]uint32, n)}
	for k := 0; k < len(monomials) && Degree(monomials[k]) < degree; k++ {
		// Multiplying by no variable after the first that is present reaches each monomial once.
		for v := range n {
			if monomials = append(monomials, Times(monomials[k], v)); monomials[k][v] > 0 {
				break
			}
		}
	}
	return monomials
}

// Degree returns the total degree of a monomial.
func Degree(monomial []uint32) (degree int) {
	for _, e := range monomial {
		degree += int(e)
	}
	return degree
}

// Times returns a monomial multiplied by variable v.
func Times(monomial []uint32, v int) []uint32 {
	product := slices.Clone(monomial)
	product[v]++
	return product
}

// Index numbers monomials in the order of their arrival. Its zero value is empty. Even lookups are
// not safe for concurrent use.
type Index struct {
	Monomials [][]uint32
	places    map[string]int
	key       []byte
}

// NewIndex returns the index of distinct monomials.
func NewIndex(monomials [][]uint32) *Index {
	x := new(Index)
	for _, monomial := range monomials {
		x.Add(monomial)
	}
	return x
}

// Find returns the number of a monomial.
func (x *Index) Find(monomial []uint32) (int, bool) {
	x.key = x.key[:0]
	for _, e := range monomial {
		x.key = binary.AppendUvarint(x.key, uint64(e))
	}
	place, found := x.places[string(x.key)]
	return place, found
}

// Add returns the number of a monomial, and keeps it if it is new.
func (x *Index) Add(monomial []uint32) int {
	place, found := x.Find(monomial)
	if !found {
		if x.places == nil {
			x.places = map[string]int{}
		}
		place = len(x.Monomials)
		x.places[string(x.key)], x.Monomials = place, append(x.Monomials, monomial)
	}
	return place
}

// Convert returns the images of rational polynomials in r, or false if r lacks a coefficient. A
// term whose image is zero stays.
func Convert[T any](r ring.Ring[T], polys []poly.Sparse[*big.Rat]) ([]poly.Sparse[T], bool) {
	images := make([]poly.Sparse[T], len(polys))
	for i, p := range polys {
		images[i] = make(poly.Sparse[T], len(p))
		for k, term := range p {
			coef, ok := r.FromRat(term.Coef)
			if !ok {
				return nil, false
			}
			images[i][k] = poly.Term[T]{Coef: coef, Exp: term.Exp}
		}
	}
	return images, true
}

// Split returns p as a polynomial in the chosen variables, whose coefficients are polynomials in
// the others. Both lists of variables keep their order.
func Split[T any](r ring.Ring[T], p poly.Sparse[T], chosen []bool) poly.Sparse[poly.Sparse[T]] {
	split := make([]poly.Term[poly.Sparse[T]], len(p))
	var outer, inner []uint32
	for k, term := range p {
		outer, inner = nil, nil
		for v, e := range term.Exp {
			if chosen[v] {
				outer = append(outer, e)
			} else {
				inner = append(inner, e)
			}
		}
		split[k] = poly.Term[poly.Sparse[T]]{Coef: poly.Sparse[T]{{Coef: term.Coef, Exp: inner}}, Exp: outer}
	}
	coefficients := poly.SparseRing[T]{Base: r, Vars: len(inner)}
	return poly.SparseRing[poly.Sparse[T]]{Base: coefficients, Vars: len(outer)}.Collect(split)
}
