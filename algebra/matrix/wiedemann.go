package matrix

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/slpc-dev/slpc/algebra/ring"
)

// FailureBits says how reliable the randomised methods are. For a matrix that does not depend on the
// seed, each gives a wrong answer with probability at most 2^-FailureBits, over a field of any size.
// They need exact arithmetic.
const FailureBits = 40

// Random steers a randomised method.
type Random struct {
	Seed uint64
	// Only [MinPoly] and the functions built on it can serve [AnyCharacteristic].
	Scalars Scalars
}

// draw returns random images of the integers below size.
func draw[T any](r ring.Ring[T], rng *rand.Rand, size uint64, count int) []T {
	elements := make([]T, count)
	for i := range elements {
		elements[i] = r.FromInt(int64(rng.Uint64N(size)))
	}
	return elements
}

// sampleSize returns how many integers to draw from: all that differ in r, or enough that a trial
// which fails with probability degree/size need not be repeated.
func sampleSize[T any](r ring.Ring[T], degree float64) uint64 {
	if p := ring.Characteristic(r); p != 0 {
		return min(p, math.MaxInt64)
	}
	return uint64(min(math.Ldexp(degree, FailureBits+1), 1<<62))
}

// projections returns pairs of vectors such that the sequences u·a^i v have, between them, the minimal
// polynomial of a.
func projections[T any](r ring.Ring[T], n int, random Random) (count int, vectors []T) {
	size := sampleSize(r, 2*float64(n))
	if random.Scalars == AnyCharacteristic && ring.Characteristic(r) == 0 {
		size = 2
	}
	// A pair misses a given irreducible factor only if one of the two falls in a hyperplane.
	hit := 1 / float64(size)
	count = int(math.Ceil((FailureBits + math.Log2(float64(n))) / -math.Log2(hit*(2-hit))))
	if count < n*min(n, count+1) {
		return count, draw(r, rand.New(rand.NewPCG(random.Seed, 0)), size, 2*n*count)
	}
	for k := range n * n {
		vectors = slices.Concat(vectors, unit(r, n, k/n), unit(r, n, k%n))
	}
	return n * n, vectors
}

// scaledMinPoly returns a multiple of the minimal polynomial, after its leading coefficient.
func scaledMinPoly[T any](ctx context.Context, r ring.Ring[T], a Box[T], random Random, divide bool) ([]T, error) {
	n := a.Rows
	if err := checkSquare(n, a.Cols); err != nil || n == 0 {
		return []T{r.One(), r.One()}, err
	}
	a = a.until(ctx)
	count, vectors := projections(r, n, random)
	found := berlekampMassey(ctx, r, krylov(r, a, vectors[:n], vectors[n:2*n], 2*n), divide)
	// What is known of the polynomial filters each later sequence, and leaves the factor that it lacks.
	last, _ := ring.Scan(r, count-1, append(found.connection[:1:1], found.polynomial(r)...), a.Data, vectors[2*n:],
		func(r ring.Ring[T], known, data, pair []T) (next, _ []T) {
			box := a
			box.Data = data
			rest := berlekampMassey(ctx, r, correlate(r, krylov(r, box, pair[:n], pair[n:], 3*n), known[1:], 2*n), divide)
			return append([]T{r.Mul(known[0], rest.connection[0])}, window(r, known[1:], rest.polynomial(r), 0, n+1)...), nil
		})
	return last, ctx.Err()
}

// MinPoly returns the monic minimal polynomial, constant first and padded with zeros to n+1
// coefficients, by Wiedemann's method. Over a large field that takes 2n to 5n products with the box.
// If it fails, the result is a proper divisor.
func MinPoly[T any](ctx context.Context, f ring.Field[T], a Box[T], random Random) ([]T, error) {
	// Modulo a prime nothing grows, and an inverse costs many products.
	scaled, err := scaledMinPoly(ctx, f, a, random, ring.Characteristic(f) == 0)
	if err != nil || ring.Characteristic(f) == 0 {
		return scaled[1:], err
	}
	inverse, _ := reciprocal(f, scaled[0])
	return scale(f, inverse, scaled[1:]), nil
}

// ScaledMinPoly returns a non-zero multiple of [MinPoly] without dividing, over an integral domain.
// Over the integers the length of the multiple grows exponentially in n.
func ScaledMinPoly[T any](ctx context.Context, r ring.Ring[T], a Box[T], random Random) ([]T, error) {
	scaled, err := scaledMinPoly(ctx, r, a, random, false)
	return scaled[1:], err
}

// PseudoAdjugateTimes returns s*b and the pseudo-determinant d, where a*s = d*I. With m the minimal
// polynomial, d is m(0), which is zero exactly if a is singular, and s is (m(0) - m(t))/t at t = a.
func PseudoAdjugateTimes[T any](ctx context.Context, f ring.Field[T], a Box[T], b Dense[T], random Random) (Dense[T], T, error) {
	m, err := MinPoly(ctx, f, a, random)
	if err != nil {
		return Dense[T]{}, f.Zero(), err
	}
	product, err := ApplyPolynomial(ctx, f, scale(f, f.Neg(f.One()), m[1:]), a, b)
	return product, m[0], err
}

// SolveBox returns x with a*x = b, or [ErrSingular], by Wiedemann's method. It checks x, so a failure
// is never a wrong solution, but the wrong verdict on whether a is singular.
func SolveBox[T any](ctx context.Context, f ring.Field[T], a Box[T], b Dense[T], random Random) (Dense[T], error) {
	x, d, err := PseudoAdjugateTimes(ctx, f, a, b, random)
	if err != nil {
		return Dense[T]{}, err
	}
	inverse, _ := pivotInverse(f, d)
	x.Data = scale(f, inverse, x.Data)
	back, err := ApplyPolynomial(ctx, f, []T{f.Zero(), f.One()}, a, x)
	if err != nil {
		return Dense[T]{}, err
	}
	for i, y := range back.Data {
		d = ring.IfZero(f, f.Sub(y, b.Data[i]), d, f.Zero())
	}
	if !ring.Require(f, d) {
		return Dense[T]{}, ErrSingular
	}
	return x, nil
}
