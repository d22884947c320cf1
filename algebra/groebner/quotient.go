package groebner

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/slpc-dev/slpc/algebra/ring"
)

// MaxQuotient bounds the dimension of a quotient algebra: the number of solutions with multiplicity.
const MaxQuotient = 1 << 16

// ErrInfinite is returned for the quotient by an ideal of positive dimension.
var ErrInfinite = errors.New("the ideal has infinitely many solutions")

// Quotient is the algebra of polynomials modulo a zero-dimensional ideal. Its elements are vectors of
// coordinates on the monomials. Its slices may be shared, and must not be changed.
type Quotient struct {
	Field ring.Prime
	// Monomials has the exponents of the monomials that no leading monomial divides, ascending.
	Monomials [][]uint32
	// Products[v][j] says what variable v times Monomials[j] is: that monomial, if it is an index into
	// Monomials, and otherwise Forms[Products[v][j] - len(Monomials)]. Products[v] is nil for a
	// variable that was not asked for.
	Products [][]int32
	// Variables says the same of each variable itself.
	Variables []int32
	// Forms holds elements, without their trailing zeros.
	Forms [][]uint64
}

// Element returns the element that an entry of Products or Variables names, without trailing zeros.
func (q *Quotient) Element(index int32) []uint64 {
	if int(index) >= len(q.Monomials) {
		return q.Forms[int(index)-len(q.Monomials)]
	}
	return append(make([]uint64, index, index+1), 1)
}

// Multiply returns variable v times an element.
func (q *Quotient) Multiply(v int, element []uint64) []uint64 {
	product := make([]uint64, len(q.Monomials))
	for j, c := range element {
		if index := int(q.Products[v][j]); index < len(product) {
			product[index] = q.Field.Add(product[index], c)
		} else if c != 0 {
			ring.Axpy(q.Field, product, c, q.Forms[index-len(product)])
		}
	}
	return product
}

// finite reports whether every variable has a power among the leading monomials.
func (b *Basis) finite() bool {
	bounded := make([]bool, b.Vars())
	for _, lead := range b.Leads() {
		switch v, count := support(lead); count {
		case 0:
			return true
		case 1:
			bounded[v] = true
		}
	}
	return !slices.Contains(bounded, false)
}

// support returns the number of variables in a monomial, and the last of them.
func support(exp []uint32) (last, count int) {
	for v, e := range exp {
		if e > 0 {
			last, count = v, count+1
		}
	}
	return last, count
}

// staircase returns the monomials that no leading monomial divides, ascending. It stops soon after
// it has more than limit, and returns nothing if there are infinitely many.
func (b *Basis) staircase(limit int) [][]uint32 {
	if !b.finite() {
		return nil
	}
	key := func(m []uint32) string {
		var text []byte
		for _, e := range m {
			text = binary.AppendUvarint(text, uint64(e))
		}
		return string(text)
	}
	standard := make(map[string]bool)
	for _, lead := range b.Leads() {
		standard[key(lead)] = false
	}
	var found [][]uint32
	// A monomial is standard if it does not lead, and the divisors just below it are standard.
	visit := func(m []uint32) {
		if _, leads := standard[key(m)]; leads {
			return
		}
		for v := range m {
			if m[v] > 0 {
				m[v]--
				below := standard[key(m)]
				if m[v]++; !below {
					return
				}
			}
		}
		found, standard[key(m)] = append(found, m), true
	}
	visit(make([]uint32, b.Vars()))
	for i := 0; i < len(found) && len(found) <= limit; i++ {
		// Raising only the last variable or a later one reaches each monomial once, degree by degree.
		for v, _ := support(found[i]); v < b.Vars(); v++ {
			visit(raised(found[i], v))
		}
	}
	slices.SortFunc(found, b.monomials.compareExps)
	return found
}

func raised(exp []uint32, v int) []uint32 {
	exp = slices.Clone(exp)
	exp[v]++
	return exp
}

func dividesExp(a, b []uint32) bool {
	for v, e := range a {
		if e > b[v] {
			return false
		}
	}
	return true
}

// Staircase returns the exponents of the monomials that no leading monomial divides, ascending. There
// are as many as solutions, counted with multiplicity.
func (b *Basis) Staircase() ([][]uint32, error) {
	if !b.finite() {
		return nil, ErrInfinite
	}
	monomials := b.staircase(MaxQuotient)
	if len(monomials) > MaxQuotient {
		return nil, fmt.Errorf("%w: it has more than %d solutions, counted with multiplicity", ErrTooLarge, MaxQuotient)
	}
	return monomials, nil
}

// Quotient returns the quotient algebra, with the products by the given variables.
func (b *Basis) Quotient(ctx context.Context, variables []int) (*Quotient, error) {
	q, _, err := b.resume(ctx).quotient(variables)
	return q, err
}

// border says where the forms of a quotient are among the polynomials of an engine.
type border struct {
	shape   Quotient  // without the field and the forms
	forms   []int32   // a polynomial for each form
	leading []bool    // the polynomial is in the basis, and the form is minus its tail
	places  [][]int32 // the coordinate of each term of the form
}

