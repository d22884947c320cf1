package groebner

import (
	"context"
	"errors"
	"slices"

	"github.com/slpc-dev/slpc/algebra/internal/lanes"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
)

const (
	// Lanes is the most primes in one replay. Fewer take as long.
	Lanes = lanes.Primes
	// ReplayBits bounds the primes of a replay: they are below 2^ReplayBits.
	ReplayBits = lanes.PrimeBits
)

// Image is a system modulo a prime.
type Image struct {
	Field ring.Prime
	Polys []poly.Sparse[uint64]
}

// Trace is a computation that can be repeated on a system with the same monomials. It is safe for
// concurrent use.
//
// A replay notices when a pivot vanishes or a term appears that the trace does not have. It does not
// repeat the reductions to zero, so it cannot notice that the system it was learned on was special:
// confirm the outcome by a [Compute] with another prime.
type Trace struct {
	basis   *Basis
	inputs  []poly.Sparse[uint64]
	program *program
	// What learning a quotient continues from.
	recording recording
	polys     int
	results   []int32
}

// Learn is [Compute] that also keeps a trace.
func Learn(ctx context.Context, field ring.Prime, vars int, polys []poly.Sparse[uint64], options Options) (*Trace, error) {
	t := &Trace{inputs: polys}
	basis, e, err := compute(ctx, field, vars, polys, options, &t.recording)
	if err != nil {
		return nil, err
	}
	t.basis, t.polys, t.results = basis, len(e.polys), e.basis
	if t.recording.converted != nil {
		t.results = t.recording.converted.forms
	}
	t.program = newProgram(t.inputs, t.recording, t.polys, t.results)
	return t, nil
}

// Basis returns the basis that was learned.
func (t *Trace) Basis() *Basis { return t.basis }

// Bytes returns the memory that the trace holds, and the memory that each running replay adds.
func (t *Trace) Bytes() (held, replay int64) {
	held, replay = t.program.bytes()
	if b := t.recording.converted; b != nil {
		replay += b.fglmBytes()
	}
	return held, replay
}

// Replay returns the basis of each of up to [Lanes] systems, as one list of coefficients that follows
// the Terms of the learned basis. The list is nil for a system that does not follow the trace.
func (t *Trace) Replay(ctx context.Context, images []Image) ([][]uint64, error) {
	r, err := t.program.run(ctx, images)
	if err != nil {
		return nil, err
	}
	defer r.release()
	bases := make([][]uint64, len(images))
	for lane, image := range images {
		switch b := t.recording.converted; {
		case r.failed[lane]:
		case b == nil:
			bases[lane] = []uint64{}
			for _, g := range t.results {
				for i := lane; i < len(r.polys[g]); i += Lanes {
					bases[lane] = append(bases[lane], r.polys[g][i])
				}
			}
		default:
			polys, err := fglm(ctx, b.fill(nil, image.Field, r.coefs, lane, Lanes), t.basis.options.Order)
			if err != nil {
				return nil, err
			}
			bases[lane] = t.basis.Coefficients(polys)
		}
	}
	return bases, nil
}

// Coefficients lists the coefficients of polynomials, given as by Terms, at the monomials of b's own.
// It returns nil if they have other leading monomials, or a monomial that b lacks.
func (b *Basis) Coefficients(polys [][]poly.Term[uint64]) []uint64 {
	if len(polys) != len(b.polys) {
		return nil
	}
	all := []uint64{}
	for own := range b.All() {
		coefs := align(own, polys[0])
		if coefs == nil || coefs[0] == 0 {
			return nil
		}
		all, polys = append(all, coefs...), polys[1:]
	}
	return all
}

// align returns the coefficients of terms at the monomials of pattern, or nil if they are not a
// subsequence of those.
func align(pattern, terms []poly.Term[uint64]) []uint64 {
	coefs := make([]uint64, len(pattern))
	for i, p := range pattern {
		if len(terms) > 0 && sameExp(terms[0].Exp, p.Exp) {
			coefs[i], terms = terms[0].Coef, terms[1:]
		}
	}
	if len(terms) > 0 {
		return nil
	}
	return coefs
}

// sameExp is quick for images of one system, which share their exponents.
func sameExp(a, b []uint32) bool {
	return len(a) == len(b) && (len(a) == 0 || &a[0] == &b[0] || slices.Equal(a, b))
}

// QuotientTrace is a [Trace] that ends in the quotient algebra.
type QuotientTrace struct {
	program *program
	border  *border
}

// Quotient is [Basis.Quotient] that also returns its trace. The order must be graded.
func (t *Trace) Quotient(ctx context.Context, variables []int) (*Quotient, *QuotientTrace, error) {
	if !t.basis.options.Order.graded(t.basis.Vars()) {
		return nil, nil, errors.New("the trace of a quotient needs a graded order")
	}
	e := t.basis.resume(ctx)
	e.polys, e.basis = make([]polynomial, t.polys), slices.Clone(t.results)
	for i, g := range t.results {
		e.polys[g] = t.basis.polys[i]
	}
	e.trace = &recording{steps: slices.Clone(t.recording.steps), entries: t.recording.entries}
	q, b, err := e.quotient(variables)
	if err != nil {
		return nil, nil, err
	}
	return q, &QuotientTrace{newProgram(t.inputs, *e.trace, len(e.polys), b.forms), b}, nil
}

// Bytes returns the memory that the trace holds, and the memory that each running replay adds.
func (t *QuotientTrace) Bytes() (held, replay int64) {
	held, replay = t.program.bytes()
	return held, replay + 2*t.border.bytes()
}

// Replay returns the quotients of up to [Lanes] systems.
func (t *QuotientTrace) Replay(ctx context.Context, images []Image) (*Quotients, error) {
	r, err := t.program.run(ctx, images)
	if err != nil {
		return nil, err
	}
	return &Quotients{r, t.border, images}, nil
}

// Quotients is the result of a replay, still interleaved.
type Quotients struct {
	replay *replay
	border *border
	images []Image
}

// At returns the quotient of system i, or nil if that does not follow the trace. It is safe for
// concurrent use. It overwrites spare, which is nil or an earlier result for the same trace.
func (q *Quotients) At(i int, spare *Quotient) *Quotient {
	if q.replay.failed[i] {
		return nil
	}
	return q.border.fill(spare, q.images[i].Field, q.replay.coefs, i, Lanes)
}

// Release lets the next replay reuse the memory. At must not be called afterwards.
func (q *Quotients) Release() {
	q.replay.release()
	q.replay = nil
}
