package poly

import (
	"context"
	"errors"
	"math"
	"math/big"
	"math/bits"
	"slices"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/bigint"
)

// ErrTooManyTerms is the error of a product that passes the limit it was given.
var ErrTooManyTerms = errors.New("the product has too many terms")

// Mul returns a*b.
func (r SparseRing[T]) Mul(a, b Sparse[T]) Sparse[T] {
	product, _ := r.MulWithin(context.Background(), a, b, math.MaxInt)
	return product
}

// MulWithin is Mul that gives up when ctx ends or more than limit monomials have turned up.
func (r SparseRing[T]) MulWithin(ctx context.Context, a, b Sparse[T], limit int) (Sparse[T], error) {
	if len(a) > len(b) {
		a, b = b, a
	}
	switch len(a) {
	case 0:
		return nil, nil
	case 1:
		return r.mulTerm(a[0], b), nil
	}
	degrees := r.productDegrees(a, b)
	if box := boxSize(degrees); r.denseIsFaster(a, b, box) && box <= float64(limit) {
		return r.mulDense(a, b, degrees), nil
	}
	table := newMonomialTable(degrees)
	x, y := packTerms(table, a), packTerms(table, b)
	sums := newAccumulator(r.Base, coefficients(a), coefficients(b))
	slots := make([]int, len(b))
	for i := range a {
		table.findProducts(slots, x[i*table.width:][:table.width], y)
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if table.len() > limit {
			return nil, ErrTooManyTerms
		}
		sums.addRow(i, slots, table.len())
	}
	totals := sums.totals()
	order := table.descending(func(i int) bool { return !r.Base.IsZero(totals[i]) })
	product, exps := make(Sparse[T], len(order)), make([]uint32, len(order)*r.Vars)
	for k, i := range order {
		product[k] = Term[T]{totals[i], exps[k*r.Vars:][:r.Vars:r.Vars]}
		table.unpack(product[k].Exp, i)
	}
	return product, nil
}

func coefficients[T any](a Sparse[T]) []T { return mapped(a, func(t Term[T]) T { return t.Coef }) }

func (r SparseRing[T]) mulTerm(s Term[T], b Sparse[T]) Sparse[T] {
	if !slices.ContainsFunc(s.Exp, func(e uint32) bool { return e > 0 }) {
		return r.Scale(s.Coef, b)
	}
	one := r.Base.One()
	product, exps := make(Sparse[T], 0, len(b)), make([]uint32, len(b)*r.Vars)
	monic := len(b) > 4 && ring.Equal(r.Base, s.Coef, one)
	for k, t := range b {
		if !monic {
			if t.Coef = r.Base.Mul(s.Coef, t.Coef); r.Base.IsZero(t.Coef) {
				continue
			}
		}
		exp := exps[k*r.Vars:][:r.Vars:r.Vars]
		for i, e := range t.Exp {
			exp[i] = e + s.Exp[i]
		}
		product = append(product, Term[T]{t.Coef, exp})
	}
	return product
}

// productDegrees bounds the degree of a*b in each variable.
func (r SparseRing[T]) productDegrees(a, b Sparse[T]) []uint32 {
	degrees := make([]uint32, 2*r.Vars)
	for k, p := range [2]Sparse[T]{a, b} {
		for _, t := range p {
			for i, e := range t.Exp {
				degrees[k*r.Vars+i] = max(degrees[k*r.Vars+i], e)
			}
		}
	}
	for i := range r.Vars {
		degrees[i] += degrees[r.Vars+i]
	}
	return degrees[:r.Vars]
}

func boxSize(degrees []uint32) float64 {
	size := 1.0
	for _, d := range degrees {
		size *= float64(d) + 1
	}
	return size
}

// denseIsFaster weighs one fast product, over the box of all exponents, against a product for each pair.
func (r SparseRing[T]) denseIsFaster(a, b Sparse[T], box float64) bool {
	_, fast := r.Base.(Convolver[T])
	_, number := numberConvolver(r.Base)
	pairs := float64(len(a)) * float64(len(b))
	return fast && 4*box < pairs || number && 64*box < pairs
}

// mulDense is Kronecker substitution.
func (r SparseRing[T]) mulDense(a, b Sparse[T], degrees []uint32) (product Sparse[T]) {
	index := func(exp []uint32) (k int) {
		for i, e := range exp {
			k = k*(int(degrees[i])+1) + int(e)
		}
		return k
	}
	spread := func(p Sparse[T]) []T {
		dense := ring.Zeros(r.Base, index(p[0].Exp)+1)
		for _, t := range p {
			dense[index(t.Exp)] = t.Coef
		}
		return dense
	}
	for k, c := range slices.Backward(Over(r.Base).Mul(spread(a), spread(b))) {
		if r.Base.IsZero(c) {
			continue
		}
		exp := make([]uint32, r.Vars)
		for i, d := range slices.Backward(degrees) {
			exp[i], k = uint32(k%(int(d)+1)), k/(int(d)+1)
		}
		product = append(product, Term[T]{c, exp})
	}
	return product
}

