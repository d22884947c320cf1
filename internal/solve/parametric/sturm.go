package parametric

import (
	"math/big"
	"slices"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/ir"
)

// The steps in one call of a repeated kernel.
const (
	bisectSteps = 3
	refineSteps = 2
)

// chain is a Sturm sequence as a recurrence between monic polynomials of every degree:
// p[k] = (t - shifts[k])·p[k+1] - links[k]·p[k+2], from p[0] down to p[n] = 1.
type chain[T any] struct {
	shifts, links []T
	// terms holds for each link the three values that it is the sum of, up to sign.
	terms [][]T
}

// sturm returns the chain of a monic polynomial, which is given without its leading 1. The chain
// exists only if no link is zero.
func sturm[T any](r ring.Ring[T], quo func(a, b T) T, polynomial []T) (c chain[T]) {
	n := len(polynomial)
	// Coefficients are listed from the top, after the leading 1, and padded with a zero.
	upper, lower := append(slices.Clone(polynomial), r.Zero()), make([]T, n)
	slices.Reverse(upper[:n])
	for k := range lower {
		lower[k] = r.Mul(upper[k], quo(r.FromInt(int64(n-1-k)), r.FromInt(int64(n))))
	}
	for {
		shift := r.Sub(lower[0], upper[0])
		if c.shifts = append(c.shifts, shift); len(lower) == 1 {
			return c
		}
		rest := make([]T, len(lower)-1)
		for k := range rest {
			rest[k] = r.Sub(r.Sub(lower[k+1], upper[k+1]), r.Mul(shift, lower[k]))
		}
		c.links, c.terms = append(c.links, rest[0]), append(c.terms, []T{lower[1], upper[1], r.Mul(shift, lower[0])})
		scale := quo(r.One(), rest[0])
		for k, a := range rest[1:] {
			rest[k] = r.Mul(a, scale)
		}
		rest[len(rest)-1] = r.Zero()
		upper, lower = lower, rest
	}
}

// polynomialOf undoes [sturm], but keeps the leading 1.
func polynomialOf(b *ir.Builder, c chain[ir.Value]) []ir.Value {
	lower, current := []ir.Value(nil), []ir.Value{b.One()}
	for k, shift := range slices.Backward(c.shifts) {
		next := append([]ir.Value{b.Zero()}, current...)
		for j, a := range current {
			next[j] = b.Sub(next[j], b.Mul(shift, a))
		}
		for j, a := range lower {
			next[j] = b.Sub(next[j], b.Mul(c.links[k], a))
		}
		lower, current = current, next
	}
	return current
}

// hasChain reports whether a polynomial has distinct roots and a remainder of every degree.
func hasChain(field ring.Prime, polynomial []uint64) bool {
	return !slices.Contains(sturm(field, func(a, b uint64) uint64 { return field.Mul(a, field.Inv(b)) }, polynomial).links, 0)
}

// signsOf returns the weight, 1 or -1, of a sign change between each two neighbours in the chain.
// The number of real roots is their sum.
func signsOf(b *ir.Builder, c chain[ir.Value]) (signs []ir.Value, count ir.Value) {
	signs, count = []ir.Value{b.One()}, b.One()
	for k, link := range c.links {
		signs = append(signs, b.IfLess(link, b.Zero(), b.Neg(signs[k]), signs[k]))
		count = b.Add(count, signs[k+1])
	}
	return signs, count
}

