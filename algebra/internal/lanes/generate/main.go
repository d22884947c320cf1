// Command generate writes the amd64 kernels of package lanes.
package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"   //nolint:staticcheck // avo programs read as assembly this way
	. "github.com/mmcloughlin/avo/operand" //nolint:staticcheck // likewise
	"github.com/mmcloughlin/avo/reg"
)

// Offsets into lanes.constants, and the size of a cell.
const (
	offsetPrimes  = 0
	offsetInverse = 64
	offsetBound   = 128
	cellShift     = 7
	cellBytes     = 1 << cellShift
)

func main() {
	ConstraintExpr("!purego")
	subNarrow("subNarrowAVX2", 32)
	subNarrow("subNarrowAVX512", 64)
	subIFMA("subSharedIFMA", false)
	subIFMA("subMixedIFMA", true)
	subLimbs("subSharedAVX2", false)
	subLimbs("subMixedAVX2", true)
	next("nextNarrowAVX512", false)
	next("nextSplitAVX512", true)
	fold()
	scale()
	panel()
	panelLimbs()
	Generate()
}

func pointer(name string) Mem { return Mem{Base: Load(Param(name), GP64())} }

func slice(name string) Mem { return Mem{Base: Load(Param(name).Base(), GP64())} }

func splat(value uint64, into reg.VecVirtual) reg.VecVirtual {
	word, low := GP64(), XMM()
	MOVQ(U64(value), word)
	VMOVQ(word, low)
	VPBROADCASTQ(low, into)
	return into
}

func beginSub(name string) (m, k Mem) {
	TEXT(name, NOSPLIT, "func(cells [][16]uint64, cols []uint32, coefs []uint64, m *[16]uint64, k *struct{})")
	return pointer("m"), pointer("k")
}

// eachEntry runs body on the cell and the coefficient of each entry of a row that is not empty.
func eachEntry(label string, mixed bool, body func(cell, coef Mem)) {
	cells, cols, coefs := slice("cells"), slice("cols"), slice("coefs")
	left, cell := Load(Param("cols").Len(), GP64()), GP64()
	stride := 8
	if mixed {
		stride = 64
	}
	Label(label)
	MOVL(cols, cell.As32())
	SHLQ(U8(cellShift), cell)
	body(cells.Idx(cell, 1), coefs)
	ADDQ(U8(4), cols.Base)
	ADDQ(U8(stride), coefs.Base)
	DECQ(left)
	JNZ(LabelRef(label))
}

func end() {
	VZEROUPPER()
	RET()
}

// subNarrow subtracts 62-bit products from one-word sums, and adds the bound where that went negative.
func subNarrow(name string, bytes int) {
	vector, move := ZMM, VMOVDQU64
	if bytes == 32 {
		vector, move = YMM, func(ops ...Op) { VMOVDQU(ops[0], ops[1]) }
	}
	m, k := beginSub(name)
	bound, factors := vector(), make([]reg.VecVirtual, cellBytes/bytes)
	VPBROADCASTQ(k.Offset(offsetBound), bound)
	for i := range factors {
		factors[i] = vector()
		move(m.Offset(i*bytes), factors[i])
	}
	eachEntry("loop", false, func(cell, coef Mem) {
		c := vector()
		VPBROADCASTQ(coef, c)
		for i, factor := range factors {
			sum, t := vector(), vector()
			VPMULUDQ(c, factor, t)
			move(cell.Offset(i*bytes), sum)
			VPSUBQ(t, sum, sum)
			VPADDQ(bound, sum, t)
			if bytes == 32 {
				VBLENDVPD(sum, t, sum, sum)
			} else {
				VPMINUQ(t, sum, sum)
			}
			move(sum, cell.Offset(i*bytes))
		}
	})
	end()
}

// subIFMA adds the two halves of (p - m) times each coefficient to split sums.
func subIFMA(name string, mixed bool) {
	m, k := beginSub(name)
	factor := ZMM()
	VMOVDQU64(k.Offset(offsetPrimes), factor)
	VPSUBQ(m, factor, factor)
	eachEntry("loop", mixed, func(cell, coef Mem) {
		c, lo, hi := ZMM(), ZMM(), ZMM()
		if mixed {
			VMOVDQU64(coef, c)
		} else {
			VPBROADCASTQ(coef, c)
		}
		VMOVDQU64(cell, lo)
		VMOVDQU64(cell.Offset(64), hi)
		VPMADD52LUQ(c, factor, lo)
		VPMADD52HUQ(c, factor, hi)
		VMOVDQU64(lo, cell)
		VMOVDQU64(hi, cell.Offset(64))
	})
	end()
}

