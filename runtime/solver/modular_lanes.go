package solver

import "math/bits"

// ModularKernel is a [Kernel] on residues. The reciprocal of zero is zero.
type ModularKernel func(out, in [][]uint64)

// ModularStages are the kernels that find the points in a field, by way of the eigenvalues of an
// action matrix. A gauge is zero in a lane where the kernel has divided by zero.
type ModularStages struct {
	// Roots is the size of the action matrix. Forms counts the values that Lift needs of it.
	Roots, Forms int
	// Eliminate: coefficients → monic characteristic polynomial without its last coefficient, forms.
	// The first form is a gauge.
	Eliminate ModularKernel
	// Square: polynomial, r, bit → r² times the variable to the power of the bit, modulo the polynomial.
	Square ModularKernel
	// Lift: eigenvalue, forms → variables, gauge.
	Lift ModularKernel
}

// modularLanes holds every value that passes between kernels, for a fixed number of lanes.
type modularLanes struct {
	parameters, prepared, eliminated, power [][]uint64
	// The inputs of Square for each value of the bit, and of Lift.
	squared [2][][]uint64
	lifting [][]uint64
	// roots holds the eigenvalues of each lane, and lifted the outputs of Lift for each in turn.
	roots  [][]uint64
	lifted [][][]uint64
}

func newModularLanes(t *tables, s *ModularStages, width int) *modularLanes {
	l := &modularLanes{parameters: grid[uint64](max(t.Parameters, 1), width), prepared: grid[uint64](len(t.monomials)+1, width)}
	if s == nil {
		return l
	}
	d := s.Roots
	l.eliminated, l.power, l.roots = grid[uint64](d+s.Forms, width), grid[uint64](d, width), grid[uint64](width, d)
	for bit, row := range grid[uint64](2, width) {
		spread(row, uint64(bit))
		l.squared[bit] = append(append(l.eliminated[:d:d], l.power...), row)
	}
	l.lifting = append(grid[uint64](1, width), l.eliminated[d:]...)
	for range d {
		l.lifted = append(l.lifted, grid[uint64](t.Variables+1, width))
	}
	return l
}

// run computes the coefficients and, for the first n lanes, the candidates for solutions.
func (s *Modular) run(w *modularWork, l *modularLanes, n int) {
	s.Coefficients(l.prepared, l.parameters)
	if s.Stages == nil {
		return
	}
	s.Stages.Eliminate(l.eliminated, l.prepared[:len(l.prepared)-1])
	// The roots in the field are those that the polynomial shares with t^p - t.
	for _, row := range l.power {
		clear(row)
	}
	spread(l.power[0], 1)
	for bit := bits.Len64(s.Prime) - 1; bit >= 0; bit-- {
		s.Stages.Square(l.power, l.squared[s.Prime>>bit&1])
	}
	most, d := 0, s.Stages.Roots
	for lane := range n {
		f, power := w.scratch[0][:d+1], w.scratch[1][:d]
		for k := range power {
			f[k], power[k] = l.eliminated[k][lane], l.power[k][lane]
		}
		f[d] = 1
		l.roots[lane] = w.finder.split(l.roots[lane][:0], w.finder.gcd(f, power, 1))
		most = max(most, len(l.roots[lane]))
	}
	for index := range most {
		for lane, roots := range l.roots[:n] {
			if index < len(roots) {
				l.lifting[0][lane] = roots[index]
			}
		}
		s.Stages.Lift(l.lifted[index], l.lifting)
	}
}

// collect keeps the candidates of a lane, and reports whether each eigenvalue gave just one solution.
func (w *modularWork) collect(l *modularLanes, lane int) bool {
	if l.eliminated == nil || l.eliminated[len(l.power)][lane] == 0 {
		return false
	}
	for index, rows := range l.lifted[:len(l.roots[lane])] {
		for v := range w.point {
			w.point[v] = rows[v][lane]
		}
		if w.consider(); rows[len(w.point)][lane] == 0 || len(w.points) != (index+1)*w.t.Unknowns {
			return false
		}
	}
	return true
}
