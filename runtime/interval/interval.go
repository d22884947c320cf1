// Package interval is float64 interval arithmetic, rounded outward.
//
// The result of an operation contains its value at every choice of points from the operands.
// Where the operation may be undefined, the result is the whole line.
package interval

import (
	"fmt"
	"math"
)

// Interval is the set of real numbers from Lo to Hi. An infinite bound means no bound.
type Interval struct{ Lo, Hi float64 }

// Point returns the interval that holds x alone.
func Point(x float64) Interval { return Interval{x, x} }

// Between returns the interval from lo to hi.
func Between(lo, hi float64) Interval { return Interval{lo, hi} }

// Entire returns the whole line.
func Entire() Interval { return Interval{math.Inf(-1), math.Inf(1)} }

// Contains reports whether x lies in a.
func (a Interval) Contains(x float64) bool { return a.Lo <= x && x <= a.Hi }

// Bounded reports whether both bounds are finite.
func (a Interval) Bounded() bool { return a.Abs().Hi <= math.MaxFloat64 }

func (a Interval) String() string { return fmt.Sprintf("[%v, %v]", a.Lo, a.Hi) }

// Hull returns the least interval that contains a and b.
func (a Interval) Hull(b Interval) Interval { return Interval{min(a.Lo, b.Lo), max(a.Hi, b.Hi)} }

// Neg returns -a.
func (a Interval) Neg() Interval { return Interval{-a.Hi, -a.Lo} }

// Add returns a + b.
func (a Interval) Add(b Interval) Interval {
	return Interval{sumDown(a.Lo, b.Lo), -sumDown(-a.Hi, -b.Hi)}
}

// Sub returns a - b.
func (a Interval) Sub(b Interval) Interval { return a.Add(b.Neg()) }

// Mul returns a * b.
func (a Interval) Mul(b Interval) Interval {
	return product(a.Lo, b.Lo).Hull(product(a.Lo, b.Hi)).Hull(product(a.Hi, b.Lo)).Hull(product(a.Hi, b.Hi))
}

// Square returns a * a with both factors the same point, so it is never negative.
func (a Interval) Square() Interval {
	a = a.Abs()
	return Interval{max(product(a.Lo, a.Lo).Lo, 0), product(a.Hi, a.Hi).Hi}
}

// Div returns a / b.
func (a Interval) Div(b Interval) Interval {
	if b.Contains(0) {
		return Entire()
	}
	return quotient(a.Lo, b.Lo).Hull(quotient(a.Lo, b.Hi)).Hull(quotient(a.Hi, b.Lo)).Hull(quotient(a.Hi, b.Hi))
}

// Abs returns |a|.
func (a Interval) Abs() Interval { return Interval{max(a.Lo, -a.Hi, 0), max(-a.Lo, a.Hi)} }

// Sqrt returns the square root of a.
func (a Interval) Sqrt() Interval {
	if a.Lo < 0 {
		return Entire()
	}
	return Interval{max(root(a.Lo).Lo, 0), root(a.Hi).Hi}
}

func down(x float64) float64 { return math.Nextafter(x, math.Inf(-1)) }
func up(x float64) float64   { return math.Nextafter(x, math.Inf(1)) }

// sumDown rounds a + b down. Knuth's two-sum gives the sign of the rounding error.
func sumDown(a, b float64) float64 {
	s := a + b
	if math.IsNaN(s) {
		return math.Inf(-1)
	}
	v := s - a
	if (a-(s-v))+(b-v) >= 0 {
		return s
	}
	return down(s)
}

// tiny is the magnitude below which the residual of a product may underflow, and so lose its sign.
const tiny = 0x1p-900

// around encloses a true value from its nearest float x and the sign of the true value minus x.
func around(x, residual float64, trusted bool) Interval {
	switch {
	case math.IsNaN(x):
		return Entire()
	case !trusted || math.IsNaN(residual) || math.IsInf(x, 0):
		return Interval{down(x), up(x)}
	case residual > 0:
		return Interval{x, up(x)}
	case residual < 0:
		return Interval{down(x), x}
	}
	return Point(x)
}

func product(a, b float64) Interval {
	if a == 0 || b == 0 {
		return Interval{}
	}
	p := float64(a * b)
	return around(p, math.FMA(a, b, -p), math.Abs(p) > tiny)
}

func quotient(a, b float64) Interval {
	if a == 0 {
		return Interval{}
	}
	q := a / b
	return around(q, math.FMA(-q, b, a)*math.Copysign(1, b), math.Abs(a) > tiny && math.Abs(q) > tiny)
}

func root(a float64) Interval {
	r := math.Sqrt(a)
	return around(r, math.FMA(-r, r, a), a == 0 || a > tiny)
}
