package lower

import (
	"math"
	"math/big"

	"github.com/slpc-dev/slpc/codegen/internal/native/machine"
)

// The elementary functions reduce their argument with fused operations and sum a Taylor series.
// Their error is under two units in the last place.

const (
	halfPiDigits = "1.570796326794896619231321691639751442098584699687552910487472296"
	ln2Digits    = "0.693147180559945309417232121458176568075500134360255254120680009"
)

// format holds the facts of a floating-point type, and how many terms its precision asks for.
type format struct {
	fraction int // bits
	bias     float64
	// maxAngle is where three pieces of π/2 stop being enough to reduce an angle.
	maxAngle float64
	// maxExponent is past the arguments at which exp overflows and underflows.
	maxExponent                            float64
	sinTerms, cosTerms, expTerms, logTerms int
}

func (l *floats) format() format {
	if l.Width == 32 {
		return format{23, 127, 1 << 18, 110, 4, 5, 8, 4}
	}
	return format{52, 1023, 1 << 40, 760, 8, 8, 14, 10}
}

// shifter is the number whose addition rounds to an integer, and leaves that in the low bits.
func (f format) shifter() float64 { return math.Ldexp(1.5, f.fraction) }

// pieces splits a decimal constant into n numbers of the lane's type, the largest first.
func (l *floats) pieces(digits string, n int) []machine.Value {
	rest, _ := new(big.Rat).SetString(digits)
	pieces := make([]machine.Value, n)
	for i := range pieces {
		piece := l.round(rest)
		pieces[i] = l.number(piece)
		rest.Sub(rest, new(big.Rat).SetFloat64(piece))
	}
	return pieces
}

// reduce returns x less the nearest multiple of a period, and that multiple plus the shifter.
func (l *floats) reduce(x machine.Value, inverse float64, period []machine.Value) (rest, shifted machine.Value) {
	shifter := l.number(l.format().shifter())
	shifted = l.Emit(machine.MulAdd, x, l.number(inverse), shifter)
	multiple := l.Emit(machine.Sub, shifted, shifter)
	for _, piece := range period {
		x = l.Emit(machine.NegMulAdd, multiple, piece, x)
	}
	return x, shifted
}

// series returns the sum of coefficient(k) x^k for k below n.
func (l *floats) series(x machine.Value, n int, coefficient func(k int) float64) machine.Value {
	sum := l.number(coefficient(n - 1))
	for k := n - 2; k >= 0; k-- {
		sum = l.Emit(machine.MulAdd, sum, x, l.number(coefficient(k)))
	}
	return sum
}

// inverseFactorial rounds once for the n in use, whose factorials are exact.
func inverseFactorial(n int) float64 {
	factorial := int64(1)
	for k := 2; k <= n; k++ {
		factorial *= int64(k)
	}
	return 1 / float64(factorial)
}

type circle struct{ sin, cos machine.Value }

// circle returns the sine and the cosine of x, which share nearly all their work.
func (l *floats) circle(x machine.Value) circle {
	if c, ok := l.circles[x]; ok {
		return c
	}
	f, size := l.format(), l.abs(x)
	l.tooFar = append(l.tooFar, l.Emit(machine.Less, l.number(f.maxAngle), size))
	r, quadrant := l.reduce(size, 2/math.Pi, l.pieces(halfPiDigits, 3))
	square := l.Emit(machine.Mul, r, r)
	alternating := func(first int) func(int) float64 {
		return func(k int) float64 { return float64(k%2*2-1) * inverseFactorial(first+2*k) }
	}
	sin := l.Emit(machine.MulAdd, l.Emit(machine.Mul, r, square), l.series(square, f.sinTerms, alternating(3)), r)
	cos := l.Emit(machine.MulAdd, square, l.series(square, f.cosTerms, alternating(2)), l.number(1))

	odd := l.Emit(machine.IntSub, l.Bits(0), l.Emit(machine.And, quadrant, l.Bits(1)))
	secondBit := func(n machine.Value) machine.Value { return l.EmitImm(machine.ShiftLeft, l.Width-2, n) }
	signed := func(x, sign machine.Value) machine.Value {
		return l.Emit(machine.Xor, x, l.Emit(machine.And, sign, l.Bits(l.signBit())))
	}
	c := circle{
		sin: signed(l.Emit(machine.Select, odd, cos, sin), l.Emit(machine.Xor, secondBit(quadrant), x)),
		cos: signed(l.Emit(machine.Select, odd, sin, cos), secondBit(l.Emit(machine.IntAdd, quadrant, l.Bits(1)))),
	}
	l.circles[x] = c
	return c
}

