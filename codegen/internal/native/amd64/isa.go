// Package amd64 prints allocated routines as Go assembly for AVX2 and AVX-512.
package amd64

import "github.com/slpc-dev/slpc/codegen/internal/native/machine"

// ISA is an instruction set and a shape of vector.
type ISA struct {
	// AVX512 selects 32 registers and masks, in place of AVX2's 16 registers.
	AVX512 bool
	// Scalar selects one lane.
	Scalar bool
	// Width is that of a lane, in bits: 32 or 64.
	Width int
}

// Lanes returns the number of lanes in a vector.
func (isa ISA) Lanes() int {
	switch {
	case isa.Scalar:
		return 1
	case isa.AVX512:
		return 512 / isa.Width
	}
	return 256 / isa.Width
}

// Target describes the instruction set to the allocator.
func (isa ISA) Target() *machine.Target {
	t := &machine.Target{Registers: 16, ConstOperands: isa.AVX512 || isa.Scalar, Batch: !isa.Scalar, StoreRun: 8}
	const cacheBytes = 32 << 10
	t.CachedSlots = cacheBytes / (isa.Lanes() * isa.Width / 8)
	for op, mnemonic := range mnemonics {
		if mnemonic.name != "" {
			t.Forms[op].Memory = machine.B
		}
		if mnemonic.commutes {
			t.Forms[op].Memory |= machine.A
		}
	}
	const all = machine.A | machine.B | machine.C
	for _, op := range []machine.Op{machine.MulAdd, machine.MulSub, machine.NegMulAdd} {
		t.Forms[op] = machine.Form{Memory: all, Tied: all}
	}
	t.Forms[machine.MulAddLow52].Tied, t.Forms[machine.MulAddHigh52].Tied = machine.C, machine.C
	if isa.AVX512 {
		t.Registers, t.Forms[machine.Select] = 32, machine.Form{Memory: all, Tied: all}
	}
	if !isa.Scalar {
		return t
	}
	// These would read 16 bytes from a slot, and stall behind the narrower store to it.
	for _, op := range []machine.Op{machine.And, machine.Or, machine.Xor, machine.Select} {
		t.Forms[op].Memory = 0
	}
	t.Registers-- // the last is where a pair of outputs is put together
	return t
}

// suffix is the way in which a mnemonic depends on the shape of the vector.
type suffix uint8

const (
	fixed    suffix = iota
	floating        // PD, PS, SD or SS
	packed          // PD or PS, even for one lane
	integer         // Q or D
)

var mnemonics = [machine.NumOps]struct {
	name     string
	suffix   suffix
	commutes bool // in A and B
}{
	machine.Add:          {"VADD", floating, true},
	machine.Sub:          {"VSUB", floating, false},
	machine.Mul:          {"VMUL", floating, true},
	machine.Div:          {"VDIV", floating, false},
	machine.Sqrt:         {"VSQRT", floating, false},
	machine.MulAdd:       {"VFMADD", fixed, true},
	machine.MulSub:       {"VFMSUB", fixed, true},
	machine.NegMulAdd:    {"VFNMADD", fixed, true},
	machine.Less:         {"VCMP", floating, false},
	machine.Equal:        {"VCMP", floating, true},
	machine.And:          {"VAND", packed, true},
	machine.Or:           {"VOR", packed, true},
	machine.Xor:          {"VXOR", packed, true},
	machine.Select:       {"VBLENDV", packed, false},
	machine.IntAdd:       {"VPADD", integer, true},
	machine.IntSub:       {"VPSUB", integer, false},
	machine.IntEqual:     {"VPCMPEQ", integer, true},
	machine.ShiftLeft:    {"VPSLL", integer, false},
	machine.ShiftRight:   {"VPSRL", integer, false},
	machine.Min32:        {"VPMINUD", fixed, false},
	machine.Min64:        {"VPMINUQ", fixed, true},
	machine.Mul32:        {"VPMULUDQ", fixed, true},
	machine.MulAddLow52:  {"VPMADD52LUQ", fixed, true},
	machine.MulAddHigh52: {"VPMADD52HUQ", fixed, true},
}

// byWidth picks the spelling for 32-bit or for 64-bit lanes.
func (isa ISA) byWidth(narrow, wide string) string {
	if isa.Width == 32 {
		return narrow
	}
	return wide
}

func (isa ISA) spell(s suffix) string {
	switch {
	case s == fixed:
		return ""
	case s == integer:
		return isa.byWidth("D", "Q")
	case s == floating && isa.Scalar:
		return isa.byWidth("SS", "SD")
	}
	return isa.byWidth("PS", "PD")
}
