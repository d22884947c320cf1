package lifting

import (
	"context"
	"crypto/sha256"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/algebra/rur"
	"github.com/slpc-dev/slpc/internal/bigint"
	"github.com/slpc-dev/slpc/internal/multimod"
	"github.com/slpc-dev/slpc/ir"
)

// adic is the p-adic integers. A canonical element is smaller in magnitude than the modulus.
type adic struct {
	field  ring.Prime
	powers map[int]*big.Int
}

func (l adic) power(k int) *big.Int {
	if l.powers[k] == nil {
		l.powers[k] = new(big.Int).Exp(new(big.Int).SetUint64(l.field.P()), big.NewInt(int64(k)), nil)
	}
	return l.powers[k]
}

func (l adic) cover(k int) (ring.Ring[*big.Int], func(*big.Int) *big.Int) {
	modulus := l.power(k)
	return ring.Z{}, func(x *big.Int) *big.Int {
		if x.CmpAbs(modulus) < 0 {
			return x
		}
		return new(big.Int).Rem(x, modulus)
	}
}

func (l adic) constant(q *big.Rat, k int) (c *big.Int, short, ok bool) {
	_, cut := l.cover(k)
	if q.IsInt() {
		c = cut(q.Num())
		return c, 8*c.BitLen() <= l.power(k).BitLen(), true
	}
	if c = new(big.Int).ModInverse(q.Denom(), l.power(k)); c == nil {
		return new(big.Int), false, false
	}
	return cut(c.Mul(c, q.Num())), false, true
}

func (l adic) shift(k int) func(*big.Int) *big.Int {
	power := l.power(max(k, -k))
	if k < 0 {
		return func(x *big.Int) *big.Int { return new(big.Int).Quo(x, power) }
	}
	return func(x *big.Int) *big.Int { return bigint.Mul(new(big.Int), x, power) }
}

func whole(x uint64) *big.Int { return new(big.Int).SetUint64(x) }

func (l adic) invert(a, modulus []*big.Int) ([]*big.Int, bool) {
	return invertResidues[*big.Int, uint64](l.field, l.field.FromBig, whole, a, modulus)
}

// PAdic starts to lift simple solutions modulo a prime, of a square system over Q, to its powers.
// A coefficient of the lifted resolution may be any integer in its class.
func PAdic(ctx context.Context, f *ir.Func, field ring.Prime, start Resolution[uint64]) (*Lifter[*big.Int], error) {
	if f.Domain.Kind == ir.Modular {
		return nil, fmt.Errorf("%s is defined modulo %d only", f.Name, f.Domain.Modulus)
	}
	return newLifter(ctx, f, adic{field, map[int]*big.Int{}}, embed(start, whole), nil)
}

// DefaultMaxBits bounds the size of a p-adic resolution where no other limit is given.
const DefaultMaxBits = 1 << 31

// Options are the choices of [Rational].
type Options struct {
	// Derived, if set, is a function of the unknowns. Its outputs follow them as more coordinates.
	Derived *ir.Func
	// MaxBits bounds the bits in all coefficients of the lifted resolution.
	MaxBits int64
	// Progress, if set, is told the length of the modulus before each step.
	Progress func(bits int)
}

