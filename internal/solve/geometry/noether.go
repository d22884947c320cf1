package geometry

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/solve/kronecker"
	"github.com/slpc-dev/slpc/internal/solve/problem"
)

// Forms are tried as plain unknowns plainAttempts times, and then with growing coefficients.
const (
	plainAttempts = 12
	formAttempts  = 60
)

func (d *decomposer) small(span int64) int64 { return d.random.Int64N(2*span+1) - span }

// freeForms returns the first of ever less simple candidates that accept takes. Each form is an
// unknown plus a combination of the unknowns in others.
func (d *decomposer) freeForms(count int, accept func(forms [][]int64, span int64) (bool, error)) (forms [][]int64, others []int, err error) {
	n := len(d.system.Coordinates)
	// The unknowns that linear equations leave free come first.
	order := slices.Clone(d.system.Free)
	for i := range n {
		if !slices.Contains(order, i) {
			order = append(order, i)
		}
	}
	for attempt := range formAttempts {
		span := int64(1) << (max(attempt-plainAttempts, 0) / 3)
		forms, others = nil, order[count:]
		for _, i := range slices.Sorted(slices.Values(order[:count])) {
			form := unitForm(n, i)
			for _, j := range others {
				if attempt >= plainAttempts && slices.Contains(d.system.Free, j) {
					form[j] = d.small(span)
				}
			}
			forms = append(forms, form)
		}
		if ok, err := accept(forms, span); ok || err != nil {
			return forms, slices.Sorted(slices.Values(others)), err
		}
		d.random.Shuffle(d.system.Inputs(), func(i, j int) { order[i], order[j] = order[j], order[i] })
	}
	return nil, nil, kronecker.ErrUnlucky
}

// choose fills in the frame of a component and returns its witness. A fibre with as many points as
// the degree shows that no point escapes to infinity over the free forms.
func (d *decomposer) choose(f *frame, points *kronecker.Fibre) (witness *kronecker.Fibre, err error) {
	if f.dimension > 0 {
		var others []int
		f.free, others, err = d.freeForms(f.dimension, func(forms [][]int64, span int64) (_ bool, err error) {
			f.at = mapped(forms, func([]int64) int64 { return d.small(8 * span) })
			points, err = d.fibre(f.degree, d.residues(forms), kronecker.Residues(d.field, f.at), d.parts)
			return points != nil, err
		})
		if err != nil {
			return nil, err
		}
		d.chooseEliminants(f, others)
	}
	f.separating, witness, err = points.Separated(d.ctx, d.random)
	return witness, err
}

// chooseEliminants picks the forms whose minimal polynomials are the equations. Those of the n - r
// other unknowns cut out a set of dimension r. Each further random form, with coefficients from R
// values, lowers the dimension of what is too much, so r + 1 of them leave nothing but with a
// probability below 2·degree^(n+1)/R.
func (d *decomposer) chooseEliminants(f *frame, others []int) {
	n := len(d.system.Coordinates)
	for _, i := range others {
		f.eliminants = append(f.eliminants, bigForm(unitForm(n, i)))
	}
	if len(others) < 2 || f.degree == 1 {
		// Nothing is too much for a hypersurface or a linear space.
		for len(f.eliminants) <= n {
			f.eliminants = append(f.eliminants, bigForm(make([]int64, n)))
			if len(others) > 0 {
				f.eliminants[len(f.eliminants)-1] = f.eliminants[0]
			}
		}
		return
	}
	spurious, count := 1+float64(n+1)*math.Log2(float64(f.degree)), n+1
	bits := int(spurious) + 31
	if d.problem.Characteristic() != 0 {
		size := math.Log2(float64(d.field.P()))
		bits, count = int(size), count+int(max(math.Ceil((spurious+20-size)/max(size-math.Log2(float64(f.degree)), 1)), 0))
	}
	for len(f.eliminants) < count {
		form := bigForm(make([]int64, n))
		for _, i := range others {
			for left := bits; left > 0; left -= 32 {
				width := uint(min(left, 32))
				form[i].Lsh(form[i], width).Add(form[i], big.NewInt(d.random.Int64N(1<<width)))
			}
		}
		f.eliminants = append(f.eliminants, form)
	}
}

// Noether returns as many linear forms as the dimension, over whose values the closure of a set of
// solutions is finite: every unknown is integral over them. It is nil for a finite set.
func Noether(ctx context.Context, p *problem.Problem, o Options) ([][]int64, error) {
	d, err := discover(ctx, p, false, o)
	if err != nil || len(d.parts) == 0 || d.parts[0].dimension == 0 {
		return nil, err
	}
	forms, _, err := d.freeForms(d.parts[0].dimension, func(forms [][]int64, _ int64) (bool, error) {
		// A smaller component is finite over the forms if it is so over some combinations of them.
		for k, part := range d.parts {
			combinations := make([][]uint64, part.dimension)
			for i := range combinations {
				combinations[i] = make([]uint64, len(p.Unknowns))
				for _, form := range d.residues(forms) {
					ring.Axpy(d.field, combinations[i], d.random.Uint64N(d.field.P()), form)
				}
			}
			points, err := d.fibre(part.degree, combinations, kronecker.RandomVector(d.field, d.random, part.dimension), d.parts[:k])
			if points == nil {
				return false, err
			}
		}
		return true, nil
	})
	return forms, err
}
