package parametric

import (
	"context"
	"slices"

	"github.com/slpc-dev/slpc/algebra/matrix"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/runtime/solver"
)

// The largest templates, in entries, that are kept only for the sake of special instances: the
// whole Macaulay matrix, and that of the next degree.
const (
	wholeLimit = 1 << 19
	nextLimit  = 1 << 14
)

// quotient is the algebra of the generic instance.
type quotient struct {
	*system
	basis    []monomial
	macaulay *macaulay
	forms    map[monomial][]uint64 // normal forms
	// maxDegree bounds the Macaulay matrices of plans.
	maxDegree int
	// vanishing lists the variables that are zero at some solution.
	vanishing []int
}

func newQuotient(ctx context.Context, s *system) (*quotient, error) {
	q := &quotient{system: s, basis: grevlex(len(s.names)).descending(s.staircase), macaulay: newMacaulay(s.field, s.sample, false)}
	q.forms = map[monomial][]uint64{}
	for _, m := range slices.Concat(multiples(q.basis), q.basis) {
		for q.forms[m] == nil {
			if q.forms[m] = q.macaulay.normalForm(m, q.basis); q.forms[m] != nil {
				break
			}
			if err := q.macaulay.grow(ctx); err != nil {
				return nil, err
			}
		}
	}
	q.maxDegree = q.macaulay.degree() + 2
	return q, nil
}

func (q *quotient) normalForm(m monomial) []uint64 {
	if form, ok := q.forms[m]; ok {
		return form
	}
	v, form := m.firstVariable(), make([]uint64, len(q.basis))
	for k, c := range q.normalForm(m.shifted(v, -1)) {
		ring.Axpy(q.field, form, c, q.forms[q.basis[k].shifted(v, 1)])
	}
	q.forms[m] = form
	return form
}

// countMultiple reads the multiplicities from the characteristic polynomial of a random linear form.
func (q *quotient) countMultiple(ctx context.Context, s *solver.System) error {
	action := matrix.New(q.field, len(q.basis), len(q.basis))
	for v := range q.names {
		weight := q.random.Uint64N(q.field.P())
		for i, m := range q.basis {
			ring.Axpy(q.field, action.Row(i), weight, q.forms[m.shifted(v, 1)])
		}
	}
	characteristic, err := matrix.CharPoly(ctx, q.field, action)
	if err != nil {
		return err
	}
	for _, factor := range poly.OverField[uint64](q.field).Squarefree(characteristic) {
		if count := len(factor.Poly) - 1; factor.Multiplicity > 1 {
			s.Multiple, s.Repeated = s.Multiple+count, s.Repeated+count*factor.Multiplicity
		}
	}
	return nil
}

// findVanishing looks for the variables whose multiplication is singular.
func (q *quotient) findVanishing(ctx context.Context) error {
	for v := range q.names {
		_, pivots, err := matrix.Echelon(ctx, q.field, matrix.Tabulate(len(q.basis), len(q.basis), func(i, j int) uint64 {
			return q.forms[q.basis[i].shifted(v, 1)][j]
		}))
		if err != nil {
			return err
		}
		if len(pivots) < len(q.basis) {
			q.vanishing = append(q.vanishing, v)
		}
	}
	return nil
}

// basisFor returns the standard monomials of another order, from 1 up.
func (q *quotient) basisFor(o order) (basis []monomial) {
	var echelon [][]uint64
	nonZero := func(a uint64) bool { return a != 0 }
	for pending := []monomial{unit(len(q.names))}; len(basis) < len(q.basis); {
		m := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		form := slices.Clone(q.normalForm(m))
		for _, row := range echelon {
			ring.Axpy(q.field, form, q.field.Neg(form[slices.IndexFunc(row, nonZero)]), row)
		}
		if lead := slices.IndexFunc(form, nonZero); lead >= 0 {
			row := make([]uint64, len(form))
			ring.Axpy(q.field, row, q.field.Inv(form[lead]), form)
			echelon, basis = append(echelon, row), append(basis, m)
			pending = o.descending(append(pending, multiples([]monomial{m})...))
		}
	}
	return basis
}

