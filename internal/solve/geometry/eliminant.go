package geometry

import (
	"fmt"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/etale"
	"github.com/slpc-dev/slpc/internal/solve/kronecker"
)

// MaxEquationTerms bounds C(degree + dimension + 1, degree), the terms of a component's equation.
const MaxEquationTerms = 1 << 18

func (f frame) checkSize() error {
	if binomial(f.degree, f.dimension+1) > MaxEquationTerms {
		return fmt.Errorf("the equations of a component of dimension %d and degree %d pass the limit of %d terms",
			f.dimension, f.degree, MaxEquationTerms)
	}
	return nil
}

// interpolate returns the minimal polynomial of each eliminant over the free forms, with a
// coefficient for each monomial in the eliminant and those forms. Its values on a fibre are a
// characteristic polynomial, and its total degree is the component's, so a simplex of fibres will do.
func (d *decomposer) interpolate(f frame, witness *kronecker.Fibre) ([][]uint64, error) {
	if err := f.checkSize(); err != nil {
		return nil, err
	}
	indices, starts, width := monomials(f.dimension, f.degree), kronecker.RandomVector(d.field, d.random, f.dimension), f.degree+1
	table := make([][]uint64, len(indices))
	fibres := grid{decomposer: d, frame: f, starts: starts, indices: indices, visit: func(place int, points *kronecker.Fibre) error {
		table[place] = nil
		algebra := points.Algebra()
		for _, form := range f.eliminants {
			c, _, err := etale.Project[uint64](d.ctx, d.field, algebra, points.Combination(mapped(form, d.field.FromBig)), nil)
			if err != nil {
				return err
			}
			table[place] = append(table[place], c...)
		}
		return nil
	}}
	if err := fibres.run(witness); err != nil {
		return nil, err
	}
	interpolateSimplex(d.field, indices, starts, table)

	rank, one := newRanking(f.dimension+1, f.degree), make([]uint32, f.dimension+1)
	equations := make([][]uint64, len(f.eliminants))
	for e := range equations {
		equations[e] = make([]uint64, int(binomial(f.degree, f.dimension+1)))
		for g, index := range indices {
			for power, c := range table[g][e*width:][:width] {
				if power+int(total(index)) <= f.degree {
					equations[e][rank.of(append([]uint32{uint32(power)}, index...), one)] = c
				} else if c != 0 {
					return nil, kronecker.ErrUnlucky
				}
			}
		}
	}
	if _, off := split(witness, f.equations(mapped(equations, wholes))); off.Len() > 0 {
		return nil, kronecker.ErrUnlucky
	}
	return equations, nil
}

// node returns the point of a simplex that has the given index.
func node(field ring.Prime, starts []uint64, index []uint32) []uint64 {
	values := make([]uint64, len(index))
	for i, k := range index {
		values[i] = field.Add(starts[i], field.FromInt(int64(k)))
	}
	return values
}

// interpolateSimplex turns the values of several polynomials at starts + grid[g] into their
// coefficients at the exponents grid[g]. Divided differences along every axis give Newton's form,
// which is then multiplied out along every axis.
func interpolateSimplex(field ring.Prime, grid [][]uint32, starts []uint64, table [][]uint64) {
	degree := int(total(grid[len(grid)-1]))
	rank := newRanking(len(starts), degree)
	eachLine := func(visit func(axis int, line [][]uint64)) {
		for axis := range starts {
			step := make([]uint32, len(starts))
			for _, index := range grid {
				var line [][]uint64
				for step[axis] = 0; index[axis] == 0 && int(total(index)+step[axis]) <= degree; step[axis]++ {
					line = append(line, table[rank.of(index, step)])
				}
				visit(axis, line)
			}
		}
	}
	eachLine(func(_ int, line [][]uint64) {
		for order := 1; order < len(line); order++ {
			scale := field.Inv(field.FromInt(int64(order)))
			for k := len(line) - 1; k >= order; k-- {
				for i, previous := range line[k-1] {
					line[k][i] = field.Mul(scale, field.Sub(line[k][i], previous))
				}
			}
		}
	})
	eachLine(func(axis int, line [][]uint64) {
		for order := len(line) - 2; order >= 0; order-- {
			root := field.Add(starts[axis], field.FromInt(int64(order)))
			for k := order; k+1 < len(line); k++ {
				field.Axpy(line[k], field.Neg(root), line[k+1])
			}
		}
	})
}
