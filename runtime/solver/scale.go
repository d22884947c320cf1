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

// level returns the binary exponent of a term where each variable is its unit.
func (s *scaling) level(term int, coefficient float64) int {
	_, e := math.Frexp(coefficient)
	return e + s.weight(term)
}

// leadingLevels returns the two highest levels among the terms of a polynomial.
func (s *scaling) leadingLevels(i int, coefficients []float64) (first, second int) {
	first, second = math.MinInt32, math.MinInt32
	for term := s.starts[i]; term < s.starts[i+1]; term++ {
		if coefficients[term] != 0 {
			level := s.level(term, coefficients[term])
			first, second = max(first, level), max(second, min(first, level))
		}
	}
	return first, second
}

// balance finds the units in which the coefficients of each equation are most alike.
func (s *scaling) balance(coefficients []float64) {
	clear(s.units)
	s.fit(coefficients, false)
	copy(s.balanced, s.units)
}

// fit changes the units so that the terms of each equation, or only its two largest, are most alike,
// by least squares on their levels.
func (s *scaling) fit(coefficients []float64, onlyLeading bool) {
	n := s.Variables
	for v, row := range s.normal {
		clear(row)
		row[v] = 0x1p-20 // a direction that no equation fixes keeps its unit
	}
	for i := range s.Equations {
		clear(s.mean)
		count, lowest := 0.0, math.MinInt32
		if onlyLeading {
			_, lowest = s.leadingLevels(i, coefficients)
		}
		for term := s.starts[i]; term < s.starts[i+1]; term++ {
			level := s.level(term, coefficients[term])
			if coefficients[term] == 0 || level < lowest {
				continue
			}
			// Welford's update of the mean and the covariance.
			count++
			for v, e := range s.exponents[term*n:][:n] {
				s.centred[v] = float64(e) - s.mean[v]
			}
			s.centred[n] = float64(level) - s.mean[n]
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
		s.units[v] -= int(math.Round(max(-2000, min(2000, s.normal[v][n]))))
	}
}

// apply writes the coefficients in the current units, with the largest of each polynomial near 1.
// It reports false if one underflows.
func (s *scaling) apply(scaled, coefficients []float64) bool {
	for i, end := range s.starts[1:] {
		top, _ := s.leadingLevels(i, coefficients)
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
