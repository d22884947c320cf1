package polytope

import (
	"cmp"
	"context"
	"fmt"
	"math/big"
	"slices"
	"sync"
	"sync/atomic"
)

// MixedVolume returns the mixed volume of n supports in n-space. By Bernstein's theorem it bounds
// the isolated solutions without a zero coordinate of a system with these supports, and counts
// them for general coefficients. It uses up to threads goroutines.
//
// It adds the volumes of the mixed cells, which it finds by Jensen's tropical homotopy: start from
// the one cell of n simplices, and replace the simplices one at a time by the supports, following
// the cells as they split and merge. Memory does not grow with the number of cells.
func MixedVolume(ctx context.Context, supports []Support, threads int) (*big.Int, error) {
	n := len(supports)
	if err := checkSupports(supports, n); err != nil {
		return nil, err
	}
	if slices.ContainsFunc(supports, func(s Support) bool { return len(s) < 2 }) {
		return new(big.Int), nil
	}
	if n == 0 {
		return big.NewInt(1), nil
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	h := &homotopy{ctx: ctx, fail: cancel, stages: newStages(supports)}
	h.idle.Store(int64(threads) - 1)
	h.walk(h.stages[0].firstCell())
	h.workers.Wait()
	if err := context.Cause(ctx); err != nil {
		return nil, fmt.Errorf("mixed volume: %w", err)
	}
	return &h.total, nil
}

// stage is the list of point sets while one simplex is replaced. Sets before the moving one are
// supports, and sets after it are unit simplices. The moving set is a simplex, enlarged to hold its
// support, and then that support. The simplex rises from far below the support to far above.
type stage struct {
	moving int
	start  []int // the first column of each set, and then the number of columns
	points []Point
}

// newStages returns the stages in order, preceded by one that has only unit simplices.
func newStages(supports []Support) []*stage {
	n := len(supports)
	reduced := make([]Support, n)
	for i, s := range supports {
		reduced[i] = s.withoutMidpoints().inPositiveOrthant()
	}
	// Low degrees first keep the intermediate mixed volumes small.
	slices.SortStableFunc(reduced, func(a, b Support) int { return cmp.Compare(a.Degree(), b.Degree()) })
	unit := simplex(n, 1)
	var stages []*stage
	for moving := -1; moving < n; moving++ {
		s := &stage{moving: moving, start: []int{0}}
		for i, support := range reduced {
			if i == moving {
				s.points = append(s.points, simplex(n, support.Degree())...)
			}
			if i > moving {
				support = unit
			}
			s.points = append(s.points, support...)
			s.start = append(s.start, len(s.points))
		}
		stages = append(stages, s)
	}
	return stages
}

// simplex returns the origin and the n points at distance size along the axes.
func simplex(n int, size int64) Support {
	s := Support{make(Point, n)}
	for j := range n {
		s = append(s, make(Point, n))
		s[j+1][j] = size
	}
	return s
}

func (s Support) inPositiveOrthant() Support {
	low := slices.Clone(s[0])
	for _, p := range s {
		for j, x := range p {
			low[j] = min(low[j], x)
		}
	}
	moved := make(Support, len(s))
	for i, p := range s {
		moved[i] = make(Point, len(p))
		for j, x := range p {
			moved[i][j] = x - low[j]
		}
	}
	return moved
}

// Degree returns the largest sum of the coordinates of a point, and at least zero.
func (s Support) Degree() (degree int64) {
	for _, p := range s {
		var sum int64
		for _, x := range p {
			sum += x
		}
		degree = max(degree, sum)
	}
	return degree
}

// homotopy is what the walkers share.
type homotopy struct {
	ctx     context.Context
	fail    context.CancelCauseFunc
	stages  []*stage
	idle    atomic.Int64 // threads that may still be started
	workers sync.WaitGroup
	mutex   sync.Mutex
	total   big.Int
}

// walk follows c and the cells that it leads to, depth first.
func (h *homotopy) walk(c *cell) {
	var pending, free []*cell
	spare := func() *cell {
		if len(free) == 0 {
			return new(cell)
		}
		last := free[len(free)-1]
		free = free[:len(free)-1]
		return last
	}
	var total, volume big.Int
	for step := 0; c != nil; step++ {
		if step%64 == 0 {
			if h.ctx.Err() != nil {
				return
			}
			if len(pending) > 1 && h.claimThread() {
				oldest := pending[0]
				pending = pending[1:]
				h.workers.Go(func() { h.walk(oldest) })
			}
		}
		alive, ok := false, true
		switch next := c.stage.moving + 2; {
		case !c.leftSimplex():
			var twin *cell
			if alive, twin, ok = c.crossWall(spare); twin != nil {
				pending = append(pending, twin)
			}
		case next < len(h.stages):
			following := spare()
			ok = following.enter(h.stages[next], c)
			pending = append(pending, following)
		default:
			total.Add(&total, volume.SetInt64(c.det))
		}
		if !ok {
			h.fail(ErrOverflow)
			return
		}
		if !alive {
			free, c = append(free, c), nil
			if last := len(pending) - 1; last >= 0 {
				c, pending = pending[last], pending[:last]
			}
		}
	}
	h.mutex.Lock()
	defer h.mutex.Unlock()
	h.total.Add(&h.total, &total)
	h.idle.Add(1)
}

func (h *homotopy) claimThread() bool {
	idle := h.idle.Load()
	return idle > 0 && h.idle.CompareAndSwap(idle, idle-1)
}
