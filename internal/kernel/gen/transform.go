package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// field holds a modulus in every lane.
type field struct{ q, twice, inverse vec }

func loadField() field {
	q := broadcast(word("q"))
	return field{q, add(q, q), broadcast(word("inverse"))}
}

// factor is a multiplier below q, with its product by 1/q modulo 2^52.
type factor struct{ w, scaled vec }

func (f field) factor(w vec) factor { return factor{w, addLow(zero(), w, f.inverse)} }

// addProduct adds to sum, which it overwrites, a number in (-q, q) that is x*w/2^52 modulo q.
func (f field) addProduct(sum, x vec, w factor) vec {
	multiple := addLow(zero(), x, w.scaled)
	return sub(addHigh(sum, x, w.w), addHigh(zero(), multiple, f.q))
}

// butterfly keeps values below 4q going forward, and below 2q going back.
func (f field) butterfly(inverse bool, x, y vec, w factor) (u, v vec) {
	if inverse {
		return lower(add(x, y), f.twice), f.addProduct(load(f.q), sub(add(x, f.twice), y), w)
	}
	t, centre := f.addProduct(zero(), y, w), add(lower(x, f.twice), f.q)
	return add(centre, t), sub(centre, t)
}

func direction(inverse bool) string {
	if inverse {
		return "inverse"
	}
	return "forward"
}

func radix2(inverse bool) {
	function(direction(inverse)+"2IFMA", "func(x, y []uint64, w, q, inverse uint64)")
	f, x, y, n := loadField(), base("x"), base("y"), size("x")
	w := f.factor(broadcast(word("w")))
	while("loop", n, 8, func() {
		u, v := f.butterfly(inverse, load(at(x, 0)), load(at(y, 0)), w)
		build.VMOVDQU64(u, at(x, 0))
		build.VMOVDQU64(v, at(y, 0))
		advance(8, x, y)
	})
	finish()
}

// levels returns pointers to the twiddles of successive levels, of which the first has the given blocks.
func levels(blocks reg.Register, count int) []reg.Register {
	offset, pointers := build.GP64(), make([]reg.Register, count)
	build.MOVQ(blocks, offset)
	for i := range pointers {
		pointers[i] = base("twiddles")
		build.LEAQ(indexed(pointers[i], offset), pointers[i])
		build.ADDQ(offset, offset)
	}
	return pointers
}

func radix4(inverse bool) {
	function(direction(inverse)+"4IFMA", "func(a, twiddles []uint64, blocks, quarter, run int, q, inverse uint64)")
	f, block, blocks, quarter := loadField(), base("a"), word("blocks"), word("quarter")
	twiddles, half := levels(blocks, 2), build.GP64()
	build.LEAQ(operand.Mem{Base: quarter, Index: quarter, Scale: 1}, half)
	while("block", blocks, 1, func() {
		outer := f.factor(broadcast(at(twiddles[0], 0)))
		left, right := f.factor(broadcast(at(twiddles[1], 0))), f.factor(broadcast(at(twiddles[1], 1)))
		low, high, n := build.GP64(), build.GP64(), word("run")
		build.MOVQ(block, low)
		build.LEAQ(indexed(low, half), high)
		build.LEAQ(indexed(high, half), block)
		while("loop", n, 16, func() {
			var places [8]operand.Mem
			var v [8]vec
			for i := range v {
				places[i] = [4]operand.Mem{at(low, 0), indexed(low, quarter), at(high, 0), indexed(high, quarter)}[i/2].Offset(64 * (i % 2))
				v[i] = load(places[i])
			}
			pair := func(i, j int, w factor) {
				for k := range 2 {
					v[2*i+k], v[2*j+k] = f.butterfly(inverse, v[2*i+k], v[2*j+k], w)
				}
			}
			inner := func() { pair(0, 1, left); pair(2, 3, right) }
			if inverse {
				inner()
			}
			pair(0, 2, outer)
			pair(1, 3, outer)
			if !inverse {
				inner()
			}
			for i := range v {
				build.VMOVDQU64(v[i], places[i])
			}
			advance(16, low, high)
		})
		advance(1, twiddles[0])
		advance(2, twiddles[1])
	})
	finish()
}

