// Package family writes the classical benchmark inputs as text.
package family

import (
	"fmt"
	"slices"
	"strings"
)

// term is a coefficient and the indices of its variables, repeated for a power.
type term struct {
	coef int
	vars []int
}

func mono(coef int, vars ...int) term { return term{coef, vars} }

// System returns a system in msolve's form, fully expanded. The names are katsura (n+1 unknowns),
// cyclic, eco, noon, wright, heat and quadrics. It panics on any other.
func System(name string, n int, characteristic uint64) string {
	build := map[string]func(int) [][]term{
		"katsura": katsura, "cyclic": cyclic, "eco": eco, "noon": noon, "wright": wright, "heat": heat, "quadrics": quadrics,
	}[name]
	var names, lines []string
	for i, p := range build(n) {
		names, lines = append(names, fmt.Sprint("x", i)), append(lines, render(p))
	}
	return fmt.Sprintf("%s\n%d\n%s\n", strings.Join(names, ","), characteristic, strings.Join(lines, ",\n"))
}

func render(terms []term) string {
	var order []string
	sums := map[string]int{}
	for _, t := range terms {
		var monomial string
		vars := slices.Sorted(slices.Values(t.vars))
		for i, j := 0, 0; i < len(vars); i = j {
			for j < len(vars) && vars[j] == vars[i] {
				j++
			}
			monomial += "*" + power(fmt.Sprint("x", vars[i]), j-i)
		}
		if _, seen := sums[monomial]; !seen {
			order = append(order, monomial)
		}
		sums[monomial] += t.coef
	}
	var text strings.Builder
	for _, monomial := range order {
		if sums[monomial] != 0 {
			fmt.Fprintf(&text, "%+d%s", sums[monomial], monomial)
		}
	}
	return strings.TrimPrefix(text.String(), "+")
}

func power(name string, e int) string {
	if e > 1 {
		return fmt.Sprint(name, "^", e)
	}
	return name
}

func katsura(n int) [][]term {
	abs := func(i int) int { return max(i, -i) }
	linear := []term{mono(1, 0)}
	for i := 1; i <= n; i++ {
		linear = append(linear, mono(2, i))
	}
	system := [][]term{append(linear, mono(-1))}
	for m := range n {
		var p []term
		for i := m - n; i <= n; i++ {
			p = append(p, mono(1, abs(i), abs(m-i)))
		}
		system = append(system, append(p, mono(-1, m)))
	}
	return system
}

func cyclic(n int) (system [][]term) {
	run := func(start, length int) term {
		t := mono(1)
		for j := range length {
			t.vars = append(t.vars, (start+j)%n)
		}
		return t
	}
	for length := 1; length < n; length++ {
		var p []term
		for start := range n {
			p = append(p, run(start, length))
		}
		system = append(system, p)
	}
	return append(system, []term{run(0, n), mono(-1)})
}

func eco(n int) (system [][]term) {
	last := n - 1
	var linear []term
	for k := range last {
		p := []term{mono(1, k, last)}
		for i := range last - k - 1 {
			p = append(p, mono(1, i, i+k+1, last))
		}
		system, linear = append(system, append(p, mono(-k-1))), append(linear, mono(1, k))
	}
	return append(system, append(linear, mono(1)))
}

func noon(n int) (system [][]term) {
	for i := range n {
		var p []term
		for j := range n {
			if j != i {
				p = append(p, mono(10, i, j, j))
			}
		}
		system = append(system, append(p, mono(-11, i), mono(10)))
	}
	return system
}

func wright(n int) (system [][]term) {
	for i := range n {
		p := []term{mono(1, i, i), mono(-2, i), mono(i + 1)}
		for j := range n {
			p = append(p, mono(1, j))
		}
		system = append(system, p)
	}
	return system
}

func heat(n int) (system [][]term) {
	h := (n - 1) * (n - 1)
	for i := range n {
		p := []term{mono(h, i+1), mono(-2*h, i), mono(h, i-1)}
		switch i {
		case 0:
			p = []term{mono(2*h, 1), mono(-2*h, 0)}
		case n - 1:
			p = []term{mono(2*h, n-2), mono(-2*h, n-1), mono(2 * (n - 1))}
		}
		system = append(system, append(p, mono(-1, i, i, i)))
	}
	return system
}

func quadrics(n int) (system [][]term) {
	random := newTwister(uint32(n))
	for range n {
		var p []term
		add := func(vars ...int) { p = append(p, mono(random.below199()-99, vars...)) }
		for i := range n {
			for j := i; j < n; j++ {
				add(i, j)
			}
		}
		for i := range n {
			add(i)
		}
		add()
		system = append(system, p)
	}
	return system
}
