package parametric

import (
	"slices"

	"github.com/slpc-dev/slpc/ir"
)

// buildLift returns the Lift kernel.
func (s *system) buildLift(p *plan, e *elimination) (*ir.Func, error) {
	t, d := s.newTracer(), len(e.polynomial)
	b, size := t.b, d+len(e.outputs)
	inputs := b.Inputs(2 + size + d + 1 + (size-d-1)*min(len(p.symmetry.flips), 1))
	exists, root, plain, shaken := inputs[0], inputs[1], inputs[2:2+size], inputs[2+size:]
	x, terms := t.coordinates(p, e, root, plain[d:])
	if x == nil {
		return nil, errUnsuitable
	}
	// At the root, the shaken polynomial shows the error of the elimination; noise is that of rounding.
	value, slope, _ := taylor(b, shaken[:d], root)
	noise := b.One()
	for _, c := range slices.Backward(plain[:d]) {
		noise = b.Add(b.Mul(noise, b.Abs(root)), b.Abs(c))
	}
	noise = b.Mul(noise, powerOfTwo(b, shakeBits-52))
	kind := b.One()
	if g := p.symmetry; len(g.flips) > 0 {
		// A negative square leaves nothing to polish and test, so the shaken run must confirm its sign.
		value := b.Add(value, b.IfLess(value, b.Zero(), b.Neg(noise), noise))
		other, _ := t.coordinates(p, e, b.Sub(root, b.Quo(value, slope)), shaken[d:])
		positive, negative := b.Bool(true), b.Bool(false)
		for k, pivot := range g.pivots {
			margin := b.Mul(b.Abs(b.Sub(x[pivot], other[pivot])), powerOfTwo(b, 11-shakeBits))
			positive = b.And(positive, b.Less(b.Zero(), x[pivot]))
			negative = b.Or(negative, b.Less(b.Add(x[pivot], b.Add(margin, b.Mul(sumOfSizes(b, terms[pivot]), powerOfTwo(b, -18)))), b.Zero()))
			x[pivot] = b.Sqrt(x[pivot])
			for v := range x {
				if v != pivot && g.flips[k]>>v&1 == 1 {
					x[v] = b.Mul(x[v], b.Quo(b.One(), x[pivot]))
				}
			}
		}
		kind = b.Select(positive, b.One(), b.Select(negative, b.Zero(), b.FromInt(-1)))
	}
	// A vague root may stand for three, which count as one whichever way the polynomial is moved.
	kind = b.IfLess(b.Mul(b.Abs(b.Mul(root, slope)), powerOfTwo(b, shakeBits-26)), b.Add(b.Abs(value), noise), b.FromInt(-1), kind)
	kind = b.Mul(kind, exists)
	return finish(b, "lift", len(inputs), append(x, kind, b.IfLess(b.Zero(), kind, b.One(), b.Zero())))
}

// coordinates returns the invariant coordinates of the solution with a given eigenvalue, and the
// terms that each is a sum of, or nil. Within a chain the eigenvector holds powers of the
// eigenvalue times the first entry, so only those first entries are unknown.
func (t tracer) coordinates(p *plan, e *elimination, root ir.Value, outputs []ir.Value) (x []ir.Value, sums [][]ir.Value) {
	var forms [][]traced
	for _, form := range e.forms {
		form = slices.Clone(form)
		for k, a := range form {
			if c, constant := e.b.Constant(a.value); constant {
				form[k].value = t.b.Const(c)
			} else {
				form[k].value = outputs[slices.Index(e.outputs, a.value)]
			}
		}
		forms = append(forms, form)
	}
	value, unknown := t.free(root), len(p.chains)-1
	rows := make([][]traced, len(p.chains))
	for i := range rows {
		rest := forms[i]
		for j, chain := range p.chains {
			var entry traced
			if i == j {
				entry = t.constant(-1)
			}
			for _, c := range slices.Backward(rest[:len(chain)]) {
				entry = t.add(t.mul(entry, value), c)
			}
			rows[i], rest = append(rows[i], entry), rest[len(chain):]
		}
		rows[i] = append(rows[i][1:], t.neg(rows[i][0]))
	}
	heads := t.solve(rows, unknown)
	if heads == nil {
		return nil, nil
	}
	var vector []traced
	for j, head := range slices.Insert(heads, 0, t.constant(1)) {
		for range p.chains[j] {
			vector, head = append(vector, head), t.mul(head, value)
		}
	}
	for _, form := range forms[len(p.chains):] {
		var terms []ir.Value
		for k, c := range form {
			terms = append(terms, t.mul(c, vector[k]).value)
		}
		x, sums = append(x, t.dot(form, vector).value), append(sums, terms)
	}
	return x, sums
}

