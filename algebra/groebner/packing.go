package groebner

import "math/bits"

// field is one number in a packed monomial: an exponent, or the weighted degree of some variables.
type field struct {
	from, to int // the variables that it sums
	exponent bool
	reversed bool // a larger value makes a smaller monomial
}

// packing lays monomials out in words so that a product is a sum of words, and the order is that of
// the words after flipping the reversed fields. The top bit of each field is a guard: it is clear in
// a monomial, catches overflow, and stops borrows in a test of divisibility.
type packing struct {
	fields    []field
	weights   []uint64
	words     int // at least 2, which is the case that the hot loops spell out
	width     int // bits in a field
	guard     uint64
	flip      []uint64
	exponents []uint64 // the bits of the exponent fields
	places    []place  // of each field
	total     place    // of the total weighted degree
}

type place struct {
	word  int
	shift uint
}

// newPacking packs vars variables in an order. If homogenized is set there is one more, and the
// total degree is compared before the order.
func newPacking(o Order, vars int, homogenized bool) *packing {
	var fields []field
	all := vars
	if homogenized {
		all++
		fields = append(fields, field{from: 0, to: all})
	}
	for from, to := range o.blocks(vars) {
		if to-from > 1 {
			fields = append(fields, field{from: from, to: to})
		}
		for v := to - 1; v >= from; v-- {
			fields = append(fields, field{v, v + 1, true, to-from > 1})
		}
	}
	if homogenized {
		fields = append(fields, field{vars, all, true, false})
	} else if vars < 2 || !o.graded(vars) {
		fields = append(fields, field{from: 0, to: all})
	}
	weights := make([]uint64, all)
	for v := range weights {
		weights[v] = o.weight(v)
	}
	return layOut(fields, weights, 31)
}

// layOut uses the fewest words that hold the degree, and the widest fields that fit in them.
func layOut(fields []field, weights []uint64, degree uint64) *packing {
	perWord := 64 / (bits.Len64(degree) + 1)
	words := max(2, (len(fields)+perWord-1)/perWord)
	perWord = max(2, (len(fields)+words-1)/words)
	p := &packing{fields: fields, weights: weights, words: words, width: 64 / perWord}
	p.flip, p.exponents = make([]uint64, words), make([]uint64, words)
	for i := range perWord {
		p.guard |= 1 << (63 - i*p.width)
	}
	for i, f := range fields {
		at := place{i / perWord, uint(64 - (i%perWord+1)*p.width)}
		p.places = append(p.places, at)
		if f.exponent {
			p.exponents[at.word] |= p.capacity() << at.shift
		} else if f.to-f.from == len(weights) {
			p.total = at
		}
		if f.reversed {
			p.flip[at.word] |= p.capacity() << at.shift
		}
	}
	return p
}

// capacity returns the largest weighted degree that fits.
func (p *packing) capacity() uint64 { return 1<<(p.width-1) - 1 }

// weigh returns the weighted degree, or some number above MaxDegree.
func (p *packing) weigh(exp []uint32) uint64 {
	var degree uint64
	for v, e := range exp {
		degree = min(degree+p.weights[v]*uint64(e), MaxDegree+1)
	}
	return degree
}

func (p *packing) pack(m []uint64, exp []uint32) {
	clear(m)
	for i, f := range p.fields {
		var value uint64
		if f.exponent {
			value = uint64(exp[f.from])
		} else {
			for v := f.from; v < f.to; v++ {
				value += p.weights[v] * uint64(exp[v])
			}
		}
		m[p.places[i].word] |= value << p.places[i].shift
	}
}

func (p *packing) unpack(exp []uint32, m []uint64) []uint32 {
	for i, f := range p.fields {
		if f.exponent {
			exp[f.from] = p.read(m, p.places[i])
		}
	}
	return exp
}

func (p *packing) read(m []uint64, at place) uint32 {
	return uint32(m[at.word] >> at.shift & p.capacity())
}

func (p *packing) degree(m []uint64) uint32 { return p.read(m, p.total) }

func (p *packing) compare(a, b []uint64) int {
	for i, x := range a {
		if y := b[i]; x != y {
			if x^p.flip[i] < y^p.flip[i] {
				return -1
			}
			return 1
		}
	}
	return 0
}

func (p *packing) divides(a, b []uint64) bool {
	for i, x := range a {
		if ((b[i]|p.guard)-x)&p.guard != p.guard {
			return false
		}
	}
	return true
}

// lcm sets the exponent fields of m to those of the least common multiple, clears its degree fields,
// and reports whether a and b are coprime.
func (p *packing) lcm(m, a, b []uint64) (coprime bool) {
	var shared uint64
	for i := range m {
		x, y := a[i]&p.exponents[i], b[i]&p.exponents[i]
		larger := ((x | p.guard) - y) & p.guard
		larger -= larger >> (uint(p.width-1) & 63)
		m[i] = x&larger | y&^larger
		shared |= x + y - m[i]
	}
	return shared == 0
}

// firstDivisor returns the index of the first of the monomials in list that divides m, or -1.
func (p *packing) firstDivisor(list, m []uint64) int {
	guard := p.guard
	m0, m1 := m[0]|guard, m[1]|guard
	for i, words := 0, p.words; i+1 < len(list); i += words {
		if (m0-list[i])&(m1-list[i+1])&guard == guard && p.divides(list[i+2:i+words], m[2:]) {
			return i / words
		}
	}
	return -1
}

// compareExps is compare for monomials that are not packed, and need not fit.
func (p *packing) compareExps(a, b []uint32) int {
	for _, f := range p.fields {
		var difference int64
		for v := f.from; v < f.to; v++ {
			difference += int64(p.weights[v]) * (int64(a[v]) - int64(b[v]))
		}
		if difference != 0 {
			if (difference < 0) != f.reversed {
				return -1
			}
			return 1
		}
	}
	return 0
}