// relations returns, for each wanted monomial, the member of the ideal that writes it in a basis.
func (q *quotient) relations(ctx context.Context, wanted, basis []monomial) ([]polynomial[uint64], error) {
	columns := func(monomials []monomial) matrix.Dense[uint64] {
		return matrix.Tabulate(len(q.basis), len(monomials), func(i, j int) uint64 { return q.normalForm(monomials[j])[i] })
	}
	reduced, _, err := matrix.Echelon(ctx, q.field, columns(slices.Concat(basis, wanted)))
	if err != nil {
		return nil, err
	}
	relations := make([]polynomial[uint64], len(wanted))
	for j, m := range wanted {
		relations[j].add(m, q.field.Neg(1))
		for i, b := range basis {
			if c := reduced.At(i, len(basis)+j); c != 0 {
				relations[j].add(b, c)
			}
		}
	}
	return relations, nil
}

// addTemplates gives the solver its tables. The first has only the rows that the generic instance
// needs. The others have all rows and a wide choice of basis, for instances that it does not suit.
func (q *quotient) addTemplates(ctx context.Context, s *Solver) error {
	m := q.macaulay
	add := func(rows []multiple, rank int, inner []monomial) {
		border := grevlex(len(q.names)).descending(without(multiples(inner), inner))
		t := solver.Template{Border: flatten(border...), Inner: flatten(inner...), ExcessRank: rank - (len(border) + len(inner) - len(q.basis))}
		for _, row := range rows {
			t.Rows = append(append(t.Rows, uint16(row.equation)), flatten(row.shift)...)
		}
		if len(s.System.Templates) == 0 {
			columns := len(m.supportOf(rows))
			s.Report.Rows, s.Report.Columns, s.Report.Operations = len(rows), columns, carefulCost(&s.System, len(rows), columns)
		} else if last := s.System.Templates[len(s.System.Templates)-1]; len(last.Rows) == len(t.Rows) && len(last.Inner) == len(t.Inner) {
			return
		}
		s.System.Templates = append(s.System.Templates, t)
	}
	// In a small field a multiplier of the sample may vanish by chance, and its row still be needed.
	if !q.isSmall() {
		relations, err := q.relations(ctx, without(multiples(q.basis), q.basis), q.basis)
		if err != nil {
			return err
		}
		rows, _ := m.rowsFor(q.random, relations)
		add(rows, len(rows), q.basis)
	}
	if q.isSmall() || len(m.rows)*len(m.pivotAt) <= wholeLimit {
		add(m.rows, len(m.pivots), q.widestInner())
	}
	if m.nextColumns()*m.nextColumns() <= nextLimit {
		if err := m.grow(ctx); err != nil {
			return err
		}
		add(m.rows, len(m.pivots), q.widestInner())
	}
	return nil
}

// widestInner returns the monomials that the Macaulay matrix reduces, with all their multiples by a
// variable. Over a small field the solver sees for itself which those are.
func (q *quotient) widestInner() (inner []monomial) {
	m, reduces := q.macaulay, map[monomial]bool{}
	all := slices.Concat(m.layers...)
	for _, term := range all {
		reduces[term] = q.isSmall() || m.normalForm(term, q.basis) != nil
	}
	for _, term := range slices.Backward(all) {
		if reduces[term] && !slices.ContainsFunc(multiples([]monomial{term}), func(product monomial) bool { return !reduces[product] }) {
			inner = append(inner, term)
		}
	}
	return inner
}

// carefulCost estimates the operations of the careful path: elimination, Schur form, Newton steps.
func carefulCost(s *solver.System, rows, columns int) int {
	terms := 0
	for _, equation := range s.Equations {
		terms += len(equation) / s.Variables
	}
	d, n := int64(s.Degree), int64(s.Variables)
	return int(min(int64(rows*rows)*int64(columns)/3+100*d*d*d+d*(40*int64(terms)+30*n*n*n)+2000, 1<<31-1))
}
