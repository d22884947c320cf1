//go:build !purego

package kernel

import "testing"

// TestLowerTiers repeats the tests as a CPU with AVX2 only would run them.
func TestLowerTiers(t *testing.T) {
	defer func(avx512, ifma bool) { hasAVX512, hasIFMA = avx512, ifma }(hasAVX512, hasIFMA)
	hasAVX512, hasIFMA = false, false
	TestVectors(t)
	TestConvolve(t)
}
