package roots

import (
	"context"
	"errors"
	"math"
	"math/cmplx"
	"slices"
)

// Errors of the floating-point methods.
var (
	ErrNotFinite     = errors.New("a coefficient is infinite or not a number")
	ErrNoConvergence = errors.New("the iteration did not converge in float64")
)

// epsilon is the unit roundoff of float64.
const epsilon = 0x1p-53

// A Finder approximates roots in float64, listing each as often as its multiplicity. Nothing is
// proved: rounding alone can move an ill-conditioned root far.
type Finder interface {
	Find(ctx context.Context, f []complex128) ([]complex128, error)
}

// withoutZeroRoots checks f, and runs find on the rest of it once its roots at zero are divided out.
func withoutZeroRoots(f []complex128, find func(f []complex128) ([]complex128, error)) ([]complex128, error) {
	for len(f) > 0 && f[len(f)-1] == 0 {
		f = f[:len(f)-1]
	}
	if len(f) == 0 {
		return nil, ErrZeroPolynomial
	}
	if slices.ContainsFunc(f, func(c complex128) bool { return !isFinite(c) }) {
		return nil, ErrNotFinite
	}
	zeros := make([]complex128, slices.IndexFunc(f, func(c complex128) bool { return c != 0 }))
	if f = f[len(zeros):]; len(f) == 1 {
		return zeros, nil
	}
	found, err := find(f)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(found, func(z complex128) bool { return !isFinite(z) }) {
		return nil, ErrNoConvergence
	}
	return append(zeros, found...), nil
}

// newtonRatio returns f(z)/f'(z), and whether f(z) is no more than its rounding error. Outside the
// unit disk it works on the reversed polynomial, so that no power overflows.
func newtonRatio(f []complex128, z complex128) (ratio complex128, isNoise bool) {
	degree := len(f) - 1
	x, k, direction := z, degree, -1
	if cmplx.Abs(z) > 1 {
		x, k, direction = 1/z, 0, 1
	}
	var value, slope complex128
	noise, size := 0.0, cmplx.Abs(x)
	for range f {
		value, slope = value*x+f[k], slope*x+value
		noise = noise*size + taxicab(value)
		k += direction
	}
	isNoise = taxicab(value) <= 4*epsilon*noise
	if direction < 0 {
		return value / slope, isNoise
	}
	return z * value / (complex(float64(degree), 0)*value - x*slope), isNoise
}

// Aberth moves all approximations at once, each by Newton's step corrected for the others. A sweep
// takes O(n^2) operations, and convergence is cubic.
type Aberth struct{}

// Find implements [Finder].
func (Aberth) Find(ctx context.Context, f []complex128) ([]complex128, error) {
	return withoutZeroRoots(f, func(f []complex128) ([]complex128, error) {
		logs := make([]float64, len(f))
		for k, c := range f {
			logs[k] = math.Log2(cmplx.Abs(c))
		}
		radii := logRadii(logs)
		z, moving := make([]complex128, len(radii)), make([]int, len(radii))
		for i, angle := range startingAngles(radii, 1) {
			z[i], moving[i] = cmplx.Rect(math.Exp2(radii[i]), angle), i
		}
		for sweep := 0; len(moving) > 0; sweep++ {
			if sweep > 200+len(f) {
				return nil, ErrNoConvergence
			}
			moving = slices.DeleteFunc(moving, func(i int) bool { return ctx.Err() != nil || moveAberth(f, z, i) })
		}
		return z, ctx.Err()
	})
}

// moveAberth improves z[i], and reports whether it can be improved no more.
func moveAberth(f, z []complex128, i int) bool {
	ratio, isNoise := newtonRatio(f, z[i])
	// Measuring in lengths of z[i] keeps the squares in range.
	var repulsion complex128
	scale := complex(1/taxicab(z[i]), 0)
	for j, other := range z {
		if j != i {
			repulsion += reciprocal((z[i] - other) * scale)
		}
	}
	step := ratio / (1 - ratio*scale*repulsion)
	if !isFinite(step) {
		step = z[i] * complex(0, 0x1p-20)
		if isNoise {
			return true
		}
	}
	z[i] -= step
	return isNoise || taxicab(step) <= epsilon*taxicab(z[i])
}
