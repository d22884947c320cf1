package codegen

import (
	"context"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/capped"
	"github.com/slpc-dev/slpc/ir"
)

// sample is a point and what the interpreter says a function gives there.
type sample struct {
	in   []*big.Rat
	want []gaussian
	// counts is as in [ir.Result].
	counts []int
	// tolerance bounds the rounding error of each output. It is nil in an exact type.
	tolerance []float64
}

type gaussian = ring.Pair[*big.Rat]

const (
	samplesWanted = 3
	samplesTried  = 24
	// exactBits is the size at which exact values give way to 512-bit floating point.
	exactBits = 1 << 15
)

// samples returns seeded points at which a function is defined. Values come from the function as it was
// written, and tolerances from the one that is compiled.
func (g *generator) samples(written, compiled *ir.Func) (found []sample) {
	random := rand.New(rand.NewPCG(1, uint64(written.NumInputs())))
	for try := 0; try < samplesTried && len(found) < samplesWanted; try++ {
		var s sample
		for range written.NumInputs() {
			s.in = append(s.in, g.randomInput(random, try))
		}
		if g.evaluate(written, &s) && (written.Domain.Exact() || g.bound(compiled, &s)) {
			found = append(found, s)
		}
	}
	return found
}

// randomInput is exact in every type. Later tries keep to tamer points.
func (g *generator) randomInput(random *rand.Rand, try int) *big.Rat {
	switch d := g.Type.Domain(); {
	case d.Kind == ir.Modular:
		return new(big.Rat).SetUint64(random.Uint64N(d.Modulus))
	case d.Exact() && try < samplesTried/2:
		return big.NewRat(random.Int64N(41)-20, 1)
	case d.Exact():
		return big.NewRat(random.Int64N(3)-1, 1)
	case try < samplesTried/2:
		return big.NewRat(random.Int64N(257)-128, 64)
	}
	return big.NewRat(random.Int64N(64)+1, 64)
}

func interpret[T any](ctx context.Context, f *ir.Func, r ring.Ring[T], in []*big.Rat) (ir.Result[T], bool) {
	it, err := ir.NewInterpreter(f, r)
	if err != nil {
		return ir.Result[T]{}, false
	}
	inputs := make([]T, len(in))
	for i, q := range in {
		inputs[i], _ = r.FromRat(q)
	}
	result, err := it.Run(ctx, inputs)
	return result, err == nil && result.OK
}

// record runs f over r and keeps the result in s. convert returns a nil real part for a value that is not finite.
func record[T any](ctx context.Context, f *ir.Func, r ring.Ring[T], s *sample, convert func(T) gaussian) bool {
	result, ok := interpret(ctx, f, r, s.in)
	s.want, s.counts = nil, result.Counts
	for _, v := range result.Values {
		s.want = append(s.want, convert(v))
	}
	return ok && !slices.ContainsFunc(s.want, func(z gaussian) bool { return z.Re == nil || z.Im == nil })
}

// strictQ also gives up on a zero divisor in a floating domain, which would go on with an infinity.
type strictQ struct {
	capped.Q
	exact bool
}

func (q strictQ) Div(a, b *big.Rat) (*big.Rat, bool) {
	if b.Sign() == 0 && !q.exact {
		q.Exceeded()
	}
	return q.Q.Div(a, b)
}

func (g *generator) evaluate(f *ir.Func, s *sample) bool {
	realPart := func(q *big.Rat) gaussian { return gaussian{Re: q, Im: new(big.Rat)} }
	if field, err := ring.NewPrime(g.Type.Modulus); err == nil {
		return record(g.ctx, f, field, s, func(v uint64) gaussian { return realPart(new(big.Rat).SetUint64(v)) })
	}
	ctx, giveUp := context.WithCancel(g.ctx)
	defer giveUp()
	q := strictQ{capped.Q{Bits: exactBits, Exceeded: giveUp}, f.Domain.Exact()}
	if f.Domain.Kind == ir.Complex {
		return !f.Uses(ir.OpRoutine) && record(ctx, f, ring.Gaussian[*big.Rat]{Base: q}, s, func(z gaussian) gaussian { return z }) && ctx.Err() == nil ||
			record(g.ctx, f, ring.Complex{}, s, func(z complex128) gaussian {
				return gaussian{Re: new(big.Rat).SetFloat64(real(z)), Im: new(big.Rat).SetFloat64(imag(z))}
			})
	}
	if record(ctx, f, q, s, realPart) && ctx.Err() == nil {
		return true
	}
	return !f.Domain.Exact() && record(g.ctx, f, ring.BigFloat{Prec: 512}, s, func(x *big.Float) gaussian {
		if e := x.MantExp(nil); e < -exactBits {
			return realPart(new(big.Rat))
		} else if e > exactBits {
			return gaussian{}
		}
		q, _ := x.Rat(nil)
		return realPart(q)
	})
}

// bound sets the tolerances from the width of an interval evaluation, which covers any rounding to float64,
// fused or not. It refuses a point at which that is too wide to say anything.
func (g *generator) bound(f *ir.Func, s *sample) bool {
	scale, epsilon, limit := 4.0, 0x1p-52, math.MaxFloat64/4
	if g.Type.Kind == Float32 {
		scale, epsilon, limit = 0x1p31, 0x1p-23, math.MaxFloat32/4
	}
	widths := make([]float64, len(s.want))
	width := func(x ring.Interval) float64 { return x.Hi - x.Lo }
	enclosed := false
	switch {
	case f.Uses(ir.OpRoutine, ir.OpSin, ir.OpCos, ir.OpExp, ir.OpLog):
		// These enclosures depend on the port or on the number of rounds, so a fixed share of the digits stands in.
	case f.Domain.Kind == ir.Complex:
		var result ir.Result[ring.Pair[ring.Interval]]
		result, enclosed = interpret(g.ctx, f, ring.Gaussian[ring.Interval]{Base: ring.Intervals{}}, s.in)
		for i, z := range result.Values {
			widths[i] = width(z.Re) + width(z.Im)
		}
	default:
		var result ir.Result[ring.Interval]
		result, enclosed = interpret(g.ctx, f, ring.Intervals{}, s.in)
		for i, x := range result.Values {
			widths[i] = width(x)
		}
	}
	for i, z := range s.want {
		re, _ := z.Re.Float64()
		im, _ := z.Im.Float64()
		size := math.Abs(re) + math.Abs(im)
		tolerance := float64(scale*widths[i]) + float64(64*epsilon*max(size, 1))
		if !enclosed {
			tolerance = math.Sqrt(epsilon) * 16 * max(size, 1)
		}
		if size > limit || !(tolerance <= max(size, 1)/8) {
			return false
		}
		s.tolerance = append(s.tolerance, tolerance)
	}
	return true
}
