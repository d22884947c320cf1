package lower

import (
	"math/bits"

	"github.com/slpc-dev/slpc/codegen/internal/native/machine"
)

// Radix is the number of bits that a multiplier reads from each factor: R is 2^Radix.
type Radix int

// The multipliers.
const (
	Radix32 Radix = 32 // for odd primes below 2^31
	Radix52 Radix = 52 // for odd primes below 2^50, with IFMA
)

// residue is a lane that is known only up to multiples of p, and a bound on it. Reductions are put
// off until a bound says that the next operation could overflow.
type residue struct {
	value machine.Value
	max   uint64
}

type product struct{ x, y residue }

// montgomery emits arithmetic on residues.
type montgomery struct {
	*machine.Program
	p     uint64
	radix Radix
	// factorMax is the most that a multiplier reads, and sumMax the most that can be reduced.
	// Both are at least 2p.
	factorMax, sumMax uint64
	inverse           uint64 // of p, modulo R
}

func newMontgomery(program *machine.Program, p uint64, radix Radix) montgomery {
	m := montgomery{Program: program, p: p, radix: radix, factorMax: 1<<radix - 1, sumMax: 1 << 62, inverse: p}
	if radix == Radix32 {
		m.sumMax = m.factorMax // AVX2 has no minimum of 64-bit numbers
	}
	for range 5 { // Newton's iteration doubles the three bits that are right at first
		m.inverse *= 2 - p*m.inverse
	}
	m.inverse &= m.factorMax
	return m
}

func (m *montgomery) constant(c uint64) residue { return residue{m.Bits(c), c} }

// multipleAbove returns the least multiple of p that is at least n.
func (m *montgomery) multipleAbove(n uint64) uint64 { return (n + m.p - 1) / m.p * m.p }

// shrink lowers the bound of x, which must be at least p.
func (m *montgomery) shrink(x residue) residue {
	if x.max/16 > m.p && x.max <= m.factorMax {
		return m.dot([]product{{x, m.constant(1 << m.radix % m.p)}}) // at most 2p, for less than the halvings cost
	}
	// Where x is less than the multiple, the difference wraps around and loses.
	multiple, smaller := m.multipleAbove(x.max/2+1), machine.Min64
	if m.radix == Radix32 {
		smaller = machine.Min32
	}
	return residue{m.Emit(smaller, x.value, m.Emit(machine.IntSub, x.value, m.Bits(multiple))), multiple - 1}
}

// within reduces x until it is at most limit, which must be at least p - 1.
func (m *montgomery) within(x residue, limit uint64) residue {
	for x.max > limit {
		x = m.shrink(x)
	}
	return x
}

func (m *montgomery) canonical(x residue) residue { return m.within(x, m.p-1) }

// compact reduces x so far that it can be multiplied by, or added to, any other compact residue.
func (m *montgomery) compact(x residue) residue { return m.within(x, m.factorMax/2) }

func (m *montgomery) neg(x residue) residue {
	x = m.within(x, m.sumMax/m.p*m.p)
	multiple := m.multipleAbove(x.max)
	return residue{m.Emit(machine.IntSub, m.Bits(multiple), x.value), multiple}
}

// fit shrinks the larger of x and y until their bounds are acceptable, as those below p must be.
func (m *montgomery) fit(x, y residue, acceptable func(x, y uint64) bool) (_, _ residue) {
	for !acceptable(x.max, y.max) {
		if x.max >= y.max {
			x = m.shrink(x)
		} else {
			y = m.shrink(y)
		}
	}
	return x, y
}

func (m *montgomery) add(x, y residue) residue {
	x, y = m.fit(x, y, func(x, y uint64) bool { return x+y <= m.sumMax })
	return residue{m.Emit(machine.IntAdd, x.value, y.value), x.max + y.max}
}

// factors makes the factors of a product fit the multiplier, with a product below R²/2.
func (m *montgomery) factors(t product) (x, y residue) {
	if t.x == t.y {
		x = m.compact(t.x)
		return x, x
	}
	return m.fit(t.x, t.y, func(x, y uint64) bool { return max(x, y) <= m.factorMax && m.high(x, y) <= m.factorMax/2 })
}

// high returns the floor of x y / R, for x and y below R.
func (m *montgomery) high(x, y uint64) uint64 {
	hi, lo := bits.Mul64(x, y)
	return hi<<(64-m.radix) | lo>>m.radix
}

// dot returns the sum of one or more products, divided by R, with one Montgomery reduction.
func (m *montgomery) dot(products []product) residue {
	if m.radix == Radix32 {
		return m.dot32(products)
	}
	// Each product adds less than 2^52 to either accumulator.
	const most = 512
	sum := m.dot52(products[:min(most, len(products))])
	for i := most; i < len(products); i += most {
		sum = m.add(sum, m.dot52(products[i:min(i+most, len(products))]))
	}
	return sum
}

// dot32 accumulates in the 64 bits of a lane.
func (m *montgomery) dot32(products []product) residue {
	var sum residue
	// makeRoom reduces the high half of the sum until extra, at most 2^63, can be added.
	makeRoom := func(extra uint64) {
		for sum.max > ^extra {
			multiple := m.multipleAbove(sum.max>>33+1) << 32
			sum = residue{m.Emit(machine.Min32, sum.value, m.Emit(machine.IntSub, sum.value, m.Bits(multiple))), multiple - 1}
		}
	}
	for i, t := range products {
		x, y := m.factors(t)
		term := residue{m.Emit(machine.Mul32, x.value, y.value), x.max * y.max}
		if i > 0 {
			makeRoom(term.max)
			term = residue{m.Emit(machine.IntAdd, sum.value, term.value), sum.max + term.max}
		}
		sum = term
	}
	correctionMax := m.factorMax * m.p
	makeRoom(correctionMax)
	quotient := m.Emit(machine.Mul32, sum.value, m.Bits(-m.inverse&m.factorMax))
	exact := m.Emit(machine.IntAdd, sum.value, m.Emit(machine.Mul32, quotient, m.Bits(m.p)))
	return residue{m.EmitImm(machine.ShiftRight, 32, exact), (sum.max + correctionMax) >> 32}
}

// dot52 accumulates the low and the high halves of the products apart. The high one starts at p,
// which covers the correction that is subtracted at the end.
func (m *montgomery) dot52(products []product) residue {
	zero := m.Bits(0)
	low, high := zero, m.constant(m.p)
	for _, t := range products {
		x, y := m.factors(t)
		low = m.Emit(machine.MulAddLow52, x.value, y.value, low)
		high = residue{m.Emit(machine.MulAddHigh52, x.value, y.value, high.value), high.max + m.high(x.max, y.max)}
	}
	if carries := uint64(len(products) - 1); carries > 0 {
		high = residue{m.Emit(machine.IntAdd, high.value, m.EmitImm(machine.ShiftRight, 52, low)), high.max + carries}
	}
	quotient := m.Emit(machine.MulAddLow52, low, m.Bits(m.inverse), zero)
	correction := m.Emit(machine.MulAddHigh52, quotient, m.Bits(m.p), zero)
	return residue{m.Emit(machine.IntSub, high.value, correction), high.max}
}
