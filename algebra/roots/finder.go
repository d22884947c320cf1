package roots

import (
	"context"
	"errors"
	"fmt"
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
func withoutZeroRoots(f []complex128, maxDegree int, find func(f []complex128) ([]complex128, error)) ([]complex128, error) {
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
	if err := checkDegree(len(f), maxDegree); err != nil {
		return nil, err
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

// checkDegree returns an error if a polynomial of the given length is past a limit.
func checkDegree(length, limit int) error {
	if length-1 > limit {
		return fmt.Errorf("the degree %d passes this method's limit of %d", length-1, limit)
	}
	return nil
}

func complexLogs(f []complex128) []float64 {
	logs := make([]float64, len(f))
	for k, c := range f {
		logs[k] = math.Log2(cmplx.Abs(c))
	}
	return logs
}

// An evaluation is f and f' at a point, the sum of the magnitudes of f's terms, and a bound on the
// rounding error of the value. All may have been divided by one power of the point.
type evaluation struct {
	value, slope    complex128
	envelope, noise float64
}

// evaluate works on the reversed polynomial outside the unit disk, so that no power overflows.
func evaluate(f []complex128, z complex128) (e evaluation) {
	degree := len(f) - 1
	x, k, direction := z, degree, -1
	if cmplx.Abs(z) > 1 {
		x, k, direction = 1/z, 0, 1
	}
	size := cmplx.Abs(x)
	for range f {
		e.value, e.slope = e.value*x+f[k], e.slope*x+e.value
		e.envelope, e.noise = e.envelope*size+taxicab(f[k]), e.noise*size+4*epsilon*taxicab(e.value)
		k += direction
	}
	if direction > 0 {
		e.slope = x * (complex(float64(degree), 0)*e.value - x*e.slope)
	}
	return e
}

// newtonRatio returns f(z)/f'(z), and whether f(z) is no more than its rounding error.
func newtonRatio(f []complex128, z complex128) (ratio complex128, isNoise bool) {
	e := evaluate(f, z)
	return e.value / e.slope, taxicab(e.value) <= e.noise
}

// newton returns where a few of Newton's steps lead from z, and whether that is a root as far as float64 shows.
func newton(f []complex128, z complex128) (complex128, bool) {
	for range 12 {
		ratio, isNoise := newtonRatio(f, z)
		if !isFinite(ratio) {
			return z, isNoise
		}
		if z -= ratio; isNoise || taxicab(ratio) <= 2*epsilon*taxicab(z) {
			return z, true
		}
	}
	return z, false
}

// Conditioning returns the least relative change of the coefficients that makes z a root of f, and
// the factor by which such a change moves that root, relatively. Their product estimates z's error.
func Conditioning(f []complex128, z complex128) (residual, condition float64) {
	e := evaluate(f, z)
	if e.envelope == 0 {
		return 0, 0
	}
	return cmplx.Abs(e.value) / e.envelope, min(e.envelope/cmplx.Abs(z*e.slope), math.MaxFloat64)
}
