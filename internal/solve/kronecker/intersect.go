package kronecker

import (
	"errors"
	"fmt"
	"slices"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/etale"
)

var (
	errRedundant = errors.New("the equation vanishes on the whole curve")
	errImproper  = errors.New("the equation vanishes on a part of the curve")
)

// A curve is the lift of a fibre along one more direction, whose coordinate is t. Each point of the
// fibre starts a branch; all of them together are one vector of series over the fibre's algebra.
type curve struct {
	*machine
	// equations vanish on the curve, whose coordinates move along the directions.
	equations  []int
	directions [][]uint64
	inverse    [][][]uint64 // of the Jacobian matrix on the fibre, by rows
	// constrained lists the gates behind the equations, and carried those that later orders need.
	constrained, carried []int
	// branches[i][m] is the series of the coefficient of Y^m in coordinate i.
	branches [][][]uint64
}

// factorJacobian moves a machine to order 1 and factors the derivatives of the gates along as many directions.
func (m *machine) factorJacobian(gates []int, directions [][]uint64) (*etale.Factors[[]uint64], error) {
	if err := m.advance(1); err != nil {
		return nil, err
	}
	rows, err := m.jacobian(gates, directions[:len(gates)])
	if err != nil {
		return nil, err
	}
	a := m.nodes.algebra
	return etale.Factor(m.ctx, a, rows, func(x []uint64) ([]uint64, bool) { return a.Div(a.One(), x) })
}

func (s *sweep) newCurve(m *machine, fibre *Fibre, target int) (*curve, error) {
	c := &curve{machine: m, equations: s.used, directions: s.directions, inverse: make([][][]uint64, len(s.used))}
	c.constrained, c.carried = m.needed(s.used), m.needed(append(slices.Clone(m.factors), target))
	factors, err := m.factorJacobian(s.used, s.directions)
	if errors.Is(err, etale.ErrSingular) {
		return nil, ErrUnlucky
	} else if err != nil {
		return nil, err
	}
	for j := range s.used {
		unit := make([][]uint64, len(s.used))
		unit[j] = []uint64{1}
		column, err := factors.Solve(m.ctx, unit)
		if err != nil {
			return nil, err
		}
		for i, entry := range column {
			c.inverse[i] = append(c.inverse[i], entry)
		}
	}
	for _, v := range fibre.Values {
		c.branches = append(c.branches, appendCoefficient(make([][]uint64, fibre.Len()), v))
	}
	return c, nil
}

func appendCoefficient(series [][]uint64, element []uint64) [][]uint64 {
	for m := range series {
		var c uint64
		if m < len(element) {
			c = element[m]
		}
		series[m] = append(series[m], c)
	}
	return series
}

// extend finds the coefficient of the machine's current order: one step of Newton's method, which
// is linear and exact there.
func (c *curve) extend() error {
	x := make([][]uint64, len(c.branches))
	if c.order == 1 {
		x = constants(c.directions[len(c.equations)])
	}
	if err := c.run(c.constrained, x); err != nil {
		return err
	}
	residual, a, r := c.read(c.equations...), c.nodes.algebra, c.nodes.dense
	for i := range x {
		x[i] = r.Padded(x[i], len(c.scratch))
	}
	for j, row := range c.inverse {
		step := a.Dot(row, residual)
		for i := range x {
			c.field.Axpy(x[i], c.field.Neg(c.directions[j][i]), step)
		}
	}
	for i := range x {
		appendCoefficient(c.branches[i], x[i])
	}
	return c.run(c.carried, x)
}

// A logarithm follows f′/f along a curve, and the norm of f, whose logarithmic derivative is its trace.
type logarithm struct {
	nodes       *nodes
	inverse     []uint64 // of f on the fibre
	f, quotient *series
	product     *relaxedProduct
	// lastF and firstQuotient are the factors of the one term that the product leaves out.
	lastF, firstQuotient []uint64
	powerSums            []uint64
	// traces[m] is the series of the trace of Y^m·f′/f.
	traces      [][]uint64
	norm, trace *series
	normProduct *relaxedProduct
}

func newLogarithm(n *nodes, inverse []uint64, precision int) *logarithm {
	points := n.gather.out
	l := &logarithm{
		nodes: n, inverse: inverse, lastF: make([]uint64, n.count), traces: make([][]uint64, points),
		f: newSeries(n.count, precision), quotient: newSeries(n.count, precision),
		norm: newSeries(1, precision), trace: newSeries(1, precision),
	}
	l.product, l.normProduct = newRelaxedProduct(l.f, l.quotient), newRelaxedProduct(l.norm, l.trace)
	sums, _ := n.dense.PowerSums(n.algebra.Modulus(), 2*points-1)
	l.powerSums = n.dense.Padded(sums, 2*points-1)
	l.f.push(l.lastF) // the constant term is never read
	l.norm.push([]uint64{1})
	return l
}

