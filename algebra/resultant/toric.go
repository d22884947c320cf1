package resultant

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/polytope"
	"github.com/slpc-dev/slpc/algebra/ring"
)

// ErrNoResultant is wrapped by the error of supports for which a common zero takes more than one
// condition, or which leave a variable free.
var ErrNoResultant = errors.New("these Newton polytopes have no toric resultant")

// Toric returns the Canny-Emiris matrix of n+1 polynomials in n variables, from a mixed subdivision
// of their Newton polytopes. Its resultant, which is defined up to sign, vanishes when they have a
// common zero without a zero coordinate. It is often non-zero where Macaulay's vanishes identically.
func Toric[T any](ctx context.Context, r ring.Ring[T], polys []poly.Sparse[T], options Options) (*Matrix[T], error) {
	n, err := countVariables(polys)
	if err != nil {
		return nil, err
	}
	polys = slices.Clone(polys)
	supports := make([]polytope.Support, n+1)
	for i, p := range polys {
		if options.Affine && slices.ContainsFunc(p[len(p)-1].Exp, func(e uint32) bool { return e > 0 }) {
			polys[i] = append(slices.Clip(p), poly.Term[T]{Coef: r.Zero(), Exp: make([]uint32, n)})
		}
		supports[i] = polytope.SupportOf(polys[i])
	}
	contents, err := polytope.Contents(ctx, supports, options.limit())
	switch {
	case errors.Is(err, polytope.ErrTooManyPoints):
		return nil, fmt.Errorf("%w: the toric one passes the limit of %d rows", ErrTooLarge, options.limit())
	case errors.Is(err, polytope.ErrFlat):
		return nil, fmt.Errorf("%w: %w", ErrNoResultant, err)
	case err != nil:
		return nil, err
	case !slices.ContainsFunc(contents, func(c polytope.Content) bool { return c.Mixed }):
		return nil, fmt.Errorf("%w: every mixed volume is zero", ErrNoResultant)
	}
	columns := make([][]uint32, len(contents))
	for k, c := range contents {
		for _, e := range c.Point {
			columns[k] = append(columns[k], uint32(e))
		}
	}
	return assemble(ctx, polys, columns, func(k int) content {
		c := contents[k]
		return content{c.Support, polys[c.Support][c.Vertex].Exp, !c.Mixed}
	})
}
