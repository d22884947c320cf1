package passes

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/slpc-dev/slpc/ir"
	"github.com/slpc-dev/slpc/passes/internal/horner"
)

// errMismatch means that hashes collided in a search, whose result is then not used.
var errMismatch = errors.New("the search found a program for other polynomials")

// polynomials carries polynomials to the search and its program back. The search knows only small
// integers; any other constant is one more atom to it, so it can invent no denominator.
type polynomials struct {
	b      *ir.Builder
	system horner.System
	// values are the first atoms, in the source, and constants the others, in b.
	values, constants []ir.Value
	constantAtoms     map[ir.Value]horner.Atom
	indices           []int // of each polynomial in the system, or -1 for zero
	// fractions reports that a polynomial had a common denominator to take out.
	fractions bool

	program *horner.Program
	steps   []ir.Value // in b, as far as they are emitted
}

// newPolynomials takes over polys, whose monomials it does not change.
func newPolynomials(f *ir.Func, b *ir.Builder, polys []polynomial, integral bool) *polynomials {
	p := &polynomials{b: b, constantAtoms: map[ir.Value]horner.Atom{}}
	atoms, size := map[horner.Atom]horner.Atom{}, 0
	for _, poly := range polys {
		for _, t := range poly.terms {
			size += len(t.monomial) + 1
			for _, power := range t.monomial {
				if _, ok := atoms[power.Atom]; !ok {
					atoms[power.Atom], p.values = 0, append(p.values, ir.Value(power.Atom))
				}
			}
		}
	}
	slices.Sort(p.values)
	for _, v := range p.values {
		atoms[horner.Atom(v)] = p.system.NewAtom(f.Code[v].Op == ir.OpConst || f.Code[v].Op == ir.OpImag)
	}
	pool := make(horner.Monomial, 0, size)
	for _, poly := range polys {
		if len(poly.terms) == 0 {
			p.indices = append(p.indices, -1)
			continue
		}
		denominator := p.commonDenominator(poly.terms)
		if p.fractions = p.fractions || denominator != nil; !integral {
			denominator = nil
		}
		terms := make([]horner.Term, len(poly.terms))
		for i, t := range poly.terms {
			for _, power := range t.monomial {
				pool = append(pool, horner.Power{Atom: atoms[power.Atom], Exp: power.Exp})
			}
			terms[i] = p.term(t, pool, denominator)
			pool = terms[i].Monomial[len(terms[i].Monomial):]
		}
		p.indices = append(p.indices, p.system.Add(terms))
	}
	return p
}

func smallInteger(q *big.Rat) (int32, bool) {
	if !q.IsInt() || q.Num().BitLen() > 31 {
		return 0, false
	}
	return int32(q.Num().Int64()), true
}

// commonDenominator returns the least integer above 1 that makes all coefficients small integers, or nil.
func (p *polynomials) commonDenominator(terms []product) *big.Rat {
	lcm := big.NewRat(1, 1)
	for _, t := range terms {
		if q, _ := p.b.Constant(t.coef); !q.IsInt() {
			missing := new(big.Rat).Mul(q, lcm).Denom()
			if lcm.Mul(lcm, new(big.Rat).SetInt(missing)); lcm.Num().BitLen() > 24 {
				return nil
			}
		}
	}
	isLarge := func(t product) bool {
		q, _ := p.b.Constant(t.coef)
		_, small := smallInteger(new(big.Rat).Mul(q, lcm))
		return !small
	}
	if lcm.Num().BitLen() == 1 || len(terms) < 2 || slices.ContainsFunc(terms, isLarge) {
		return nil
	}
	return lcm
}

// term returns t with its monomial renamed as m, to which it may append a constant.
func (p *polynomials) term(t product, m horner.Monomial, denominator *big.Rat) horner.Term {
	q, _ := p.b.Constant(t.coef)
	var constant *big.Rat
	if denominator != nil {
		q, constant = new(big.Rat).Mul(q, denominator), new(big.Rat).Inv(denominator)
	}
	coef, small := smallInteger(q)
	if !small {
		coef, constant = int32(q.Sign()), new(big.Rat).Abs(q)
	}
	if t.minus {
		coef = -coef
	}
	if constant != nil {
		v := p.b.Const(constant)
		atom, ok := p.constantAtoms[v]
		if !ok {
			atom = p.system.NewAtom(true)
			p.constantAtoms[v], p.constants = atom, append(p.constants, v)
		}
		m = append(m, horner.Power{Atom: atom, Exp: 1})
	}
	return horner.Term{Coef: coef, Monomial: m}
}

func (p *polynomials) search(ctx context.Context, config horner.Config) (err error) {
	if p.program, err = horner.Search(ctx, &p.system, config); err == nil && !p.program.Computes(&p.system) {
		return errMismatch
	}
	return err
}

// emit returns the polynomial with index i. Earlier ones, and its atoms, must be emitted already.
func (p *polynomials) emit(i int, renamed []ir.Value) ir.Value {
	if p.indices[i] < 0 {
		return p.b.Zero()
	}
	b, root := p.b, p.program.Roots[p.indices[i]]
	read := func(o horner.Operand) ir.Value { return withSign(b, p.steps[o.Step], o.Minus) }
	for len(p.steps) <= int(root.Step) {
		var v ir.Value
		switch step := p.program.Steps[len(p.steps)]; {
		case step.Op == horner.OpAtom && int(step.Leaf) < len(p.values):
			v = renamed[p.values[step.Leaf]]
		case step.Op == horner.OpAtom:
			v = p.constants[int(step.Leaf)-len(p.values)]
		case step.Op == horner.OpInteger:
			v = b.FromInt(int64(step.Leaf))
		case step.Op == horner.OpSum:
			v = b.Add(read(step.Left), read(step.Right))
		case step.Op == horner.OpProduct:
			v = b.Mul(read(step.Left), read(step.Right))
		default:
			v = read(step.Left)
		}
		p.steps = append(p.steps, v)
	}
	return read(root)
}