func (l *floats) exp(x machine.Value) machine.Value {
	f := l.format()
	high, low := l.number(f.maxExponent), l.number(-f.maxExponent)
	x = l.Emit(machine.Select, l.Emit(machine.Less, high, x), high, x)
	x = l.Emit(machine.Select, l.Emit(machine.Less, x, low), low, x)
	r, shifted := l.reduce(x, math.Log2E, l.pieces(ln2Digits, 2))
	y := l.series(r, f.expTerms, inverseFactorial)
	// The power of two comes in two halves, so that the last product overflows or underflows as it
	// should. The bits of the shifter itself are shifted out.
	biased := l.Emit(machine.IntAdd, shifted, l.Bits(2*uint64(f.bias)))
	half := l.EmitImm(machine.ShiftRight, 1, biased)
	for _, exponent := range []machine.Value{half, l.Emit(machine.IntSub, biased, half)} {
		y = l.Emit(machine.Mul, y, l.EmitImm(machine.ShiftLeft, f.fraction, exponent))
	}
	return y
}

func (l *floats) log(x machine.Value) machine.Value {
	f, zero, infinity := l.format(), l.number(0), l.number(math.Inf(1))
	whole := math.Ldexp(1, f.fraction)
	subnormal := l.Emit(machine.Less, x, l.Bits(1<<f.fraction))
	normal := l.Emit(machine.Select, subnormal, l.Emit(machine.Mul, x, l.number(whole)), x)
	offset := l.Emit(machine.Select, subnormal, l.number(whole+f.bias+float64(f.fraction)), l.number(whole+f.bias))

	// x = 2^k (1 + u), with 1 + u between 1/√2 and √2.
	least := l.encode(math.Sqrt2 / 2)
	moved := l.Emit(machine.IntAdd, normal, l.Bits(l.encode(1)-least))
	k := l.Emit(machine.Sub, l.Emit(machine.Or, l.EmitImm(machine.ShiftRight, f.fraction, moved), l.number(whole)), offset)
	mantissa := l.Emit(machine.IntAdd, l.Emit(machine.And, moved, l.Bits(1<<f.fraction-1)), l.Bits(least))
	u := l.Emit(machine.Sub, mantissa, l.number(1))

	// With s = u/(2 + u), log(1 + u) = 2 atanh s = u - s (u - 2s²/3 - 2s⁴/5 - …).
	s := l.Emit(machine.Div, u, l.Emit(machine.Add, u, l.number(2)))
	square := l.Emit(machine.Mul, s, s)
	tail := l.series(square, f.logTerms, func(k int) float64 { return 2 / float64(2*k+3) })
	ln2 := l.pieces(ln2Digits, 2)
	small := l.Emit(machine.NegMulAdd, s, l.Emit(machine.NegMulAdd, square, tail, u), l.Emit(machine.Mul, k, ln2[1]))
	y := l.Emit(machine.MulAdd, k, ln2[0], l.Emit(machine.Add, u, small))

	y = l.Emit(machine.Select, l.Emit(machine.Less, x, infinity), y, x)
	y = l.Emit(machine.Select, l.Emit(machine.Equal, x, zero), l.number(math.Inf(-1)), y)
	return l.Emit(machine.Or, y, l.Emit(machine.Less, x, zero)) // a lane of ones is a NaN
}
