// Package machine is the level between slpc's IR and assembly: programs of vector instructions,
// with the scheduler and the spilling register allocator that every port shares.
package machine

// Op is a vector instruction. It acts on each lane alone. A mask is a lane of all ones or all zeros.
type Op uint8

// The instructions, on operands A, B and C.
const (
	Const     Op = iota // the bits Imm
	Load                // the input Imm
	Store               // A is the output Imm
	StorePair           // A and B are the outputs Imm and Imm + 1, which are neighbours in memory
	Verdict             // the mask A says which lanes succeeded
	Leave               // give up, with nothing stored, if the mask A is set in any lane

	Add
	Sub
	Mul
	Div
	Sqrt
	MulAdd    // A*B + C, rounded once
	MulSub    // A*B - C, rounded once
	NegMulAdd // C - A*B, rounded once
	Less      // a mask, clear where either is NaN
	Equal     // likewise

	And
	Or
	Xor
	Select // B where the mask A is set, else C

	IntAdd
	IntSub
	IntEqual
	ShiftLeft    // by Imm
	ShiftRight   // by Imm, filling with zeros
	Min32        // the unsigned minimum, in each half of a 64-bit lane
	Min64        // the unsigned minimum
	Mul32        // the whole product of the low halves
	MulAddLow52  // C + the low 52 bits of the product of the low 52 bits of A and B
	MulAddHigh52 // C + the high 52 bits of that product

	Move // A; only the allocator makes it

	// NumOps is the size of a table with an entry for each Op.
	NumOps
)

// Arity returns the number of operands.
func (op Op) Arity() int {
	switch op {
	case Const, Load:
		return 0
	case Store, Verdict, Leave, Sqrt, ShiftLeft, ShiftRight, Move:
		return 1
	case MulAdd, MulSub, NegMulAdd, Select, MulAddLow52, MulAddHigh52:
		return 3
	}
	return 2
}

// IsEffect reports whether op yields no value.
func (op Op) IsEffect() bool { return op.writes() || op == Leave }

func (op Op) writes() bool { return op == Store || op == StorePair || op == Verdict }

// Value names the result of an instruction by its index.
type Value int32

// Instr is one instruction. The Imm of a constant is its index in the program's pool.
type Instr struct {
	Op Op
	// Copy says which of several consecutive vectors an input or an output belongs to.
	Copy uint8
	Args [3]Value
	Imm  int32
}

// Operands returns the values that the instruction reads.
func (in *Instr) Operands() []Value { return in.Args[:in.Op.Arity()] }

// Program is a list of instructions in which every operand comes before its use.
// The zero value is an empty program.
type Program struct {
	Code   []Instr
	Consts []uint64

	interned map[uint64]Value
}

// Emit adds an instruction.
func (p *Program) Emit(op Op, args ...Value) Value { return p.EmitImm(op, 0, args...) }

// EmitImm adds an instruction that has an immediate.
func (p *Program) EmitImm(op Op, imm int, args ...Value) Value {
	in := Instr{Op: op, Imm: int32(imm)}
	copy(in.Args[:], args)
	p.Code = append(p.Code, in)
	return Value(len(p.Code) - 1)
}

// Bits returns the constant that has these bits in every lane.
func (p *Program) Bits(bits uint64) Value {
	v, ok := p.interned[bits]
	if !ok {
		if p.interned == nil {
			p.interned = map[uint64]Value{}
		}
		v = p.EmitImm(Const, len(p.Consts))
		p.Consts, p.interned[bits] = append(p.Consts, bits), v
	}
	return v
}

// Uses returns how many times each value is read on the way to an effect. Dead values have none.
func (p *Program) Uses() []int32 {
	uses := make([]int32, len(p.Code))
	for v := len(p.Code) - 1; v >= 0; v-- {
		if in := &p.Code[v]; uses[v] > 0 || in.Op.IsEffect() {
			for _, operand := range in.Operands() {
				uses[operand]++
			}
		}
	}
	return uses
}
