package passes

import (
	"cmp"
	"math/big"
	"math/bits"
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
	// unshared does so even where the sum has other uses, as differentiation leaves many.
	unshared bool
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
	// offers are the further readings that would make a difference.
	offers reading
	// copies counts down the instructions that may be read before shared sums stay closed.
	copies int
}

// lift returns the polynomials of f, by increasing root, and marks the values that they and the
// other instructions need. It also returns the further readings that would make a difference.
func lift(f *ir.Func, b *ir.Builder, r reading) (polys []polynomial, needed []bool, offers reading) {
	l := &lifter{reading: r, f: f, b: b, uses: countUses(f), shared: map[ir.Value]product{}, copies: 4*len(f.Code) + 256}
	for _, q := range f.Consts {
		l.consts = append(l.consts, b.Const(q))
	}
	if r.monomials {
		l.findMonomials()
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
	return polys, needed, l.offers
}

// findMonomials records the shared products, and the sums of like terms such as x + x, as terms.
func (l *lifter) findMonomials() {
	shapes := make([]uint64, len(l.f.Code)) // equal for values with one monomial; a mere filter
	term := func(v ir.Value, minus bool) product {
		s := unsigned(l.f, v, minus)
		p, _ := l.factors(s.value, l.uses[s.value] == 1, product{coef: l.b.One(), minus: s.minus})
		return p
	}
	for i, in := range l.f.Code {
		v, alike := ir.Value(i), isSum(in.Op) && shapes[in.A] == shapes[in.B]
		switch {
		case in.Op == ir.OpMul:
			shapes[v] = shapes[in.A] + shapes[in.B]
		case in.Op == ir.OpNeg || alike || l.isProduct(v):
			shapes[v] = shapes[in.A]
		case in.Op != ir.OpConst:
			shapes[v] = bits.RotateLeft64(uint64(i+1)*0x9e3779b97f4a7c15, 29) * 0xff51afd7ed558ccd
		}
		var terms []product
		if alike {
			terms = l.collect([]product{term(in.A, false), term(in.B, in.Op == ir.OpSub)})
		} else if l.uses[v] > 1 && l.isProduct(v) {
			p, _ := l.product(v, product{coef: l.b.One()})
			terms = []product{p}
		}
		if len(terms) == 1 && isCopied(terms[0].monomial) && !slices.ContainsFunc(terms[0].monomial, l.isScale) {
			l.shared[v] = terms[0]
		}
	}
}

// isScale reports a floating quotient. A shared product with one may be there to keep values in
// range, as x*(1/m) is before it is squared, so it stays whole.
func (l *lifter) isScale(p horner.Power) bool {
	return !l.f.Domain.Exact() && l.f.Code[p.Atom].Op == ir.OpDiv
}

func isCopied(m horner.Monomial) bool {
	return len(m) <= maxCopiedAtoms && !slices.ContainsFunc(m, func(p horner.Power) bool { return p.Exp > maxCopiedExponent })
}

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

// product returns p times the product v. It also returns the sums that are direct factors of it.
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
		case !in.Op.IsLeaf():
			if q, ok := l.shared[u]; ok && len(l.powers) < horner.MaxExponent/maxCopiedExponent && l.scale(&p, q.coef) {
				l.powers, p.minus = append(l.powers, q.monomial...), p.minus != q.minus
				continue
			}
			if isSum(in.Op) {
				sums = append(sums, u)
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
		open  bool // to be looked into even if it is shared
	}
	for stack := []pending{{root, product{coef: l.b.One()}, true}}; len(stack) > 0; {
		top := stack[len(stack)-1]
		s := unsigned(l.f, top.value, top.times.minus)
		stack, top.times.minus = stack[:len(stack)-1], s.minus
		in, open := l.f.Code[s.value], top.open || l.uses[s.value] == 1
		if l.copies--; open && isSum(in.Op) {
			stack = append(stack, pending{in.A, top.times, false})
			top.times.minus = s.minus != (in.Op == ir.OpSub)
			stack = append(stack, pending{in.B, top.times, false})
			continue
		}
		p, sums := l.factors(s.value, open, top.times)
		if len(sums) == 1 && isCopied(p.monomial) && l.distributes(sums[0]) {
			p.monomial = p.monomial.Times(horner.Monomial{{Atom: horner.Atom(sums[0]), Exp: 1}}, -1)
			stack = append(stack, pending{sums[0], p, true})
			continue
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
	var sums []ir.Value
	factor := horner.Monomial{{Atom: horner.Atom(v), Exp: 1}}
	if q, ok := l.shared[v]; ok && l.scale(&p, q.coef) {
		factor, p.minus = q.monomial, p.minus != q.minus
	} else if isSum(l.f.Code[v].Op) {
		sums = []ir.Value{v}
	}
	p.monomial = factor.Times(p.monomial, 1)
	return p, sums
}

// distributes reports whether the reading multiplies a term into a sum. A floating sum such as
// x - a stays whole: where it cancels it is exact, and x*y - a*y is not.
func (l *lifter) distributes(sum ir.Value) bool {
	switch in := l.f.Code[sum]; {
	case !l.f.Domain.Exact() && !l.isProduct(in.A) && !l.isProduct(in.B):
		return false
	case l.uses[sum] == 1:
		l.offers.nested = true
		return l.nested
	}
	l.offers.unshared = true
	return l.unshared && l.copies > 0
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
