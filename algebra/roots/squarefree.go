package roots

import (
	"context"
	"math/big"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/internal/intpoly"
)

// Squarefree splits f by the multiplicity of its roots. It returns primitive, squarefree, pairwise
// coprime factors of positive degree, by increasing multiplicity, whose powers multiply to f up to a
// constant. It is Yun's algorithm with modular gcds, each checked by division.
func Squarefree(ctx context.Context, f []*big.Int) ([]poly.Factor[*big.Int], error) {
	z := intpoly.Ring()
	if f = z.Trim(f); len(f) == 0 {
		return nil, ErrZeroPolynomial
	}
	f = intpoly.Primitive(f)
	var factors []poly.Factor[*big.Int]
	other := z.Derivative(f)
	for multiplicity := 0; len(f) > 1; multiplicity++ {
		split, err := intpoly.GCD(ctx, f, other)
		if err != nil {
			return nil, err
		}
		if multiplicity > 0 && len(split.Common) > 1 {
			factors = append(factors, poly.Factor[*big.Int]{Poly: split.Common, Multiplicity: multiplicity})
		}
		if other, _, err = intpoly.Divide(ctx, other, split.Common); err != nil {
			return nil, err
		}
		f = split.Rest
		other = z.Sub(other, z.Derivative(f))
	}
	return factors, nil
}