// buildChain returns the Chain kernel. It trusts the count of real roots only if the count stays the
// same when the polynomial moves either way by far more than its estimated error.
func buildChain(n int) (*ir.Func, error) {
	b := newKernel()
	inputs := b.Inputs(2*n + 2)
	plain, gauge, shaken := inputs[:n], b.Abs(inputs[n]), inputs[n+1:]
	// A pivot that is only rounding error may hide further solutions, yet leave the polynomial steady.
	sure := []ir.Value{b.Less(b.Abs(b.Sub(b.Abs(shaken[n]), gauge)), b.Mul(gauge, powerOfTwo(b, shakeBits-12)))}
	c := sturm(b, b.Quo, plain)
	rebuilt := polynomialOf(b, c)
	var moved [4][]ir.Value
	padded := slices.Concat([]ir.Value{b.Zero()}, plain, []ir.Value{b.One()})
	for k, a := range plain {
		difference := b.Mul(b.Sub(shaken[k], a), powerOfTwo(b, -shakeBits))
		size := b.Add(b.Abs(a), b.Sqrt(b.Abs(b.Mul(padded[k], padded[k+2]))))
		sure = append(sure, b.Not(b.Less(b.Mul(size, powerOfTwo(b, -14)), b.Abs(difference))))
		// The chain adds an error of its own, even to a coefficient that is always zero.
		difference = b.Add(difference, b.Mul(b.Sub(rebuilt[k], a), powerOfTwo(b, -2)))
		sure = append(sure, b.Or(b.EqualsZero(size), b.Less(b.Abs(difference), b.Mul(size, powerOfTwo(b, -14)))))
		// The difference may be small at a root by chance; a sum of even powers cannot be.
		along, across := b.Mul(difference, powerOfTwo(b, 7)), b.Zero()
		if k%2 == 0 {
			across = b.Add(b.Mul(b.Abs(difference), powerOfTwo(b, 3)), b.Mul(b.Abs(a), powerOfTwo(b, -44)))
		}
		for i, move := range []ir.Value{along, b.Neg(along), across, b.Neg(across)} {
			moved[i] = append(moved[i], b.Add(a, move))
		}
	}
	signs, count := signsOf(b, c)
	for _, polynomial := range moved {
		other := sturm(b, b.Quo, polynomial)
		_, otherCount := signsOf(b, other)
		sure = append(sure, b.EqualsZero(b.Sub(count, otherCount)), b.Finite(other.shifts[n-1]))
	}
	// The roots are the eigenvalues of a tridiagonal matrix, whose rows give a bound and a typical size.
	bound, harmonic := b.Zero(), b.Zero()
	for k, shift := range c.shifts {
		size := b.Abs(shift)
		if k < n-1 {
			size = b.Add(size, b.Sqrt(b.Abs(c.links[k])))
			sure = append(sure, b.Less(b.Mul(sumOfSizes(b, c.terms[k]), powerOfTwo(b, -30+8*min(n-2-k, 1))), b.Abs(c.links[k])))
		} else if k > 0 {
			size = b.Add(size, b.Sqrt(b.Abs(c.links[k-1])))
		}
		bound, harmonic = b.Add(bound, size), b.Add(harmonic, b.Quo(b.One(), size))
	}
	bound = b.Add(bound, bound)
	sure = append(sure, b.Finite(b.Add(bound, harmonic)))
	rest := []ir.Value{b.Quo(b.FromInt(int64(n)), harmonic), bound, b.Select(allOf(b, sure), count, b.FromInt(-1))}
	return finish(b, "chain", len(inputs), slices.Concat(c.shifts, c.links, signs, rest))
}

// between returns the middle of a bracket, as seen through t ↦ t/(scale + |t|), so that a loose bound
// costs no steps.
func between(b *ir.Builder, low, high, scale ir.Value) ir.Value {
	toLow, toHigh := b.Add(scale, b.Abs(high)), b.Add(scale, b.Abs(low))
	return b.Quo(b.Add(b.Mul(low, toLow), b.Mul(high, toHigh)), b.Add(toLow, toHigh))
}

// whereBusy returns the next state where busy is not zero, and the old one elsewhere.
func whereBusy(b *ir.Builder, busy ir.Value, old, next []ir.Value) []ir.Value {
	for k := range next {
		next[k] = b.IfZero(busy, old[k], next[k])
	}
	return next
}

