package groebner_test

import (
	"math/rand/v2"
	"slices"

	"github.com/slpc-dev/slpc/algebra/groebner"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
)

type polynomial = poly.Sparse[uint64]

// textbook is Buchberger's algorithm without criteria. It shares only Order.Compare with the package.
type textbook struct {
	poly.SparseRing[uint64]
	field ring.Prime
	order groebner.Order
}

func newTextbook(field ring.Prime, vars int, order groebner.Order) textbook {
	return textbook{poly.SparseRing[uint64]{Base: field, Vars: vars}, field, order}
}

func (b textbook) lead(p polynomial) poly.Term[uint64] {
	return slices.MaxFunc(p, func(x, y poly.Term[uint64]) int { return b.order.Compare(x.Exp, y.Exp) })
}

// raise returns the multiple of p that leads with the term, or nil.
func (b textbook) raise(p polynomial, to poly.Term[uint64]) polynomial {
	lead, exp := b.lead(p), slices.Clone(to.Exp)
	for v, e := range lead.Exp {
		if e > exp[v] {
			return nil
		}
		exp[v] -= e
	}
	return b.Mul(p, polynomial{{Coef: b.field.Mul(to.Coef, b.field.Inv(lead.Coef)), Exp: exp}})
}

func (b textbook) remainder(p polynomial, basis []polynomial) (r polynomial) {
	for len(p) > 0 {
		lead := b.lead(p)
		var multiple polynomial
		for i := 0; i < len(basis) && multiple == nil; i++ {
			multiple = b.raise(basis[i], lead)
		}
		if multiple == nil {
			multiple = polynomial{lead}
			r = b.Add(r, multiple)
		}
		p = b.Sub(p, multiple)
	}
	return r
}

func (b textbook) basis(pending []polynomial) []polynomial {
	ascending := func(f, g polynomial) int { return b.order.Compare(b.lead(f).Exp, b.lead(g).Exp) }
	pending = slices.Clone(pending)
	var basis []polynomial
	for {
		if pending = slices.DeleteFunc(pending, b.IsZero); len(pending) == 0 {
			break
		}
		slices.SortFunc(pending, ascending)
		h := b.remainder(pending[0], basis)
		if pending = pending[1:]; len(h) == 0 {
			continue
		}
		for _, g := range basis {
			lcm := poly.Term[uint64]{Coef: 1, Exp: slices.Clone(b.lead(g).Exp)}
			for v, e := range b.lead(h).Exp {
				lcm.Exp[v] = max(lcm.Exp[v], e)
			}
			pending = append(pending, b.Sub(b.raise(g, lcm), b.raise(h, lcm)))
		}
		basis = append(basis, h)
		slices.SortFunc(basis, ascending)
	}
	reduced := []polynomial{}
	for _, g := range basis {
		if r := b.remainder(g, reduced); len(r) > 0 {
			reduced = append(reduced, b.raise(r, poly.Term[uint64]{Coef: 1, Exp: b.lead(r).Exp}))
		}
	}
	return reduced
}

// randomPolys returns sparse polynomials with small integer coefficients, which depend on rng alone.
func randomPolys(rng *rand.Rand, field ring.Prime, vars, count, terms, degree int) []polynomial {
	polys := make([]polynomial, count)
	for i := range polys {
		for range terms {
			exp := make([]uint32, vars)
			for range rng.IntN(degree + 1) {
				exp[rng.IntN(vars)]++
			}
			polys[i] = append(polys[i], poly.Term[uint64]{Coef: field.FromInt(rng.Int64N(19) - 9), Exp: exp})
		}
		polys[i] = poly.SparseRing[uint64]{Base: field, Vars: vars}.Collect(polys[i])
	}
	return polys
}
