package matrix

import (
	"context"
	"slices"

	"github.com/slpc-dev/slpc/algebra/ring"
)

// Witnesses stand for a rank in a ring that need not be able to count. The rank is the place of the
// last one that is not zero, counted from 1.
type Witnesses[T any] []T

// Rank returns the rank that w stands for. It branches.
func (w Witnesses[T]) Rank(r ring.Ring[T]) int {
	for i, x := range slices.Backward(w) {
		if !r.IsZero(x) {
			return i + 1
		}
	}
	return 0
}

// merge returns witnesses of the greater of two ranks.
func merge[T any](r ring.Ring[T], seen, more []T) []T {
	merged := make([]T, len(seen))
	for i := range merged {
		merged[i] = ring.IfZero(r, more[i], seen[i], r.One())
	}
	return merged
}

// Scalars says what is known of a ring that names no prime characteristic.
type Scalars uint8

// The kinds of such ring.
const (
	CharacteristicZero Scalars = iota // the integers are all distinct in it
	Real                              // moreover, a sum of squares is zero only if each is
	AnyCharacteristic                 // it may have a prime characteristic all the same
)

// Mulmuley finds the rank over any integral domain, with no division, pivoting or chance.
//
// With X = diag(1, x, x², ...), the matrix X a X aᵀ has the rank of a, and as many non-zero eigenvalues.
// The coefficients of its characteristic polynomial span at most mn/2 degrees in x. If r has enough
// integers they are evaluated at those, in O(n^6) operations in all, and otherwise x stays a variable.
// For real scalars x = 1 is enough.
func Mulmuley[T any](ctx context.Context, r ring.Ring[T], a Dense[T], scalars Scalars) (Witnesses[T], error) {
	if a.Rows > a.Cols {
		a = a.Transpose()
	}
	count := 1
	for k := range a.Rows + 1 {
		count = max(count, k*(a.Rows+a.Cols-2*k)+1)
	}
	p := ring.Characteristic(r)
	if p == 0 && scalars == Real {
		count = 1
	}
	if p > uint64(count) || p == 0 && scalars != AnyCharacteristic {
		points := Tabulate(count, 1, func(i, _ int) T { return r.FromInt(int64(i + 1)) }).Data
		witnesses, _ := ring.Scan(r, count, ring.Zeros(r, a.Rows), a.Data, points, func(r ring.Ring[T], seen, data, x []T) (next, _ []T) {
			return merge(r, seen, gramCoefficients(ctx, r, Dense[T]{a.Rows, a.Cols, data}, x[0])), nil
		})
		return witnesses, ctx.Err()
	}
	// Modulo x^count - 1, no two terms of a coefficient meet.
	e := extension[T]{r, append([]int64{-1}, make([]int64, count-1)...)}
	var witnesses Witnesses[T]
	for _, c := range gramCoefficients(ctx, e, Dense[[]T]{a.Rows, a.Cols, e.embed(a.Data...)}, e.reduce([]T{r.Zero(), r.One()})) {
		witnesses = append(witnesses, e.witness(c))
	}
	return witnesses, ctx.Err()
}

// gramCoefficients returns those of the characteristic polynomial of X a X aᵀ, from the trace down.
func gramCoefficients[T any](ctx context.Context, r ring.Ring[T], a Dense[T], x T) []T {
	powers := Vandermonde([]T{x}, a.Cols).Dense(r).Data
	_, gram := ring.Scan(r, a.Rows, nil, slices.Concat(powers, a.Data), a.Data, func(r ring.Ring[T], _, shared, row []T) (_, products []T) {
		return nil, entrywise(r, a.Box().Apply(r, shared[a.Cols:], entrywise(r, row, shared)), shared)
	})
	square := Dense[T]{a.Rows, a.Rows, gram}
	coefficients, err := Berkowitz(ctx, r, square)
	if err != nil {
		return ring.Zeros(r, a.Rows)
	}
	return reversed(coefficients)[1:]
}

// PivotRank finds the rank by elimination with complete pivoting, in O(n^3) operations. Pivots below
// tolerance times the first count as zero. Unless it may divide, which needs a field, entries double
// in degree at every step; that is harmless in a finite field.
func PivotRank[T any](ctx context.Context, r ring.Ring[T], a Dense[T], tolerance T, divide bool) (Witnesses[T], error) {
	count := min(a.Rows, a.Cols)
	// A round keeps the shape, and turns the pivot's row and column into zeros.
	_, pivots := ring.Scan(r, count, a.Data, nil, nil, func(r ring.Ring[T], data, _, _ []T) (next, pivot []T) {
		if ctx.Err() != nil {
			return data, data[:1]
		}
		// The best so far is its value, the mask of its column, and its row.
		best, _ := ring.Scan(r, a.Rows, ring.Zeros(r, 1+2*a.Cols), nil, data, betterRow[T])
		if divide {
			inverse, _ := pivotInverse(r, best[0])
			best = slices.Concat(best[:1+a.Cols], scale(r, inverse, best[1+a.Cols:]))
		}
		_, next = ring.Scan(r, a.Rows, nil, best, data, func(r ring.Ring[T], _, best, row []T) (_, cleared []T) {
			mask := best[1 : 1+a.Cols]
			if cleared = slices.Clone(row); !divide {
				cleared = scale(r, best[0], row)
			}
			ring.Axpy(r, cleared, r.Neg(ring.Dot(r, mask, row)), best[1+a.Cols:])
			return nil, cleared
		})
		return next, best[:1]
	})
	witnesses := make(Witnesses[T], count)
	for i, p := range pivots {
		witnesses[i] = ring.IfPivot(r, r.Mul(tolerance, pivots[0]), p, r.Zero(), p)
	}
	return witnesses, ctx.Err()
}

func betterRow[T any](r ring.Ring[T], best, _, row []T) (next, _ []T) {
	value, later, mask := best[0], r.Zero(), make([]T, len(row))
	for j, x := range row {
		mask[j], value = ring.IfPivot(r, x, value, r.One(), r.Zero()), ring.IfPivot(r, x, value, x, value)
	}
	for j, better := range slices.Backward(mask) {
		mask[j], later = ring.IfZero(r, later, better, r.Zero()), ring.IfZero(r, better, later, r.One())
	}
	return choose(r, later, best, slices.Concat([]T{value}, mask, row)), nil
}
