package parametric

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/ir"
)

// maxPairs bounds the pairs of terms in one product.
const maxPairs = 1 << 20

// symbolic is a polynomial in the unknowns whose coefficients are programs in the parameters.
type symbolic = poly.Sparse[ir.Value]

// fraction is a numerator over a product of divisors, which are given by index, in order, with repeats.
type fraction struct {
	top    symbolic
	bottom []int
}

// expander multiplies a system out in its unknowns only. What depends on parameters alone is copied.
type expander struct {
	f        *ir.Func
	b        *ir.Builder
	r        poly.SparseRing[ir.Value]
	copied   []ir.Value
	varies   []bool
	values   []fraction
	divisors []symbolic
	err      error
}

// expansion is a system with its denominators cleared. defined is a condition on the parameters.
type expansion struct {
	b                       *ir.Builder
	equations, denominators []symbolic
	defined                 ir.Value
}

var errChoice = errors.New("a compiled solver cannot choose or pivot by the value of an unknown; write the system with sums, products and quotients")

func expandUnknowns(ctx context.Context, f *ir.Func) (expansion, error) {
	n := f.NumUnknowns()
	f, err := f.Flattened()
	if err != nil {
		return expansion{}, err
	}
	b := ir.NewBuilder(f.Domain)
	e := &expander{
		f: f, b: b, r: poly.SparseRing[ir.Value]{Base: b, Vars: n},
		copied: make([]ir.Value, len(f.Code)), varies: make([]bool, len(f.Code)), values: make([]fraction, len(f.Code)),
	}
	for i, in := range f.Code {
		v := ir.Value(i)
		for operand := range f.Operands(v) {
			e.varies[v] = e.varies[v] || e.varies[operand]
		}
		switch {
		case in.Op == ir.OpInput && int(in.A) < n:
			e.values[v], e.varies[v] = fraction{top: e.r.Var(int(in.A))}, true
		case in.Op == ir.OpInput:
			e.copied[v] = b.Input(int(in.A) - n)
		case !e.varies[v]:
			e.copied[v] = b.Copy(f, v, e.copied)
		case in.Type == ir.Element:
			e.values[v] = e.apply(in)
		}
		if err := cmp.Or(e.err, b.Err(), ctx.Err()); err != nil {
			return expansion{}, err
		}
	}
	x := expansion{b: b, defined: b.Bool(true)}
	for _, v := range f.Outputs {
		if f.Code[v].Type != ir.Element {
			return expansion{}, errors.New("the system returns a count, which is not an equation")
		}
		x.equations = append(x.equations, e.value(v).top)
	}
	if f.CanFail {
		x.defined = e.guard(f.OK)
	}
	x.denominators = e.divisors
	return x, e.err
}

func (e *expander) value(v ir.Value) fraction {
	if e.varies[v] {
		return e.values[v]
	}
	return fraction{top: e.r.Const(e.copied[v])}
}

// guard returns the part of a condition that is on the parameters, and notes the divisors in the rest.
func (e *expander) guard(root ir.Value) ir.Value {
	defined, seen := e.b.Bool(true), map[ir.Value]bool{}
	for pending := []ir.Value{root}; len(pending) > 0; pending = pending[1:] {
		v := pending[0]
		switch in := e.f.Code[v]; {
		case seen[v]:
		case !e.varies[v]:
			defined = e.b.And(defined, e.copied[v])
		case in.Op == ir.OpAnd:
			pending = append(pending, in.A, in.B)
		case in.Op == ir.OpNot && e.f.Code[in.A].Op == ir.OpIsZero:
			e.divisor(e.value(e.f.Code[in.A].A).top)
		default:
			e.err = errChoice
		}
		seen[v] = true
	}
	return defined
}

func (e *expander) divisor(p symbolic) int {
	if len(p) == 0 {
		e.err = ir.ErrDivisionByZero
	}
	index := slices.IndexFunc(e.divisors, func(q symbolic) bool { return len(e.r.Sub(p, q)) == 0 })
	if index < 0 {
		index, e.divisors = len(e.divisors), append(e.divisors, p)
	}
	return index
}

func (e *expander) apply(in ir.Instr) fraction {
	x, y := e.value(in.A), e.value(in.B)
	switch in.Op {
	case ir.OpNeg:
		return fraction{e.r.Neg(x.top), x.bottom}
	case ir.OpAdd, ir.OpSub:
		if x, y = e.common(x, y); in.Op == ir.OpSub {
			y.top = e.r.Neg(y.top)
		}
		return fraction{e.r.Add(x.top, y.top), x.bottom}
	case ir.OpMul:
		if len(x.bottom)+len(y.bottom) > MaxSolutions {
			e.err = tooLarge("a denominator has more than %d factors", MaxSolutions)
		}
		return fraction{e.mul(x.top, y.top), merged(x.bottom, y.bottom)}
	case ir.OpDiv:
		if !e.varies[in.B] {
			return fraction{e.r.Scale(e.b.Quo(e.b.One(), e.copied[in.B]), x.top), x.bottom}
		}
		return fraction{e.raise(x.top, lacking(x.bottom, y.bottom)), merged(lacking(y.bottom, x.bottom), []int{e.divisor(y.top)})}
	case ir.OpSelect:
		if e.varies[in.A] {
			break
		}
		x, y = e.common(y, e.value(in.C))
		yes := e.b.Select(e.copied[in.A], e.b.One(), e.b.Zero())
		return fraction{e.r.Add(e.r.Scale(yes, x.top), e.r.Scale(e.b.Sub(e.b.One(), yes), y.top)), x.bottom}
	}
	e.err = errChoice
	return fraction{}
}

func merged(a, b []int) []int { return slices.Sorted(slices.Values(slices.Concat(a, b))) }

// lacking returns the factors of want that have does not supply.
func lacking(have, want []int) []int {
	want = slices.Clone(want)
	for _, factor := range have {
		if k := slices.Index(want, factor); k >= 0 {
			want = slices.Delete(want, k, k+1)
		}
	}
	return want
}

// common brings x and y to one denominator.
func (e *expander) common(x, y fraction) (fraction, fraction) {
	forX := lacking(x.bottom, y.bottom)
	bottom := merged(x.bottom, forX)
	return fraction{e.raise(x.top, forX), bottom}, fraction{e.raise(y.top, lacking(y.bottom, x.bottom)), bottom}
}

func (e *expander) raise(p symbolic, factors []int) symbolic {
	for _, k := range factors {
		p = e.mul(p, e.divisors[k])
	}
	return p
}

func (e *expander) mul(p, q symbolic) symbolic {
	switch {
	case p.Degree()+q.Degree() > MaxSolutions:
		e.err = tooLarge("an equation has a degree over %d", MaxSolutions)
	case len(p)*len(q) > maxPairs || max(len(p), len(q)) > MaxMonomials:
		e.err = tooLarge("an equation has too many terms for a matrix of %d columns", MaxMonomials)
	default:
		return e.r.Mul(p, q)
	}
	return nil
}
