package matrix

import (
	"context"
	"slices"

	"github.com/slpc-dev/slpc/algebra/ring"
)

// krylov returns u·v, u·av, u·a²v, ..., count terms in all.
func krylov[T any](r ring.Ring[T], a Box[T], u, v []T, count int) []T {
	_, terms := ring.Scan(r, count, v, slices.Concat(u, a.Data), nil, func(r ring.Ring[T], v, shared, _ []T) (next, term []T) {
		return a.Apply(r, shared[len(v):], v), []T{ring.Dot(r, v, shared)}
	})
	return terms
}

// recurrence is the shortest linear recurrence of a sequence, of some order L up to n.
type recurrence[T any] struct {
	// connection has n+1 coefficients: those of the recurrence's polynomial from x^L down, then zeros.
	// The first is not zero.
	connection []T
	// order has a one at L and zeros elsewhere.
	order []T
}

// berlekampMassey finds the recurrence of 2n terms that have one of order at most n, by selection
// alone. Unless it may divide, it scales the polynomial at every step, which over the integers makes
// its length grow exponentially in n.
func berlekampMassey[T any](ctx context.Context, r ring.Ring[T], terms []T, divide bool) recurrence[T] {
	n := len(terms) / 2
	// After i terms, slack marks the place of i - 2L, from -2n-1 to 2n: a ring need not be able to count.
	size, origin := n+1, 2*n+1
	step := func(r ring.Ring[T], state, _, term []T) (next, _ []T) {
		if ctx.Err() != nil {
			return state, nil
		}
		current, previous, recent := state[:size], pushed(r.Zero(), state[size:2*size]), pushed(term[0], state[2*size:3*size])
		slack, last := state[3*size+1:], state[3*size]
		discrepancy := ring.Dot(r, current, recent)
		corrected := slices.Clone(current)
		if divide {
			inverse, _ := reciprocal(r, last)
			ring.Axpy(r, corrected, r.Neg(r.Mul(discrepancy, inverse)), previous)
		} else {
			corrected = scale(r, ring.IfZero(r, discrepancy, r.One(), last), current)
			ring.Axpy(r, corrected, r.Neg(discrepancy), previous)
		}
		grows := ring.IfZero(r, discrepancy, r.Zero(), total(r, slack[origin:]))
		return slices.Concat(corrected, choose(r, grows, previous, current), recent,
			[]T{ring.IfZero(r, grows, last, discrepancy)}, choose(r, grows, pushed(r.Zero(), slack), reversed(slack))), nil
	}
	one := unit(r, size, 0)
	last, _ := ring.Scan(r, 2*n, slices.Concat(one, one, ring.Zeros(r, size), one[:1], unit(r, 2*origin, origin)), nil, terms, step)
	found := recurrence[T]{connection: last[:size]}
	for order := range size {
		found.order = append(found.order, last[3*size+1+origin+2*(n-order)])
	}
	return found
}

// polynomial returns the n+1 coefficients of the recurrence's polynomial, constant first.
func (c recurrence[T]) polynomial(r ring.Ring[T]) []T {
	return correlate(r, c.order, c.connection, len(c.order))
}
