package expand

import (
	"slices"

	"github.com/slpc-dev/slpc/algebra/poly"
)

// cancelWork bounds the terms that one trial division may touch. Past it the fraction stays as it is.
const cancelWork = 1 << 25

func (e *expander[T]) cancel(x fraction[T]) fraction[T] {
	x.powers = slices.Clone(x.powers)
	for i := range x.powers {
		for ; x.powers[i] > 0; x.powers[i]-- {
			quotient, exact := e.divide(x.terms, e.divisors[i])
			if !exact {
				break
			}
			x.terms = quotient
		}
	}
	return x
}

// divide returns a/b for a monic b, if that is found to be a polynomial.
func (e *expander[T]) divide(a, b poly.Sparse[T]) (quotient poly.Sparse[T], exact bool) {
	for work := 0; len(a) > 0; work += len(a) + len(b) {
		t := poly.Term[T]{Coef: a[0].Coef, Exp: slices.Clone(a[0].Exp)}
		for v, k := range b[0].Exp {
			if t.Exp[v] < k {
				return nil, false
			}
			t.Exp[v] -= k
		}
		if e.fail(e.ctx.Err()); e.err != nil || work > cancelWork || len(quotient) > 1<<12+len(a) {
			return nil, false
		}
		quotient, a = append(quotient, t), e.r.Sub(a, e.r.Mul(poly.Sparse[T]{t}, b))
	}
	return quotient, true
}
