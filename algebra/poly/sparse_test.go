package poly

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/slpc-dev/slpc/algebra/ring"
)

func checkSparseProducts[T any](t *testing.T, base ring.Ring[T]) {
	t.Helper()
	rng := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct{ vars, degree, terms int }{{0, 1, 1}, {3, 4, 1}, {1, 300, 250}, {2, 6, 40}, {4, 5, 30}, {9, 1 << 30, 12}} {
		r := SparseRing[T]{base, c.vars}
		random := func() Sparse[T] {
			terms := make([]Term[T], c.terms)
			for i := range terms {
				coef, _ := base.FromRat(big.NewRat(rng.Int64N(19)-9, 1+2*rng.Int64N(2)))
				terms[i] = Term[T]{coef, mapped(make([]int, c.vars), func(int) uint32 { return rng.Uint32N(uint32(c.degree)) })}
			}
			return r.Collect(terms)
		}
		a, b := random(), random()
		var pairs []Term[T]
		for _, s := range a {
			for _, u := range b {
				exp := slices.Clone(s.Exp)
				for i := range exp {
					exp[i] += u.Exp[i]
				}
				pairs = append(pairs, Term[T]{base.Mul(s.Coef, u.Coef), exp})
			}
		}
		same := func(s, u Term[T]) bool { return slices.Equal(s.Exp, u.Exp) && ring.Equal(base, s.Coef, u.Coef) }
		if !slices.EqualFunc(r.Mul(a, b), r.Collect(pairs), same) || !slices.EqualFunc(r.Sub(r.Add(a, b), b), a, same) {
			t.Errorf("%T, %+v: wrong product or sum", base, c)
		}
	}
}

func TestSparseProducts(t *testing.T) {
	f, _ := ring.NewPrime(7)
	checkSparseProducts(t, f)
	checkSparseProducts(t, ring.Q{})
	checkSparseProducts(t, ring.Word{})
}
