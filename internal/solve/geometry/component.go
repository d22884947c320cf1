package geometry

import (
	"math/big"
	"slices"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/algebra/rur"
	"github.com/slpc-dev/slpc/internal/bigint"
)

// Component is the union of the irreducible components of one dimension. Over a prime field its
// numbers are residues.
type Component struct {
	Dimension, Degree int
	// Free has Dimension linear forms in Noether position: the component is finite over their values.
	// Witness is its Degree points where they have the values At.
	Free    [][]int64
	At      []int64
	Witness *rur.Representation[*big.Int]
	// Equations vanish together exactly on the component. There is one more than there are unknowns,
	// and more still in a field too small for that many to be trusted.
	Equations []Equation
}

// Equation is a polynomial in linear forms of the unknowns, which may be far shorter than its expansion.
type Equation struct {
	Forms [][]*big.Int
	Poly  poly.Sparse[*big.Int]
}

// evaluate returns the value of an equation in any ring.
func evaluate[T any](r ring.Ring[T], e Equation, x []T) T {
	image := func(c *big.Int) T { return ring.FromBig(r, c) }
	values := mapped(e.Forms, func(form []*big.Int) T { return ring.Dot(r, mapped(form, image), x) })
	terms := mapped(e.Poly, func(t poly.Term[*big.Int]) poly.Term[T] { return poly.Term[T]{Coef: image(t.Coef), Exp: t.Exp} })
	return poly.SparseRing[T]{Base: r, Vars: len(values)}.Eval(terms, values)
}

// Contains reports whether a point, over the system's field, lies on the component. The test is exact.
func Contains[T any](field ring.Field[T], c Component, point []T) bool {
	return !slices.ContainsFunc(c.Equations, func(e Equation) bool { return !field.IsZero(evaluate(field, e, point)) })
}

// Expand returns an equation as a polynomial in the unknowns, or false if that may have more than
// maxTerms terms and more than the equation has.
func Expand[T any](field ring.Field[T], e Equation, maxTerms int) (poly.Sparse[T], bool) {
	n, used, plain := len(e.Forms[0]), map[int]bool{}, true
	for _, form := range e.Forms {
		count := 0
		for i, c := range form {
			if c.Sign() != 0 {
				used[i], count = true, count+1
			}
		}
		plain = plain && count <= 1
	}
	if !plain && binomial(max(e.Poly.Degree(), 0), len(used)) > float64(max(maxTerms, len(e.Poly))) {
		return nil, false
	}
	r, x := poly.SparseRing[T]{Base: field, Vars: n}, make([]poly.Sparse[T], n)
	for i := range x {
		x[i] = r.Var(i)
	}
	return evaluate(r, e, x), true
}

func bigForm(form []int64) []*big.Int { return mapped(form, big.NewInt) }

func unitForm(n, i int) []int64 {
	form := make([]int64, n)
	form[i] = 1
	return form
}

// newEquation gives coefs[k] to exponents[k].
func newEquation(forms [][]*big.Int, exponents [][]uint32, coefs []*big.Int) Equation {
	terms := make([]poly.Term[*big.Int], len(coefs))
	for k, c := range coefs {
		terms[k] = poly.Term[*big.Int]{Coef: c, Exp: exponents[k]}
	}
	return Equation{forms, poly.SparseRing[*big.Int]{Base: ring.Z{}, Vars: len(forms)}.Collect(terms)}
}

// pointEquations returns q(u) and, for each unknown, d·q′(u)·x - w(u).
func pointEquations(rep *rur.Representation[*big.Int]) []Equation {
	n, z := len(rep.Form), poly.Over[*big.Int](ring.Z{})
	build := func(i int, parts ...[]*big.Int) Equation {
		var exponents [][]uint32
		for power, part := range parts {
			for k := range part {
				exponents = append(exponents, []uint32{uint32(k), uint32(power)})
			}
		}
		coefs := slices.Concat(parts...)
		content := bigint.Content(coefs)
		return newEquation([][]*big.Int{rep.Form, bigForm(unitForm(n, i))}, exponents, mapped(coefs, func(c *big.Int) *big.Int {
			return new(big.Int).Quo(c, content)
		}))
	}
	equations := []Equation{build(0, rep.Minimal)}
	for i, w := range rep.Numerators {
		equations = append(equations, build(i, z.Neg(w), z.Scale(rep.Denominators[i], z.Derivative(rep.Minimal))))
	}
	return equations
}
