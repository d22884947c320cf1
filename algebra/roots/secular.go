package roots

import (
	"context"
	"errors"
	"math"
	"math/big"
	"math/cmplx"
	"slices"

	"github.com/slpc-dev/slpc/internal/ball"
	"github.com/slpc-dev/slpc/internal/parallel"
)

// A secular writes a polynomial, over its leading coefficient, around one node b[j] for each root:
//
//	∏(x - b[j]) * (1 + Σ w[j]/(x - b[j])).
//
// Only the weights w need multiprecision, one evaluation each. Aberth's iteration then runs on this
// form in float64, the nodes move to its result, and the form gets better conditioned each time.
// Once the weights are small they prove the roots. This follows Bini and Robol's MPSolve.
type secular struct {
	f *polynomial
	// nodes has the pairs nodes above the axis, then the real ones, then the conjugates of the first.
	nodes []node
	pairs int
	real  []*Root
	// unit is the exponent that the float64 copies of the nodes are relative to.
	unit    int
	options Options
}

type node struct {
	at ball.Ball
	// high + low is the node to 105 bits, if it is tame: near enough to 2^unit for float64.
	high, low complex128
	tame      bool
	value     ball.Ball // of the polynomial; the whole plane until it is computed
	weight    wide
	// logWeight bounds the true weight, and logDoubt its distance from the computed one.
	logWeight, logDoubt float64
	// logGap is the distance to the nearest node, and logSlope estimates the derivative.
	logGap, logSlope float64
}

const (
	// realBits is how much nearer a real node must be to its root than to any other node.
	realBits = 40
	// restBits is how far below its gap a weight must be for the node to stop moving.
	restBits = 42
	// weightBits is how far below its gap a weight is computed.
	weightBits = 96
)

func newSecular(ctx context.Context, f *polynomial, reals []*Root, options Options) (*secular, error) {
	s := &secular{f: f, nodes: make([]node, f.Degree()), pairs: (f.Degree() - len(reals)) / 2, real: reals, options: options}
	radii := logRadii(coefficientLogs(f.Coefficients))
	s.unit = int((radii[0] + radii[len(radii)-1]) / 2)
	err := parallel.For(ctx, options.Threads, len(reals), func(ctx context.Context, i int) error {
		return reals[i].Refine(ctx, realBits+20)
	})
	for i, r := range reals {
		s.place(s.pairs+i, r.disk)
		if log := r.disk.LogCentre(); r.disk.Re.Sign() != 0 {
			k, _ := slices.BinarySearch(radii, log)
			if k == len(radii) || k > 0 && log-radii[k-1] < radii[k]-log {
				k--
			}
			radii = slices.Delete(radii, k, k+1)
		}
	}
	for i := range s.pairs {
		radii[i] = radii[2*i]
	}
	for i, angle := range startingAngles(radii[:s.pairs], 0.5) {
		whole, fraction := math.Modf(radii[i])
		s.moveTo(i, wide{cmplx.Rect(math.Exp2(fraction), angle), int(whole)}.ball(), int(whole)-60)
	}
	return s, err
}

func (s *secular) conjugate(i int) int { return i + s.pairs + len(s.real) }

// place puts node i at the centre of z.
func (s *secular) place(i int, z ball.Ball) {
	n := node{at: ball.Point(z.Re, z.Im), value: ball.Plane()}
	if log := n.at.LogCentre(); math.Abs(log-float64(s.unit)) < 150 || math.IsInf(log, -1) {
		n.tame, n.high = true, wideOf(z.Re, z.Im).in(s.unit)
		rest := ball.Field{Prec: 64}.Sub(n.at, wide{n.high, s.unit}.ball())
		n.low = wideOf(rest.Re, rest.Im).in(s.unit)
	}
	s.nodes[i] = n
}

// moveTo puts a pair of nodes on a grid of spacing 2^grid, near z and its conjugate. A lift that
// depends on the index keeps them off the axis and apart from other nodes.
func (s *secular) moveTo(i int, z ball.Ball, grid int) {
	im := ball.Truncate(z.Im, grid)
	im.Add(im.Abs(im), big.NewInt(int64(i+1)))
	z = ball.Point(ball.Dyadic(ball.Truncate(z.Re, grid), grid), ball.Dyadic(im, grid))
	s.place(i, z)
	s.place(s.conjugate(i), z.Conj())
}

