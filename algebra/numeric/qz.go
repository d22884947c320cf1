package numeric

import (
	"context"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/slpc-dev/slpc/algebra/matrix"
	"github.com/slpc-dev/slpc/algebra/ring"
)

// GeneralizedPair solves Beta·a·Vector = Alpha·b·Vector, with a vector of length one. The
// eigenvalue is Alpha/Beta, and is infinite where Beta is zero.
type GeneralizedPair struct {
	Alpha, Beta complex128
	Vector      []complex128
}

// GeneralizedEigen returns the eigenvalues and right eigenvectors of the pencil a - λb, by Moler
// and Stewart's QZ algorithm in complex arithmetic. Neither matrix need be invertible.
func GeneralizedEigen[T Scalar](ctx context.Context, a, b matrix.Dense[T]) ([]GeneralizedPair, error) {
	if err := checkPencil(a, b); err != nil {
		return nil, err
	}
	p := pencil{n: a.Rows, a: mapDense(a, widen), b: mapDense(b, widen), z: matrix.Identity(ring.Complex{}, a.Rows)}
	unitA, unitB := rescale(p.a.Data), rescale(p.b.Data)
	p.tinyA, p.tinyB = epsilon*max(cmplxs.Norm(p.a.Data, 2), 1), epsilon*max(cmplxs.Norm(p.b.Data, 2), 1)
	if err := p.reduce(ctx); err != nil {
		return nil, err
	}
	if err := p.triangularize(ctx); err != nil {
		return nil, err
	}
	pairs := make([]GeneralizedPair, p.n)
	for k := range pairs {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		pairs[k] = GeneralizedPair{scaled(p.a.At(k, k), unitA), scaled(p.b.At(k, k), unitB), p.vector(k)}
	}
	return pairs, nil
}

// pencil is Qᴴ·(a, b)·Z for unitary Q and Z. The rows of z are the columns of Z.
type pencil struct {
	n            int
	a, b, z      matrix.Dense[complex128]
	tinyA, tinyB float64
}

// rotateRows mixes rows i and i+1, in which all columns before from are zero.
func (p *pencil) rotateRows(g rotation, i, from int) {
	g.rows(p.a.Row(i)[from:], p.a.Row(i + 1)[from:])
	g.rows(p.b.Row(i)[from:], p.b.Row(i + 1)[from:])
}

// clearByRows zeroes m[i+1, j] against the entry above it.
func (p *pencil) clearByRows(m matrix.Dense[complex128], i, j, from int) {
	if m.At(i+1, j) != 0 {
		p.rotateRows(annihilate(m.At(i, j), m.At(i+1, j)), i, from)
		m.Set(i+1, j, 0)
	}
}

// clearByColumns zeroes m[i, j] against the entry on its right. Those columns of a are zero from
// row rows on.
func (p *pencil) clearByColumns(m matrix.Dense[complex128], i, j, rows int) {
	if m.At(i, j) == 0 {
		return
	}
	g := annihilate(m.At(i, j+1), m.At(i, j))
	g.columns(p.a, j+1, j, min(rows, p.n))
	g.columns(p.b, j+1, j, j+2)
	g.rows(p.z.Row(j+1), p.z.Row(j))
	m.Set(i, j, 0)
}

// reduce makes b triangular, and then a Hessenberg.
func (p *pencil) reduce(ctx context.Context) error {
	for j := 0; j < p.n && ctx.Err() == nil; j++ {
		for i := p.n - 2; i >= j; i-- {
			p.clearByRows(p.b, i, j, 0)
		}
	}
	for j := 0; j < p.n && ctx.Err() == nil; j++ {
		for i := p.n - 2; i > j; i-- {
			p.clearByRows(p.a, i, j, j)
			p.clearByColumns(p.b, i+1, i, p.n)
		}
	}
	return ctx.Err()
}

