// Package multimod recovers rational results from their images modulo random primes.
package multimod

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"

	"golang.org/x/sync/errgroup"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/bigint"
)

// PrimeBits is the length of every prime. There are more than 2^43 such primes, so a number of b
// bits is a multiple of one drawn at random with a probability below b/2^48.
const PrimeBits = 50

const (
	// MaxPrimes bounds the primes of one recovery.
	MaxPrimes = 1 << 16
	// maxBad is the number of bad primes in a row that shows the expected shape to be wrong.
	maxBad = 16
)

// Primes draws distinct primes.
type Primes struct {
	random *rand.Rand
	drawn  map[uint64]bool
}

// NewPrimes returns a source that takes its choices from random.
func NewPrimes(random *rand.Rand) *Primes { return &Primes{random, map[uint64]bool{}} }

// Next returns the field of a new prime.
func (s *Primes) Next() ring.Prime {
	for {
		p := s.random.Uint64()>>(64-PrimeBits) | 1<<(PrimeBits-1) | 1
		if !s.drawn[p] && ring.IsPrime(p) {
			s.drawn[p] = true
			field, _ := ring.NewPrime(p)
			return field
		}
	}
}

// Fractions are rational numbers over one positive denominator.
type Fractions struct {
	Numerators  []*big.Int
	Denominator *big.Int
}

// Rats returns the numbers in lowest terms.
func (f Fractions) Rats() []*big.Rat {
	values := make([]*big.Rat, len(f.Numerators))
	for i, n := range f.Numerators {
		values[i] = new(big.Rat).SetFrac(n, f.Denominator)
	}
	return values
}

// Image returns a result modulo a prime, as groups of numbers that are likely to share a
// denominator. The groups have the same lengths for every prime; nil rejects the prime.
type Image func(ctx context.Context, field ring.Prime, random *rand.Rand) ([][]uint64, error)

// Recover calls image, on several threads, until a reconstruction predicts the image modulo a prime
// that had no part in it. It tells progress how many primes it has used.
func Recover(ctx context.Context, random *rand.Rand, threads int, progress func(primes int), image Image) ([]Fractions, error) {
	var (
		source    = NewPrimes(random)
		primes    []uint64
		images    [][][]uint64
		candidate []Fractions
	)
	for bad := 0; len(primes) < MaxPrimes; progress(len(primes)) {
		fields := make([]ring.Prime, 1+len(primes)/6)
		if candidate != nil {
			fields = fields[:1]
		}
		batch := make([][][]uint64, len(fields))
		group, inner := errgroup.WithContext(ctx)
		group.SetLimit(max(threads, 1))
		for i := range fields {
			fields[i] = source.Next()
			own := rand.New(rand.NewPCG(random.Uint64(), random.Uint64()))
			group.Go(func() (err error) {
				batch[i], err = image(inner, fields[i], own)
				return err
			})
		}
		err := group.Wait()
		if err != nil {
			return nil, err
		}
		for i, groups := range batch {
			switch bad++; {
			case groups == nil && bad > maxBad:
				return nil, errors.New("the images modulo different primes do not agree; try another --seed")
			case groups == nil:
			case candidate != nil && predicts(candidate, fields[i], groups):
				return candidate, nil
			default:
				bad, primes, images = 0, append(primes, fields[i].P()), append(images, groups)
			}
		}
		if candidate, err = reconstruct(ctx, primes, images); err != nil {
			return nil, err
		}
	}
	return nil, fmt.Errorf("the coefficients of the result pass the limit of %d bits", MaxPrimes*(PrimeBits-1)/2)
}

func reconstruct(ctx context.Context, primes []uint64, images [][][]uint64) ([]Fractions, error) {
	if len(primes) == 0 {
		return nil, nil
	}
	crt, residues := bigint.NewCRT(primes), make([]uint64, len(primes))
	groups := make([]Fractions, len(images[0]))
	for g, first := range images[0] {
		numerators, denominator, err := crt.Rationals(ctx, big.NewInt(1), len(first), func(i int) []uint64 {
			for k := range primes {
				residues[k] = images[k][g][i]
			}
			return residues
		})
		if denominator == nil {
			return nil, err
		}
		groups[g] = Fractions{numerators, denominator}
	}
	return groups, nil
}

func predicts(candidate []Fractions, field ring.Prime, groups [][]uint64) bool {
	for g, f := range candidate {
		denominator := field.FromBig(f.Denominator)
		for i, n := range f.Numerators {
			if field.FromBig(n) != field.Mul(denominator, groups[g][i]) {
				return false
			}
		}
	}
	return true
}
