// Package rur describes the solutions of a zero-dimensional system by the roots of one polynomial:
// Rouillier's rational univariate representation.
package rur

// Representation lists finitely many points. There is one for each root θ of Minimal, and its
// coordinate i is
//
//	Numerators[i](θ) / (Denominators[i] · Minimal′(θ)).
//
// Polynomials are dense, constant term first, without leading zeros.
//
// Over the rationals T is *big.Int: Minimal and the factors are primitive with a positive leading
// coefficient, and the denominators are positive. Over a prime field T is uint64: Minimal and the
// factors are monic, and the denominators are 1.
type Representation[T any] struct {
	// Form has a coefficient for each unknown. The sum of Form[i] times coordinate i is θ.
	Form []T
	// Minimal is squarefree, and the product of the factors.
	Minimal []T
	// Factors groups the roots by the multiplicity of their points, in ascending multiplicity.
	Factors []Factor[T]
	// Numerators has a polynomial for each unknown, of lower degree than Minimal.
	Numerators   [][]T
	Denominators []T
}

// Factor is the polynomial whose roots stand for the points of one multiplicity.
type Factor[T any] struct {
	Multiplicity int
	Poly         []T
}

// Distinct returns the number of points.
func (r *Representation[T]) Distinct() int { return len(r.Minimal) - 1 }

// Degree returns the number of points, counted with multiplicity.
func (r *Representation[T]) Degree() int {
	degree := 0
	for _, f := range r.Factors {
		degree += f.Multiplicity * (len(f.Poly) - 1)
	}
	return degree
}
