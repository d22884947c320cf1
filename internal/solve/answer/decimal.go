package answer

import (
	"cmp"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/slpc-dev/slpc/internal/ball"
)

// Interval is the real numbers from Low to High. Its zero value holds 0 alone.
type Interval struct{ Low, High Decimal }

// IsZero reports whether the interval holds 0 alone.
func (i Interval) IsZero() bool { return i.Low.Sign() == 0 && i.High.Sign() == 0 }

// Middle returns the centre.
func (i Interval) Middle() *big.Rat { return i.middle().Rat() }

func (i Interval) middle() Decimal {
	exponent, sum := min(i.Low.exponent, i.High.exponent), new(big.Int)
	for _, d := range []Decimal{i.Low, i.High} {
		if d.Sign() != 0 {
			sum.Add(sum, new(big.Int).Mul(d.mantissa, powerOfTen(d.exponent-exponent)))
		}
	}
	return Decimal{sum.Mul(sum, big.NewInt(5)), exponent - 1}
}

// Float64 returns the centre, rounded.
func (i Interval) Float64() float64 {
	x, _ := strconv.ParseFloat(i.middle().String(), 64)
	return x
}

// Rounded returns the centre, rounded to a number of significant digits.
func (i Interval) Rounded(digits int) Decimal {
	return i.middle().ratio().round(digits, big.ToNearestAway)
}

// coarsened returns an interval around i with fewer digits.
func (i Interval) coarsened(digits int) Interval {
	return outward(i.Low.ratio(), i.High.ratio(), digits)
}

func (i Interval) meets(j Interval) bool { return i.Low.Cmp(j.High) <= 0 && j.Low.Cmp(i.High) <= 0 }

// Decimal is a number with finitely many decimal digits. Its zero value is 0.
type Decimal struct {
	mantissa *big.Int
	exponent int
}

func powerOfTen(n int) *big.Int { return new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(n)), nil) }

// A ratio is num/den times a power of ten, with a positive den. Unlike a big.Rat it is not reduced,
// which for long numbers would cost more than everything else here.
type ratio struct {
	num, den *big.Int
	tens     int
}

func ratioOfRat(x *big.Rat) ratio { return ratio{x.Num(), x.Denom(), 0} }

func ratioOfFloat(x *big.Float) ratio {
	shift := min(x.MantExp(nil)-int(x.MinPrec()), 0)
	return ratio{ball.Truncate(x, shift), new(big.Int).Lsh(big.NewInt(1), uint(-shift)), 0}
}

func (d Decimal) ratio() ratio {
	return ratio{cmp.Or(d.mantissa, new(big.Int)), big.NewInt(1), d.exponent}
}

// outward returns the least interval around [low, high] with so many significant digits.
func outward(low, high ratio, digits int) Interval {
	return Interval{low.round(digits, big.ToNegativeInf), high.round(digits, big.ToPositiveInf)}
}

// round rounds x to a number of significant digits: down, up, or else to nearest.
func (x ratio) round(digits int, mode big.RoundingMode) Decimal {
	if x.num.Sign() == 0 {
		return Decimal{}
	}
	// The exponent starts low by at most three, and rises until the mantissa has no digit too many.
	exponent := int(math.Floor(float64(x.num.BitLen()-x.den.BitLen()-1)*math.Log10(2))) - digits
	num, den := new(big.Int).Abs(x.num), new(big.Int).Set(x.den)
	if exponent < 0 {
		num.Mul(num, powerOfTen(-exponent))
	} else {
		den.Mul(den, powerOfTen(exponent))
	}
	mantissa, rest, limit := new(big.Int), new(big.Int), powerOfTen(digits)
	ten, last := big.NewInt(10), new(big.Int)
	for mantissa.QuoRem(num, den, rest); mantissa.Cmp(limit) >= 0; exponent++ {
		mantissa.QuoRem(mantissa, ten, last)
		rest.Add(rest, last.Mul(last, den))
		den.Mul(den, ten)
	}
	away := rest.Sign() != 0 && (mode == big.ToPositiveInf) == (x.num.Sign() > 0)
	if mode == big.ToNearestAway {
		away = rest.Lsh(rest, 1).Cmp(den) >= 0
	}
	if away {
		mantissa.Add(mantissa, big.NewInt(1))
	}
	if mantissa.Cmp(limit) == 0 {
		mantissa, exponent = powerOfTen(digits-1), exponent+1
	}
	if x.num.Sign() < 0 {
		mantissa.Neg(mantissa)
	}
	return Decimal{mantissa, exponent + x.tens}
}

// shortestDecimal returns the shortest decimal that rounds to x, or 0 if x is not finite.
func shortestDecimal(x float64) Decimal {
	text, power, _ := strings.Cut(strconv.FormatFloat(x, 'e', -1, 64), "e")
	whole, fraction, _ := strings.Cut(text, ".")
	exponent, _ := strconv.Atoi(power)
	mantissa, _ := new(big.Int).SetString(whole+fraction, 10)
	return Decimal{mantissa, exponent - len(fraction)}
}

// Sign returns -1, 0 or 1.
func (d Decimal) Sign() int {
	if d.mantissa == nil {
		return 0
	}
	return d.mantissa.Sign()
}

// Rat returns the value.
func (d Decimal) Rat() *big.Rat {
	switch {
	case d.Sign() == 0:
		return new(big.Rat)
	case d.exponent < 0:
		return new(big.Rat).SetFrac(d.mantissa, powerOfTen(-d.exponent))
	}
	return new(big.Rat).SetInt(new(big.Int).Mul(d.mantissa, powerOfTen(d.exponent)))
}

// Cmp returns the sign of d - e.
func (d Decimal) Cmp(e Decimal) int {
	switch {
	case d.Sign() != e.Sign() || d.Sign() == 0:
		return max(-1, min(1, d.Sign()-e.Sign()))
	case d.exponent == e.exponent:
		return d.mantissa.Cmp(e.mantissa)
	case d.exponent < e.exponent:
		return -e.Cmp(d)
	}
	return new(big.Int).Mul(d.mantissa, powerOfTen(d.exponent-e.exponent)).Cmp(e.mantissa)
}

// String returns the exact value without trailing zeros, with an exponent if it is very large or small.
func (d Decimal) String() string { return d.text("0") }

// Padded is String with the trailing zeros that rounding left, which show that a value is not exact.
func (d Decimal) Padded() string { return d.text("") }

func (d Decimal) text(trim string) string {
	if d.Sign() == 0 {
		return "0"
	}
	all, negative := strings.CutPrefix(d.mantissa.String(), "-")
	digits := strings.TrimRight(all, trim)
	var text string
	switch point := len(all) + d.exponent; {
	case point < -5 || point > len(digits) && (point > 21 || trim == ""):
		text = strings.TrimSuffix(digits[:1]+"."+digits[1:], ".") + "e" + strconv.Itoa(point-1)
	case point <= 0:
		text = "0." + strings.Repeat("0", -point) + digits
	case point < len(digits):
		text = digits[:point] + "." + digits[point:]
	default:
		text = digits + strings.Repeat("0", point-len(digits))
	}
	if negative {
		return "-" + text
	}
	return text
}
