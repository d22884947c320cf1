package problem

import (
	"fmt"
	"math/big"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/ir"
)

// maxMultiple bounds k in sin(k*x), which is a polynomial of degree k.
const maxMultiple = 1 << 20

func isWave(op ir.Op) bool { return op == ir.OpSin || op == ir.OpCos }

// angleForms holds, for each value of a function that is a linear form in its inputs, the
// coefficients and then the constant term. Other values have nil.
type angleForms [][]*big.Rat

func newAngleForms(f *ir.Func) angleForms {
	if !f.Uses(ir.OpSin, ir.OpCos) {
		return nil
	}
	q, n := ring.Q{}, f.NumInputs()
	forms := make([][]*big.Rat, len(f.Code))
	for v, in := range f.Code {
		form := ring.Zeros(q, n+1)
		add := func(factor *big.Rat, operand ir.Value) {
			if form == nil || forms[operand] == nil {
				form = nil
				return
			}
			ring.Axpy(q, form, factor, forms[operand])
		}
		switch {
		case in.Op == ir.OpConst:
			form[n] = f.Consts[in.A]
		case in.Op == ir.OpInput:
			form[in.A] = q.One()
		case in.Op == ir.OpNeg:
			add(q.FromInt(-1), in.A)
		case in.Op == ir.OpAdd:
			add(q.One(), in.A)
			add(q.One(), in.B)
		case in.Op == ir.OpSub:
			add(q.One(), in.A)
			add(q.FromInt(-1), in.B)
		case in.Op == ir.OpMul && f.Code[in.A].Op == ir.OpConst:
			add(forms[in.A][n], in.B)
		case in.Op == ir.OpMul && f.Code[in.B].Op == ir.OpConst:
			add(forms[in.B][n], in.A)
		default:
			form = nil
		}
		forms[v] = form
	}
	return forms
}

// multiples returns how many times the argument of a sine or cosine holds each input.
func (a angleForms) multiples(wave ir.Instr) ([]int64, error) {
	refusal := fmt.Errorf("the argument of %s must be a sum of whole multiples of unknowns, such as 2*a - b; any other is not algebraic in their sines and cosines", wave.Op)
	form := a[wave.A]
	if form == nil || form[len(form)-1].Sign() != 0 {
		return nil, refusal
	}
	multiples := make([]int64, len(form)-1)
	for i := range multiples {
		if !form[i].IsInt() {
			return nil, refusal
		}
		if form[i].Num().CmpAbs(big.NewInt(maxMultiple)) > 0 {
			return nil, fmt.Errorf("a multiple of an angle in %s passes the limit of %d", wave.Op, maxMultiple)
		}
		multiples[i] = form[i].Num().Int64()
	}
	return multiples, nil
}

// findAngles fills in the variables, and adds an unknown for the sine of each that is an angle.
func (p *Problem) findAngles(funcs []*ir.Func) error {
	isAngle := make([]bool, len(p.Unknowns))
	for _, f := range funcs {
		if f.NumInputs() != len(isAngle) {
			return fmt.Errorf("%s has %d inputs, and the system has %d unknowns", f.Name, f.NumInputs(), len(isAngle))
		}
		forms := newAngleForms(f)
		for _, in := range f.Code {
			if !isWave(in.Op) {
				continue
			}
			multiples, err := forms.multiples(in)
			if err != nil {
				return err
			}
			for i, k := range multiples {
				isAngle[i] = isAngle[i] || k != 0
			}
		}
	}
	for i, angle := range isAngle {
		v := Variable{Name: p.Unknowns[i]}
		if angle {
			p.Unknowns[i] = "cos(" + v.Name + ")"
			v.Sine = p.addUnknown("sin(" + v.Name + ")")
		}
		p.Variables = append(p.Variables, v)
	}
	return nil
}

// wave returns a sine or cosine as a polynomial, by multiplying points of the unit circle.
func (t *translator) wave(in ir.Instr, angles angleForms) (ir.Value, error) {
	multiples, err := angles.multiples(in)
	if err != nil {
		return 0, err
	}
	circle := ring.Gaussian[ir.Value]{Base: t.b}
	point := circle.One()
	for i, k := range multiples {
		v := t.p.Variables[i]
		if k == 0 {
			continue
		}
		if !v.IsAngle() {
			return 0, fmt.Errorf("%s of %s is not algebraic, because %s is not an angle of the system", in.Op, v.Name, v.Name)
		}
		turn := ring.Pair[ir.Value]{Re: t.b.Input(i), Im: t.b.Input(v.Sine)}
		if k < 0 {
			turn.Im, k = t.b.Neg(turn.Im), -k
		}
		point = circle.Mul(point, ring.Pow(circle, turn, uint64(k)))
	}
	if in.Op == ir.OpSin {
		return point.Im, nil
	}
	return point.Re, nil
}

// unitCircles returns cos^2 + sin^2 - 1 for each angle.
func (t *translator) unitCircles() (equations []ir.Value) {
	b := t.b
	for i, v := range t.p.Variables {
		if v.IsAngle() {
			equations = append(equations, b.Sub(b.Add(b.Pow(b.Input(i), 2), b.Pow(b.Input(v.Sine), 2)), b.One()))
		}
	}
	return equations
}
