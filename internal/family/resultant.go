package family

import (
	"cmp"
	"fmt"
	"maps"
	"math/bits"
	"slices"
	"strings"
)

// exponents holds those of a0..am and then b0..bn.
type exponents [24]uint8

// Resultant returns the expanded resultant of generic polynomials of degrees m and n, on one line, in
// their coefficients a0..am and b0..bn. m + n is at most 22.
func Resultant(m, n int) string {
	determinant := sylvester(m, n)
	var text strings.Builder
	for _, e := range slices.SortedFunc(maps.Keys(determinant), compareFromLast) {
		coef := determinant[e]
		var factors []string
		if size := max(coef, -coef); size > 1 {
			factors = append(factors, fmt.Sprint(size))
		}
		for i, exponent := range e {
			if exponent > 0 && i <= m {
				factors = append(factors, power(fmt.Sprint("a", i), int(exponent)))
			} else if exponent > 0 {
				factors = append(factors, power(fmt.Sprint("b", i-m-1), int(exponent)))
			}
		}
		if coef != 0 {
			text.WriteString(fmt.Sprintf("%+d", coef)[:1] + strings.Join(factors, "*"))
		}
	}
	return strings.TrimPrefix(text.String(), "+") + "\n"
}

func compareFromLast(a, b exponents) int {
	for i := len(a) - 1; i > 0; i-- {
		if a[i] != b[i] {
			return cmp.Compare(a[i], b[i])
		}
	}
	return cmp.Compare(a[0], b[0])
}

// sylvester expands the determinant a row at a time, keeping a minor for each set of columns taken.
// Rows go in the order of their first columns, so that a minor that skips a column is dropped early.
func sylvester(m, n int) map[exponents]int64 {
	type row struct{ shift, degree, first int }
	var rows []row
	sign := int64(1)
	for shift := range max(m, n) {
		if shift < n {
			rows = append(rows, row{shift, m, 0})
			sign *= 1 - 2*int64(min(shift, m)%2) // it has passed that many rows of the second polynomial
		}
		if shift < m {
			rows = append(rows, row{shift, n, m + 1})
		}
	}
	minors := map[uint]map[exponents]int64{0: {{}: sign}}
	for _, r := range rows {
		grown := map[uint]map[exponents]int64{}
		for taken, minor := range minors {
			for d := 0; d <= r.degree && bits.TrailingZeros(^taken) >= r.shift; d++ {
				column := r.shift + r.degree - d
				if taken>>column&1 == 1 {
					continue
				}
				key := taken | 1<<column
				if grown[key] == nil {
					grown[key] = map[exponents]int64{}
				}
				for e, coef := range minor {
					e[r.first+d]++
					grown[key][e] += coef * int64(1-2*(bits.OnesCount(taken>>column)%2))
				}
			}
		}
		minors = grown
	}
	return minors[1<<(m+n)-1]
}
