package roots

import (
	"context"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
)

// Modular returns the distinct roots of f in a prime field, in ascending order. It takes
// O(M(n) log n log p) operations, by Cantor and Zassenhaus's splitting.
func Modular(ctx context.Context, field ring.Prime, f []uint64) ([]uint64, error) {
	const fewPoints = 64 // below which trying every element is faster; splitting needs an odd prime
	polys, p := poly.OverField[uint64](field), field.P()
	if f = polys.Trim(f); len(f) == 0 {
		return nil, ErrZeroPolynomial
	}
	var found []uint64
	if p < fewPoints {
		for x := range p {
			if polys.Eval(f, x) == 0 {
				found = append(found, x)
			}
		}
		return found, nil
	}
	if len(f) == 1 {
		return nil, nil
	}
	frobenius, err := shiftedPower(ctx, field, f, 0, p)
	if err != nil {
		return nil, err
	}
	// The shifts decide only the time taken, so they need no seed.
	shifts := rand.New(rand.NewPCG(p, uint64(len(f))))
	for pending := [][]uint64{polys.GCD(f, polys.Sub(frobenius, polys.X()))}; len(pending) > 0; {
		g := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if len(g) == 2 {
			found = append(found, field.Neg(g[0]))
		}
		if len(g) <= 2 {
			continue
		}
		character, err := shiftedPower(ctx, field, g, shifts.Uint64N(p), p/2)
		if err != nil {
			return nil, err
		}
		squares := polys.GCD(g, polys.Sub(character, polys.One()))
		pending = append(pending, squares, polys.Quo(g, squares))
	}
	slices.Sort(found)
	return found, nil
}

// shiftedPower returns (x + shift)^e modulo f.
func shiftedPower(ctx context.Context, field ring.Prime, f []uint64, shift, e uint64) ([]uint64, error) {
	q, err := poly.NewQuotient[uint64](field, f)
	if err != nil {
		return nil, err
	}
	power, base := q.One(), q.Reduce([]uint64{shift, 1})
	for bit := bits.Len64(e) - 1; bit >= 0 && ctx.Err() == nil; bit-- {
		if power = q.Mul(power, power); e>>bit&1 == 1 {
			power = q.Mul(power, base)
		}
	}
	return power, ctx.Err()
}
