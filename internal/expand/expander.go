package expand

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/ir"
)

// fraction is a value of the program: a sum of terms over a product of powers of divisors.
type fraction[T any] struct {
	terms []poly.Term[T]
	// powers holds the exponent of each divisor in the denominator. It does not end in zero.
	powers []int
	// The first collected terms are in order. The rest are appended by sums, and sorted only when
	// they have doubled the length or someone needs a polynomial, so a long sum costs O(n log n).
	collected int
	// owned says that no other value shares terms; negated, that the value is minus their sum.
	owned, negated bool
	// undefined marks what depends on a division by zero, which a selection may yet discard.
	undefined bool
}

// truth is a condition at a general point. It is certain if it is the same at every point.
type truth struct{ holds, certain bool }

// expander runs a function without calls. Its first error stops the run.
type expander[T any] struct {
	ctx     context.Context
	f       *ir.Func
	field   ring.Field[T]
	r       poly.SparseRing[T]
	options Options

	values     []fraction[T]
	uses       []int32
	conditions map[ir.Value]truth
	divisors   []poly.Sparse[T]
	// byShape finds the divisors with a given hash of their monomials.
	byShape         map[uint64][]int
	pairs, maxPairs int
	err             error
}

func newExpander[T any](ctx context.Context, f *ir.Func, field ring.Field[T], vars int, options Options) *expander[T] {
	e := &expander[T]{
		ctx: ctx, f: f, field: field, r: poly.SparseRing[T]{Base: field, Vars: vars}, options: options,
		values: make([]fraction[T], len(f.Code)), uses: make([]int32, len(f.Code)),
		conditions: map[ir.Value]truth{}, byShape: map[uint64][]int{}, maxPairs: math.MaxInt,
	}
	for v := range f.Code {
		for operand := range f.Operands(ir.Value(v)) {
			e.uses[operand]++
		}
	}
	for _, v := range f.Outputs {
		e.uses[v]++
	}
	return e
}

func (e *expander[T]) fail(err error) {
	if e.err == nil {
		e.err = err
	}
}

func (e *expander[T]) run(input func(int) poly.Sparse[T]) (system System[T], err error) {
	guards := e.guards()
	for i, in := range e.f.Code {
		if i%64 == 0 {
			e.fail(e.ctx.Err())
		}
		switch v := ir.Value(i); {
		case in.Op == ir.OpInput:
			e.values[v] = whole(input(int(in.A)))
		case in.Type == ir.Bool:
			e.conditions[v] = e.condition(in, guards[v])
		default:
			e.values[v] = e.element(in)
		}
		if e.err != nil {
			return System[T]{}, e.err
		}
	}
	if e.f.CanFail && !e.conditions[e.f.OK].holds {
		return System[T]{}, fmt.Errorf("%s is defined at no general point: %w", e.f.Name, ir.ErrDivisionByZero)
	}
	for _, v := range e.f.Outputs {
		x := e.read(v)
		if x.undefined {
			e.fail(ir.ErrDivisionByZero)
		}
		if e.options.Cancel {
			x = e.cancel(x)
		}
		system.Numerators = append(system.Numerators, x.terms)
		system.Denominators = append(system.Denominators, e.raise(e.r.One(), x.powers, nil))
	}
	if system.Divisors = e.divisors; e.err != nil {
		return System[T]{}, e.err
	}
	return system, nil
}

// guards returns the tests for zero that make the function fail.
func (e *expander[T]) guards() map[ir.Value]bool {
	guards, seen := map[ir.Value]bool{}, map[ir.Value]bool{}
	for pending := []ir.Value{e.f.OK}; e.f.CanFail && len(pending) > 0; {
		v := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		switch in := e.f.Code[v]; {
		case seen[v] || in.Op == ir.OpBool || in.Op == ir.OpFinite:
		case in.Op == ir.OpAnd:
			pending = append(pending, in.A, in.B)
		case in.Op == ir.OpNot && e.f.Code[in.A].Op == ir.OpIsZero:
			guards[in.A] = true
		case !e.options.Generic:
			e.fail(e.selectionError())
		}
		seen[v] = true
	}
	return guards
}

func (e *expander[T]) selectionError() error {
	return fmt.Errorf("%w: %s makes a choice that depends on its inputs", ErrNotPolynomial, e.f.Name)
}

func whole[T any](p poly.Sparse[T]) fraction[T] { return fraction[T]{terms: p, collected: len(p)} }

// take returns an operand as it is if nothing else will read it, and otherwise as a shared polynomial.
func (e *expander[T]) take(v ir.Value) fraction[T] {
	x := e.values[v]
	if e.uses[v]--; e.uses[v] == 0 {
		e.values[v] = fraction[T]{}
		return x
	}
	x = e.settle(x)
	x.owned = false
	e.values[v] = x
	return x
}

// read returns an operand whose terms are a polynomial.
func (e *expander[T]) read(v ir.Value) fraction[T] { return e.settle(e.take(v)) }

