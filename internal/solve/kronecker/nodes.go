package kronecker

import (
	"slices"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
)

// maxTabulated is the most entries of a matrix that beats the fast form of the same map.
const maxTabulated = 1 << 16

// nodes represents the elements of a fibre's algebra by their values at 1, r, r², …, where products
// are pointwise. A product of several elements is exact while its degree is below the node count.
type nodes struct {
	field   ring.Prime
	dense   poly.DenseRing[uint64]
	algebra poly.Quotient[uint64]
	count   int
	// chirp[k] is r^(k(k-1)/2). It turns evaluation into a product, since ij = C(i+j,2) - C(i,2) - C(j,2).
	chirp, inverseChirp []uint64
	// weights are Lagrange's, and product is the reversed polynomial that vanishes at the nodes.
	weights, product []uint64

	// spread takes coefficients to values, and gather takes values to reduced coefficients.
	spread, gather linearMap
}

// A linearMap tabulates itself once it has been applied as often as that costs.
type linearMap struct {
	field   ring.Prime
	in, out int
	fast    func(out, in []uint64)
	calls   int
	matrix  []uint64
}

// apply sets out, given an argument whose missing entries are zero.
func (m *linearMap) apply(out, in []uint64) {
	if m.calls++; m.calls == 2*m.in && m.in*m.out <= maxTabulated {
		m.matrix = make([]uint64, m.in*m.out)
		unit, column := make([]uint64, m.in), make([]uint64, m.out)
		for j := range unit {
			unit[j] = 1
			m.fast(column, unit)
			unit[j] = 0
			for i, c := range column {
				m.matrix[i*m.in+j] = c
			}
		}
	}
	if m.matrix == nil {
		m.fast(out, in)
		return
	}
	for i := range out {
		out[i] = m.field.Dot(in, m.matrix[i*m.in:])
	}
}

// newNodes needs a field with more than count+1 elements.
func newNodes(field ring.Prime, algebra poly.Quotient[uint64], count int) *nodes {
	n := &nodes{field: field, dense: poly.Over[uint64](field), algebra: algebra, count: count}
	var ratio uint64
	var factorials []uint64 // of the numbers r^k - 1
	for ratio = 1; len(factorials) == 0 || factorials[count] == 0; {
		ratio++
		factorials = append(factorials[:0], 1)
		for k, power := 0, ratio; k < count; k, power = k+1, field.Mul(power, ratio) {
			factorials = append(factorials, field.Mul(factorials[k], power-1))
		}
	}
	chirp := func(r uint64, length int) []uint64 {
		c := []uint64{1}
		for k, power := 0, uint64(1); k < length; k, power = k+1, field.Mul(power, r) {
			c = append(c, field.Mul(c[k], power))
		}
		return c
	}
	n.chirp, n.inverseChirp = chirp(ratio, 2*count), chirp(field.Inv(ratio), count)
	signed := func(x uint64, k int) uint64 {
		if k%2 == 1 {
			return field.Neg(x)
		}
		return x
	}
	for j := range count {
		rest := count - 1 - j
		shift := field.Mul(n.chirp[j], field.Pow(ratio, uint64(j)*uint64(rest)))
		n.weights = append(n.weights, signed(field.Inv(field.Mul(shift, field.Mul(factorials[j], factorials[rest]))), rest))
		binomial, _ := field.Div(factorials[count], field.Mul(factorials[j], factorials[rest+1]))
		n.product = append(n.product, signed(field.Mul(n.chirp[j], binomial), j))
	}
	degree := len(algebra.Modulus()) - 1
	n.spread = linearMap{field: field, in: degree, out: count, fast: n.evaluate}
	n.gather = linearMap{field: field, in: count, out: degree, fast: n.interpolate}
	return n
}

func (n *nodes) evaluate(values, a []uint64) {
	clear(values)
	if len(a) == 0 {
		return
	}
	twisted, length := make([]uint64, len(a)), len(a)+n.count-1
	for i, c := range a {
		twisted[len(a)-1-i] = n.field.Mul(c, n.inverseChirp[i])
	}
	product := n.dense.MulLow(twisted, n.chirp[:length], length)
	for j, c := range product[min(len(a)-1, len(product)):] {
		values[j] = n.field.Mul(c, n.inverseChirp[j])
	}
}

// interpolate expands Lagrange's sum of fractions at infinity, which is again an evaluation.
func (n *nodes) interpolate(a, values []uint64) {
	weighted, sums := make([]uint64, n.count), make([]uint64, n.count)
	for j, v := range values {
		weighted[j] = n.field.Mul(v, n.weights[j])
	}
	n.evaluate(sums, weighted)
	whole := n.dense.Padded(n.dense.MulLow(n.product, sums, n.count), n.count)
	slices.Reverse(whole)
	clear(a[copy(a, n.algebra.Reduce(whole)):])
}

// element returns the reduced element that has the given values.
func (n *nodes) element(values []uint64) []uint64 {
	a := make([]uint64, n.gather.out)
	n.gather.apply(a, values)
	return n.dense.Trim(a)
}