// radix16 runs the last four levels on two vectors. Between levels it interleaves them, which puts
// the partners of the next butterflies in the same lane, and their twiddles in a repeating pattern.
func radix16(inverse bool) {
	const together = 4 // independent blocks, to hide latency
	table := build.GLOBL(direction(inverse)+"Shuffle", build.RODATA|build.NOPTR)
	for i := range 16 {
		from := i/2 + i%2*8
		if inverse {
			from = i%8*2 + i/8
		}
		build.DATA(8*i, operand.U64(from))
	}
	function(direction(inverse)+"16IFMA", "func(a, twiddles []uint64, q, inverse uint64)")
	f, a, blocks := loadField(), base("a"), size("a")
	build.SHRQ(operand.U8(4), blocks)
	twiddles, first, second := levels(blocks, 4), load(table), load(table.Offset(64))
	repeat := []func(...operand.Op){build.VPBROADCASTQ, build.VBROADCASTI64X2, build.VBROADCASTI64X4, build.VMOVDQU64}
	while("loop", blocks, together, func() {
		var x, y [together]vec
		for k := range together {
			x[k], y[k] = load(at(a, 16*k)), load(at(a, 16*k+8))
		}
		for step := range 4 {
			level := step
			if inverse {
				level = 3 - step
			}
			for k := range together {
				if step > 0 {
					u, v := load(first), load(second)
					build.VPERMI2Q(y[k], x[k], u)
					build.VPERMI2Q(y[k], x[k], v)
					x[k], y[k] = u, v
				}
				w := build.ZMM()
				repeat[level](at(twiddles[level], k<<level), w)
				x[k], y[k] = f.butterfly(inverse, x[k], y[k], f.factor(w))
			}
		}
		for k := range together {
			build.VMOVDQU64(x[k], at(a, 16*k))
			build.VMOVDQU64(y[k], at(a, 16*k+8))
		}
		advance(16*together, a)
		for level, p := range twiddles {
			advance(together<<level, p)
		}
	})
	finish()
}

// elementwise sets each z[i] to f of the ith elements of the named slices.
func elementwise(f func(...vec) vec, names ...string) {
	z, n := base("z"), size("z")
	var sources []reg.Register
	for _, name := range names {
		sources = append(sources, base(name))
	}
	while("loop", n, 8, func() {
		var operands []vec
		for _, p := range sources {
			operands = append(operands, load(at(p, 0)))
		}
		build.VMOVDQU64(f(operands...), at(z, 0))
		advance(8, append(sources, z)...)
	})
	finish()
}

func pointwise() {
	function("pointwiseIFMA", "func(z, x []uint64, q, inverse uint64)")
	f := loadField()
	elementwise(func(v ...vec) vec {
		return f.addProduct(load(f.q), lower(v[0], f.twice), f.factor(lower(v[1], f.twice)))
	}, "z", "x")
}

func scale() {
	function("scaleIFMA", "func(z, x []uint64, c, q, inverse uint64)")
	f := loadField()
	c := f.factor(broadcast(word("c")))
	elementwise(func(v ...vec) vec { return lower(f.addProduct(load(f.q), v[0], c), f.q) }, "x")
}

func combine() {
	function("combineIFMA", "func(z, x, y []uint64, c, d, q, inverse uint64)")
	f := loadField()
	c, d := f.factor(broadcast(word("c"))), f.factor(broadcast(word("d")))
	elementwise(func(v ...vec) vec {
		return lower(lower(f.addProduct(f.addProduct(load(f.twice), v[0], c), v[1], d), f.twice), f.q)
	}, "x", "y")
}

// slide sums unreduced products for 32 coefficients, and reduces their three digits of 52 bits once.
func slide() {
	function("slideIFMA", "func(z *[32]uint64, a, b []uint64, radix *[3]uint64, q, inverse uint64)")
	a, b, n := base("a"), base("b"), size("a")
	var low, high [4]vec
	for i := range low {
		low[i], high[i] = zero(), zero()
	}
	build.LEAQ(indexed(b, n), b)
	while("loop", n, 1, func() {
		build.SUBQ(operand.U8(8), b)
		c := broadcast(at(a, 0))
		for i := range low {
			window := load(at(b, 8*i))
			addLow(low[i], c, window)
			addHigh(high[i], c, window)
		}
		advance(1, a)
	})
	f, z, radix := loadField(), word("z"), word("radix")
	var weights [3]factor
	for i := range weights {
		weights[i] = f.factor(broadcast(at(radix, i)))
	}
	thrice, fourfold := add(f.twice, f.q), add(f.twice, f.twice)
	for i := range low {
		middle := add(high[i], binary(build.VPSRLQ, low[i], operand.U8(52)))
		sum := load(thrice)
		for k, digit := range [3]vec{low[i], middle, binary(build.VPSRLQ, middle, operand.U8(52))} {
			sum = f.addProduct(sum, digit, weights[k])
		}
		build.VMOVDQU64(lower(lower(lower(sum, fourfold), f.twice), f.q), at(z, 8*i))
	}
	finish()
}
