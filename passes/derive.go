package passes

import (
	"slices"

	"github.com/slpc-dev/slpc/algebra/matrix"
	"github.com/slpc-dev/slpc/ir"
)

// Tape is a function copied into a builder, from which derivatives are built that share its work.
// Short loops are unrolled, and long ones give loops. Conditions and counts are taken as locally constant.
type Tape struct {
	b            *ir.Builder
	f            *ir.Func
	args, primal []ir.Value
	loops        map[ir.Value]*loop
	// logs joins those of the loops that are worth saving.
	logs []ir.Value
}

// Record copies f, with its guard, into b at the given arguments.
func Record(b *ir.Builder, f *ir.Func, args []ir.Value) (t *Tape, err error) {
	if !keepsLoops(f) {
		if f, err = f.Flattened(); err != nil {
			return nil, err
		}
	}
	t = record(b, f, args, nil)
	return t, b.Err()
}

// record takes the logs of an earlier run, if there are any, in place of running those loops.
func record(b *ir.Builder, f *ir.Func, args, logs []ir.Value) *Tape {
	t := &Tape{b: b, f: f, args: args, primal: make([]ir.Value, len(f.Code)), loops: map[ir.Value]*loop{}}
	for i, in := range f.Code {
		switch v := ir.Value(i); {
		case in.Op == ir.OpInput:
			t.primal[v] = args[in.A]
		case in.Op == ir.OpPack:
		case in.Op.IsCall():
			l := newLoop(b, in.Op, f.Callees[in.B], t.packed(in.A, t.primal))
			if t.loops[v] = l; worthSaving(l.Callee) && len(logs) > 0 {
				l.log = logs[len(t.logs):][:logLength(l.Callee)]
			} else {
				l.run()
			}
			if worthSaving(l.Callee) {
				t.logs = append(t.logs, l.log...)
			}
		case in.Op == ir.OpElem:
			t.primal[v] = t.loops[in.A].result(int(in.B))
		default:
			t.primal[v] = b.Copy(f, v, t.primal)
		}
	}
	if f.CanFail {
		b.Guard(t.primal[f.OK])
	}
	return t
}

// packed returns the entries of values for the elements of an array.
func (t *Tape) packed(array ir.Value, values []ir.Value) (list []ir.Value) {
	for v := range t.f.Operands(array) {
		list = append(list, values[v])
	}
	return list
}

func (t *Tape) atOutputs(values []ir.Value) []ir.Value {
	outputs := make([]ir.Value, len(t.f.Outputs))
	for i, v := range t.f.Outputs {
		outputs[i] = values[v]
	}
	return outputs
}

func (t *Tape) zeros(n int) []ir.Value { return slices.Repeat([]ir.Value{t.b.Zero()}, n) }

// Values returns the outputs of the function.
func (t *Tape) Values() []ir.Value { return t.atOutputs(t.primal) }

// scale multiplies d by the derivative of the one-argument instruction v. Both modes share it.
func (t *Tape) scale(v int, d ir.Value) ir.Value {
	b, in := t.b, t.f.Code[v]
	if b.IsZero(d) {
		return d
	}
	switch x, y := t.primal[in.A], t.primal[v]; in.Op {
	case ir.OpNeg:
		return b.Neg(d)
	case ir.OpSqrt:
		return b.Quo(d, b.Add(y, y))
	case ir.OpAbs:
		return b.IfLess(x, b.Zero(), b.Neg(d), d)
	case ir.OpSin:
		return b.Mul(d, b.Cos(x))
	case ir.OpCos:
		return b.Neg(b.Mul(d, b.Sin(x)))
	case ir.OpExp:
		return b.Mul(d, y)
	default:
		return b.Quo(d, x)
	}
}

