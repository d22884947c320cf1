package answer

import (
	"context"
	"errors"
	"math/big"
	"sync"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/ball"
	"github.com/slpc-dev/slpc/internal/bigint"
	"github.com/slpc-dev/slpc/internal/intpoly"
	"github.com/slpc-dev/slpc/ir"
)

var errInconsistent = errors.New("the representation contradicts itself, so a prime was unlucky; try another --seed")

// A quantity is a function on the points of a variety that has rational coefficients, so that it
// takes conjugate values at conjugate points.
type quantity struct {
	// enclose returns the value at a point. The radius tends to 0 as bits grow, and is meant to be
	// below 2^-bits, both absolutely and relatively.
	enclose func(ctx context.Context, p *point, bits int) (ball.Ball, error)
	// equals decides whether the value at a point is the given one.
	equals func(ctx context.Context, p *point, value *big.Rat) (bool, error)
	// countSquares returns how many different values the square takes at all roots.
	countSquares func(ctx context.Context) (int, error)
	// rationalBits is the accuracy at which a value is tried as a fraction, or 0 for never.
	rationalBits int
	// onAxis says, for each point, whether the value is real or imaginary. It is nil until needed.
	onAxis []bool
}

// An image returns a quantity in the ring of polynomials modulo a prime and the variety's
// polynomial. It reports false if the prime divides a denominator.
type image func(ctx context.Context, field ring.Prime, q poly.Quotient[uint64]) ([]uint64, bool, error)

// rationalBits returns the accuracy that shows any fraction of the given height, or as much as is
// cheap at the variety's degree.
func (v *variety) rationalBits(height int) int {
	const budget, least = 1 << 22, 112
	degree := v.rep.Distinct()
	return min(2*height+2*bigint.Margin+16, max(least, budget/degree/degree))
}

// byFactors returns an equals that finds, once for each value, the factor of the variety's
// polynomial at whose roots the quantity has it.
func byFactors(split func(ctx context.Context, value *big.Rat) (intpoly.Split, error)) func(context.Context, *point, *big.Rat) (bool, error) {
	var mutex sync.Mutex
	known := map[string]func() (intpoly.Split, error){}
	return func(ctx context.Context, p *point, value *big.Rat) (bool, error) {
		key := value.String()
		mutex.Lock()
		if known[key] == nil {
			known[key] = sync.OnceValues(func() (intpoly.Split, error) { return split(ctx, value) })
		}
		get := known[key]
		mutex.Unlock()
		s, err := get()
		if err != nil {
			return false, err
		}
		which, err := p.factor(ctx, s.Common, s.Rest)
		return which == 0, err
	}
}

// coordinate returns unknown i of the representation.
func (v *variety) coordinate(i int) *quantity {
	if v.isRoot(i) {
		return v.rootItself()
	}
	z, numerator, denominator := intpoly.Ring(), ball.Polynomial{Coefficients: v.rep.Numerators[i]}, v.rep.Denominators[i]
	type enclosure struct {
		ball.Ball
		bits int
	}
	best := make([]enclosure, len(v.points))
	height := max(bigint.MaxBits(numerator.Coefficients), denominator.BitLen()+bigint.MaxBits(v.derivative.Coefficients))
	return &quantity{
		enclose: func(ctx context.Context, p *point, bits int) (ball.Ball, error) {
			last, logSize := &best[p.index], 0.0
			if last.bits >= bits {
				return last.Ball, nil
			}
			if last.bits > 0 && last.ExcludesZero() {
				logSize = last.LogCentre()
			}
			field := ball.Field{Prec: uint(bits + 16 + int(max(logSize, 0)))}
			slope, err := p.slopeTo(ctx, v.derivative, float64(field.Prec))
			if err != nil {
				return slope, err
			}
			divisor := field.Mul(slope, field.Round(ball.Int(denominator)))
			top, err := p.value(ctx, numerator, divisor.LogCentre()+min(logSize, 0)-float64(bits)-2)
			if err != nil {
				return top, err
			}
			last.Ball, _ = field.Div(field.Round(top), divisor)
			last.bits = bits
			return last.Ball, nil
		},
		equals: byFactors(func(ctx context.Context, value *big.Rat) (intpoly.Split, error) {
			right := z.Scale(new(big.Int).Mul(value.Num(), denominator), v.derivative.Coefficients)
			return intpoly.GCD(ctx, v.rep.Minimal, z.Sub(z.Scale(value.Denom(), numerator.Coefficients), right))
		}),
		countSquares: v.squaresOf(v.key, func(_ context.Context, field ring.Prime, q poly.Quotient[uint64]) ([]uint64, bool, error) {
			x, ok := v.coordinatesModulo(field, q)
			if !ok {
				return nil, false, nil
			}
			return x[i], true, nil
		}),
		rationalBits: v.rationalBits(height),
	}
}

// isRoot reports whether unknown i is the separating form.
func (v *variety) isRoot(i int) bool {
	for j, c := range v.rep.Form {
		if j == i && c.Cmp(big.NewInt(1)) != 0 || j != i && c.Sign() != 0 {
			return false
		}
	}
	return len(v.rep.Form) == len(v.rep.Numerators)
}

