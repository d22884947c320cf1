package groebner

import (
	"math/bits"
	"slices"
)

// table interns packed monomials as consecutive ids.
type table struct {
	*packing
	packed []uint64
	slots  []uint32 // open addressing: an id plus 1, or 0
	shift  uint
	union  uint64 // of all words, to see overflow
}

const (
	hashFirst = 0x9e3779b97f4a7c15
	hashRest  = 0xd6e8feb86659fd93
)

func newTable(p *packing) *table {
	t := &table{packing: p}
	t.rehash(256)
	return t
}

func (t *table) clone() *table {
	c := *t
	c.packed, c.slots = slices.Clone(t.packed), slices.Clone(t.slots)
	return &c
}

func (t *table) reset(p *packing) {
	t.packing, t.packed, t.union = p, t.packed[:0], 0
	clear(t.slots)
}

func (t *table) len() int              { return len(t.packed) / t.words }
func (t *table) bytes() int64          { return 8*int64(cap(t.packed)) + 4*int64(len(t.slots)) }
func (t *table) overflowed() bool      { return t.union&t.guard != 0 }
func (t *table) at(id uint32) []uint64 { return t.packed[int(id)*t.words:][:t.words] }

func (t *table) exp(id uint32) []uint32 { return t.unpack(make([]uint32, len(t.weights)), t.at(id)) }

func (t *table) compareIDs(a, b uint32) int { return t.compare(t.at(a), t.at(b)) }

// mix folds the high half down first: the fields that vary most sit at the top of a word, where a
// multiplication alone would not spread them.
func mix(h uint64) uint64 { return (h ^ h>>32) * hashFirst }

func combine(h, word uint64) uint64 { return bits.RotateLeft64(h, 23)*hashRest + word }

func (t *table) hash(m []uint64) int {
	h := m[0]
	for _, w := range m[1:] {
		h = combine(h, w)
	}
	return int(mix(h) >> t.shift)
}

func (t *table) rehash(size int) {
	t.slots, t.shift = make([]uint32, size), uint(64-bits.TrailingZeros(uint(size)))
	for id := range uint32(t.len()) {
		i := t.hash(t.at(id))
		for t.slots[i] != 0 {
			i = (i + 1) & (size - 1)
		}
		t.slots[i] = id + 1
	}
}

func (t *table) intern(m []uint64) uint32 {
	// The table stays at most a quarter full, so that nearly every lookup is one probe.
	if 4*len(t.packed) >= len(t.slots)*t.words {
		t.rehash(2 * len(t.slots))
	}
	i := t.hash(m)
	for ; t.slots[i] != 0; i = (i + 1) & (len(t.slots) - 1) {
		if slices.Equal(t.at(t.slots[i]-1), m) {
			return t.slots[i] - 1
		}
	}
	for _, w := range m {
		t.union |= w
	}
	t.packed = append(t.packed, m...)
	t.slots[i] = uint32(t.len())
	return t.slots[i] - 1
}

// internExp interns a monomial given by its exponents, widening the fields if it needs that.
func (t *table) internExp(exp []uint32) (uint32, error) {
	if degree := t.weigh(exp); degree > t.capacity() {
		if err := t.widen(degree); err != nil {
			return 0, err
		}
	}
	var small [4]uint64
	m := append(small[:0], make([]uint64, t.words)...)
	t.pack(m, exp)
	return t.intern(m), nil
}

// widen repacks the table to hold the degree, with room to spare. Ids stay as they are.
func (t *table) widen(degree uint64) error {
	if degree > MaxDegree {
		return errDegree
	}
	wider := layOut(t.fields, t.weights, min(4*degree, MaxDegree))
	packed, exp := make([]uint64, t.len()*wider.words), make([]uint32, len(t.weights))
	for id := range t.len() {
		wider.pack(packed[id*wider.words:][:wider.words], t.unpack(exp, t.at(uint32(id))))
	}
	t.packing, t.packed, t.union = wider, packed, 0
	t.rehash(len(t.slots))
	return nil
}

// multiplier interns the products of one monomial with those of another table. Rows with the same
// factor share most of their monomials, so it remembers each product until the factor changes.
type multiplier struct {
	from, into *table
	factor     []uint64
	product    []uint64
	memo       []memo // by id in from
	epoch      uint32
}

type memo struct{ epoch, id uint32 }

func newMultiplier(from, into *table) *multiplier {
	return &multiplier{from: from, into: into, product: make([]uint64, from.words), memo: make([]memo, from.len())}
}

// multiply sets ids[i] to the id of factor times mons[i].
func (m *multiplier) multiply(ids, mons []uint32, factor []uint64) {
	if !slices.Equal(factor, m.factor) {
		m.factor, m.epoch = append(m.factor[:0], factor...), m.epoch+1
	}
	ids = ids[:len(mons)]
	memos, epoch := m.memo, m.epoch
	for i, id := range mons {
		known := memos[id]
		if known.epoch != epoch {
			known = memo{epoch, m.intern(id)}
			memos[id] = known
		}
		ids[i] = known.id
	}
}

func (m *multiplier) intern(id uint32) uint32 {
	t := m.into
	if t.words == 2 {
		// Most products are known, and in the first slot tried.
		m0, m1 := m.from.packed[2*int(id)]+m.factor[0], m.from.packed[2*int(id)+1]+m.factor[1]
		found := int(t.slots[mix(combine(m0, m1))>>(t.shift&63)])
		if found > 0 && t.packed[2*found-2] == m0 && t.packed[2*found-1] == m1 {
			return uint32(found - 1)
		}
	}
	for w, x := range m.from.at(id) {
		m.product[w] = x + m.factor[w]
	}
	return t.intern(m.product)
}