// buildPolish returns the Polish kernel. It takes a step of Newton's method, tests the residual, and
// takes a second step with the same Jacobian, which must be tiny. vanishing lists the variables that
// are zero at some solution of every instance.
func (s *system) buildPolish(action polynomial[int], vanishing []int) (*ir.Func, error) {
	t, n := s.newTracer(), len(s.names)
	b, terms := t.b, len(support(s.terms))
	inputs := b.Inputs(terms + n + 2)
	state := inputs[terms:]
	var polynomials []polynomial[ir.Value]
	for _, p := range s.terms {
		polynomials, inputs = append(polynomials, polynomial[ir.Value]{p.monomials, inputs[:len(p.monomials)]}), inputs[len(p.monomials):]
	}
	start := point{b, state[:n]}
	var jacobian [][]traced
	for _, p := range polynomials[:s.count] {
		row := make([]traced, n)
		for v := range row {
			if slope := start.derivative(p, v); !b.IsZero(slope) {
				row[v] = t.free(slope)
			}
		}
		jacobian = append(jacobian, row)
	}
	step := func(from point) (to, changes []ir.Value) {
		var rows [][]traced
		for i, row := range jacobian {
			rows = append(rows, append(slices.Clone(row), t.free(from.value(polynomials[i]))))
		}
		for v, change := range t.solve(rows, n) {
			to, changes = append(to, b.Sub(from.x[v], change.value)), append(changes, change.value)
		}
		return to, changes
	}
	below := func(a, size ir.Value, exponent int) ir.Value {
		return b.Less(b.Abs(a), b.Mul(size, powerOfTwo(b, exponent)))
	}
	first, changes := step(start)
	if len(first) < n {
		return nil, errUnsuitable
	}
	// Newton's method never quite reaches a zero coordinate, and the relative tests fail until it does.
	for _, v := range vanishing {
		first[v] = b.Select(below(first[v], sumOfSizes(b, changes), -20), b.Zero(), first[v])
	}
	middle, good := point{b, first}, []ir.Value{}
	x, changes := step(middle)
	for v, change := range changes {
		small := below(change, b.Abs(first[v]), -30)
		if slices.Contains(vanishing, v) {
			small = b.Or(small, b.And(b.EqualsZero(first[v]), b.Or(b.EqualsZero(change), below(change, sumOfSizes(b, first), -44))))
			x[v] = b.IfZero(first[v], b.Zero(), x[v])
		}
		good = append(good, small)
	}
	for i, p := range polynomials {
		value, size := middle.value(p), middle.size(p)
		switch {
		case i >= s.count:
			good = append(good, b.Less(b.Mul(size, powerOfTwo(b, -26)), b.Abs(value)))
		case len(vanishing) > 0:
			good = append(good, b.Or(below(value, size, -32), b.EqualsZero(size)))
		default:
			good = append(good, below(value, size, -32))
		}
	}
	eigenvalue := polynomial[ir.Value]{monomials: action.monomials}
	for _, c := range action.coefficients {
		eigenvalue.coefficients = append(eigenvalue.coefficients, b.FromInt(int64(c)))
	}
	next := append(x, point{b, x}.value(eigenvalue), b.Select(allOf(b, good), b.Zero(), b.One()))
	return finish(b, "polish", terms+n+2, whereBusy(b, state[n+1], state, next))
}

// point evaluates polynomials. The builder shares the monomials between them.
type point struct {
	b *ir.Builder
	x []ir.Value
}

func (p point) power(m monomial) ir.Value {
	v := m.firstVariable()
	if v < 0 {
		return p.b.One()
	}
	return p.b.Mul(p.power(m.shifted(v, -1)), p.x[v])
}

func (p point) value(f polynomial[ir.Value]) ir.Value {
	sum := p.b.Zero()
	for k, m := range slices.Backward(f.monomials) {
		sum = p.b.Add(sum, p.b.Mul(f.coefficients[k], p.power(m)))
	}
	return sum
}

// size returns the sum of the sizes of the terms.
func (p point) size(f polynomial[ir.Value]) ir.Value {
	sum := p.b.Zero()
	for k, m := range slices.Backward(f.monomials) {
		sum = p.b.Add(sum, p.b.Mul(p.b.Abs(f.coefficients[k]), p.b.Abs(p.power(m))))
	}
	return sum
}

func (p point) derivative(f polynomial[ir.Value], v int) ir.Value {
	sum := p.b.Zero()
	for k, m := range slices.Backward(f.monomials) {
		if m[v] > 0 {
			sum = p.b.Add(sum, p.b.Mul(f.coefficients[k], p.b.Mul(p.b.FromInt(int64(m[v])), p.power(m.shifted(v, -1)))))
		}
	}
	return sum
}
