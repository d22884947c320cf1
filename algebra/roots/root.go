// Package roots finds the roots of a polynomial in one variable: with proof, to any precision, for
// integer coefficients; exactly in a prime field; and approximately in floating point.
//
// A polynomial is a slice of coefficients, constant term first.
package roots

import (
	"context"
	"errors"
	"math"
	"math/big"

	"github.com/slpc-dev/slpc/internal/ball"
	"github.com/slpc-dev/slpc/internal/intpoly"
)

// Errors of polynomials whose roots cannot be isolated.
var (
	ErrZeroPolynomial = errors.New("every number is a root of the zero polynomial")
	ErrRepeatedRoot   = errors.New("the polynomial has a repeated root; split it with Squarefree first")
)

// MaxDegree is the highest degree that is solved over the integers or in floating point.
const MaxDegree = 1 << 15

// Options says what a search may use. Its zero value is one thread.
type Options struct {
	// Threads does not change the result.
	Threads int
}

// Root is one root of an integer polynomial, known by a disk that shrinks on demand. Different
// roots may be refined at the same time, but one root may not.
type Root struct {
	f     *polynomial
	disk  ball.Ball
	real  *bracket // nil for a root off the real axis
	apart isolation
}

// polynomial is a squarefree polynomial with its derivative.
type polynomial struct {
	ball.Polynomial
	derivative ball.Polynomial
}

func newPolynomial(ctx context.Context, f []*big.Int) (*polynomial, error) {
	if f = intpoly.Ring().Trim(f); len(f) == 0 {
		return nil, ErrZeroPolynomial
	}
	if err := checkDegree(len(f), MaxDegree); err != nil {
		return nil, err
	}
	derivative := intpoly.Ring().Derivative(f)
	split, err := intpoly.GCD(ctx, f, derivative)
	if err != nil {
		return nil, err
	}
	if len(split.Common) > 1 {
		return nil, ErrRepeatedRoot
	}
	return &polynomial{ball.Polynomial{Coefficients: f}, ball.Polynomial{Coefficients: derivative}}, nil
}

// IsReal reports whether the root is real. The answer is certain.
func (r *Root) IsReal() bool { return r.real != nil }

// Disk returns a closed disk that holds the root. For a real root, im is zero, and no other real
// root lies in the disk. For any other, no other root does. The caller must not change re or im.
func (r *Root) Disk() (re, im, radius *big.Float) {
	if r.real != nil {
		return r.disk.Re, r.disk.Im, r.real.radius()
	}
	return r.disk.Re, r.disk.Im, r.disk.Radius()
}

// Refine shrinks the disk until its radius is at most 2^-bits times the magnitude of the root.
// Convergence is quadratic.
func (r *Root) Refine(ctx context.Context, bits int) error {
	for r.disk.Accuracy() < float64(bits)+1 {
		if err := ctx.Err(); err != nil {
			return err
		}
		goal := r.disk.LogCentre() - float64(bits) - 2
		if r.real == nil {
			r.newtonStep(goal)
			continue
		}
		r.real.shrink(r.f, goal)
		r.disk = r.real.disk()
	}
	return nil
}

// valueAt returns f at a real point to the given relative accuracy, or exactly if it is zero.
// logGuess is the expected logarithm of the value, and decides only the cost.
func valueAt(f ball.Polynomial, x *big.Float, bits int, logGuess float64) ball.Ball {
	logError := min(logGuess, f.LogEnvelope(ball.Log(x))) - float64(bits) - 16
	if math.IsInf(logError, -1) {
		logError = 0 // The point is zero, where evaluation is exact.
	}
	for step, tested := 64.0, false; ; step *= 2 {
		value := f.At(x, new(big.Float), logError)
		switch accuracy := value.Accuracy(); {
		case accuracy >= float64(bits):
			return value
		case accuracy > 2:
			logError = value.LogMin() - float64(bits) - 1
			continue
		case !tested:
			if q, _ := x.Rat(nil); intpoly.HasRoot(f.Coefficients, q) {
				return ball.Int(new(big.Int))
			}
			tested = true
		}
		logError -= step
	}
}
