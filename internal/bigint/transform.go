//go:build !(gmp && cgo)

package bigint

import (
	"math/big"
	"math/bits"

	"github.com/slpc-dev/slpc/internal/kernel"
	"github.com/slpc-dev/slpc/runtime/cpu"
	"github.com/slpc-dev/slpc/runtime/modp"
)

// transformPrime lies between 2^49.99 and 2^50, and has roots of unity of order 2^36.
const transformPrime = 16380<<36 + 1

// The operand lengths, in words, from which a transform beats math/big's Karatsuba product.
const (
	vectorWords = 400
	scalarWords = 5000
)

func worthTransforming(x, y *big.Int) bool {
	words := min(len(x.Bits()), len(y.Bits()))
	return words >= vectorWords && (words >= scalarWords || cpu.HasIFMA())
}

// mulByTransform multiplies magnitudes in O(n log n) operations, as polynomials whose coefficients
// are pieces so short that no coefficient of the product reaches the prime.
func mulByTransform(x, y []big.Word) []big.Word {
	width, shorter := uint(24), uint64(min(len(x), len(y)))*bits.UintSize
	for shorter/uint64(width)+1 > transformPrime>>(2*width) {
		width--
	}
	a := pieces(x, width)
	b := a
	if len(x) != len(y) || &x[0] != &y[0] {
		b = pieces(y, width)
	}
	sums := kernel.Convolve(modp.New(transformPrime), a, b, len(a)+len(b)-1)

	product := make([]big.Word, len(x)+len(y)+1)
	var carry uint64
	var word big.Word
	for k, filled, next := 0, uint(0), 0; next < len(product); k++ {
		if k < len(sums) {
			carry += sums[k]
		}
		piece := big.Word(carry & (1<<width - 1))
		carry >>= width
		word |= piece << filled
		if filled += width; filled >= bits.UintSize {
			filled -= bits.UintSize
			product[next], word = word, piece>>(width-filled)
			next++
		}
	}
	return product
}

// pieces cuts a magnitude into numbers of the given width.
func pieces(x []big.Word, width uint) []uint64 {
	cut := make([]uint64, (uint64(len(x))*bits.UintSize+uint64(width)-1)/uint64(width))
	word, offset := 0, uint(0)
	for k := range cut {
		piece := x[word] >> offset
		if offset += width; offset >= bits.UintSize {
			offset -= bits.UintSize
			if word++; word < len(x) {
				piece |= x[word] << (width - offset)
			}
		}
		cut[k] = uint64(piece) & (1<<width - 1)
	}
	return cut
}
