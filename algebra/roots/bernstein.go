package roots

import (
	"context"
	"math"
	"math/big"
	"math/bits"
	"slices"

	"github.com/slpc-dev/slpc/internal/bigint"
)

// A bernstein holds the coefficients of a polynomial in the Bernstein basis of an interval, as
// multiples of 2^unit. Each is wrong by at most slop units.
type bernstein struct {
	coefficients []*big.Int
	unit         int
	slop         int64
}

// logError bounds the logarithm of the error of a coefficient.
func (b bernstein) logError() float64 { return float64(b.unit + bits.Len64(uint64(b.slop))) }

func shifted(n *big.Int, by int) *big.Int {
	if by < 0 {
		return new(big.Int).Rsh(n, uint(-by))
	}
	return new(big.Int).Lsh(n, uint(by))
}

// newBernstein returns f on the interval from 0 to 2^exponent.
//
// Coefficient i is the sum over j of C(i,j)*f[j]/C(d,j), which is 2^i times what de Casteljau's
// rule leaves on its left side. That factor costs d more bits.
func newBernstein(ctx context.Context, f []*big.Int, exponent, unit int) (bernstein, error) {
	degree := len(f) - 1
	scaled := bernstein{make([]*big.Int, len(f)), unit - degree, 2}
	binomial := big.NewInt(1)
	for j, c := range f {
		n := shifted(c, j*exponent-scaled.unit)
		scaled.coefficients[j] = n.Quo(n, binomial)
		binomial.Mul(binomial, big.NewInt(int64(degree-j))).Quo(binomial, big.NewInt(int64(j+1)))
	}
	left, _, err := scaled.halves(ctx)
	for i, c := range left.coefficients {
		c.Rsh(c, uint(degree-i))
	}
	return bernstein{left.coefficients, unit, left.slop + 1}, err
}

// coarsened returns b without the bits below a larger unit.
func (b bernstein) coarsened(unit int) bernstein {
	if unit <= b.unit {
		return b
	}
	coarse := bernstein{make([]*big.Int, len(b.coefficients)), unit, b.slop>>(unit-b.unit) + 2}
	for i, c := range b.coefficients {
		coarse.coefficients[i] = shifted(c, b.unit-unit)
	}
	return coarse
}

// halves returns the polynomial on the two halves of its interval, by de Casteljau's rule.
//
// All coefficients, raised by an offset to be positive, lie in slots of one long integer. A round
// of the rule is then a single addition of that integer to itself moved by a slot, which math/big
// does at about a word a cycle. A spare word in each slot holds the growth of as many rounds as it
// has bits; then every slot drops its lowest word.
func (b bernstein) halves(ctx context.Context) (left, right bernstein, err error) {
	count := len(b.coefficients)
	offsetBits := bigint.MaxBits(b.coefficients) + 1
	offset, slot := new(big.Int).Lsh(big.NewInt(1), uint(offsetBits)), (offsetBits+1)/bits.UintSize+2
	row, next := make([]big.Word, count*slot+1), make([]big.Word, count*slot+1)
	var x, y, z big.Int
	for i, c := range b.coefficients {
		copy(row[i*slot:], z.Add(c, offset).Bits())
	}
	slop := b.slop + int64(count/bits.UintSize) + 2
	left, right = bernstein{make([]*big.Int, count), b.unit, slop}, bernstein{make([]*big.Int, count), b.unit, slop}
	// Each half gets its memory in one piece, so that it can be freed without the other.
	for _, half := range []bernstein{left, right} {
		numbers, words := make([]big.Int, count), make([]big.Word, count*slot)
		for i := range numbers {
			half.coefficients[i] = numbers[i].SetBits(words[i*slot : i*slot : (i+1)*slot])
		}
	}
	read := func(n *big.Int, i, rounds int) {
		n.Sub(n.Rsh(x.SetBits(row[i*slot:(i+1)*slot]), uint(rounds)), offset)
	}
	for round := range count {
		live := count - round
		if round > 0 && round%bits.UintSize == 0 {
			if err := ctx.Err(); err != nil {
				return bernstein{}, bernstein{}, err
			}
			copy(row, row[1:live*slot])
			for i := 1; i <= live; i++ {
				row[i*slot-1] = 0
			}
		}
		read(left.coefficients[round], 0, round%bits.UintSize)
		read(right.coefficients[live-1], live-1, round%bits.UintSize)
		length := (live - 1) * slot
		sum := z.SetBits(next[:0]).Add(x.SetBits(row[:length]), y.SetBits(row[slot:slot+length])).Bits()
		if len(sum) > 0 && &sum[0] != &next[0] {
			copy(next, sum)
		}
		clear(next[len(sum):length])
		row, next = next, row
	}
	return left, right, nil
}

// mostVariations bounds the sign changes among the coefficients, and so the roots in the open
// interval, given the signs of the polynomial just inside its ends.
func (b bernstein) mostVariations(first, last int) int {
	// most[s] is the most changes so far in a sequence that ends with sign s: 0 negative, 1 positive.
	const never = math.MinInt / 2
	most := [2]int{never, never}
	most[(first+1)/2] = 0
	slop := big.NewInt(b.slop)
	for _, c := range b.coefficients[1 : len(b.coefficients)-1] {
		most = [2]int{max(most[0], most[1]+1), max(most[1], most[0]+1)}
		if c.CmpAbs(slop) > 0 {
			most[(1-c.Sign())/2] = never
		}
	}
	return max(most[(last+1)/2], most[(1-last)/2]+1)
}

// leastVariations counts the sign changes among the coefficients whose signs are certain.
func (b bernstein) leastVariations() int {
	slop := big.NewInt(b.slop)
	return signChanges(slices.DeleteFunc(slices.Clone(b.coefficients), func(c *big.Int) bool { return c.CmpAbs(slop) <= 0 }))
}
