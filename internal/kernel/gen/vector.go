package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// tailMask returns the mask of the first n lanes.
func tailMask(n reg.Register) reg.OpmaskVirtual {
	ones, mask := build.GP64(), build.K()
	build.MOVQ(operand.U32(0xff), ones)
	build.BZHIQ(n, ones, ones)
	build.KMOVW(ones.As32(), mask)
	return mask
}

func loadMasked(p reg.Register, mask reg.OpmaskVirtual) vec {
	v := build.ZMM()
	build.VMOVDQU64_Z(at(p, 0), mask, v)
	return v
}

// storeSum returns the sum of the lanes of v, of which there are 4 or 8, as a result.
func storeSum(v vec, result string) {
	// The registers are named because the allocator may pick one that only AVX-512 can encode.
	if v.Size() == 64 {
		build.VEXTRACTI64X4(operand.U8(1), v, reg.Y15)
		build.VPADDQ(v.AsY(), reg.Y15, reg.Y15)
	} else {
		build.VMOVDQA(v, reg.Y15)
	}
	build.VEXTRACTI128(operand.U8(1), reg.Y15, reg.X14)
	build.VPADDQ(reg.X14, reg.X15, reg.X15)
	build.VPSRLDQ(operand.U8(8), reg.X15, reg.X14)
	build.VPADDQ(reg.X14, reg.X15, reg.X15)
	sum := build.GP64()
	build.VMOVQ(reg.X15, sum)
	build.Store(sum, build.Return(result))
}

func dotIFMA() {
	function("dotIFMA", "func(a, b []uint64) (low, high uint64)")
	a, b, n := base("a"), base("b"), size("a")
	var low, high [4]vec
	for i := range low {
		low[i], high[i] = zero(), zero()
	}
	product := func(i int, x, y vec) {
		addLow(low[i], x, y)
		addHigh(high[i], x, y)
	}
	for _, loop := range []struct {
		label   string
		vectors int
	}{{"wide", 4}, {"narrow", 1}} {
		while(loop.label, n, 8*loop.vectors, func() {
			for i := range loop.vectors {
				product(i, load(at(a, 8*i)), load(at(b, 8*i)))
			}
			advance(8*loop.vectors, a, b)
		})
	}
	mask := tailMask(n)
	product(3, loadMasked(a, mask), loadMasked(b, mask))
	storeSum(add(add(low[0], low[1]), add(low[2], low[3])), "low")
	storeSum(add(add(high[0], high[1]), add(high[2], high[3])), "high")
	finish()
}

// update replaces each y[i] by f(y[i], x[i]).
func update(f func(y, x vec) vec) {
	y, x, n := base("y"), base("x"), size("x")
	while("loop", n, 8, func() {
		build.VMOVDQU64(f(load(at(y, 0)), load(at(x, 0))), at(y, 0))
		advance(8, x, y)
	})
	build.TESTQ(n, n)
	build.JZ(operand.LabelRef("done"))
	mask := tailMask(n)
	build.VMOVDQU64(f(loadMasked(y, mask), loadMasked(x, mask)), mask, at(y, 0))
	build.Label("done")
	finish()
}

func axpyIFMA() {
	function("axpyIFMA", "func(y, x []uint64, c, quotient, p uint64)")
	c, quotient, p := broadcast(word("c")), broadcast(word("quotient")), broadcast(word("p"))
	bits := build.GP64()
	build.MOVQ(operand.U64(1<<52-1), bits)
	mask, minusP := broadcast(bits), sub(zero(), p)
	update(func(y, x vec) vec {
		sum := addLow(addLow(y, x, c), addHigh(zero(), x, quotient), minusP)
		return lower(lower(binary(build.VPANDQ, sum, mask), p), p)
	})
}

func sumAVX512(name string, subtract bool) {
	function(name, "func(y, x []uint64, p uint64)")
	p := broadcast(word("p"))
	update(func(y, x vec) vec {
		if subtract {
			x = sub(p, x)
		}
		return lower(add(y, x), p)
	})
}

func narrow(instruction func(...operand.Op), x, y operand.Op) vec {
	v := build.YMM()
	instruction(y, x, v)
	return v
}

func broadcastAVX2(name string) vec {
	v := build.YMM()
	build.VMOVQ(word(name), v.AsX())
	build.VPBROADCASTQ(v.AsX(), v)
	return v
}

func loadAVX2(p reg.Register) vec {
	v := build.YMM()
	build.VMOVDQU(at(p, 0), v)
	return v
}

func dotAVX2() {
	function("dotAVX2", "func(a, b []uint64) (wrapped, high uint64)")
	a, b, n, wrapped, high := base("a"), base("b"), size("a"), build.YMM(), build.YMM()
	build.VPXOR(wrapped, wrapped, wrapped)
	build.VPXOR(high, high, high)
	while("loop", n, 4, func() {
		product := narrow(build.VPMULUDQ, loadAVX2(a), at(b, 0))
		build.VPADDQ(product, wrapped, wrapped)
		build.VPADDQ(narrow(build.VPSRLQ, product, operand.U8(32)), high, high)
		advance(4, a, b)
	})
	storeSum(wrapped, "wrapped")
	storeSum(high, "high")
	finish()
}

func axpyAVX2() {
	function("axpyAVX2", "func(y, x []uint64, c, quotient, p uint64)")
	c, quotient, p := broadcastAVX2("c"), broadcastAVX2("quotient"), broadcastAVX2("p")
	y, x, n := base("y"), base("x"), size("x")
	while("loop", n, 4, func() {
		v := loadAVX2(x)
		estimate := narrow(build.VPSRLQ, narrow(build.VPMULUDQ, v, quotient), operand.U8(32))
		sum := narrow(build.VPADDQ, narrow(build.VPMULUDQ, v, c), at(y, 0))
		sum = narrow(build.VPSUBQ, sum, narrow(build.VPMULUDQ, estimate, p))
		for range 2 {
			less := narrow(build.VPSUBQ, sum, p)
			build.VBLENDVPD(less, sum, less, sum)
		}
		build.VMOVDQU(sum, at(y, 0))
		advance(4, x, y)
	})
	finish()
}
