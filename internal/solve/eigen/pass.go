package eigen

import (
	"cmp"
	"context"
	"fmt"

	"github.com/slpc-dev/slpc/algebra/groebner"
	"github.com/slpc-dev/slpc/algebra/matrix"
)

// few is how many missing solutions are cheaper to take from the traces than from eigenvectors.
const few = 8

// sameGuess is the distance at which Newton's method from a guess would most likely repeat a known
// root. A root that this hides, close to another, is left to the traces.
const sameGuess = 1e-9

// pass is a search for the missing solutions at one precision.
type pass[T any] struct {
	*solver
	polisher *polisher[T]
	phase    string
}

// search polishes the known solutions and the estimates, and then tries in turn the eigenvectors of
// multiplication matrices in float64, those at the working precision, and the traces of its powers.
func search[T any](ctx context.Context, s *solver, r reals[T], estimates []estimate) error {
	p := pass[T]{s, newPolisher(r, s.scaled), fmt.Sprintf("solutions found with %v bits", r.bits())}
	if p.polisher == nil {
		return s.countDistinct(ctx)
	}
	known := s.simple.roots
	s.simple, s.multiple = rootSet{}, rootSet{}
	for k := 0; k < len(known); k++ {
		if p.polish(ctx, known[k].at); !known[k].isReal() {
			k++ // its conjugate follows
		}
	}
	if p.polishAll(ctx, estimates); s.done() {
		return nil
	}
	if r.bits() == (doubles{}).bits() && s.options.Hidden == nil {
		if p.fromFloats(ctx, s.bySchurComplement(ctx)) || p.fromFloats(ctx, s.byTruncatedNormalForm(ctx, s.cheapSize())) {
			return nil
		}
	}
	q, err := replay(ctx, s, p.polisher)
	if q == nil {
		p.fromLargerMatrices(ctx)
		return cmp.Or(err, s.countDistinct(ctx))
	}
	if p.fromEigenvectors(ctx, q); s.done() {
		return nil
	}
	if err := s.countDistinct(ctx); err != nil {
		return err
	}
	if s.distinct-len(s.simple.roots) > few && p.affordsPolynomial() {
		for _, start := range p.polisher.precisePoints(ctx, q, s.randomForm(formSize)) {
			p.polish(ctx, start)
		}
	}
	if err := p.fromTraces(ctx, q); err != nil || s.done() {
		return err
	}
	if s.distinct == q.size {
		p.fromLargerMatrices(ctx)
	}
	return ctx.Err()
}

// cheapSize is the most monomials at which a truncated normal form costs less than the eigenvectors.
func (s *solver) cheapSize() int { return max(90, 3*len(s.staircase)) }

// affordableSize is the most at which it costs less than a pass in multiprecision.
func (s *solver) affordableSize() int { return 12 * len(s.staircase) }

// fromLargerMatrices tries, once, the normal forms that are dearer than the trace but stable.
func (p pass[T]) fromLargerMatrices(ctx context.Context) {
	if !p.triedLarger && !p.fromFloats(ctx, p.byToricNormalForm(ctx, p.affordableSize())) {
		p.fromFloats(ctx, p.byTruncatedNormalForm(ctx, p.affordableSize()))
	}
	p.triedLarger = true
}

// fromFloats takes eigenvectors from a quotient, which may be nil, and reports whether all is found.
// It tries another form for as long as that gives simple solutions and only such are missing.
func (p pass[T]) fromFloats(ctx context.Context, q *quotient[float64]) bool {
	for round := 0; q != nil && round < 3; round++ {
		before := len(p.simple.roots)
		p.polishAll(ctx, eigenPoints(ctx, q, q.multiplication(p.randomForm(formSize))))
		if p.done() || len(p.simple.roots) == before || p.countDistinct(ctx) != nil || p.distinct < q.size {
			break
		}
	}
	return p.done()
}

// affordsPolynomial reports whether the characteristic polynomial, which loses a bit or two for
// each solution, may still place its roots at this precision.
func (p pass[T]) affordsPolynomial() bool {
	return float64(2*len(p.staircase)) <= p.polisher.reals.bits()
}

// polish reports whether a start leads to a solution that is new.
func (p pass[T]) polish(ctx context.Context, start vector) bool {
	before := len(p.simple.roots)
	if start != nil && before < len(p.staircase) && ctx.Err() == nil {
		p.simple.add(p.polisher.polish(ctx, start))
		p.options.Progress(p.phase, p.found(), len(p.staircase))
	}
	return len(p.simple.roots) > before
}

func (p pass[T]) polishAll(ctx context.Context, estimates []estimate) {
	for _, guesses := range estimates {
		for _, guess := range guesses {
			// A poor guess may lead to another solution, and then this one is still to be found.
			if p.simple.holds(guess, sameGuess) || p.polish(ctx, vectorOf(guess)) && p.simple.holds(guess, 1e-5) {
				break
			}
		}
	}
}

// fromEigenvectors goes on while it finds solutions and more than a few are missing. In float64 a
// matrix resolves its large eigenvalues best, so every other round inverts it before rounding.
func (p pass[T]) fromEigenvectors(ctx context.Context, q *quotient[T]) {
	r, rounds := p.polisher.reals, 6
	if p.affordsPolynomial() {
		rounds = 1
	}
	short := rounded(q, r.round)
	for round, fruitless := 0, 0; round < rounds && fruitless < 2 && ctx.Err() == nil; round++ {
		before := len(p.simple.roots)
		if missing := cmp.Or(p.distinct, q.size) - before; missing == 0 || missing <= few && (round > 0 || before > 0) {
			return
		}
		m := q.multiplication(p.randomForm(formSize))
		if round%2 == 1 {
			shift := r.FromInt(p.randomForm(formSize)[0])
			for k := range m.Rows {
				m.Set(k, k, r.Add(m.At(k, k), shift))
			}
			var err error
			if m, err = matrix.Inverse(ctx, r, m); err != nil {
				return
			}
		}
		p.polishAll(ctx, eigenPoints(ctx, short, matrix.Dense[float64]{Rows: m.Rows, Cols: m.Cols, Data: mapSlice(m.Data, r.round)}))
		if fruitless++; len(p.simple.roots) > before {
			fruitless = 0
		}
		if !p.done() && p.countDistinct(ctx) != nil {
			return
		}
		if !p.done() && p.distinct-len(p.simple.roots) > max(few, p.distinct/8) {
			p.fromLargerMatrices(ctx)
		}
	}
}

func (p pass[T]) fromTraces(ctx context.Context, q *quotient[T]) error {
	// Each point that is split off costs a few bits.
	missing := p.distinct - len(p.simple.roots)
	if missing <= 0 || float64(2*missing) > p.polisher.reals.bits() {
		return ctx.Err()
	}
	clusters, err := p.polisher.clusters(ctx, q, p.randomForm(formSize), p.simple.roots, missing)
	for _, c := range clusters {
		if c.weight == 1 {
			p.polish(ctx, c.centre)
		} else {
			p.multiple.add(p.polisher.confirm(c, p.clusters))
		}
	}
	p.clusters = clusters
	return cmp.Or(err, ctx.Err())
}

// replay returns the quotient at a precision, or nil if a pivot of the trace rounds to zero.
func replay[T any](ctx context.Context, s *solver, p *polisher[T]) (*quotient[T], error) {
	basis, err := groebner.Apply(ctx, p.Base, s.trace, p.polys)
	if err != nil {
		return nil, ctx.Err()
	}
	return fromGroebner(ctx, p.Base, s.staircase, basis)
}
