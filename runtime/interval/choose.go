package interval

// A condition on intervals is itself an interval: [1, 1] if it holds at every point,
// [0, 0] if it holds at none, and [0, 1] otherwise.

// Truth returns a decided condition.
func Truth(holds bool) Interval { return choose(holds, !holds, Point(1), Point(0)) }

// IfZero returns a where c is zero and b where it is not: their hull if c may be either.
func IfZero(c, a, b Interval) Interval {
	return choose(c.Lo == 0 && c.Hi == 0, c.Lo > 0 || c.Hi < 0, a, b)
}

// IfLess returns a where x < y and b elsewhere: their hull if either may hold.
func IfLess(x, y, a, b Interval) Interval { return choose(x.Hi < y.Lo, x.Lo >= y.Hi, a, b) }

func choose(always, never bool, a, b Interval) Interval {
	switch {
	case always:
		return a
	case never:
		return b
	}
	return a.Hull(b)
}

// BetterPivot reports whether a keeps farther from zero than b. Any choice of pivot is valid,
// so this is decided even for intervals that overlap.
func BetterPivot(a, b Interval) bool { return a.Abs().Lo > b.Abs().Lo }
