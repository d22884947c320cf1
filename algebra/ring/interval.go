package ring

import (
	"math"
	"math/big"

	"github.com/slpc-dev/slpc/runtime/interval"
)

// Interval is an element of [Intervals].
type Interval = interval.Interval

// Intervals is outward-rounded interval arithmetic. The ring laws hold by containment.
type Intervals struct{}

func (Intervals) Zero() Interval                      { return Interval{} }
func (Intervals) One() Interval                       { return interval.Point(1) }
func (Intervals) Add(a, b Interval) Interval          { return a.Add(b) }
func (Intervals) Sub(a, b Interval) Interval          { return a.Sub(b) }
func (Intervals) Mul(a, b Interval) Interval          { return a.Mul(b) }
func (Intervals) Square(a Interval) Interval          { return a.Square() }
func (Intervals) Div(a, b Interval) (Interval, bool)  { return a.Div(b), !b.Contains(0) }
func (Intervals) Neg(a Interval) Interval             { return a.Neg() }
func (Intervals) IsZero(a Interval) bool              { return a.Lo == 0 && a.Hi == 0 }
func (Intervals) IsFinite(a Interval) bool            { return a.Bounded() }
func (Intervals) IfZero(c, a, b Interval) Interval    { return interval.IfZero(c, a, b) }
func (Intervals) IfLess(x, y, a, b Interval) Interval { return interval.IfLess(x, y, a, b) }
func (Intervals) Abs(a Interval) Interval             { return a.Abs() }
func (Intervals) Sqrt(a Interval) Interval            { return a.Sqrt() }
func (Intervals) Sin(a Interval) Interval             { return a.Sin() }
func (Intervals) Cos(a Interval) Interval             { return a.Cos() }
func (Intervals) Exp(a Interval) Interval             { return a.Exp() }
func (Intervals) Log(a Interval) Interval             { return a.Log() }

// Require reports whether every point of a is finite and non-zero.
func (r Intervals) Require(a Interval) bool { return !a.Contains(0) && r.IsFinite(a) }

func (Intervals) IfPivot(candidate, current, a, b Interval) Interval {
	return pick(interval.BetterPivot(candidate, current), a, b)
}

func (r Intervals) FromInt(n int64) Interval {
	v, _ := r.FromRat(new(big.Rat).SetInt64(n))
	return v
}

// FromRat returns the tightest enclosure, and reports false if that is unbounded.
func (r Intervals) FromRat(q *big.Rat) (Interval, bool) {
	nearest, exact := q.Float64()
	nearest = max(min(nearest, math.MaxFloat64), -math.MaxFloat64)
	v := interval.Point(nearest)
	switch {
	case exact:
	case new(big.Rat).SetFloat64(nearest).Cmp(q) < 0:
		v.Hi = math.Nextafter(nearest, math.Inf(1))
	default:
		v.Lo = math.Nextafter(nearest, math.Inf(-1))
	}
	return v, r.IsFinite(v)
}
