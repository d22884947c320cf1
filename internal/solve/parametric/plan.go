package parametric

import (
	"errors"
	"slices"

	"github.com/slpc-dev/slpc/ir"
)

// maxOperations bounds the elimination kernel. Past it, straight-line code compiles and runs slowly.
const maxOperations = 40_000

var errUnsuitable = errors.New("the plan does not suit the system")

// plan is one way to reach an action matrix.
type plan struct {
	symmetry symmetry
	// action is the polynomial whose values at the solutions are the eigenvalues.
	action polynomial[int]
	// chains is the basis, in runs along which each monomial is the action times the one before.
	// The first run starts with 1.
	chains [][]monomial
	// wanted holds the monomials outside the basis that the action matrix and the coordinates need.
	wanted []monomial
	// reduceBy, if set, is the order in which the equations are first brought to echelon form.
	reduceBy *order
	rows     []multiple
	columns  int
	// operations is those of the elimination without pivoting.
	operations int
}

func newPlan(g symmetry, action polynomial[int], basis []monomial) plan {
	p := plan{symmetry: g, action: action}
	wanted := g.coordinates(len(basis[0]))
	for _, m := range basis {
		k := slices.IndexFunc(p.chains, func(chain []monomial) bool {
			return len(action.monomials) == 1 && chain[len(chain)-1].times(action.monomials[0]) == m
		})
		if k < 0 {
			k, p.chains = len(p.chains), append(p.chains, nil)
		}
		p.chains[k] = append(p.chains[k], m)
		for _, factor := range action.monomials {
			wanted = append(wanted, m.times(factor))
		}
	}
	p.wanted = grevlex(len(basis[0])).descending(without(wanted, basis))
	return p
}

// givenEquations returns the equations with the first inputs as coefficients. In floating point they
// are scaled to like sizes, so that pivots can be compared.
func (s *system) givenEquations(b *ir.Builder) (equations []polynomial[traced], inputs int) {
	inputs = len(support(s.terms))
	coefficients := b.Inputs(inputs)
	for _, p := range s.sample {
		own, scale := coefficients[:len(p.monomials)], b.One()
		if coefficients = coefficients[len(own):]; !s.isModular() {
			scale = b.Quo(scale, sumOfSizes(b, own))
		}
		var equation polynomial[traced]
		for k, c := range own {
			equation.add(p.monomials[k], traced{b.Mul(c, scale), p.coefficients[k]})
		}
		equations = append(equations, equation)
	}
	return equations, inputs
}

// reduced returns the reduced echelon form of the equations, whose multiples overlap much less.
func (t tracer) reduced(equations []polynomial[traced], o order) (result []polynomial[traced]) {
	columns := o.descending(support(equations))
	multiples := make([]multiple, len(equations))
	for i := range multiples {
		multiples[i] = multiple{i, unit(len(columns[0]))}
	}
	rows := layOut(equations, multiples, columns)
	var pivots []int
	for j := range columns {
		if t.pivot(rows[len(pivots):], j, t.fullWidth(), len(columns)) {
			pivots = append(pivots, j)
		}
	}
	t.backSubstitute(rows, pivots)
	for _, row := range slices.Backward(rows[:len(pivots)]) {
		var p polynomial[traced]
		for j, a := range row {
			if a.shadow != 0 {
				p.add(columns[j], a)
			}
		}
		result = append(result, p)
	}
	return result
}

func layOut(equations []polynomial[traced], multiples []multiple, columns []monomial) [][]traced {
	rows, column := make([][]traced, len(multiples)), positions(columns)
	for i, row := range multiples {
		rows[i] = make([]traced, len(columns))
		p := equations[row.equation]
		for k, m := range p.monomials {
			rows[i][column[m.times(row.shift)]] = p.coefficients[k]
		}
	}
	return rows
}

