package eigen

import (
	"math/big"
	"math/cmplx"
	"slices"

	"github.com/slpc-dev/slpc/algebra/ring"
)

// root is a solution of the scaled system. Parts of coordinates within their error of zero are zero.
type root struct {
	at                  vector
	errors              []float64 // the logarithm of an estimate for each coordinate
	multiplicity        int
	residual, condition float64
}

func isReal(z ring.Pair[*big.Float]) bool { return z.Im.Sign() == 0 }

func isZero(z ring.Pair[*big.Float]) bool { return z.Re.Sign() == 0 && isReal(z) }

func (r *root) isReal() bool {
	return !slices.ContainsFunc(r.at, func(z ring.Pair[*big.Float]) bool { return !isReal(z) })
}

func (r *root) conjugate() *root {
	twin := *r
	twin.at = mapSlice(r.at, newComplexes(bigs{ring.BigFloat{Prec: r.at[0].Im.Prec()}}).conj)
	return &twin
}

// rootSet holds distinct roots.
type rootSet struct {
	roots []*root
	rough [][]complex128 // each in float64, to spare most comparisons
}

// agree reports whether two points are within a relative tolerance, or too large to tell.
func agree(x, y []complex128, tolerance float64) bool {
	return slices.EqualFunc(x, y, func(a, b complex128) bool { return !(cmplx.Abs(a-b) > tolerance*(1+cmplx.Abs(a))) })
}

// holds reports whether a root of the set is within a relative tolerance of a guess.
func (s *rootSet) holds(guess []complex128, tolerance float64) bool {
	return slices.ContainsFunc(s.rough, func(x []complex128) bool { return agree(x, guess, tolerance) })
}

// add keeps a root and its conjugate, unless they are there already.
func (s *rootSet) add(r *root) {
	if r == nil {
		return
	}
	short := newComplexes(bigs{ring.BigFloat{Prec: 64}})
	rough := mapSlice(r.at, func(z ring.Pair[*big.Float]) complex128 {
		return complex(short.reals.round(z.Re), short.reals.round(z.Im))
	})
	for i, other := range s.roots {
		same := agree(rough, s.rough[i], 1e-6)
		for j := 0; j < len(r.at) && same; j++ {
			same = short.log2(short.Sub(r.at[j], other.at[j])) <= max(r.errors[j], other.errors[j])+4
		}
		if same {
			return
		}
	}
	s.roots, s.rough = append(s.roots, r), append(s.rough, rough)
	if !r.isReal() {
		s.roots, s.rough = append(s.roots, r.conjugate()), append(s.rough, mapSlice(rough, cmplx.Conj))
	}
}
