package geometry

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/expand"
	"github.com/slpc-dev/slpc/internal/multimod"
	"github.com/slpc-dev/slpc/internal/solve/kronecker"
	"github.com/slpc-dev/slpc/internal/solve/problem"
	"github.com/slpc-dev/slpc/ir"
)

// Certificate is an identity g^Power = Σ Cofactors[i]·f_i, checked exactly. Over a prime field its
// numbers are residues.
type Certificate struct {
	// Power is the least for which there is one.
	Power     int
	Cofactors []poly.Sparse[*big.Rat]
	// Degree is the greatest degree of a product in the sum. No such identity has a lower one.
	Degree int
}

// Question asks whether a polynomial lies in the ideal of a system, or in its radical.
type Question struct {
	// Polynomial has the system's unknowns as inputs and one output. Nil stands for 1, which lies in
	// the ideal exactly when there is no solution.
	Polynomial *ir.Func
	Radical    bool
}

type certifier struct {
	ctx     context.Context
	options Options
	problem *problem.Problem
	sampler *kronecker.Sampler
	// both has the equations as outputs, and then the polynomial in question.
	both *ir.Func
}

// Certify returns the certificate of a positive answer. For a negative one it returns nil, which
// over Q rests on two random primes.
func Certify(ctx context.Context, p *problem.Problem, q Question, o Options) (*Certificate, error) {
	if err := refuseAuxiliary(p); err != nil {
		return nil, err
	}
	if len(p.NonZero.Outputs) > 0 {
		return nil, errors.New("a certificate needs polynomials: clear each denominator d, and add the equation u*d = 1 in a new unknown u")
	}
	if q.Polynomial == nil && !kronecker.Expandable(p.Equations) {
		if extent, err := Measure(ctx, p, "", false, o); err != nil || extent.Dimension >= 0 {
			return nil, err
		}
	}
	c, err := newCertifier(ctx, p, q.Polynomial, o)
	if err != nil {
		return nil, err
	}
	power, err := kronecker.Vote(c.sampler, func(system *modular) (kronecker.Ballot[int], error) {
		power, err := c.leastPower(kronecker.FieldOf(system), q.Radical)
		return kronecker.Ballot[int]{Result: power, Shape: fmt.Sprint(power), Risk: certain(p)}, err
	})
	if power == 0 || err != nil {
		return nil, err
	}
	return c.certificate(power)
}

func newCertifier(ctx context.Context, p *problem.Problem, g *ir.Func, o Options) (*certifier, error) {
	b, n := ir.NewBuilder(p.Equations.Domain), len(p.Unknowns)
	outputs := append(b.Inline(p.Equations, b.Inputs(n)), b.One())
	if g != nil {
		if g.NumInputs() != n || len(g.Outputs) != 1 || g.CanFail {
			return nil, errors.New("membership is a question about one polynomial in the system's unknowns")
		}
		outputs[len(outputs)-1] = b.Inline(g, b.Inputs(n))[0]
	}
	both, err := b.Finish(ir.Flat(p.Source.Name, n, len(outputs)), outputs)
	if err != nil {
		return nil, err
	}
	// The primes depend on the polynomial in question too.
	whole := *p
	whole.Equations = both
	c := &certifier{ctx: ctx, options: o, problem: p, both: both}
	c.sampler, err = newSampler(ctx, &whole, o.Seed)
	return c, err
}

// expandPower returns the equations and a power of the polynomial in question.
func expandPower[T any](ctx context.Context, both *ir.Func, field ring.Field[T], power int) (equations []poly.Sparse[T], target poly.Sparse[T], err error) {
	polys, err := expand.Polynomials(ctx, both, field, expand.Options{})
	if err != nil {
		return nil, nil, err
	}
	r, last := poly.SparseRing[T]{Base: field, Vars: both.NumInputs()}, len(polys)-1
	for target = polys[last]; power > 1 && err == nil; power-- {
		target, err = r.MulWithin(ctx, target, polys[last], expand.DefaultMaxTerms)
	}
	return polys[:last:last], target, err
}

// leastPower returns the least power of the polynomial that lies in the ideal, or 0 if none that is asked for does.
func (c *certifier) leastPower(field ring.Prime, radical bool) (int, error) {
	ctx, n := c.ctx, c.both.NumInputs()
	equations, g, err := expandPower[uint64](ctx, c.both, field, 1)
	if err != nil {
		return 0, err
	}
	if radical {
		if vanishes, err := c.vanishes(field, equations, g); !vanishes {
			return 0, err
		}
	}
	basis, err := basisOf(ctx, field, n, equations, c.options)
	if err != nil {
		return 0, err
	}
	r := poly.SparseRing[uint64]{Base: field, Vars: n}
	for power, rest := 1, g; ; power++ {
		forms, err := basis.NormalForms(ctx, []poly.Sparse[uint64]{rest})
		switch {
		case err != nil:
			return 0, err
		case len(forms[0]) == 0:
			return power, nil
		case !radical:
			return 0, nil
		}
		if rest, err = r.MulWithin(ctx, forms[0], g, expand.DefaultMaxTerms); err != nil {
			return 0, err
		}
	}
}

