package eigen

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/slpc-dev/slpc/algebra/matrix"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/terms"
)

const (
	// wantedBits is the relative accuracy of every coordinate of a root that is accepted.
	wantedBits = 56
	// safety is the bits that error estimates allow for the sums over terms and over equations.
	safety      = 6
	newtonSteps = 20
	// A start that satisfies the equations to fewer bits than this is not worth the steps.
	hopeless = 5
)

// polisher runs Newton's method at one precision.
type polisher[T any] struct {
	complexes[T]
	vars  int
	polys []poly.Sparse[T]
	sizes [][]float64 // the logarithms of the coefficients
}

// newPolisher returns nil if the precision cannot hold the coefficients.
func newPolisher[T any](r reals[T], s *scaled) *polisher[T] {
	polys, ok := terms.Convert(r, s.polys)
	if !ok {
		return nil
	}
	return &polisher[T]{newComplexes(r), s.vars, polys, mapSlice(polys, func(p poly.Sparse[T]) []float64 {
		return mapSlice(p, func(term poly.Term[T]) float64 { return r.log2(term.Coef) })
	})}
}

// evaluate returns the values at x, and adds the derivatives to jacobian if that has rows.
func (p *polisher[T]) evaluate(x []ring.Pair[T], jacobian matrix.Dense[ring.Pair[T]]) []ring.Pair[T] {
	powers := make([][]ring.Pair[T], len(x))
	power := func(j int, e uint32) ring.Pair[T] {
		if powers[j] == nil {
			powers[j] = []ring.Pair[T]{p.One(), x[j]}
		}
		for len(powers[j]) <= int(e) {
			powers[j] = append(powers[j], p.Mul(powers[j][len(powers[j])-1], x[j]))
		}
		return powers[j][e]
	}
	values, before := ring.Zeros(p, len(p.polys)), make([]ring.Pair[T], len(x))
	for k, f := range p.polys {
		for _, term := range f {
			product := p.real(term.Coef)
			for j, e := range term.Exp {
				if e > 0 {
					before[j], product = product, p.Mul(product, power(j, e))
				}
			}
			values[k] = p.Add(values[k], product)
			for j, after := len(x)-1, p.One(); j >= 0 && jacobian.Rows > 0; j-- {
				if e := term.Exp[j]; e > 0 {
					slope := p.Mul(before[j], after)
					if e > 1 {
						slope = p.Mul(slope, p.Mul(p.FromInt(int64(e)), power(j, e-1)))
					}
					jacobian.Set(k, j, p.Add(jacobian.At(k, j), slope))
					after = p.Mul(after, power(j, e))
				}
			}
		}
	}
	return values
}

func (p *polisher[T]) values(x []ring.Pair[T]) []ring.Pair[T] {
	return p.evaluate(x, matrix.Dense[ring.Pair[T]]{})
}

// largestTerms returns the logarithm of the largest term of each equation, where no coordinate
// counts as smaller than 2^floor.
func (p *polisher[T]) largestTerms(x []ring.Pair[T], floor float64) []float64 {
	logs, largest := mapSlice(x, p.logModulus), make([]float64, len(p.polys))
	for k, f := range p.polys {
		largest[k] = math.Inf(-1)
		for t, term := range f {
			size := p.sizes[k][t]
			for j, e := range term.Exp {
				if e > 0 {
					size += float64(e) * max(logs[j], floor)
				}
			}
			largest[k] = max(largest[k], size)
		}
	}
	return largest
}

// backwardError returns the logarithm of the largest value of an equation over its largest term.
func (p *polisher[T]) backwardError(x []ring.Pair[T], floor float64) float64 {
	worst, largest := math.Inf(-1), p.largestTerms(x, floor)
	for k, value := range p.values(x) {
		if !p.IsZero(value) {
			worst = max(worst, p.log2(value)-largest[k])
		}
	}
	return worst
}

// linearize returns the values at x and a left inverse of the Jacobian, or false.
func (p *polisher[T]) linearize(ctx context.Context, x []ring.Pair[T]) ([]ring.Pair[T], matrix.Dense[ring.Pair[T]], bool) {
	jacobian := matrix.New(p, len(p.polys), p.vars)
	values := p.evaluate(x, jacobian)
	// Rows of equal size make partial pivoting, and the normal equations, independent of scaling.
	weights := matrix.New(p, jacobian.Rows, jacobian.Rows)
	for k := range jacobian.Rows {
		size := slices.Max(mapSlice(jacobian.Row(k), p.log2))
		if size-size != 0 {
			continue
		}
		weights.Set(k, k, p.real(p.powerOfTwo(-size)))
		for j, entry := range jacobian.Row(k) {
			jacobian.Set(k, j, p.Mul(entry, weights.At(k, k)))
		}
	}
	if jacobian.Rows > p.vars {
		adjoint := matrix.Tabulate(p.vars, jacobian.Rows, func(j, k int) ring.Pair[T] { return p.conj(jacobian.At(k, j)) })
		jacobian, _ = matrix.Mul(p, adjoint, jacobian)
		weights, _ = matrix.Mul(p, adjoint, weights)
	}
	inverse, err := matrix.Solve(ctx, p, jacobian, weights)
	return values, inverse, err == nil
}

