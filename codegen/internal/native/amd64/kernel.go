package amd64

import (
	"fmt"

	"github.com/slpc-dev/slpc/codegen/internal/native/machine"
)

// Batch prints a batch kernel; see [machine.ArgOut]. AVX-512 masks the last vector, and AVX2 must be
// given whole vectors.
func (isa ISA) Batch(listing *machine.Listing, name string, r *machine.Routine) {
	p, lanes := newPrinter(listing, isa, r), machine.Immediate(isa.Lanes())
	p.begin(name, machine.ArgsSize, machine.MinFrame)
	p.Line("MOVQ", machine.ArgOut, "DI")
	p.Line("MOVQ", machine.ArgIn, "SI")
	p.Line("MOVQ", machine.ArgFrom, "CX")
	if isa.AVX512 {
		p.Line("KXNORW", "K0", "K0", "K1")
	}
	p.Label("loop")
	if isa.AVX512 {
		p.Line("MOVQ", machine.ArgTo, "AX")
		p.Line("SUBQ", "CX", "AX")
		p.Line("CMPQ", "AX", lanes)
		p.Line("JGE", "body")
		p.Line("MOVL", "$-1", "DX")
		p.Line("BZHIL", "AX", "DX", "DX")
		p.Line("KMOVW", "DX", "K1")
		p.Label("body")
	}
	for _, s := range r.Steps {
		p.batchStep(s)
	}
	p.Line("ADDQ", lanes, "CX")
	p.Line("CMPQ", "CX", machine.ArgTo)
	p.Line("JLT", "loop")
	p.Line("MOVQ", machine.ArgTo, "CX")
	if r.Has(machine.Leave) {
		p.Label("leave")
	}
	p.Line("MOVQ", "CX", machine.ArgDone)
	p.Line("VZEROUPPER")
	p.Line("RET")
}

func (p *printer) batchStep(s machine.Step) {
	lane := p.byWidth("(AX)(CX*4)", "(AX)(CX*8)")
	switch s.Op {
	case machine.Load:
		p.Line("MOVQ", machine.Address(machine.SliceSize*int(s.Imm), "SI"), "AX")
		if p.AVX512 {
			p.Line(p.transfer()+".Z", lane, "K1", p.operand(s.Dst))
		} else {
			p.Line(p.transfer(), lane, p.operand(s.Dst))
		}
	case machine.Store:
		p.Line("MOVQ", machine.Address(machine.SliceSize*int(s.Imm), "DI"), "AX")
		if p.AVX512 {
			p.Line(p.transfer(), p.operand(s.Args[0]), "K1", lane)
		} else {
			p.Line(p.transfer(), p.operand(s.Args[0]), lane)
		}
	case machine.Verdict:
		p.verdict(s.Args[0])
	case machine.Leave:
		if mask := p.operand(s.Args[0]); p.AVX512 {
			p.Line("VPTESTM"+p.spell(integer), mask, mask, "K1", "K2")
			p.Line("KORTESTW", "K2", "K2")
		} else {
			p.Line("VPTEST", mask, mask)
		}
		p.Line("JNE", "leave")
	default:
		p.compute(s)
	}
}

// verdict writes a mask as one bool for each lane.
func (p *printer) verdict(mask machine.Place) {
	bits := p.operand(mask)
	if p.AVX512 {
		// A lane of ones is -1, whose magnitude is true. The mask may be read again, so it is restored.
		p.Line("MOVQ", machine.ArgOK, "AX")
		p.Line("VPMOV"+p.spell(integer)+"2M", bits, "K2")
		p.Line("VPABS"+p.spell(integer), bits, bits)
		p.Line("VPMOV"+p.spell(integer)+"B", bits, "K1", "(AX)(CX*1)")
		p.Line("VPMOVM2"+p.spell(integer), "K2", bits)
		return
	}
	p.Line("VMOVMSK"+p.spell(packed), bits, "DX")
	p.Line("MOVQ", "$0x0101010101010101", "AX")
	p.Line("PDEPQ", "AX", "DX", "DX")
	p.Line("MOVQ", machine.ArgOK, "AX")
	p.Line(p.byWidth("MOVQ", "MOVL"), "DX", "(AX)(CX*1)")
}

// Pointer is an argument of a point kernel.
type Pointer struct {
	Name string
	Size int // the number of scalars that it points to
}

// Point prints a kernel for one point, func(results..., params... *T) (ok bool). It must be given a
// routine for a scalar instruction set, without a [machine.Leave].
func (isa ISA) Point(listing *machine.Listing, name string, r *machine.Routine, results, params []Pointer) {
	p, pointers := newPrinter(listing, isa, r), len(results)+len(params)
	verdict := fmt.Sprintf("ok+%d(FP)", 8*pointers)
	p.begin(name, 8*pointers+1, 0)
	p.Line("MOVB", "$1", verdict)
	out, in := p.newCursor("DI", results, 0), p.newCursor("SI", params, len(results))
	for _, s := range r.Steps {
		switch s.Op {
		case machine.Load:
			p.Line(p.transfer(), in.seek(int(s.Imm)), p.operand(s.Dst))
		case machine.Store:
			p.Line(p.transfer(), p.operand(s.Args[0]), out.seek(int(s.Imm)))
		case machine.Verdict:
			p.Line("VMOVD", p.operand(s.Args[0]), "AX")
			p.Line("ANDL", "$1", "AX")
			p.Line("MOVB", "AX", verdict)
		default:
			p.compute(s)
		}
	}
	p.Line("RET")
}

// cursor keeps the pointer argument that was used last in a register.
type cursor struct {
	*printer
	register string
	argument []string // for each scalar
	offset   []int
	current  string
}

func (p *printer) newCursor(register string, pointers []Pointer, first int) *cursor {
	c := &cursor{printer: p, register: register}
	for i, pointer := range pointers {
		argument := fmt.Sprintf("%s+%d(FP)", pointer.Name, 8*(first+i))
		for k := range pointer.Size {
			c.argument, c.offset = append(c.argument, argument), append(c.offset, k*p.Width/8)
		}
	}
	return c
}

// seek returns the address of a scalar.
func (c *cursor) seek(scalar int) string {
	if c.current != c.argument[scalar] {
		c.current = c.argument[scalar]
		c.Line("MOVQ", c.current, c.register)
	}
	return machine.Address(c.offset[scalar], c.register)
}
