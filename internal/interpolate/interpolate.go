// Package interpolate recovers a sparse polynomial in several variables from its values, by
// Zippel's method modulo a prime, and Chinese remaindering.
package interpolate

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/bigint"
)

// ErrTooLarge is wrapped by the error of a polynomial that passes a limit.
var ErrTooLarge = errors.New("the polynomial is too large")

var errUnlucky = errors.New("interpolation met an unlucky choice of points")

// attempts is how often an unlucky choice of points is made again.
const attempts = 4

// Box returns the value of a polynomial at a point, which it must not keep.
type Box func(point []uint64) (uint64, error)

// Options bound the result.
type Options struct {
	// MaxDegree bounds the degree in each variable, and MaxTerms the number of terms.
	MaxDegree, MaxTerms int
	Seed                uint64
}

// Rational returns the polynomial whose image modulo a prime is given by image, which returns nil
// for a prime that divides a denominator. The result is confirmed at a random point modulo a fresh
// random prime of 50 bits, so it is wrong with a probability near its degree over 2^49.
func Rational(ctx context.Context, vars int, image func(ring.Prime) Box, options Options) (poly.Sparse[*big.Rat], error) {
	random := rand.New(rand.NewPCG(options.Seed, 0x5a17))
	used := map[uint64]bool{}
	for range attempts {
		p, err := lift(ctx, vars, options, func() *sampler {
			for {
				field := RandomField(random)
				if used[field.P()] {
					continue
				}
				if box := image(field); box != nil {
					used[field.P()] = true
					return &sampler{ctx, field, box, random}
				}
			}
		})
		if !errors.Is(err, errUnlucky) {
			return p, err
		}
	}
	return nil, errUnlucky
}

// Modular returns a polynomial over a prime field, whose total degree must be at most degree and far
// below the prime. The result is confirmed at enough points to be wrong with probability below 2^-40.
func Modular(ctx context.Context, vars int, field ring.Prime, box Box, degree int64, options Options) (poly.Sparse[uint64], error) {
	bitsPerPoint := math.Log2(float64(field.P()-1) / float64(max(degree, 1)))
	if bitsPerPoint < 8 {
		return nil, fmt.Errorf("a field of %d elements is too small to interpolate up to degree %d", field.P(), degree)
	}
	s := &sampler{ctx, field, box, rand.New(rand.NewPCG(options.Seed, 0x5a17))}
	for range attempts {
		terms, err := s.zippel(vars, options)
		for bits := 0.0; bits < 42 && err == nil; bits += bitsPerPoint {
			err = s.confirm(vars, terms)
		}
		if !errors.Is(err, errUnlucky) {
			return terms, err
		}
	}
	return nil, fmt.Errorf("%w: a field of %d elements is too small for so many terms", errUnlucky, field.P())
}

// RandomField returns the integers modulo a random prime of 50 bits, of the form that the vector
// kernels and the transforms are fastest for.
func RandomField(random *rand.Rand) ring.Prime {
	for {
		if field, err := ring.NewPrime(1<<49 | random.Uint64N(1<<29)<<20 | 1); err == nil {
			return field
		}
	}
}

// lift finds the terms modulo one prime, and then their coefficients modulo as many as they need.
func lift(ctx context.Context, vars int, options Options, next func() *sampler) (poly.Sparse[*big.Rat], error) {
	first := next()
	terms, err := first.zippel(vars, options)
	if err != nil {
		return nil, err
	}
	primes, residues := []uint64{first.field.P()}, make([][]uint64, len(terms))
	for i, term := range terms {
		residues[i] = []uint64{term.Coef}
	}
	for s := first; ; {
		// A missing term would otherwise look like coefficients that never settle.
		if err := s.confirm(vars, terms); err != nil {
			return nil, err
		}
		s = next()
		if len(primes) < 8 || len(primes)%(len(primes)/4) == 0 {
			numerators, denominator, err := bigint.NewCRT(primes).Rationals(ctx, big.NewInt(1), len(terms), func(i int) []uint64 { return residues[i] })
			if err != nil {
				return nil, err
			}
			if denominator != nil {
				result := make(poly.Sparse[*big.Rat], len(terms))
				for i, term := range terms {
					result[i] = poly.Term[*big.Rat]{Coef: new(big.Rat).SetFrac(numerators[i], denominator), Exp: term.Exp}
					terms[i].Coef, _ = s.field.FromRat(result[i].Coef)
				}
				if err := s.confirm(vars, terms); !errors.Is(err, errUnlucky) {
					return result, err
				}
			}
		}
		system, err := s.newVandermonde(terms, vars)
		if err != nil {
			return nil, err
		}
		coefs, err := system.solve(make([]uint64, vars))
		if err != nil {
			return nil, err
		}
		primes = append(primes, s.field.P())
		for i, c := range coefs {
			terms[i].Coef, residues[i] = c, append(residues[i], c)
		}
	}
}

// sampler draws the values of a polynomial modulo one prime.
type sampler struct {
	ctx    context.Context
	field  ring.Prime
	box    Box
	random *rand.Rand
}

func (s *sampler) at(point []uint64) (uint64, error) {
	if err := s.ctx.Err(); err != nil {
		return 0, err
	}
	return s.box(point)
}

