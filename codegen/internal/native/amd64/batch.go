package amd64

import (
	"fmt"

	"github.com/slpc-dev/slpc/codegen/internal/native/machine"
)

const cacheLine = 64

// Batch prints a batch kernel; see [machine.ArgOut]. It must be given a multiple of the lanes in all
// the routine's copies, but AVX-512 with one copy masks those past the end.
//
// DI and SI point at the tables of outputs and inputs, CX is the current lane, and AX and DX are scratch.
func (isa ISA) Batch(listing *machine.Listing, name string, r *machine.Routine) {
	p, lanes := newPrinter(listing, isa, r), machine.Immediate(r.Copies*isa.Lanes())
	p.prefetch = r.Count(machine.Load) > machine.Streams*r.Copies
	p.begin(name, machine.ArgsSize, machine.MinFrame)
	p.Line("MOVQ", machine.ArgOut, "DI")
	p.Line("MOVQ", machine.ArgIn, "SI")
	p.Line("MOVQ", machine.ArgFrom, "CX")
	if p.masked() {
		p.maskedLoop(lanes)
	} else {
		p.Label("loop")
	}
	var before machine.Step
	for _, s := range r.Steps {
		p.batchStep(s, before)
		before = s
	}
	p.Line("ADDQ", lanes, "CX")
	p.Line("CMPQ", "CX", machine.ArgTo)
	p.Line("JLT", "loop")
	p.Line("MOVQ", machine.ArgTo, "CX")
	if r.Count(machine.Leave) > 0 {
		p.Label("leave")
	}
	p.Line("MOVQ", "CX", machine.ArgDone)
	p.Line("VZEROUPPER")
	p.Line("RET")
}

func (p *printer) masked() bool { return p.AVX512 && p.routine.Copies == 1 }

// underMask returns the operands of an instruction that must not touch the lanes past the end.
func (p *printer) underMask(from, to string) []string {
	if p.masked() {
		return []string{from, "K1", to}
	}
	return []string{from, to}
}

// maskedLoop starts the loop, with K1 full until less than a vector is left.
func (p *printer) maskedLoop(lanes string) {
	p.Line("KXNORW", "K0", "K0", "K1")
	p.Label("loop")
	p.Line("MOVQ", machine.ArgTo, "AX")
	p.Line("SUBQ", "CX", "AX")
	p.Line("CMPQ", "AX", lanes)
	p.Line("JGE", "body")
	p.Line("MOVQ", "$-1", "DX")
	p.Line("BZHIQ", "AX", "DX", "DX")
	p.Line("KMOVW", "DX", "K1")
	p.Label("body")
}

// element spells the current vector of a copy, plus some bytes, in the slice at AX whose elements
// have a size.
func (p *printer) element(s machine.Step, size, plus int) string {
	if offset := int(s.Copy)*p.Lanes()*size + plus; offset != 0 {
		return fmt.Sprintf("%d(AX)(CX*%d)", offset, size)
	}
	return fmt.Sprintf("(AX)(CX*%d)", size)
}

// column points AX at the slice that a load or a store uses, unless the step before did.
func (p *printer) column(s, before machine.Step, table string) {
	if s.Op != before.Op || s.Imm != before.Imm {
		p.Line("MOVQ", machine.Address(machine.SliceSize*int(s.Imm), table), "AX")
	}
}

func (p *printer) batchStep(s, before machine.Step) {
	switch s.Op {
	case machine.Load:
		mnemonic := p.transfer()
		if p.masked() {
			mnemonic += ".Z"
		}
		p.column(s, before, "SI")
		p.Line(mnemonic, p.underMask(p.element(s, p.Width/8, 0), p.operand(s.Dst))...)
		if ahead := max(p.routine.Copies*p.slotSize, cacheLine); p.prefetch && int(s.Copy)*p.slotSize%cacheLine == 0 {
			p.Line("PREFETCHT0", p.element(s, p.Width/8, ahead))
		}
	case machine.Store:
		p.column(s, before, "DI")
		p.Line(p.transfer(), p.underMask(p.operand(s.Args[0]), p.element(s, p.Width/8, 0))...)
	case machine.Verdict:
		p.verdict(s)
	case machine.Leave:
		if mask := p.operand(s.Args[0]); p.AVX512 {
			p.Line("VPTESTM"+p.spell(integer), append([]string{mask}, p.underMask(mask, scratchMask)...)...)
			p.Line("KORTESTW", scratchMask, scratchMask)
		} else {
			p.Line("VPTEST", mask, mask)
		}
		p.Line("JNE", "leave")
	default:
		p.compute(s)
	}
}

// verdict writes a mask as one bool for each lane.
func (p *printer) verdict(s machine.Step) {
	mask := p.operand(s.Args[0])
	if p.AVX512 {
		// A lane of ones is -1, whose magnitude is true. The mask may be read again, so it is restored.
		p.Line("MOVQ", machine.ArgOK, "AX")
		p.Line("VPMOV"+p.spell(integer)+"2M", mask, scratchMask)
		p.Line("VPABS"+p.spell(integer), mask, mask)
		p.Line("VPMOV"+p.spell(integer)+"B", p.underMask(mask, p.element(s, 1, 0))...)
		p.Line("VPMOVM2"+p.spell(integer), scratchMask, mask)
		return
	}
	p.Line("VMOVMSK"+p.spell(packed), mask, "DX")
	p.Line("MOVQ", "$0x0101010101010101", "AX")
	p.Line("PDEPQ", "AX", "DX", "DX")
	p.Line("MOVQ", machine.ArgOK, "AX")
	p.Line(p.byWidth("MOVQ", "MOVL"), "DX", p.element(s, 1, 0))
}
