package roots

import (
	"context"
	"math/big"

	"github.com/slpc-dev/slpc/internal/ball"
)

// Complex returns all roots of f, which must have no repeated root: the real ones in ascending
// order, then each root above the real axis followed by its conjugate.
//
// The real roots come from [Real]. The others come from Aberth's iteration, at whatever precision
// they need, and are proved by Rouché's theorem.
func Complex(ctx context.Context, f []*big.Int, options Options) ([]*Root, error) {
	p, err := newPolynomial(ctx, f)
	if err != nil {
		return nil, err
	}
	roots, err := p.realRoots(ctx, options)
	if err != nil || len(roots) == p.Degree() {
		return roots, err
	}
	s, err := newSecular(ctx, p, roots, options)
	if err != nil {
		return nil, err
	}
	for {
		if err := s.weigh(ctx); err != nil {
			return nil, err
		}
		if upper, ok := s.certify(); ok {
			for _, r := range upper {
				roots = append(roots, r, &Root{f: p, disk: r.disk.Conj(), apart: r.apart})
			}
			return roots, nil
		}
		if err := s.improve(ctx); err != nil {
			return nil, err
		}
	}
}

// isolation describes the surroundings of a root that is off the real axis.
type isolation struct {
	// logPull bounds the sum of 1/|z - w| over the other roots w, for z near the root.
	logPull float64
	// logSlope estimates the derivative there.
	logSlope float64
}

// newtonStep shrinks the disk, to no less than about 2^goal.
//
// With N = f/f' at z and S the sum of 1/(z - w) over the other roots, the root is z - N/(1 - N*S).
// So z - N misses it by at most 2|N|^2|S| while |N*S| <= 1/2, which isolation has ensured.
func (r *Root) newtonStep(goal float64) {
	z, pull := r.disk, r.apart.logPull
	aim := max(goal, 2*z.LogRadius+pull) - 4
	field := ball.Field{Prec: uint(max(z.LogMax()-aim, 0)) + 16}
	value := r.f.At(z.Re, z.Im, r.apart.logSlope+aim)
	slope := r.f.derivative.At(z.Re, z.Im, r.apart.logSlope+min(aim-z.LogRadius, -8))
	step, _ := field.Div(value, slope)
	r.disk = field.Sub(ball.Point(z.Re, z.Im), step).Widened(2*step.LogMax() + pull + 1)
}
