// Package arm64 prints allocated floating-point routines as Go assembly for NEON.
package arm64

import (
	"fmt"
	"strconv"

	"github.com/slpc-dev/slpc/codegen/internal/native/machine"
)

// ISA is NEON with a shape of vector.
type ISA struct {
	// Width is that of a lane, in bits: 32 or 64.
	Width int
}

// Lanes returns the number of lanes in a vector.
func (isa ISA) Lanes() int { return 128 / isa.Width }

// Target describes the instruction set to the allocator.
func (ISA) Target() *machine.Target {
	t := &machine.Target{Registers: 32, Batch: true}
	t.Forms[machine.MulAdd].Tied, t.Forms[machine.NegMulAdd].Tied = machine.C, machine.C
	t.Forms[machine.Select].Tied = machine.A | machine.B | machine.C
	return t
}

// encodings holds what Go's assembler has no mnemonic for, with 32-bit lanes and zero for registers.
var encodings = [machine.NumOps]struct {
	name string
	word uint32
}{
	machine.Add:   {"fadd", 0x4e20d400},
	machine.Sub:   {"fsub", 0x4ea0d400},
	machine.Mul:   {"fmul", 0x6e20dc00},
	machine.Div:   {"fdiv", 0x6e20fc00},
	machine.Sqrt:  {"fsqrt", 0x6ea1f800},
	machine.Less:  {"fcmgt", 0x6ea0e400},
	machine.Equal: {"fcmeq", 0x4e20e400},
}

const doubleLanes = 1 << 22

var mnemonics = [machine.NumOps]string{
	machine.MulAdd: "VFMLA", machine.NegMulAdd: "VFMLS",
	machine.And: "VAND", machine.Or: "VORR", machine.Xor: "VEOR",
	machine.IntAdd: "VADD", machine.IntSub: "VSUB", machine.ShiftLeft: "VSHL", machine.ShiftRight: "VUSHR",
}

// The general registers. R8 and R9 are scratch.
const (
	outputs, inputs, verdicts = "R0", "R1", "R2"
	lane, end, byteOffset     = "R3", "R4", "R5"
	pool, slots               = "R6", "R7"
)

const (
	asBytes    = ".B16"
	vectorSize = 16
)

type printer struct {
	*machine.Listing
	ISA
	asLanes string
}

// Batch prints a batch kernel, which must be given a whole number of times the routine's copies
// of a vector; see [machine.ArgOut].
func (isa ISA) Batch(listing *machine.Listing, name string, r *machine.Routine) {
	p, symbol := &printer{listing, isa, ".D2"}, ""
	if isa.Width == 32 {
		p.asLanes = ".S4"
	}
	if len(r.Consts) > 0 {
		symbol = p.Pool(isa.replicate(r.Consts))
	}
	p.Text(name, max(machine.MinFrame, (r.Slots+2)*vectorSize), machine.ArgsSize)
	for _, argument := range [][2]string{
		{machine.ArgOut, outputs}, {machine.ArgIn, inputs}, {machine.ArgOK, verdicts}, {machine.ArgFrom, lane}, {machine.ArgTo, end},
	} {
		p.Line("MOVD", argument[:]...)
	}
	if symbol != "" {
		p.Line("MOVD", "$"+symbol+"(SB)", pool)
	}
	p.Line("ADD", machine.Immediate(vectorSize), "RSP", slots) // past the saved link register
	p.Label("loop")
	p.Line("LSL", machine.Immediate(1+isa.Width/32), lane, byteOffset)
	for _, s := range r.Steps {
		p.step(s)
	}
	p.Line("ADD", machine.Immediate(r.Copies*isa.Lanes()), lane)
	p.Line("CMP", end, lane)
	p.Line("BGE", "leave")
	p.Line("B", "loop") // a conditional branch reaches only a megabyte
	p.Label("leave")
	p.Line("MOVD", lane, machine.ArgDone)
	p.Line("RET")
}

// replicate spreads each constant over a vector, so that one instruction loads it.
func (isa ISA) replicate(consts []uint64) (words []uint64) {
	for _, c := range consts {
		if isa.Width == 32 {
			c |= c << 32
		}
		words = append(words, c, c)
	}
	return words
}