// triangularize drives the subdiagonal of a to zero, from the bottom.
func (p *pencil) triangularize(ctx context.Context) error {
	budget, stalled := 40*p.n, 0
	for high := p.n - 1; high >= 0; {
		if err := ctx.Err(); err != nil {
			return err
		}
		low, infinite := p.activeBlock(high)
		switch {
		case low == high:
			high, stalled = high-1, 0
		case infinite >= 0:
			p.deflateInfinite(low, infinite, high)
		case budget == 0:
			return ErrNoConvergence
		default:
			budget, stalled = budget-1, stalled+1
			p.sweep(low, high, p.shift(high, stalled))
		}
	}
	return nil
}

// activeBlock zeroes negligible entries, and returns the first row of the unreduced block that
// ends at high, with the last row in it where the diagonal of b is zero, or -1.
func (p *pencil) activeBlock(high int) (low, infinite int) {
	infinite = -1
	for low = high; ; low-- {
		if taxicab(p.b.At(low, low)) <= p.tinyB {
			p.b.Set(low, low, 0)
			infinite = max(infinite, low)
		}
		if low == 0 {
			return low, infinite
		}
		if taxicab(p.a.At(low, low-1)) <= p.tinyA/float64(p.n) {
			p.a.Set(low, low-1, 0)
			return low, infinite
		}
	}
}

// deflateInfinite chases the zero at b[k, k] to the bottom of the block, and splits it off.
func (p *pencil) deflateInfinite(low, k, high int) {
	for ; k < high; k++ {
		p.clearByRows(p.b, k, k+1, max(k-1, low))
		if k > low {
			p.clearByColumns(p.a, k+1, k-1, k+2)
		}
	}
	p.clearByColumns(p.a, high, high-1, high+1)
}

// shift returns the eigenvalue of the last 2×2 block that is nearer to its corner, and now and
// then another value, to break a cycle.
func (p *pencil) shift(k, stalled int) complex128 {
	// The entries of a·b⁻¹ in that block.
	ratio := p.b.At(k-1, k) / p.b.At(k, k)
	m00, m10 := p.a.At(k-1, k-1)/p.b.At(k-1, k-1), p.a.At(k, k-1)/p.b.At(k-1, k-1)
	m01, m11 := p.a.At(k-1, k)/p.b.At(k, k)-m00*ratio, p.a.At(k, k)/p.b.At(k, k)-m10*ratio
	if stalled%10 == 0 {
		return m11 + cmplx.Rect(cmplx.Abs(m10), float64(stalled))
	}
	half := (m00 - m11) / 2
	root := cmplx.Sqrt(half*half + m01*m10)
	if taxicab(half-root) > taxicab(half+root) {
		root = -root
	}
	if half+root == 0 {
		return m11
	}
	return m11 - m01*m10/(half+root)
}

// sweep is one implicit QZ step: it makes a bulge at the top of the block and chases it out.
func (p *pencil) sweep(low, high int, shift complex128) {
	p.rotateRows(annihilate(p.a.At(low, low)-shift*p.b.At(low, low), p.a.At(low+1, low)), low, low)
	for i := low; i < high; i++ {
		if i > low {
			p.clearByRows(p.a, i, i-1, i-1)
		}
		p.clearByColumns(p.b, i+1, i, min(i+3, high+1))
	}
}

// vector returns eigenvector k of the triangular pencil, by back substitution, in the first basis.
func (p *pencil) vector(k int) []complex128 {
	alpha, beta := p.a.At(k, k), p.b.At(k, k)
	floor := max(taxicab(beta)*p.tinyA+taxicab(alpha)*p.tinyB, 0x1p-300)
	y := make([]complex128, k+1)
	y[k] = 1
	for i := k - 1; i >= 0; i-- {
		var sumA, sumB complex128
		rowA, rowB := p.a.Row(i), p.b.Row(i)
		for j := i + 1; j <= k; j++ {
			sumA += rowA[j] * y[j]
			sumB += rowB[j] * y[j]
		}
		pivot := beta*rowA[i] - alpha*rowB[i]
		if taxicab(pivot) < floor {
			pivot = complex(floor, 0)
		}
		if y[i] = (alpha*sumB - beta*sumA) / pivot; taxicab(y[i]) > 0x1p100 {
			rescale(y)
		}
	}
	x := make([]complex128, p.n)
	for i, c := range y {
		cmplxs.AddScaled(x, c, p.z.Row(i))
	}
	return normalize(x)
}
