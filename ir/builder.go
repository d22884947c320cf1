package ir

import (
	"errors"
	"fmt"
	"math/big"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/addchain"
)

// ErrTooLong is the error of a function that passes [MaxInstructions].
var ErrTooLong = fmt.Errorf("the program passes the limit of %d instructions", MaxInstructions)

// ErrDivisionByZero is the error of dividing by a constant zero.
var ErrDivisionByZero = errors.New("division by zero")

// Every builder starts with these values.
const (
	zero Value = iota
	one
	never
	always
)

// Builder makes a function. It is a field whose elements are values: equal instructions are shared,
// and each is simplified as it is added, in ways that do not reorder floating-point operations.
//
// The first error is kept and returned by [Builder.Err] and [Builder.Finish]; methods stay safe to
// call after it, and return arbitrary values.
type Builder struct {
	// UnrollLimit is the most instructions that one [Builder.Scan] may add in place of a loop.
	UnrollLimit int

	f     Func
	field ring.Prime
	table []Value // open addressing; holds an index plus one
	small map[int64]Value
	large map[string]Value
	// chains remembers addition chains, which an expanded polynomial asks for again and again.
	chains map[uint64][]addchain.Link
	callee map[Callee]Value
	// totals holds, for a function that can fail, the callee that reports failure as an output.
	totals map[*Func]*Func
	path   Value // the condition under which the current code matters
	err    error
}

// NewBuilder returns an empty builder for a domain.
func NewBuilder(domain Domain) *Builder {
	b := &Builder{
		UnrollLimit: 4096,
		f:           Func{Domain: domain, OK: always},
		table:       make([]Value, 64),
		small:       map[int64]Value{},
		large:       map[string]Value{},
		chains:      map[uint64][]addchain.Link{},
		callee:      map[Callee]Value{},
		totals:      map[*Func]*Func{},
		path:        always,
	}
	b.intern(new(big.Rat))
	b.intern(big.NewRat(1, 1))
	b.emit(OpBool, 0, 0, 0)
	b.emit(OpBool, 1, 0, 0)
	if domain.Kind == Modular {
		if b.field, b.err = ring.NewPrime(domain.Modulus); b.err != nil {
			b.f.Domain = Domain{}
		}
	}
	return b
}

// Domain returns the domain that the function is built for.
func (b *Builder) Domain() Domain { return b.f.Domain }

// Characteristic returns the prime of a Modular domain, and otherwise 0.
func (b *Builder) Characteristic() uint64 { return b.f.Domain.Modulus }

// Err returns the first error.
func (b *Builder) Err() error { return b.err }

// Len returns the number of instructions so far, unused ones included.
func (b *Builder) Len() int { return len(b.f.Code) }

// Instr returns the instruction that defines v.
func (b *Builder) Instr(v Value) Instr { return b.f.Code[v] }

// Input returns the scalar with index i among the flattened parameters.
func (b *Builder) Input(i int) Value { return b.emit(OpInput, Value(i), 0, 0) }

// Inputs returns the first n inputs.
func (b *Builder) Inputs(n int) []Value {
	inputs := make([]Value, n)
	for i := range inputs {
		inputs[i] = b.Input(i)
	}
	return inputs
}

func (b *Builder) fail(err error) Value {
	if b.err == nil {
		b.err = err
	}
	return zero
}

// allows records an error unless the domain has op.
func (b *Builder) allows(op Op) bool {
	err := b.f.Domain.Check(op)
	if err != nil {
		b.fail(err)
	}
	return err == nil
}

func (in Instr) hash() uint64 {
	h := (uint64(in.A)<<32 | uint64(in.B)) * 0x9e3779b97f4a7c15
	h = (h>>32 ^ h ^ uint64(in.C)<<8 ^ uint64(in.Op)) * 0xff51afd7ed558ccd
	return h >> 32
}