func (s *sampler) randomPoint(n int) []uint64 {
	point := make([]uint64, n)
	for i := range point {
		point[i] = 1 + s.random.Uint64N(s.field.P()-1)
	}
	return point
}

func (s *sampler) confirm(vars int, terms poly.Sparse[uint64]) error {
	point := s.randomPoint(vars)
	want, err := s.at(point)
	if err == nil && want != (poly.SparseRing[uint64]{Base: s.field, Vars: vars}).Eval(terms, point) {
		return errUnlucky
	}
	return err
}

// zippel frees the variables one at a time. While the later ones keep random values, a monomial in
// the earlier ones that has not appeared almost surely never will.
func (s *sampler) zippel(vars int, options Options) (poly.Sparse[uint64], error) {
	anchor := s.randomPoint(vars)
	value, err := s.at(anchor)
	if err != nil || value == 0 {
		return nil, err
	}
	terms := poly.Sparse[uint64]{{Coef: value, Exp: make([]uint32, vars)}}
	for v := range vars {
		// Each term's coefficient is a polynomial in variable v, kept in Newton's form. It is done
		// once it predicts its own value at a new random node.
		nodes, differences := []uint64{anchor[v]}, make([][]uint64, len(terms))
		for i, term := range terms {
			differences[i] = []uint64{term.Coef}
		}
		system, err := s.newVandermonde(terms, v)
		if err != nil {
			return nil, err
		}
		for point, open := slices.Clone(anchor), true; open; {
			if len(nodes) > options.MaxDegree+1 {
				return nil, fmt.Errorf("%w: a degree passes the limit of %d", ErrTooLarge, options.MaxDegree)
			}
			for slices.Contains(nodes, point[v]) {
				point[v] = s.randomPoint(1)[0]
			}
			values, err := system.solve(point)
			if err != nil {
				return nil, err
			}
			open = s.extend(differences, nodes, point[v], values)
			nodes = append(nodes, point[v])
		}
		var next poly.Sparse[uint64]
		for i, term := range terms {
			for e, c := range slices.Backward(s.fromNewton(differences[i], nodes)) {
				if c != 0 {
					exp := slices.Clone(term.Exp)
					exp[v] = uint32(e)
					next = append(next, poly.Term[uint64]{Coef: c, Exp: exp})
				}
			}
			if len(next) > options.MaxTerms {
				return nil, fmt.Errorf("%w: it passes the limit of %d terms", ErrTooLarge, options.MaxTerms)
			}
		}
		terms = next
	}
	return terms, nil
}

// extend adds a node to each Newton form that is still open, and reports whether any needed it.
func (s *sampler) extend(differences [][]uint64, nodes []uint64, x uint64, values []uint64) (open bool) {
	f := s.field
	basis := []uint64{1}
	for k, node := range nodes {
		basis = append(basis, f.Mul(basis[k], f.Sub(x, node)))
	}
	scale := f.Inv(basis[len(nodes)])
	for i, d := range differences {
		if miss := f.Sub(values[i], ring.Dot(f, d, basis)); miss != 0 && len(d) == len(nodes) {
			differences[i], open = append(d, f.Mul(miss, scale)), true
		}
	}
	return open
}

func (s *sampler) fromNewton(differences, nodes []uint64) []uint64 {
	coefs := slices.Clone(differences)
	for k := len(coefs) - 2; k >= 0; k-- {
		for j := k; j < len(coefs)-1; j++ {
			coefs[j] = s.field.Sub(coefs[j], s.field.Mul(nodes[k], coefs[j+1]))
		}
	}
	return coefs
}

// vandermonde finds the coefficients of known monomials in the first variables from values at the
// powers of one point, by solving a transposed Vandermonde system with fast polynomial arithmetic.
type vandermonde struct {
	*sampler
	base    []uint64
	tree    *poly.Tree[uint64]
	weights []uint64 // 1/(m·P'(m)) for each monomial's value m, where P has all those roots
}

func (s *sampler) newVandermonde(terms poly.Sparse[uint64], vars int) (*vandermonde, error) {
	f, base := s.field, s.randomPoint(vars)
	roots := slices.Repeat([]uint64{1}, len(terms))
	for i, term := range terms {
		for j, x := range base {
			roots[i] = f.Mul(roots[i], f.Pow(x, uint64(term.Exp[j])))
		}
	}
	tree := poly.NewTree(f, roots)
	weights := tree.Eval(poly.Over(f).Derivative(tree.Product()))
	for i, w := range weights {
		if weights[i] = f.Inv(f.Mul(w, roots[i])); w == 0 {
			return nil, errUnlucky
		}
	}
	return &vandermonde{s, base, tree, weights}, nil
}

// solve returns the coefficients when the other variables have their values in rest.
func (v *vandermonde) solve(rest []uint64) ([]uint64, error) {
	n, f := len(v.weights), v.field
	point, values := slices.Clone(rest), make([]uint64, n)
	copy(point, v.base)
	for k := range values {
		var err error
		if values[n-1-k], err = v.at(point); err != nil {
			return nil, err
		}
		for j, x := range v.base {
			point[j] = f.Mul(point[j], x)
		}
	}
	product := poly.Over(f).Mul(v.tree.Product(), values)
	coefs := v.tree.Eval(product[min(n, len(product)):])
	for i, w := range v.weights {
		coefs[i] = f.Mul(coefs[i], w)
	}
	return coefs, nil
}
