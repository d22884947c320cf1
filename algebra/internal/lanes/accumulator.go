// Package lanes holds the inner loops of sparse elimination. A dense row is a vector of cells, and a
// cell has several lanes: either rows that share a prime, or primes that share a row. In both cases
// one pass over a pivot's column indices serves every lane, and reduction waits until a cell is read.
package lanes

//go:generate go run ./generate -out kernels_amd64.s

import "github.com/slpc-dev/slpc/runtime/modp"

const (
	// Primes is the number of primes that one accumulator carries.
	Primes = 8
	// PrimeBits bounds those primes, so that IFMA's 52-bit products leave room for sums.
	PrimeBits = 50

	narrowBits = 31
	// foldEvery bounds the products in a split sum. Each adds under 2^53 to the low word, and the
	// whole must stay under 2^111 for the floating-point quotient to be close enough.
	foldEvery = 2000
)

// Cell holds a residue for each lane, or the unreduced sums of one column.
type Cell [16]uint64

// layout is how a cell holds its sums.
type layout int

const (
	narrow layout = iota // 16 sums of one word, each below constants.bound
	split                // 8 sums cell[i] + cell[8+i]·2^52
	double               // 8 sums cell[i] + cell[8+i]·2^64, with cell[8+i] < p
)

// constants is read by the assembly, which relies on the order of the fields.
type constants struct {
	p       [8]uint64
	inverse [8]float64
	bound   uint64 // a multiple of p in [p², 2^62]; narrow layout only
}

// kernels is one implementation of the loops over cells.
type kernels struct {
	layout layout
	sub    func(cells []Cell, cols []uint32, coefs []uint64, m *Cell, k *constants)
	next   func(cells []Cell, from int, out *Cell, k *constants) int    // nil: the Go loop
	fold   func(cells []Cell, k *constants)                             // nil: the Go loop
	scale  func(coefs []uint64, residues []Cell, m *Cell, k *constants) // nil: the Go loop
}

// Accumulator is a dense row of cells. It is not safe for concurrent use.
type Accumulator struct {
	constants constants
	kernels
	moduli  [8]modp.Modulus
	cells   []Cell
	pending int
}

// NewShared returns an accumulator whose lanes all work modulo p. Its rows have one word for each
// coefficient.
func NewShared(p uint64) *Accumulator {
	return newAccumulator([]uint64{p}, sharedKernels(p, hostLevel()))
}

// Mix gives each lane a prime, the last repeated to fill them. The primes are below 2^PrimeBits, and
// rows then have Primes words for each coefficient. The accumulator must be empty; it may be new.
func (a *Accumulator) Mix(primes []uint64) {
	cells := a.cells
	*a = *newAccumulator(primes, mixedKernels(hostLevel()))
	a.cells = cells
}

func newAccumulator(primes []uint64, k kernels) *Accumulator {
	a := &Accumulator{kernels: k}
	for i := range a.moduli {
		p := primes[min(i, len(primes)-1)]
		a.moduli[i] = modp.New(p)
		a.constants.p[i], a.constants.inverse[i] = p, 1/float64(p)
	}
	a.constants.bound = 1 << 62 / primes[0] * primes[0]
	return a
}

// Width returns the number of lanes.
func (a *Accumulator) Width() int {
	if a.layout == narrow {
		return 16
	}
	return 8
}

// Modulus returns the modulus of a lane.
func (a *Accumulator) Modulus(lane int) modp.Modulus { return a.moduli[lane%8] }

// Resize sets the number of columns. Every cell must be zero, as Next leaves them.
func (a *Accumulator) Resize(columns int) {
	if columns > cap(a.cells) {
		a.cells = make([]Cell, columns, columns+columns/4)
	}
	a.cells, a.pending = a.cells[:columns], 0
}

// Load writes a row of single words into a lane that is zero.
func (a *Accumulator) Load(lane int, cols []uint32, coefs []uint64) {
	for i, c := range cols {
		a.cells[c][lane] = coefs[i]
	}
}

// LoadAll writes a row that has a word for each prime into cells that are zero.
func (a *Accumulator) LoadAll(cols []uint32, coefs []uint64) {
	for i, c := range cols {
		*(*[Primes]uint64)(a.cells[c][:]) = [Primes]uint64(coefs[i*Primes:])
	}
}

// Scale sets coefs, which has a word for each prime, to m times the residues.
func (a *Accumulator) Scale(coefs []uint64, residues []Cell, m *Cell) {
	coefs = coefs[:len(residues)*Primes]
	if a.scale != nil && len(residues) > 0 {
		a.scale(coefs, residues, m, &a.constants)
		return
	}
	for i := range coefs {
		lane := i % Primes
		coefs[i] = a.moduli[lane].Mul(residues[i/Primes][lane], m[lane])
	}
}

// Store writes residues, as Next gives them, into a cell that is zero.
func (a *Accumulator) Store(col uint32, residues *Cell) { a.cells[col] = *residues }

// Sub subtracts m times a sparse row, lane by lane. The columns are distinct and in range.
func (a *Accumulator) Sub(cols []uint32, coefs []uint64, m *Cell) {
	if len(cols) == 0 {
		return
	}
	if a.layout == split {
		if a.pending++; a.pending > foldEvery {
			a.foldAll()
		}
	}
	a.sub(a.cells, cols, coefs, m, &a.constants)
}

// Next finds the first cell at or after from that is not zero in every lane, moves its residues to
// out, and returns its column, or the number of columns if there is none. The cells before from
// must be zero, and all that it has passed are left zero.
func (a *Accumulator) Next(from int, out *Cell) int {
	var found int
	if a.next != nil {
		found = a.next(a.cells, from, out, &a.constants)
	} else {
		found = a.nextPortable(from, out)
	}
	if found == len(a.cells) {
		a.pending = 0
	}
	return found
}

func (a *Accumulator) foldAll() {
	a.pending = 1
	if a.fold != nil {
		a.fold(a.cells, &a.constants)
		return
	}
	for i := range a.cells {
		var residues Cell
		if a.take(&a.cells[i], &residues) {
			a.cells[i] = residues
		}
	}
}
