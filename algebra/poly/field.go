package poly

import (
	"cmp"
	"slices"

	"github.com/slpc-dev/slpc/algebra/ring"
)

// Euclidean is the ring of polynomials in one variable over an exact field whose test for zero is
// decisive. Its algorithms branch on data, so they do not serve as templates.
type Euclidean[T any] struct {
	DenseRing[T]
	field ring.Field[T]
}

// OverField returns the polynomials in one variable over f.
func OverField[T any](f ring.Field[T]) Euclidean[T] { return Euclidean[T]{DenseRing[T]{f}, f} }

func (r Euclidean[T]) quo(a, b T) T {
	quotient, _ := r.field.Div(a, b)
	return quotient
}

// Monic returns a divided by its leading coefficient, or zero for zero.
func (r Euclidean[T]) Monic(a []T) []T {
	if a = r.Trim(a); len(a) == 0 {
		return nil
	}
	return r.Scale(r.quo(r.Base.One(), a[len(a)-1]), a)
}

// Quo returns the quotient of a by b, or zero if b is zero.
func (r Euclidean[T]) Quo(a, b []T) []T {
	quotient, _, _ := r.DivRem(a, b)
	return quotient
}

// Rem returns the remainder of a by b, or a if b is zero.
func (r Euclidean[T]) Rem(a, b []T) []T {
	_, remainder, _ := r.DivRem(a, b)
	return remainder
}

// GCD returns the monic greatest common divisor, by the half-gcd in O(M(n) log n) operations.
func (r Euclidean[T]) GCD(a, b []T) []T {
	g, _ := (&euclid[T]{DenseRing: r.DenseRing}).run(a, b, false)
	return r.Monic(g)
}

// ExtendedGCD returns the monic greatest common divisor g = u*a + v*b, with cofactors of least degree.
func (r Euclidean[T]) ExtendedGCD(a, b []T) (g, u, v []T) {
	g, m := (&euclid[T]{DenseRing: r.DenseRing}).run(a, b, true)
	if len(g) == 0 {
		return nil, nil, nil
	}
	scale := r.quo(r.Base.One(), g[len(g)-1])
	return r.Scale(scale, g), r.Scale(scale, m[0][0]), r.Scale(scale, m[0][1])
}

// Resultant returns the determinant of the Sylvester matrix for the true degrees of a and b, or zero
// if either is zero, in O(M(n) log n) operations.
func (r Euclidean[T]) Resultant(a, b []T) T {
	f, result, negate := r.field, r.Base.One(), false
	if a, b = r.Trim(a), r.Trim(b); len(a) < len(b) {
		a, b, negate = b, a, len(a)%2 == 0 && len(b)%2 == 0
	}
	e := euclid[T]{DenseRing: r.DenseRing}
	if g, _ := e.run(a, b, false); len(b) == 0 || len(g) != 1 {
		return f.Zero()
	}
	// The quotients give the degree and the leading coefficient of every remainder.
	degree, lead := len(a)-1, a[len(a)-1]
	for i, q := range e.quotients {
		next, after := degree-q.degree, 0
		if i+1 < len(e.quotients) {
			after = next - e.quotients[i+1].degree
		}
		lead = r.quo(lead, q.lead)
		result = f.Mul(result, ring.Pow(f, lead, uint64(degree-after)))
		negate, degree = negate != (degree&next&1 == 1), next
	}
	if negate {
		return f.Neg(result)
	}
	return result
}

// Factor is a polynomial with the power to which it divides another.
type Factor[T any] struct {
	Poly         []T
	Multiplicity int
}

// Squarefree returns monic, squarefree, pairwise coprime factors of positive degree, by increasing
// multiplicity, whose powers multiply to a up to a constant. The field is finite or of characteristic 0.
func (r Euclidean[T]) Squarefree(a []T) []Factor[T] {
	if a = r.Monic(a); len(a) < 2 {
		return nil
	}
	// Yun's algorithm, which in characteristic p finds each multiplicity modulo p.
	var factors []Factor[T]
	derivative := r.Derivative(a)
	g := r.GCD(a, derivative)
	rest, weighted, found := r.Quo(a, g), r.Quo(derivative, g), 0
	for k := 1; len(rest) > 1; k++ {
		weighted = r.Sub(weighted, r.Derivative(rest))
		if g = r.GCD(rest, weighted); len(g) > 1 {
			factors, found = append(factors, Factor[T]{g, k}), found+k*(len(g)-1)
			rest, weighted = r.Quo(rest, g), r.Quo(weighted, g)
		}
	}
	if found == len(a)-1 {
		return factors
	}
	for _, f := range factors {
		a = r.Quo(a, ring.Pow(r, f.Poly, uint64(f.Multiplicity)))
	}
	return r.mergeFactors(factors, r.Squarefree(r.pthRoot(a)), int(r.Characteristic()))
}

// pthRoot returns the root of a pth power over a finite field of characteristic p.
func (r Euclidean[T]) pthRoot(a []T) (root []T) {
	p := r.Characteristic()
	for i := 0; p > 0 && i < len(a); i += int(p) {
		// The Frobenius map has finite order, so its orbit comes back through the root.
		c := a[i]
		for next := ring.Pow(r.Base, c, p); !ring.Equal(r.Base, next, a[i]); next = ring.Pow(r.Base, c, p) {
			c = next
		}
		root = append(root, c)
	}
	return root
}

// mergeFactors returns the decomposition of low times the pth power of high.
func (r Euclidean[T]) mergeFactors(low, high []Factor[T], p int) (merged []Factor[T]) {
	for _, h := range high {
		for i, l := range low {
			g := r.GCD(l.Poly, h.Poly)
			merged = append(merged, Factor[T]{g, l.Multiplicity + p*h.Multiplicity})
			low[i].Poly, h.Poly = r.Quo(l.Poly, g), r.Quo(h.Poly, g)
		}
		merged = append(merged, Factor[T]{h.Poly, p * h.Multiplicity})
	}
	merged = slices.DeleteFunc(append(merged, low...), func(f Factor[T]) bool { return len(f.Poly) < 2 })
	slices.SortFunc(merged, func(f, g Factor[T]) int { return cmp.Compare(f.Multiplicity, g.Multiplicity) })
	return merged
}

// SquarefreePart returns the monic product of the distinct irreducible factors of a.
func (r Euclidean[T]) SquarefreePart(a []T) []T {
	return r.Product(mapped(r.Squarefree(a), func(f Factor[T]) []T { return f.Poly })...)
}

// Reconstruct returns the first remainder of modulus and a whose degree is below n, with its cofactor:
// numerator = denominator*a modulo the modulus, and deg denominator <= deg modulus - n. The denominator
// is monic. With the modulus x^k this is a Padé approximant. It takes O(M(k) log k) operations.
func (r Euclidean[T]) Reconstruct(a, modulus []T, n int) (numerator, denominator []T) {
	e, n := euclid[T]{DenseRing: r.DenseRing}, max(n, 0)
	m, previous, current := e.identity(), r.Trim(modulus), r.Rem(a, modulus)
	for len(current) > n {
		if previous, current = e.step(previous, current, &m); len(current) > n {
			var later transform[T]
			later, previous, current = e.halfAbove(previous, current, max(2*n-(len(previous)-1), 0))
			m = e.compose(later, m)
		}
	}
	scale := r.quo(r.Base.One(), m[1][1][len(m[1][1])-1])
	return r.Scale(scale, current), r.Scale(scale, m[1][1])
}
