package groebner

import (
	"cmp"
	"math/bits"
	"math/rand/v2"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/slpc-dev/slpc/algebra/internal/lanes"
	"github.com/slpc-dev/slpc/algebra/ring"
)

// confidenceBits is how unlikely random combinations are to hide a pivot: 2^-60 for each pivot.
const confidenceBits = 60

// blockRows rows are combined at a time. Larger blocks waste fewer batches on finding that they are
// spent, but their combinations are denser and need more reducers.
const blockRows = 160

// worker reduces a batch of rows at a time, one in each lane.
type worker struct {
	sweeper
	block  []row // what is left to do of the rows that it was given
	first  int   // the index of block[0] in the matrix
	rank   int   // pivots found in the block
	misses int   // combinations in a row that gave none
	random *rand.Rand
	dense  []uint64
}

// elimination is the linear algebra on one matrix.
type elimination struct {
	*engine
	*matrix
	pivots []sparse // by column
	found  []sparse // the new pivots
	// For a trace: the row that gave each new pivot, and the reducers that those rows needed.
	origins []int
	needed  []bool
}

func (e *engine) newElimination(m *matrix) *elimination {
	x := &elimination{engine: e, matrix: m, pivots: make([]sparse, len(m.columns)), needed: make([]bool, len(m.reducers))}
	for c, r := range m.reducers {
		x.pivots[c] = e.entriesOf(r).tail(1)
	}
	return x
}

func (e *engine) entriesOf(r row) sparse { return sparse{r.cols, e.polys[r.poly].coefs} }

// crew returns as many workers as the tasks can use, ready for this matrix.
func (x *elimination) crew(tasks int) []*worker {
	count := min(x.threads, tasks)
	if x.entries < 1<<15 {
		count = min(count, 1)
	}
	for len(x.workers) < count {
		random := rand.New(rand.NewPCG(x.options.Seed, uint64(len(x.workers))))
		x.workers = append(x.workers, &worker{sweeper: sweeper{Accumulator: lanes.NewShared(x.field.P())}, random: random})
	}
	for _, w := range x.workers[:count] {
		w.Resize(len(x.columns))
		w.record = x.trace != nil
	}
	return x.workers[:count]
}

func together(workers []*worker, work func(i int, w *worker) error) error {
	if len(workers) == 1 {
		return work(0, workers[0])
	}
	var group errgroup.Group
	for i, w := range workers {
		group.Go(func() error { return work(i, w) })
	}
	return group.Wait()
}

// echelon finds the pivots that the rows add to the reducers. It runs in rounds: the workers sweep
// a batch each with the pivots known so far, and then take turns to add their own.
func (x *elimination) echelon() error {
	slices.SortStableFunc(x.rows, func(a, b row) int {
		return cmp.Or(cmp.Compare(b.cols[0], a.cols[0]), cmp.Compare(len(a.cols), len(b.cols)))
	})
	size := x.width
	if x.options.Probabilistic && x.trace == nil && len(x.rows) > 2*x.width+x.missesNeeded() {
		size = max(blockRows, 8*x.missesNeeded())
	}
	crew, next := x.crew((len(x.rows)+size-1)/size), 0
	for {
		var busy []*worker
		for _, w := range crew {
			if len(w.block) == 0 && next < len(x.rows) {
				w.block, w.first, w.rank, w.misses = x.rows[next:min(next+size, len(x.rows))], next, 0, 0
				next += len(w.block)
			}
			if len(w.block) > 0 {
				busy = append(busy, w)
			}
		}
		if len(busy) == 0 {
			return nil
		}
		if err := together(busy, func(_ int, w *worker) error { return x.sweepBatch(w) }); err != nil {
			return err
		}
		known := len(x.found)
		for _, w := range busy {
			if len(x.found) > known {
				if err := x.sweepAgain(w); err != nil {
					return err
				}
			}
			if err := x.addPivots(w); err != nil {
				return err
			}
		}
	}
}

// missesNeeded is how many random combinations in a row must vanish before a block counts as spent.
// While it is not, each does so with probability at most 1/p.
func (x *elimination) missesNeeded() int {
	each := bits.Len64(x.field.P()) - 1
	return (confidenceBits + each - 1) / each
}

// sweepBatch reduces the rows of a block if they fit the lanes, and otherwise random combinations.
func (x *elimination) sweepBatch(w *worker) error {
	from, factors := len(x.columns), new(lanes.Cell)
	for i, r := range w.block {
		from = min(from, int(slices.Min(r.cols)))
		if len(w.block) <= x.width {
			w.Load(i, r.cols, x.polys[r.poly].coefs)
			continue
		}
		for lane := range x.width {
			factors[lane] = w.random.Uint64N(x.field.P())
		}
		w.Sub(r.cols, x.polys[r.poly].coefs, factors)
	}
	w.used = w.used[:0]
	return w.sweep(x.ctx, x.pivots, from)
}

