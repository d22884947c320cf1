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
	// The reference run takes from the first to the second number of bits.
	minReferenceBits = 320
	maxReferenceBits = 1 << 13
	// rootReach is how far from the cube roots are looked for, if it holds none.
	rootReach = 16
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
	// NearRoots is for one output at a time, within about 1e-6 (for float32, 1e-3) of where it changes sign or touches zero.
	NearRoots Errors `json:"near_roots"`
}

// AccuracyPoints returns a number of points at which [MeasureAccuracy] takes a fraction of a second, if any does.
func AccuracyPoints(f *ir.Func) int { return int(min(max(100_000/(f.UnrolledLen()+1), 2), 64)) }

// MeasureAccuracy runs f in its floating type, without fusing, and compares that with a run at 320
// bits or more. Equal functions are tried at the same points, so that levels can be compared.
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
	g := &gauge[T]{ctx: ctx, rounded: rounded}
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
		if k == 0 {
			if err := g.calibrate(f, start); err != nil {
				return Accuracy{}, err
			}
		}
		random = append(random, g.errors(start)...)
		root := g.approachRoot(start, draw, output, halvings)
		if root == nil {
			root = g.descend(start, draw(), output, halvings)
		}
		if root != nil {
			if errs := g.errors(root); errs != nil {
				nearRoots = append(nearRoots, errs[output])
			}
		}
	}
	return Accuracy{summarize(random), summarize(nearRoots)}, g.err
}

// calibrate picks the precision of the reference: enough to hold the largest and the smallest
// constant in one sum, and then so much that twice as much gives the same values at a point.
func (g *gauge[T]) calibrate(f *ir.Func, point []T) error {
	widest := 0
	for _, callee := range ir.Reachable(f) {
		for _, q := range callee.Consts {
			widest = max(widest, q.Num().BitLen()-q.Denom().BitLen(), q.Denom().BitLen()-q.Num().BitLen())
		}
	}
	var last []*big.Float
	for bits := min(minReferenceBits+2*widest, maxReferenceBits); bits <= maxReferenceBits; bits *= 2 {
		precise, err := ir.NewInterpreter(f, reference{ring.BigFloat{Prec: uint(bits)}})
		if err != nil {
			return err
		}
		result, err := precise.Run(g.ctx, widen(point))
		if err != nil || g.precise != nil && slices.EqualFunc(last, result.Values, roundAlike[T]) {
			return err
		}
		g.precise, last = precise, result.Values
	}
	return nil
}

func roundAlike[T float32 | float64](a, b *big.Float) bool {
	x, _ := a.Float64()
	y, _ := b.Float64()
	return T(x) == T(y)
}

func widen[T float32 | float64](point []T) []*big.Float {
	wide := make([]*big.Float, len(point))
	for i, x := range point {
		wide[i] = big.NewFloat(float64(x))
	}
	return wide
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
	for try := range 2 * tries {
		end := draw()
		for i := 0; i < len(end) && try >= tries; i++ {
			end[i] *= rootReach
		}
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

// descend looks along a line through start for a root without a change of sign, by ternary search.
func (g *gauge[T]) descend(start, direction []T, output, halvings int) []T {
	at := func(t T) []T {
		point := make([]T, len(start))
		for i := range point {
			point[i] = start[i] + T(t*direction[i]) //nolint:unconvert // it stops fusing
		}
		return point
	}
	size := func(t T) float64 {
		if result := g.run(at(t)); result.OK {
			return math.Abs(float64(result.Values[output]))
		}
		return math.NaN()
	}
	low, high := T(-rootReach), T(rootReach)
	for range 2 * halvings {
		if third := (high - low) / 3; size(low+third) < size(high-third) {
			high -= third
		} else {
			low += third
		}
	}
	if low > -rootReach && high < rootReach && size(low) < math.Ldexp(size(0), -halvings) {
		return at(low)
	}
	return nil
}

// errors returns the relative error of each output, with NaN where the true value is undefined or
// beyond the range of the type. It returns nil where the function fails.
func (g *gauge[T]) errors(point []T) []float64 {
	want, err := g.precise.Run(g.ctx, widen(point))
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
