// Package strict is complex arithmetic in which every real operation is rounded on its own, so that
// all ports give the same bits. Go's own may fuse a product into a sum.
package strict

import "math"

// Mul returns x * y.
func Mul(x, y complex128) complex128 {
	a, b, c, d := real(x), imag(x), real(y), imag(y)
	return complex(float64(a*c)-float64(b*d), float64(a*d)+float64(b*c))
}

// Div returns x / y by Smith's method, which does not overflow where the quotient does not.
func Div(x, y complex128) complex128 {
	a, b, c, d := real(x), imag(x), real(y), imag(y)
	if y == 0 {
		return complex(a/c, b/c)
	}
	if math.Abs(c) < math.Abs(d) {
		a, b, c, d = b, -a, d, -c
	}
	ratio := d / c
	scale := c + float64(ratio*d)
	return complex((a+float64(b*ratio))/scale, (b-float64(a*ratio))/scale)
}
