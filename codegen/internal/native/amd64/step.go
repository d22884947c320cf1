package amd64

import (
	"strconv"

	"github.com/slpc-dev/slpc/codegen/internal/native/machine"
)

// A one-byte displacement reaches 256 operands around a base register in AVX-512, and 256 bytes
// otherwise. Long programs are bound by instruction fetch, so the stack gets every spare register.
var slotBases = [...]string{"BX", "R9", "R10", "R11", "R13", "R14", "R12"}

const poolBase, scratchMask = "R8", "K7"

// printer spells the steps that batch and point kernels share.
type printer struct {
	*machine.Listing
	ISA
	routine   *machine.Routine
	registers [32]string
	slotSize  int
	prefetch  bool // there are more inputs than the processor follows by itself
	reach     int  // the bytes that one base register serves
}

func newPrinter(listing *machine.Listing, isa ISA, routine *machine.Routine) *printer {
	p := &printer{Listing: listing, ISA: isa, routine: routine, slotSize: isa.Lanes() * isa.Width / 8, reach: 256}
	letter := "X"
	switch {
	case isa.Scalar:
	case isa.AVX512:
		letter = "Z"
	default:
		letter = "Y"
	}
	if isa.AVX512 && !isa.Scalar {
		p.reach *= p.slotSize
	}
	for i := range p.registers {
		p.registers[i] = letter + strconv.Itoa(i)
	}
	return p
}

// begin starts the function and points the base registers at the constants and the aligned slots.
func (p *printer) begin(name string, args, minFrame int) {
	const alignment = 64
	r, pool := p.routine, ""
	if len(r.Consts) > 0 {
		pool = p.Pool(r.Consts)
	}
	stack, frame := r.Slots*p.slotSize, 0
	if stack > 0 {
		frame = (stack+7)/8*8 + alignment
	}
	p.Text(name, max(frame, minFrame), args)
	if pool != "" {
		p.Line("LEAQ", pool+"(SB)", poolBase)
		p.Line("SUBQ", "$-128", poolBase)
	}
	if stack == 0 {
		return
	}
	p.Line("MOVQ", "SP", slotBases[0])
	p.Line("ADDQ", machine.Immediate(alignment-1+p.reach/2), slotBases[0])
	p.Line("ANDQ", machine.Immediate(-alignment), slotBases[0])
	for i := 1; i < len(slotBases) && i*p.reach < stack; i++ {
		p.Line("LEAQ", machine.Address(i*p.reach, slotBases[0]), slotBases[i])
	}
}

func (p *printer) operand(place machine.Place) string {
	switch place.Space {
	case machine.Register:
		return p.registers[place.Index]
	case machine.Pool:
		return machine.Address(8*int(place.Index)-128, poolBase)
	}
	offset := int(place.Index) * p.slotSize
	base := offset / p.reach
	if base >= len(slotBases) {
		base = 0
	}
	return machine.Address(offset-base*p.reach-p.reach/2, slotBases[base])
}

// reading returns the mnemonic for an instruction whose operand in memory, if any, is place.
func (p *printer) reading(mnemonic string, place machine.Place) string {
	if place.Space == machine.Pool && !p.Scalar {
		return mnemonic + ".BCST"
	}
	return mnemonic
}

// transfer is the mnemonic that moves a vector between a register and memory.
func (p *printer) transfer() string {
	if p.Scalar {
		return "VMOV" + p.spell(floating)
	}
	return "VMOVUP" + p.byWidth("S", "D")
}

func (p *printer) move(to, from machine.Place) {
	switch dst := p.operand(to); {
	case from.Space == machine.Register && to.Space == machine.Register:
		p.Line("VMOVAPS", p.operand(from), dst)
	case from.Space == machine.Pool && p.routine.Consts[from.Index] == 0:
		p.Line("VXORPS", dst, dst, dst)
	case from.Space == machine.Pool && !p.Scalar:
		p.Line(p.byWidth("VBROADCASTSS", "VBROADCASTSD"), p.operand(from), dst)
	default:
		p.Line(p.transfer(), p.operand(from), dst)
	}
}

func inMemory(place machine.Place) bool { return place.Space != machine.Register }

// compute prints a step that neither reads an input nor has an effect.
func (p *printer) compute(s machine.Step) {
	mnemonic := mnemonics[s.Op]
	name, dst := mnemonic.name+p.spell(mnemonic.suffix), p.operand(s.Dst)
	a, b, c := s.Args[0], s.Args[1], s.Args[2]
	if mnemonic.commutes && (inMemory(a) || s.Tied == 1) {
		a, b = b, a
	}
	switch s.Op {
	case machine.Move:
		p.move(s.Dst, a)
	case machine.Sqrt:
		if p.Scalar {
			p.Line(name, p.operand(a), p.operand(a), dst)
		} else {
			p.Line(name, p.operand(a), dst)
		}
	case machine.ShiftLeft, machine.ShiftRight:
		p.Line(name, machine.Immediate(int(s.Imm)), p.operand(a), dst)
	case machine.MulAdd, machine.MulSub, machine.NegMulAdd:
		order, middle, last := "132", c, b
		if s.Tied == 2 {
			order, middle = "231", a
		} else if inMemory(c) {
			order, middle, last = "213", b, c
		}
		p.Line(p.reading(name+order+p.spell(floating), last), p.operand(last), p.operand(middle), dst)
	case machine.Less, machine.Equal, machine.IntEqual:
		p.compare(s.Op, p.reading(name, b), p.operand(a), p.operand(b), dst)
	case machine.Select:
		if p.AVX512 {
			p.ternarySelect(s)
		} else {
			p.Line(name, p.operand(a), p.operand(b), p.operand(c), dst)
		}
	default:
		p.Line(p.reading(name, b), p.operand(b), p.operand(a), dst)
	}
}

func (p *printer) compare(op machine.Op, name, a, b, dst string) {
	mask := dst
	if p.AVX512 {
		mask = scratchMask
	}
	switch op {
	case machine.Less:
		p.Line(name, "$0x11", b, a, mask)
	case machine.Equal:
		p.Line(name, "$0", b, a, mask)
	default:
		p.Line(name, b, a, mask)
	}
	if p.AVX512 {
		p.Line("VPMOVM2"+p.spell(integer), mask, dst)
	}
}

// ternarySelect selects bit by bit, so that masks are ordinary vectors that can be spilled.
func (p *printer) ternarySelect(s machine.Step) {
	middle, last := (s.Tied+1)%3, (s.Tied+2)%3
	if inMemory(s.Args[middle]) {
		middle, last = last, middle
	}
	var column [3]int // each operand's column of the truth table
	column[s.Tied], column[middle], column[last] = 0xf0, 0xcc, 0xaa
	table := column[0]&column[1] | ^column[0]&column[2]
	p.Line(p.reading("VPTERNLOG"+p.spell(integer), s.Args[last]), machine.Immediate(table),
		p.operand(s.Args[last]), p.operand(s.Args[middle]), p.operand(s.Dst))
}
