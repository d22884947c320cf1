//go:build gc && !purego

package cpu

func cpuid(leaf uint32) (eax, ebx, ecx uint32)

// xcr0 returns the register state that the operating system saves.
func xcr0() uint32

func detect() tier {
	const (
		fmaXSaveAVX = 1<<12 | 1<<27 | 1<<28
		avx2        = 1<<3 | 1<<5 | 1<<8 | 1<<19    // BMI1, AVX2, BMI2, ADX
		avx512      = 1<<16 | 1<<17 | 1<<30 | 1<<31 // F, DQ, BW, VL
		ifma        = 1 << 21
		ymmState    = 0x06
		zmmState    = 0xe6
	)
	lastLeaf, _, _ := cpuid(0)
	_, _, basic := cpuid(1)
	if lastLeaf < 7 || basic&fmaXSaveAVX != fmaXSaveAVX {
		return tierGo
	}
	_, extended, _ := cpuid(7)
	switch state := xcr0(); {
	case extended&avx2 != avx2 || state&ymmState != ymmState:
		return tierGo
	case extended&avx512 != avx512 || state&zmmState != zmmState:
		return tierAVX2
	case extended&ifma == 0:
		return tierAVX512
	}
	return tierIFMA
}