// Forward returns the derivative of each output along a direction, which has an entry for each of the
// first inputs. It is the Jacobian-vector product.
func (t *Tape) Forward(direction []ir.Value) []ir.Value {
	b, d, x, arrays := t.b, t.zeros(len(t.f.Code)), t.primal, map[ir.Value][]ir.Value{}
	for v, in := range t.f.Code {
		switch {
		case in.Op == ir.OpInput && int(in.A) < len(direction):
			d[v] = direction[in.A]
		case in.Op.IsCall():
			arrays[ir.Value(v)] = t.loops[ir.Value(v)].forward(t.packed(in.A, d))
		case in.Op == ir.OpElem:
			d[v] = arrays[in.A][in.B]
		case in.Op.IsLeaf() || in.Type != ir.Element:
		case in.Op == ir.OpSelect:
			d[v] = b.Select(x[in.A], d[in.B], d[in.C])
		case in.Op.Arity() == 1:
			d[v] = t.scale(v, d[in.A])
		case b.IsZero(d[in.A]) && b.IsZero(d[in.B]):
		case in.Op == ir.OpMul:
			d[v] = b.Add(b.Mul(d[in.A], x[in.B]), b.Mul(x[in.A], d[in.B]))
		case in.Op == ir.OpDiv:
			d[v] = b.Quo(b.Sub(d[in.A], b.Mul(x[v], d[in.B])), x[in.B])
		default:
			d[v] = b.Apply(in.Op, d[in.A], d[in.B], 0)
		}
	}
	return t.atOutputs(d)
}

// Reverse returns, for each input, the derivative of the sum of the outputs times their weights.
// It is the vector-Jacobian product, and adds at most three operations for each of the function's.
// Loops that are kept add a little, and those that would save too much run again.
func (t *Tape) Reverse(weights []ir.Value) []ir.Value {
	b, x := t.b, t.primal
	adjoint, gradient := t.zeros(len(t.f.Code)), t.zeros(t.f.NumInputs())
	for i, v := range t.f.Outputs {
		if t.f.Code[v].Type == ir.Element {
			adjoint[v] = b.Add(adjoint[v], weights[i])
		}
	}
	// A branch that is not chosen may hold NaN, which a zero adjoint would not stop. So an adjoint is
	// valid only where its value matters, and is masked as it leaves that region.
	matters, arrays := t.regions(adjoint), map[ir.Value][]ir.Value{}
	for v, in := range slices.Backward(t.f.Code) {
		a := adjoint[v]
		if b.IsZero(a) && (!in.Op.IsCall() || arrays[ir.Value(v)] == nil) {
			continue
		}
		send := func(to, where, d ir.Value) {
			if where != matters[to] {
				d = b.Select(where, d, b.Zero())
			}
			adjoint[to] = t.accumulate(adjoint[to], d)
		}
		switch here := matters[v]; {
		case in.Op == ir.OpInput:
			gradient[in.A] = b.Add(gradient[in.A], b.Select(here, a, b.Zero()))
		case in.Op.IsLeaf():
		case in.Op == ir.OpElem:
			if arrays[in.A] == nil {
				arrays[in.A] = t.zeros(t.f.Len(in.A))
			}
			arrays[in.A][in.B] = b.Add(arrays[in.A][in.B], b.Select(here, a, b.Zero()))
		case in.Op.IsCall():
			for k, d := range t.loops[ir.Value(v)].reverse(arrays[ir.Value(v)]) {
				send(t.f.Lists[t.f.Code[in.A].A][k], here, d)
			}
		case in.Op == ir.OpSelect:
			send(in.B, b.And(here, x[in.A]), a)
			send(in.C, b.And(here, b.Not(x[in.A])), a)
		case in.Op.Arity() == 1:
			send(in.A, here, t.scale(v, a))
		case in.Op == ir.OpMul && in.A == in.B:
			half := b.Mul(a, x[in.A])
			send(in.A, here, b.Add(half, half))
		case in.Op == ir.OpMul:
			send(in.A, here, b.Mul(a, x[in.B]))
			send(in.B, here, b.Mul(a, x[in.A]))
		case in.Op == ir.OpDiv:
			ratio := b.Quo(a, x[in.B])
			send(in.A, here, ratio)
			send(in.B, here, b.Neg(b.Mul(ratio, x[v])))
		default:
			send(in.A, here, a)
			send(in.B, here, b.Apply(in.Op, b.Zero(), a, 0))
		}
	}
	return gradient
}

