package geometry

import "slices"

// binomial returns C(a+b, a), the number of monomials of degree at most a in b variables.
func binomial(a, b int) float64 {
	count := 1.0
	for k := 1; k <= min(a, b); k++ {
		count = count * float64(max(a, b)+k) / float64(k)
	}
	return count
}

// maxMonomials keeps counts exact in the arithmetic of [binomial].
const maxMonomials = 1 << 40

// A ranking numbers the monomials up to some degree, from 0 for 1. The order is graded and
// respects products.
type ranking [][]int64

func newRanking(vars, degree int) ranking {
	r := make(ranking, vars)
	for i := range r {
		r[i] = make([]int64, degree+1)
		for d := range degree {
			r[i][d+1] = int64(binomial(d, vars-i))
		}
	}
	return r
}

// of returns the number of the product of two monomials.
func (r ranking) of(a, b []uint32) (rank int64) {
	var degree uint32
	for i, below := range slices.Backward(r) {
		degree += a[i] + b[i]
		rank += below[degree]
	}
	return rank
}

// monomials lists the exponents of degree at most the given one, in the order of a ranking.
func monomials(vars, degree int) (all [][]uint32) {
	if vars == 0 {
		return [][]uint32{{}}
	}
	tails := monomials(vars-1, degree)
	for d := range uint32(degree + 1) {
		for _, tail := range tails {
			if total(tail) > d {
				break
			}
			all = append(all, append([]uint32{d - total(tail)}, tail...))
		}
	}
	return all
}

func total(exponents []uint32) (sum uint32) {
	for _, e := range exponents {
		sum += e
	}
	return sum
}