func (e *expander[T]) settle(x fraction[T]) fraction[T] {
	if x.collected < len(x.terms) {
		x.terms = e.r.Add(x.terms[:x.collected], e.r.Collect(x.terms[x.collected:]))
		if x.collected = len(x.terms); x.collected > e.options.MaxTerms {
			e.fail(e.sizeError())
		}
	}
	if x.negated {
		x.terms, x.negated, x.owned = e.r.Neg(x.terms), false, true
	}
	if len(x.terms) == 0 {
		x.powers = nil
	}
	return x
}

func (e *expander[T]) sizeError() error {
	return fmt.Errorf("%w: a polynomial passes the limit of %d terms", ErrTooLarge, e.options.MaxTerms)
}

func (e *expander[T]) element(in ir.Instr) fraction[T] {
	switch in.Op {
	case ir.OpConst:
		c, ok := e.field.FromRat(e.f.Consts[in.A])
		if !ok {
			e.fail(errors.New("the denominator of a constant is zero in this field"))
		}
		return whole(e.r.Const(c))
	case ir.OpCount:
		return whole(e.r.FromInt(int64(in.A)))
	case ir.OpImag:
		if field, ok := e.field.(ring.Imaginary[T]); ok {
			return whole(e.r.Const(field.I()))
		}
		e.fail(errors.New("the imaginary unit does not exist in this field"))
	case ir.OpNeg:
		x := e.take(in.A)
		x.negated = !x.negated
		return x
	case ir.OpAdd, ir.OpSub:
		x, y := e.take(in.A), e.take(in.B)
		y.negated = y.negated != (in.Op == ir.OpSub)
		return e.sum(x, y)
	case ir.OpMul:
		return e.product(e.read(in.A), e.read(in.B))
	case ir.OpDiv:
		return e.quotient(e.read(in.A), e.read(in.B))
	case ir.OpSelect:
		c, x, y := e.conditions[in.A], e.take(in.B), e.take(in.C)
		if !c.certain && !e.options.Generic {
			e.fail(e.selectionError())
		}
		if c.holds {
			return x
		}
		return y
	default:
		e.fail(fmt.Errorf("%w: %s uses %s", ErrNotPolynomial, e.f.Name, in.Op))
	}
	return fraction[T]{}
}

func (e *expander[T]) condition(in ir.Instr, guard bool) truth {
	isZero := func(v ir.Value) truth {
		x := e.read(v)
		if guard && len(x.terms) > 0 && !isConstant(x.terms) {
			e.divisor(x.terms)
		}
		return truth{len(x.terms) == 0, len(x.terms) == 0 || isConstant(x.terms)}
	}
	c, d := e.conditions[in.A], e.conditions[in.B]
	switch in.Op {
	case ir.OpBool:
		return truth{in.A == 1, true}
	case ir.OpFinite:
		e.take(in.A)
		return truth{true, true}
	case ir.OpIsZero:
		return isZero(in.A)
	case ir.OpPivot:
		c, d = isZero(in.A), isZero(in.B)
		return truth{!c.holds && d.holds, c.certain && d.certain}
	case ir.OpNot:
		return truth{!c.holds, c.certain}
	case ir.OpAnd:
		return truth{c.holds && d.holds, c.certain && d.certain}
	case ir.OpOr:
		return truth{c.holds || d.holds, c.certain && d.certain}
	}
	e.fail(fmt.Errorf("%w: %s uses an ordering test", ErrNotPolynomial, e.f.Name))
	return truth{}
}

func isConstant[T any](p poly.Sparse[T]) bool { return len(p) == 1 && p.Degree() == 0 }

func (e *expander[T]) sum(x, y fraction[T]) fraction[T] {
	if !slices.Equal(x.powers, y.powers) {
		common := combine(x.powers, y.powers, func(a, b int) int { return max(a, b) })
		for _, z := range [2]*fraction[T]{&x, &y} {
			*z = e.settle(*z)
			z.terms = e.raise(z.terms, common, z.powers)
			z.collected, z.powers = len(z.terms), common
		}
	}
	if len(x.terms) < len(y.terms) {
		x, y = y, x
	}
	if !x.owned {
		x.terms, x.owned = append(make([]poly.Term[T], 0, len(x.terms)+len(y.terms)), x.terms...), true
	}
	for _, t := range y.terms {
		if x.negated != y.negated {
			t.Coef = e.field.Neg(t.Coef)
		}
		x.terms = append(x.terms, t)
	}
	if x.undefined = x.undefined || y.undefined; len(x.terms) > 2*x.collected+64 {
		return e.settle(x)
	}
	return x
}

// combine applies f to the exponents of each divisor.
func combine(a, b []int, f func(a, b int) int) []int {
	c := make([]int, max(len(a), len(b)))
	copy(c, a)
	for i := range c {
		if i < len(b) {
			c[i] = f(c[i], b[i])
		} else {
			c[i] = f(c[i], 0)
		}
	}
	for len(c) > 0 && c[len(c)-1] == 0 {
		c = c[:len(c)-1]
	}
	return c
}

