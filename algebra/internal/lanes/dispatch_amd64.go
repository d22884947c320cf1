//go:build !purego

package lanes

import (
	"math/bits"

	"github.com/slpc-dev/slpc/runtime/cpu"
	"github.com/slpc-dev/slpc/runtime/modp"
)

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
	switch {
	case l == levelGo || p >= 1<<PrimeBits:
		return nil
	case l == levelIFMA:
		return panelIFMA
	}
	m := modp.New(p)
	return func(sums *[panelRows]uint64, panel, v []uint64, _ *constants) {
		for first := 0; first < panelRows; first += 8 {
			var parts [3][8]uint64
			panelAVX2(&parts, panel[first:], v)
			for i := range 8 {
				lo, carry := bits.Add64(parts[0][i]+sums[first+i], parts[1][i]<<26, 0)
				hi := parts[1][i]>>38 + carry
				lo, carry = bits.Add64(lo, parts[2][i]<<52, 0)
				sums[first+i] = m.Reduce(m.Reduce(0, hi+parts[2][i]>>12+carry), lo)
			}
		}
	}
}

// panelAVX2 multiplies eight rows of a panel by v. The sums of parts[k] have the weight 2^(26k).
//
//go:noescape
func panelAVX2(parts *[3][8]uint64, panel, v []uint64)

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
