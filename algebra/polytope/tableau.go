package polytope

import (
	"cmp"
	"math/bits"
)

const (
	entryLimit = 1 << 62
	smallEntry = 1 << 31 // below it, a difference of two products fits a word
)

// tableau is a simplex tableau in integers: entry (r, c) divided by det is coordinate r of column
// c in the current basis. Every entry is a minor of the first tableau, so divisions are exact.
type tableau struct {
	rows, cols int
	det        int64 // positive
	data       []int64
	size       int64 // at least the magnitude of every entry, and of det
}

func newTableau(rows, cols int) tableau {
	return tableau{rows: rows, cols: cols, det: 1, size: 1, data: make([]int64, rows*cols)}
}

func (t *tableau) row(r int) []int64 { return t.data[r*t.cols : (r+1)*t.cols] }

func (t *tableau) set(r, c int, x int64) {
	t.data[r*t.cols+c] = x
	t.size |= abs(x)
}

func (t *tableau) copyFrom(from *tableau) {
	data := append(t.data[:0], from.data...)
	*t = *from
	t.data = data
}

// pivot brings column c into the basis at row r. It reports false on overflow.
func (t *tableau) pivot(r, c int) bool {
	top := t.row(r)
	if top[c] < 0 {
		for j := range top {
			top[j] = -top[j]
		}
	}
	p, size := top[c], int64(0)
	// An exact quotient is a shift and a product with the inverse of the divisor's odd part.
	shift := uint(bits.TrailingZeros64(uint64(t.det))) & 63
	inverse := oddInverse(t.det >> shift)
	for i := range t.rows {
		row := t.row(i)[:len(top)]
		f := row[c]
		switch {
		case i == r || f == 0 && p == t.det:
			for _, x := range row {
				size |= abs(x)
			}
		case t.size < smallEntry:
			for j, y := range top {
				x := (p*row[j] - f*y) >> shift * inverse
				row[j] = x
				size |= abs(x)
			}
		default:
			for j, y := range top {
				x, ok := product(p, row[j]).minus(product(f, y)).quotient(t.det)
				if !ok {
					return false
				}
				row[j] = x
				size |= abs(x)
			}
		}
	}
	t.det, t.size = p, size|p
	return true
}

// oddInverse returns the inverse of an odd number modulo 2^64, by Newton's iteration.
func oddInverse(a int64) int64 {
	x := a
	for range 5 {
		x *= 2 - a*x
	}
	return x
}

func abs(x int64) int64 { return (x ^ x>>63) - x>>63 }

// wide is a signed integer of 128 bits.
type wide struct {
	hi int64
	lo uint64
}

func product(a, b int64) wide {
	hi, lo := bits.Mul64(uint64(a), uint64(b))
	return wide{int64(hi) - a>>63&b - b>>63&a, lo}
}

func (a wide) minus(b wide) wide {
	lo, borrow := bits.Sub64(a.lo, b.lo, 0)
	return wide{a.hi - b.hi - int64(borrow), lo}
}

func (a wide) compare(b wide) int {
	if a.hi != b.hi {
		return cmp.Compare(a.hi, b.hi)
	}
	return cmp.Compare(a.lo, b.lo)
}

// quotient divides by a positive d, and reports whether the result is below entryLimit.
func (a wide) quotient(d int64) (int64, bool) {
	sign := int64(1)
	if a.hi < 0 {
		a, sign = wide{}.minus(a), -1
	}
	if a.hi >= d {
		return 0, false
	}
	q, _ := bits.Div64(uint64(a.hi), a.lo, uint64(d))
	return sign * int64(q), q < entryLimit
}