func (e *expander[T]) product(x, y fraction[T]) fraction[T] {
	z := whole(e.multiply(x.terms, y.terms))
	z.powers, z.owned, z.undefined = combine(x.powers, y.powers, func(a, b int) int { return a + b }), true, x.undefined || y.undefined
	if slices.ContainsFunc(z.powers, func(k int) bool { return k > e.options.MaxDegree/2 }) {
		e.fail(degreeError(e.options))
	}
	return z
}

func (e *expander[T]) quotient(x, y fraction[T]) fraction[T] {
	if len(y.terms) == 0 {
		return fraction[T]{undefined: true}
	}
	scale, _ := e.field.Div(e.field.One(), y.terms[0].Coef)
	inverse := whole(e.r.Const(scale))
	if inverse.undefined = y.undefined; !isConstant(y.terms) {
		inverse.powers = append(make([]int, e.divisor(y.terms)), 1)
	}
	z := e.product(x, inverse)
	z.terms = e.raise(z.terms, y.powers, z.powers)
	z.collected, z.powers = len(z.terms), combine(z.powers, y.powers, excess)
	return z
}

func excess(a, b int) int { return max(a-b, 0) }

// divisor returns the index of p, made monic, among the divisors.
func (e *expander[T]) divisor(p poly.Sparse[T]) int {
	scale, _ := e.field.Div(e.field.One(), p[0].Coef)
	p = e.r.Scale(scale, p)
	var shape uint64
	for _, t := range p {
		for _, k := range t.Exp {
			shape = (shape + uint64(k) + 1) * 0x9e3779b97f4a7c15
		}
	}
	for _, i := range e.byShape[shape] {
		if ring.Equal(e.r, e.divisors[i], p) {
			return i
		}
	}
	e.byShape[shape], e.divisors = append(e.byShape[shape], len(e.divisors)), append(e.divisors, p)
	return len(e.divisors) - 1
}

// raise multiplies p by each divisor to the amount by which its exponent in want exceeds that in have.
func (e *expander[T]) raise(p poly.Sparse[T], want, have []int) poly.Sparse[T] {
	for i, k := range combine(want, have, excess) {
		for power := e.divisors[i]; k > 0 && e.err == nil; k /= 2 {
			if k%2 == 1 {
				p = e.multiply(p, power)
			}
			if k > 1 {
				power = e.multiply(power, power)
			}
		}
	}
	return p
}

func (e *expander[T]) multiply(a, b poly.Sparse[T]) poly.Sparse[T] {
	if len(a) == 0 || len(b) == 0 {
		return nil
	}
	degree := int64(a.Degree()) + int64(b.Degree())
	pairs := float64(len(a)) * float64(len(b))
	e.pairs = int(min(float64(e.pairs)+pairs, math.MaxInt32))
	switch limit := float64(e.options.MaxTerms); {
	case degree > int64(e.options.MaxDegree):
		e.fail(degreeError(e.options))
	case e.pairs > e.maxPairs || pairs > pairsPerTerm*limit && !fitsBox(a, b, limit):
		e.fail(fmt.Errorf("%w: a product of %d by %d terms passes the limit of %.0f pairs", ErrTooLarge, len(a), len(b), pairsPerTerm*limit))
	case pairs > 64 && min(pairs, monomials(e.r.Vars, float64(degree)), limit)*float64(coefficientBits(a)+coefficientBits(b)) > maxCoefficientBits:
		e.fail(fmt.Errorf("%w: the coefficients of a polynomial pass the limit of %d MB", ErrTooLarge, maxCoefficientBits>>23))
	}
	if e.err != nil {
		return nil
	}
	product, err := e.r.MulWithin(e.ctx, a, b, e.options.MaxTerms)
	if errors.Is(err, poly.ErrTooManyTerms) {
		err = e.sizeError()
	}
	e.fail(err)
	return product
}

// maxCoefficientBits bounds the size of all coefficients of one product.
const maxCoefficientBits = 1 << 30

// coefficientBits returns the size of a rational coefficient from the middle of p, where they tend to be largest.
func coefficientBits[T any](p poly.Sparse[T]) int {
	if c, ok := any(p[len(p)/2].Coef).(*big.Rat); ok {
		return c.Num().BitLen() + c.Denom().BitLen()
	}
	return 0
}

// fitsBox reports whether the exponents of a*b lie in a box so small that a dense product serves.
func fitsBox[T any](a, b poly.Sparse[T], limit float64) bool {
	size := 1.0
	for i := range a[0].Exp {
		var degreeA, degreeB uint32
		for _, t := range a {
			degreeA = max(degreeA, t.Exp[i])
		}
		for _, t := range b {
			degreeB = max(degreeB, t.Exp[i])
		}
		size *= float64(degreeA+degreeB) + 1
	}
	return size <= limit
}