// accumulate returns x + y, as one selection if they are masked by opposite conditions. That is how the
// adjoints meet after two values were exchanged.
func (t *Tape) accumulate(x, y ir.Value) ir.Value {
	b, p, q := t.b, t.b.Instr(x), t.b.Instr(y)
	if p.Op == ir.OpSelect && q.Op == ir.OpSelect && p.A == q.A && (b.IsZero(p.B) && b.IsZero(q.C) || b.IsZero(p.C) && b.IsZero(q.B)) {
		return b.Select(p.A, b.Add(p.B, q.B), b.Add(p.C, q.C))
	}
	return b.Add(x, y)
}

// regions returns, for each value, the condition under which a seeded output depends on it.
func (t *Tape) regions(seeds []ir.Value) []ir.Value {
	b, never := t.b, t.b.Bool(false)
	matters := make([]ir.Value, len(seeds))
	for v, seed := range seeds {
		matters[v] = b.Bool(!b.IsZero(seed))
	}
	for v, in := range slices.Backward(t.f.Code) {
		switch here := matters[v]; {
		case here == never:
		case in.Op == ir.OpSelect:
			matters[in.B] = b.Or(matters[in.B], b.And(here, t.primal[in.A]))
			matters[in.C] = b.Or(matters[in.C], b.And(here, b.Not(t.primal[in.A])))
		default:
			for operand := range t.f.Operands(ir.Value(v)) {
				matters[operand] = b.Or(matters[operand], here)
			}
		}
	}
	return matters
}

// Jacobian returns the derivatives of the outputs by the first n inputs, row by row, in whichever mode
// gives the shorter program.
func (t *Tape) Jacobian(n int) []ir.Value {
	m := len(t.f.Outputs)
	if len(t.loops) > 0 && min(m, n) > 1 {
		if m <= n {
			return t.sweepsInLoop(m, func(t *Tape, weights []ir.Value) []ir.Value { return t.Reverse(weights)[:n] })
		}
		return matrix.Dense[ir.Value]{Rows: n, Cols: m, Data: t.sweepsInLoop(n, (*Tape).Forward)}.Transpose().Data
	}
	// Trying both modes is worth its cost only where neither is a clear winner.
	const clearRatio, trialBudget = 4, 1 << 23
	if max(m, n) > clearRatio*min(m, n) || int64(m+n)*int64(len(t.f.Code)) > trialBudget {
		return t.jacobian(n, n < m)
	}
	length := func(forward bool) int {
		b := ir.NewBuilder(t.b.Domain())
		trial, err := Record(b, t.f, b.Inputs(t.f.NumInputs()))
		if err != nil {
			return 0
		}
		g, err := b.Finish(ir.Flat("", t.f.NumInputs(), m*n), trial.jacobian(n, forward))
		if err != nil {
			return ir.MaxInstructions
		}
		return int(g.UnrolledLen())
	}
	return t.jacobian(n, length(true) <= length(false))
}

func (t *Tape) jacobian(n int, forward bool) []ir.Value {
	m := len(t.f.Outputs)
	entries := t.zeros(m * n)
	unit := func(size, at int) []ir.Value {
		v := t.zeros(size)
		v[at] = t.b.One()
		return v
	}
	for j := 0; forward && j < n && t.b.Err() == nil; j++ {
		for i, d := range t.Forward(unit(n, j)) {
			entries[i*n+j] = d
		}
	}
	for i := 0; !forward && i < m && t.b.Err() == nil; i++ {
		copy(entries[i*n:], t.Reverse(unit(m, i))[:n])
	}
	return entries
}

// Jacobian returns the function with f's parameters whose result is the matrix of the derivatives of
// f's outputs by its unknowns.
func Jacobian(f *ir.Func) (*ir.Func, error) {
	signature := f.Signature
	signature.Results = []ir.Var{{Name: "out", Shape: []int{len(f.Outputs), f.NumUnknowns()}}}
	if err := ir.CheckShape(signature.Results[0].Shape); err != nil {
		return nil, err
	}
	b := ir.NewBuilder(f.Domain)
	t, err := Record(b, f, b.Inputs(f.NumInputs()))
	if err != nil {
		return nil, err
	}
	return b.Finish(signature, t.Jacobian(f.NumUnknowns()))
}
