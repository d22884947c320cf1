package machine

import (
	"bytes"
	"fmt"
	"strconv"
)

// MinFrame is a frame size at which Go's assembler adds a stack check. That check is where a
// goroutine that calls a kernel in a loop can be preempted.
const MinFrame = 256

// Listing is Go assembly source.
type Listing struct {
	bytes.Buffer
	pools int
}

// Line adds one instruction.
func (l *Listing) Line(mnemonic string, operands ...string) {
	l.WriteByte('\t')
	l.WriteString(mnemonic)
	for i, operand := range operands {
		if i > 0 {
			l.WriteByte(',')
		}
		l.WriteByte(' ')
		l.WriteString(operand)
	}
	l.WriteByte('\n')
}

// Label adds a label.
func (l *Listing) Label(name string) { l.WriteString(name + ":\n") }

// Text starts a function.
func (l *Listing) Text(name string, frame, args int) {
	fmt.Fprintf(l, "\nTEXT ·%s(SB), 0, $%d-%d\n", name, frame, args)
}

// Pool adds a table of words that is private to the file, and returns its symbol.
func (l *Listing) Pool(words []uint64) string {
	l.pools++
	symbol := fmt.Sprintf("pool%d<>", l.pools)
	l.WriteByte('\n')
	for i, word := range words {
		fmt.Fprintf(l, "DATA %s+%d(SB)/8, $%#x\n", symbol, 8*i, word)
	}
	fmt.Fprintf(l, "GLOBL %s(SB), RODATA|NOPTR, $%d\n", symbol, 8*len(words))
	return symbol
}

// Immediate spells a constant operand.
func Immediate(n int) string { return "$" + strconv.Itoa(n) }

// Address spells the operand at an offset from a register.
func Address(offset int, base string) string { return strconv.Itoa(offset) + "(" + base + ")" }

// The arguments of a batch kernel, on every 64-bit port:
//
//	func(out, in [][]T, ok []bool, from, to int) (done int)
//
// It computes the lanes from from to to, at least one, and returns to unless it meets a [Leave].
const (
	ArgOut    = "out_base+0(FP)"
	ArgIn     = "in_base+24(FP)"
	ArgOK     = "ok_base+48(FP)"
	ArgFrom   = "from+72(FP)"
	ArgTo     = "to+80(FP)"
	ArgDone   = "done+88(FP)"
	ArgsSize  = 96
	SliceSize = 24
)
