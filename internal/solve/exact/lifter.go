package exact

import (
	"cmp"
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/bigint"
	"github.com/slpc-dev/slpc/internal/parallel"
)

// margin is the number of bits by which the modulus must exceed a candidate, before that is checked
// on the fresh prime.
const margin = 32

// errShort says that there are too few primes yet.
var errShort = errors.New("more primes are needed")

// group is a run of numbers in an image that have much the same denominator: a polynomial.
//
// The numbers are recovered in order, each after multiplying by the denominator so far. Most then
// are integers, which need only as many bits of modulus as they have, where a fraction needs twice that.
type group struct {
	offset, length int
	// numerators[i] is over the denominator as it was then; growth[i] is the factor that it added, or nil.
	numerators, growth []*big.Int
	denominator        *big.Int
	// refuted is the last candidate that the fresh prime rejected.
	refuted *big.Rat
	// corrupt is a product of primes whose images were wrong.
	corrupt *big.Int
}

// lifter is rational reconstruction in progress. What it has recovered and confirmed, it keeps.
type lifter struct {
	images []Image
	lost   int // images that were of no use
	tried  int // images in the last advance
	// reference is the image modulo the fresh prime, computed without the trace.
	field     ring.Prime
	reference []uint64
	groups    []*group
	// The denominators of the groups before leaders are recovered first, and divide those of the rest.
	leaders int
	threads int
}

func newLifter(field ring.Prime, reference []uint64, lengths []int, leaders, threads int) *lifter {
	l, offset := &lifter{field: field, reference: reference, leaders: leaders, threads: threads}, 0
	for _, length := range lengths {
		l.groups = append(l.groups, &group{offset: offset, length: length})
		offset += length
	}
	return l
}

// accept keeps the images that are well formed: count residues each.
func (l *lifter) accept(images []Image, count int) {
	for _, image := range images {
		if len(image.Coefs) == count && slices.Max(image.Coefs) < image.Prime {
			l.images = append(l.images, image)
		} else {
			l.lost++
		}
	}
}

// estimate guesses how many images will be needed, or returns 0. The numbers grow about evenly along
// a group, and once the leaders are known the rest need few more.
func (l *lifter) estimate() int {
	recovered, all := 0, 0
	for _, g := range l.groups[:cmp.Or(l.leaders, len(l.groups))] {
		recovered, all = recovered+len(g.numerators), all+g.length
	}
	if 16*recovered < all || recovered <= len(l.groups) {
		return 0
	}
	return max(l.tried*all/recovered, len(l.images)+1)
}

// advance recovers what the images allow, and reports whether that is everything.
func (l *lifter) advance(ctx context.Context) (bool, error) {
	primes := make([]uint64, len(l.images))
	for i, image := range l.images {
		primes[i] = image.Prime
	}
	l.tried = len(primes)
	crt, known := bigint.NewCRT(primes), big.NewInt(1)
	err := l.advanceGroups(ctx, crt, l.groups[:l.leaders], known)
	if err == nil {
		for _, g := range l.groups[:l.leaders] {
			known = bigint.Mul(new(big.Int), known, g.denominator)
		}
		err = l.advanceGroups(ctx, crt, l.groups[l.leaders:], known)
	}
	if !errors.Is(err, errShort) {
		return err == nil, err
	}
	for _, g := range l.groups {
		if g.corrupt != nil {
			residues, before := crt.Residues(g.corrupt), len(l.images)
			l.images = slices.DeleteFunc(l.images, func(image Image) bool { return residues[slices.Index(primes, image.Prime)] == 0 })
			l.lost, g.corrupt = l.lost+before-len(l.images), nil
		}
	}
	if len(l.images) > 0 && len(l.images) < len(primes) {
		return l.advance(ctx)
	}
	return false, ctx.Err()
}

// advanceGroups stops at the first group that is short of primes, since the others most likely are.
func (l *lifter) advanceGroups(ctx context.Context, crt *bigint.CRT, groups []*group, known *big.Int) error {
	return parallel.For(ctx, l.threads, len(groups), func(ctx context.Context, i int) error {
		g := groups[i]
		if len(g.numerators) == g.length {
			return nil
		}
		if g.denominator == nil {
			g.denominator = known
		}
		return l.advanceGroup(ctx, crt, g)
	})
}

func (l *lifter) advanceGroup(ctx context.Context, crt *bigint.CRT, g *group) error {
	scaled, residues := crt.Times(g.denominator), make([]uint64, len(l.images))
	modulus, reduced := crt.Modulus(), l.field.FromBig(g.denominator)
	for len(g.numerators) < g.length {
		if err := ctx.Err(); err != nil {
			return err
		}
		at := g.offset + len(g.numerators)
		for i, image := range l.images {
			residues[i] = image.Coefs[at]
		}
		numerator, want := scaled.Combine(residues), l.field.Mul(reduced, l.reference[at])
		var growth *big.Int
		if numerator.BitLen()+margin > modulus.BitLen() || l.field.FromBig(numerator) != want {
			var err error
			if numerator, growth, err = l.fraction(g, numerator, modulus, want); err != nil {
				return err
			}
			g.denominator = bigint.Mul(new(big.Int), g.denominator, growth)
			scaled, reduced = scaled.Times(growth), l.field.FromBig(g.denominator)
		}
		g.numerators, g.growth, g.refuted = append(g.numerators, numerator), append(g.growth, growth), nil
	}
	return nil
}

// fraction returns the fraction that x stands for, if that is want modulo the fresh prime.
//
// If x is wrong modulo some primes, Euclid's algorithm finds the right numerator and denominator, both
// times the product of those primes (Böhm, Decker, Fieker and Pfister).
func (l *lifter) fraction(g *group, x, modulus *big.Int, want uint64) (num, den *big.Int, err error) {
	num, den, ok := bigint.ReconstructFirst(x, modulus, margin)
	if !ok {
		return nil, nil, errShort
	}
	if d := l.field.FromBig(den); d == 0 || l.field.FromBig(num) != l.field.Mul(want, d) {
		// Noise does not give the same candidate twice.
		candidate := new(big.Rat).SetFrac(num, den)
		if g.refuted != nil && g.refuted.Cmp(candidate) == 0 {
			return nil, nil, errDoubt
		}
		g.refuted = candidate
		return nil, nil, errShort
	}
	if common := bigint.GCD(den, modulus); common.BitLen() > 1 {
		g.corrupt = common
		return nil, nil, errShort
	}
	return num, den, nil
}

// result returns the numerators of a finished group over its final denominator.
func (g *group) result(ctx context.Context) ([]*big.Int, error) {
	var later *big.Int
	for i, n := range slices.Backward(g.numerators) {
		if later != nil {
			g.numerators[i] = bigint.Mul(new(big.Int), n, later)
			if err := ctx.Err(); err != nil {
				return nil, err
			}
		}
		if growth := g.growth[i]; growth != nil && later == nil {
			later = growth
		} else if growth != nil {
			later = bigint.Mul(new(big.Int), later, growth)
		}
	}
	return g.numerators, nil
}