// sweepAgain applies the pivots that other workers have added in this round.
func (x *elimination) sweepAgain(w *worker) error {
	for i, c := range w.cols {
		w.Store(c, &w.residues[i])
	}
	return w.sweep(x.ctx, x.pivots, len(x.reducers))
}

// addPivots brings the lanes of a swept batch to echelon form, in order.
func (x *elimination) addPivots(w *worker) error {
	n := len(w.cols)
	w.dense = slices.Grow(w.dense[:0], x.width*n)[:x.width*n]
	for i := range w.residues {
		for lane, value := range w.residues[i][:x.width] {
			w.dense[lane*n+i] = value
		}
	}
	var useful uint16
	for lane := range x.width {
		dense := w.dense[lane*n:][:n]
		lead := slices.IndexFunc(dense, func(value uint64) bool { return value != 0 })
		if lead < 0 {
			w.misses++
			continue
		}
		w.rank, w.misses, useful = w.rank+1, 0, useful|1<<lane
		inverse := x.field.Inv(dense[lead])
		for later := lane + 1; later < x.width; later++ {
			if other := w.dense[later*n:][lead:n]; other[0] != 0 {
				ring.Axpy(x.field, other, x.field.Neg(x.field.Mul(other[0], inverse)), dense[lead:])
			}
		}
		pivot := x.compress(w.cols[lead:], dense[lead:], inverse)
		x.pivots[pivot.cols[0]] = pivot.tail(1)
		x.found, x.origins = append(x.found, pivot), append(x.origins, w.first+lane)
		x.held += termBytes * int64(len(pivot.cols))
	}
	x.markNeeded(w, useful)
	if len(w.block) <= x.width || w.rank == len(w.block) || w.misses >= x.missesNeeded() {
		w.block = nil
	}
	return x.checkMatrix(x.matrix)
}

// compress returns the non-zero entries of dense, which it overwrites, times scale.
func (x *elimination) compress(cols []uint32, dense []uint64, scale uint64) sparse {
	r := sparse{cols: make([]uint32, 0, len(cols))}
	for i, value := range dense {
		if value != 0 {
			dense[len(r.cols)] = value
			r.cols = append(r.cols, cols[i])
		}
	}
	r.coefs = make([]uint64, len(r.cols))
	ring.Axpy(x.field, r.coefs, scale, dense[:len(r.cols)])
	return r
}

func (x *elimination) markNeeded(w *worker, useful uint16) {
	for _, u := range w.used {
		if u.lanes&useful != 0 && int(u.col) < len(x.needed) {
			x.needed[u.col] = true
		}
	}
}

// backSubstitute reduces the new pivots by each other, and returns them with the last column first.
func (x *elimination) backSubstitute() ([]sparse, error) {
	rows := slices.Clone(x.found)
	slices.SortFunc(rows, func(a, b sparse) int { return cmp.Compare(b.cols[0], a.cols[0]) })
	for _, r := range rows {
		x.held -= termBytes * int64(len(r.cols))
	}
	return rows, x.reduceRows(rows, 1, func(r sparse) { x.pivots[r.cols[0]] = r.tail(1) })
}

// reduceRows replaces each row by its normal form, leaving its first keep terms alone. It shows the
// results to done, which may change the pivots.
func (x *elimination) reduceRows(rows []sparse, keep int, done func(sparse)) error {
	batches := slices.Collect(slices.Chunk(rows, x.width))
	crew := x.crew(len(batches))
	for round := range slices.Chunk(batches, max(1, len(crew))) {
		err := together(crew[:len(round)], func(i int, w *worker) error {
			from := len(x.columns)
			for lane, r := range round[i] {
				if len(r.cols) > keep {
					w.Load(lane, r.cols[keep:], r.coefs[keep:])
					from = min(from, int(slices.Min(r.cols[keep:])))
				}
			}
			w.used = w.used[:0]
			if err := w.sweep(x.ctx, x.pivots, from); err != nil {
				return err
			}
			for lane, r := range round[i] {
				round[i][lane] = w.lane(lane, sparse{r.cols[:keep], r.coefs[:keep]})
			}
			return nil
		})
		if err != nil {
			return err
		}
		for i, batch := range round {
			x.markNeeded(crew[i], 1<<16-1)
			for _, r := range batch {
				x.held += termBytes * int64(len(r.cols))
				done(r)
			}
		}
		if err := x.checkMatrix(x.matrix); err != nil {
			return err
		}
	}
	return nil
}
