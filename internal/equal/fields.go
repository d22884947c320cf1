package equal

import (
	"math"
	"math/big"
	"math/rand/v2"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
)

// Residues is the field of integers modulo a large prime that has a square root of -1.
type Residues struct{ p *big.Int }

// randomBelow returns a number below limit, all but uniformly.
func randomBelow(rng *rand.Rand, limit *big.Int) *big.Int {
	n := new(big.Int)
	for range limit.BitLen()/64 + 3 {
		n.Or(n.Lsh(n, 64), new(big.Int).SetUint64(rng.Uint64()))
	}
	return n.Mod(n, limit)
}

// NewResidues draws the prime from those with the given number of bits, which is at least 32.
func NewResidues(rng *rand.Rand, bits int) Residues {
	half := new(big.Int).Lsh(big.NewInt(1), uint(bits-1))
	for {
		p := randomBelow(rng, half)
		if p.Add(p, half).SetBit(p, 0, 1).SetBit(p, 1, 0).ProbablyPrime(2) {
			return Residues{p}
		}
	}
}

// Random returns a random element.
func (f Residues) Random(rng *rand.Rand) *big.Int { return randomBelow(rng, f.p) }

func (f Residues) reduce(n *big.Int) *big.Int { return n.Mod(n, f.p) }
func (Residues) Zero() *big.Int               { return new(big.Int) }
func (Residues) One() *big.Int                { return big.NewInt(1) }
func (f Residues) I() *big.Int                { return new(big.Int).ModSqrt(f.FromInt(-1), f.p) }
func (f Residues) FromInt(n int64) *big.Int   { return f.reduce(big.NewInt(n)) }
func (f Residues) Add(a, b *big.Int) *big.Int { return f.reduce(new(big.Int).Add(a, b)) }
func (f Residues) Sub(a, b *big.Int) *big.Int { return f.reduce(new(big.Int).Sub(a, b)) }
func (f Residues) Mul(a, b *big.Int) *big.Int { return f.reduce(new(big.Int).Mul(a, b)) }
func (f Residues) Neg(a *big.Int) *big.Int    { return f.reduce(new(big.Int).Neg(a)) }
func (Residues) IsZero(a *big.Int) bool       { return a.Sign() == 0 }

func (f Residues) FromRat(q *big.Rat) (*big.Int, bool) { return f.Div(q.Num(), q.Denom()) }

func (f Residues) Div(a, b *big.Int) (*big.Int, bool) {
	inverse := new(big.Int).ModInverse(b, f.p)
	if inverse == nil {
		return f.Zero(), false
	}
	return f.Mul(a, inverse), true
}

// Extension is a finite field of a given characteristic.
type Extension struct{ poly.Quotient[uint64] }

// NewExtension returns a field of characteristic p with at least 2^bits elements.
func NewExtension(p uint64, bits int) (Extension, error) {
	prime, err := ring.NewPrime(p)
	if err != nil {
		return Extension{}, err
	}
	return Extension{poly.Extension(prime, int(math.Ceil(float64(bits)/math.Log2(float64(p)))))}, nil
}

// Random returns a random element.
func (f Extension) Random(rng *rand.Rand) []uint64 {
	a := make([]uint64, len(f.Modulus())-1)
	for i := range a {
		a[i] = rng.Uint64N(f.Characteristic())
	}
	return f.Reduce(a)
}

// Field is a large field to draw points from.
type Field[T any] interface {
	ring.Field[T]
	Random(rng *rand.Rand) T
}