// rootItself returns the quantity whose value at a root is that root. Every test on it is certain.
func (v *variety) rootItself() *quantity {
	f := v.rep.Minimal
	return &quantity{
		enclose: func(ctx context.Context, p *point, bits int) (ball.Ball, error) {
			err := p.root.Refine(ctx, bits+int(max(p.disk().LogMax(), 0)))
			return p.disk(), err
		},
		equals: func(_ context.Context, p *point, value *big.Rat) (bool, error) {
			re, _, radius := p.root.Disk()
			distance, _ := re.Rat(nil)
			limit, _ := radius.Rat(nil)
			return p.root.IsReal() && distance.Abs(distance.Sub(distance, value)).Cmp(limit) <= 0 && intpoly.HasRoot(f, value), nil
		},
		countSquares: func(ctx context.Context) (int, error) {
			// Two roots share a square when they are opposite.
			opposite, err := intpoly.GCD(ctx, f, intpoly.Mirror(f))
			return len(f) - 1 - (len(opposite.Common)-1)/2, err
		},
		rationalBits: v.rationalBits(f[len(f)-1].BitLen()),
	}
}

func (v *variety) coordinatesModulo(field ring.Prime, q poly.Quotient[uint64]) ([][]uint64, bool) {
	inverse, ok := q.Div(q.One(), intpoly.Reduce(field, v.derivative.Coefficients))
	coordinates := make([][]uint64, len(v.rep.Numerators))
	for i, numerator := range v.rep.Numerators {
		scale := field.Inv(field.FromBig(v.rep.Denominators[i]))
		if !ok || scale == 0 {
			return nil, false
		}
		coordinates[i] = q.Mul(q.Mul(intpoly.Reduce(field, numerator), q.Const(scale)), inverse)
	}
	return coordinates, true
}

// fraction takes a function of the unknowns that computes a numerator and a denominator. It returns
// the latter, and their quotient, which is 0 at the points that undefined marks by the time it is used.
func (v *variety) fraction(f *ir.Func, undefined []bool) (denominator, quotient *quantity) {
	key := v.key.With(f.String())
	balls := func(ctx context.Context, p *point, bits int) ([]ball.Ball, error) {
		inputs := make([]ball.Ball, len(v.coordinates))
		for i, x := range v.coordinates {
			var err error
			if inputs[i], err = x.enclose(ctx, p, bits); err != nil {
				return nil, err
			}
		}
		return ir.Eval(ctx, f, ball.Field{Prec: uint(bits)}, inputs)
	}
	images := func(ctx context.Context, field ring.Prime, q poly.Quotient[uint64]) ([][]uint64, bool, error) {
		inputs, ok := v.coordinatesModulo(field, q)
		if !ok {
			return nil, false, nil
		}
		// The only error but for the context's is a constant whose denominator the prime divides.
		outputs, err := ir.Eval(ctx, f, q, inputs)
		return outputs, err == nil, ctx.Err()
	}
	combined := func(onBalls func(*point, []ball.Ball, ball.Field) ball.Ball, onImages func(ring.Prime, poly.Quotient[uint64], [][]uint64) []uint64) *quantity {
		return v.fromImage(key, func(ctx context.Context, p *point, bits int) (ball.Ball, error) {
			parts, err := balls(ctx, p, bits)
			if err != nil {
				return ball.Ball{}, err
			}
			return onBalls(p, parts, ball.Field{Prec: uint(bits)}), nil
		}, func(ctx context.Context, field ring.Prime, q poly.Quotient[uint64]) ([]uint64, bool, error) {
			parts, ok, err := images(ctx, field, q)
			if !ok {
				return nil, false, err
			}
			return onImages(field, q, parts), true, nil
		})
	}
	denominator = combined(func(_ *point, parts []ball.Ball, _ ball.Field) ball.Ball { return parts[1] },
		func(_ ring.Prime, _ poly.Quotient[uint64], parts [][]uint64) []uint64 { return parts[1] })
	return denominator, combined(func(p *point, parts []ball.Ball, field ball.Field) ball.Ball {
		if undefined[p.index] {
			return field.Zero()
		}
		value, _ := field.Div(parts[0], parts[1])
		return value
	}, quotientOrZero)
}

// quotientOrZero returns what is n/d at the roots where d is not zero, and 0 at the others. Adding
// the factor of the former roots to d changes it only at the latter, where it makes it invertible.
func quotientOrZero(field ring.Prime, q poly.Quotient[uint64], parts [][]uint64) []uint64 {
	polys, n, d := poly.OverField[uint64](field), parts[0], parts[1]
	unit := q.Add(d, q.Reduce(polys.Quo(q.Modulus(), polys.GCD(q.Modulus(), d))))
	value, _ := q.Div(q.Mul(n, d), q.Mul(unit, unit))
	return value
}

// fromImage returns a quantity whose exact tests are made modulo the key's primes.
func (v *variety) fromImage(key intpoly.Key, enclose func(context.Context, *point, int) (ball.Ball, error), image image) *quantity {
	return &quantity{
		enclose: enclose, countSquares: v.squaresOf(key, image),
		equals: byFactors(func(ctx context.Context, value *big.Rat) (intpoly.Split, error) {
			return intpoly.CommonFactor(ctx, key, v.rep.Minimal, func(field ring.Prime, f []uint64) ([]uint64, bool, error) {
				q, err := poly.NewQuotient[uint64](field, f)
				if err != nil {
					return nil, false, err
				}
				g, defined, err := image(ctx, field, q)
				constant, ok := q.FromRat(value)
				return q.Sub(g, constant), defined && ok, err
			})
		}),
	}
}
