package solver

import "math"

// scaling measures each variable in a unit that is a power of two, so that nothing is rounded.
type scaling struct {
	*tables
	balanced, units []int // binary exponents
	normal          [][]float64
	mean, centred   []float64
}

func newScaling(t *tables) scaling {
	n := t.Variables
	return scaling{t, make([]int, n), make([]int, n), grid[float64](n, n+1), make([]float64, n+1), make([]float64, n+1)}
}

// logarithm loads centred with the exponents of a term and of its coefficient, less mean.
func (s *scaling) logarithm(term int, coefficient float64) {
	n := s.Variables
	for v, e := range s.exponents[term*n:][:n] {
		s.centred[v] = float64(e) - s.mean[v]
	}
	_, e := math.Frexp(coefficient)
	s.centred[n] = float64(e) - s.mean[n]
}

// balance finds the units in which the coefficients of each equation are most alike, by least
// squares on their logarithms.
func (s *scaling) balance(coefficients []float64) {
	n := s.Variables
	for v, row := range s.normal {
		clear(row)
		row[v] = 0x1p-20 // a direction that no equation fixes keeps the unit 1
	}
	for i := range s.Equations {
		clear(s.mean)
		count := 0.0
		for term := s.starts[i]; term < s.starts[i+1]; term++ {
			if coefficients[term] == 0 {
				continue
			}
			// Welford's update of the mean and the covariance.
			count++
			s.logarithm(term, coefficients[term])
			for v, row := range s.normal {
				subtract(row, s.centred[v]*(1/count-1), s.centred)
			}
			subtract(s.mean, -1/count, s.centred)
		}
	}
	for v := range n {
		eliminate(s.normal[v:], v)
	}
	for v := n - 1; v >= 0; v-- {
		for _, row := range s.normal[:v] {
			subtract(row[n:], row[v], s.normal[v][n:])
		}
		s.balanced[v] = -int(math.Round(max(-2000, min(2000, s.normal[v][n]))))
	}
}

// apply writes the coefficients in the current units, with the largest of each polynomial near 1.
// It reports false if one underflows.
func (s *scaling) apply(scaled, coefficients []float64) bool {
	for i, end := range s.starts[1:] {
		top := math.MinInt32
		for term := s.starts[i]; term < end; term++ {
			if _, e := math.Frexp(coefficients[term]); coefficients[term] != 0 {
				top = max(top, e+s.weight(term))
			}
		}
		for term := s.starts[i]; term < end; term++ {
			scaled[term] = 0
			if coefficients[term] != 0 {
				if scaled[term] = math.Ldexp(coefficients[term], s.weight(term)-top); math.Abs(scaled[term]) < 0x1p-1022 {
					return false
				}
			}
		}
	}
	return true
}

func (s *scaling) weight(term int) (sum int) {
	for v, e := range s.exponents[term*s.Variables:][:s.Variables] {
		sum += int(e) * s.units[v]
	}
	return sum
}

func ldexp(a complex128, e int) complex128 {
	return complex(math.Ldexp(real(a), e), math.Ldexp(imag(a), e))
}