// extend takes coefficient k+1 of f, and finds coefficient k of f′/f and k+1 of the norm.
func (l *logarithm) extend(next []uint64) {
	n, k := l.nodes, l.quotient.length
	field, values := n.field, make([]uint64, n.count)
	var known uint64
	if k > 0 {
		l.product.reserve(k)
		l.product.advance(field, k, 0, n.count)
		copy(values, l.product.middle)
		addProducts(field, values, l.lastF, l.firstQuotient)
		l.normProduct.reserve(k)
		l.normProduct.advance(field, k, 0, 1)
		known = field.Add(l.normProduct.middle[0], field.Mul(l.norm.data[k], l.trace.data[0]))
	}
	h := n.algebra.Mul(l.inverse, n.dense.Sub(n.dense.Scale(uint64(k+1), next), n.element(values)))
	n.spread.apply(values, h)
	if l.quotient.push(values); k == 0 {
		l.firstQuotient = values
	}
	n.spread.apply(l.lastF, next)
	l.f.push(l.lastF)

	traces := etale.Traces(n.dense, l.powerSums, h)
	appendCoefficient(l.traces, traces)
	l.trace.push(traces[:1])
	coefficient, _ := field.Div(field.Add(known, traces[0]), uint64(k+1))
	l.norm.push([]uint64{coefficient})
}

// intersect lifts a fibre to a curve and returns the points of the curve where target vanishes.
//
// The norm of the target f is a polynomial in t that vanishes at those points, with their
// multiplicities m. For a coordinate x, the trace of x·f′/f has residue m·x at each of them and is
// bounded at infinity. So no resultant is needed. Since t = 0 is a random place, the norm has no zero
// coefficient below its degree, and the lift stops there, however far the Bézout number is.
func (s *sweep) intersect(fibre *Fibre, target, degree int) (*Fibre, error) {
	bound := int(min(int64(degree)*int64(fibre.Len()), MaxDegree))
	m, err := newMachine(s.ctx, s.system, fibre, append(slices.Clone(s.used), target), bound+2, s.options)
	if err != nil {
		return nil, err
	}
	value := m.read(target)[0]
	if len(value) == 0 {
		return nil, errRedundant
	}
	inverse, ok := m.nodes.algebra.Div([]uint64{1}, value)
	if !ok {
		return nil, errImproper
	}
	c, err := s.newCurve(m, fibre, target)
	if err != nil {
		return nil, err
	}
	l, phase := newLogarithm(m.nodes, inverse, bound+2), fmt.Sprintf("equation %d", len(s.used)+1)
	for k := 1; ; k++ {
		if uint64(k) >= m.field.P() {
			return nil, smallField(m.field, k)
		}
		if err := errors.Join(s.options.admit(m.words(k)), c.extend()); err != nil {
			return nil, err
		}
		l.extend(m.read(target)[0])
		s.options.Report(phase, k-1, bound)
		switch norm := l.norm.data[:k+1]; {
		case norm[k] == 0 && (norm[k-1] == 0 || k > bound):
			return s.residues(c, l, m.nodes.dense.Trim(norm))
		case k > MaxDegree:
			return nil, ErrDegree
		case k > bound:
			return nil, ErrUnlucky
		}
		if err := m.advance(s.options.Threads); err != nil {
			return nil, err
		}
	}
}

func (s *sweep) residues(c *curve, l *logarithm, norm []uint64) (*Fibre, error) {
	r := poly.OverField[uint64](c.field)
	points := &Fibre{Field: c.field, Minimal: r.Monic(r.Quo(norm, r.GCD(norm, r.Derivative(norm))))}
	if points.Len() == 0 {
		return points, nil
	}
	a, length := points.Algebra(), len(points.Minimal)
	numerator := func(series []uint64) []uint64 { return a.Reduce(r.MulLow(series, points.Minimal, length)) }
	weights := numerator(l.traces[0])
	scale, ok := a.Div(a.One(), weights)
	if !ok {
		return nil, ErrUnlucky
	}
	if points.Multiplicity = a.One(); length < len(norm) {
		points.Multiplicity, _ = a.Div(weights, r.Derivative(points.Minimal))
	}
	for _, branch := range c.branches {
		trace := ring.Zeros(c.field, length)
		for m, series := range branch {
			if err := s.ctx.Err(); err != nil {
				return nil, err
			}
			c.field.Axpy(trace, 1, r.MulLow(series, l.traces[m], length))
		}
		points.Values = append(points.Values, a.Mul(scale, numerator(trace)))
	}
	return points, nil
}
