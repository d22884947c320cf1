package groebner

import (
	"cmp"
	"slices"
)

// step is one matrix of a trace, cut down to the rows that gave something and the reducers they used.
type step struct {
	columns  int
	reducers []reducer
	rows     []row
	// leads, in a step of F4, is the column in which each row becomes a pivot. It is nil in a step
	// that takes normal forms and leaves the first keep terms alone.
	leads []uint32
	keep  int
	// results are the polynomials that the step makes: in F4 with the last column first, and
	// otherwise one for each row.
	results []row
	// scratch is the room for the new pivots before back substitution. A program sets its offset.
	scratch extent
}

// reducer is a row that is a pivot from the start. Its tail may share memory with another's.
type reducer struct {
	poly int32
	lead uint32
	tail []uint32
}

// recording is a trace as it grows.
type recording struct {
	steps     []step
	units     []int32 // polynomials that are the constant 1
	entries   int64   // column numbers in the steps
	converted *border // set if the basis comes from FGLM on this quotient
}

func (e *engine) recordUnit(poly int32) {
	if e.trace != nil {
		e.trace.units = append(e.trace.units, poly)
	}
}

func (e *engine) recordEchelon(x *elimination, results []sparse) {
	if e.trace == nil {
		return
	}
	var s step
	for i, origin := range x.origins {
		s.rows, s.leads = append(s.rows, x.rows[origin]), append(s.leads, x.found[i].cols[0])
		s.scratch.length += len(x.found[i].cols)
	}
	e.record(x, s, results)
}

func (e *engine) recordReduction(x *elimination, results []sparse, keep int) {
	if e.trace != nil {
		e.record(x, step{rows: slices.Clone(x.rows), keep: keep}, results)
	}
}

// record completes a step, whose results are about to be kept, and renumbers the columns that it uses.
func (e *engine) record(x *elimination, s step, results []sparse) {
	var reducers []row
	for c, needed := range x.needed {
		if needed {
			reducers = append(reducers, x.reducers[c])
		}
	}
	for i, r := range results {
		s.results = append(s.results, row{int32(len(e.polys) + i), r.cols})
	}
	position := make([]uint32, len(x.columns))
	for _, r := range slices.Concat(reducers, s.rows) {
		for _, c := range r.cols {
			position[c] = 1
		}
	}
	for c, used := range position {
		position[c] = uint32(s.columns)
		s.columns += int(used)
	}
	renumber := func(cols []uint32) []uint32 {
		renumbered := make([]uint32, len(cols))
		for i, c := range cols {
			renumbered[i] = position[c]
		}
		e.held += 4 * int64(len(cols))
		e.trace.entries += int64(len(cols))
		return renumbered
	}
	s.reducers = shareTails(reducers, position, renumber)
	for _, rows := range [][]row{s.rows, s.results} {
		for i := range rows {
			rows[i].cols = renumber(rows[i].cols)
		}
	}
	if s.leads != nil {
		s.leads = renumber(s.leads)
	}
	e.trace.steps = append(e.trace.steps, s)
}

// shareTails renumbers reducers, and stores once a tail that is the end of another. That is the rule
// in a dense system, where the tails of a reduced basis are the staircase up to some point.
func shareTails(rows []row, position []uint32, renumber func([]uint32) []uint32) []reducer {
	const candidates = 8
	last := func(r row) uint32 { return r.cols[len(r.cols)-1] }
	slices.SortFunc(rows, func(a, b row) int { return cmp.Or(cmp.Compare(last(a), last(b)), len(b.cols)-len(a.cols)) })
	reducers := make([]reducer, len(rows))
	var owners []int
	for i, r := range rows {
		tail, recent := r.cols[1:], owners[max(0, len(owners)-candidates):]
		reducers[i] = reducer{poly: r.poly, lead: position[r.cols[0]]}
		if at := slices.IndexFunc(recent, func(j int) bool {
			other := rows[j].cols[1:]
			return len(other) >= len(tail) && slices.Equal(other[len(other)-len(tail):], tail)
		}); at >= 0 {
			other := reducers[recent[at]].tail
			reducers[i].tail = other[len(other)-len(tail):]
		} else {
			reducers[i].tail, owners = renumber(tail), append(owners, i)
		}
	}
	return reducers
}
