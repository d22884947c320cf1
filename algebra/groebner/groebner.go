// Package groebner computes Gröbner bases over prime fields with Faugère's F4, and what follows from
// one: normal forms, the Hilbert series, the dimension and the quotient algebra.
//
// [Learn] also keeps a [Trace] of the rows that mattered. Replaying it on the same system modulo
// other primes skips all symbolic work and every reduction to zero, and runs [Lanes] primes at once.
// That is how slpc computes over the rationals.
package groebner

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
)

// MaxDegree bounds the weighted degree of every monomial in a computation.
const MaxDegree = 1<<31 - 1

// ErrTooLarge is wrapped by the errors for a computation beyond a fixed limit.
var ErrTooLarge = errors.New("the system is too large")

var (
	errDegree   = fmt.Errorf("%w: a monomial has a degree above %d", ErrTooLarge, MaxDegree)
	errRepeated = errors.New("a polynomial has two terms with the same monomial")
)

// MemoryError is the refusal to go beyond Options.MaxMemory.
type MemoryError struct{ Limit int64 }

func (e *MemoryError) Error() string {
	return fmt.Sprintf("the computation needs more than the memory limit of %.4g MiB", float64(e.Limit)/(1<<20))
}

// Selection is the rule that picks the pairs for the next matrix.
type Selection int

const (
	// Normal takes the pairs whose lcm has the lowest degree.
	Normal Selection = iota
	// Sugar takes those that would have the lowest degree if the input had been homogenized.
	Sugar
)

// Options controls a computation. The zero value gives a certain grevlex basis on one thread.
type Options struct {
	Order     Order
	Selection Selection
	// Degree, if positive, leaves out the inputs and pairs of a higher sugar degree. For homogeneous
	// input the result is the part of the reduced basis up to that weighted degree.
	Degree int
	// Probabilistic reduces random combinations of rows in place of the rows. The chance of a wrong
	// basis is below 2^-60 times the number of pivots found. Learn ignores it.
	Probabilistic bool
	Seed          uint64
	Threads       int
	// MaxMemory, if positive, bounds the bytes in polynomials and matrices.
	MaxMemory int64
	// Progress, if set, is called before each matrix.
	Progress func(degree, pairs, pairsLeft int)
}

// Basis is a reduced Gröbner basis: monic, and sorted by ascending leading monomial. It is safe for
// concurrent use.
type Basis struct {
	field     ring.Prime
	options   Options
	monomials *table
	polys     []polynomial
}

// Compute returns the reduced basis of the ideal that polys generate in vars variables. A basis for
// an order that is not graded comes from a graded one: by FGLM if there are few enough solutions,
// and otherwise by F4 on the homogenized ideal.
func Compute(ctx context.Context, field ring.Prime, vars int, polys []poly.Sparse[uint64], options Options) (*Basis, error) {
	basis, _, err := compute(ctx, field, vars, polys, options, nil)
	return basis, err
}

func compute(ctx context.Context, field ring.Prime, vars int, polys []poly.Sparse[uint64], options Options, trace *recording) (*Basis, *engine, error) {
	if vars < 0 || field.P() < 2 {
		return nil, nil, errors.New("a basis needs a prime field and a number of variables that is not negative")
	}
	if err := options.Order.Validate(vars); err != nil {
		return nil, nil, err
	}
	first := options.Order
	direct := first.graded(vars) || options.Degree > 0
	if !direct {
		first.Blocks = nil
	}
	e := newEngine(ctx, field, newTable(newPacking(first, vars, false)), options)
	e.trace, e.sugar = trace, options.Selection == Sugar || options.Degree > 0
	for _, p := range polys {
		input, err := e.addInput(p)
		if err != nil {
			return nil, nil, err
		}
		e.enqueue(input)
	}
	if err := e.run(); err != nil {
		return nil, nil, err
	}
	if !direct {
		if size := len(e.snapshot().staircase(maxFGLM)); size > 0 && size <= maxFGLM {
			basis, err := e.convert(vars)
			return basis, e, err
		}
		if err := e.changeOrder(options.Order, vars); err != nil {
			return nil, nil, err
		}
	}
	return e.snapshot(), e, nil
}

func (e *engine) snapshot() *Basis {
	b := &Basis{field: e.field, options: e.options, monomials: e.monomials.clone()}
	for _, g := range e.basis {
		b.polys = append(b.polys, e.polys[g])
	}
	return b
}

// resume returns an engine that has the basis and shares nothing that it will change.
func (b *Basis) resume(ctx context.Context) *engine {
	e := newEngine(ctx, b.field, b.monomials.clone(), b.options)
	e.polys = slices.Clone(b.polys)
	for g, p := range b.polys {
		e.basis = append(e.basis, int32(g))
		e.held += termBytes * int64(len(p.mons))
	}
	return e
}

// Field returns the field of the coefficients.
func (b *Basis) Field() ring.Prime { return b.field }

// Vars returns the number of variables.
func (b *Basis) Vars() int { return len(b.monomials.weights) }

// Len returns the number of polynomials.
func (b *Basis) Len() int { return len(b.polys) }

// Leads returns the exponents of the leading monomials.
func (b *Basis) Leads() [][]uint32 {
	leads := make([][]uint32, len(b.polys))
	for i, p := range b.polys {
		leads[i] = b.monomials.exp(p.top)
	}
	return leads
}

// Terms returns the terms of each polynomial, descending in the order of the basis.
func (b *Basis) Terms() [][]poly.Term[uint64] {
	return slices.AppendSeq(make([][]poly.Term[uint64], 0, b.Len()), b.All())
}

// All yields what Terms returns, one polynomial at a time. Terms take three times the memory of a Basis.
func (b *Basis) All() iter.Seq[[]poly.Term[uint64]] { return termsOf(b.monomials, b.polys) }

// Polys returns the polynomials.
func (b *Basis) Polys() []poly.Sparse[uint64] { return b.collect(b.Terms()) }

func (b *Basis) collect(terms [][]poly.Term[uint64]) []poly.Sparse[uint64] {
	polys := make([]poly.Sparse[uint64], len(terms))
	for i, t := range terms {
		polys[i] = poly.SparseRing[uint64]{Base: b.field, Vars: b.Vars()}.Collect(t)
	}
	return polys
}

func termsOf(t *table, polys []polynomial) iter.Seq[[]poly.Term[uint64]] {
	return func(yield func([]poly.Term[uint64]) bool) {
		exps := make([][]uint32, t.len())
		for _, p := range polys {
			terms := make([]poly.Term[uint64], len(p.mons))
			for j, id := range p.mons {
				if exps[id] == nil {
					exps[id] = t.exp(id)
				}
				terms[j] = poly.Term[uint64]{Coef: p.coefs[j], Exp: exps[id]}
			}
			if !yield(terms) {
				return
			}
		}
	}
}

// NormalForms returns the remainder of each polynomial. One call for many is much faster than many calls.
func (b *Basis) NormalForms(ctx context.Context, polys []poly.Sparse[uint64]) ([]poly.Sparse[uint64], error) {
	e := b.resume(ctx)
	var places []int
	var inputs []int32
	for i, p := range polys {
		if len(p) > 0 {
			input, err := e.addInput(p)
			if err != nil {
				return nil, err
			}
			places, inputs = append(places, i), append(inputs, input)
		}
	}
	reduced, err := e.normalForms(inputs, 0)
	if err != nil {
		return nil, err
	}
	forms := make([]polynomial, len(polys))
	for i, g := range reduced {
		forms[places[i]] = e.polys[g]
	}
	return b.collect(slices.Collect(termsOf(e.monomials, forms))), nil
}
