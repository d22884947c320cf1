package roots

import (
	"context"
	"math"
	"math/cmplx"
	"slices"
)

// Aberth moves all approximations at once, each by Newton's step corrected for the others. A sweep
// takes O(n^2) operations, and convergence is cubic.
type Aberth struct{}

// Find implements [Finder].
func (Aberth) Find(ctx context.Context, f []complex128) ([]complex128, error) {
	return withoutZeroRoots(f, MaxDegree, func(f []complex128) ([]complex128, error) {
		radii := logRadii(complexLogs(f))
		z := make([]complex128, len(radii))
		for i, angle := range startingAngles(radii, 1) {
			z[i] = cmplx.Rect(math.Exp2(radii[i]), angle)
		}
		return z, settle(ctx, f, z)
	})
}

// settle runs Aberth's iteration on the approximations z until none improves.
func settle(ctx context.Context, f, z []complex128) error {
	moving := make([]int, len(z))
	for i := range moving {
		moving[i] = i
	}
	for sweep := 0; len(moving) > 0; sweep++ {
		if sweep > 200+len(f) {
			return ErrNoConvergence
		}
		moving = slices.DeleteFunc(moving, func(i int) bool { return ctx.Err() != nil || moveAberth(f, z, i) })
	}
	return ctx.Err()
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
