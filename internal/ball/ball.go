// Package ball is multiprecision complex arithmetic with rigorous error bounds.
//
// Magnitudes are held as base-2 logarithms in a float64, which have the range that huge
// coefficients need. Each operation on them adds a slack far above their rounding error.
package ball

import (
	"math"
	"math/big"
)

// slack covers the rounding of a logarithm below 2^31, the range of big.Float.
const slack = 1.0 / (1 << 16)

// Ball is a closed disk. Its parts are never changed once it is made.
type Ball struct {
	Re, Im *big.Float
	// LogRadius is -Inf for a point, and +Inf for the whole plane.
	LogRadius float64
}

// Point returns the ball that holds re + i*im alone.
func Point(re, im *big.Float) Ball { return Ball{re, im, math.Inf(-1)} }

// Real returns the ball that holds x alone.
func Real(x *big.Float) Ball { return Point(x, new(big.Float)) }

// Int returns the ball that holds n alone.
func Int(n *big.Int) Ball { return Real(Dyadic(n, 0)) }

// Plane returns the ball that holds everything.
func Plane() Ball { return Ball{new(big.Float), new(big.Float), math.Inf(1)} }

// Dyadic returns mantissa * 2^exponent, exactly.
func Dyadic(mantissa *big.Int, exponent int) *big.Float {
	x := new(big.Float).SetInt(mantissa)
	return x.SetMantExp(x, exponent)
}

// Truncate returns x / 2^exponent, rounded toward zero.
func Truncate(x *big.Float, exponent int) *big.Int {
	n, _ := new(big.Float).SetMantExp(x, -exponent).Int(nil)
	return n
}

// Log returns log2 |x| to about float64 accuracy.
func Log(x *big.Float) float64 {
	var mantissa big.Float
	exponent := x.MantExp(&mantissa)
	m, _ := mantissa.Float64()
	return float64(exponent) + math.Log2(math.Abs(m))
}

// LogAdd returns an upper bound on log2(2^a + 2^b).
func LogAdd(a, b float64) float64 {
	a, b = max(a, b), min(a, b)
	if math.IsInf(a, 0) {
		return a
	}
	return a + math.Log2(1+math.Exp2(b-a)) + slack
}

// LogSub returns a lower bound on log2(2^a - 2^b), or -Inf if that may not be well above zero.
func LogSub(a, b float64) float64 {
	if b >= a-0.25 {
		return math.Inf(-1)
	}
	return a + math.Log2(1-math.Exp2(b-a)) - 16*slack
}

// logMul returns log2(2^a * 2^b), where zero times anything is zero.
func logMul(a, b float64) float64 {
	if math.IsInf(a, -1) || math.IsInf(b, -1) {
		return math.Inf(-1)
	}
	return a + b
}

// LogCentre returns the logarithm of the centre's magnitude.
func (b Ball) LogCentre() float64 {
	if b.Im.Sign() == 0 {
		return Log(b.Re)
	}
	return LogAdd(2*Log(b.Re), 2*Log(b.Im)) / 2
}

// LogMax bounds the logarithm of every magnitude in the ball from above.
func (b Ball) LogMax() float64 { return LogAdd(b.LogCentre(), b.LogRadius) }

// LogMin bounds the logarithm of every magnitude in the ball from below.
func (b Ball) LogMin() float64 { return LogSub(b.LogCentre(), b.LogRadius) }

// ExcludesZero reports whether the ball certainly does not hold 0.
func (b Ball) ExcludesZero() bool { return !math.IsInf(b.LogMin(), -1) }

// Accuracy returns the number of bits to which the ball fixes its value; it is not positive near zero.
func (b Ball) Accuracy() float64 {
	if math.IsInf(b.LogRadius, -1) {
		return math.Inf(1)
	}
	return b.LogCentre() - b.LogRadius
}

// RealPart returns a ball on the real axis that holds the real parts of b.
func (b Ball) RealPart() Ball { return Ball{b.Re, new(big.Float), b.LogRadius} }

// ImagPart returns a ball on the real axis that holds the imaginary parts of b.
func (b Ball) ImagPart() Ball { return Ball{b.Im, new(big.Float), b.LogRadius} }

// Conj returns the mirror image in the real axis.
func (b Ball) Conj() Ball { return Ball{b.Re, new(big.Float).Neg(b.Im), b.LogRadius} }

// Widened returns b with 2^logError added to its radius.
func (b Ball) Widened(logError float64) Ball { return Ball{b.Re, b.Im, LogAdd(b.LogRadius, logError)} }

// Radius returns an upper bound on the radius.
func (b Ball) Radius() *big.Float {
	if math.IsInf(b.LogRadius, 0) {
		return big.NewFloat(math.Exp2(b.LogRadius))
	}
	whole := math.Floor(b.LogRadius)
	radius := big.NewFloat(math.Exp2(b.LogRadius - whole + slack))
	return radius.SetMantExp(radius, int(whole))
}

