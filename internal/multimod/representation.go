package multimod

import (
	"math/big"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/algebra/rur"
	"github.com/slpc-dev/slpc/internal/bigint"
)

// Lowest returns the same numbers over their least common denominator.
func (f Fractions) Lowest() Fractions {
	common := bigint.Content(append([]*big.Int{f.Denominator}, f.Numerators...))
	lowest := Fractions{make([]*big.Int, len(f.Numerators)), new(big.Int).Quo(f.Denominator, common)}
	for i, n := range f.Numerators {
		lowest.Numerators[i] = new(big.Int).Quo(n, common)
	}
	return lowest
}

// Representation returns the representation of simple points, given the monic minimal polynomial q
// and each coordinate times q′.
func Representation(form []int64, minimal Fractions, numerators []Fractions) *rur.Representation[*big.Int] {
	minimal = minimal.Lowest()
	rep := &rur.Representation[*big.Int]{Minimal: minimal.Numerators}
	rep.Factors = []rur.Factor[*big.Int]{{Multiplicity: 1, Poly: rep.Minimal}}
	for _, c := range form {
		rep.Form = append(rep.Form, big.NewInt(c))
	}
	z := poly.Over[*big.Int](ring.Z{})
	for _, w := range numerators {
		common := bigint.GCD(minimal.Denominator, w.Denominator)
		w = Fractions{z.Scale(new(big.Int).Quo(minimal.Denominator, common), w.Numerators), new(big.Int).Quo(w.Denominator, common)}.Lowest()
		rep.Numerators, rep.Denominators = append(rep.Numerators, w.Numerators), append(rep.Denominators, w.Denominator)
	}
	return rep
}

// Reduce returns the points of a representation modulo a prime: their algebra, and each coordinate
// as an element of it. It reports false if points collide or escape there.
func Reduce(rep *rur.Representation[*big.Int], field ring.Prime) (a poly.Quotient[uint64], coordinates [][]uint64, ok bool) {
	image := func(p []*big.Int) []uint64 {
		residues := make([]uint64, len(p))
		for i, c := range p {
			residues[i] = field.FromBig(c)
		}
		return residues
	}
	r, minimal := poly.Over[uint64](field), image(rep.Minimal)
	a, err := poly.NewQuotient[uint64](field, minimal)
	if err != nil || len(a.Modulus()) != len(minimal) {
		return a, nil, false
	}
	scale, ok := a.Div(a.One(), r.Derivative(minimal))
	for i, d := range image(rep.Denominators) {
		ok = ok && d != 0
		coordinates = append(coordinates, a.Mul(r.Scale(field.Inv(d), scale), image(rep.Numerators[i])))
	}
	return a, coordinates, ok
}
