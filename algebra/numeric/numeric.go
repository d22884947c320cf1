// Package numeric is floating-point linear algebra on dense matrices, real or complex: singular
// values, numerical rank, least squares, eigenproblems, and Toeplitz and Hankel systems.
//
// Real decompositions are gonum's. The complex ones, the QZ algorithm and the structured solvers,
// which gonum lacks, are written here. Arguments are never changed. gonum cannot be interrupted:
// when a context ends, the call returns at once and the abandoned decomposition runs to its end.
package numeric

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"

	"github.com/slpc-dev/slpc/algebra/matrix"
)

// Scalar is the type of an entry.
type Scalar interface{ float64 | complex128 }

// ErrNoConvergence is the error of an iteration that passed its limit of steps.
var ErrNoConvergence = errors.New("the iteration did not converge")

const epsilon = 0x1p-52

func widen[T Scalar](x T) complex128 {
	if r, ok := any(x).(float64); ok {
		return complex(r, 0)
	}
	return any(x).(complex128)
}

// narrow drops the imaginary part if T is real.
func narrow[T Scalar](z complex128) T {
	if r, ok := any(real(z)).(T); ok {
		return r
	}
	return any(z).(T)
}

func mapSlice[S, T any](from []S, f func(S) T) []T {
	to := make([]T, len(from))
	for i, x := range from {
		to[i] = f(x)
	}
	return to
}

func mapDense[S, T any](a matrix.Dense[S], f func(S) T) matrix.Dense[T] {
	return matrix.Dense[T]{Rows: a.Rows, Cols: a.Cols, Data: mapSlice(a.Data, f)}
}

// asGonum returns a view of a if it is real and not empty.
func asGonum[T Scalar](a matrix.Dense[T]) (*mat.Dense, bool) {
	data, ok := any(a.Data).([]float64)
	if !ok || len(data) == 0 {
		return nil, false
	}
	return mat.NewDense(a.Rows, a.Cols, data), true
}

func fromGonum[T Scalar](a *mat.Dense) matrix.Dense[T] {
	rows, cols := a.Dims()
	return matrix.Tabulate(rows, cols, func(i, j int) T { return narrow[T](complex(a.At(i, j), 0)) })
}

// await runs a decomposition that cannot be interrupted, and stops waiting when ctx ends.
func await(ctx context.Context, decompose func() bool) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	done := make(chan bool, 1)
	go func() { done <- decompose() }()
	select {
	case converged := <-done:
		if !converged {
			return ErrNoConvergence
		}
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func check[T Scalar](matrices ...matrix.Dense[T]) error {
	for _, a := range matrices {
		if a.Rows < 0 || a.Cols < 0 || len(a.Data) != a.Rows*a.Cols {
			return fmt.Errorf("a %d×%d matrix cannot have %d entries", a.Rows, a.Cols, len(a.Data))
		}
		for k, x := range a.Data {
			if x-x != 0 {
				return fmt.Errorf("the entry in row %d and column %d is %v", k/a.Cols, k%a.Cols, x)
			}
		}
	}
	return nil
}

// taxicab is a cheap stand-in for the modulus, within a factor of √2.
func taxicab(z complex128) float64 { return math.Abs(real(z)) + math.Abs(imag(z)) }

func scaled(z complex128, s float64) complex128 { return complex(real(z)*s, imag(z)*s) }

// rescale divides v by a power of two that brings its largest entry near 1, and returns that power.
func rescale(v []complex128) float64 {
	var largest float64
	for _, z := range v {
		largest = max(largest, math.Abs(real(z)), math.Abs(imag(z)))
	}
	_, e := math.Frexp(largest)
	for i, z := range v {
		v[i] = complex(math.Ldexp(real(z), 1-e), math.Ldexp(imag(z), 1-e))
	}
	return math.Ldexp(1, e-1)
}

// rotation is the unitary matrix [c s; -conj(s) c].
type rotation struct {
	c float64
	s complex128
}

// annihilate returns the rotation that takes (f, g) to a multiple of (1, 0).
func annihilate(f, g complex128) rotation {
	if g == 0 {
		return rotation{c: 1}
	}
	if f == 0 {
		return rotation{s: 1}
	}
	size := cmplx.Abs(f)
	length := complex(math.Hypot(size, cmplx.Abs(g)), 0)
	return rotation{size / real(length), f / complex(size, 0) * (cmplx.Conj(g) / length)}
}

func (g rotation) apply(x, y complex128) (complex128, complex128) {
	return scaled(x, g.c) + g.s*y, scaled(y, g.c) - cmplx.Conj(g.s)*x
}

func (g rotation) rows(x, y []complex128) {
	y = y[:len(x)]
	for i := range x {
		x[i], y[i] = g.apply(x[i], y[i])
	}
}

// columns rotates columns x and y of a, in its first rows.
func (g rotation) columns(a matrix.Dense[complex128], x, y, rows int) {
	for at := 0; at < rows*a.Cols; at += a.Cols {
		a.Data[at+x], a.Data[at+y] = g.apply(a.Data[at+x], a.Data[at+y])
	}
}
