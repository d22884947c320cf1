package groebner

import (
	"cmp"
	"context"
	"math/big"
	"slices"
)

// SeriesTerm is a coefficient times a power of t.
type SeriesTerm struct {
	Degree uint64
	Coef   *big.Int
}

// Hilbert returns the numerator of the Hilbert series of the quotient by the leading monomials, in
// ascending degree. The denominator is the product of 1 - t^w over the weights w of the variables.
func (b *Basis) Hilbert(ctx context.Context) ([]SeriesTerm, error) {
	return hilbertNumerator(ctx, b.Leads(), b.options.Order)
}

// Dimension returns the dimension of the set of solutions, or -1 if it is empty.
func (b *Basis) Dimension(ctx context.Context) (int, error) {
	leads := b.Leads()
	if b.finite() && (len(leads) != 1 || slices.Max(append(leads[0], 0)) > 0) {
		return 0, nil
	}
	// The radical has the same dimension, and far fewer generators.
	for _, lead := range leads {
		for v := range lead {
			lead[v] = min(lead[v], 1)
		}
	}
	dimension, _, err := pole(ctx, minimalMonomials(leads), b.Vars())
	return dimension, err
}

// Degree returns the number of solutions with multiplicity. In positive dimension it returns the
// degree of the leading monomials' ideal, which for grevlex is that of the ideal.
func (b *Basis) Degree(ctx context.Context) (*big.Int, error) {
	_, degree, err := pole(ctx, b.Leads(), b.Vars())
	return degree, err
}

// pole returns the order and the leading coefficient of the pole of the Hilbert series at 1.
func pole(ctx context.Context, leads [][]uint32, vars int) (int, *big.Int, error) {
	numerator, err := hilbertNumerator(ctx, leads, Order{})
	if err != nil {
		return 0, nil, err
	}
	// After k rounds, each Coef has been multiplied by (-1)^k·binomial(Degree, k).
	for k := range vars + 1 {
		sum := new(big.Int)
		for _, term := range numerator {
			sum.Add(sum, term.Coef)
			term.Coef.Mul(term.Coef, big.NewInt(int64(k)-int64(term.Degree))).Quo(term.Coef, big.NewInt(int64(k+1)))
		}
		if sum.Sign() != 0 {
			return vars - k, sum, nil
		}
	}
	return -1, new(big.Int), nil
}

func minimalMonomials(monomials [][]uint32) [][]uint32 {
	slices.SortFunc(monomials, slices.Compare) // a divisor comes before its multiples
	var minimal [][]uint32
	for _, m := range monomials {
		if !slices.ContainsFunc(minimal, func(d []uint32) bool { return dividesExp(d, m) }) {
			minimal = append(minimal, m)
		}
	}
	return minimal
}

// hilbertNumerator splits an ideal I on a power p of a variable, N(I) = N(I + p) + t^deg(p)·N(I : p),
// until the generators are coprime.
func hilbertNumerator(ctx context.Context, leads [][]uint32, o Order) ([]SeriesTerm, error) {
	type task struct {
		generators [][]uint32
		shift      uint64
	}
	var sum []SeriesTerm
	for stack := []task{{leads, 0}}; len(stack) > 0; {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		t := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		v, power := choosePivot(t.generators)
		if power == 0 {
			sum = collectSeries(append(sum, coprimeNumerator(t.generators, o, t.shift)...))
			continue
		}
		pivot := make([]uint32, len(t.generators[0]))
		pivot[v] = power
		larger, colon := [][]uint32{pivot}, make([][]uint32, len(t.generators))
		for i, g := range t.generators {
			if g[v] < power {
				larger = append(larger, g)
			}
			colon[i] = slices.Clone(g)
			colon[i][v] -= min(g[v], power)
		}
		stack = append(stack, task{larger, t.shift}, task{minimalMonomials(colon), t.shift + o.weight(v)*uint64(power)})
	}
	return sum, nil
}

// choosePivot returns the commonest variable and its median power in the generators that also have
// another variable. The power is 0 if the generators, which are minimal, are coprime.
func choosePivot(generators [][]uint32) (variable int, power uint32) {
	if len(generators) < 2 {
		return 0, 0
	}
	counts := make([]int, len(generators[0]))
	for _, g := range generators {
		for v, e := range g {
			counts[v] += int(min(e, 1))
		}
	}
	variable = slices.Index(counts, slices.Max(counts))
	if counts[variable] < 2 {
		return 0, 0
	}
	var powers []uint32
	for _, g := range generators {
		if _, count := support(g); g[variable] > 0 && count > 1 {
			powers = append(powers, g[variable])
		}
	}
	slices.Sort(powers)
	return variable, powers[len(powers)/2]
}

func coprimeNumerator(generators [][]uint32, o Order, shift uint64) []SeriesTerm {
	product := []SeriesTerm{{shift, big.NewInt(1)}}
	for _, g := range generators {
		var degree uint64
		for v, e := range g {
			degree += o.weight(v) * uint64(e)
		}
		for _, term := range product {
			product = append(product, SeriesTerm{term.Degree + degree, new(big.Int).Neg(term.Coef)})
		}
		product = collectSeries(product)
	}
	return product
}

func collectSeries(terms []SeriesTerm) []SeriesTerm {
	slices.SortFunc(terms, func(a, b SeriesTerm) int { return cmp.Compare(a.Degree, b.Degree) })
	sum := terms[:0]
	for _, t := range terms {
		if last := len(sum) - 1; last >= 0 && sum[last].Degree == t.Degree {
			sum[last].Coef.Add(sum[last].Coef, t.Coef)
		} else {
			sum = append(sum, t)
		}
	}
	return slices.DeleteFunc(sum, func(t SeriesTerm) bool { return t.Coef.Sign() == 0 })
}
