package matrix

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
)

// trials is a plan to repeat a test that random preconditioners can only make miss, until missing
// every time is unlikely enough.
type trials[T any] struct {
	count int
	// field is where the trials run: an extension if the ring is too small, and otherwise of degree 1.
	field  extension[T]
	random []T
}

// planTrials plans trials on a matrix of size n that each take width random elements, and fail with
// probability at most 4n(n+1) over the number of elements drawn from.
func planTrials[T any](r ring.Ring[T], n, width int, random Random) (trials[T], error) {
	const leastBits = 6 // of confidence from one trial
	p, risk := ring.Characteristic(r), 4*float64(n)*float64(n+1)
	if p == 0 && random.Scalars == AnyCharacteristic {
		return trials[T]{}, errors.New("a randomised rank or determinant needs a ring of known characteristic")
	}
	size := sampleSize(r, risk)
	perDegree := math.Log2(float64(size))
	degree := int(math.Ceil((math.Log2(risk) + leastBits) / perDegree))
	t := trials[T]{
		count: int(math.Ceil(FailureBits / (float64(degree)*perDegree - math.Log2(risk)))),
		field: extension[T]{r, make([]int64, degree)},
	}
	if degree > 1 {
		prime, err := ring.NewPrime(p)
		if err != nil {
			return t, err
		}
		for i, c := range poly.Extension(prime, degree).Modulus()[:degree] {
			t.field.tail[i] = int64(c)
		}
	}
	t.random = draw(r, rand.New(rand.NewPCG(random.Seed, 0)), size, t.count*width*degree)
	return t, nil
}

// mayDivide reports whether Berlekamp and Massey's algorithm should divide, to keep numbers short.
func mayDivide[T any](r ring.Ring[T]) bool {
	_, field := r.(ring.Field[T])
	return field && ring.Characteristic(r) == 0
}

// DetBox returns the determinant, from the minimal polynomial of a times a random diagonal matrix.
// Over a large field that takes 2n to 4n products with the box. If it fails, the result is zero.
func DetBox[T any](ctx context.Context, f ring.Field[T], a Box[T], random Random) (T, error) {
	n := a.Rows
	if err := checkSquare(n, a.Cols); err != nil || n == 0 {
		return f.One(), err
	}
	t, err := planTrials(f, n, 3*n, random)
	if err != nil {
		return f.Zero(), err
	}
	var top, bottom T
	if a = a.until(ctx); t.field.degree() == 1 {
		top, bottom = detTrials(ctx, f, a, t.count, t.random)
	} else {
		// The quotient lies in the base, so any coefficient in which the divisor is not zero gives it.
		tops, bottoms := detTrials(ctx, t.field, lift(t.field, a), t.count, t.field.split(t.random))
		top, bottom = t.field.witness(tops), t.field.witness(bottoms)
	}
	inverse, _ := reciprocal(f, bottom)
	return alternate(f, n, f.Mul(top, inverse)), ctx.Err()
}

// detTrials returns det(-a) as a fraction, from the last trial whose recurrence has the full order.
func detTrials[T any](ctx context.Context, r ring.Ring[T], a Box[T], count int, random []T) (top, bottom T) {
	n, divide := a.Rows, mayDivide(r)
	last, _ := ring.Scan(r, count, []T{r.Zero(), r.One()}, a.Data, random, func(r ring.Ring[T], fraction, data, random []T) (next, _ []T) {
		scaled := Box[T]{Data: slices.Concat(random[:n], data), Apply: func(r ring.Ring[T], data, v []T) []T {
			return a.Apply(r, data[n:], entrywise(r, v, data))
		}}
		c := berlekampMassey(ctx, r, krylov(r, scaled, random[n:2*n], random[2*n:], 2*n), divide).connection
		bottom := c[0]
		for _, d := range random[:n] {
			bottom = r.Mul(bottom, d)
		}
		return choose(r, c[n], fraction, []T{c[n], bottom}), nil
	})
	return last[0], last[1]
}

// KaltofenSaunders finds the rank of a black box, from the minimal polynomial of u*a*l*d, where u and l
// are random triangular Toeplitz matrices and d is a random diagonal one. Over a large field that takes
// 2n to 4n products with the box. If it fails, the rank is too low.
func KaltofenSaunders[T any](ctx context.Context, f ring.Field[T], a Box[T], random Random) (Witnesses[T], error) {
	n, most := max(a.Rows, a.Cols), min(a.Rows, a.Cols)
	if most == 0 {
		return nil, nil
	}
	t, err := planTrials(f, n, 5*n, random)
	if err != nil {
		return nil, err
	}
	if a = a.until(ctx); t.field.degree() == 1 {
		return rankTrials(ctx, f, a, t.count, t.random)[:most], ctx.Err()
	}
	var witnesses Witnesses[T]
	for _, w := range rankTrials(ctx, t.field, lift(t.field, a), t.count, t.field.split(t.random))[:most] {
		witnesses = append(witnesses, t.field.witness(w))
	}
	return witnesses, ctx.Err()
}

// rankTrials pads a to a square. The rank is the number of non-zero roots of the preconditioned
// matrix's minimal polynomial, which is the degree of its connection polynomial.
func rankTrials[T any](ctx context.Context, r ring.Ring[T], a Box[T], count int, random []T) []T {
	n, divide := max(a.Rows, a.Cols), mayDivide(r)
	apply := func(r ring.Ring[T], data, v []T) []T {
		lower := window(r, pushed(r.One(), data[n:2*n]), entrywise(r, v, data), 0, n)
		w := poly.Over(r).Padded(a.Apply(r, data[3*n:], lower[:a.Cols]), n)
		return correlate(r, w, pushed(r.One(), data[2*n:3*n]), n)
	}
	last, _ := ring.Scan(r, count, ring.Zeros(r, n), a.Data, random, func(r ring.Ring[T], seen, data, random []T) (next, _ []T) {
		box := Box[T]{Data: slices.Concat(random[:3*n], data), Apply: apply}
		return merge(r, seen, berlekampMassey(ctx, r, krylov(r, box, random[3*n:4*n], random[4*n:], 2*n), divide).connection[1:]), nil
	})
	return last
}