// polish returns the simple root that Newton's method reaches from start, or nil if it reaches
// none, or this precision cannot tell the root from a cluster.
func (p *polisher[T]) polish(ctx context.Context, start vector) *root {
	if x := p.load(start); p.backwardError(x, 0) < -hopeless {
		return p.newton(ctx, x)
	}
	return nil
}

// newton is polish for any start, which it overwrites.
func (p *polisher[T]) newton(ctx context.Context, x []ring.Pair[T]) *root {
	bits := p.reals.bits()
	var inverse matrix.Dense[ring.Pair[T]]
	var values []ring.Pair[T]
	errors, settled := make([]float64, p.vars), false
	for range newtonSteps {
		if settled {
			values = p.values(x)
		} else {
			var ok bool
			if values, inverse, ok = p.linearize(ctx, x); !ok {
				return nil
			}
			p.propagateRounding(errors, inverse, p.largestTerms(x, -bits))
		}
		converged := true
		settled = true
		for j, step := range matrix.MulVec(p, inverse, values) {
			x[j] = p.Sub(x[j], step)
			size := p.log2(step)
			if !(size < math.Inf(1)) || math.IsNaN(errors[j]) {
				return nil
			}
			converged = converged && size <= errors[j]
			settled = settled && size <= errors[j]+bits*0.6 && errors[j] < p.log2(x[j])-bits*0.8
		}
		if converged {
			return p.accept(x, errors, inverse)
		}
	}
	return nil
}

// propagateRounding estimates how far rounding in the largest terms moves each coordinate.
func (p *polisher[T]) propagateRounding(errors []float64, inverse matrix.Dense[ring.Pair[T]], largest []float64) {
	for j := range errors {
		errors[j] = math.Inf(-1)
		for k, entry := range inverse.Row(j) {
			errors[j] = max(errors[j], p.log2(entry)+largest[k]-p.reals.bits()+safety)
		}
	}
}

// accept returns a converged point as a simple root if it is accurate and isolated. It is isolated
// if the same inverse Jacobian undoes a displacement far larger than the error, which it cannot do
// at a multiple root or in a cluster.
func (p *polisher[T]) accept(x []ring.Pair[T], errors []float64, inverse matrix.Dense[ring.Pair[T]]) *root {
	r := p.round(x, errors, 1)
	if r == nil {
		return nil
	}
	units, relative := mapSlice(p.load(r.at), p.log2), math.Inf(-1)
	for j, unit := range units {
		if math.IsInf(unit, -1) {
			units[j] = 0
		}
		relative = max(relative, errors[j]-units[j])
	}
	radius := max(relative, -p.reals.bits()) + 8
	if !(radius < -wantedBits/2) {
		return nil
	}
	moved := slices.Clone(x)
	for j := range moved {
		direction := ring.Pair[T]{Re: p.reals.fromBig(big.NewFloat(math.Cos(float64(j + 1)))), Im: p.reals.fromBig(big.NewFloat(math.Sin(float64(j + 1))))}
		moved[j] = p.Add(x[j], p.Mul(direction, p.real(p.powerOfTwo(units[j]+radius))))
	}
	for j, step := range matrix.MulVec(p, inverse, p.values(moved)) {
		if !(p.log2(p.Sub(p.Sub(moved[j], step), x[j])) < units[j]+radius-3) {
			return nil
		}
	}
	// The condition number is the error over the rounding that caused it, in the coordinates that are not zero.
	r.condition, errors = 1, slices.Clone(errors)
	p.propagateRounding(errors, inverse, p.largestTerms(p.load(r.at), math.Inf(-1)))
	for j, z := range r.at {
		if !isZero(z) {
			r.condition = max(r.condition, math.Exp2(min(errors[j]-units[j]+p.reals.bits()-safety, 1023)))
		}
	}
	return r
}

// round sets to zero what lies within its error of zero, and returns a root if all else is
// accurate and the equations still hold term by term.
func (p *polisher[T]) round(x []ring.Pair[T], errors []float64, multiplicity int) *root {
	x, short := slices.Clone(x), slices.Clone(x)
	for j := range x {
		for _, part := range []*T{&x[j].Re, &x[j].Im} {
			if p.reals.log2(*part) <= errors[j]+1 {
				*part = p.Base.Zero()
			}
		}
		if !p.IsZero(x[j]) && !(errors[j] <= p.log2(x[j])-wantedBits) {
			return nil
		}
	}
	at := p.store(x)
	if at == nil || !(p.backwardError(x, math.Inf(-1)) <= -wantedBits) {
		return nil
	}
	toFloat64 := func(a *big.Float) T { return p.reals.fromBig(new(big.Float).SetPrec(53).Set(a)) }
	for j, z := range at {
		short[j] = ring.Pair[T]{Re: toFloat64(z.Re), Im: toFloat64(z.Im)}
	}
	return &root{at, errors, multiplicity, math.Exp2(p.backwardError(short, math.Inf(-1))), math.Inf(1)}
}
