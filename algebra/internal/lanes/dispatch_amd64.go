//go:build !purego

package lanes

import "github.com/slpc-dev/slpc/runtime/cpu"

func hostLevel() level {
	switch {
	case cpu.HasIFMA():
		return levelIFMA
	case cpu.HasAVX512():
		return levelAVX512
	case cpu.HasAVX2():
		return levelAVX2
	}
	return levelGo
}

func sharedKernels(p uint64, l level) kernels {
	switch {
	case l == levelGo || p >= 1<<PrimeBits:
		return portableShared(p)
	case p >= 1<<narrowBits:
		k := splitKernels(l)
		k.sub = subSharedAVX2
		if l == levelIFMA {
			k.sub = subSharedIFMA
		}
		return k
	case l == levelAVX2:
		return kernels{layout: narrow, sub: subNarrowAVX2}
	}
	return kernels{layout: narrow, sub: subNarrowAVX512, next: nextNarrowAVX512}
}

func mixedKernels(l level) kernels {
	if l == levelGo {
		return portableMixed()
	}
	k := splitKernels(l)
	k.sub = subMixedAVX2
	if l == levelIFMA {
		k.sub, k.scale = subMixedIFMA, scaleIFMA
	}
	return k
}

func splitKernels(l level) kernels {
	if l < levelAVX512 {
		return kernels{layout: split}
	}
	return kernels{layout: split, next: nextSplitAVX512, fold: foldSplitAVX512}
}

func panelKernel(p uint64, l level) panelFunc {
	if l < levelIFMA || p >= 1<<PrimeBits {
		return nil
	}
	return panelIFMA
}

//go:noescape
func subNarrowAVX2(cells []Cell, cols []uint32, coefs []uint64, m *Cell, k *constants)

//go:noescape
func subNarrowAVX512(cells []Cell, cols []uint32, coefs []uint64, m *Cell, k *constants)

//go:noescape
func subSharedAVX2(cells []Cell, cols []uint32, coefs []uint64, m *Cell, k *constants)

//go:noescape
func subSharedIFMA(cells []Cell, cols []uint32, coefs []uint64, m *Cell, k *constants)

//go:noescape
func subMixedAVX2(cells []Cell, cols []uint32, coefs []uint64, m *Cell, k *constants)

//go:noescape
func subMixedIFMA(cells []Cell, cols []uint32, coefs []uint64, m *Cell, k *constants)

//go:noescape
func nextNarrowAVX512(cells []Cell, from int, out *Cell, k *constants) int

//go:noescape
func nextSplitAVX512(cells []Cell, from int, out *Cell, k *constants) int

//go:noescape
func foldSplitAVX512(cells []Cell, k *constants)

//go:noescape
func panelIFMA(sums *[panelRows]uint64, panel, v []uint64, k *constants)

//go:noescape
func scaleIFMA(coefs []uint64, residues []Cell, m *Cell, k *constants)
