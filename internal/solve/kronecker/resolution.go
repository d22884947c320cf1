package kronecker

import (
	"context"
	"math/rand/v2"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/algebra/rur"
	"github.com/slpc-dev/slpc/internal/circuit"
	"github.com/slpc-dev/slpc/internal/etale"
)

// InCoordinates returns the same points with the user's unknowns, not the system's inputs, as coordinates.
func (f *Fibre) InCoordinates(ctx context.Context, system *circuit.System[uint64], o Options) (*Fibre, error) {
	values, err := f.eval(ctx, system, system.Coordinates, o)
	return &Fibre{f.Field, f.Minimal, values, f.Multiplicity}, err
}

// Residues returns the images of integers.
func Residues(field ring.Prime, integers []int64) []uint64 {
	residues := make([]uint64, len(integers))
	for i, c := range integers {
		residues[i] = field.FromInt(c)
	}
	return residues
}

// WithRoot returns the same points as the roots of the minimal polynomial of a linear form, or nil
// if the form does not separate them.
func (f *Fibre) WithRoot(ctx context.Context, form []int64) (*Fibre, error) {
	r, a, u := f.polys(), f.Algebra(), f.Combination(Residues(f.Field, form))
	functions := append([][]uint64{f.Multiplicity}, f.Values...)
	moved := &Fibre{Field: f.Field}
	if len(u) == 2 {
		// An affine change of the root, as with one unknown, is a substitution.
		slope := f.Field.Inv(u[1])
		root := []uint64{f.Field.Neg(f.Field.Mul(u[0], slope)), slope}
		for i, g := range functions {
			functions[i] = r.Compose(g, root)
		}
		moved.Minimal = r.Monic(r.Compose(f.Minimal, root))
	} else {
		var err error
		if moved.Minimal, functions, err = etale.Project[uint64](ctx, f.Field, a, u, functions); err != nil {
			return nil, err
		}
		a = moved.Algebra()
		scale, ok := a.Div(a.One(), r.Derivative(moved.Minimal))
		if !ok {
			return nil, nil
		}
		for i, g := range functions {
			functions[i] = a.Mul(scale, g)
		}
	}
	moved.Multiplicity, moved.Values = functions[0], functions[1:]
	return moved, nil
}

// Separated is [Fibre.WithRoot] for a form that it chooses. Small coefficients give short numbers
// over Q, so it tries the last coordinate and then random forms from a growing range.
func (f *Fibre) Separated(ctx context.Context, random *rand.Rand) (form []int64, moved *Fibre, err error) {
	form = make([]int64, len(f.Values))
	if len(form) > 0 {
		form[len(form)-1] = 1
	}
	for attempt := range 48 {
		if moved, err = f.WithRoot(ctx, form); moved != nil || err != nil {
			return form, moved, err
		}
		span := int64(4) << min(attempt, 24)
		for i := range form {
			form[i] = random.Int64N(2*span+1) - span
		}
	}
	return nil, nil, smallField(f.Field, f.Len())
}

// Representation returns the points, whose root is the value of the form, as the exact solvers give them.
func (f *Fibre) Representation(form []int64) *rur.Representation[uint64] {
	r, a := f.polys(), f.Algebra()
	rep := &rur.Representation[uint64]{Form: Residues(f.Field, form), Minimal: f.Minimal}
	for _, v := range f.Values {
		rep.Numerators, rep.Denominators = append(rep.Numerators, a.Mul(v, r.Derivative(f.Minimal))), append(rep.Denominators, 1)
	}
	rest := &Fibre{Field: f.Field, Minimal: f.Minimal, Multiplicity: f.Multiplicity}
	for m := 1; rest.Len() > 0; m++ {
		var part *Fibre
		if part, rest = rest.Split(r.Sub(rest.Multiplicity, r.FromInt(int64(m)))); part.Len() > 0 {
			rep.Factors = append(rep.Factors, rur.Factor[uint64]{Multiplicity: m, Poly: part.Minimal})
		}
	}
	return rep
}

// Groups lists the minimal polynomial and the numerators, all of full length, for reconstruction.
func Groups(field ring.Prime, rep *rur.Representation[uint64]) [][]uint64 {
	groups := [][]uint64{rep.Minimal}
	for _, w := range rep.Numerators {
		groups = append(groups, poly.Over[uint64](field).Padded(w, rep.Distinct()))
	}
	return groups
}
