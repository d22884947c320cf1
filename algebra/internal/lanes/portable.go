package lanes

import "math/bits"

// level is an instruction set that the kernels are written for.
type level int

const (
	levelGo level = iota
	levelAVX2
	levelAVX512
	levelIFMA
)

func portableShared(p uint64) kernels {
	if p < 1<<narrowBits {
		return kernels{layout: narrow, sub: subNarrow}
	}
	return kernels{layout: double, sub: subDouble}
}

func portableMixed() kernels { return kernels{layout: double, sub: subDoubleMixed} }

func subNarrow(cells []Cell, cols []uint32, coefs []uint64, m *Cell, k *constants) {
	bound := k.bound
	coefs = coefs[:len(cols)]
	for lane, factor := range m {
		if factor == 0 {
			continue
		}
		for i, c := range cols {
			sum := &cells[c][lane]
			d := *sum - factor*coefs[i]
			*sum = d + bound&uint64(int64(d)>>63)
		}
	}
}

func subDouble(cells []Cell, cols []uint32, coefs []uint64, m *Cell, k *constants) {
	p := k.p[0]
	coefs = coefs[:len(cols)]
	for lane := range 8 {
		factor := m[lane]
		if factor == 0 {
			continue
		}
		for i, c := range cols {
			cell := &cells[c]
			cell[lane], cell[8+lane] = subProduct(cell[lane], cell[8+lane], factor, coefs[i], p)
		}
	}
}

func subDoubleMixed(cells []Cell, cols []uint32, coefs []uint64, m *Cell, k *constants) {
	for i, c := range cols {
		cell, coef := &cells[c], (*[Primes]uint64)(coefs[i*Primes:])
		for lane := range Primes {
			cell[lane], cell[8+lane] = subProduct(cell[lane], cell[8+lane], m[lane], coef[lane], k.p[lane])
		}
	}
}

// subProduct subtracts a·b from a two-word sum, modulo p·2^64.
func subProduct(lo, hi, a, b, p uint64) (uint64, uint64) {
	productHi, productLo := bits.Mul64(a, b)
	lo, borrow := bits.Sub64(lo, productLo, 0)
	hi, borrow = bits.Sub64(hi, productHi, borrow)
	return lo, hi + p&-borrow
}

func (a *Accumulator) nextPortable(from int, out *Cell) int {
	for i := from; i < len(a.cells); i++ {
		if a.take(&a.cells[i], out) {
			return i
		}
	}
	return len(a.cells)
}

// take clears a cell and reports whether any of its residues, which it may write to out, is not zero.
func (a *Accumulator) take(cell, out *Cell) bool {
	if *cell == (Cell{}) {
		return false
	}
	var union uint64
	for lane := range a.Width() {
		var hi uint64
		lo, m := cell[lane], &a.moduli[lane%8]
		switch a.layout {
		case split:
			lo, hi = bits.Add64(lo, cell[8+lane]<<52, 0)
			hi = m.Reduce(0, hi+cell[8+lane]>>12)
		case double:
			hi = cell[8+lane]
		}
		out[lane] = m.Reduce(hi, lo)
		union |= out[lane]
	}
	*cell = Cell{}
	return union != 0
}
