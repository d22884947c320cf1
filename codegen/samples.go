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

// IfPivot compares sizes in a floating domain, as the generated code does.
func (q strictQ) IfPivot(candidate, current, a, b *big.Rat) *big.Rat {
	if q.exact {
		return ring.IfPivot(q.Q, candidate, current, a, b)
	}
	return q.IfLess(q.Abs(current), q.Abs(candidate), a, b)
}

// strictGaussian stands for complex128.
type strictGaussian struct{ ring.Gaussian[*big.Rat] }

func (strictGaussian) IfPivot(candidate, current, a, b gaussian) gaussian {
	var q ring.Q
	size := func(z gaussian) *big.Rat { return q.Add(q.Abs(z.Re), q.Abs(z.Im)) }
	if size(current).Cmp(size(candidate)) < 0 {
		return a
	}
	return b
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
		return !f.Uses(ir.OpRoutine) && record(ctx, f, strictGaussian{ring.Gaussian[*big.Rat]{Base: q}}, s, func(z gaussian) gaussian { return z }) && ctx.Err() == nil ||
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

// bound sets the tolerances, and refuses a point at which rounding decides the result.
func (g *generator) bound(f *ir.Func, s *sample) bool {
	scale, epsilon, limit := 4.0, 0x1p-52, math.MaxFloat64/4
	if g.Type.Kind == Float32 {
		scale, epsilon, limit = 0x1p31, 0x1p-23, math.MaxFloat32/4
	}
	want := make([]complex128, len(s.want))
	for i, z := range s.want {
		re, _ := z.Re.Float64()
		im, _ := z.Im.Float64()
		if want[i] = complex(re, im); magnitude(want[i]) > limit {
			return false
		}
	}
	size := func(i int) float64 { return max(magnitude(want[i]), 1) }
	// The width of an enclosure covers any rounding, fused or not.
	widths := g.enclosureWidths(f, s.in)
	for i, width := range widths {
		if tolerance := float64(scale*width) + float64(64*epsilon*size(i)); tolerance <= size(i)/8 {
			s.tolerance = append(s.tolerance, tolerance)
		}
	}
	if len(s.tolerance) == len(want) {
		return true
	}
	// Iterations widen enclosures without end. A fixed share of the digits stands in, where one run
	// in floating point keeps well within it.
	s.tolerance = nil
	for i, got := range g.rounded(f, s.in) {
		if tolerance := math.Sqrt(epsilon) * 16 * size(i); magnitude(got-want[i]) <= tolerance/256 {
			s.tolerance = append(s.tolerance, tolerance)
		}
	}
	return len(s.tolerance) == len(want)
}

func magnitude(z complex128) float64 { return math.Abs(real(z)) + math.Abs(imag(z)) }

// outputs returns the converted values of f over r, or nil if it fails there.
func outputs[T, U any](ctx context.Context, f *ir.Func, r ring.Ring[T], in []*big.Rat, convert func(T) U) (converted []U) {
	if result, ok := interpret(ctx, f, r, in); ok {
		for _, v := range result.Values {
			converted = append(converted, convert(v))
		}
	}
	return converted
}

// enclosureWidths returns nil where an enclosure would depend on the port or on a number of rounds.
func (g *generator) enclosureWidths(f *ir.Func, in []*big.Rat) []float64 {
	width := func(x ring.Interval) float64 { return x.Hi - x.Lo }
	switch {
	case f.Uses(ir.OpRoutine, ir.OpSin, ir.OpCos, ir.OpExp, ir.OpLog):
		return nil
	case f.Domain.Kind == ir.Complex:
		return outputs(g.ctx, f, ring.Gaussian[ring.Interval]{Base: ring.Intervals{}}, in, func(z ring.Pair[ring.Interval]) float64 {
			return width(z.Re) + width(z.Im)
		})
	}
	return outputs(g.ctx, f, ring.Intervals{}, in, width)
}

// rounded runs f in the machine type that is nearest to the element type.
func (g *generator) rounded(f *ir.Func, in []*big.Rat) []complex128 {
	switch g.Type.Kind {
	case Complex128:
		return outputs(g.ctx, f, ring.Complex{}, in, func(z complex128) complex128 { return z })
	case Float32:
		return outputs(g.ctx, f, ring.Float[float32]{}, in, func(x float32) complex128 { return complex(float64(x), 0) })
	}
	return outputs(g.ctx, f, ring.Float[float64]{}, in, func(x float64) complex128 { return complex(x, 0) })
}
