package poly

import (
	"slices"

	"github.com/slpc-dev/slpc/algebra/ring"
)

// halfGCDLength is the length from which the recursive algorithm beats Euclid's on vector kernels.
const halfGCDLength = 1024

// transform is a 2×2 matrix that maps two successive remainders to two later ones.
type transform[T any] [2][2][]T

// quotientShape is what a resultant needs to know of one quotient.
type quotientShape[T any] struct {
	degree int
	lead   T
}

// euclid runs one remainder sequence.
type euclid[T any] struct {
	DenseRing[T]
	quotients []quotientShape[T]
	// failed says that a leading coefficient had no inverse, and that all results are void.
	failed bool
}

func (e *euclid[T]) identity() transform[T] { return transform[T]{{e.One(), nil}, {nil, e.One()}} }

func (e *euclid[T]) apply(m transform[T], a, b []T) (c, d []T) {
	return e.Add(e.Mul(m[0][0], a), e.Mul(m[0][1], b)), e.Add(e.Mul(m[1][0], a), e.Mul(m[1][1], b))
}

func (e *euclid[T]) compose(later, earlier transform[T]) (m transform[T]) {
	for j := range 2 {
		m[0][j], m[1][j] = e.apply(later, earlier[0][j], earlier[1][j])
	}
	return m
}

// step divides once, and updates m unless that is nil.
func (e *euclid[T]) step(a, b []T, m *transform[T]) (c, d []T) {
	q, remainder, ok := e.DivRem(a, b)
	if !ok {
		e.failed = true
		return nil, nil
	}
	if len(q) > 0 {
		e.quotients = append(e.quotients, quotientShape[T]{len(q) - 1, q[len(q)-1]})
	}
	if m != nil {
		m[0], m[1] = m[1], [2][]T{e.Sub(m[0][0], e.Mul(q, m[1][0])), e.Sub(m[0][1], e.Mul(q, m[1][1]))}
	}
	return b, remainder
}

// steps is Euclid's algorithm, in place on copies, until b has at most target coefficients.
func (e *euclid[T]) steps(a, b []T, m *transform[T], target int) (c, d []T) {
	r, zero := e.Base, e.Base.Zero()
	own := func() {
		if a, b = slices.Clone(a), slices.Clone(b); m != nil {
			*m = transform[T]{{slices.Clone(m[0][0]), slices.Clone(m[0][1])}, {slices.Clone(m[1][0]), slices.Clone(m[1][1])}}
		}
	}
	trim := func(p []T) []T { return p[:e.Degree(p)+1] } // keeps the room to grow
	for own(); len(b) > target; {
		inverse, ok := invert(r, b[len(b)-1])
		gap := len(a) - len(b)
		if !ok || gap < 0 || gap >= newtonLength {
			a, b = e.step(a, b, m)
			own()
			continue
		}
		e.quotients = append(e.quotients, quotientShape[T]{gap, r.Mul(a[len(a)-1], inverse)})
		for i := gap; i >= 0; i-- {
			c := r.Neg(r.Mul(a[i+len(b)-1], inverse))
			ring.Axpy(r, a[i:], c, b[:len(b)-1])
			for j := 0; m != nil && j < 2; j++ {
				for len(m[0][j]) < i+len(m[1][j]) {
					m[0][j] = append(m[0][j], zero)
				}
				ring.Axpy(r, m[0][j][i:], c, m[1][j])
			}
		}
		if a, b = b, trim(a[:len(b)-1]); m != nil {
			m[0], m[1] = m[1], [2][]T{trim(m[0][0]), trim(m[0][1])}
		}
	}
	return a, b
}

// half advances a and b, where deg a > deg b, to the first remainder whose degree is below half of a's.
func (e *euclid[T]) half(a, b []T) (m transform[T], c, d []T) {
	m, target := e.identity(), len(a)/2
	if len(a) < halfGCDLength {
		a, b = e.steps(a, b, &m, target)
		return m, a, b
	}
	if len(b) <= target {
		return m, a, b
	}
	if m, a, b = e.halfAbove(a, b, target); len(b) > target {
		a, b = e.step(a, b, &m)
	}
	if len(b) <= target {
		return m, a, b
	}
	later, a, b := e.halfAbove(a, b, 2*target-(len(a)-1))
	return e.compose(later, m), a, b
}

// halfAbove is half on the coefficients from the kth up, which alone decide the first quotients.
func (e *euclid[T]) halfAbove(a, b []T, k int) (m transform[T], c, d []T) {
	m, highA, highB := e.half(a[k:], shifted(b, k))
	if e.failed {
		return m, nil, nil
	}
	lowA, lowB := e.apply(m, e.Truncate(a, k), e.Truncate(b, k))
	join := func(low, high []T) []T {
		sum := e.Padded(low, max(len(low), k+len(high)))
		addTo(e.Base, sum[k:], high)
		return e.Trim(sum)
	}
	return m, join(lowA, highA), join(lowB, highB)
}

// run returns the last non-zero remainder and, if asked, the transform from (a, b) to it and zero.
func (e *euclid[T]) run(a, b []T, cofactors bool) (g []T, m transform[T]) {
	a, b, m = e.Trim(a), e.Trim(b), e.identity()
	var tracked *transform[T]
	if cofactors {
		tracked = &m
	}
	// Without cofactors Euclid's algorithm does a third of the work, and stays ahead for longer.
	for len(b) >= 4*halfGCDLength || cofactors && len(b) >= 2*halfGCDLength {
		if a, b = e.step(a, b, tracked); len(b) > 0 {
			var later transform[T]
			if later, a, b = e.half(a, b); cofactors {
				m = e.compose(later, m)
			}
		}
	}
	a, _ = e.steps(a, b, tracked, 0)
	return a, m
}
