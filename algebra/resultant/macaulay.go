package resultant

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/slpc-dev/slpc/algebra/matrix"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/terms"
)

// Macaulay returns Macaulay's matrix of n+1 polynomials in n variables. Its resultant vanishes
// exactly when they have a common zero in projective space, at infinity included. For n = 1 it is
// Sylvester's.
//
// Columns ascend by degree. Row k holds on the diagonal the coefficient of the highest power of
// variable i in polynomial i, or the constant term of the last polynomial, which has the fewest
// rows that it can: the product of the other degrees.
func Macaulay[T any](ctx context.Context, polys []poly.Sparse[T], options Options) (*Matrix[T], error) {
	n, err := countVariables(polys)
	if err != nil {
		return nil, err
	}
	critical := 1
	degrees, leads := make([]int, n+1), make([][]uint32, n+1)
	for i, p := range polys {
		degrees[i], leads[i] = p.Degree(), make([]uint32, n)
		if critical += degrees[i] - 1; i < n {
			leads[i][i] = uint32(degrees[i])
		}
	}
	if size := terms.Count(n, critical); size > float64(options.limit()) {
		return nil, fmt.Errorf("%w: Macaulay's has %.6g rows, and the limit is %d", ErrTooLarge, size, options.limit())
	}
	columns := terms.UpTo(n, critical)
	m, err := assemble(ctx, polys, columns, func(k int) content {
		var dividing []int
		rest := critical // the exponent of the homogenising variable
		for i, e := range columns[k] {
			if rest -= int(e); int(e) >= degrees[i] {
				dividing = append(dividing, i)
			}
		}
		if rest >= degrees[n] {
			dividing = append(dividing, n)
		}
		return content{dividing[0], leads[dividing[0]], len(dividing) > 1}
	})
	if err != nil {
		return nil, err
	}
	m.diagonal = true
	return m, nil
}

// DivisionFree returns the resultant from a matrix made by [Macaulay], over any ring, and even
// where the extraneous minor vanishes. Subtracting t from the diagonal only changes one coefficient
// of each polynomial, so the minor's characteristic polynomial, which is monic, divides the whole
// matrix's; the resultant is the quotient at t = 0. This is Canny's generalised characteristic
// polynomial.
func (m *Matrix[T]) DivisionFree(ctx context.Context, r ring.Ring[T]) (T, error) {
	if !m.diagonal {
		return r.Zero(), errors.New("only Macaulay's matrix gives its resultant without division")
	}
	whole, err := matrix.BerkowitzBox(ctx, r, m.Box())
	if err != nil {
		return r.Zero(), err
	}
	minor, err := matrix.BerkowitzBox(ctx, r, m.Minor().Box())
	if err != nil {
		return r.Zero(), err
	}
	return quotientAtZero(r, whole, minor), nil
}

// quotientAtZero returns det(a)/det(b), by continuity, from characteristic polynomials of which
// b's divides a's.
func quotientAtZero[T any](r ring.Ring[T], a, b []T) T {
	a, degree := slices.Clone(a), len(a)-len(b)
	for k := degree; k > 0; k-- {
		ring.Axpy(r, a[k:], r.Neg(a[k+len(b)-1]), b[:len(b)-1])
	}
	if degree%2 == 1 {
		return r.Neg(a[len(b)-1])
	}
	return a[len(b)-1]
}
