package parametric

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// monomial holds one byte for the exponent of each variable.
type monomial string

func unit(n int) monomial { return monomial(make([]byte, n)) }

func (m monomial) degree() (sum int) {
	for v := range len(m) {
		sum += int(m[v])
	}
	return sum
}

func (m monomial) times(other monomial) monomial {
	product := []byte(m)
	for v := range product {
		product[v] += other[v]
	}
	return monomial(product)
}

// shifted adds by to the exponent of variable v.
func (m monomial) shifted(v, by int) monomial {
	product := []byte(m)
	product[v] += byte(by)
	return monomial(product)
}

// firstVariable returns -1 for the monomial 1.
func (m monomial) firstVariable() int {
	return slices.IndexFunc([]byte(m), func(e byte) bool { return e > 0 })
}

// odd returns the mask of the variables with an odd exponent.
func (m monomial) odd() (mask uint64) {
	for v := range len(m) {
		mask |= uint64(m[v]&1) << v
	}
	return mask
}

func (m monomial) format(names []string) string {
	var factors []string
	for v, name := range names {
		if m[v] == 1 {
			factors = append(factors, name)
		} else if m[v] > 1 {
			factors = append(factors, fmt.Sprintf("%s^%d", name, m[v]))
		}
	}
	return strings.Join(factors, "*")
}

func flatten(monomials ...monomial) (exponents []uint16) {
	for _, m := range monomials {
		for v := range len(m) {
			exponents = append(exponents, uint16(m[v]))
		}
	}
	return exponents
}

// order is a weighted degree order, with ties broken in reverse: variables lists the smallest first.
type order struct{ weights, variables []int }

func grevlex(n int) order {
	o := order{weights: slices.Repeat([]int{1}, n)}
	for v := range n {
		o.variables = append(o.variables, n-1-v)
	}
	return o
}

func (o order) compare(a, b monomial) int {
	difference := 0
	for v, w := range o.weights {
		difference += w * (int(a[v]) - int(b[v]))
	}
	for _, v := range o.variables {
		difference = cmp.Or(difference, int(b[v])-int(a[v]))
	}
	return difference
}

// descending returns the distinct monomials from the largest down.
func (o order) descending(monomials []monomial) []monomial {
	return slices.Compact(slices.SortedFunc(slices.Values(monomials), func(a, b monomial) int { return o.compare(b, a) }))
}

// multiples returns each monomial times each variable.
func multiples(monomials []monomial) (products []monomial) {
	for _, m := range monomials {
		for v := range len(m) {
			products = append(products, m.shifted(v, 1))
		}
	}
	return products
}

func without(monomials, others []monomial) []monomial {
	unwanted := positions(others)
	return slices.DeleteFunc(slices.Clone(monomials), func(m monomial) bool { _, ok := unwanted[m]; return ok })
}

func positions(monomials []monomial) map[monomial]int {
	index := make(map[monomial]int, len(monomials))
	for k, m := range monomials {
		index[m] = k
	}
	return index
}

// polynomial is a list of terms.
type polynomial[T any] struct {
	monomials    []monomial
	coefficients []T
}

func (p *polynomial[T]) add(m monomial, c T) {
	p.monomials, p.coefficients = append(p.monomials, m), append(p.coefficients, c)
}

func (p polynomial[T]) degree() (most int) {
	for _, m := range p.monomials {
		most = max(most, m.degree())
	}
	return most
}

// support returns the monomials of all the polynomials, with repeats.
func support[T any](polynomials []polynomial[T]) (monomials []monomial) {
	for _, p := range polynomials {
		monomials = append(monomials, p.monomials...)
	}
	return monomials
}