func (e *engine) quotient(variables []int) (*Quotient, *border, error) {
	b, outside, err := e.outline(variables)
	if err != nil {
		return nil, nil, err
	}
	coordinates := make(map[uint32]int32, len(b.shape.Monomials))
	for j, m := range b.shape.Monomials {
		id, err := e.monomials.internExp(m)
		if err != nil {
			return nil, nil, err
		}
		coordinates[id] = int32(j)
	}
	if err := e.findForms(b, outside); err != nil {
		return nil, nil, err
	}
	coordinate := make([]int32, e.monomials.len())
	for id, j := range coordinates {
		coordinate[id] = j
	}
	for k, g := range b.forms {
		mons := e.polys[g].mons
		if b.leading[k] {
			mons = mons[1:]
		}
		places := make([]int32, len(mons))
		for i, id := range mons {
			places[i] = coordinate[id]
		}
		b.places = append(b.places, places)
	}
	// Twice, for the copy that is laid out for products.
	if err := e.check(2 * b.bytes()); err != nil {
		return nil, nil, err
	}
	return b.fill(nil, e.field, func(g int32) []uint64 { return e.polys[g].coefs }, 0, 1), b, nil
}

// findForms reduces the products that do not lead a polynomial of the basis. Most do.
func (e *engine) findForms(b *border, products []multiple) error {
	led := make(map[uint32]int32, len(e.basis))
	for _, g := range e.basis {
		led[e.polys[g].top] = g
	}
	b.forms, b.leading = make([]int32, len(products)), make([]bool, len(products))
	var rest []multiple
	var places []int
	for k, product := range products {
		if b.forms[k], b.leading[k] = led[product.lead]; !b.leading[k] {
			rest, places = append(rest, product), append(places, k)
		}
	}
	reduced, err := e.reduceMultiples(rest, 0)
	for i, g := range reduced {
		b.forms[places[i]] = g
	}
	return err
}

// outline numbers the products, and returns those outside the staircase in ascending order.
func (e *engine) outline(variables []int) (*border, []multiple, error) {
	monomials, err := e.snapshot().Staircase()
	if err != nil {
		return nil, nil, err
	}
	t, vars := e.monomials, len(e.monomials.weights)
	intern := func(exp []uint32) int32 {
		id, failure := t.internExp(exp)
		if failure != nil {
			err = failure
		}
		return int32(id)
	}
	q := Quotient{Monomials: monomials, Products: make([][]int32, vars)}
	index := make(map[int32]int32)
	for j, m := range monomials {
		index[intern(m)] = int32(j)
	}
	for v := range vars {
		q.Variables = append(q.Variables, intern(raised(make([]uint32, vars), v)))
	}
	for _, v := range variables {
		if v < 0 || v >= vars {
			return nil, nil, fmt.Errorf("there is no variable %d", v)
		}
		q.Products[v] = make([]int32, len(monomials))
		for j, m := range monomials {
			q.Products[v][j] = intern(raised(m, v))
		}
	}
	one := uint32(intern(make([]uint32, vars)))
	if err != nil {
		return nil, nil, err
	}
	lists := append([][]int32{q.Variables}, q.Products...)
	ids := slices.DeleteFunc(slices.Concat(lists...), func(id int32) bool { _, inside := index[id]; return inside })
	slices.SortFunc(ids, func(a, b int32) int { return t.compareIDs(uint32(a), uint32(b)) })
	unit := e.add(polynomial{mons: []uint32{one}, coefs: []uint64{1}, top: one})
	e.recordUnit(unit)
	var outside []multiple
	for k, id := range slices.Compact(ids) {
		index[id] = int32(len(monomials) + k)
		outside = append(outside, multiple{poly: unit, lead: uint32(id)})
	}
	for _, list := range lists {
		for j, id := range list {
			list[j] = index[id]
		}
	}
	return &border{shape: q}, outside, nil
}

// length returns the length of a form. Its terms are in descending order.
func (b *border) length(form int) int {
	if len(b.places[form]) == 0 {
		return 0
	}
	return int(b.places[form][0]) + 1
}

func (b *border) bytes() (total int64) {
	for k := range b.forms {
		total += 8 * int64(b.length(k))
	}
	return total
}

// fill returns the quotient whose forms are in one lane of coefficients that have stride words each.
// It takes the memory of spare, an earlier result, unless that is nil.
func (b *border) fill(spare *Quotient, field ring.Prime, coefs func(poly int32) []uint64, lane, stride int) *Quotient {
	q := b.shape
	if q.Field = field; spare != nil {
		q.Forms = spare.Forms
	} else {
		for k := range b.forms {
			q.Forms = append(q.Forms, make([]uint64, b.length(k)))
		}
	}
	for k, g := range b.forms {
		form, values := q.Forms[k], coefs(g)
		for i, j := range b.places[k] {
			if b.leading[k] {
				form[j] = field.Neg(values[(i+1)*stride+lane])
			} else {
				form[j] = values[i*stride+lane]
			}
		}
	}
	return &q
}
