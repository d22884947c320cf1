package passes

import (
	"cmp"

	"github.com/slpc-dev/slpc/ir"
	"github.com/slpc-dev/slpc/passes/internal/horner"
)

// prices are what the objective charges for each ring operation.
func (o *optimizer) prices(d ir.Domain) horner.Prices {
	switch {
	case o.Objective == Multiplications:
		return horner.Prices{Sum: 1, Product: 16, Scaling: 2}
	case o.Objective == Speed && d.Kind != ir.Real:
		// A modular, complex or long product takes several instructions.
		return horner.Prices{Sum: 1, Product: 2, Scaling: 2}
	}
	return horner.Prices{Sum: 1, Product: 1, Scaling: 1}
}

func (s Stats) length() int64 { return s.Ops + s.Other }

// measure is [Measure] that remembers the functions which are kept, and so compared again and again.
func (o *optimizer) measure(f *ir.Func) Stats {
	if s, ok := o.measured[f]; ok {
		return s
	}
	return measure(f, o.measured)
}

// shorter reports whether g does less work than f by the objective.
func (o *optimizer) shorter(g, f *ir.Func) bool {
	a, b := o.measure(g), o.measure(f)
	if o.Objective == Multiplications {
		return cmp.Or(cmp.Compare(a.Nonscalar, b.Nonscalar), cmp.Compare(a.length(), b.length()), cmp.Compare(a.Mul, b.Mul)) < 0
	}
	const quotient = 4 // a division is worth some products
	weigh := func(s Stats) int64 {
		if o.Objective != Speed {
			return s.length()
		}
		return s.length() + int64(o.prices(f.Domain).Product-1)*s.Mul + (quotient-1)*s.Div
	}
	return weigh(a) < weigh(b)
}

func (o *optimizer) shallower(g, f *ir.Func) bool {
	a, b := o.measure(g), o.measure(f)
	return cmp.Or(cmp.Compare(a.Depth, b.Depth), cmp.Compare(a.length(), b.length())) < 0
}

func (o *optimizer) smaller(g, f *ir.Func) bool {
	return cmp.Or(cmp.Compare(peakLive(g), peakLive(f)), cmp.Compare(o.measure(g).length(), o.measure(f).length())) < 0
}

func (*optimizer) faster(g, f *ir.Func) bool { return machineTime(g) < machineTime(f) }

// timing is the cost of an operation in half cycles: how long it holds up the next independent
// one, and how long one that needs its result.
type timing struct{ issue, latency int64 }

// machine is the cost model of a target. The figures are typical of recent amd64 and arm64 cores.
type machine struct {
	sum, product, quotient timing
	// fuses says that a sum and a product that only it reads cost as much as the product alone.
	fuses bool
}

// unitMachine counts depth.
var unitMachine = machine{sum: timing{1, 1}, product: timing{1, 1}, quotient: timing{1, 1}}

func machineFor(d ir.Domain) machine {
	switch d.Kind {
	case ir.Real:
		return machine{timing{1, 6}, timing{1, 8}, timing{10, 28}, d.Bits != 0}
	case ir.Complex:
		return machine{timing{2, 6}, timing{5, 16}, timing{40, 80}, false}
	}
	return machine{timing{2, 6}, timing{6, 20}, timing{400, 800}, false}
}

func (m machine) timing(op ir.Op) timing {
	switch {
	case isFree(op) || op.IsCall():
		return timing{}
	case op == ir.OpMul:
		return m.product
	case op >= ir.OpDiv && op <= ir.OpLog && op != ir.OpAbs:
		return m.quotient
	}
	return m.sum
}

// machineTime estimates the time of f, without its callees, for one point plus that per point of
// a batch. A batch is bound by throughput, and one point by that or by latency, whichever is worse.
func machineTime(f *ir.Func) int64 {
	m, uses := machineFor(f.Domain), countUses(f)
	ready := make([]int64, len(f.Code))
	var issue, latency int64
	for v, in := range f.Code {
		t, fused := m.timing(in.Op), false
		for operand := range f.Operands(ir.Value(v)) {
			at := ready[operand]
			if u := unsigned(f, operand, false).value; m.fuses && !fused && isSum(in.Op) && f.Code[u].Op == ir.OpMul && uses[u] == 1 {
				at, t, fused = at-m.product.latency, timing{0, m.product.latency}, true
			}
			ready[v] = max(ready[v], at)
		}
		ready[v] += t.latency
		issue, latency = issue+t.issue, max(latency, ready[v])
	}
	return issue + max(issue, latency)
}
