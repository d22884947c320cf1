// Command gen writes the amd64 assembly of package kernel.
package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

type vec = reg.VecVirtual

func main() {
	build.ConstraintExpr("!purego")
	dotIFMA()
	axpyIFMA()
	sumAVX512("addAVX512", false)
	sumAVX512("subAVX512", true)
	dotAVX2()
	axpyAVX2()
	for _, inverse := range []bool{false, true} {
		radix2(inverse)
		radix4(inverse)
		radix16(inverse)
	}
	pointwise()
	scale()
	combine()
	slide()
	build.Generate()
}

func function(name, signature string) {
	build.TEXT(name, build.NOSPLIT, signature)
	build.Pragma("noescape")
}

func finish() {
	build.VZEROUPPER()
	build.RET()
}

func word(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }
func base(name string) reg.Register { return build.Load(build.Param(name).Base(), build.GP64()) }
func size(name string) reg.Register { return build.Load(build.Param(name).Len(), build.GP64()) }

// at addresses the word with the given offset from p.
func at(p reg.Register, words int) operand.Mem { return operand.Mem{Base: p, Disp: 8 * words} }

// indexed addresses the word i from p.
func indexed(p, i reg.Register) operand.Mem { return operand.Mem{Base: p, Index: i, Scale: 8} }

func advance(words int, pointers ...reg.Register) {
	for _, p := range pointers {
		build.ADDQ(operand.U32(8*words), p)
	}
}

// while runs body, and takes step from n, as long as n is at least step.
func while(label string, n reg.Register, step int, body func()) {
	build.CMPQ(n, operand.U32(step))
	build.JL(operand.LabelRef(label + "_done"))
	build.Label(label)
	body()
	build.SUBQ(operand.U32(step), n)
	build.CMPQ(n, operand.U32(step))
	build.JGE(operand.LabelRef(label))
	build.Label(label + "_done")
}

func broadcast(from operand.Op) vec {
	v := build.ZMM()
	build.VPBROADCASTQ(from, v)
	return v
}

func load(from operand.Op) vec {
	v := build.ZMM()
	build.VMOVDQU64(from, v)
	return v
}

func zero() vec {
	v := build.ZMM()
	build.VPXORQ(reg.Z31, reg.Z31, v) // with v as the source, avo would take it to be live before
	return v
}

func binary(instruction func(...operand.Op), x, y operand.Op) vec {
	v := build.ZMM()
	instruction(y, x, v)
	return v
}

func add(x, y operand.Op) vec { return binary(build.VPADDQ, x, y) }
func sub(x, y operand.Op) vec { return binary(build.VPSUBQ, x, y) }

// lower returns x - bound where that is not negative, and x elsewhere.
func lower(x, bound vec) vec { return binary(build.VPMINUQ, x, sub(x, bound)) }

// addLow and addHigh add the low or the high 52 bits of x*y to sum, in place.
func addLow(sum, x vec, y operand.Op) vec {
	build.VPMADD52LUQ(y, x, sum)
	return sum
}

func addHigh(sum, x vec, y operand.Op) vec {
	build.VPMADD52HUQ(y, x, sum)
	return sum
}