// vanishes reports whether g is zero at every solution: whether u·g = 1 leaves none.
func (c *certifier) vanishes(field ring.Prime, equations []poly.Sparse[uint64], g poly.Sparse[uint64]) (bool, error) {
	r := poly.SparseRing[uint64]{Base: field, Vars: c.both.NumInputs() + 1}
	widen := func(f poly.Sparse[uint64]) poly.Sparse[uint64] {
		return mapped(f, func(t poly.Term[uint64]) poly.Term[uint64] {
			return poly.Term[uint64]{Coef: t.Coef, Exp: append(slices.Clip(t.Exp), 0)}
		})
	}
	polys := append(mapped(equations, widen), r.Sub(r.Mul(r.Var(r.Vars-1), widen(g)), r.One()))
	basis, err := basisOf(c.ctx, field, r.Vars, polys, c.options)
	if err != nil {
		return false, err
	}
	dimension, err := basis.Dimension(c.ctx)
	return dimension < 0 && err == nil, err
}

// certificate finds the monomials of the cofactors modulo one prime, and then their coefficients.
func (c *certifier) certificate(power int) (*Certificate, error) {
	n, field := c.both.NumInputs(), kronecker.FieldOf(c.sampler.Next())
	equations, target, err := expandPower[uint64](c.ctx, c.both, field, power)
	if err != nil {
		return nil, err
	}
	searched := newSpan(c.ctx, field, equations, c.options)
	support, err := searched.searchLinked(n, target, c.options)
	if errors.Is(err, errDense) {
		searched = newSpan(c.ctx, field, equations, c.options)
		support, err = searched.search(n, target, c.options)
	}
	if err != nil {
		return nil, err
	}
	rank := searched.rank
	weights, err := c.weights(power, rank, support)
	if err != nil {
		return nil, err
	}
	result := &Certificate{Power: power, Cofactors: make([]poly.Sparse[*big.Rat], len(equations))}
	for k, m := range support {
		result.Cofactors[m.equation] = append(result.Cofactors[m.equation], poly.Term[*big.Rat]{Coef: weights[k], Exp: m.monomial})
		result.Degree = max(result.Degree, int(total(m.monomial))+equations[m.equation].Degree())
	}
	for i, terms := range result.Cofactors {
		result.Cofactors[i] = poly.SparseRing[*big.Rat]{Base: ring.Q{}, Vars: n}.Collect(terms)
	}
	if c.problem.Characteristic() != 0 {
		return result, verify[uint64](c.ctx, c.both, field, result)
	}
	return result, verify[*big.Rat](c.ctx, c.both, ring.Q{}, result)
}

func (c *certifier) weights(power int, rank ranking, support []multiple) ([]*big.Rat, error) {
	image := func(ctx context.Context, field ring.Prime, _ *rand.Rand) ([][]uint64, error) {
		equations, target, err := expandPower[uint64](ctx, c.both, field, power)
		if err != nil {
			return nil, err
		}
		weights, err := newSpan(ctx, field, equations, c.options).solveOn(rank, support, target)
		if weights == nil {
			return nil, err
		}
		return [][]uint64{weights}, nil
	}
	if c.problem.Characteristic() != 0 {
		groups, err := image(c.ctx, kronecker.FieldOf(c.sampler.Next()), nil)
		return multimod.Fractions{Numerators: wholes(slices.Concat(groups...)), Denominator: big.NewInt(1)}.Rats(), err
	}
	progress := func(primes int) { c.options.Report("primes", primes, 0) }
	groups, err := multimod.Recover(c.ctx, c.sampler.Random, c.options.Threads, progress, image)
	if err != nil {
		return nil, err
	}
	return groups[0].Rats(), nil
}

// verify multiplies a certificate out, over the system's own field.
func verify[T any](ctx context.Context, both *ir.Func, field ring.Field[T], c *Certificate) error {
	equations, rest, err := expandPower(ctx, both, field, c.Power)
	if err != nil {
		return err
	}
	r := poly.SparseRing[T]{Base: field, Vars: both.NumInputs()}
	for i, cofactor := range c.Cofactors {
		image := mapped(cofactor, func(t poly.Term[*big.Rat]) poly.Term[T] {
			coef, _ := field.FromRat(t.Coef)
			return poly.Term[T]{Coef: coef, Exp: t.Exp}
		})
		product, err := r.MulWithin(ctx, image, equations[i], 16*expand.DefaultMaxTerms)
		if err != nil {
			return err
		}
		rest = r.Sub(rest, product)
	}
	if len(rest) > 0 {
		return errors.New("the cofactors failed their exact check; try another --seed")
	}
	return nil
}
