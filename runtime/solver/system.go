// Package solver is the run-time half of a compiled solver. Generated code describes a parametric
// system to it and supplies straight-line kernels; the iteration that depends on data is here.
//
// [Float] first tries the kernels, which find the real solutions of several instances at once and
// say when they cannot vouch for one. Such an instance, and any whose complex solutions are wanted,
// takes the careful path: pivoted elimination, a Schur form and Newton's method. [Modular] finds the
// points in a prime field, likewise by kernels first and by tables where those divide by zero.
//
// Every product in this package is rounded on its own, so that the generator, which measures a
// solver by running it, gets the same figures on every port.
package solver

import (
	"errors"
	"slices"
)

var (
	// ErrNotFinite is the error of a parameter that is infinite or NaN.
	ErrNotFinite = errors.New("solver: a parameter is not finite")
	// ErrDegenerate is the error of an instance whose solutions could not all be accounted for: it
	// has infinitely many, has more than a generic one, has lost some to infinity or to a pole, breaks
	// the constraints on its parameters, has a coefficient that is undefined or overflows, or is too
	// close to such an instance. Solutions returned with this error are true ones.
	ErrDegenerate = errors.New("solver: the instance is degenerate, and solutions may be missing")
)

// System is what all instances of a parametric system share. A list of monomials is flat, with
// Variables exponents for each.
type System struct {
	// Unknowns counts the coordinates of a solution. Variables includes auxiliary ones after them.
	Unknowns, Variables, Parameters int
	// Degree is the number of solutions of a generic instance, with multiplicity.
	Degree int
	// Of its distinct solutions, Multiple are not simple, and those add up to a multiplicity of Repeated.
	Multiple, Repeated int
	// Equations and Denominators list the monomials of each polynomial. Coefficients come in the
	// same order. A point where a denominator vanishes is not a solution.
	Equations, Denominators [][]uint16
	// Templates are tried in turn.
	Templates []Template
}

// Template is a set of multiples of the equations, from which linear algebra alone gives the
// matrices of multiplication by the variables. Monomials are listed from the largest down.
type Template struct {
	// Rows holds, for each row, the index of an equation and the monomial that multiplies it.
	Rows []uint16
	// Inner lists the monomials among which a basis is chosen; the last is 1. Border lists their
	// other multiples by a variable.
	Border, Inner []uint16
	// ExcessRank is the generic rank of the columns of all other monomials.
	ExcessRank int
}

// layout is a template with monomials replaced by columns: the excess, the border, the inner ones.
type layout struct {
	equations              []int
	entries                [][]int32 // for each row, the column of each term
	border, inner, columns int
	excessRank             int
	shifts                 []int32 // the column of inner monomial k times variable v, at k*Variables+v
}

// product makes a monomial from an earlier one.
type product struct{ parent, variable int32 }

// slope is a term of a partial derivative.
type slope struct {
	term, monomial, variable int32
	exponent                 float64
}

// description lets tables embed a System without a field of that name, which embedding the runtime
// in a generated package would confuse with those of the solvers.
type description = System

// tables is a system made ready for use.
type tables struct {
	*description
	starts    []int // where the terms of each equation, then each denominator, begin
	exponents []uint16
	products  []product // entry 0 stands for the monomial 1
	monomials []int32   // of each term
	slopes    [][]slope // of each equation
	layouts   []layout
	// The largest sizes of any layout.
	rows, columns, cells int
}

func key(exponents []uint16) string {
	text := make([]byte, 0, 2*len(exponents))
	for _, e := range exponents {
		text = append(text, byte(e), byte(e>>8))
	}
	return string(text)
}

func newTables(s *System) *tables {
	n := s.Variables
	t := &tables{description: s, starts: []int{0}, products: []product{{}}}
	known := map[string]int32{key(make([]uint16, n)): 0}
	for i, polynomial := range slices.Concat(s.Equations, s.Denominators) {
		var slopes []slope
		for m := range slices.Chunk(polynomial, n) {
			term := int32(len(t.monomials))
			t.monomials = append(t.monomials, t.monomial(known, m))
			for v, e := range m {
				if e > 0 && i < len(s.Equations) {
					slopes = append(slopes, slope{term, t.monomial(known, lowered(m, v)), int32(v), float64(e)})
				}
			}
		}
		t.exponents = append(t.exponents, polynomial...)
		t.starts, t.slopes = append(t.starts, len(t.monomials)), append(t.slopes, slopes)
	}
	for _, template := range s.Templates {
		l := t.lay(template)
		t.layouts = append(t.layouts, l)
		t.rows, t.columns = max(t.rows, len(l.entries)), max(t.columns, l.columns)
		t.cells = max(t.cells, len(l.entries)*l.columns)
	}
	return t
}

func lowered(m []uint16, v int) []uint16 {
	m = slices.Clone(m)
	m[v]--
	return m
}

func (t *tables) monomial(known map[string]int32, m []uint16) int32 {
	index, ok := known[key(m)]
	if !ok {
		v := slices.IndexFunc(m, func(e uint16) bool { return e > 0 })
		parent := t.monomial(known, lowered(m, v))
		index = int32(len(t.products))
		known[key(m)], t.products = index, append(t.products, product{parent, int32(v)})
	}
	return index
}

func (t *tables) lay(template Template) layout {
	n := t.Variables
	// The number of excess monomials is known only at the end, so the others count up to zero.
	listed := slices.Concat(template.Border, template.Inner)
	places := map[string]int32{}
	for m := range slices.Chunk(listed, n) {
		places[key(m)] = int32(len(places) - len(listed)/n)
	}
	l := layout{excessRank: template.ExcessRank}
	shifted := make([]uint16, n)
	for row := range slices.Chunk(template.Rows, n+1) {
		var entries []int32
		for m := range slices.Chunk(t.Equations[row[0]], n) {
			for v := range shifted {
				shifted[v] = m[v] + row[1+v]
			}
			place, ok := places[key(shifted)]
			if !ok {
				place = int32(l.border)
				places[key(shifted)] = place
				l.border++
			}
			entries = append(entries, place)
		}
		l.equations, l.entries = append(l.equations, int(row[0])), append(l.entries, entries)
	}
	l.inner, l.columns = l.border+len(template.Border)/n, len(places)
	for m := range slices.Chunk(template.Inner, n) {
		for v := range m {
			copy(shifted, m)
			shifted[v]++
			l.shifts = append(l.shifts, places[key(shifted)]+int32(l.columns))
		}
	}
	for _, entries := range l.entries {
		for k, place := range entries {
			if place < 0 {
				entries[k] += int32(l.columns)
			} else {
				entries[k] = int32(l.border) - 1 - place // the rows came by rising degree
			}
		}
	}
	return l
}

// fill writes a template's matrix into cells, and returns its rows.
func fill[T any](starts []int, l *layout, rows [][]T, cells, coefficients []T) [][]T {
	rows = rows[:len(l.entries)]
	clear(cells[:len(rows)*l.columns])
	for i, entries := range l.entries {
		rows[i] = cells[i*l.columns:][:l.columns]
		for k, c := range coefficients[starts[l.equations[i]]:][:len(entries)] {
			rows[i][entries[k]] = c
		}
	}
	return rows
}

// grid returns a matrix of zeros whose rows are adjacent in memory.
func grid[T any](rows, columns int) [][]T {
	cells, m := make([]T, rows*columns), make([][]T, rows)
	for i := range m {
		m[i] = cells[i*columns:][:columns:columns]
	}
	return m
}
