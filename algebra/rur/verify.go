package rur

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/bits"
	"slices"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/bigint"
	"github.com/slpc-dev/slpc/internal/intpoly"
)

// ErrRefuted is wrapped by the error for a representation that fails verification.
var ErrRefuted = errors.New("the representation is wrong")

// maxVerifyBits bounds the size of one equation after substitution.
const maxVerifyBits = 1 << 32

// Verify proves, in exact arithmetic, that a representation stands for as many distinct points as
// Minimal has roots, and that every polynomial vanishes at all of them. It proves neither that there
// is no other solution nor that the multiplicities are right.
func Verify(ctx context.Context, rep *Representation[*big.Int], polys []poly.Sparse[*big.Rat]) error {
	integers := poly.Over(ring.Z{})
	if err := checkShape(ring.Z{}, rep, polys); err != nil {
		return err
	}
	modulus := intpoly.Primitive(rep.Minimal)
	if split, err := intpoly.GCD(ctx, modulus, integers.Derivative(modulus)); err != nil {
		return err
	} else if len(split.Common) > 1 {
		return errNotSquarefree
	}
	// The point is homogeneous: coordinates, then the root, then their common denominator.
	reciprocals := make([]*big.Rat, len(rep.Denominators))
	for v, d := range rep.Denominators {
		reciprocals[v] = new(big.Rat).SetFrac(big.NewInt(1), d)
	}
	scales, common := bigint.CommonDenominator(reciprocals)
	var point [][]*big.Int
	for v, n := range rep.Numerators {
		point = append(point, integers.Scale(scales[v], n))
	}
	denominator := integers.Scale(common, integers.Derivative(rep.Minimal))
	point = append(point, integers.Mul(integers.X(), denominator), denominator)
	var equations []poly.Sparse[*big.Int]
	for _, p := range polys {
		equations = append(equations, homogenize(p))
	}
	equations = append(equations, formEquation(ring.Z{}, rep.Form, len(point)))
	pointBits := float64(bigint.MaxBits(slices.Concat(point...)) + bits.Len(uint(len(modulus))))
	for i, equation := range equations {
		if degree := float64(equation.Degree()); degree*degree*pointBits*float64(len(modulus)) > maxVerifyBits {
			return fmt.Errorf("cannot verify: equation %d would take more than %d MiB after substitution", i+1, maxVerifyBits>>23)
		}
		value, err := substitute(ctx, integers, integers.Const, equation, point)
		if err != nil {
			return err
		}
		if _, divides, err := intpoly.Divide(ctx, value, modulus); err != nil {
			return err
		} else if !divides {
			return refuted(i, len(equations))
		}
	}
	return nil
}

// homogenize clears the denominators, and adds two variables: one unused, and one to even the degrees.
func homogenize(p poly.Sparse[*big.Rat]) poly.Sparse[*big.Int] {
	coefs := make([]*big.Rat, len(p))
	for i, term := range p {
		coefs[i] = term.Coef
	}
	cleared, _ := bigint.CommonDenominator(coefs)
	equation, degree := make(poly.Sparse[*big.Int], len(p)), p.Degree()
	for i, term := range p {
		equation[i] = poly.Term[*big.Int]{Coef: cleared[i], Exp: append(slices.Clip(term.Exp), 0, uint32(degree-p[i:i+1].Degree()))}
	}
	return equation
}

// VerifyModular is [Verify] over a prime field.
func VerifyModular(ctx context.Context, field ring.Prime, rep *Representation[uint64], polys []poly.Sparse[uint64]) error {
	if err := checkShape(field, rep, polys); err != nil {
		return err
	}
	algebra, err := poly.NewQuotient(field, rep.Minimal)
	if err != nil {
		return err
	}
	inverse, ok := algebra.Div(algebra.One(), poly.Over(field).Derivative(rep.Minimal))
	if !ok {
		return errNotSquarefree
	}
	var point [][]uint64
	for v, n := range rep.Numerators {
		point = append(point, algebra.Mul(inverse, poly.Over(field).Scale(field.Inv(rep.Denominators[v]), algebra.Reduce(n))))
	}
	point = append(point, algebra.X())
	for i, p := range append(slices.Clip(polys), formEquation(field, rep.Form, len(point))) {
		value, err := substitute(ctx, algebra, algebra.Const, p, point)
		if err != nil {
			return err
		}
		if !algebra.IsZero(value) {
			return refuted(i, len(polys)+1)
		}
	}
	return nil
}

var errNotSquarefree = fmt.Errorf("%w: its minimal polynomial has a multiple root", ErrRefuted)

// refuted names an equation among count, of which the last is that of the form.
func refuted(equation, count int) error {
	if equation == count-1 {
		return fmt.Errorf("%w: its form does not give back the root", ErrRefuted)
	}
	return fmt.Errorf("%w: it does not satisfy equation %d", ErrRefuted, equation+1)
}

func checkShape[T, C any](r ring.Ring[T], rep *Representation[T], polys []poly.Sparse[C]) error {
	vars, dense := len(rep.Form), poly.Over(r)
	if len(rep.Numerators) != vars || len(rep.Denominators) != vars || slices.ContainsFunc(rep.Denominators, r.IsZero) ||
		len(rep.Minimal) < 2 || r.IsZero(rep.Minimal[len(rep.Minimal)-1]) {
		return fmt.Errorf("%w: it is incomplete", ErrRefuted)
	}
	for _, p := range polys {
		if slices.ContainsFunc(p, func(term poly.Term[C]) bool { return len(term.Exp) != vars }) {
			return fmt.Errorf("the system does not have the %d unknowns of the representation", vars)
		}
	}
	product := dense.One()
	for _, f := range rep.Factors {
		product = dense.Mul(product, f.Poly)
	}
	if !ring.Equal(dense, product, rep.Minimal) {
		return fmt.Errorf("%w: its factors do not multiply to its minimal polynomial", ErrRefuted)
	}
	return nil
}

// formEquation says that the form equals the variable after its last. So distinct roots give distinct points.
func formEquation[T any](r ring.Ring[T], form []T, vars int) poly.Sparse[T] {
	polys := poly.SparseRing[T]{Base: r, Vars: vars}
	equation := polys.Neg(polys.Var(len(form)))
	for v, c := range form {
		equation = polys.Add(equation, polys.Scale(c, polys.Var(v)))
	}
	return equation
}

// substitute evaluates p in another ring, by Horner's rule in each variable.
func substitute[C, T any](ctx context.Context, r ring.Ring[T], lift func(C) T, p poly.Sparse[C], point []T) (T, error) {
	var horner func(p poly.Sparse[C], v int) T
	horner = func(p poly.Sparse[C], v int) T {
		if v == len(p[0].Exp) {
			return lift(p[0].Coef)
		}
		sum := r.Zero()
		for len(p) > 0 && ctx.Err() == nil {
			power, end := p[0].Exp[v], 1
			for end < len(p) && p[end].Exp[v] == power {
				end++
			}
			if sum, p = r.Add(sum, horner(p[:end], v+1)), p[end:]; len(p) > 0 {
				power -= p[0].Exp[v]
			}
			if power > 0 {
				sum = r.Mul(sum, ring.Pow(r, point[v], uint64(power)))
			}
		}
		return sum
	}
	if len(p) == 0 {
		return r.Zero(), nil
	}
	return horner(p, 0), ctx.Err()
}
