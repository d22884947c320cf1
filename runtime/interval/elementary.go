package interval

import "math"

// slack bounds the error of package math's elementary functions, which is within a few units in
// the last place on the ranges used here, with a margin of more than an order of magnitude.
const slack = 0x1p-46

// Exp returns e^a.
func (a Interval) Exp() Interval {
	// Implementations of math.Exp differ in where they overflow and how they underflow.
	lo, hi := 0.0, math.Exp(max(a.Hi, -700))*(1+slack)
	if a.Lo >= -700 {
		lo = math.Exp(min(a.Lo, 709)) * (1 - slack)
	}
	return Interval{lo, hi}
}

// Log returns the natural logarithm of a.
func (a Interval) Log() Interval {
	if a.Lo < 0 {
		return Entire()
	}
	// math.Log is not accurate for subnormal arguments on every port.
	const least = 0x1p-1022
	lo, hi := math.Inf(-1), math.Log(max(a.Hi, least))
	if a.Lo >= least {
		lo = math.Log(min(a.Lo, math.MaxFloat64))
	}
	return Interval{lo - float64(math.Abs(lo)*slack), hi + float64(math.Abs(hi)*slack)}
}

// Sin returns the sine of a.
func (a Interval) Sin() Interval { return a.wave(math.Sin, 0.25) }

// Cos returns the cosine of a.
func (a Interval) Cos() Interval { return a.wave(math.Cos, 0) }

// wave encloses a sinusoid that has its maximum at the given fraction of a turn.
func (a Interval) wave(f func(float64) float64, peak float64) Interval {
	size := a.Abs().Hi
	if size > 1<<28 || math.IsNaN(size) {
		return Interval{-1, 1}
	}
	r := Point(f(a.Lo)).Hull(Point(f(a.Hi)))
	// Argument reduction leaves an absolute error that grows with the argument.
	margin := float64(r.Abs().Hi*slack) + float64(size*0x1p-60)
	r = Interval{max(r.Lo-margin, -1), min(r.Hi+margin, 1)}
	blur := float64((size + 1) * 0x1p-50)
	first, last := a.Lo/(2*math.Pi)-peak-blur, a.Hi/(2*math.Pi)-peak+blur
	if math.Ceil(first) <= last {
		r.Hi = 1
	}
	if math.Ceil(first-0.5) <= last-0.5 {
		r.Lo = -1
	}
	return r
}