// difference returns a - b with a relative error below 2^-50.
func (s *secular) difference(a, b *node) wide {
	if a.tame && b.tame {
		if d := (a.high - b.high) + (a.low - b.low); taxicab(d) > 0x1p-50*taxicab(a.high) {
			return wide{d, s.unit}
		}
	}
	d := ball.Field{Prec: 64}.Sub(a.at, b.at)
	return wideOf(d.Re, d.Im)
}

// weigh computes the weights for the nodes as they are.
func (s *secular) weigh(ctx context.Context) error {
	lead := ball.Int(s.f.Coefficients[s.f.Degree()])
	// Each factor of the product below adds an error under 2^-49.
	logRounding := math.Log2(float64(len(s.nodes)+4)) - 48
	err := parallel.For(ctx, s.options.Threads, s.pairs+len(s.real), func(_ context.Context, i int) error {
		n, product, nearest := &s.nodes[i], wideOf(lead.Re, lead.Im), math.Inf(1)
		n.logGap = math.Inf(1)
		for j := range s.nodes {
			if j == i {
				continue
			}
			d := s.difference(n, &s.nodes[j])
			if product = product.mul(d); d.e == s.unit {
				nearest = min(nearest, real(d.m)*real(d.m)+imag(d.m)*imag(d.m))
			} else {
				n.logGap = min(n.logGap, d.log())
			}
		}
		if product.m == 0 {
			return errors.New("two approximations of different roots coincide")
		}
		n.logGap, n.logSlope = min(n.logGap, math.Log2(nearest)/2+float64(s.unit)), product.log()
		if scale := n.logSlope + n.logGap; n.value.LogRadius > scale-weightBits+24 && n.value.Accuracy() < 53 {
			n.value = s.f.At(n.at.Re, n.at.Im, scale-weightBits)
		}
		n.weight = wideOf(n.value.Re, n.value.Im).quo(product)
		n.logDoubt = ball.LogAdd(n.value.LogRadius+1, n.value.LogCentre()+logRounding) - n.logSlope
		n.logWeight = ball.LogAdd(n.weight.log(), n.logDoubt)
		return nil
	})
	for i, n := range s.nodes[:s.pairs] {
		mirror := &s.nodes[s.conjugate(i)]
		mirror.weight, mirror.logWeight, mirror.logGap = n.weight.conj(), n.logWeight, n.logGap
	}
	return err
}

// certify returns the roots above the axis if the weights prove them.
//
// Let w be a node's weight, and S bound the sum of the other terms w[j]/(x - b[j]) on the disk of
// radius 2|w| around it. If S < 1/2, Rouché's theorem puts exactly one root in that disk, at
// b - w/(1 + s) for some |s| <= S. The disks of all nodes are disjoint, so no root is missed.
func (s *secular) certify() ([]*Root, bool) {
	logDegree := math.Log2(float64(len(s.nodes)))
	// crowd sums each weight over its gap, and so bounds S/2 for every node at once.
	crowd := math.Inf(-1)
	for _, n := range s.nodes {
		crowd = ball.LogAdd(crowd, n.logWeight-n.logGap)
	}
	if crowd > -logDegree-8 {
		return nil, false
	}
	roots := make([]*Root, s.pairs)
	for i, n := range s.nodes[:s.pairs] {
		logRadius := ball.LogAdd(n.logWeight+crowd+2, n.logDoubt)
		disk := ball.Field{Prec: uint(max(n.at.LogMax()-logRadius, 0)) + 8}.Sub(n.at, n.weight.ball())
		roots[i] = &Root{f: s.f, disk: disk.Widened(logRadius), apart: isolation{logDegree - n.logGap + 1, n.logSlope}}
	}
	return roots, true
}

