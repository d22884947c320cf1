package passes

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/slpc-dev/slpc/ir"
	"github.com/slpc-dev/slpc/passes/internal/horner"
)

// reading says how far a function is taken apart into polynomials. What is not, such as a sum
// within a product or a square root, is an atom of theirs; so nothing factored is ever expanded.
type reading struct {
	// monomials looks into shared products, as an expanded polynomial needs.
	monomials bool
	// nested multiplies a term into one sum that nothing else reads, which undoes a Horner scheme.
	nested bool
	// integral takes a common denominator out of each polynomial.
	integral bool
}

// Bounds on a shared product that is copied into each of its uses, which keep the work linear.
const (
	maxCopiedAtoms    = 32
	maxCopiedExponent = 1 << 20
	maxFoldedBits     = 4096
)

// product is a term whose atoms are values of the source, and whose coefficient is a constant of
// the builder. The sign is apart so that it costs no big arithmetic.
type product struct {
	coef     ir.Value
	minus    bool
	monomial horner.Monomial
}

// polynomial is the value root as a sum of terms with distinct monomials.
type polynomial struct {
	root  ir.Value
	terms []product
}

// lifter reads a function as polynomials.
type lifter struct {
	reading
	f      *ir.Func
	b      *ir.Builder
	uses   []int32
	consts []ir.Value // in b, by index in the pool
	shared map[ir.Value]product

	stack  []ir.Value
	powers horner.Monomial
	// nests reports a sum that a nested reading multiplies into.
	nests bool
}

// lift returns the polynomials of f, by increasing root, and marks the values that they and the
// other instructions need. It reports whether a nested reading makes a difference.
func lift(f *ir.Func, b *ir.Builder, r reading) (polys []polynomial, needed []bool, nests bool) {
	l := &lifter{reading: r, f: f, b: b, uses: countUses(f), shared: map[ir.Value]product{}}
	for _, q := range f.Consts {
		l.consts = append(l.consts, b.Const(q))
	}
	for i := 0; i < len(f.Code) && r.monomials; i++ {
		if v := ir.Value(i); l.uses[v] > 1 && l.isProduct(v) {
			p, _ := l.product(v, product{coef: b.One()})
			if len(p.monomial) <= maxCopiedAtoms && !slices.ContainsFunc(p.monomial, isHigh) {
				l.shared[v] = p
			}
		}
	}
	needed = make([]bool, len(f.Code))
	for _, v := range f.Roots() {
		needed[v] = true
	}
	for i := len(f.Code) - 1; i >= 0; i-- {
		switch v := ir.Value(i); {
		case !needed[v]:
		case isSum(f.Code[v].Op) || l.isProduct(v):
			p := polynomial{v, l.collect(l.terms(v))}
			for _, t := range p.terms {
				for _, power := range t.monomial {
					needed[power.Atom] = true
				}
			}
			polys = append(polys, p)
		default:
			for operand := range f.Operands(v) {
				needed[operand] = true
			}
		}
	}
	slices.Reverse(polys)
	return polys, needed, l.nests
}

func isHigh(p horner.Power) bool { return p.Exp > maxCopiedExponent }

// isProduct reports whether v is a product, or a quotient by a constant that has a reciprocal.
func (l *lifter) isProduct(v ir.Value) bool {
	in := l.f.Code[v]
	if in.Op != ir.OpDiv || l.f.Domain.Exact() || l.f.Code[in.B].Op != ir.OpConst {
		return in.Op == ir.OpMul
	}
	q := l.f.Consts[l.f.Code[in.B].A]
	return q.Sign() != 0 && inRange(l.f.Domain, q)
}

// scale multiplies p by the constant c, unless the result would be out of range.
func (l *lifter) scale(p *product, c ir.Value) bool {
	if p.coef != l.b.One() && c != l.b.One() {
		x, _ := l.b.Constant(p.coef)
		y, _ := l.b.Constant(c)
		size := func(q *big.Rat) int { return q.Num().BitLen() + q.Denom().BitLen() }
		if size(x)+size(y) > maxFoldedBits || !inRange(l.f.Domain, new(big.Rat).Mul(x, y)) {
			return false
		}
	}
	if p.coef == l.b.One() {
		p.coef = c
	} else if c != l.b.One() {
		p.coef = l.b.Mul(p.coef, c)
	}
	return true
}

