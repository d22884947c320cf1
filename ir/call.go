package ir

import (
	"fmt"
	"slices"

	"github.com/slpc-dev/slpc/algebra/ring"
)

// Apply returns op(x, y, z) for an operation from [OpNeg] to [OpSelect]. Operands that op does not
// take are ignored. A division is [Builder.Quo], since a copied function brings its own guard.
func (b *Builder) Apply(op Op, x, y, z Value) Value {
	switch op {
	case OpNeg:
		return b.Neg(x)
	case OpAdd:
		return b.Add(x, y)
	case OpSub:
		return b.Sub(x, y)
	case OpMul:
		return b.Mul(x, y)
	case OpDiv:
		return b.Quo(x, y)
	case OpSqrt:
		return b.Sqrt(x)
	case OpAbs:
		return b.Abs(x)
	case OpSin:
		return b.Sin(x)
	case OpCos:
		return b.Cos(x)
	case OpExp:
		return b.Exp(x)
	case OpLog:
		return b.Log(x)
	case OpIsZero:
		return b.EqualsZero(x)
	case OpLess:
		return b.Less(x, y)
	case OpPivot:
		return b.Pivot(x, y)
	case OpFinite:
		return b.Finite(x)
	case OpNot:
		return b.Not(x)
	case OpAnd:
		return b.And(x, y)
	case OpOr:
		return b.Or(x, y)
	case OpSelect:
		return b.Select(x, y, z)
	}
	return b.fail(fmt.Errorf("ir: %s cannot be applied to values", op))
}

// Copy adds the instruction v of f, where renamed holds the values here of its operands.
// An input stays the input with the same index. A pass copies what it does not rewrite.
func (b *Builder) Copy(f *Func, v Value, renamed []Value) Value {
	switch in := f.Code[v].rename(renamed); in.Op {
	case OpConst:
		return b.Const(f.Consts[in.A])
	case OpImag:
		return b.I()
	case OpInput, OpCount, OpBool, OpElem:
		return b.emit(in.Op, in.A, in.B, 0)
	case OpPack:
		return b.pack(gather(renamed, f.Lists[in.A]))
	case OpCall, OpLoop, OpRoutine:
		return b.invoke(in.Op, f.Callees[in.B], in.A)
	default:
		return b.Apply(in.Op, in.A, in.B, in.C)
	}
}

// FinishAs ends a pass over f: it returns the function with f's signature, outputs and guard,
// where renamed holds the values here of f's.
func (b *Builder) FinishAs(f *Func, renamed []Value) (*Func, error) {
	return b.Finish(f.Signature, b.adopt(f, renamed))
}

// adopt takes over the guard of a copied function and returns its outputs.
func (b *Builder) adopt(f *Func, renamed []Value) []Value {
	if f.CanFail {
		b.Guard(renamed[f.OK])
	}
	return gather(renamed, f.Outputs)
}

// Inline copies f with args as its inputs, and returns its outputs. Calls within f stay calls.
func (b *Builder) Inline(f *Func, args []Value) []Value { return b.inline(f, args, false) }

// Flatten is [Builder.Inline] that also unrolls every call, loop and routine within f.
func (b *Builder) Flatten(f *Func, args []Value) []Value {
	if f.UnrolledLen() > MaxInstructions {
		b.fail(ErrTooLong)
	}
	return b.inline(f, args, true)
}

// Flattened returns f without calls, loops, routines or arrays.
func (f *Func) Flattened() (*Func, error) {
	if len(f.Callees) == 0 && len(f.Lists) == 0 {
		return f, nil
	}
	b := NewBuilder(f.Domain)
	return b.Finish(f.Signature, b.Flatten(f, b.Inputs(f.NumInputs())))
}

func (b *Builder) inline(f *Func, args []Value, deep bool) []Value {
	if len(args) != f.NumInputs() {
		b.fail(fmt.Errorf("ir: %s takes %d inputs, not %d", f.Name, f.NumInputs(), len(args)))
	}
	if b.err != nil {
		return make([]Value, len(f.Outputs))
	}
	renamed, arrays := make([]Value, len(f.Code)), map[Value][]Value{}
	for i, in := range f.Code {
		switch v := Value(i); {
		case in.Op == OpInput:
			renamed[v] = args[in.A]
		case deep && in.Op == OpPack:
			arrays[v] = gather(renamed, f.Lists[in.A])
		case deep && in.Op == OpElem:
			renamed[v] = arrays[in.A][in.B]
		case deep && in.Op.IsCall():
			callee := f.Callees[in.B]
			arrays[v] = run(b, in.Op, callee, arrays[in.A], func(args []Value) []Value { return b.inline(callee.Func, args, true) })
		default:
			renamed[v] = b.Copy(f, v, renamed)
		}
	}
	return b.adopt(f, renamed)
}

// run gives the meaning of a call, a loop or a routine in r, given that of its function.
func run[T any](r ring.Ring[T], op Op, c Callee, args []T, body func([]T) []T) []T {
	if op == OpCall {
		return body(args)
	}
	fixed := c.State + c.Shared()
	inputs := append(make([]T, 0, fixed+c.Each), args[:fixed]...)
	if op == OpLoop {
		result := make([]T, c.State)
		for i := range c.Count {
			out := body(append(inputs, args[fixed+i*c.Each:][:c.Each]...))
			copy(inputs, out[:c.State])
			result = append(result, out[c.State:]...)
		}
		copy(result, inputs[:c.State])
		return result
	}
	// Where r cannot tell that the routine is done, it goes on, and selects.
	result := append(slices.Clone(args[:c.State]), r.Zero())
	for range c.Count {
		done := result[c.State]
		if r.IsZero(ring.IfZero(r, done, r.One(), r.Zero())) {
			break
		}
		for k, next := range body(inputs) {
			result[k] = ring.IfZero(r, done, next, result[k])
		}
		copy(inputs, result[:c.State])
	}
	return result
}

