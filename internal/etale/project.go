package etale

import (
	"context"
	"slices"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
)

// Traces returns the traces of a times 1, Y, Y^2, …, one for each of the n points, given the first
// 2n-1 power sums of the modulus.
func Traces[T any](r poly.DenseRing[T], powerSums, a []T) []T {
	n := (len(powerSums) + 1) / 2
	return r.Padded(r.MulLow(r.Reverse(a, n), powerSums, 2*n-1), 2*n-1)[n-1:]
}

// Project returns the characteristic polynomial c of u and, for each function f, the sum over the
// points P of f(P)·c(Y)/(Y - u(P)). If c is squarefree, that sum over c′ gives f in terms of u.
// The characteristic must be zero or exceed the number n of points. It costs n products.
func Project[T any](ctx context.Context, field ring.Field[T], a poly.Quotient[T], u []T, functions [][]T) (c []T, numerators [][]T, err error) {
	r, n := poly.Over(field), len(a.Modulus())-1
	sums, _ := r.PowerSums(a.Modulus(), 2*n-1)
	sums = r.Padded(sums, 2*n-1)
	forms := [][]T{sums}
	for _, f := range functions {
		forms = append(forms, Traces(r, sums, f))
	}
	traces, power := make([][]T, len(forms)), a.One()
	for range n + 1 {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		for i, form := range forms {
			traces[i] = append(traces[i], ring.Dot(field, power, form))
		}
		power = a.Mul(power, u)
	}
	// Newton's identities, from the leading coefficient down.
	c = ring.Zeros(field, n+1)
	c[n] = field.One()
	for k := 1; k <= n; k++ {
		c[n-k], _ = field.Div(ring.Dot(field, c[n-k+1:], traces[0][1:]), field.FromInt(int64(-k)))
	}
	reversed := slices.Clone(c)
	slices.Reverse(reversed)
	for _, t := range traces[1:] {
		numerators = append(numerators, r.Reverse(r.MulLow(reversed, t, n), n))
	}
	return c, numerators, nil
}
