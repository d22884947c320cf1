// Package intpoly divides polynomials with integer coefficients, and finds their common factors by
// way of prime fields. A polynomial is a slice with the constant term first and no leading zero.
package intpoly

import (
	"context"
	"math/big"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/bigint"
)

// Ring returns the ring of polynomials over the integers.
func Ring() poly.DenseRing[*big.Int] { return poly.Over[*big.Int](ring.Z{}) }

// Mirror returns f(-x).
func Mirror(f []*big.Int) []*big.Int {
	mirror := make([]*big.Int, len(f))
	for k, c := range f {
		if mirror[k] = c; k%2 == 1 {
			mirror[k] = new(big.Int).Neg(c)
		}
	}
	return mirror
}

// Primitive returns the multiple of a non-zero f with coprime coefficients, the leading one positive.
func Primitive(f []*big.Int) []*big.Int {
	content := bigint.Content(f)
	if f[len(f)-1].Sign() < 0 {
		content.Neg(content)
	}
	primitive := make([]*big.Int, len(f))
	for k, c := range f {
		primitive[k] = new(big.Int).Quo(c, content)
	}
	return primitive
}

// Reduce returns f modulo a prime.
func Reduce(field ring.Prime, f []*big.Int) []uint64 {
	image := make([]uint64, len(f))
	for k, c := range f {
		image[k] = field.FromBig(c)
	}
	return poly.Over[uint64](field).Trim(image)
}

// Divide returns f/g, and whether g, which is primitive, divides f.
func Divide(ctx context.Context, f, g []*big.Int) (quotient []*big.Int, divides bool, err error) {
	if len(f) < len(g) {
		return nil, len(f) == 0, nil
	}
	top := len(g) - 1
	quotient = make([]*big.Int, len(f)-top)
	// By Mignotte's bound no factor is larger, so a division that is going wrong stops early.
	limit := bigint.MaxBits(f) + 2*len(f)
	var product big.Int
	for k := len(f) - 1; k >= 0; k-- {
		if err := ctx.Err(); err != nil {
			return nil, false, err
		}
		rest := new(big.Int).Set(f[k])
		for j := max(0, k-len(quotient)+1); j < top && j <= k; j++ {
			rest.Sub(rest, bigint.Mul(&product, g[j], quotient[k-j]))
		}
		if k >= top {
			quotient[k-top], _ = new(big.Int).QuoRem(rest, g[top], rest)
		}
		if rest.Sign() != 0 || k >= top && quotient[k-top].BitLen() > limit {
			return nil, false, nil
		}
	}
	return quotient, true, nil
}

// HasRoot reports whether f vanishes at x. It takes one short product for each coefficient.
func HasRoot(f []*big.Int, x *big.Rat) bool {
	_, divides, _ := Divide(context.Background(), f, []*big.Int{new(big.Int).Neg(x.Num()), x.Denom()})
	return divides
}
