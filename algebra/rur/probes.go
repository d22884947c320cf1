package rur

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/slpc-dev/slpc/algebra/groebner"
	"github.com/slpc-dev/slpc/algebra/ring"
)

// probesFor returns how many random elements to watch, or 0 if one sequence is as quick. With m of
// them, D + D/m products determine a minimal polynomial of degree D, where one sequence needs 2D; but
// finding it costs about as much as 4m more dense rows.
func probesFor(q *groebner.Quotient) int {
	probes := int(math.Sqrt(float64(len(q.Forms)) / 4))
	if probes < 3 || q.Field.P() < 1<<40 {
		return 0
	}
	return probes
}

// byProbes is byGenerator with about half of the products.
func (r Recipe) byProbes(ctx context.Context, q *groebner.Quotient, probes int) (*Representation[uint64], error) {
	field, size := q.Field, len(q.Monomials)
	random, extra := rand.New(rand.NewPCG(field.P(), uint64(size))), make([][]uint64, probes)
	for i := range extra {
		extra[i] = randomVector(random, field, size)
	}
	// Each of the spare steps divides the chance of a second recurrence by p or more.
	const spare = 3
	o := newOperator(q, unitForm(r.Vars(), r.Vars()-1), extra...)
	defer o.dense.Release()
	sequences, err := o.sequences(ctx, randomVector(random, field, size), size+size/probes+1+spare)
	if err != nil {
		return nil, err
	}
	minimal, err := commonRecurrence(ctx, field, sequences[len(sequences)-probes:])
	if len(minimal) != size+1 {
		return nil, err
	}
	return r.assemble(ctx, field, []Factor[uint64]{{1, minimal}}, minimal, sequences)
}

// commonRecurrence returns a monic polynomial of least degree that annihilates sequences of equal
// length. It is Berlekamp and Massey's algorithm with a fallback for each sequence.
func commonRecurrence(ctx context.Context, field ring.Prime, sequences [][]uint64) ([]uint64, error) {
	// A fallback is the recurrence that last failed on a sequence while it was shorter.
	type fallback struct {
		recurrence []uint64
		at         int
		inverse    uint64 // of its discrepancy there
	}
	fallbacks := slices.Repeat([]fallback{{at: -1}}, len(sequences))
	current := []uint64{1}
	var spare []uint64
	for n := range sequences[0] {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for i, s := range sequences {
			if len(current) > n+1 {
				break
			}
			discrepancy := field.Dot(current, s[n+1-len(current):])
			if discrepancy == 0 {
				continue
			}
			f := &fallbacks[i]
			scale, length := field.Neg(field.Mul(discrepancy, f.inverse)), max(len(f.recurrence), 1)+n-f.at
			if length <= len(current) {
				field.Axpy(current[len(current)-length:], scale, f.recurrence)
				continue
			}
			longer := append(append(spare[:0], make([]uint64, length-len(current))...), current...)
			field.Axpy(longer, scale, f.recurrence)
			spare, *f, current = f.recurrence, fallback{current, n, field.Inv(discrepancy)}, longer
		}
	}
	return current, nil
}