func vector(place machine.Place, shape string) string {
	return "V" + strconv.Itoa(int(place.Index)) + shape
}

// whole spells a place as an operand of FMOVQ.
func (p *printer) whole(place machine.Place) string {
	switch place.Space {
	case machine.Register:
		return "F" + strconv.Itoa(int(place.Index))
	case machine.Pool:
		return p.element(pool, int(place.Index)*vectorSize, vectorSize)
	}
	return p.element(slots, int(place.Index)*vectorSize, vectorSize)
}

// element spells the operand of a given size at an offset, of which a load encodes 4096 multiples.
func (p *printer) element(base string, offset, size int) string {
	if offset < 4096*size {
		return machine.Address(offset, base)
	}
	p.Line("MOVD", machine.Immediate(offset), "R9")
	p.Line("ADD", base, "R9")
	return "(R9)"
}

// column returns the address of the current vector in one slice of a table.
func (p *printer) column(table string, s machine.Step) string {
	p.Line("MOVD", p.element(table, machine.SliceSize*int(s.Imm), 8), "R8")
	p.Line("ADD", byteOffset, "R8")
	return machine.Address(int(s.Copy)*vectorSize, "R8")
}

func (p *printer) step(s machine.Step) {
	a, b, name := s.Args[0], s.Args[1], mnemonics[s.Op]
	switch s.Op {
	case machine.Load:
		p.Line("FMOVQ", p.column(inputs, s), p.whole(s.Dst))
	case machine.Store:
		p.Line("FMOVQ", p.whole(a), p.column(outputs, s))
	case machine.Verdict:
		p.Line("ADD", lane, verdicts, "R9")
		for i := range p.Lanes() {
			p.Line("VMOV", vector(a, fmt.Sprintf(".B[%d]", i*p.Width/8)), "R8")
			p.Line("AND", "$1", "R8")
			p.Line("MOVB", "R8", machine.Address(int(s.Copy)*p.Lanes()+i, "R9"))
		}
	case machine.Leave:
		p.Line("VMOV", vector(a, ".D[0]"), "R8")
		p.Line("VMOV", vector(a, ".D[1]"), "R9")
		p.Line("ORR", "R9", "R8")
		p.Line("CBZ", "R8", "2(PC)")
		p.Line("B", "leave")
	case machine.Move:
		if a.Space == machine.Register && s.Dst.Space == machine.Register {
			p.Line("VMOV", vector(a, asBytes), vector(s.Dst, asBytes))
		} else {
			p.Line("FMOVQ", p.whole(a), p.whole(s.Dst))
		}
	case machine.Select:
		// The three differ in which operand they overwrite.
		first, second := [3]int{2, 0, 0}[s.Tied], [3]int{1, 2, 1}[s.Tied]
		p.Line([3]string{"VBSL", "VBIF", "VBIT"}[s.Tied],
			vector(s.Args[first], asBytes), vector(s.Args[second], asBytes), vector(s.Dst, asBytes))
	case machine.And, machine.Or, machine.Xor:
		p.Line(name, vector(b, asBytes), vector(a, asBytes), vector(s.Dst, asBytes))
	case machine.ShiftLeft, machine.ShiftRight:
		p.Line(name, machine.Immediate(int(s.Imm)), vector(a, p.asLanes), vector(s.Dst, p.asLanes))
	case machine.MulAdd, machine.NegMulAdd, machine.IntAdd, machine.IntSub:
		p.Line(name, vector(b, p.asLanes), vector(a, p.asLanes), vector(s.Dst, p.asLanes))
	default:
		p.encode(s)
	}
}

func (p *printer) encode(s machine.Step) {
	encoding, d, n, m := encodings[s.Op], s.Dst.Index, s.Args[0].Index, s.Args[1].Index
	if s.Op == machine.Less {
		n, m = m, n
	}
	word := encoding.word | uint32(m<<16|n<<5|d)
	if p.Width == 64 {
		word |= doubleLanes
	}
	fmt.Fprintf(p, "\tWORD $%#x // %s v%d, v%d", word, encoding.name, d, n)
	if s.Op != machine.Sqrt {
		fmt.Fprintf(p, ", v%d", m)
	}
	p.WriteByte('\n')
}