// limbs splits x, which it overwrites, into its low 26 bits and the rest.
func limbs(x, mask reg.VecVirtual) [2]reg.VecVirtual {
	high := YMM()
	VPSRLQ(U8(26), x, high)
	VPAND(mask, x, x)
	return [2]reg.VecVirtual{x, high}
}

// subLimbs is subIFMA with the product built from 26-bit limbs.
func subLimbs(name string, mixed bool) {
	m, k := beginSub(name)
	mask := splat(1<<26-1, YMM())
	var factors [2][2]reg.VecVirtual
	for half := range factors {
		factor := YMM()
		VMOVDQU(k.Offset(offsetPrimes+32*half), factor)
		VPSUBQ(m.Offset(32*half), factor, factor)
		factors[half] = limbs(factor, mask)
	}
	eachEntry("loop", mixed, func(cell, coef Mem) {
		var c [2]reg.VecVirtual
		for half, f := range factors {
			if x := YMM(); mixed {
				VMOVDQU(coef.Offset(32*half), x)
				c = limbs(x, mask)
			} else if half == 0 {
				VPBROADCASTQ(coef, x)
				c = limbs(x, mask)
			}
			middle, carry := YMM(), YMM()
			VPMULUDQ(c[0], f[1], middle)
			VPMULUDQ(c[1], f[0], carry)
			VPADDQ(carry, middle, middle)
			VPSRLQ(U8(26), middle, carry)
			VPAND(mask, middle, middle)
			VPSLLQ(U8(26), middle, middle)
			for word, part := range []reg.VecVirtual{middle, carry} {
				product, sum := YMM(), cell.Offset(64*word+32*half)
				VPMULUDQ(c[word], f[word], product)
				VPADDQ(product, part, part)
				VPADDQ(sum, part, part)
				VMOVDQU(part, sum)
			}
		}
	})
	end()
}

// reducer takes residues with floating-point quotients. For a sum under 2^111 the first quotient is
// off by under 2^12, so the remainder fits a signed word, and the second is off by at most one.
type reducer struct{ p, inverse, radix reg.VecVirtual }

func newReducer(k Mem) reducer {
	r := reducer{ZMM(), ZMM(), splat(math.Float64bits(1<<52), ZMM())}
	VMOVDQU64(k.Offset(offsetPrimes), r.p)
	VMOVDQU64(k.Offset(offsetInverse), r.inverse)
	return r
}

// reduce replaces lo by the residue of lo + hi·2^52, or of lo alone if hi is nil.
func (r reducer) reduce(lo, hi reg.VecVirtual) {
	q := ZMM()
	VCVTUQQ2PD(lo, q)
	if hi != nil {
		high := ZMM()
		VCVTUQQ2PD(hi, high)
		VFMADD231PD(r.radix, high, q)
		VPSLLQ(U8(52), hi, hi)
		VPADDQ(hi, lo, lo)
	}
	subtract := func() {
		VMULPD(r.inverse, q, q)
		VCVTPD2QQ(q, q)
		VPMULLQ(r.p, q, q)
		VPSUBQ(q, lo, lo)
	}
	subtract()
	VCVTQQ2PD(lo, q)
	subtract()
	VPADDQ(r.p, lo, q)
	VPMINUQ(q, lo, lo)
}

func loadCell(cell Mem) (a, b reg.VecVirtual) {
	a, b = ZMM(), ZMM()
	VMOVDQU64(cell, a)
	VMOVDQU64(cell.Offset(64), b)
	return a, b
}

func jumpIfZero(a, b reg.VecVirtual, label string) {
	union, set := ZMM(), K()
	VPORQ(a, b, union)
	VPTESTMQ(union, union, set)
	KORTESTB(set, set)
	JZ(LabelRef(label))
}

func next(name string, split bool) {
	TEXT(name, NOSPLIT, "func(cells [][16]uint64, from int, out *[16]uint64, k *struct{}) int")
	cells, out, r := slice("cells"), pointer("out"), newReducer(pointer("k"))
	count, i, offset := Load(Param("cells").Len(), GP64()), Load(Param("from"), GP64()), GP64()
	DECQ(i)
	Label("loop")
	INCQ(i)
	CMPQ(i, count)
	JGE(LabelRef("done"))
	MOVQ(i, offset)
	SHLQ(U8(cellShift), offset)
	cell := cells.Idx(offset, 1)
	a, b := loadCell(cell)
	jumpIfZero(a, b, "loop")
	zero := ZMM()
	VPXORQ(zero, zero, zero)
	VMOVDQU64(zero, cell)
	VMOVDQU64(zero, cell.Offset(64))
	if split {
		r.reduce(a, b)
		b = zero
	} else {
		r.reduce(a, nil)
		r.reduce(b, nil)
	}
	jumpIfZero(a, b, "loop")
	VMOVDQU64(a, out)
	VMOVDQU64(b, out.Offset(64))
	Label("done")
	Store(i, ReturnIndex(0))
	end()
}

