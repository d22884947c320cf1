package bigint

import (
	"context"
	"math/big"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/runtime/modp"
)

// leafPrimes is the most primes that are combined by one plain sum. Below it, the products of a
// tree are too short to be worth their calls.
const leafPrimes = 32

// CRT recovers integers from their residues modulo a fixed list of primes. It is safe for concurrent use.
type CRT struct {
	fields []ring.Prime
	// weights[i] is a factor, 1 at first, over the product of the other primes, modulo prime i.
	weights []uint64
	tree    *productTree
	half    *big.Int
}

// A productTree covers the primes from first to before end.
type productTree struct {
	first, end  int
	product     *big.Int
	left, right *productTree
	cofactors   []*big.Int // in a leaf, the product over each prime
}

// NewCRT prepares for the given primes, which are distinct and at least one.
func NewCRT(primes []uint64) *CRT {
	c := &CRT{fields: make([]ring.Prime, len(primes)), weights: make([]uint64, len(primes))}
	for i, p := range primes {
		c.fields[i] = ring.Prime{Modulus: modp.New(p)}
	}
	c.tree = newProductTree(primes, 0, len(primes))
	c.half = new(big.Int).Rsh(c.tree.product, 1)
	c.descend(c.tree, big.NewInt(1), true, func(leaf *productTree, others *big.Int) {
		for i := leaf.first; i < leaf.end; i++ {
			f := c.fields[i]
			c.weights[i] = f.Inv(f.Mul(f.FromBig(others), f.FromBig(leaf.cofactors[i-leaf.first])))
		}
	})
	return c
}

func newProductTree(primes []uint64, first, end int) *productTree {
	t := &productTree{first: first, end: end, product: big.NewInt(1)}
	if end-first > leafPrimes {
		middle := (first + end) / 2
		t.left, t.right = newProductTree(primes, first, middle), newProductTree(primes, middle, end)
		Mul(t.product, t.left.product, t.right.product)
		return t
	}
	var word big.Int
	for _, p := range primes[first:end] {
		t.product.Mul(t.product, word.SetUint64(p))
	}
	for _, p := range primes[first:end] {
		t.cofactors = append(t.cofactors, new(big.Int).Quo(t.product, word.SetUint64(p)))
	}
	return t
}

// descend visits each leaf with x, or with x times all primes outside the leaf, modulo the leaf's product.
func (c *CRT) descend(t *productTree, x *big.Int, timesOthers bool, visit func(*productTree, *big.Int)) {
	x = new(big.Int).Rem(x, t.product)
	if t.left == nil {
		visit(t, x)
		return
	}
	left, right := x, x
	if timesOthers {
		left, right = Mul(new(big.Int), x, t.right.product), Mul(new(big.Int), x, t.left.product)
	}
	c.descend(t.left, left, timesOthers, visit)
	c.descend(t.right, right, timesOthers, visit)
}

// Modulus returns the product of the primes, which the caller must not change.
func (c *CRT) Modulus() *big.Int { return c.tree.product }

// Residues returns x modulo each prime.
func (c *CRT) Residues(x *big.Int) []uint64 {
	residues := make([]uint64, len(c.fields))
	c.descend(c.tree, x, false, func(leaf *productTree, rest *big.Int) {
		for i := leaf.first; i < leaf.end; i++ {
			residues[i] = c.fields[i].FromBig(rest)
		}
	})
	return residues
}

// Times returns a CRT whose results are factor times those of c, at no further cost for each. With
// a known denominator as the factor it recovers numerators.
func (c *CRT) Times(factor *big.Int) *CRT {
	scaled := *c
	scaled.weights = c.Residues(factor)
	for i, f := range c.fields {
		scaled.weights[i] = f.Mul(scaled.weights[i], c.weights[i])
	}
	return &scaled
}

// Combine returns the integer of least magnitude that is residues[i] modulo prime i.
func (c *CRT) Combine(residues []uint64) *big.Int {
	var product big.Int
	x := c.sum(c.tree, residues, &product)
	if product.QuoRem(x, c.tree.product, x); x.Cmp(c.half) > 0 {
		x.Sub(x, c.tree.product)
	}
	return x
}

func (c *CRT) sum(t *productTree, residues []uint64, scratch *big.Int) *big.Int {
	sum := new(big.Int).SetBits(make([]big.Word, 0, len(t.product.Bits())+6))
	if t.left != nil {
		Mul(sum, c.sum(t.left, residues, scratch), t.right.product)
		return sum.Add(sum, Mul(scratch, c.sum(t.right, residues, scratch), t.left.product))
	}
	var word big.Int
	for i := t.first; i < t.end; i++ {
		word.SetUint64(c.fields[i].Mul(residues[i], c.weights[i]))
		sum.Add(sum, scratch.Mul(t.cofactors[i-t.first], &word))
	}
	return sum
}

// Rationals recovers count fractions as numerators over one denominator, a multiple of known.
// residues(i) gives fraction i modulo each prime, and may reuse its slice. The denominator is nil if
// the primes are too few for some fraction; that shows early if the largest come first.
//
// A fraction whose denominator divides the one so far costs one Combine, and needs only [Margin]
// bits more than its numerator has. The result is likely, not certain: confirm it on another prime.
func (c *CRT) Rationals(ctx context.Context, known *big.Int, count int, residues func(i int) []uint64) (nums []*big.Int, den *big.Int, err error) {
	den, scaled := new(big.Int).Set(known), c.Times(known)
	nums = make([]*big.Int, count)
	growth := make([]*big.Int, count) // the factor that fraction i added to the denominator
	for i := range nums {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		if nums[i] = scaled.Combine(residues(i)); nums[i].BitLen()+Margin < c.Modulus().BitLen() {
			continue
		}
		var ok bool
		if nums[i], growth[i], ok = c.reconstructNext(nums[i], den.BitLen()); !ok {
			return nil, nil, nil
		}
		Mul(den, den, growth[i])
		scaled = scaled.Times(growth[i])
	}
	later := big.NewInt(1)
	for i := count - 1; i >= 0; i-- {
		if later.BitLen() > 1 {
			Mul(nums[i], nums[i], later)
		}
		if growth[i] != nil {
			Mul(later, later, growth[i])
		}
	}
	return nums, den, nil
}

// reconstructNext finds a fraction that has been multiplied by a denominator of the given length.
// What is missing from that denominator is usually short, so short ones are tried first: they leave
// more room for the numerator, and take few steps.
func (c *CRT) reconstructNext(x *big.Int, knownBits int) (num, den *big.Int, ok bool) {
	room := c.Modulus().BitLen() - Margin
	for denBits := 32; knownBits > 1 && denBits < room/2; denBits *= 4 {
		if num, den, ok = ReconstructWithin(x, c.Modulus(), room-denBits, denBits); ok {
			return num, den, true
		}
	}
	return Reconstruct(x, c.Modulus())
}
