package eigen

import (
	"context"
	"math"
	"slices"

	vectors "gonum.org/v1/gonum/floats"

	"github.com/slpc-dev/slpc/algebra/matrix"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/resultant"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/terms"
)

const (
	// maxTruncatedSize bounds the monomials of a truncated normal form.
	maxTruncatedSize = 4500
	// maxToricVars keeps the mixed subdivision cheap: its cells grow like the factorial of this.
	maxToricVars = 5
)

// truncation is a set of monomials in three blocks: those that are only in the way, those from
// border on that a product may reach, and those from candidates on that may be in the basis.
type truncation struct {
	monomials          [][]uint32
	border, candidates int
}

// byTruncatedNormalForm returns the quotient from all multiples of the equations up to a degree, or
// nil if that needs more than limit monomials or has been done before. Solutions at infinity live in
// the highest degrees, so the degree is raised until eliminating those leaves the right number.
func (s *solver) byTruncatedNormalForm(ctx context.Context, limit int) *quotient[float64] {
	top := terms.Degree(s.staircase[len(s.staircase)-1])
	least := max(top+1, slices.Max(mapSlice(s.images, poly.Sparse[uint64].Degree)))
	for degree := least; terms.Count(s.vars, degree) <= float64(min(limit, maxTruncatedSize)); degree += 1 + degree/12 {
		monomials := terms.UpTo(s.vars, degree)
		n := len(monomials)
		if n <= s.truncatedSize {
			continue
		}
		slices.Reverse(monomials)
		t := truncation{monomials, n - int(terms.Count(s.vars, top+1)), n - int(terms.Count(s.vars, top))}
		above, fits := 0, s.hasBezoutCount(len(s.staircase)) && t.border == 0
		if s.truncatedSize = n; !fits {
			above, fits = s.rankAbove(ctx, t)
		}
		if fits {
			s.truncatedSize = maxTruncatedSize
			return s.normalForm(ctx, t, above)
		}
	}
	return nil
}

// byToricNormalForm returns the quotient from the monomials of the toric resultant matrix, which
// serve when the mixed volume counts the solutions, or nil.
func (s *solver) byToricNormalForm(ctx context.Context, limit int) *quotient[float64] {
	if len(s.polys) != s.vars || s.vars > maxToricVars || s.hasBezoutCount(len(s.staircase)) {
		return nil
	}
	r := poly.SparseRing[uint64]{Base: s.field, Vars: s.vars}
	form := r.One()
	for v := range s.vars {
		form = r.Add(form, r.Var(v))
	}
	m, err := resultant.Toric(ctx, s.field, append(slices.Clip(s.images), form), resultant.Options{MaxSize: min(limit, maxTruncatedSize), Affine: true})
	if err != nil {
		return nil
	}
	var outer, inner [][]uint32
	columns := terms.NewIndex(m.Columns)
	for _, monomial := range m.Columns {
		inside := true
		for v := 0; v < s.vars && inside; v++ {
			_, inside = columns.Find(terms.Times(monomial, v))
		}
		if inside {
			inner = append(inner, monomial)
		} else {
			outer = append(outer, monomial)
		}
	}
	t := truncation{slices.Concat(outer, inner), 0, len(outer)}
	if _, fits := s.rankAbove(ctx, t); !fits {
		return nil
	}
	return s.normalForm(ctx, t, 0)
}

// rankAbove returns the rank of the first block, and whether what is left writes every monomial in
// as many candidates as there are solutions. It works modulo the prime, and so needs no tolerance.
func (s *solver) rankAbove(ctx context.Context, t truncation) (above int, fits bool) {
	_, pivots, err := matrix.Echelon(ctx, s.field, multiples(s.field, s.images, t.monomials))
	above, _ = slices.BinarySearch(pivots, t.border)
	outside, _ := slices.BinarySearch(pivots, t.candidates)
	free := len(t.monomials) - t.candidates - (len(pivots) - outside)
	return above, err == nil && outside-above == t.candidates-t.border && free == len(s.staircase)
}

