package ir

import (
	"context"
	"errors"
	"fmt"

	"github.com/slpc-dev/slpc/algebra/ring"
)

// ErrFailed is the error of a run in which the function's guard does not hold.
var ErrFailed = errors.New("undefined at this point: a divisor is zero, a matrix is singular or an iteration failed")

// Result is what one run of a function gives.
type Result[T any] struct {
	// Values holds the outputs. For a count it holds the count's image in the ring.
	Values []T
	// Counts holds, at the place of each output that is a count, the count. It is nil if none is.
	Counts []int
	// OK reports that the guard is known to hold, and that every division which an output depends
	// on had an invertible divisor or, in a floating domain, was left to IEEE 754.
	OK bool
}

// Interpreter runs a function over a ring. It is not safe for concurrent use.
//
// A condition is held as the ring's zero or one, and selection is [ring.IfZero], so a ring that
// cannot decide a test, such as intervals or a builder, gives it its own meaning.
type Interpreter[T any] struct {
	f       *Func
	r       ring.Ring[T]
	consts  []T
	callees []*Interpreter[T]
	lastUse []Value
	values  []T
	// undefined marks what depends on a failed division; nil until one fails.
	undefined []bool

	field      ring.Field[T]
	ordered    ring.Ordered[T]
	radical    ring.Radical[T]
	elementary ring.Elementary[T]
	imaginary  ring.Imaginary[T]
	squarer    interface{ Square(T) T }
}

// NewInterpreter prepares to run f over r. It is an error if r lacks an operation or a constant of f.
func NewInterpreter[T any](f *Func, r ring.Ring[T]) (*Interpreter[T], error) {
	made := map[*Func]*Interpreter[T]{}
	for _, g := range Reachable(f) {
		it := &Interpreter[T]{f: g, r: r, values: make([]T, len(g.Code))}
		if err := it.prepare(); err != nil {
			return nil, err
		}
		for _, c := range g.Callees {
			it.callees = append(it.callees, made[c.Func])
		}
		made[g] = it
	}
	return made[f], nil
}

// Eval runs f once over r and returns its outputs, or [ErrFailed].
func Eval[T any](ctx context.Context, f *Func, r ring.Ring[T], inputs []T) ([]T, error) {
	it, err := NewInterpreter(f, r)
	if err != nil {
		return nil, err
	}
	result, err := it.Run(ctx, inputs)
	if err == nil && !result.OK {
		err = ErrFailed
	}
	return result.Values, err
}

func (it *Interpreter[T]) prepare() error {
	it.field, _ = it.r.(ring.Field[T])
	it.ordered, _ = it.r.(ring.Ordered[T])
	it.radical, _ = it.r.(ring.Radical[T])
	it.elementary, _ = it.r.(ring.Elementary[T])
	it.imaginary, _ = it.r.(ring.Imaginary[T])
	it.squarer, _ = it.r.(interface{ Square(T) T })
	var lacks [numOps]bool
	lacks[OpDiv], lacks[OpSqrt], lacks[OpImag] = it.field == nil, it.radical == nil, it.imaginary == nil
	lacks[OpLess], lacks[OpAbs] = it.ordered == nil, it.ordered == nil
	for op := OpSin; op <= OpLog; op++ {
		lacks[op] = it.elementary == nil
	}
	it.lastUse = make([]Value, len(it.f.Code))
	for v, in := range it.f.Code {
		if lacks[in.Op] {
			return fmt.Errorf("%s uses %s, which this ring does not have", it.f.Name, in.Op)
		}
		for operand := range it.f.Operands(Value(v)) {
			it.lastUse[operand] = Value(v)
		}
	}
	for _, v := range it.f.Roots() {
		it.lastUse[v] = 0
	}
	for _, q := range it.f.Consts {
		c, ok := it.r.FromRat(q)
		if !ok {
			return fmt.Errorf("the constant %s has no value in this ring", brief(q))
		}
		it.consts = append(it.consts, c)
	}
	return nil
}

// Run evaluates the function at inputs. It stops soon after ctx ends.
func (it *Interpreter[T]) Run(ctx context.Context, inputs []T) (Result[T], error) {
	f := it.f
	if len(inputs) != f.NumInputs() {
		return Result[T]{}, fmt.Errorf("%s takes %d inputs, not %d", f.Name, f.NumInputs(), len(inputs))
	}
	counts, err := it.execute(ctx, inputs)
	if err != nil {
		return Result[T]{}, err
	}
	result := Result[T]{Values: gather(it.values, f.Outputs), OK: true}
	if f.CanFail {
		result.OK = it.r.IsZero(it.not(it.values[f.OK]))
	}
	for i, v := range f.Outputs {
		if it.undefined != nil && it.undefined[v] {
			result.OK = false
		}
		if f.Code[v].Type == Count {
			if result.Counts == nil {
				result.Counts = make([]int, len(f.Outputs))
			}
			result.Counts[i] = counts[v]
		}
	}
	return result, nil
}

func (it *Interpreter[T]) not(c T) T { return it.r.Sub(it.r.One(), c) }

