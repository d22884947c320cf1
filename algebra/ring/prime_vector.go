package ring

import "github.com/slpc-dev/slpc/internal/kernel"

// Dot returns the sum of a[i]*b[i]. b is at least as long as a.
func (f Prime) Dot(a, b []uint64) uint64 { return kernel.Dot(f.Modulus, a, b) }

// Axpy adds c*x[i] to y[i]. y is at least as long as x, and is x itself or apart from it.
func (f Prime) Axpy(y []uint64, c uint64, x []uint64) { kernel.Axpy(f.Modulus, y, c, x) }

// AddTo adds x[i] to y[i]. y is at least as long as x.
func (f Prime) AddTo(y, x []uint64) { kernel.AddTo(f.P(), y, x) }

// SubFrom subtracts x[i] from y[i]. y is at least as long as x.
func (f Prime) SubFrom(y, x []uint64) { kernel.SubFrom(f.P(), y, x) }

// Convolve returns the first n coefficients of the product of the polynomials a and b. Neither is
// empty, and n is less than the sum of their lengths. It is fastest if p is below 2^50 and p - 1 is
// divisible by a power of two above that sum.
func (f Prime) Convolve(a, b []uint64, n int) []uint64 { return kernel.Convolve(f.Modulus, a, b, n) }