func buildStart() (*ir.Func, error) {
	b := newKernel()
	in := b.Inputs(5)
	bound, count, index := in[0], in[1], b.Add(in[3], in[2])
	sign := b.IfLess(b.One(), in[2], in[4], b.Neg(in[4]))
	exists := b.IfLess(index, count, b.One(), b.Zero())
	// The bracket is lopsided, so that no middle is 0, where members of the chain often vanish.
	high := b.Mul(bound, b.Const(big.NewRat(11, 8)))
	return finish(b, "start", len(in), []ir.Value{index, sign, b.Neg(bound), high, b.Zero(), exists, count, b.Zero(), exists, exists})
}

func buildBisect(n int) (*ir.Func, error) {
	b := newKernel()
	inputs := b.Inputs(3*n + 7)
	shifts, links, signs := inputs[:n], inputs[n:2*n-1], inputs[2*n-1:3*n-1]
	scale, index, state := inputs[3*n-1], inputs[3*n], inputs[3*n+1:]
	low, high, aboveLow, aboveHigh := state[0], state[1], state[4], state[5]
	for range bisectSteps {
		t := between(b, low, high, scale)
		lower, current, above := b.Zero(), b.One(), b.Zero()
		for k := n - 1; k >= 0; k-- {
			next := b.Mul(b.Sub(t, shifts[k]), current)
			if k < n-1 {
				next = b.Sub(next, b.Mul(links[k], lower))
			}
			changes := b.Less(b.Mul(next, current), b.Zero())
			above, lower, current = b.Select(changes, b.Add(above, signs[k]), above), current, next
		}
		rises := b.Less(index, above)
		low, aboveLow = b.Select(rises, t, low), b.Select(rises, above, aboveLow)
		high, aboveHigh = b.Select(rises, high, t), b.Select(rises, aboveHigh, above)
	}
	busy := b.IfLess(b.One(), b.Sub(aboveLow, aboveHigh), b.One(), b.Zero())
	next := []ir.Value{low, high, between(b, low, high, scale), busy, aboveLow, aboveHigh}
	return finish(b, "bisect", len(inputs), whereBusy(b, state[3], state, next))
}

// taylor returns the value, the derivative and half the second derivative of a monic polynomial.
func taylor(b *ir.Builder, polynomial []ir.Value, t ir.Value) (value, slope, bend ir.Value) {
	value, slope, bend = b.One(), b.Zero(), b.Zero()
	for _, c := range slices.Backward(polynomial) {
		value, slope, bend = b.Add(b.Mul(value, t), c), b.Add(b.Mul(slope, t), value), b.Add(b.Mul(bend, t), slope)
	}
	return value, slope, bend
}

// buildRefine returns the Refine kernel: Laguerre's steps, or bisection where one leaves the bracket.
func buildRefine(n int) (*ir.Func, error) {
	b := newKernel()
	inputs := b.Inputs(n + 6)
	scale, sign, state := inputs[n], inputs[n+1], inputs[n+2:]
	low, high, t, busy := state[0], state[1], state[2], state[3]
	times := func(k int, v ir.Value) ir.Value { return b.Mul(b.FromInt(int64(k)), v) }
	for range refineSteps {
		value, slope, bend := taylor(b, inputs[:n], t)
		radicand := b.Sub(times((n-1)*(n-1), b.Mul(slope, slope)), times(2*n*(n-1), b.Mul(value, bend)))
		divisor := b.Add(b.Mul(sign, slope), b.Sqrt(b.Abs(radicand)))
		dividend := b.Mul(times(n, sign), value)
		rises := b.Less(dividend, b.Zero())
		low, high = b.Select(rises, t, low), b.Select(rises, high, t)
		inside := b.Less(b.Abs(dividend), b.Mul(divisor, b.Sub(high, low)))
		next := b.Select(inside, b.Sub(t, b.Quo(dividend, divisor)), between(b, low, high, scale))
		// Convergence is cubic, so a step this small leaves an error far smaller.
		busy = b.IfLess(b.Mul(b.Abs(next), powerOfTwo(b, -20)), b.Abs(b.Sub(next, t)), b.One(), b.Zero())
		t = next
	}
	return finish(b, "refine", len(inputs), whereBusy(b, state[3], state, []ir.Value{low, high, t, busy}))
}