// monomialTable numbers monomials. Each is packed into width words, so that adding words multiplies
// monomials and comparing words orders them.
type monomialTable struct {
	fields []bitField
	width  int
	keys   []uint64
	slots  []int // open addressing; holds a number plus one
}

type bitField struct {
	word        int
	shift, size uint8
}

func newMonomialTable(degrees []uint32) *monomialTable {
	t, free := &monomialTable{width: 1, slots: make([]int, 16)}, 64
	for _, d := range degrees {
		size := bits.Len32(d)
		if size > free {
			t.width, free = t.width+1, 64
		}
		free -= size
		t.fields = append(t.fields, bitField{t.width - 1, uint8(free), uint8(size)})
	}
	return t
}

func packTerms[T any](t *monomialTable, p Sparse[T]) []uint64 {
	keys := make([]uint64, len(p)*t.width)
	for k, term := range p {
		for i, f := range t.fields {
			keys[k*t.width+f.word] |= uint64(term.Exp[i]) << f.shift
		}
	}
	return keys
}

func (t *monomialTable) len() int           { return len(t.keys) / t.width }
func (t *monomialTable) key(i int) []uint64 { return t.keys[i*t.width:][:t.width] }

func (t *monomialTable) unpack(exp []uint32, i int) {
	key := t.key(i)
	for v, f := range t.fields {
		exp[v] = uint32(key[f.word] >> f.shift & (1<<f.size - 1))
	}
}

func (t *monomialTable) slot(key []uint64) *int {
	var hash uint64
	for _, w := range key {
		hi, lo := bits.Mul64(hash^w, 0x9e3779b97f4a7c15)
		hash = (hi ^ lo) * 0xff51afd7ed558ccd
	}
	for i := int(hash >> (64 - bits.TrailingZeros(uint(len(t.slots))))); ; i = (i + 1) & (len(t.slots) - 1) {
		if s := &t.slots[i]; *s == 0 || slices.Equal(t.key(*s-1), key) {
			return s
		}
	}
}

// findProducts sets numbers[j] to the number of x times the jth monomial of ys.
func (t *monomialTable) findProducts(numbers []int, x, ys []uint64) {
	count := t.len()
	if need := 2 * (count + len(numbers)); need > len(t.slots) {
		t.slots = make([]int, 1<<bits.Len(uint(need)))
		for i := range count {
			*t.slot(t.key(i)) = i + 1
		}
	}
	key := make([]uint64, t.width)
	for j := range numbers {
		for w := range key {
			key[w] = x[w] + ys[j*t.width+w]
		}
		s := t.slot(key)
		if *s == 0 {
			count++
			t.keys, *s = append(t.keys, key...), count
		}
		numbers[j] = *s - 1
	}
}

func (t *monomialTable) descending(keep func(int) bool) (order []int) {
	for i := range t.len() {
		if keep(i) {
			order = append(order, i)
		}
	}
	slices.SortFunc(order, func(i, j int) int { return slices.Compare(t.key(j), t.key(i)) })
	return order
}

// accumulator sums the products of two lists of coefficients.
type accumulator[T any] interface {
	// addRow adds a[i]*b[j] to the sum with the number slots[j], of which there are now count.
	addRow(i int, slots []int, count int)
	totals() []T
}

func newAccumulator[T any](r ring.Ring[T], a, b []T) accumulator[T] {
	if _, rational := any(r).(ring.Q); rational {
		x, denominatorA := bigint.CommonDenominator(any(a).([]*big.Rat))
		y, denominatorB := bigint.CommonDenominator(any(b).([]*big.Rat))
		return any(&rationalSums{a: x, b: y, denominator: new(big.Int).Mul(denominatorA, denominatorB)}).(accumulator[T])
	}
	return &ringSums[T]{r: r, a: a, b: b}
}

type ringSums[T any] struct {
	r          ring.Ring[T]
	a, b, sums []T
}

func (s *ringSums[T]) totals() []T { return s.sums }

func (s *ringSums[T]) addRow(i int, slots []int, count int) {
	s.sums = append(s.sums, ring.Zeros(s.r, count-len(s.sums))...)
	for j, k := range slots {
		s.sums[k] = s.r.Add(s.sums[k], s.r.Mul(s.a[i], s.b[j]))
	}
}

// rationalSums works in place on integers, which saves a gcd and two allocations for each pair.
type rationalSums struct {
	a, b, sums  []*big.Int
	denominator *big.Int
}

func (s *rationalSums) totals() []*big.Rat { return fractions(s.sums, s.denominator) }

func (s *rationalSums) addRow(i int, slots []int, count int) {
	for len(s.sums) < count {
		s.sums = append(s.sums, new(big.Int))
	}
	var term big.Int
	for j, k := range slots {
		s.sums[k].Add(s.sums[k], term.Mul(s.a[i], s.b[j]))
	}
}
