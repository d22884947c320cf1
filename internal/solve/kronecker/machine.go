package kronecker

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/circuit"
)

// A machine runs a circuit on power series over a fibre's algebra, one order at a time. Within an
// order it is linear in the inputs, and may be run again on others.
type machine struct {
	ctx    context.Context
	system *circuit.System[uint64]
	field  ring.Prime
	nodes  *nodes
	live   []int
	cells  []cell
	order  int
	// products and factors list the live gates that are, and that feed, a product.
	products, factors []int
	scratch           []uint64
}

// A cell is the state of a gate.
type cell struct {
	// now has the coefficient of the current order at each node, unless zero is set.
	now  []uint64
	zero bool
	// reduced says that the gate is taken modulo the fibre's polynomial, to keep degrees low.
	reduced bool
	first   []uint64
	history *series
	product *relaxedProduct
}

// maxWeight bounds the number of elements multiplied between reductions.
const maxWeight = 6

// reductions chooses the gates to reduce so that none is a product of more than weight elements.
func reductions(gates []circuit.Gate[uint64], live []int, weight int) (reduced []int) {
	weights := make([]int, len(gates))
	for _, i := range live {
		g := gates[i]
		for g.IsProduct() && max(weights[g.Left], 1)+max(weights[g.Right], 1) > weight {
			heavier := g.Left
			if weights[g.Right] > weights[g.Left] {
				heavier = g.Right
			}
			weights[heavier], reduced = 1, append(reduced, heavier)
		}
		if g.IsProduct() {
			weights[i] = max(weights[g.Left], 1) + max(weights[g.Right], 1)
		}
		for _, t := range g.Terms {
			weights[i] = max(weights[i], weights[t.Gate])
		}
	}
	return reduced
}

// plan weighs more nodes against more reductions. Costs are rough nanoseconds for one order.
func (m *machine) plan(points, precision int) (count int) {
	if points == 1 {
		return 1
	}
	var reduced []int
	least := math.Inf(1)
	for weight := 2; weight <= maxWeight; weight++ {
		marks, nodes := reductions(m.system.Gates, m.live, weight), weight*(points-1)+1
		perProduct := 25 + float64(min(precision, 8*band))/4
		perReduction := min(12+float64(points)/3, 100)
		cost := float64(nodes) * (float64(len(m.products))*perProduct + float64(2*(len(marks)+m.system.Inputs()))*perReduction)
		if cost < least {
			least, count, reduced = cost, nodes, marks
		}
	}
	for _, i := range reduced {
		m.cells[i].reduced = true
	}
	return count
}

// newMachine evaluates the roots on a fibre, ready to go on to the given number of coefficients.
func newMachine(ctx context.Context, system *circuit.System[uint64], fibre *Fibre, roots []int, precision int, o Options) (*machine, error) {
	m := &machine{ctx: ctx, system: system, field: fibre.Field, cells: make([]cell, len(system.Gates))}
	m.live = m.needed(roots)
	for _, i := range m.live {
		if g := system.Gates[i]; g.IsProduct() {
			m.products, m.factors = append(m.products, i), append(m.factors, g.Left, g.Right)
		}
	}
	slices.Sort(m.factors)
	m.factors = slices.Compact(m.factors)
	count := m.plan(fibre.Len(), precision)
	if uint64(count)+1 >= m.field.P() {
		return nil, smallField(m.field, fibre.Len())
	}
	if err := o.admit(float64(count) * float64(len(m.live)+len(m.factors))); err != nil {
		return nil, err
	}
	m.nodes, m.scratch = newNodes(m.field, fibre.Algebra(), count), make([]uint64, fibre.Len())
	store := make([]uint64, count*len(m.live))
	for k, i := range m.live {
		m.cells[i].now = store[k*count:][:count]
	}
	if err := m.run(m.live, fibre.Values); err != nil || precision == 1 {
		return m, err
	}
	if err := o.admit(m.words(min(precision, band))); err != nil {
		return nil, err
	}
	for _, i := range m.factors {
		m.cells[i].first, m.cells[i].history = slices.Clone(m.values(i)), newSeries(count, precision)
	}
	for _, i := range m.products {
		g := system.Gates[i]
		m.cells[i].product = newRelaxedProduct(m.cells[g.Left].history, m.cells[g.Right].history)
	}
	return m, nil
}

// words estimates the memory that a number of coefficients takes, with the slack of growing tables.
func (m *machine) words(precision int) float64 {
	rows := len(m.factors) + m.system.Inputs() + 4
	if precision > 2*band {
		rows += len(m.products)
	}
	return 2 * float64(rows) * float64(m.nodes.count) * float64(precision)
}

