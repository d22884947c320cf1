package kronecker

import (
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
)

// band is the index below which a relaxed product uses dot products. Shorter blocks would not repay
// a transform, and longer dot products would leave the cache.
const band = 64

// A table has a row of coefficients for each node. Rows grow as needed, up to limit.
type table struct {
	data                []uint64
	rows, stride, limit int
}

func (t *table) row(j int) []uint64 { return t.data[j*t.stride:][:t.stride] }

func (t *table) reserve(length int) {
	if length = min(length, t.limit); length <= t.stride {
		return
	}
	grown := *t
	if grown.stride = max(2*length, band); 3*grown.stride > 2*t.limit {
		grown.stride = t.limit
	}
	if grown.stride > band {
		grown.stride |= 8 // rows a power of two apart would share cache sets
	}
	grown.data = make([]uint64, t.rows*grown.stride)
	for j := range t.rows {
		copy(grown.row(j), t.row(j))
	}
	*t = grown
}

// series is a power series at each node, known one more coefficient at a time.
type series struct {
	table
	length int
	// head has the first coefficients again, in reverse.
	head table
}

func newSeries(nodes, limit int) *series {
	s := &series{table: table{rows: nodes, limit: limit}, head: table{rows: nodes, limit: min(limit, band)}}
	s.head.reserve(band)
	return s
}

func (s *series) push(values []uint64) {
	k := s.length
	s.length++
	s.reserve(s.length)
	for j, v := range values {
		s.data[j*s.stride+k] = v
	}
	if k < band {
		for j, v := range values {
			s.head.data[(j+1)*s.head.stride-1-k] = v
		}
	}
}

// low returns the coefficients from m down to 1 at node j.
func (s *series) low(j, m int) []uint64 {
	end := (j+1)*s.head.stride - 1
	return s.head.data[end-m : end]
}

// relaxedProduct multiplies two series while they are still being found, in O(M(n) log n) for n
// coefficients. Terms with an index inside the band are summed when they are needed. The others
// fall into square blocks that double in size, each multiplied as soon as its factors are known.
type relaxedProduct struct {
	a, b  *series
	ahead table
	// middle is the result of [relaxedProduct.advance].
	middle []uint64
}

func newRelaxedProduct(a, b *series) *relaxedProduct {
	return &relaxedProduct{a: a, b: b, ahead: table{rows: a.rows, limit: a.limit}, middle: make([]uint64, a.rows)}
}

// reserve must come before the calls of advance for k.
func (p *relaxedProduct) reserve(k int) {
	if k >= 2*band && k%band == 0 {
		p.ahead.reserve(k + 2*min(k&-k, k/2))
	}
}

// advance sets middle, for a range of nodes, to the sum of a[i]*b[k-i] over 0 < i < k. It must be
// called for k = 1, 2, … in turn.
func (p *relaxedProduct) advance(field ring.Prime, k, from, to int) {
	first, second := min(band-1, k-1), min(band-1, k-band)
	for j := from; j < to; j++ {
		sum := field.Dot(p.a.low(j, first), p.b.row(j)[k-first:])
		switch {
		case p.a == p.b && first == second:
			sum = field.Add(sum, sum)
		case second > 0:
			sum = field.Add(sum, field.Dot(p.b.low(j, second), p.a.row(j)[k-second:]))
		}
		if k >= 2*band {
			if k%band == 0 {
				p.addBlocks(field, j, k)
			}
			sum = field.Add(sum, p.ahead.row(j)[k])
		}
		p.middle[j] = sum
	}
}

func (p *relaxedProduct) addBlocks(field ring.Prime, j, k int) {
	r, a, b, sum := poly.Over[uint64](field), p.a.row(j), p.b.row(j), p.ahead.row(j)[k:]
	wanted := p.ahead.limit - k
	for size := band; k%size == 0 && k >= 2*size; size *= 2 {
		times := uint64(1)
		switch {
		case k == 2*size:
		case p.a == p.b:
			times = 2
		default:
			field.Axpy(sum, 1, r.MulLow(b[size:2*size], a[k-size:k], wanted))
		}
		field.Axpy(sum, times, r.MulLow(a[size:2*size], b[k-size:k], wanted))
	}
}