// elimination is the kernel of a plan, with what the later kernels must know of it.
type elimination struct {
	kernel *ir.Func
	// polynomial holds the shadows of the characteristic polynomial, if there was no pivoting.
	polynomial []uint64
	// forms writes in the basis the action times the end of each chain, and then the coordinates.
	// An entry is a constant or one of the kernel's outputs after the polynomial.
	forms   [][]traced
	outputs []ir.Value
	b       *ir.Builder
}

func (s *system) buildElimination(p *plan, width int) (*elimination, error) {
	t := s.newTracer()
	equations, inputs := s.givenEquations(t.b)
	if !s.isModular() {
		t.shakeBy(t.b.Input(inputs))
		inputs++
	}
	if p.reduceBy != nil {
		equations = t.reduced(equations, *p.reduceBy)
	}
	basis := slices.Concat(p.chains...)
	forms := t.normalForms(equations, p.rows, p.wanted, basis, width)
	if forms == nil {
		return nil, errUnsuitable
	}
	image := func(m monomial) []traced {
		row := make([]traced, len(basis))
		for k, factor := range p.action.monomials {
			t.subtract(row, t.constant(-p.action.coefficients[k]), forms[m.times(factor)])
		}
		return row
	}
	e := &elimination{b: t.b}
	for _, chain := range p.chains {
		e.forms = append(e.forms, image(chain[len(chain)-1]))
	}
	for _, m := range p.symmetry.coordinates(len(s.names)) {
		e.forms = append(e.forms, forms[m])
	}
	var action [][]traced
	for _, m := range basis {
		action = append(action, image(m))
	}
	var outputs []ir.Value
	for _, c := range t.characteristic(action, width) {
		outputs, e.polynomial = append(outputs, c.value), append(e.polynomial, c.shadow)
	}
	e.outputs = []ir.Value{*t.gauge}
	for _, a := range slices.Concat(e.forms...) {
		if _, constant := t.b.Constant(a.value); !constant && !slices.Contains(e.outputs, a.value) {
			e.outputs = append(e.outputs, a.value)
		}
	}
	if t.b.Len() >= 4*maxOperations {
		return nil, errUnsuitable
	}
	var err error
	if e.kernel, err = finish(t.b, "eliminate", inputs, append(outputs, e.outputs...)); err == nil && operations(e.kernel) > maxOperations {
		err = errUnsuitable
	}
	return e, err
}

// normalForms writes the wanted monomials, and those of the basis, in the basis. It is nil on failure.
func (t tracer) normalForms(equations []polynomial[traced], multiples []multiple, wanted, basis []monomial, width int) map[monomial][]traced {
	var present []monomial
	for _, row := range multiples {
		for _, m := range equations[row.equation].monomials {
			present = append(present, m.times(row.shift))
		}
	}
	excess := grevlex(len(basis[0])).descending(without(present, slices.Concat(wanted, basis)))
	columns := slices.Concat(excess, wanted, basis)
	rows, first := layOut(equations, multiples, columns), len(excess)+len(wanted)
	rows = rows[len(t.eliminate(rows, 0, len(excess), width, len(columns))):]
	pivots := t.eliminate(rows, len(excess), first, width, len(columns))
	if len(pivots) < len(wanted) {
		return nil
	}
	t.backSubstitute(rows, pivots)
	forms := map[monomial][]traced{}
	for k, j := range pivots {
		forms[columns[j]] = make([]traced, len(basis))
		t.subtract(forms[columns[j]], t.constant(1), rows[k][first:])
	}
	for k, m := range basis {
		forms[m] = make([]traced, len(basis))
		forms[m][k] = t.constant(1)
	}
	return forms
}

// operations counts arithmetic and selections, which cost alike across lanes. A sign change is free.
func operations(f *ir.Func) (count int) {
	for _, in := range f.Code {
		if !in.Op.IsLeaf() && in.Op != ir.OpNeg {
			count++
		}
	}
	return count
}
