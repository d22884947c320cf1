package polytope

import (
	"context"
	"errors"
	"fmt"
	"slices"
)

// ErrFlat is the error of supports whose Minkowski sum has no volume.
var ErrFlat = errors.New("the sum of the Newton polytopes is not of full dimension")

// ErrTooManyPoints is the error of a Minkowski sum that passes the limit on its lattice points.
var ErrTooManyPoints = errors.New("the sum of the Newton polytopes holds too many lattice points")

// Content describes a lattice point by the cell of a mixed subdivision that holds it. The cell is
// a sum of one face of each polytope.
type Content struct {
	Point Point
	// Support is the last support whose face is a single point, and Vertex is that point's index.
	Support, Vertex int
	// Mixed reports that all other faces are edges.
	Mixed bool
}

// Contents returns the lattice points in the Minkowski sum of n+1 supports in n-space, after an
// infinitesimal shift, each with its row content in the sense of Canny and Emiris. It is an error
// if there are more than limit.
//
// Each support is lifted infinitely higher than the next. D'Andrea, Jeronimo and Sombra show that
// the minor on the points that are not mixed is then exactly the extraneous factor.
func Contents(ctx context.Context, supports []Support, limit int) ([]Content, error) {
	n := len(supports) - 1
	if n < 0 || slices.ContainsFunc(supports, func(s Support) bool { return len(s) == 0 }) {
		return nil, errors.New("a mixed subdivision needs supports that are not empty")
	}
	if err := checkSupports(supports, n); err != nil {
		return nil, err
	}
	s := &subdivision{n: n, limit: limit}
	for i, support := range supports {
		for j, p := range support {
			s.columns = append(s.columns, column{p, i, j})
		}
	}
	first, err := s.firstCell()
	if err != nil {
		return nil, err
	}
	seen := map[string]bool{basisKey(first.basic): true}
	for pending := []*fineCell{first}; len(pending) > 0; {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		c := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if err := s.collect(c); err != nil {
			return nil, err
		}
		for r := range c.basic {
			next := &fineCell{basic: slices.Clone(c.basic)}
			if next.basic[r] = s.entering(c, r, -1); next.basic[r] < 0 || seen[basisKey(next.basic)] {
				continue
			}
			seen[basisKey(next.basic)] = true
			if next.copyFrom(&c.tableau); !next.pivot(r, next.basic[r]) {
				return nil, ErrOverflow
			}
			pending = append(pending, next)
		}
	}
	slices.SortFunc(s.contents, func(a, b Content) int { return slices.Compare(a.Point, b.Point) })
	return s.contents, nil
}

// subdivision walks the lower hull of the lifted Cayley polytope, whose facets are the cells.
type subdivision struct {
	n, limit int
	columns  []column
	contents []Content
}

type column struct {
	point          Point
	support, index int
}

// fineCell is a basis of 2n+1 points. Its tableau has the points' columns, then the n unit vectors.
type fineCell struct {
	tableau
	basic []int // the column of each row, or -1
}

func basisKey(basic []int) string {
	return fmt.Sprint(slices.Sorted(slices.Values(basic)))
}

// firstCell starts from the lowest point of each support and tilts about each axis in turn.
func (s *subdivision) firstCell() (*fineCell, error) {
	n, m := s.n, len(s.columns)
	c := &fineCell{tableau: newTableau(2*n+1, m+n), basic: slices.Repeat([]int{-1}, 2*n+1)}
	for k, col := range s.columns {
		for j, x := range col.point {
			c.set(j, k, x)
		}
		c.set(n+col.support, k, 1)
		c.basic[n+col.support] = k
	}
	for j := range n {
		c.set(j, m+j, 1)
	}
	for r := 2 * n; r >= 0; r-- {
		if r < n {
			if c.basic[r] = max(s.entering(c, r, -1), s.entering(c, r, 1)); c.basic[r] < 0 {
				return nil, ErrFlat
			}
		}
		if !c.pivot(r, c.basic[r]) {
			return nil, ErrOverflow
		}
	}
	return c, nil
}

// entering returns the point that the cell meets first when it tilts so as to free row r, among
// those whose entry in that row has the given sign, or -1.
func (s *subdivision) entering(c *fineCell, r int, sign int64) int {
	var order []int // the rows that hold a point, highest lift first
	for i, k := range c.basic {
		if k >= 0 {
			order = append(order, i)
		}
	}
	slices.SortFunc(order, func(a, b int) int { return c.basic[a] - c.basic[b] })
	rates := c.row(r)
	sooner := func(u, v int) bool {
		for _, i := range order {
			if v < c.basic[i] {
				break
			}
			if d := product(-c.row(i)[u], sign*rates[v]).compare(product(-c.row(i)[v], sign*rates[u])); d != 0 {
				return d < 0
			}
		}
		return true
	}
	first := -1
	for k := range s.columns {
		if sign*rates[k] > 0 && (first < 0 || sooner(k, first)) {
			first = k
		}
	}
	return first
}

// collect adds the lattice points of a cell. Modulo the cell's edges there are det classes of
// lattice points, and each has at most one member in the cell.
func (s *subdivision) collect(c *fineCell) error {
	faces := make([][]int, s.n+1)
	for r, k := range c.basic {
		faces[s.columns[k].support] = append(faces[s.columns[k].support], r)
	}
	content, vertices, share := Content{}, 0, 1.0
	for i, face := range faces {
		if len(face) == 1 {
			content.Support, content.Vertex = i, s.columns[c.basic[face[0]]].index
			vertices++
		}
		for k := 2; k < len(face); k++ {
			share /= float64(k)
		}
	}
	content.Mixed = vertices == 1
	if float64(c.det)*share > float64(s.limit) || c.det > 1<<20 {
		return ErrTooManyPoints
	}
	// A class is the weight of each basic point, times det, modulo det.
	classes := []Point{make(Point, c.rows)}
	seen := map[string]bool{string(classes[0].appendKey(nil)): true}
	for i := 0; i < len(classes); i++ {
		for axis := range s.n {
			next := make(Point, c.rows)
			for r := range next {
				next[r] = ((classes[i][r]+c.row(r)[len(s.columns)+axis])%c.det + c.det) % c.det
			}
			if key := string(next.appendKey(nil)); !seen[key] {
				seen[key] = true
				classes = append(classes, next)
			}
		}
		if content.Point = s.member(c, faces, classes[i]); content.Point != nil {
			s.contents = append(s.contents, content)
		}
		if len(s.contents) > s.limit {
			return ErrTooManyPoints
		}
	}
	return nil
}

// member returns the point of a class that is in the shifted cell, or nil. A weight of zero counts
// only if the shift, which is lexicographic too, makes it positive; otherwise it must be a whole.
func (s *subdivision) member(c *fineCell, faces [][]int, class Point) Point {
	p := make(Point, s.n)
	for _, face := range faces {
		var total int64
		for _, r := range face {
			weight, shift := class[r], c.row(r)[len(s.columns):]
			if k := slices.IndexFunc(shift, func(x int64) bool { return x != 0 }); weight == 0 && (k < 0 || shift[k] > 0) {
				weight = c.det
			}
			total += weight
			for j, x := range s.columns[c.basic[r]].point {
				p[j] += weight * x
			}
		}
		if total != c.det {
			return nil
		}
	}
	for j := range p {
		p[j] /= c.det
	}
	return p
}
