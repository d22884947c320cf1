// Package kernel holds the inner loops of arithmetic modulo a word prime: dot products, sums of
// vectors, and products of polynomials by number-theoretic transforms.
//
// Each loop has a Go version, and generated assembly for the CPUs that have the instructions.
package kernel

//go:generate go run ./gen -out kernel_amd64.s -stubs kernel_amd64.go -pkg kernel

import (
	"math/bits"

	"github.com/slpc-dev/slpc/runtime/modp"
)

const (
	// longestRun bounds the elements of one call into assembly, which cannot be preempted.
	longestRun = 1 << 16
	// dotRun is the number of products below 2^104 whose digits of 52 bits can be summed in words.
	dotRun = 1 << 12
	// shortVector is the length below which setting up vectors costs more than it saves.
	shortVector = 6
)

// Dot returns the sum of a[i]*b[i]. b is at least as long as a.
func Dot(m modp.Modulus, a, b []uint64) uint64 {
	b = b[:len(a)]
	switch p := m.P(); {
	case len(a) < shortVector:
	case len(a) > dotRun:
		var sum uint64
		for i := 0; i < len(a); i += dotRun {
			sum = modp.Add(sum, Dot(m, a[i:min(i+dotRun, len(a))], b[i:]), p)
		}
		return sum
	case hasIFMA && p < 1<<52:
		low, high := dotIFMA(a, b)
		low, carry := bits.Add64(low, high<<52, 0)
		return m.Reduce(high>>12+carry, low)
	case hasAVX2 && p < 1<<32:
		wrapped, high := dotAVX2(a, b)
		low, carry := bits.Add64(wrapped-high<<32, high<<32, 0)
		return modp.Add(m.Reduce(high>>32+carry, low), dotGo(m, a[len(a)&^3:], b[len(a)&^3:]), p)
	}
	return dotGo(m, a, b)
}

func dotGo(m modp.Modulus, a, b []uint64) uint64 {
	var low, middle, top, carry uint64
	for i, x := range a {
		hi, lo := bits.Mul64(x, b[i])
		low, carry = bits.Add64(low, lo, 0)
		middle, carry = bits.Add64(middle, hi, carry)
		top, _ = bits.Add64(top, 0, carry)
	}
	if top > 0 || middle >= m.P() {
		middle = m.Reduce(top, middle)
	}
	return m.Reduce(middle, low)
}

// Axpy adds c*x[i] to y[i]. y is at least as long as x, and is x itself or apart from it.
func Axpy(m modp.Modulus, y []uint64, c uint64, x []uint64) {
	for ; len(x) > longestRun; x, y = x[longestRun:], y[longestRun:] {
		Axpy(m, y, c, x[:longestRun])
	}
	p, y := m.P(), y[:len(x)]
	if len(x) < 3 || p >= 1<<63 {
		for i, v := range x {
			y[i] = modp.Add(y[i], m.Mul(c, v), p)
		}
		return
	}
	// Shoup's method: with c/p as a binary fraction, the quotient of c*x by p is known to within one.
	quotient, _ := bits.Div64(c, 0, p)
	switch {
	case len(x) < shortVector:
	case hasIFMA && p < 1<<50:
		axpyIFMA(y, x, c, quotient>>12, p)
		return
	case hasAVX2 && p < 1<<32:
		axpyAVX2(y, x, c, quotient>>32, p)
		x, y = x[len(x)&^3:], y[len(x)&^3:]
	}
	for i, v := range x {
		estimate, _ := bits.Mul64(v, quotient)
		y[i] = modp.Add(y[i], modp.Sub(c*v-estimate*p, p, p), p)
	}
}

// AddTo adds x[i] to y[i]. y is at least as long as x.
func AddTo(p uint64, y, x []uint64) {
	if y = y[:len(x)]; hasAVX512 && p < 1<<63 && len(x) >= shortVector {
		inRuns(len(x), func(i, j int) { addAVX512(y[i:j], x[i:j], p) })
		return
	}
	for i, v := range x {
		y[i] = modp.Add(y[i], v, p)
	}
}

// SubFrom subtracts x[i] from y[i]. y is at least as long as x.
func SubFrom(p uint64, y, x []uint64) {
	if y = y[:len(x)]; hasAVX512 && p < 1<<63 && len(x) >= shortVector {
		inRuns(len(x), func(i, j int) { subAVX512(y[i:j], x[i:j], p) })
		return
	}
	for i, v := range x {
		y[i] = modp.Sub(y[i], v, p)
	}
}

// inRuns cuts the range from 0 to n into pieces that are short enough for assembly.
func inRuns(n int, run func(from, to int)) {
	for i := 0; i < n; i += longestRun {
		run(i, min(i+longestRun, n))
	}
}
