package intpoly

import (
	"context"
	"crypto/sha256"
	"fmt"
	"iter"
	"math/big"
	"math/rand/v2"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/bigint"
)

// A Key decides a sequence of primes. It is a hash of the data that they will be used on, so that
// no input can be built against them.
type Key [sha256.Size]byte

// With returns a key that also depends on a label and some polynomials.
func (k Key) With(label string, polynomials ...[]*big.Int) Key {
	hash := sha256.New()
	fmt.Fprintf(hash, "%x %q", k, label)
	for _, f := range polynomials {
		fmt.Fprint(hash, ";")
		for _, c := range f {
			fmt.Fprint(hash, ",", c.Sign(), c.BitLen(), ":")
			hash.Write(c.Bytes())
		}
	}
	return Key(hash.Sum(nil))
}

// Fields yields, without end, distinct fields of 62-bit primes.
func (k Key) Fields() iter.Seq[ring.Prime] { return k.fields(62) }

func (k Key) fields(bits uint) iter.Seq[ring.Prime] {
	return func(yield func(ring.Prime) bool) {
		source, seen := rand.NewChaCha8(k), map[uint64]bool{}
		for {
			p := source.Uint64()>>(64-bits) | 1<<(bits-1) | 1
			if !ring.IsPrime(p) || seen[p] {
				continue
			}
			seen[p] = true
			if field, _ := ring.NewPrime(p); !yield(field) {
				return
			}
		}
	}
}

// An Image gives a fixed polynomial with rational coefficients modulo a prime, or anything with the
// same divisors in common with f there. It reports false for a prime at which it has no value.
type Image func(field ring.Prime, f []uint64) (g []uint64, ok bool, err error)

// Split is a factor of a polynomial, and what remains. Both are primitive.
type Split struct{ Common, Rest []*big.Int }

// CommonFactor returns the greatest common divisor of f, which is not zero, and an image.
//
// The result certainly divides f, and certainly holds the true divisor. That it holds no more rests
// on at least two of the key's primes.
func CommonFactor(ctx context.Context, key Key, f []*big.Int, image Image) (Split, error) {
	return commonFactor(ctx, key.Fields(), f, image, func([]*big.Int) (bool, error) { return true, nil })
}

// GCD returns the greatest common divisor of f, which is not zero, and g. The result is certain.
func GCD(ctx context.Context, f, g []*big.Int) (Split, error) {
	image := func(field ring.Prime, _ []uint64) ([]uint64, bool, error) { return Reduce(field, g), true, nil }
	// The check by division makes any primes as good as hashed ones, and those of 50 bits have vector kernels.
	return commonFactor(ctx, Key{}.fields(50), f, image, func(common []*big.Int) (bool, error) {
		_, divides, err := Divide(ctx, g, common)
		return divides, err
	})
}

func commonFactor(ctx context.Context, fields iter.Seq[ring.Prime], f []*big.Int, image Image, confirm func([]*big.Int) (bool, error)) (split Split, err error) {
	f = Primitive(f)
	var primes []uint64
	var images [][]uint64
	least, nextTry := len(f), 2
	for field := range fields {
		if err = ctx.Err(); err != nil {
			break
		}
		reduced := Reduce(field, f)
		if len(reduced) < len(f) {
			continue
		}
		g, ok, err := image(field, reduced)
		if err != nil {
			return Split{}, err
		}
		if !ok {
			continue
		}
		polys := poly.OverField[uint64](field)
		common := polys.GCD(reduced, g)
		switch {
		case len(common) == 1:
			return Split{Ring().One(), f}, nil
		case len(common) > least:
			continue
		case len(common) < least:
			least, nextTry, primes, images = len(common), 2, nil, nil
		}
		// The factor of lower degree tends to have the shorter coefficients, so that one is lifted.
		liftRest := 2*len(common) > len(f)+1
		if liftRest {
			common = polys.Monic(polys.Quo(reduced, common))
		}
		if primes, images = append(primes, field.P()), append(images, common); len(primes) < nextTry {
			continue
		}
		nextTry += 1 + nextTry/2
		if split, ok, err = lift(ctx, f, primes, images); liftRest {
			split.Common, split.Rest = split.Rest, split.Common
		}
		if ok {
			ok, err = confirm(split.Common)
		}
		if ok || err != nil {
			return split, err
		}
	}
	return Split{}, err
}

// lift returns the factor of f with the given monic images, if they are enough to show it.
func lift(ctx context.Context, f []*big.Int, primes []uint64, images [][]uint64) (Split, bool, error) {
	residues := make([]uint64, len(primes))
	factor, den, err := bigint.NewCRT(primes).Rationals(ctx, big.NewInt(1), len(images[0]), func(k int) []uint64 {
		for i, image := range images {
			residues[i] = image[k]
		}
		return residues
	})
	if den == nil {
		return Split{}, false, err
	}
	factor = Primitive(factor)
	rest, divides, err := Divide(ctx, f, factor)
	return Split{factor, rest}, divides, err
}
