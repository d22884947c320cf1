package roots

import (
	"math"
	"math/big"

	"github.com/slpc-dev/slpc/internal/ball"
)

// A bracket is an open interval with one real root, from low*2^exponent to the same plus
// width*2^exponent, or a root itself if the width is 0. It shrinks by Abbott's quadratic interval
// refinement: the secant picks one of many parts, two signs confirm it, and the parts get finer.
type bracket struct {
	low             *big.Int
	width, exponent int
	// values holds the polynomial at the two ends. Either may be zero at first, at another root.
	values [2]ball.Ball
	// rising says that the polynomial is negative between low and the root.
	rising   bool
	logParts int
}

func (b *bracket) point(offset *big.Int, logParts int) *big.Float {
	n := new(big.Int).Lsh(b.low, uint(logParts))
	return ball.Dyadic(n.Add(n, offset), b.exponent-logParts)
}

func (b *bracket) radius() *big.Float { return ball.Dyadic(big.NewInt(int64(b.width)), b.exponent-1) }

func (b *bracket) disk() ball.Ball {
	return ball.Real(b.point(big.NewInt(int64(b.width)), 1)).Widened(ball.Log(b.radius()))
}

// touchesRoot reports whether an end of the interval is another root.
func (b *bracket) touchesRoot() bool {
	return b.width != 0 && (b.values[0].Re.Sign() == 0 || b.values[1].Re.Sign() == 0)
}

// narrow moves to one of 2^logParts parts.
func (b *bracket) narrow(part *big.Int, logParts, width int, values [2]ball.Ball) {
	low := new(big.Int).Lsh(b.low, uint(logParts))
	b.low, b.exponent, b.width, b.values = low.Add(low, part), b.exponent-logParts, width, values
}

// shrink takes one step toward a radius of 2^goal. A step that fails only lowers its ambition.
func (b *bracket) shrink(f *polynomial, goal float64) {
	needed := max(1, b.exponent-int(math.Floor(goal)))
	logParts := min(max(b.logParts, 1), needed)
	cut := big.NewInt(1)
	if b.touchesRoot() {
		logParts = 1
	} else if logParts > 1 {
		cut = b.secant(f, logParts)
	}
	// The values at the new ends must be good enough for the secant of the next step.
	bits := min(2*logParts, needed-logParts) + 8
	guess := max(b.values[0].LogCentre(), b.values[1].LogCentre()) - float64(logParts)
	if logParts == 1 && !b.touchesRoot() {
		guess = min(b.values[0].LogCentre(), b.values[1].LogCentre())
	}
	value := func(at *big.Int) ball.Ball {
		switch {
		case at.Sign() == 0:
			return b.values[0]
		case at.BitLen() > logParts:
			return b.values[1]
		}
		return valueAt(f.Polynomial, b.point(at, logParts), bits, guess)
	}

	atCut := value(cut)
	if atCut.Re.Sign() == 0 {
		b.narrow(cut, logParts, 0, b.values)
		return
	}
	rootAbove := (atCut.Re.Sign() < 0) == b.rising
	next := new(big.Int).Sub(cut, big.NewInt(1))
	if rootAbove {
		next.Add(cut, big.NewInt(1))
	}
	switch atNext := value(next); {
	case logParts > 1 && atNext.Re.Sign() == 0:
		b.narrow(next, logParts, 0, b.values)
	case atNext.Re.Sign() == atCut.Re.Sign():
		b.logParts = logParts / 2
	case rootAbove:
		b.narrow(cut, logParts, 1, [2]ball.Ball{atCut, atNext})
		b.logParts = max(2*logParts, b.logParts+logParts)
	default:
		b.narrow(next, logParts, 1, [2]ball.Ball{atNext, atCut})
		b.logParts = max(2*logParts, b.logParts+logParts)
	}
}

// secant returns the boundary between parts that is nearest to where the chord meets the axis.
func (b *bracket) secant(f *polynomial, logParts int) *big.Int {
	for end, value := range b.values {
		if value.Accuracy() < float64(logParts+4) {
			b.values[end] = valueAt(f.Polynomial, b.point(big.NewInt(int64(end)), 0), logParts+4, value.LogCentre())
		}
	}
	field := ball.Field{Prec: uint(logParts + 16)}
	low, high := ball.Real(b.values[0].Re), ball.Real(b.values[1].Re)
	share, _ := field.Div(low, field.Sub(low, high))
	cut := ball.Truncate(share.Re, -logParts-1)
	return cut.Rsh(cut.Add(cut, big.NewInt(1)), 1)
}
