package roots

import (
	"math"
	"math/big"
	"math/cmplx"

	"github.com/slpc-dev/slpc/internal/ball"
)

// A wide is m * 2^e: a complex128 whose exponent cannot overflow. m need not be near 1, but stays
// between 2^-400 and 2^400 unless it is zero, so that a product or quotient of two is in range.
type wide struct {
	m complex128
	e int
}

func wideOf(re, im *big.Float) wide {
	e := re.MantExp(nil)
	if re.Sign() == 0 || im.Sign() != 0 && im.MantExp(nil) > e {
		e = im.MantExp(nil)
	}
	return wide{complex(scaledFloat(re, -e), scaledFloat(im, -e)), e}
}

func scaledFloat(x *big.Float, by int) float64 {
	f, _ := new(big.Float).SetMantExp(x, by).Float64()
	return f
}

// taxicab returns |re| + |im|, which is at least |z| and at most 1.42 times it.
func taxicab(z complex128) float64 { return math.Abs(real(z)) + math.Abs(imag(z)) }

// reciprocal returns 1/z for z whose square is in range, faster than a division that guards against overflow.
func reciprocal(z complex128) complex128 {
	scale := 1 / (real(z)*real(z) + imag(z)*imag(z))
	return complex(real(z)*scale, -imag(z)*scale)
}

func isFinite(z complex128) bool { return taxicab(z) <= math.MaxFloat64 }

func (w wide) balanced() wide {
	if size := taxicab(w.m); size > 0x1p200 || size < 0x1p-200 {
		_, e := math.Frexp(size)
		return wide{w.in(w.e + e), w.e + e}
	}
	return w
}

// in returns w as a multiple of 2^unit.
func (w wide) in(unit int) complex128 {
	return complex(math.Ldexp(real(w.m), w.e-unit), math.Ldexp(imag(w.m), w.e-unit))
}

func (w wide) mul(v wide) wide { return wide{w.m * v.m, w.e + v.e}.balanced() }
func (w wide) quo(v wide) wide { return wide{w.m * reciprocal(v.m), w.e - v.e}.balanced() }
func (w wide) conj() wide      { return wide{cmplx.Conj(w.m), w.e} }
func (w wide) log() float64    { return math.Log2(cmplx.Abs(w.m)) + float64(w.e) }

func (w wide) add(v wide) wide {
	if w.m == 0 || v.m != 0 && v.e > w.e {
		w, v = v, w
	}
	return wide{w.m + v.in(w.e), w.e}.balanced()
}

func (w wide) ball() ball.Ball {
	re, im := big.NewFloat(real(w.m)), big.NewFloat(imag(w.m))
	return ball.Point(re.SetMantExp(re, w.e), im.SetMantExp(im, w.e))
}
