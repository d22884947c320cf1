package roots

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
)

// Silva is Sebastião e Silva's iteration. Repeated squaring modulo f takes an element to a multiple
// of the idempotent of the root at which it is largest. That root is divided out, and so on, in
// O(n^3) operations. The roots are then polished on f itself, as division spreads rounding errors.
// The degree is at most 256.
type Silva struct{}

// Find implements [Finder].
func (Silva) Find(ctx context.Context, f []complex128) ([]complex128, error) {
	return withoutZeroRoots(f, 256, func(f []complex128) (found []complex128, err error) {
		for rest := f; len(rest) > 1; {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			z, err := outermostRoot(rest)
			if err != nil {
				return nil, err
			}
			z, _ = newton(rest, z)
			// Dividing from the constant term up is the stable direction for the largest root.
			quotient, carry := make([]complex128, len(rest)-1), 0i
			for k := range quotient {
				quotient[k] = rest[k] + carry
				carry = quotient[k] / z
			}
			found, rest = append(found, z), quotient
		}
		return found, settle(ctx, f, found)
	})
}

// outermostRoot approximates a root whose magnitude is near the largest.
func outermostRoot(f []complex128) (complex128, error) {
	const squarings = 48
	n, logs := len(f)-1, complexLogs(f)
	radii := logRadii(logs)
	if len(radii) < n || !isFinite(f[n]) {
		return 0, ErrNoConvergence
	}
	// Powers are well scaled when the largest root is near 1. The Newton polygon can overestimate it
	// n times, so the scale that balances the two outer coefficients tempers that.
	logScale := max(radii[n-1]-math.Log2(float64(n)), (logs[0]-logs[n])/float64(n))
	monic := make([]complex128, len(f))
	for k, c := range f {
		monic[k] = cmplx.Rect(math.Exp2(logs[k]-logs[n]-float64(n-k)*logScale), cmplx.Phase(c)-cmplx.Phase(f[n]))
	}
	q, err := poly.NewQuotient[complex128](ring.Complex{}, monic)
	if err != nil {
		return 0, ErrNoConvergence
	}
	// The shift tells apart roots of one magnitude, such as conjugates.
	element, root := q.Reduce([]complex128{cmplx.Rect(0.05, float64(n)), 1}), -monic[0]
	for round := 0; round < squarings && n > 1 && len(element) > 0; round++ {
		largest := slices.MaxFunc(element, func(a, b complex128) int { return cmp.Compare(taxicab(a), taxicab(b)) })
		element = poly.Over[complex128](ring.Complex{}).Scale(1/largest, element)
		// Multiplying the idempotent by x multiplies it by its root.
		var along, length complex128
		for k, c := range q.Mul(element, q.X()) {
			if k < len(element) {
				along += c * cmplx.Conj(element[k])
			}
		}
		for _, c := range element {
			length += c * cmplx.Conj(c)
		}
		previous := root
		if root = along / length; round > 3 && taxicab(root-previous) < 0x1p-26*taxicab(root) {
			break
		}
		element = q.Mul(element, element)
	}
	if root *= complex(math.Exp2(logScale), 0); !isFinite(root) || root == 0 {
		return 0, ErrNoConvergence
	}
	return root, nil
}
