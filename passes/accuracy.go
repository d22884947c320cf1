package passes

import (
	"context"
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/ir"
)

// ErrNotMeasured is the error of asking for the accuracy of a function that is not over float32 or
// float64, or is too long to run at high precision.
var ErrNotMeasured = errors.New("accuracy is measured for float32 and float64 functions of up to 2 million operations")

const (
	maxMeasuredLength = 2_000_000
	referenceBits     = 320
)

// Errors sums up relative errors. One that passes 1, where no digit is right, counts as 1.
type Errors struct {
	// Samples is the number of values compared. Without any, the other fields mean nothing.
	Samples int     `json:"samples"`
	Median  float64 `json:"median"`
	Worst   float64 `json:"worst"`
}

// Accuracy is how far rounding takes the outputs of a function from their true values.
type Accuracy struct {
	// Random is for all outputs at points drawn from the cube [-1, 1]^n.
	Random Errors `json:"random"`
	// NearRoots is for one output at a time, within about 1e-6 (for float32, 1e-3) of where it changes sign.
	NearRoots Errors `json:"near_roots"`
}

// AccuracyPoints returns a number of points at which [MeasureAccuracy] takes a fraction of a second, if any does.
func AccuracyPoints(f *ir.Func) int { return int(min(max(100_000/(f.UnrolledLen()+1), 2), 64)) }

// MeasureAccuracy runs f in its floating type, without fusing, and compares that with a run at 320
// bits. Equal functions are tried at the same points, so that levels can be compared.
func MeasureAccuracy(ctx context.Context, f *ir.Func, points int) (Accuracy, error) {
	switch {
	case f.Domain.Kind != ir.Real || f.Domain.Bits == 0 || f.UnrolledLen() > maxMeasuredLength:
		return Accuracy{}, ErrNotMeasured
	case f.Domain.Bits == 32:
		return measureAccuracy[float32](ctx, f, points, 10)
	}
	return measureAccuracy[float64](ctx, f, points, 20)
}

// reference is big floats that underflow and overflow, though far later than a machine's. Without
// that, a sum with x^1000000000 would shift by as many bits.
type reference struct{ ring.BigFloat }

func (r reference) Mul(a, b *big.Float) *big.Float { return bounded(r.BigFloat.Mul(a, b)) }
func (r reference) Exp(a *big.Float) *big.Float    { return bounded(r.BigFloat.Exp(a)) }

func (r reference) Div(a, b *big.Float) (*big.Float, bool) {
	quotient, ok := r.BigFloat.Div(a, b)
	return bounded(quotient), ok
}

func bounded(x *big.Float) *big.Float {
	const maxExponent = 1 << 13
	switch exponent := x.MantExp(nil); {
	case exponent > maxExponent:
		return x.SetInf(false)
	case exponent < -maxExponent:
		return x.SetInt64(0)
	}
	return x
}

// gauge runs one function both ways.
type gauge[T float32 | float64] struct {
	ctx     context.Context
	rounded *ir.Interpreter[T]
	precise *ir.Interpreter[*big.Float]
	err     error
}

func measureAccuracy[T float32 | float64](ctx context.Context, f *ir.Func, points, halvings int) (Accuracy, error) {
	rounded, err := ir.NewInterpreter(f, ring.Float[T]{})
	if err != nil {
		return Accuracy{}, err
	}
	precise, err := ir.NewInterpreter(f, reference{ring.BigFloat{Prec: referenceBits}})
	if err != nil {
		return Accuracy{}, err
	}
	g := &gauge[T]{ctx: ctx, rounded: rounded, precise: precise}
	var random, nearRoots []float64
	for k := 0; k < points && len(f.Outputs) > 0 && g.err == nil; k++ {
		rng := rand.New(rand.NewPCG(1, uint64(k)))
		draw := func() []T {
			point := make([]T, f.NumInputs())
			for i := range point {
				point[i] = T(rng.Int64N(1<<54)-1<<53) / (1 << 53)
			}
			return point
		}
		start, output := draw(), rng.IntN(len(f.Outputs))
		random = append(random, g.errors(start)...)
		if root := g.approachRoot(start, draw, output, halvings); root != nil {
			if errs := g.errors(root); errs != nil {
				nearRoots = append(nearRoots, errs[output])
			}
		}
	}
	return Accuracy{summarize(random), summarize(nearRoots)}, g.err
}

func (g *gauge[T]) run(point []T) ir.Result[T] {
	result, err := g.rounded.Run(g.ctx, point)
	if err != nil {
		g.err = err
	}
	return result
}

// approachRoot bisects between start and a point where the output has the other sign, if it finds one.
func (g *gauge[T]) approachRoot(start []T, draw func() []T, output, halvings int) []T {
	sign := func(point []T) int {
		switch result := g.run(point); {
		case result.OK && result.Values[output] > 0:
			return 1
		case result.OK && result.Values[output] < 0:
			return -1
		}
		return 0
	}
	const tries = 8
	startSign := sign(start)
	for range tries {
		end := draw()
		if sign(end)*startSign >= 0 {
			continue
		}
		for range halvings {
			middle := make([]T, len(start))
			for i := range middle {
				middle[i] = (start[i] + end[i]) / 2
			}
			if sign(middle) == startSign {
				start = middle
			} else {
				end = middle
			}
		}
		return start
	}
	return nil
}

// errors returns the relative error of each output, with NaN where the true value is undefined or
// beyond the range of the type. It returns nil where the function fails.
func (g *gauge[T]) errors(point []T) []float64 {
	exact := make([]*big.Float, len(point))
	for i, x := range point {
		exact[i] = big.NewFloat(float64(x))
	}
	want, err := g.precise.Run(g.ctx, exact)
	if err != nil {
		g.err = err
	}
	got := g.run(point)
	if !want.OK || !got.OK {
		return nil
	}
	errs := make([]float64, len(got.Values))
	for i, value := range got.Values {
		truth, x := want.Values[i], float64(value)
		switch nearest, _ := truth.Float64(); {
		case math.IsInf(float64(T(nearest)), 0) || T(nearest) == 0 && x == 0:
			errs[i] = math.NaN()
		case math.IsInf(x, 0) || math.IsNaN(x) || nearest == 0:
			errs[i] = 1
		default:
			difference, _ := new(big.Float).Sub(truth, big.NewFloat(x)).Float64()
			errs[i] = min(math.Abs(difference/nearest), 1)
		}
	}
	return errs
}

func summarize(errs []float64) Errors {
	errs = slices.DeleteFunc(errs, math.IsNaN)
	if len(errs) == 0 {
		return Errors{}
	}
	slices.Sort(errs)
	return Errors{len(errs), errs[len(errs)/2], errs[len(errs)-1]}
}
