package polytope

import "slices"

// cell is a mixed cell: an edge from each set of a stage. Column c of its tableau writes the vector
// from the tail of c's own edge to c in terms of the edges, and det is the volume.
type cell struct {
	tableau
	stage *stage
	edges []edge
}

// edge holds two columns.
type edge struct{ tail, head int }

// firstCell returns the only mixed cell of unit simplices under the lexicographic lifting.
func (s *stage) firstCell() *cell {
	n := len(s.start) - 1
	c := &cell{tableau: newTableau(n, len(s.points)), stage: s}
	for i := range n {
		tail := n - 1 - i
		c.edges = append(c.edges, edge{s.start[i] + tail, s.start[i] + tail + 1})
		// The edges form a path through the vertices, and edge r joins vertices n-1-r and n-r.
		for vertex := range n + 1 {
			for k := min(vertex, tail); k < max(vertex, tail); k++ {
				if vertex > tail {
					c.set(n-1-k, s.start[i]+vertex, 1)
				} else {
					c.set(n-1-k, s.start[i]+vertex, -1)
				}
			}
		}
	}
	return c
}

// leftSimplex reports whether the cell no longer touches the rising simplex, and so is final.
func (c *cell) leftSimplex() bool {
	m := c.stage.moving
	return m < 0 || !c.rises(c.edges[m].tail) && !c.rises(c.edges[m].head)
}

func (c *cell) rises(column int) bool {
	return uint(column-c.stage.start[c.stage.moving]) <= uint(c.rows)
}

// enter makes c the cell of stage s that continues from, a final cell of the stage before. It
// reports false on overflow.
func (c *cell) enter(s *stage, from *cell) bool {
	n, m, old := from.rows, s.moving, from.stage
	degree := s.points[s.start[m]+1][0]
	if !from.fitsScaled(degree) {
		return false
	}
	c.stage, c.rows, c.cols, c.det = s, n, len(s.points), from.det*degree
	c.data = slices.Grow(c.data[:0], n*c.cols)[:n*c.cols]
	c.edges = c.edges[:0]
	// Set m-1 loses the simplex at its start, and set m gains its support at its end.
	offset := func(i int) int {
		if i == m-1 {
			return old.start[i] + n + 1 - s.start[i]
		}
		return old.start[i] - s.start[i]
	}
	for i, e := range from.edges {
		c.edges = append(c.edges, edge{e.tail - offset(i), e.head - offset(i)})
	}
	c.size = c.det
	for r := range n {
		// Edge m grows by the degree, and so does every minor that holds it.
		scale := degree
		if r == m {
			scale = 1
		}
		source, row := from.row(r), c.row(r)
		for i := range n {
			target := row[s.start[i]:s.start[i+1]]
			known := source[s.start[i]+offset(i):]
			if i != m {
				for j := range target {
					target[j] = known[j] * scale
				}
				continue
			}
			for j := range target {
				x := known[0] * degree
				for k, e := range s.points[s.start[m]+j] {
					x += e * (known[k+1] - known[0])
				}
				target[j] = x * scale
			}
		}
		for _, x := range row {
			c.size |= abs(x)
		}
	}
	return true
}

// fitsScaled reports whether the entries stay in range when the next set grows by degree. Its own
// columns grow once more than the others, and its own row once less.
func (c *cell) fitsScaled(degree int64) bool {
	limit := entryLimit / degree
	if c.size < limit/degree {
		return true
	}
	next := c.stage.moving + 1
	fits := func(entries []int64, limit int64) bool {
		return max(slices.Max(entries), -slices.Min(entries)) < limit
	}
	for r := range c.rows {
		own := c.row(r)[c.stage.start[next]:c.stage.start[next+1]]
		if r == next && !fits(own, limit) || r != next && (!fits(own, limit/degree) || !fits(c.row(r), limit)) {
			return false
		}
	}
	return true
}

// wall is where the point in a column, of a set, reaches the cell. Its height above the cell falls
// at a positive rate.
type wall struct {
	column, set int
	rate        int64
}

// crossWall raises the simplex until the cell ends, and replaces c by a cell that follows it, if
// there is one, with a twin if it splits. Where two cells merge, only one of them goes on.
func (c *cell) crossWall(spare func() *cell) (alive bool, twin *cell, ok bool) {
	w := c.firstWall()
	if w.rate == 0 {
		return false, nil, true
	}
	e := c.edges[w.set]
	head := c.row(w.set)[w.column]
	tail := c.det - head
	switch {
	case head > 0 && tail > 0:
		twin = spare()
		twin.copyFrom(&c.tableau)
		twin.stage, twin.edges = c.stage, append(twin.edges[:0], c.edges...)
		return true, twin, twin.reverse(w.set) && twin.replaceHead(w) && c.replaceHead(w)
	case head > 0 && (tail == 0 || w.column < e.tail):
		return true, nil, c.replaceHead(w)
	case tail > 0 && (head == 0 || w.column < e.head):
		return true, nil, c.reverse(w.set) && c.replaceHead(w)
	}
	return false, nil, true
}

func (c *cell) replaceHead(w wall) bool {
	c.edges[w.set].head = w.column
	return c.pivot(w.set, w.column)
}

// reverse exchanges the ends of edge i. It reports false on overflow.
func (c *cell) reverse(i int) bool {
	c.edges[i] = edge{c.edges[i].head, c.edges[i].tail}
	row := c.row(i)
	for j := range row {
		row[j] = -row[j]
	}
	for j := c.stage.start[i]; j < c.stage.start[i+1]; j++ {
		c.set(i, j, row[j]+c.det)
	}
	return c.size < entryLimit
}

// firstWall returns the wall that the cell meets first, or one of rate zero if there is none.
func (c *cell) firstWall() (first wall) {
	m := c.stage.moving
	var headRises, tailRises int64
	if c.rises(c.edges[m].head) {
		headRises = 1
	}
	if c.rises(c.edges[m].tail) {
		tailRises = 1
	}
	row, slope := c.row(m), headRises-tailRises
	for set := range c.edges {
		if slope == 0 && set != m {
			continue
		}
		for column := c.stage.start[set]; column < c.stage.start[set+1]; column++ {
			rate := slope * row[column]
			if set == m {
				rate += tailRises * c.det
				if c.rises(column) {
					rate -= c.det
				}
			}
			if w := (wall{column, set, rate}); rate > 0 && (first.rate == 0 || c.sooner(w, first)) {
				first = w
			}
		}
	}
	return first
}

// sooner compares height/rate of two walls. A height is a linear form in the lifts, of which each
// dwarfs the next, so the first column in which the forms differ decides. v precedes u.
func (c *cell) sooner(u, v wall) bool {
	for i, e := range c.edges {
		row := c.row(i)
		uHead, vHead := -row[u.column], -row[v.column]
		uTail, vTail := -uHead, -vHead
		if i == u.set {
			uTail -= c.det
		}
		if i == v.set {
			vTail -= c.det
		}
		ends := [2]struct {
			column int
			u, v   int64
		}{{e.tail, uTail, vTail}, {e.head, uHead, vHead}}
		if e.head < e.tail {
			ends[0], ends[1] = ends[1], ends[0]
		}
		for _, end := range ends {
			if v.column < end.column {
				return true // v's own lift counts in its height alone
			}
			if order := product(end.u, v.rate).compare(product(end.v, u.rate)); order != 0 {
				return order < 0
			}
		}
	}
	return true
}
