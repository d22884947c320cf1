package poly

// halfGCDLength is the length from which the recursive algorithm beats Euclid's.
const halfGCDLength = 160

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

// half advances a and b, where deg a > deg b, to the first remainder whose degree is below half of a's.
func (e *euclid[T]) half(a, b []T) (m transform[T], c, d []T) {
	m, target := e.identity(), len(a)/2
	if len(a) < halfGCDLength {
		for len(b) > target {
			a, b = e.step(a, b, &m)
		}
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
	for len(b) > 0 {
		// Without cofactors Euclid's algorithm does a third of the work, and stays ahead for longer.
		if a, b = e.step(a, b, tracked); len(b) >= 4*halfGCDLength || cofactors && len(b) >= halfGCDLength {
			var later transform[T]
			if later, a, b = e.half(a, b); cofactors {
				m = e.compose(later, m)
			}
		}
	}
	return a, m
}
