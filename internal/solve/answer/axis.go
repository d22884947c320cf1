package answer

import (
	"context"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/ball"
	"github.com/slpc-dev/slpc/internal/intpoly"
)

// findAxes decides at each point whether a quantity is exactly real or imaginary, which no
// enclosure can show. The variety must hold all roots.
//
// Such a value has a real square: the same at a point and at its conjugate. Enclosures of equal
// squares overlap, so once they fall into as many groups as there are different squares, each
// group holds one value.
func (v *variety) findAxes(ctx context.Context, q *quantity, bits int) error {
	want, err := q.countSquares(ctx)
	if err != nil {
		return err
	}
	squares := make([]ball.Ball, 2*len(v.points)) // each, then its conjugate
	for ; ; bits *= 2 {
		field := ball.Field{Prec: uint(bits)}
		if err := v.each(ctx, v.points, func(ctx context.Context, p *point) error {
			value, err := q.enclose(ctx, p, bits)
			if err != nil {
				return err
			}
			if p.root.IsReal() {
				value = value.RealPart()
			}
			square := field.Mul(value, value)
			squares[2*p.index], squares[2*p.index+1] = square, square.Conj()
			return nil
		}); err != nil {
			return err
		}
		group, count := overlapping(squares, field)
		if count > want {
			return errInconsistent
		}
		if count == want {
			q.onAxis = make([]bool, len(v.points))
			for i := range q.onAxis {
				q.onAxis[i] = group[2*i] == group[2*i+1]
			}
			return nil
		}
	}
}

// overlapping groups balls so that any two that meet are in one group. It returns the group of each,
// and the number of groups, which is 0 if a ball is unbounded.
func overlapping(balls []ball.Ball, field ball.Field) (group []int, count int) {
	type span struct {
		index     int
		low, high *big.Float
	}
	spans, group := make([]span, len(balls)), make([]int, len(balls))
	for i, b := range balls {
		if math.IsInf(b.LogRadius, 1) {
			return nil, 0
		}
		group[i], spans[i].index = i, i
		spans[i].low, spans[i].high = b.Bounds()
	}
	leader := func(i int) int {
		for ; group[i] != i; i = group[i] {
			group[i] = group[group[i]]
		}
		return i
	}
	slices.SortStableFunc(spans, func(a, b span) int { return a.low.Cmp(b.low) })
	count = len(balls)
	for k, a := range spans {
		end, _ := slices.BinarySearchFunc(spans, a.high, func(b span, high *big.Float) int { return 2*b.low.Cmp(high) - 1 })
		for _, b := range spans[k+1 : end] {
			if i, j := leader(a.index), leader(b.index); i != j && !field.Sub(balls[a.index], balls[b.index]).ExcludesZero() {
				group[i], count = j, count-1
			}
		}
	}
	for i := range group {
		group[i] = leader(i)
	}
	return group, count
}

// squaresOf returns a function that counts the different squares of a quantity, as the degree of
// their minimal polynomial modulo a prime. An unlucky prime can only make that too small, so it
// takes the larger of two.
func (v *variety) squaresOf(key intpoly.Key, image image) func(context.Context) (int, error) {
	return func(ctx context.Context) (int, error) {
		most, tried := 0, 0
		for field := range key.Fields() {
			f := intpoly.Reduce(field, v.rep.Minimal)
			q, err := poly.NewQuotient[uint64](field, f)
			if err != nil || len(f) < len(v.rep.Minimal) {
				continue
			}
			value, ok, err := image(ctx, field, q)
			if err != nil {
				return 0, err
			}
			if ok {
				most, tried = max(most, minimalDegree(ctx, field, q, q.Mul(value, value))), tried+1
			}
			if tried == 2 || most == v.rep.Distinct() || ctx.Err() != nil {
				break
			}
		}
		return most, ctx.Err()
	}
}

// minimalDegree returns the order of the recurrence that a random projection of y's powers obeys.
func minimalDegree(ctx context.Context, field ring.Prime, q poly.Quotient[uint64], y []uint64) (degree int) {
	const confirmations = 8
	projection, random := make([]uint64, len(q.Modulus())), rand.New(rand.NewPCG(field.P(), 0))
	for k := range projection {
		projection[k] = random.Uint64N(field.P())
	}
	var sequence []uint64
	for power := q.One(); len(sequence) < 2*degree+confirmations; {
		for goal := min(2*len(sequence), 2*len(projection)) + confirmations; len(sequence) < goal; power = q.Mul(power, y) {
			if ctx.Err() != nil {
				return 0
			}
			sequence = append(sequence, ring.Dot(field, power, projection))
		}
		degree = len(poly.OverField[uint64](field).BerlekampMassey(sequence)) - 1
	}
	return degree
}
