package kronecker

import (
	"context"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/circuit"
)

// Fibre is a finite set of points over a prime field, one for each root of Minimal, which is monic
// and squarefree. A function on the points is a polynomial modulo Minimal.
type Fibre struct {
	Field   ring.Prime
	Minimal []uint64
	// Values has the coordinates.
	Values [][]uint64
	// Multiplicity is the function whose value at a point is its multiplicity.
	Multiplicity []uint64
}

// Len returns the number of points.
func (f *Fibre) Len() int { return len(f.Minimal) - 1 }

// Simple reports whether every point has multiplicity 1.
func (f *Fibre) Simple() bool {
	return f.Len() == 0 || len(f.Multiplicity) == 1 && f.Multiplicity[0] == 1
}

// Degree returns the number of points, counted with multiplicity.
func (f *Fibre) Degree() int {
	sums, _ := f.polys().PowerSums(f.Minimal, f.Len())
	return int(f.Field.Dot(f.Multiplicity, f.polys().Padded(sums, f.Len())))
}

// Algebra returns the ring of functions on the points, of which there must be one at least.
func (f *Fibre) Algebra() poly.Quotient[uint64] {
	a, _ := poly.NewQuotient[uint64](f.Field, f.Minimal)
	return a
}

func (f *Fibre) polys() poly.Euclidean[uint64] { return poly.OverField[uint64](f.Field) }

// Split separates the points where all the functions vanish from the others.
func (f *Fibre) Split(functions ...[]uint64) (zero, others *Fibre) {
	r, common := f.polys(), f.Minimal
	for _, g := range functions {
		common = r.GCD(common, g)
	}
	return f.restrict(common), f.restrict(r.Quo(f.Minimal, common))
}

func (f *Fibre) restrict(factor []uint64) *Fibre {
	if len(factor) == len(f.Minimal) {
		return f
	}
	r := f.polys()
	part := &Fibre{Field: f.Field, Minimal: factor, Multiplicity: r.Rem(f.Multiplicity, factor)}
	for _, v := range f.Values {
		part.Values = append(part.Values, r.Rem(v, factor))
	}
	return part
}

// Combination returns the function that is the sum of form[i] times coordinate i.
func (f *Fibre) Combination(form []uint64) []uint64 {
	sum := make([]uint64, f.Len())
	for i, v := range f.Values {
		f.Field.Axpy(sum, form[i], v)
	}
	return f.polys().Trim(sum)
}

// eval returns gates as functions on a fibre whose coordinates are the system's inputs.
func (f *Fibre) eval(ctx context.Context, system *circuit.System[uint64], gates []int, o Options) ([][]uint64, error) {
	m, err := newMachine(ctx, system, f, gates, 1, o)
	if err != nil {
		return nil, err
	}
	return m.read(gates...), nil
}
