package ir

import (
	"errors"
	"fmt"
	"slices"
)

// Verify returns an error if f, or a function that it calls, is not well formed.
func (f *Func) Verify() error {
	for _, g := range Reachable(f) {
		if err := g.verify(); err != nil {
			return err
		}
	}
	return nil
}

// verify checks f alone. A constant out of range is the user's mistake, and is reported plainly.
func (f *Func) verify() error {
	for _, q := range f.Consts {
		if err := f.Domain.CheckConstant(q); err != nil {
			return err
		}
	}
	if err := f.verifySignature(); err != nil {
		return fmt.Errorf("ir: %s: %w", f.Name, err)
	}
	inputs := f.NumInputs()
	for v := range f.Code {
		if err := f.verifyInstr(Value(v), inputs); err != nil {
			return fmt.Errorf("ir: %s: v%d: %w", f.Name, v, err)
		}
	}
	return nil
}

// CheckShape returns an error if an array of this shape would pass [MaxArray].
func CheckShape(shape []int) error {
	scalars := int64(1)
	for _, d := range shape {
		if scalars *= int64(min(max(d, 1), MaxArray+1)); d < 0 || scalars > MaxArray {
			return fmt.Errorf("an array of shape %v passes the limit of %d scalars", shape, MaxArray)
		}
	}
	return nil
}

func (f *Func) has(v Value, t Type) bool { return int(v) < len(f.Code) && f.Code[v].Type == t }

func (f *Func) verifySignature() error {
	for _, v := range slices.Concat(f.Params, f.Results) {
		if err := CheckShape(v.Shape); err != nil {
			return err
		}
		if v.Labels != nil && len(v.Labels) != v.Size() {
			return fmt.Errorf("%s has %d labels for %d scalars", v.Name, len(v.Labels), v.Size())
		}
	}
	switch {
	case f.Unknowns < 0 || f.Unknowns > len(f.Params):
		return errors.New("more unknowns than parameters")
	case slices.ContainsFunc(f.Params, func(v Var) bool { return v.Count }):
		return errors.New("a parameter is a count")
	case size(f.Results) != len(f.Outputs):
		return fmt.Errorf("%d outputs for results of %d scalars", len(f.Outputs), size(f.Results))
	case f.CanFail && !f.has(f.OK, Bool):
		return errors.New("the guard is not a condition")
	}
	outputs := f.Outputs
	for _, result := range f.Results {
		want := Element
		if result.Count {
			want = Count
		}
		if slices.ContainsFunc(outputs[:result.Size()], func(v Value) bool { return !f.has(v, want) }) {
			return fmt.Errorf("an output of %s has the wrong type", result.Name)
		}
		outputs = outputs[result.Size():]
	}
	return nil
}

func (f *Func) verifyInstr(v Value, inputs int) error {
	in := f.Code[v]
	switch {
	case in.Op >= numOps:
		return errors.New("no such operation")
	case in.Op == OpConst && int(in.A) >= len(f.Consts), in.Op == OpInput && int(in.A) >= inputs,
		in.Op == OpBool && in.A > 1, in.Op == OpPack && int(in.A) >= len(f.Lists),
		in.Op.IsCall() && int(in.B) >= len(f.Callees):
		return fmt.Errorf("%s has an index out of range", in.Op)
	}
	if err := f.Domain.Check(in.Op); err != nil {
		return err
	}
	info := opTable[in.Op]
	if in.Op == OpSelect && in.Type == Count {
		info.operand, info.result = Count, Count
	}
	if in.Type != info.result {
		return fmt.Errorf("%s has the wrong type", in.Op)
	}
	first := true
	for operand := range f.Operands(v) {
		want := info.operand
		if first && in.Op == OpSelect {
			want = Bool
		}
		if first = false; operand >= v {
			return fmt.Errorf("v%d is used before it is defined", operand)
		}
		if !f.has(operand, want) {
			return fmt.Errorf("v%d has the wrong type for %s", operand, in.Op)
		}
	}
	if in.Op == OpElem && int(in.B) >= f.Len(in.A) {
		return fmt.Errorf("element %d of an array of %d", in.B, f.Len(in.A))
	}
	if in.Op.IsCall() {
		return f.verifyCall(in)
	}
	return nil
}

func (f *Func) verifyCall(in Instr) error {
	c := f.Callees[in.B]
	switch g := c.Func; {
	case g.CanFail || slices.ContainsFunc(g.Results, func(v Var) bool { return v.Count }):
		return fmt.Errorf("the callee %s can fail or returns a count", g.Name)
	case min(c.Count, c.State, c.Each) < 0 || max(c.Count, c.State, c.Each) > 1<<30 || c.Shared() < 0 || c.State > len(g.Outputs),
		in.Op == OpCall && c != Callee{Func: g},
		in.Op == OpLoop && c.Routine != 0,
		in.Op == OpRoutine && (c.Routine != Until || c.Count == 0 || c.Each != 0 || len(g.Outputs) != c.State+1):
		return fmt.Errorf("the callee %s does not fit this %s", g.Name, in.Op)
	}
	if args, results := c.Sizes(in.Op); args != f.Len(in.A) || results > MaxArray {
		return fmt.Errorf("%s maps %d scalars to %d, and is given %d", c.Func.Name, args, results, f.Len(in.A))
	}
	return nil
}
