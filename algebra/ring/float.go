package ring

import (
	"math"
	"math/big"
	"math/cmplx"
)

// Float is IEEE 754 arithmetic. Each operation is rounded on its own, on every port.
type Float[T float32 | float64] struct{}

func (Float[T]) Zero() T               { return 0 }
func (Float[T]) One() T                { return 1 }
func (Float[T]) FromInt(n int64) T     { return T(n) }
func (Float[T]) Add(a, b T) T          { return a + b }
func (Float[T]) Sub(a, b T) T          { return a - b }
func (Float[T]) Mul(a, b T) T          { return T(a * b) } //nolint:unconvert // it stops fusing
func (Float[T]) Div(a, b T) (T, bool)  { return a / b, b != 0 }
func (Float[T]) Neg(a T) T             { return -a }
func (Float[T]) IsZero(a T) bool       { return a == 0 }
func (Float[T]) IsFinite(a T) bool     { return math.Abs(float64(a)) <= math.MaxFloat64 }
func (Float[T]) IfLess(x, y, a, b T) T { return pick(x < y, a, b) }
func (Float[T]) Abs(a T) T             { return T(math.Abs(float64(a))) }
func (Float[T]) Sqrt(a T) T            { return T(math.Sqrt(float64(a))) }
func (Float[T]) Sin(a T) T             { return T(math.Sin(float64(a))) }
func (Float[T]) Cos(a T) T             { return T(math.Cos(float64(a))) }
func (Float[T]) Exp(a T) T             { return T(math.Exp(float64(a))) }
func (Float[T]) Log(a T) T             { return T(math.Log(float64(a))) }

func (f Float[T]) IfPivot(candidate, current, a, b T) T {
	return pick(f.Abs(current) < f.Abs(candidate), a, b)
}

// FromRat rounds to nearest, and reports false on overflow.
func (f Float[T]) FromRat(q *big.Rat) (T, bool) {
	if single := T(1+0x1p-30) == 1; single {
		v, _ := q.Float32()
		return T(v), f.IsFinite(T(v))
	}
	v, _ := q.Float64()
	return T(v), f.IsFinite(T(v))
}

// Complex is the arithmetic of complex128.
type Complex struct{}

func (Complex) Zero() complex128                       { return 0 }
func (Complex) One() complex128                        { return 1 }
func (Complex) I() complex128                          { return 1i }
func (Complex) FromInt(n int64) complex128             { return complex(float64(n), 0) }
func (Complex) Add(a, b complex128) complex128         { return a + b }
func (Complex) Sub(a, b complex128) complex128         { return a - b }
func (Complex) Mul(a, b complex128) complex128         { return a * b }
func (Complex) Div(a, b complex128) (complex128, bool) { return a / b, b != 0 }
func (Complex) Neg(a complex128) complex128            { return 0 - a }
func (Complex) IsZero(a complex128) bool               { return a == 0 }
func (Complex) IsFinite(a complex128) bool             { return !cmplx.IsInf(a) && !cmplx.IsNaN(a) }
func (Complex) Sqrt(a complex128) complex128           { return cmplx.Sqrt(a + 0) }
func (Complex) Sin(a complex128) complex128            { return cmplx.Sin(a) }
func (Complex) Cos(a complex128) complex128            { return cmplx.Cos(a) }
func (Complex) Exp(a complex128) complex128            { return cmplx.Exp(a) }
func (Complex) Log(a complex128) complex128            { return cmplx.Log(a + 0) }

func (Complex) IfPivot(candidate, current, a, b complex128) complex128 {
	size := func(z complex128) float64 { return math.Abs(real(z)) + math.Abs(imag(z)) }
	return pick(size(current) < size(candidate), a, b)
}

func (Complex) FromRat(q *big.Rat) (complex128, bool) {
	v, ok := Float[float64]{}.FromRat(q)
	return complex(v, 0), ok
}