func (b *Builder) pack(list []Value) Value {
	if err := CheckShape([]int{len(list)}); err != nil {
		return b.fail(err)
	}
	b.f.Lists = append(b.f.Lists, list)
	return b.emit(OpPack, Value(len(b.f.Lists)-1), 0, 0)
}

func (b *Builder) invoke(op Op, c Callee, args Value) Value {
	index, ok := b.callee[c]
	if !ok {
		index = Value(len(b.f.Callees))
		b.callee[c], b.f.Callees = index, append(b.f.Callees, c)
	}
	return b.emit(op, args, index, 0)
}

// Invoke returns the result of a call, a loop or a routine, which stays one instruction.
func (b *Builder) Invoke(op Op, c Callee, args []Value) []Value {
	_, n := c.Sizes(op)
	if err := CheckShape([]int{n}); err != nil {
		b.fail(err)
	}
	results := make([]Value, n)
	if b.err == nil {
		array := b.invoke(op, c, b.pack(slices.Clone(args)))
		for i := range results {
			results[i] = b.emit(OpElem, array, Value(i), 0)
		}
	}
	return results
}

// Call returns the outputs of f on args, by a call. A function that returns counts is inlined.
func (b *Builder) Call(f *Func, args []Value) []Value {
	if slices.ContainsFunc(f.Results, func(v Var) bool { return v.Count }) {
		return b.Inline(f, args)
	}
	if !f.CanFail {
		return b.Invoke(OpCall, Callee{Func: f}, args)
	}
	n := len(f.Outputs)
	total, ok := b.totals[f]
	if !ok {
		inner := b.inner()
		outputs := inner.Inline(f, inner.Inputs(f.NumInputs()))
		if total = b.finishCallee(inner, f.Name, f.NumInputs(), append(outputs, inner.takeGuard(one))); total == nil {
			return make([]Value, n)
		}
		b.totals[f] = total
	}
	results := b.Invoke(OpCall, Callee{Func: total}, args)
	b.Guard(b.Not(b.EqualsZero(results[n])))
	return results[:n]
}

func (b *Builder) inner() *Builder {
	inner := NewBuilder(b.f.Domain)
	inner.UnrollLimit, inner.totals = b.UnrollLimit, b.totals
	return inner
}

// takeGuard turns failure into data, as a callee must: it returns x on success and zero on failure.
func (b *Builder) takeGuard(x Value) Value {
	flag := b.Select(b.f.OK, x, zero)
	b.f.CanFail, b.f.OK = false, always
	return flag
}

func (b *Builder) finishCallee(inner *Builder, name string, inputs int, outputs []Value) *Func {
	f, err := inner.Finish(Flat(name, inputs, len(outputs)), outputs)
	if err != nil {
		b.fail(err)
	}
	return f
}

// Scan is [ring.Scan]. It unrolls a short loop, so that zeros and constants fold, and keeps a long one.
func (b *Builder) Scan(count int, state, shared, each []Value, step ring.Step[Value]) (final, emitted []Value) {
	if count <= 1 {
		return ring.Unrolled(b, count, state, shared, each, step)
	}
	inner, s, n, width := b.inner(), len(state), len(state)+len(shared), len(each)/count
	in := inner.Inputs(n + width)
	next, out := step(inner, in[:s:s], in[s:n:n], in[n:])
	body := b.finishCallee(inner, "step", len(in), slices.Concat(next, out))
	if body == nil {
		return state, make([]Value, count*len(out))
	}
	if body.UnrolledLen()*int64(count) <= int64(b.UnrollLimit) {
		return ring.Unrolled(b, count, state, shared, each, step)
	}
	args, flags := slices.Concat(state, shared, each), 0
	if body.CanFail {
		// A flag joins the state, in front, and stays one until a round fails.
		inner = b.inner()
		in = inner.Inputs(1 + len(in))
		outputs := inner.Inline(body, in[1:])
		if body = b.finishCallee(inner, "step", len(in), slices.Insert(outputs, 0, inner.takeGuard(in[0]))); body == nil {
			return state, make([]Value, count*len(out))
		}
		args, flags = slices.Insert(args, 0, one), 1
	}
	results := b.Invoke(OpLoop, Callee{Func: body, Count: count, State: flags + s, Each: width}, args)
	if flags > 0 {
		b.Guard(b.Not(b.EqualsZero(results[0])))
	}
	return results[flags : flags+s : flags+s], results[flags+s:]
}

// Until repeats step on the state, at most limit times, until the condition that it returns holds
// or one of its guards fails. It returns the last state and the condition that step finished
// without failing. Like a [ring.Step], step takes all that it uses from its arguments.
func (b *Builder) Until(limit int, state, shared []Value,
	step func(b *Builder, state, shared []Value) (next []Value, done Value),
) (final []Value, finished Value) {
	inner, s := b.inner(), len(state)
	in := inner.Inputs(1 + s + len(shared))
	next, done := step(inner, in[1:1+s:1+s], in[1+s:])
	stop := inner.Select(inner.Or(done, inner.Not(inner.f.OK)), one, zero)
	success := inner.takeGuard(inner.Select(done, one, zero))
	body := b.finishCallee(inner, "step", len(in), slices.Concat([]Value{success}, next, []Value{stop}))
	if body == nil {
		return state, never
	}
	callee := Callee{Func: body, Count: limit, State: 1 + s, Routine: Until}
	results := b.Invoke(OpRoutine, callee, slices.Concat([]Value{zero}, state, shared))
	return results[1 : 1+s : 1+s], b.Not(b.EqualsZero(results[0]))
}