// needed lists the roots and the gates that they depend on, in order.
func (m *machine) needed(roots []int) (gates []int) {
	for i, needed := range m.system.Needed(roots...) {
		if needed {
			gates = append(gates, i)
		}
	}
	return gates
}

func (m *machine) values(gate int) []uint64 {
	c := &m.cells[gate]
	if c.zero {
		clear(c.now)
	}
	return c.now
}

// read returns the current coefficient of each gate.
func (m *machine) read(gates ...int) [][]uint64 {
	elements := make([][]uint64, len(gates))
	for i, gate := range gates {
		if c := &m.cells[gate]; !c.zero {
			elements[i] = m.nodes.element(c.now)
		}
	}
	return elements
}

// run computes the current coefficient of the gates from that of the inputs.
func (m *machine) run(gates []int, inputs [][]uint64) error {
	field, count := m.field, m.nodes.count
	for k, i := range gates {
		if (count > band || k%1024 == 0) && m.ctx.Err() != nil {
			return m.ctx.Err()
		}
		c, g := &m.cells[i], &m.system.Gates[i]
		switch {
		case i == circuit.One:
			if c.zero = m.order > 0; !c.zero {
				m.nodes.spread.apply(c.now, []uint64{1})
			}
		case i <= len(inputs):
			if c.zero = len(inputs[i-1]) == 0; !c.zero {
				m.nodes.spread.apply(c.now, inputs[i-1])
			}
		case !g.IsProduct():
			clear(c.now)
			c.zero = true
			for _, t := range g.Terms {
				if operand := &m.cells[t.Gate]; !operand.zero {
					c.zero = false
					field.Axpy(c.now, t.Coef, operand.now)
				}
			}
		case m.order == 0:
			clear(c.now)
			addProducts(field, c.now, m.values(g.Left), m.values(g.Right))
		default:
			copy(c.now, c.product.middle)
			a, b := &m.cells[g.Left], &m.cells[g.Right]
			if !a.zero {
				addProducts(field, c.now, a.now, b.first)
			}
			if !b.zero {
				addProducts(field, c.now, b.now, a.first)
			}
		}
		if c.reduced && !c.zero {
			m.nodes.gather.apply(m.scratch, c.now)
			m.nodes.spread.apply(c.now, m.scratch)
		}
	}
	return nil
}

func addProducts(field ring.Prime, sum, a, b []uint64) {
	a, b = a[:len(sum)], b[:len(sum)]
	for j := range sum {
		sum[j] = field.Add(sum[j], field.Mul(a[j], b[j]))
	}
}

// parallelWork is the number of dot products in an order from which goroutines pay.
const parallelWork = 1 << 13

// advance keeps the current coefficients and moves to the next order.
func (m *machine) advance(threads int) error {
	for _, i := range m.factors {
		m.cells[i].history.push(m.values(i))
	}
	m.order++
	for _, i := range m.products {
		m.cells[i].product.reserve(m.order)
	}
	// A few nodes at a time through all products, so that a shared factor is still in the cache.
	const chunk = 8
	count := m.nodes.count
	work := func(worker, workers int) {
		for from := worker * chunk; from < count && m.ctx.Err() == nil; from += workers * chunk {
			for _, i := range m.products {
				m.cells[i].product.advance(m.field, m.order, from, min(from+chunk, count))
			}
		}
	}
	workers := max(min(threads, count/chunk, count*len(m.products)/parallelWork), 1)
	var group sync.WaitGroup
	for worker := 1; worker < workers; worker++ {
		group.Go(func() { work(worker, workers) })
	}
	work(0, workers)
	group.Wait()
	return m.ctx.Err()
}

// jacobian returns the derivatives of the gates along the directions. The order must be 1.
func (m *machine) jacobian(gates []int, directions [][]uint64) ([][][]uint64, error) {
	rows, needed := make([][][]uint64, len(gates)), m.needed(gates)
	for _, direction := range directions {
		if err := m.run(needed, constants(direction)); err != nil {
			return nil, err
		}
		for i, derivative := range m.read(gates...) {
			rows[i] = append(rows[i], derivative)
		}
	}
	return rows, nil
}

func constants(v []uint64) [][]uint64 {
	elements := make([][]uint64, len(v))
	for i, c := range v {
		if c != 0 {
			elements[i] = []uint64{c}
		}
	}
	return elements
}

// Memory returns the limit in bytes.
func (o Options) Memory() int64 { return cmp.Or(o.MaxMemory, DefaultMaxMemory) }

// admit refuses a step that needs more words of memory than allowed.
func (o Options) admit(words float64) error {
	if 8*words > float64(o.Memory()) {
		return fmt.Errorf("the Kronecker method needs more than the memory limit of %d MB for this system", o.Memory()>>20)
	}
	return nil
}
