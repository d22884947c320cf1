package amd64

import (
	"fmt"

	"github.com/slpc-dev/slpc/codegen/internal/native/machine"
)

// Pointer is an argument of a point kernel.
type Pointer struct {
	Name string
	Size int // the number of scalars that it points to
}

// CompilePoint compiles a program without a [machine.Leave] for a scalar instruction set.
func (isa ISA) CompilePoint(p *machine.Program, results []Pointer) *machine.Routine {
	var neighbours []bool
	for _, result := range results {
		for k := range result.Size {
			neighbours = append(neighbours, k+1 < result.Size)
		}
	}
	r, _ := machine.Compile(machine.PairStores(p, func(i int) bool { return neighbours[i] }), isa.Target())
	return r
}

// Choice is a kernel, and the Go variable of type bool that says whether it may run.
type Choice struct{ Kernel, Allowed string }

// pointArgs returns the two results of func(pointers... *T) (ok, done bool), and the size of it all.
func pointArgs(pointers int) (ok, done string, size int) {
	return fmt.Sprintf("ok+%d(FP)", 8*pointers), fmt.Sprintf("done+%d(FP)", 8*pointers+1), 8*pointers + 2
}

// Dispatch prints a function that jumps to the first of some point kernels that may run. In Go it
// would be a second call, which for a short kernel is a tenth of the time.
func Dispatch(listing *machine.Listing, name string, pointers int, choices []Choice) {
	ok, done, size := pointArgs(pointers)
	listing.Text(name, 0, size)
	for _, choice := range choices {
		listing.Line("CMPB", "·"+choice.Allowed+"(SB)", "$0")
		listing.Line("JEQ", "2(PC)")
		listing.Line("JMP", "·"+choice.Kernel+"(SB)")
	}
	listing.Line("MOVB", "$0", ok)
	listing.Line("MOVB", "$0", done)
	listing.Line("RET")
}

// Point prints what [ISA.CompilePoint] made, as func(results..., params... *T) (ok, done bool).
func (isa ISA) Point(listing *machine.Listing, name string, r *machine.Routine, results, params []Pointer) {
	p := newPrinter(listing, isa, r)
	verdict, done, size := pointArgs(len(results) + len(params))
	pair := p.registers[isa.Target().Registers]
	p.begin(name, size, 0)
	p.Line("MOVB", "$1", verdict)
	p.Line("MOVB", "$1", done)
	out, in := p.newCursor("DI", results, 0), p.newCursor("SI", params, len(results))
	for _, s := range r.Steps {
		switch s.Op {
		case machine.Load:
			p.Line(p.transfer(), in.seek(int(s.Imm)), p.operand(s.Dst))
		case machine.Store:
			p.Line(p.transfer(), p.operand(s.Args[0]), out.seek(int(s.Imm)))
		case machine.StorePair:
			p.Line("VUNPCKL"+p.spell(packed), p.operand(s.Args[1]), p.operand(s.Args[0]), pair)
			p.Line(p.byWidth("VMOVSD", "VMOVUPD"), pair, out.seek(int(s.Imm)))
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