// normalForm eliminates block by block. Complete pivoting picks a basis that is far better
// conditioned than a staircase; the idea is Telen and Van Barel's.
func (s *solver) normalForm(ctx context.Context, t truncation, above int) *quotient[float64] {
	n, m := len(t.monomials), multiples[float64](floats, s.floatPolys(), t.monomials)
	e := &elimination{monomials: t.monomials}
	for i := range m.Rows {
		e.rows = append(e.rows, m.Row(i))
	}
	if !e.block(ctx, 0, t.border, above) {
		return nil
	}
	e.rows, e.rank = e.rows[above:], 0
	if !e.block(ctx, t.border, t.candidates, t.candidates-t.border) || !e.block(ctx, t.candidates, n, n-t.candidates-len(s.staircase)) {
		return nil
	}
	return e.quotient(ctx, t.border)
}

// multiples returns a row for each multiple of an equation whose terms are all among the monomials.
func multiples[T any](r ring.Ring[T], polys []poly.Sparse[T], monomials [][]uint32) matrix.Dense[T] {
	columns, product := terms.NewIndex(monomials), slices.Clone(monomials[0])
	var entries []matrix.Entry[T]
	rows := 0
	for _, p := range polys {
		for _, lead := range monomials {
			before, fits := len(entries), true
			for j, e := range p[0].Exp {
				fits = fits && lead[j] >= e
			}
			for t := 0; t < len(p) && fits; t++ {
				for j := range product {
					product[j] = lead[j] - p[0].Exp[j] + p[t].Exp[j]
				}
				var column int
				column, fits = columns.Find(product)
				entries = append(entries, matrix.Entry[T]{Row: rows, Col: column, Value: p[t].Coef})
			}
			if fits {
				rows++
			} else {
				entries = entries[:before]
			}
		}
	}
	m := matrix.New(r, rows, len(monomials))
	for _, e := range entries {
		m.Set(e.Row, e.Col, e.Value)
	}
	return m
}

// elimination is Gaussian elimination that exchanges columns only within blocks.
type elimination struct {
	rows      [][]float64
	monomials [][]uint32
	rank      int
}

func largestMagnitude(v []float64) float64 {
	// The bits of magnitudes are ordered like the numbers, and integers compare without branches.
	var most uint64
	for _, x := range v {
		most = max(most, math.Float64bits(x)<<1)
	}
	return math.Float64frombits(most >> 1)
}

// block takes count pivots, each the largest entry left in the columns from first to end. It
// reports false if one is lost.
func (e *elimination) block(ctx context.Context, first, end, count int) bool {
	sizes := mapSlice(e.rows, func(row []float64) float64 { return largestMagnitude(row[first:end]) })
	for k := first; k < first+count; k, e.rank = k+1, e.rank+1 {
		if e.rank == len(e.rows) || ctx.Err() != nil {
			return false
		}
		best := e.rank + vectors.MaxIdx(sizes[e.rank:])
		pivot, size := e.rows[best], sizes[best]
		if !(size > 0) {
			return false
		}
		e.rows[best], e.rows[e.rank], sizes[best] = e.rows[e.rank], pivot, sizes[e.rank]
		column := k + slices.IndexFunc(pivot[k:end], func(x float64) bool { return math.Abs(x) == size })
		e.monomials[k], e.monomials[column] = e.monomials[column], e.monomials[k]
		for _, row := range e.rows {
			row[k], row[column] = row[column], row[k]
		}
		vectors.Scale(1/pivot[k], pivot[k:])
		for i := e.rank + 1; i < len(e.rows); i++ {
			if row := e.rows[i]; row[k] != 0 {
				vectors.AddScaled(row[k+1:], -row[k], pivot[k+1:])
				sizes[i] = largestMagnitude(row[k+1 : end])
			}
		}
	}
	return true
}

// quotient writes the pivots' monomials, which start at a column, in those that follow them.
func (e *elimination) quotient(ctx context.Context, first int) *quotient[float64] {
	basis := first + e.rank
	for i := e.rank - 1; i >= 0; i-- {
		if ctx.Err() != nil {
			return nil
		}
		form := e.rows[i][basis:]
		for j := i + 1; j < e.rank; j++ {
			if c := e.rows[i][first+j]; c != 0 {
				vectors.AddScaled(form, c, e.rows[j][basis:])
			}
		}
		vectors.Scale(-1, form)
	}
	return withForms(e.monomials[basis:], terms.NewIndex(e.monomials[first:basis]), func(i int) []float64 { return e.rows[i][basis:] })
}
