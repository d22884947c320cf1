package problem

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/slpc-dev/slpc/ir"
)

// maxPower bounds the power of one divisor in a denominator, so that exponents cannot overflow.
const maxPower = 1 << 30

// A fraction is a numerator over a product of powers. Keeping the divisors apart lets a sum use the
// least common denominator, which keeps degrees low. Its map is never changed once made.
type fraction struct {
	numerator ir.Value
	divisors  map[ir.Value]uint64
}

// A translator rewrites functions of the user's unknowns as fractions in a problem's unknowns.
type translator struct {
	p       *Problem
	b       *ir.Builder
	nonZero []ir.Value
}

func (p *Problem) newTranslator() *translator { return &translator{p: p, b: p.newBuilder()} }

func (t *translator) requireNonZero(v ir.Value) {
	if in := t.b.Instr(v); in.Op == ir.OpNeg {
		v = in.A
	}
	_, constant := t.b.Constant(v)
	switch in := t.b.Instr(v); {
	case constant && !t.b.IsZero(v), in.Op == ir.OpImag, slices.Contains(t.nonZero, v):
	case in.Op == ir.OpMul && in.A == in.B:
		t.requireNonZero(in.A)
	default:
		t.nonZero = append(t.nonZero, v)
	}
}

// translate returns the outputs of the flat function f, and records what its guard needs.
func (t *translator) translate(f *ir.Func) ([]fraction, error) {
	values := make([]fraction, len(f.Code))
	angles := newAngleForms(f)
	direct := directUses(f)
	for v, in := range f.Code {
		if !direct[v] {
			continue
		}
		var err error
		if values[v], err = t.instruction(f, in, values, angles); err != nil {
			return nil, err
		}
	}
	if f.CanFail {
		if err := t.guard(f, values); err != nil {
			return nil, err
		}
	}
	outputs := make([]fraction, len(f.Outputs))
	for i, v := range f.Outputs {
		outputs[i] = values[v]
	}
	return outputs, t.b.Err()
}

// directUses marks the values that are used other than in the argument of a sine or cosine.
func directUses(f *ir.Func) []bool {
	used := make([]bool, len(f.Code))
	for _, v := range f.Roots() {
		used[v] = true
	}
	for v := len(f.Code) - 1; v >= 0; v-- {
		if used[v] && !isWave(f.Code[v].Op) {
			for operand := range f.Operands(ir.Value(v)) {
				used[operand] = true
			}
		}
	}
	return used
}

func (t *translator) instruction(f *ir.Func, in ir.Instr, values []fraction, angles angleForms) (fraction, error) {
	b := t.b
	switch in.Op {
	case ir.OpConst:
		return fraction{numerator: b.Const(f.Consts[in.A])}, nil
	case ir.OpImag:
		return fraction{numerator: b.I()}, nil
	case ir.OpInput:
		if v := t.p.Variables[in.A]; v.IsAngle() {
			return fraction{}, fmt.Errorf("%s appears both inside and outside sin or cos; an angle may appear only inside them", v.Name)
		}
		return fraction{numerator: b.Input(int(in.A))}, nil
	case ir.OpSin, ir.OpCos:
		wave, err := t.wave(in, angles)
		return fraction{numerator: wave}, err
	case ir.OpNeg:
		return fraction{b.Neg(values[in.A].numerator), values[in.A].divisors}, nil
	case ir.OpAdd, ir.OpSub:
		x, y := values[in.A], values[in.B]
		common := merge(x.divisors, y.divisors, func(m, n uint64) uint64 { return max(m, n) })
		left, right := b.Mul(x.numerator, t.product(common, x.divisors)), b.Mul(y.numerator, t.product(common, y.divisors))
		return fraction{b.Apply(in.Op, left, right, 0), common}, nil
	case ir.OpMul:
		return t.multiply(values[in.A], values[in.B])
	case ir.OpDiv:
		y := values[in.B]
		t.requireNonZero(y.numerator)
		return t.multiply(values[in.A], fraction{t.product(y.divisors, nil), map[ir.Value]uint64{y.numerator: 1}})
	case ir.OpBool, ir.OpIsZero, ir.OpNot, ir.OpAnd, ir.OpOr:
		return fraction{}, nil // Only the guard reads a condition, once selections are refused.
	}
	return fraction{}, fmt.Errorf("%s is not a polynomial operation; only +, -, *, /, whole powers, sin and cos can be solved", in.Op)
}

func (t *translator) multiply(x, y fraction) (fraction, error) {
	divisors := merge(x.divisors, y.divisors, func(m, n uint64) uint64 { return m + n })
	for _, power := range divisors {
		if power > maxPower {
			return fraction{}, fmt.Errorf("the degree of a denominator passes the limit of %d", maxPower)
		}
	}
	return fraction{t.b.Mul(x.numerator, y.numerator), divisors}, nil
}

func merge(x, y map[ir.Value]uint64, combine func(m, n uint64) uint64) map[ir.Value]uint64 {
	if len(y) == 0 {
		return x
	}
	merged := maps.Clone(y)
	for v, power := range x {
		merged[v] = combine(power, y[v])
	}
	return merged
}

// product multiplies out the powers, less those in without.
func (t *translator) product(powers, without map[ir.Value]uint64) ir.Value {
	product := t.b.One()
	if len(powers) == 0 {
		return product
	}
	for _, v := range slices.Sorted(maps.Keys(powers)) {
		product = t.b.Mul(product, t.b.Pow(v, powers[v]-without[v]))
	}
	return product
}

// guard records the values that f needs to be non-zero, including divisors that were simplified away.
func (t *translator) guard(f *ir.Func, values []fraction) error {
	seen := map[ir.Value]bool{}
	for pending := []ir.Value{f.OK}; len(pending) > 0; {
		v := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		switch in := f.Code[v]; {
		case seen[v]:
		case in.Op == ir.OpAnd:
			pending = append(pending, in.B, in.A)
		case in.Op == ir.OpBool:
			t.requireNonZero(t.b.FromInt(int64(in.A)))
		case in.Op == ir.OpNot && f.Code[in.A].Op == ir.OpIsZero:
			t.requireNonZero(values[f.Code[in.A].A].numerator)
		default:
			return errors.New("the function fails on a condition other than a zero denominator, so it is not a polynomial system")
		}
		seen[v] = true
	}
	return nil
}