// slot returns where the table holds in, or the free place for it.
func (b *Builder) slot(in Instr) *Value {
	mask := uint64(len(b.table) - 1)
	for i := in.hash() & mask; ; i = (i + 1) & mask {
		if s := &b.table[i]; *s == 0 || b.f.Code[*s-1] == in {
			return s
		}
	}
}

// emit adds an instruction as it is, unless an equal one is there.
func (b *Builder) emit(op Op, x, y, z Value) Value {
	in := Instr{Op: op, Type: opTable[op].result, A: x, B: y, C: z}
	if op == OpSelect {
		in.Type = b.f.Code[y].Type
	}
	slot := b.slot(in)
	if *slot != 0 {
		return *slot - 1
	}
	if len(b.f.Code) >= MaxInstructions {
		return b.fail(ErrTooLong)
	}
	b.f.Code = append(b.f.Code, in)
	*slot = Value(len(b.f.Code))
	if 3*len(b.f.Code) > 2*len(b.table) {
		b.table = make([]Value, 2*len(b.table))
		for i, old := range b.f.Code {
			*b.slot(old) = Value(i + 1)
		}
	}
	return Value(len(b.f.Code) - 1)
}

// Finish returns the function that computes outputs, without the instructions that it does not need.
// The builder stays usable.
func (b *Builder) Finish(signature Signature, outputs []Value) (*Func, error) {
	if b.err != nil {
		return nil, b.err
	}
	whole := b.f
	whole.Signature, whole.Outputs = signature, outputs
	f := whole.compact()
	if err := f.verify(); err != nil {
		return nil, err
	}
	return f, nil
}

// compact returns a copy without dead instructions or unused entries in its pools.
func (f *Func) compact() *Func {
	live, count := make([]bool, len(f.Code)), 0
	for _, v := range f.Roots() {
		live[v] = true
	}
	for v := len(f.Code) - 1; v >= 0; v-- {
		if live[v] {
			count++
			for operand := range f.Operands(Value(v)) {
				live[operand] = true
			}
		}
	}
	g := &Func{Signature: f.Signature, Domain: f.Domain, CanFail: f.CanFail, Code: make([]Instr, 0, count)}
	renamed, callees := make([]Value, len(f.Code)), map[Value]Value{}
	for v, in := range f.Code {
		if !live[v] {
			continue
		}
		in = in.rename(renamed)
		switch {
		case in.Op == OpConst:
			g.Consts, in.A = append(g.Consts, f.Consts[in.A]), Value(len(g.Consts))
		case in.Op == OpPack:
			g.Lists, in.A = append(g.Lists, gather(renamed, f.Lists[in.A])), Value(len(g.Lists))
		case in.Op.IsCall():
			if _, ok := callees[in.B]; !ok {
				callees[in.B] = Value(len(g.Callees))
				g.Callees = append(g.Callees, f.Callees[in.B])
			}
			in.B = callees[in.B]
		}
		renamed[v] = Value(len(g.Code))
		g.Code = append(g.Code, in)
	}
	g.Outputs = gather(renamed, f.Outputs)
	if f.CanFail {
		g.OK = renamed[f.OK]
	}
	return g
}

// rename maps the fields of an instruction that are values.
func (in Instr) rename(to []Value) Instr {
	switch in.Op.Arity() {
	case 3:
		in.C = to[in.C]
		fallthrough
	case 2:
		in.B = to[in.B]
		fallthrough
	case 1:
		in.A = to[in.A]
	}
	return in
}

func gather[T any](from []T, indices []Value) []T {
	picked := make([]T, len(indices))
	for i, v := range indices {
		picked[i] = from[v]
	}
	return picked
}

// Extract returns the part of the function so far that computes values, without any guard, as a
// function of the inputs up to the last that it reads.
func (b *Builder) Extract(values []Value) (*Func, error) {
	part := b.f
	part.Outputs, part.CanFail = values, false
	f, inputs := part.compact(), 0
	for _, in := range f.Code {
		if in.Op == OpInput {
			inputs = max(inputs, int(in.A)+1)
		}
	}
	f.Signature = Flat("part", inputs, len(values))
	return f, b.err
}