func fold() {
	TEXT("foldSplitAVX512", NOSPLIT, "func(cells [][16]uint64, k *struct{})")
	cell, r, left := slice("cells"), newReducer(pointer("k")), Load(Param("cells").Len(), GP64())
	zero := ZMM()
	VPXORQ(zero, zero, zero)
	Label("loop")
	lo, hi := loadCell(cell)
	r.reduce(lo, hi)
	VMOVDQU64(lo, cell)
	VMOVDQU64(zero, cell.Offset(64))
	ADDQ(U32(cellBytes), cell.Base)
	DECQ(left)
	JNZ(LabelRef("loop"))
	end()
}

func panel() {
	TEXT("panelIFMA", NOSPLIT, "func(sums *[32]uint64, panel, v []uint64, k *struct{})")
	sums, column, v := pointer("sums"), slice("panel"), slice("v")
	left := Load(Param("v").Len(), GP64())
	var lo, hi [4]reg.VecVirtual
	for i := range lo {
		lo[i], hi[i] = ZMM(), ZMM()
		VMOVDQU64(sums.Offset(64*i), lo[i])
		VPXORQ(hi[i], hi[i], hi[i])
	}
	Label("loop")
	x := ZMM()
	VPBROADCASTQ(v, x)
	for i := range lo {
		entries := ZMM()
		VMOVDQU64(column.Offset(64*i), entries)
		VPMADD52LUQ(x, entries, lo[i])
		VPMADD52HUQ(x, entries, hi[i])
	}
	ADDQ(U32(64*len(lo)), column.Base)
	ADDQ(U8(8), v.Base)
	DECQ(left)
	JNZ(LabelRef("loop"))
	r := newReducer(pointer("k"))
	for i := range lo {
		r.reduce(lo[i], hi[i])
		VMOVDQU64(lo[i], sums.Offset(64*i))
	}
	end()
}

func scale() {
	TEXT("scaleIFMA", NOSPLIT, "func(coefs []uint64, residues [][16]uint64, m *[16]uint64, k *struct{})")
	coef, residue, r := slice("coefs"), slice("residues"), newReducer(pointer("k"))
	left, factor := Load(Param("residues").Len(), GP64()), ZMM()
	VMOVDQU64(pointer("m"), factor)
	Label("loop")
	lo, hi := ZMM(), ZMM()
	VPXORQ(lo, lo, lo)
	VPXORQ(hi, hi, hi)
	VPMADD52LUQ(residue, factor, lo)
	VPMADD52HUQ(residue, factor, hi)
	r.reduce(lo, hi)
	VMOVDQU64(lo, coef)
	ADDQ(U32(cellBytes), residue.Base)
	ADDQ(U8(64), coef.Base)
	DECQ(left)
	JNZ(LabelRef("loop"))
	end()
}

func panelLimbs() {
	TEXT("panelAVX2", NOSPLIT, "func(parts *[3][8]uint64, panel, v []uint64)")
	parts, column, v := pointer("parts"), slice("panel"), slice("v")
	left, mask := Load(Param("v").Len(), GP64()), splat(1<<26-1, YMM())
	var sums [6]reg.VecVirtual
	for i := range sums {
		sums[i] = YMM()
		VPXOR(sums[i], sums[i], sums[i])
	}
	Label("loop")
	x := YMM()
	VPBROADCASTQ(v, x)
	factor := limbs(x, mask)
	for half := range 2 {
		entries := YMM()
		VMOVDQU(column.Offset(32*half), entries)
		for i, a := range limbs(entries, mask) {
			for j, b := range factor {
				product, sum := YMM(), sums[2*(i+j)+half]
				VPMULUDQ(a, b, product)
				VPADDQ(product, sum, sum)
			}
		}
	}
	ADDQ(U32(256), column.Base)
	ADDQ(U8(8), v.Base)
	DECQ(left)
	JNZ(LabelRef("loop"))
	for i, sum := range sums {
		VMOVDQU(sum, parts.Offset(32*i))
	}
	end()
}