// Rational returns the solutions over Q that reduce to start. They must be all the conjugates of
// one another, as when start has every simple solution, or the lift runs into its limit.
//
// The result is confirmed modulo a second prime, drawn from a cryptographic hash of it.
func Rational(ctx context.Context, f *ir.Func, field ring.Prime, start Resolution[uint64], o Options) (*rur.Representation[*big.Int], error) {
	l, err := PAdic(ctx, f, field, start)
	if err != nil {
		return nil, err
	}
	if o.MaxBits == 0 {
		o.MaxBits = DefaultMaxBits
	}
	coefficients := int64(len(start.Minimal)) * int64(1+len(start.Form))
	// Three equal steps share one Jacobian matrix, which is most of the cost, and overshoot less than doubling.
	for modulus, gain, step := whole(field.P()), whole(field.P()), 1; ; {
		if l.precision == 4*step {
			gain, step = modulus, l.precision
		}
		modulus = bigint.Mul(new(big.Int), modulus, gain)
		if coefficients*int64(modulus.BitLen()) > o.MaxBits {
			return nil, fmt.Errorf("the solutions have no rational description within the limit of %d bits", o.MaxBits)
		}
		if o.Progress != nil {
			o.Progress(modulus.BitLen())
		}
		if err := l.Extend(ctx, l.precision+step); err != nil {
			return nil, err
		}
		rep, err := reconstruct(ctx, l, modulus, o.Derived)
		if err != nil {
			return nil, err
		}
		if rep != nil && confirm(ctx, rep, f, o.Derived) {
			return rep, nil
		}
	}
}

// reconstruct returns nil if the modulus is too small.
func reconstruct(ctx context.Context, l *Lifter[*big.Int], modulus *big.Int, derived *ir.Func) (*rur.Representation[*big.Int], error) {
	minimal, ok := fractions(ctx, l.current.Minimal, modulus, big.NewInt(1))
	if !ok {
		return nil, ctx.Err()
	}
	residues, err := l.Numerators(ctx, nil)
	if err == nil && derived != nil {
		var more [][]*big.Int
		more, err = l.Numerators(ctx, derived)
		residues = append(residues, more...)
	}
	if err != nil {
		return nil, err
	}
	numerators, form := make([]multimod.Fractions, len(residues)), make([]int64, len(residues))
	for i, w := range residues {
		if numerators[i], ok = fractions(ctx, w, modulus, minimal.Denominator); !ok {
			return nil, ctx.Err()
		}
	}
	copy(form, l.current.Form)
	return multimod.Representation(form, minimal, numerators), nil
}

// fractions reconstructs residues over a multiple of a known denominator.
func fractions(ctx context.Context, residues []*big.Int, modulus, known *big.Int) (multimod.Fractions, bool) {
	f := multimod.Fractions{Numerators: make([]*big.Int, len(residues)), Denominator: known}
	for i, residue := range slices.Backward(residues) {
		x := bigint.Mul(new(big.Int), residue, f.Denominator)
		if x.Mod(x, modulus); x.BitLen()+bigint.Margin >= modulus.BitLen() {
			x.Sub(x, modulus)
		}
		if f.Numerators[i] = x; ctx.Err() != nil {
			return f, false
		}
		if x.BitLen()+bigint.Margin < modulus.BitLen() {
			continue
		}
		numerator, growth, ok := bigint.ReconstructFirst(x, modulus, bigint.Margin+16)
		if !ok {
			return f, false
		}
		f.Numerators[i], f.Denominator = numerator, bigint.Mul(new(big.Int), f.Denominator, growth)
		for _, earlier := range f.Numerators[i+1:] {
			earlier.Mul(earlier, growth)
		}
	}
	return f, true
}

func confirm(ctx context.Context, rep *rur.Representation[*big.Int], f, derived *ir.Func) bool {
	h := sha256.New()
	for _, c := range slices.Concat(rep.Minimal, rep.Denominators, slices.Concat(rep.Numerators...)) {
		fmt.Fprintf(h, "%x ", c)
	}
	field := multimod.NewPrimes(rand.New(rand.NewChaCha8([32]byte(h.Sum(nil))))).Next()
	a, x, ok := multimod.Reduce(rep, field)
	if !ok {
		return false
	}
	n := f.NumInputs()
	gives := func(g *ir.Func, want [][]uint64) bool {
		got, err := ir.Eval(ctx, g, a, x[:n])
		return err == nil && slices.EqualFunc(got, want, slices.Equal)
	}
	return gives(f, make([][]uint64, n)) && (derived == nil || gives(derived, x[n:]))
}
