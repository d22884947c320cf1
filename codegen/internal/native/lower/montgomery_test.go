package lower

import (
	"math/bits"
	"math/rand/v2"
	"testing"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/codegen/internal/native/machine"
)

// emulate returns one lane of every value of an integer program.
func emulate(p *machine.Program, inputs []uint64) []uint64 {
	const low32, low52 = 1<<32 - 1, 1<<52 - 1
	values := make([]uint64, len(p.Code))
	for v, in := range p.Code {
		a, b, c := values[in.Args[0]], values[in.Args[1]], values[in.Args[2]]
		hi, lo := bits.Mul64(a&low52, b&low52)
		switch in.Op {
		case machine.Const:
			values[v] = p.Consts[in.Imm]
		case machine.Load:
			values[v] = inputs[in.Imm]
		default:
			values[v] = [machine.NumOps]uint64{
				machine.IntAdd: a + b, machine.IntSub: a - b, machine.ShiftRight: a >> in.Imm,
				machine.Min32: min(a>>32, b>>32)<<32 | min(a&low32, b&low32), machine.Min64: min(a, b),
				machine.Mul32:       (a & low32) * (b & low32),
				machine.MulAddLow52: c + lo&low52, machine.MulAddHigh52: c + (hi<<12 | lo>>52),
			}[in.Op]
		}
	}
	return values
}

// primeNear returns an odd prime below 2^size, often at an end of the range with that many bits.
func primeNear(random *rand.Rand, size int) uint64 {
	half := uint64(1) << (size - 1)
	p := 2*half - 1 - [...]uint64{0, half - min(half, 100), random.Uint64N(half)}[random.IntN(3)]&^1
	for !ring.IsPrime(p) {
		p -= 2
	}
	return p
}

// Whole programs seldom take a residue to its bound. Here the operands are at theirs.
func TestBoundsHoldAtTheExtremes(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for round := range 4000 {
		radix, largest := Radix32, 31
		if round%2 == 1 {
			radix, largest = Radix52, 50
		}
		p := primeNear(random, max(2, largest-random.IntN(2)*random.IntN(largest)))
		field, _ := ring.NewPrime(p)
		m := newMontgomery(&machine.Program{}, p, radix)
		var inputs []uint64
		operand := func() (residue, uint64) {
			bound := min(m.sumMax, [...]uint64{p - 1, p, 2 * p, m.factorMax, m.sumMax, random.Uint64N(m.sumMax)}[random.IntN(6)])
			x := [...]uint64{bound, bound, min(bound, (bound/p*p-1)%m.sumMax), random.Uint64N(bound)}[random.IntN(4)]
			inputs = append(inputs, x)
			return residue{m.EmitImm(machine.Load, len(inputs)-1), bound}, x % p
		}
		want := map[residue]uint64{}
		x, xValue := operand()
		y, yValue := operand()
		want[m.add(x, y)], want[m.neg(x)], want[m.compact(y)] = field.Add(xValue, yValue), field.Neg(xValue), yValue
		products, dot := []product{{x, x}}, field.Mul(xValue, xValue)
		for range [...]int{0, 1, 4, 30, 30, 1100}[random.IntN(5+round%40/39)] {
			x, xValue = operand()
			y, yValue = operand()
			products, dot = append(products, product{x, y}), field.Add(dot, field.Mul(xValue, yValue))
		}
		dot = field.Mul(dot, field.Inv(1<<radix%p))
		lazy := m.dot(products)
		reduced := m.canonical(lazy)
		want[lazy], want[reduced] = dot, dot
		values := emulate(m.Program, inputs)
		for r, value := range want {
			if got := values[r.value]; got > r.max || r.max > m.sumMax || got%p != value || reduced.max >= p {
				t.Fatalf("modulo %d with radix %d: got %d with the bound %d, want %d", p, radix, got, r.max, value)
			}
		}
	}
}