// product returns p times the product v. It also returns the sums among the factors that only this product reads.
func (l *lifter) product(v ir.Value, p product) (_ product, sums []ir.Value) {
	l.powers = append(l.powers[:0], p.monomial...)
	for l.stack = append(l.stack[:0], v); len(l.stack) > 0; {
		s := unsigned(l.f, l.stack[len(l.stack)-1], p.minus)
		l.stack, p.minus = l.stack[:len(l.stack)-1], s.minus
		u, in := s.value, l.f.Code[s.value]
		switch open := u == v || l.uses[u] == 1; {
		case in.Op == ir.OpConst && l.scale(&p, l.consts[in.A]):
			continue
		case open && in.Op == ir.OpMul:
			l.stack = append(l.stack, in.A, in.B)
			continue
		case open && l.isProduct(u) && l.scale(&p, l.b.Const(new(big.Rat).Inv(l.f.Consts[l.f.Code[in.B].A]))):
			l.stack = append(l.stack, in.A)
			continue
		case open && isSum(in.Op):
			sums = append(sums, u)
		case !open:
			if q, ok := l.shared[u]; ok && len(l.powers) < horner.MaxExponent/maxCopiedExponent && l.scale(&p, q.coef) {
				l.powers, p.minus = append(l.powers, q.monomial...), p.minus != q.minus
				continue
			}
		}
		l.powers = append(l.powers, horner.Power{Atom: horner.Atom(u), Exp: 1})
	}
	slices.SortFunc(l.powers, func(a, b horner.Power) int { return cmp.Compare(a.Atom, b.Atom) })
	merged := l.powers[:0]
	for _, power := range l.powers {
		if last := len(merged) - 1; last >= 0 && merged[last].Atom == power.Atom {
			merged[last].Exp += power.Exp
		} else {
			merged = append(merged, power)
		}
	}
	p.monomial = slices.Clone(merged)
	return p, sums
}

// terms returns the terms of the polynomial that ends in root.
func (l *lifter) terms(root ir.Value) (terms []product) {
	type pending struct {
		value ir.Value
		times product
	}
	for stack := []pending{{root, product{coef: l.b.One()}}}; len(stack) > 0; {
		top := stack[len(stack)-1]
		s := unsigned(l.f, top.value, top.times.minus)
		stack, top.times.minus = stack[:len(stack)-1], s.minus
		in, open := l.f.Code[s.value], s.value == root || l.uses[s.value] == 1
		if open && isSum(in.Op) {
			stack = append(stack, pending{in.A, top.times})
			top.times.minus = s.minus != (in.Op == ir.OpSub)
			stack = append(stack, pending{in.B, top.times})
			continue
		}
		p, sums := l.factors(s.value, open, top.times)
		if len(sums) == 1 && len(p.monomial) <= maxCopiedAtoms && !slices.ContainsFunc(p.monomial, isHigh) && l.mayDistribute(sums[0]) {
			if l.nests = true; l.nested {
				p.monomial = p.monomial.Times(horner.Monomial{{Atom: horner.Atom(sums[0]), Exp: 1}}, -1)
				stack = append(stack, pending{sums[0], p})
				continue
			}
		}
		terms = append(terms, p)
	}
	return terms
}

// factors is [lifter.product] for any value, which it looks into only if that is open or copied.
func (l *lifter) factors(v ir.Value, open bool, p product) (product, []ir.Value) {
	if open || l.f.Code[v].Op == ir.OpConst {
		return l.product(v, p)
	}
	factor := horner.Monomial{{Atom: horner.Atom(v), Exp: 1}}
	if q, ok := l.shared[v]; ok && l.scale(&p, q.coef) {
		factor, p.minus = q.monomial, p.minus != q.minus
	}
	p.monomial = factor.Times(p.monomial, 1)
	return p, nil
}

// mayDistribute keeps a floating sum such as x - a whole: where it cancels it is exact, and x*y - a*y is not.
func (l *lifter) mayDistribute(sum ir.Value) bool {
	in := l.f.Code[sum]
	return l.f.Domain.Exact() || l.isProduct(in.A) || l.isProduct(in.B)
}

// collect adds up like terms.
func (l *lifter) collect(terms []product) []product {
	slices.SortFunc(terms, func(a, b product) int { return b.monomial.Compare(a.monomial) })
	sum := terms[:0]
	for _, t := range terms {
		if last := len(sum) - 1; last >= 0 && slices.Equal(sum[last].monomial, t.monomial) {
			sum[last].coef = l.b.Add(sum[last].coef, withSign(l.b, t.coef, t.minus != sum[last].minus))
		} else {
			sum = append(sum, t)
		}
	}
	return slices.DeleteFunc(sum, func(t product) bool { return l.b.IsZero(t.coef) })
}
