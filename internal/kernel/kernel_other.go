//go:build !amd64 || purego

package kernel

const hasAVX2, hasAVX512, hasIFMA = false, false, false

// The assembly is only called behind the constants above. These let its callers compile.
var (
	dotIFMA, dotAVX2             func(a, b []uint64) (uint64, uint64)
	axpyIFMA, axpyAVX2           func(y, x []uint64, c, quotient, p uint64)
	addAVX512, subAVX512         func(y, x []uint64, p uint64)
	forward2IFMA, inverse2IFMA   func(x, y []uint64, w, q, inverse uint64)
	forward4IFMA, inverse4IFMA   func(a, twiddles []uint64, blocks, quarter, run int, q, inverse uint64)
	forward16IFMA, inverse16IFMA func(a, twiddles []uint64, q, inverse uint64)
	pointwiseIFMA                func(z, x []uint64, q, inverse uint64)
	scaleIFMA                    func(z, x []uint64, c, q, inverse uint64)
	combineIFMA                  func(z, x, y []uint64, c, d, q, inverse uint64)
	slideIFMA                    func(z *[32]uint64, a, b []uint64, radix *[3]uint64, q, inverse uint64)
)
