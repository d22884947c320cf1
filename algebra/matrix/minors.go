package matrix

import (
	"maps"
	"math/bits"
	"slices"

	"github.com/slpc-dev/slpc/algebra/ring"
)

// Laplace returns the determinant by expansion in minors, each computed once: n 2^(n-1) products for
// a full matrix, far fewer for a sparse one, and no division. It reports false if a is not square, has
// more than 64 rows, or needs more than limit products.
func Laplace[T any](r ring.Ring[T], a Dense[T], limit int) (T, bool) {
	n := a.Rows
	if n != a.Cols || n > 64 {
		return r.Zero(), false
	}
	// reachable[i] holds the columns in which a row from i on is not zero. A minor must use all others.
	reachable := make([]uint64, n+1)
	for i := n - 1; i >= 0; i-- {
		reachable[i] = reachable[i+1]
		for j, x := range a.Row(i) {
			if !r.IsZero(x) {
				reachable[i] |= 1 << j
			}
		}
	}
	all := uint64(1)<<n - 1
	minors := map[uint64]T{0: r.One()} // of the rows so far, by their set of columns
	for i := range n {
		larger := map[uint64]T{}
		for _, columns := range slices.Sorted(maps.Keys(minors)) {
			for j, x := range a.Row(i) {
				with := columns | 1<<j
				if with == columns || with|reachable[i+1] != all || r.IsZero(x) {
					continue
				}
				if limit--; limit < 0 {
					return r.Zero(), false
				}
				term := alternate(r, bits.OnesCount64(columns>>j), r.Mul(x, minors[columns]))
				if sum, ok := larger[with]; ok {
					term = r.Add(sum, term)
				}
				larger[with] = term
			}
		}
		minors = larger
	}
	if det, ok := minors[all]; ok {
		return det, true
	}
	return r.Zero(), true
}