// improve moves the nodes that are not yet at their roots.
func (s *secular) improve(ctx context.Context) error {
	var moving []int
	for i, n := range s.nodes[:s.pairs] {
		if n.logWeight > n.logGap-restBits {
			moving = append(moving, i)
		}
	}
	shifts, err := s.iterate(ctx, moving)
	if err != nil {
		return err
	}
	steps := make([]wide, len(moving))
	for k, i := range moving {
		if steps[k] = (wide{shifts[i], s.unit}); shifts[i] == 0 {
			steps[k] = s.singleStep(i)
		}
	}
	for k, i := range moving {
		n := s.nodes[i]
		grid := int(min(steps[k].log()-24, n.logGap-restBits)) - 32
		s.moveTo(i, ball.Field{Prec: uint(max(n.at.LogMax(), steps[k].log())-float64(grid)) + 8}.Add(n.at, steps[k].ball()), grid)
	}
	return parallel.For(ctx, s.options.Threads, len(s.real), func(ctx context.Context, i int) error {
		r, n := s.real[i], s.nodes[s.pairs+i]
		if r.disk.LogRadius <= n.logGap-realBits {
			return nil
		}
		err := r.Refine(ctx, int(r.disk.LogCentre()-n.logGap)+2*realBits)
		s.place(s.pairs+i, r.disk)
		return err
	})
}

// singleStep returns Aberth's correction at node i, in arithmetic that has any range.
func (s *secular) singleStep(i int) wide {
	n, sum := &s.nodes[i], wide{m: 1}
	for j := range s.nodes {
		if j != i {
			sum = sum.add(s.nodes[j].weight.quo(s.difference(n, &s.nodes[j])))
		}
	}
	if sum.m == 0 {
		sum = wide{m: 1}
	}
	return n.weight.quo(sum).mul(wide{m: -1})
}

// iterate runs Aberth's iteration on the secular form in float64, and returns how far each node
// should move, in units. It leaves at zero those for which float64 has too little range or precision.
func (s *secular) iterate(ctx context.Context, moving []int) ([]complex128, error) {
	const maxSweeps = 400
	terms, shifts := make([]secularTerm, len(s.nodes)), make([]complex128, len(s.nodes))
	for j, n := range s.nodes {
		if !n.tame || n.logWeight > float64(s.unit+400) {
			return shifts, nil
		}
		terms[j] = secularTerm{high: n.high, low: n.low, weight: n.weight.in(s.unit)}
	}
	moving = slices.DeleteFunc(slices.Clone(moving), func(i int) bool { return s.nodes[i].logGap < s.nodes[i].at.LogCentre()-85 })
	for sweep := 0; sweep < maxSweeps && len(moving) > 0; sweep++ {
		moving = slices.DeleteFunc(moving, func(i int) bool {
			if ctx.Err() != nil {
				return true
			}
			step, done := aberthStep(terms, i)
			if shift := terms[i].shift - step; taxicab(shift) < 0x1p400 {
				shifts[i], terms[i].shift, terms[s.conjugate(i)].shift = shift, shift, cmplx.Conj(shift)
				return done
			}
			return true
		})
	}
	return shifts, ctx.Err()
}

// A secularTerm is a node, its weight, and the offset from it of the current approximation.
type secularTerm struct{ high, low, weight, shift complex128 }

// aberthStep returns what to take from approximation i, and whether rounding hides any more progress.
func aberthStep(terms []secularTerm, i int) (step complex128, done bool) {
	own := terms[i]
	var sum, slope, repulsion complex128
	noise := 1.0
	for j := range terms {
		if j == i {
			continue
		}
		t := &terms[j]
		d := (own.high - t.high) + (own.low - t.low) + own.shift
		r := reciprocal(d)
		term := t.weight * r
		sum, slope, noise = sum+term, slope+term*r, noise+taxicab(term)
		if t.shift != 0 {
			repulsion += r - reciprocal(d-t.shift)
		}
	}
	// The pole at the root's own node is multiplied away.
	value := own.shift*(1+sum) + own.weight
	step = value / (1 + sum - own.shift*slope + value*repulsion)
	return step, taxicab(value) <= 0x1p-47*(taxicab(own.shift)*noise+taxicab(own.weight)) || taxicab(step) <= 0x1p-47*taxicab(own.shift)
}
