package circuit

import (
	"context"
	"math/big"
	"slices"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/bigint"
	"github.com/slpc-dev/slpc/ir"
)

// A recorder is a ring whose elements are multiples of gates. Running a program over it adds its gates.
type recorder[C any] struct {
	s        *System[C]
	products map[[2]int]int
}

func (r recorder[C]) Zero() Term[C]            { return r.FromInt(0) }
func (r recorder[C]) One() Term[C]             { return r.FromInt(1) }
func (r recorder[C]) FromInt(n int64) Term[C]  { return Term[C]{r.s.Field.FromInt(n), One} }
func (r recorder[C]) IsZero(a Term[C]) bool    { return r.s.Field.IsZero(a.Coef) }
func (r recorder[C]) Neg(a Term[C]) Term[C]    { return Term[C]{r.s.Field.Neg(a.Coef), a.Gate} }
func (r recorder[C]) Sub(a, b Term[C]) Term[C] { return r.Add(a, r.Neg(b)) }
func (r recorder[C]) Add(a, b Term[C]) Term[C] { return Term[C]{r.s.Field.One(), r.s.Sum(a, b)} }

func (r recorder[C]) FromRat(q *big.Rat) (Term[C], bool) {
	c, ok := r.s.Field.FromRat(q)
	return Term[C]{c, One}, ok
}

func (r recorder[C]) Mul(a, b Term[C]) Term[C] {
	left, right := min(a.Gate, b.Gate), max(a.Gate, b.Gate)
	gate, known := r.products[[2]int{left, right}]
	switch {
	case left == One:
		gate = right
	case !known:
		gate, r.s.Gates = len(r.s.Gates), append(r.s.Gates, Gate[C]{Left: left, Right: right})
		r.products[[2]int{left, right}] = gate
	}
	return Term[C]{r.s.Field.Mul(a.Coef, b.Coef), gate}
}

// New returns the system in which the outputs of equations vanish and those of nonzero do not.
// The two programs have the same inputs, and use ring operations only.
func New[C any](ctx context.Context, field ring.Field[C], equations, nonzero *ir.Func) (*System[C], error) {
	n := equations.NumInputs()
	s, inputs := &System[C]{Field: field, Gates: make([]Gate[C], 1+n)}, make([]Term[C], n)
	for i := range inputs {
		s.Free, s.Coordinates, inputs[i] = append(s.Free, i), append(s.Coordinates, 1+i), Term[C]{field.One(), 1 + i}
	}
	r, roots := recorder[C]{s, map[[2]int]int{}}, []int{}
	for _, f := range []*ir.Func{equations, nonzero} {
		outputs, err := ir.Eval(ctx, f, r, inputs)
		if err != nil {
			return nil, err
		}
		for _, t := range outputs {
			roots = append(roots, s.Sum(t))
		}
	}
	s.Equations, s.Nonzero = slices.Clip(roots[:len(equations.Outputs)]), roots[len(equations.Outputs):]
	return s.compact(nil), nil
}

// Func returns the program for some gates of a system over Q. Each sum has whole coefficients and
// one division, since a p-adic fraction is as long as the modulus.
func Func(s *System[*big.Rat], roots []int) (*ir.Func, error) {
	b := ir.NewBuilder(ir.Domain{Kind: ir.Rational})
	outputs := Eval(s, b, b.Inputs(s.Inputs()), roots, func(terms []Term[*big.Rat], values []ir.Value) ir.Value {
		coefs := make([]*big.Rat, len(terms))
		for i, t := range terms {
			coefs[i] = t.Coef
		}
		whole, denominator := bigint.CommonDenominator(coefs)
		sum := b.Zero()
		for i, t := range terms {
			sum = b.Add(sum, b.Mul(ring.FromBig(b, whole[i]), values[t.Gate]))
		}
		return b.Quo(sum, ring.FromBig(b, denominator))
	})
	return b.Finish(ir.Flat("system", s.Inputs(), len(roots)), outputs)
}
