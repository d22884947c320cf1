// Package ir is slpc's intermediate representation: straight-line programs in SSA form.
//
// A [Func] is a flat list of instructions that maps a vector of scalars to a vector of scalars; its
// [Signature] groups those into parameters and results. Functions are made by a [Builder], which is
// a ring, are never changed once made, and run over any ring by an [Interpreter].
package ir

import (
	"fmt"
	"iter"
	"math/big"
	"slices"
	"strings"
)

// Limits on one function.
const (
	// MaxInstructions bounds the length of a function, after loops on constants are unrolled.
	MaxInstructions = 1 << 24
	// MaxConstantBits bounds the numerator and the denominator of a constant.
	MaxConstantBits = 1 << 20
	// MaxArray bounds the number of scalars in an array.
	MaxArray = 1 << 22
)

// Value names the result of an instruction by its index.
type Value uint32

// Instr is one instruction. [Op] says which fields it uses; the others are zero.
type Instr struct {
	Op      Op
	Type    Type
	A, B, C Value
}

// Var is a parameter or a result.
type Var struct {
	Name string
	// Shape is empty for a scalar, [n] for a vector and [rows, columns] for a matrix, stored row by row.
	Shape []int
	// Labels, if there are any, are the user's own names for the scalars.
	Labels []string
	// Count marks a result that holds whole numbers and not ring elements.
	Count bool
}

// Size returns the number of scalars.
func (v Var) Size() int {
	n := 1
	for _, d := range v.Shape {
		n *= d
	}
	return n
}

// Names returns a name for each scalar: its label, or a form such as A[0,1].
func (v Var) Names() []string {
	if v.Labels != nil {
		return v.Labels
	}
	if len(v.Shape) == 0 {
		return []string{v.Name}
	}
	names := make([]string, v.Size())
	for i := range names {
		index, rest := make([]string, len(v.Shape)), i
		for k, d := range slices.Backward(v.Shape) {
			index[k], rest = fmt.Sprint(rest%d), rest/d
		}
		names[i] = v.Name + "[" + strings.Join(index, ",") + "]"
	}
	return names
}

// Signature is the outside of a function.
type Signature struct {
	Name, Doc string
	// Params are the unknowns, of which there are Unknowns, and then the parameters proper.
	Params   []Var
	Unknowns int
	Results  []Var
}

// Flat returns the signature of a function from one vector to another.
func Flat(name string, inputs, outputs int) Signature {
	return Signature{
		Name: name, Unknowns: 1,
		Params:  []Var{{Name: "x", Shape: []int{inputs}}},
		Results: []Var{{Name: "out", Shape: []int{outputs}}},
	}
}

func size(vars []Var) (n int) {
	for _, v := range vars {
		n += v.Size()
	}
	return n
}

// NumInputs returns the number of scalars in all parameters.
func (s Signature) NumInputs() int { return size(s.Params) }

// NumUnknowns returns the number of inputs that are unknowns. They come first.
func (s Signature) NumUnknowns() int { return size(s.Params[:s.Unknowns]) }

// InputNames returns a name for each input.
func (s Signature) InputNames() (names []string) {
	for _, p := range s.Params {
		names = append(names, p.Names()...)
	}
	return names
}

// Routine names a runtime routine.
type Routine uint8

// Until runs its callee on (state, shared) until the output that follows the new state is non-zero,
// at most Count times. It yields the last state and that output.
const Until Routine = 1

// Callee is what a call, a loop or a routine runs. Its Func cannot fail and returns only elements.
//
// The argument of a loop is the first state, then the shared inputs, then Each inputs for every
// round. Func maps (state, shared, each) to (next state, emitted). The loop yields the last state,
// then what every round emitted.
type Callee struct {
	Func               *Func
	Count, State, Each int
	Routine            Routine
}

// Shared returns the number of inputs that are the same in every round.
func (c Callee) Shared() int { return c.Func.NumInputs() - c.State - c.Each }

// Sizes returns the lengths of the argument and of the result when op runs c.
func (c Callee) Sizes(op Op) (in, out int) {
	if op == OpLoop {
		return c.State + c.Shared() + c.Count*c.Each, c.State + c.Count*(len(c.Func.Outputs)-c.State)
	}
	return c.Func.NumInputs(), len(c.Func.Outputs)
}

// Func is a straight-line program. Every operand comes before its use.
type Func struct {
	Signature
	Domain  Domain
	Code    []Instr
	Consts  []*big.Rat // in a Modular domain, the integers of least magnitude
	Lists   [][]Value
	Callees []Callee
	// Outputs are the scalars of the results, in order.
	Outputs []Value
	// CanFail says that callers are told of failure, and OK is then the condition for success.
	// Optimisation keeps CanFail even where OK turns out to be always true.
	CanFail bool
	OK      Value
}

// Program is a set of functions that are compiled together.
type Program struct {
	Funcs []*Func
}

// Operands yields the values that the instruction v reads.
func (f *Func) Operands(v Value) iter.Seq[Value] {
	return func(yield func(Value) bool) {
		in := f.Code[v]
		fixed := [3]Value{in.A, in.B, in.C}
		operands := fixed[:in.Op.Arity()]
		if in.Op == OpPack {
			operands = f.Lists[in.A]
		}
		for _, operand := range operands {
			if !yield(operand) {
				return
			}
		}
	}
}

// Roots returns the values that are read from outside: the outputs, and OK if f can fail.
func (f *Func) Roots() []Value {
	if f.CanFail {
		return append(slices.Clip(f.Outputs), f.OK)
	}
	return f.Outputs
}

// Len returns the length of the array v.
func (f *Func) Len(v Value) int {
	in := f.Code[v]
	if in.Op == OpPack {
		return len(f.Lists[in.A])
	}
	_, out := f.Callees[in.B].Sizes(in.Op)
	return out
}

// Reachable returns the given functions and all that they call, once each, callees first.
func Reachable(funcs ...*Func) []*Func {
	var order []*Func
	seen := map[*Func]bool{}
	var visit func(*Func)
	visit = func(f *Func) {
		if seen[f] {
			return
		}
		seen[f] = true
		for _, c := range f.Callees {
			visit(c.Func)
		}
		order = append(order, f)
	}
	for _, f := range funcs {
		visit(f)
	}
	return order
}

// Uses reports whether f, or anything that it calls, has one of the operations.
func (f *Func) Uses(ops ...Op) bool {
	return slices.ContainsFunc(Reachable(f), func(g *Func) bool {
		return slices.ContainsFunc(g.Code, func(in Instr) bool { return slices.Contains(ops, in.Op) })
	})
}

// UnrolledLen returns the number of instructions that a run of f executes, at most, saturating at 2^60.
func (f *Func) UnrolledLen() int64 {
	lengths := map[*Func]float64{}
	for _, g := range Reachable(f) {
		for _, in := range g.Code {
			switch {
			case in.Op.IsCall():
				c := g.Callees[in.B]
				lengths[g] += max(lengths[c.Func], 1) * float64(max(c.Count, 1))
			case !in.Op.IsLeaf() && in.Op != OpPack && in.Op != OpElem:
				lengths[g]++
			}
		}
	}
	return int64(min(lengths[f], 1<<60))
}
