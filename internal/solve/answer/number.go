package answer

import (
	"context"
	"math"
	"math/big"

	"github.com/slpc-dev/slpc/internal/ball"
	"github.com/slpc-dev/slpc/internal/bigint"
)

// A number is a value whose parts each are exactly zero, or have a known sign.
type number struct {
	re, im ball.Ball
	exact  *big.Rat
}

func (n number) isReal() bool { return n.im.Re.Sign() == 0 }

func (n number) conj() number {
	n.im = ball.Field{}.Neg(n.im)
	return n
}

func (n number) sign() Sign {
	if !n.isReal() {
		return NotReal
	}
	return Sign(n.re.Re.Sign())
}

// startingBits returns the accuracy at which a value is first enclosed.
func (q *quantity) startingBits(p *point, bits int) int {
	if p.root.IsReal() {
		return max(bits+12, q.rationalBits)
	}
	return bits + 24
}

// nonZero returns an enclosure that excludes zero, or exactly zero.
func (q *quantity) nonZero(ctx context.Context, p *point, bits int) (ball.Ball, error) {
	for first := true; ; first, bits = false, 2*bits {
		value, err := q.enclose(ctx, p, bits)
		if err != nil || value.Accuracy() > 4 {
			return value, err
		}
		if first {
			if zero, err := q.equals(ctx, p, new(big.Rat)); zero || err != nil {
				return ball.Field{}.Zero(), err
			}
		}
	}
}

// resolve returns the value, of which start is an enclosure from nonZero, with both parts to a
// relative accuracy. onAxis must be known unless the point is real or start is clear of the axes.
func (q *quantity) resolve(ctx context.Context, p *point, start ball.Ball, bits int) (n number, err error) {
	zero := ball.Field{}.Zero()
	if math.IsInf(start.LogMax(), -1) {
		return number{zero, zero, new(big.Rat)}, nil
	}
	onAxis := q.onAxis != nil && q.onAxis[p.index]
	isReal := p.root.IsReal() || onAxis && ball.Log(start.Re) > ball.Log(start.Im)
	value := start
	for working := q.startingBits(p, bits); ; {
		switch n = (number{re: value.RealPart(), im: value.ImagPart()}); {
		case isReal:
			n.im = zero
		case onAxis:
			n.re = zero
		}
		missing := float64(bits) - min(n.re.Accuracy(), n.im.Accuracy())
		if isReal && q.rationalBits > 0 {
			missing = max(missing, value.LogRadius+float64(q.rationalBits-4))
		}
		if missing <= 0 {
			break
		}
		// A part that is not yet told from zero does not show how much is missing.
		if min(n.re.Accuracy(), n.im.Accuracy()) < 2 {
			missing = float64(working)
		}
		working += int(missing) + 16
		if value, err = q.enclose(ctx, p, working); err != nil {
			return n, err
		}
	}
	if isReal && q.rationalBits > 0 {
		return n, q.tryRational(ctx, p, &n)
	}
	return n, nil
}

// tryRational finds the exact value of a real number if that is a fraction which its enclosure shows.
func (q *quantity) tryRational(ctx context.Context, p *point, n *number) error {
	k := q.rationalBits - 4
	candidate := bigint.Simple(ball.Truncate(n.re.Re, -k), k)
	if candidate == nil {
		return nil
	}
	field := ball.Field{Prec: uint(float64(k)+max(n.re.LogMax(), 0)) + 32}
	if near, _ := field.FromRat(candidate); field.Sub(near, n.re).ExcludesZero() {
		return nil
	}
	equal, err := q.equals(ctx, p, candidate)
	if equal {
		n.exact = candidate
	}
	return err
}