// Bounds returns numbers between which the real parts lie. The radius must be finite.
func (b Ball) Bounds() (low, high *big.Float) {
	prec := max(b.Re.MinPrec(), 64) + 64
	if bits := b.Accuracy(); bits > 0 && !math.IsInf(bits, 1) {
		prec = uint(bits) + 64
	}
	return new(big.Float).SetPrec(prec).SetMode(big.ToNegativeInf).Sub(b.Re, b.Radius()),
		new(big.Float).SetPrec(prec).SetMode(big.ToPositiveInf).Add(b.Re, b.Radius())
}

// Field is ball arithmetic with centres of Prec bits. The result of an operation holds its value at
// every choice of points from the operands. It implements ring.Field and ring.Imaginary.
type Field struct{ Prec uint }

// rounding collects the error of the operations that make one ball.
type rounding struct {
	prec     uint
	logError float64
}

func (f Field) start(logRadius float64) *rounding { return &rounding{f.Prec, logRadius} }

func (r *rounding) do(op func(z, x, y *big.Float) *big.Float, x, y *big.Float) *big.Float {
	z := op(new(big.Float).SetPrec(r.prec), x, y)
	switch {
	case z.Acc() == big.Exact:
	case z.IsInf():
		r.logError = math.Inf(1)
		z.SetInt64(0)
	case z.Sign() == 0:
		r.logError = LogAdd(r.logError, big.MinExp)
	default:
		r.logError = LogAdd(r.logError, float64(z.MantExp(nil))-float64(r.prec))
	}
	return z
}

// add skips an operand that is below the rounding error, which math/big would shift into place.
func (r *rounding) add(x, y *big.Float) *big.Float {
	if x.Sign() != 0 && y.Sign() != 0 {
		if x.MantExp(nil) < y.MantExp(nil) {
			x, y = y, x
		}
		if small := float64(y.MantExp(nil)); small < float64(x.MantExp(nil))-float64(r.prec) {
			r.logError, y = LogAdd(r.logError, small), new(big.Float)
		}
	}
	return r.do((*big.Float).Add, x, y)
}

func (r *rounding) mul(x, y *big.Float) *big.Float { return r.do((*big.Float).Mul, x, y) }

func (r *rounding) ball(re, im *big.Float) Ball { return Ball{re, im, r.logError} }

func (f Field) Zero() Ball         { return f.FromInt(0) }
func (f Field) One() Ball          { return f.FromInt(1) }
func (Field) I() Ball              { return Point(new(big.Float), big.NewFloat(1)) }
func (Field) FromInt(n int64) Ball { return Int(big.NewInt(n)) }
func (Field) IsZero(a Ball) bool   { return math.IsInf(a.LogMax(), -1) }
func (f Field) Sub(a, b Ball) Ball { return f.Add(a, f.Neg(b)) }
func (Field) Neg(a Ball) Ball      { return Ball{new(big.Float).Neg(a.Re), a.Im, a.LogRadius}.Conj() }
func (f Field) Round(a Ball) Ball  { return f.Add(a, f.Zero()) }

func (f Field) FromRat(q *big.Rat) (Ball, bool) { return f.Div(Int(q.Num()), Int(q.Denom())) }

func (f Field) Add(a, b Ball) Ball {
	r := f.start(LogAdd(a.LogRadius, b.LogRadius))
	return r.ball(r.add(a.Re, b.Re), r.add(a.Im, b.Im))
}

func (f Field) Mul(a, b Ball) Ball {
	r := f.start(LogAdd(logMul(a.LogMax(), b.LogRadius), logMul(b.LogCentre(), a.LogRadius)))
	if a.Im.Sign() == 0 && b.Im.Sign() == 0 {
		return r.ball(r.mul(a.Re, b.Re), a.Im)
	}
	both := r.mul(a.Im, b.Im)
	return r.ball(r.add(r.mul(a.Re, b.Re), both.Neg(both)), r.add(r.mul(a.Re, b.Im), r.mul(a.Im, b.Re)))
}

// Div returns the whole plane, and false, if b may hold zero.
func (f Field) Div(a, b Ball) (Ball, bool) {
	if !b.ExcludesZero() {
		return Plane(), false
	}
	if b.Im.Sign() != 0 {
		// Turning both by the conjugate of the centre leaves a divisor that is all but real.
		turn := Point(b.Re, b.Im).Conj()
		a, b = f.Mul(a, turn), f.Mul(b, turn)
		return f.Div(a, b.RealPart().Widened(Log(b.Im)))
	}
	r := f.start(LogAdd(a.LogRadius, logMul(a.LogCentre()-b.LogCentre(), b.LogRadius)) - b.LogMin())
	return r.ball(r.do((*big.Float).Quo, a.Re, b.Re), r.do((*big.Float).Quo, a.Im, b.Re)), true
}
