package eigen

import (
	"math"
	"math/big"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/ball"
)

// reals is floating point of some precision. Sizes and errors are handled as base-2 logarithms,
// which neither overflow nor underflow at any precision.
type reals[T any] interface {
	ring.Field[T]
	bits() float64
	log2(a T) float64
	round(a T) float64
	fromBig(a *big.Float) T
	// toBig returns nil for a value that is not finite.
	toBig(a T) *big.Float
}

// double is the unevaluated sum of two float64: about 104 bits, at a twentieth of big.Float's cost.
type double struct{ hi, lo float64 }

type doubles struct{}

func (doubles) bits() float64          { return 103 }
func (doubles) log2(a double) float64  { return math.Log2(math.Abs(a.hi)) }
func (doubles) round(a double) float64 { return a.hi }
func (doubles) Zero() double           { return double{} }
func (doubles) One() double            { return double{hi: 1} }
func (doubles) IsZero(a double) bool   { return a.hi == 0 }
func (doubles) IsFinite(a double) bool { return a.hi-a.hi == 0 }
func (doubles) Neg(a double) double    { return double{-a.hi, -a.lo} }

func (d doubles) FromInt(n int64) double {
	return d.Add(double{hi: float64(n >> 32 << 32)}, double{hi: float64(uint32(n))})
}

// FromRat refuses a number so large or small that the low part would not have its full precision.
func (d doubles) FromRat(q *big.Rat) (double, bool) {
	a := d.fromBig(new(big.Float).SetPrec(128).SetRat(q))
	return a, q.Sign() == 0 || math.Abs(d.log2(a)) < 800
}

func (doubles) fromBig(a *big.Float) double {
	hi, _ := a.Float64()
	if math.IsInf(hi, 0) {
		return double{hi: hi}
	}
	lo, _ := new(big.Float).Sub(a, big.NewFloat(hi)).Float64()
	return double{hi, lo}
}

func (d doubles) toBig(a double) *big.Float {
	if !d.IsFinite(double{hi: a.hi + a.lo}) {
		return nil
	}
	return new(big.Float).SetPrec(128).Add(big.NewFloat(a.hi), big.NewFloat(a.lo))
}

// renormalized needs |hi| ≥ |lo|.
func renormalized(hi, lo float64) double {
	sum := hi + lo
	return double{sum, lo - (sum - hi)}
}

// Add errs by the rounding unit times the larger operand, which is all that the bounds here assume.
func (doubles) Add(a, b double) double {
	sum := a.hi + b.hi
	part := sum - a.hi
	return renormalized(sum, (a.hi-(sum-part))+(b.hi-part)+(a.lo+b.lo))
}

func (d doubles) Sub(a, b double) double { return d.Add(a, d.Neg(b)) }

func (doubles) Mul(a, b double) double {
	product := float64(a.hi * b.hi) // the conversion forbids fusing
	return renormalized(product, math.FMA(a.hi, b.hi, -product)+(float64(a.hi*b.lo)+float64(a.lo*b.hi)))
}

func (d doubles) Div(a, b double) (double, bool) {
	first := a.hi / b.hi
	rest := d.Sub(a, d.Mul(b, double{hi: first}))
	return renormalized(first, rest.hi/b.hi), b.hi != 0
}

func (doubles) IfPivot(candidate, current, a, b double) double {
	if math.Abs(candidate.hi) > math.Abs(current.hi) {
		return a
	}
	return b
}

func (d doubles) Dot(a, b []double) (sum double) {
	for i, x := range a {
		sum = d.Add(sum, d.Mul(x, b[i]))
	}
	return sum
}

func (d doubles) Axpy(y []double, c double, x []double) {
	for i, v := range x {
		y[i] = d.Add(y[i], d.Mul(c, v))
	}
}

type bigs struct{ ring.BigFloat }

func (b bigs) bits() float64                   { return float64(b.Prec) }
func (b bigs) fromBig(a *big.Float) *big.Float { return b.Zero().Set(a) }
func (bigs) log2(a *big.Float) float64         { return log2Big(a) }

func (bigs) round(a *big.Float) float64 {
	x, _ := a.Float64()
	return x
}

func (bigs) toBig(a *big.Float) *big.Float {
	if a.IsInf() {
		return nil
	}
	return a
}

func log2Big(a *big.Float) float64 {
	var mantissa big.Float
	exponent := a.MantExp(&mantissa)
	x, _ := mantissa.Float64()
	return float64(exponent) + math.Log2(math.Abs(x))
}

// complexes are the complex numbers over a precision.
type complexes[T any] struct {
	ring.Gaussian[T]
	reals reals[T]
}

func newComplexes[T any](r reals[T]) complexes[T] {
	return complexes[T]{ring.Gaussian[T]{Base: r}, r}
}

// log2 is within half a bit of the logarithm of the modulus.
func (c complexes[T]) log2(z ring.Pair[T]) float64 {
	return max(c.reals.log2(z.Re), c.reals.log2(z.Im))
}

// logModulus is accurate, as it must be where an exponent multiplies it.
func (c complexes[T]) logModulus(z ring.Pair[T]) float64 {
	return ball.LogAdd(2*c.reals.log2(z.Re), 2*c.reals.log2(z.Im)) / 2
}

func (c complexes[T]) IfPivot(candidate, current, a, b ring.Pair[T]) ring.Pair[T] {
	size := func(z ring.Pair[T]) T { return ring.IfPivot(c.Base, z.Im, z.Re, z.Im, z.Re) }
	if c.Base.IsZero(ring.IfPivot(c.Base, size(candidate), size(current), c.Base.One(), c.Base.Zero())) {
		return b
	}
	return a
}

func (c complexes[T]) real(x T) ring.Pair[T] { return ring.Pair[T]{Re: x, Im: c.Base.Zero()} }

func (c complexes[T]) conj(z ring.Pair[T]) ring.Pair[T] {
	return ring.Pair[T]{Re: z.Re, Im: c.Base.Neg(z.Im)}
}

// powerOfTwo returns about 2^exponent, for a finite exponent.
func (c complexes[T]) powerOfTwo(exponent float64) T {
	return c.reals.fromBig(new(big.Float).SetMantExp(big.NewFloat(1), int(math.Ceil(exponent))))
}

// vector is a point that outlives a precision.
type vector []ring.Pair[*big.Float]

func (c complexes[T]) load(v vector) []ring.Pair[T] {
	return mapSlice(v, func(z ring.Pair[*big.Float]) ring.Pair[T] {
		return ring.Pair[T]{Re: c.reals.fromBig(z.Re), Im: c.reals.fromBig(z.Im)}
	})
}

// store returns nil for a point that is not finite.
func (c complexes[T]) store(x []ring.Pair[T]) vector {
	v := make(vector, len(x))
	for j, z := range x {
		if v[j].Re, v[j].Im = c.reals.toBig(z.Re), c.reals.toBig(z.Im); v[j].Re == nil || v[j].Im == nil {
			return nil
		}
	}
	return v
}

// vectorOf returns nil for a point that is not finite.
func vectorOf(x []complex128) vector {
	return newComplexes(doubles{}).store(mapSlice(x, func(z complex128) ring.Pair[double] {
		return ring.Pair[double]{Re: double{hi: real(z)}, Im: double{hi: imag(z)}}
	}))
}

func mapSlice[S, T any](from []S, f func(S) T) []T {
	to := make([]T, len(from))
	for i, x := range from {
		to[i] = f(x)
	}
	return to
}
