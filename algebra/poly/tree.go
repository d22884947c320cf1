package poly

import "github.com/slpc-dev/slpc/algebra/ring"

// hornerPoints is the number of points up to which a remainder is evaluated at each.
const hornerPoints = 16

// Tree is the subproduct tree of n points. It evaluates and interpolates in O(M(n) log n) operations.
type Tree[T any] struct {
	r           DenseRing[T]
	points      []T
	product     []T
	left, right *Tree[T]
}

// NewTree returns the tree of the points, which the caller must not change afterwards.
func NewTree[T any](base ring.Ring[T], points []T) *Tree[T] {
	t := &Tree[T]{r: Over(base), points: points}
	switch n := len(points); n {
	case 0:
		t.product = t.r.One()
	case 1:
		t.product = []T{base.Neg(points[0]), base.One()}
	default:
		t.left, t.right = NewTree(base, points[:n/2]), NewTree(base, points[n/2:])
		t.product = t.r.Mul(t.left.product, t.right.product)
	}
	return t
}

// Product returns the monic polynomial whose roots are the points.
func (t *Tree[T]) Product() []T { return t.product }

// Eval returns the value of a at each point. It does not divide.
func (t *Tree[T]) Eval(a []T) []T { return t.appendValues(make([]T, 0, len(t.points)), a) }

func (t *Tree[T]) appendValues(values, a []T) []T {
	if _, floating := t.r.Base.(ring.Floating[T]); floating || min(len(a), len(t.points)) <= hornerPoints {
		for _, x := range t.points {
			values = append(values, t.r.Eval(a, x))
		}
		return values
	}
	_, a, _ = t.r.DivRem(a, t.product)
	_, low, _ := t.r.DivRem(a, t.left.product)
	_, high, _ := t.r.DivRem(a, t.right.product)
	return t.right.appendValues(t.left.appendValues(values, low), high)
}

// Combine returns the sum of weights[i] * Product / (x - points[i]), given a weight for each point.
func (t *Tree[T]) Combine(weights []T) []T {
	if t.left == nil {
		return t.r.Truncate(weights, len(t.points))
	}
	half := len(t.left.points)
	return t.r.Add(t.r.Mul(t.left.Combine(weights[:half]), t.right.product), t.r.Mul(t.right.Combine(weights[half:]), t.left.product))
}

// Interpolate returns the polynomial of degree below n with the given values. It reports false unless
// there is a value for each point and the differences of the points have inverses.
func (t *Tree[T]) Interpolate(values []T) ([]T, bool) {
	if len(values) != len(t.points) {
		return nil, false
	}
	weights := t.Eval(t.r.Derivative(t.product))
	for i, w := range weights {
		inverse, ok := invert(t.r.Base, w)
		if !ok {
			return nil, false
		}
		weights[i] = t.r.Base.Mul(values[i], inverse)
	}
	return t.Combine(weights), true
}
