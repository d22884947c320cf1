package answer

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/slpc-dev/slpc/algebra/roots"
	"github.com/slpc-dev/slpc/internal/ball"
	"github.com/slpc-dev/slpc/internal/bigint"
)

// A point is a root of a representation's polynomial, on or above the real axis. One goroutine at a
// time works on it.
type point struct {
	index int
	root  *roots.Root
	// slope is the derivative of the polynomial there, once it has been needed.
	slope *ball.Ball
}

func (p *point) disk() ball.Ball {
	re, im, radius := p.root.Disk()
	return ball.Point(re, im).Widened(ball.Log(radius))
}

// narrow refines the root to a radius of 2^logRadius. When it has to act it goes somewhat further,
// since the next request tends to be much the same.
func (p *point) narrow(ctx context.Context, logRadius float64) error {
	const spare = 40
	disk := p.disk()
	if disk.LogRadius <= logRadius {
		return ctx.Err()
	}
	return p.root.Refine(ctx, int(max(disk.LogMax()-logRadius, 0))+spare)
}

// value returns g at the root, with a radius of about 2^logError.
func (p *point) value(ctx context.Context, g ball.Polynomial, logError float64) (ball.Ball, error) {
	if err := p.narrow(ctx, logError-1-g.LogSlope(p.disk().LogMax())); err != nil {
		return ball.Ball{}, err
	}
	return g.Over(p.disk(), logError-1), nil
}

// slopeTo returns the derivative at the root, to a relative accuracy.
func (p *point) slopeTo(ctx context.Context, derivative ball.Polynomial, bits float64) (ball.Ball, error) {
	if p.slope == nil {
		if err := p.root.Refine(ctx, 48); err != nil {
			return ball.Ball{}, err
		}
		p.slope = new(p.guess(derivative).Widened(math.Inf(1)))
	}
	for extra := 4.0; p.slope.Accuracy() < bits; extra *= 2 {
		log := p.slope.LogCentre()
		if math.IsInf(log, -1) {
			log = 0
		}
		slope, err := p.value(ctx, derivative, log-bits-extra)
		if err != nil {
			return slope, err
		}
		p.slope = &slope
	}
	return *p.slope, nil
}

// guess returns g at the centre of the disk, where a short mantissa makes it cheap to find how much cancels.
func (p *point) guess(g ball.Polynomial) (value ball.Ball) {
	disk := p.disk()
	for depth := 128; ; depth *= 2 {
		value = g.At(disk.Re, disk.Im, g.LogEnvelope(disk.LogMax())-float64(depth))
		if value.Accuracy() > 2 || depth > bigint.MaxBits(g.Coefficients)+64*g.Degree() {
			return value
		}
	}
}

// factor returns the index of the one polynomial, among coprime factors, that vanishes at the root.
func (p *point) factor(ctx context.Context, factors ...[]*big.Int) (int, error) {
	var possible []int
	for i, g := range factors {
		if len(g) > 1 {
			possible = append(possible, i)
		}
	}
	for bits := 64; len(possible) > 1; bits *= 2 {
		if err := p.root.Refine(ctx, bits); err != nil {
			return 0, err
		}
		disk := p.disk()
		possible = slices.DeleteFunc(possible, func(i int) bool {
			g := ball.Polynomial{Coefficients: factors[i]}
			return g.Over(disk, g.LogEnvelope(disk.LogMax())-float64(bits)).ExcludesZero()
		})
	}
	if len(possible) == 0 {
		return 0, errInconsistent
	}
	return possible[0], nil
}