func (it *Interpreter[T]) execute(ctx context.Context, inputs []T) (counts map[Value]int, err error) {
	f, values := it.f, it.values
	var arrays map[Value][]T
	it.undefined = nil
	for i, in := range f.Code {
		if i%16 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		switch v := Value(i); {
		case in.Op == OpInput:
			values[v] = inputs[in.A]
		case in.Op == OpElem:
			values[v] = arrays[in.A][in.B]
		case in.Type == Array:
			if arrays == nil {
				arrays = map[Value][]T{}
			}
			if arrays[v], err = it.array(ctx, v, arrays[in.A]); err != nil {
				return nil, err
			}
		case in.Type == Count:
			if counts == nil {
				counts = map[Value]int{}
			}
			counts[v] = it.count(v, counts)
			values[v] = it.r.FromInt(int64(counts[v]))
		default:
			values[v] = it.scalar(v)
		}
		it.retire(Value(i), arrays)
	}
	return counts, nil
}

// retire passes on the marks of failed divisions, and lets go of operands that nothing else reads,
// which over rings of large elements is most of the memory.
func (it *Interpreter[T]) retire(v Value, arrays map[Value][]T) {
	in := it.f.Code[v]
	if it.undefined != nil {
		for operand := range it.f.Operands(v) {
			it.undefined[v] = it.undefined[v] || it.undefined[operand] && !it.ignores(in, operand)
		}
	}
	for operand := range it.f.Operands(v) {
		if it.lastUse[operand] == v {
			var none T
			it.values[operand] = none
			if in.Op >= OpElem {
				delete(arrays, operand)
			}
		}
	}
}

// ignores reports whether the value of an instruction is settled without one of its operands.
func (it *Interpreter[T]) ignores(in Instr, operand Value) bool {
	is := func(c Value, holds bool) bool {
		if holds {
			return !it.undefined[c] && it.r.IsZero(it.not(it.values[c]))
		}
		return !it.undefined[c] && it.r.IsZero(it.values[c])
	}
	switch in.Op {
	case OpSelect:
		return operand == in.B && is(in.A, false) || operand == in.C && is(in.A, true)
	case OpAnd, OpOr:
		return is(in.A, in.Op == OpOr) || is(in.B, in.Op == OpOr)
	}
	return false
}

func (it *Interpreter[T]) markUndefined(v Value) {
	if it.undefined == nil {
		it.undefined = make([]bool, len(it.f.Code))
	}
	it.undefined[v] = true
}

func (it *Interpreter[T]) count(v Value, counts map[Value]int) int {
	in := it.f.Code[v]
	switch {
	case in.Op == OpCount:
		return int(in.A)
	case it.r.IsZero(it.values[in.A]):
		return counts[in.C]
	case !it.r.IsZero(it.not(it.values[in.A])):
		it.markUndefined(v) // a count cannot be a hull
	}
	return counts[in.B]
}

func (it *Interpreter[T]) array(ctx context.Context, v Value, args []T) (result []T, err error) {
	in := it.f.Code[v]
	if in.Op == OpPack {
		return gather(it.values, it.f.Lists[in.A]), nil
	}
	callee := it.callees[in.B]
	result = run(it.r, in.Op, it.f.Callees[in.B], args, func(inputs []T) []T {
		var round Result[T]
		if err == nil {
			round, err = callee.Run(ctx, inputs)
		}
		if err != nil {
			return ring.Zeros(it.r, len(callee.f.Outputs))
		}
		// A function that can fail has guarded its callees' divisions itself.
		if !round.OK && !it.f.CanFail {
			it.markUndefined(v)
		}
		return round.Values
	})
	return result, err
}

func (it *Interpreter[T]) scalar(v Value) T {
	in, r := it.f.Code[v], it.r
	switch in.Op {
	case OpConst:
		return it.consts[in.A]
	case OpImag:
		return it.imaginary.I()
	case OpBool:
		return r.FromInt(int64(in.A))
	}
	x, y := it.values[in.A], it.values[in.B]
	switch in.Op {
	case OpAdd:
		return r.Add(x, y)
	case OpSub:
		return r.Sub(x, y)
	case OpMul:
		if in.A == in.B && it.squarer != nil {
			return it.squarer.Square(x)
		}
		return r.Mul(x, y)
	case OpNeg:
		return r.Neg(x)
	case OpDiv:
		quotient, ok := it.field.Div(x, y)
		if !ok && it.f.Domain.Exact() {
			it.markUndefined(v)
		}
		return quotient
	case OpSqrt:
		return it.radical.Sqrt(x)
	case OpAbs:
		return it.ordered.Abs(x)
	case OpSin:
		return it.elementary.Sin(x)
	case OpCos:
		return it.elementary.Cos(x)
	case OpExp:
		return it.elementary.Exp(x)
	case OpLog:
		return it.elementary.Log(x)
	case OpSelect:
		return ring.IfZero(r, x, it.values[in.C], y)
	}
	return it.condition(in.Op, x, y)
}

func (it *Interpreter[T]) condition(op Op, x, y T) T {
	r := it.r
	switch op {
	case OpIsZero:
		return ring.IfZero(r, x, r.One(), r.Zero())
	case OpLess:
		return it.ordered.IfLess(x, y, r.One(), r.Zero())
	case OpPivot:
		return ring.IfPivot(r, x, y, r.One(), r.Zero())
	case OpNot:
		return it.not(x)
	case OpAnd:
		return ring.IfZero(r, x, r.Zero(), y)
	case OpOr:
		return ring.IfZero(r, x, y, r.One())
	}
	if ring.IsFinite(r, x) {
		return r.One()
	}
	return r.Zero()
}
