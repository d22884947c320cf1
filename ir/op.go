package ir

// Op is the operation of an instruction.
type Op uint8

// The operations. Operands are values unless said otherwise.
const (
	OpConst Op = iota // the constant with index A in the pool
	OpInput           // the scalar with index A among the flattened parameters
	OpImag            // the imaginary unit
	OpCount           // the whole number A, as a count and not a ring element
	OpBool            // true if A is 1, false if it is 0

	OpNeg
	OpAdd
	OpSub
	OpMul
	OpDiv // never traps: in an exact ring a zero divisor gives an arbitrary element
	OpSqrt
	OpAbs
	OpSin
	OpCos
	OpExp
	OpLog

	OpIsZero
	OpLess
	OpPivot  // A is a strictly better pivot than B
	OpFinite // A is neither infinite nor NaN
	OpNot
	OpAnd
	OpOr
	OpSelect // B if A holds, else C; these are two elements or two counts

	OpPack    // the array of the elements in the list with index A
	OpElem    // the element with index B of array A
	OpCall    // the outputs of the callee with index B on array A
	OpLoop    // a counted loop over the callee with index B on array A; see [Callee]
	OpRoutine // a runtime routine around the callee with index B on array A; see [Callee]

	numOps
)

// Type is the kind of a value.
type Type uint8

// The types. An array holds elements, and its length is fixed.
const (
	Element Type = iota
	Bool
	Count
	Array
)

type opInfo struct {
	name    string
	arity   int // how many of A, B and C are values
	operand Type
	result  Type
}

var opTable = [numOps]opInfo{
	OpConst:   {"const", 0, Element, Element},
	OpInput:   {"input", 0, Element, Element},
	OpImag:    {"imag", 0, Element, Element},
	OpCount:   {"count", 0, Element, Count},
	OpBool:    {"bool", 0, Element, Bool},
	OpNeg:     {"neg", 1, Element, Element},
	OpAdd:     {"add", 2, Element, Element},
	OpSub:     {"sub", 2, Element, Element},
	OpMul:     {"mul", 2, Element, Element},
	OpDiv:     {"div", 2, Element, Element},
	OpSqrt:    {"sqrt", 1, Element, Element},
	OpAbs:     {"abs", 1, Element, Element},
	OpSin:     {"sin", 1, Element, Element},
	OpCos:     {"cos", 1, Element, Element},
	OpExp:     {"exp", 1, Element, Element},
	OpLog:     {"log", 1, Element, Element},
	OpIsZero:  {"iszero", 1, Element, Bool},
	OpLess:    {"less", 2, Element, Bool},
	OpPivot:   {"pivot", 2, Element, Bool},
	OpFinite:  {"finite", 1, Element, Bool},
	OpNot:     {"not", 1, Bool, Bool},
	OpAnd:     {"and", 2, Bool, Bool},
	OpOr:      {"or", 2, Bool, Bool},
	OpSelect:  {"select", 3, Element, Element},
	OpPack:    {"pack", 0, Element, Array},
	OpElem:    {"elem", 1, Array, Element},
	OpCall:    {"call", 1, Array, Array},
	OpLoop:    {"loop", 1, Array, Array},
	OpRoutine: {"routine", 1, Array, Array},
}

func (op Op) String() string {
	if op >= numOps {
		return "invalid"
	}
	return opTable[op].name
}

// Arity returns how many of an instruction's A, B and C are values. [OpPack] has a list instead.
func (op Op) Arity() int { return opTable[op].arity }

// IsCall reports whether op runs a callee.
func (op Op) IsCall() bool { return op == OpCall || op == OpLoop || op == OpRoutine }

// IsLeaf reports whether op has no operands.
func (op Op) IsLeaf() bool { return op <= OpBool }
