package exact

import (
	"context"
	"errors"
	"iter"
	"math/big"
	"slices"

	"github.com/slpc-dev/slpc/algebra/groebner"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/internal/parallel"
)

// BasisSpec says which Gröbner basis is wanted.
type BasisSpec struct {
	Order groebner.Order
	// Degree, if positive, truncates the basis.
	Degree int
	// Eliminate keeps only the polynomials that are free of that many first variables, and drops their
	// exponents. The order must have a block that ends there.
	Eliminate int
}

func (s BasisSpec) validate(vars int) error {
	if err := s.Order.Validate(vars); err != nil {
		return err
	}
	end := 0
	for _, size := range s.Order.Blocks {
		if end < s.Eliminate {
			end += size
		}
	}
	if end != s.Eliminate && s.Eliminate != vars {
		return errors.New("the order does not eliminate those variables")
	}
	return nil
}

func (s BasisSpec) engine(options Options, phase string) groebner.Options {
	engine := options.engine(phase)
	engine.Order, engine.Degree = s.Order, s.Degree
	return engine
}

// kept yields the polynomials that are wanted, which are the first, without the eliminated variables.
func (s BasisSpec) kept(basis *groebner.Basis) iter.Seq[[]poly.Term[uint64]] {
	return func(yield func([]poly.Term[uint64]) bool) {
		for p := range basis.All() {
			if slices.ContainsFunc(p[0].Exp[:s.Eliminate], func(e uint32) bool { return e > 0 }) {
				return
			}
			for i := range p {
				p[i].Exp = p[i].Exp[s.Eliminate:]
			}
			if !yield(p) {
				return
			}
		}
	}
}

// Basis is a reduced Gröbner basis: monic polynomials by ascending leading monomial, each with its
// terms in descending order. One of the two fields is used, as the characteristic is 0 or not.
type Basis struct {
	Rational [][]poly.Term[*big.Rat]
	Modular  iter.Seq[[]poly.Term[uint64]]
}

// Groebner returns the reduced basis of a system.
func Groebner(ctx context.Context, system System, spec BasisSpec, options Options) (*Basis, error) {
	if err := errors.Join(system.validate(), spec.validate(system.Vars)); err != nil {
		return nil, err
	}
	if system.Char == 0 {
		if err := options.claim(system, &spec); err != nil {
			return nil, err
		}
		return persist(ctx, system, options, func(primes *primeSource) (*Basis, error) {
			return rationalBasis(ctx, system, spec, options, primes)
		})
	}
	image, err := system.native()
	if err != nil {
		return nil, err
	}
	basis, err := groebner.Compute(ctx, image.Field, system.Vars, image.Polys, spec.engine(options, "basis"))
	if err != nil {
		return nil, err
	}
	return &Basis{Modular: spec.kept(basis)}, nil
}

func rationalBasis(ctx context.Context, system System, spec BasisSpec, options Options, primes *primeSource) (*Basis, error) {
	fresh, teacher := primes.pair(options)
	job := &Job{Spec: Spec{System: system, Prime: teacher.Field.P(), Selection: options.Selection, Basis: &spec}, options: options}
	lesson := aside(ctx, options, func(ctx context.Context, options Options) (*plan, error) {
		return learnBasis(ctx, teacher, system.Vars, spec, options)
	})
	defer lesson.abandon()
	reference, err := groebner.Compute(ctx, fresh.Field, system.Vars, fresh.Polys, spec.engine(lesson.rest, "basis"))
	if err != nil {
		return nil, err
	}
	plan, err := lesson.wait()
	if err != nil {
		return nil, err
	}
	job.plan = plan
	coefs := plan.basis.Coefficients(reference.Terms())
	if coefs == nil {
		return nil, errUnlucky
	}
	shape := slices.Collect(spec.kept(plan.basis))
	if len(shape) == 0 {
		return &Basis{}, nil
	}
	lengths := make([]int, len(shape))
	for i, p := range shape {
		lengths[i] = len(p)
	}
	l, err := lift(ctx, job, primes, func() *lifter { return newLifter(fresh.Field, coefs, lengths, 0, options.Threads) })
	if err != nil {
		return nil, err
	}
	basis := &Basis{Rational: make([][]poly.Term[*big.Rat], len(shape))}
	return basis, parallel.For(ctx, options.Threads, len(shape), func(ctx context.Context, i int) error {
		g, denominator := l.groups[i], big.NewInt(1)
		for j, term := range shape[i] {
			if err := ctx.Err(); err != nil {
				return err
			}
			if g.growth[j] != nil {
				denominator.Mul(denominator, g.growth[j])
			}
			basis.Rational[i] = append(basis.Rational[i], poly.Term[*big.Rat]{Coef: new(big.Rat).SetFrac(g.numerators[j], denominator), Exp: term.Exp})
		}
		return nil
	})
}

func learnBasis(ctx context.Context, image groebner.Image, vars int, spec BasisSpec, options Options) (*plan, error) {
	trace, err := groebner.Learn(ctx, image.Field, vars, image.Polys, spec.engine(options, "trace"))
	if err != nil {
		return nil, err
	}
	p := &plan{basis: trace.Basis()}
	for terms := range spec.kept(p.basis) {
		p.count += len(terms)
	}
	p.held, p.running = trace.Bytes()
	p.replay = func(ctx context.Context, systems []groebner.Image) (finish, error) {
		coefs, err := trace.Replay(ctx, systems)
		return func(_ context.Context, i int) ([]uint64, error) {
			if len(coefs[i]) > p.count {
				return slices.Clone(coefs[i][:p.count]), nil
			}
			return coefs[i], nil
		}, err
	}
	return p, nil
}

// Polys returns the basis with rational coefficients, whatever the characteristic.
func (b *Basis) Polys() [][]poly.Term[*big.Rat] {
	if b.Modular == nil {
		return b.Rational
	}
	var polys [][]poly.Term[*big.Rat]
	for p := range b.Modular {
		polys = append(polys, asRationals(p))
	}
	return polys
}
