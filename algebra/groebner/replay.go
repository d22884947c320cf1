package groebner

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/slpc-dev/slpc/algebra/internal/lanes"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/runtime/modp"
)

// program is the steps of a trace that some results depend on, with a place for each polynomial.
type program struct {
	inputs  []poly.Sparse[uint64]
	units   []int32
	steps   []step
	extent  []extent // of each polynomial, in terms
	terms   int      // the size of the store that they share
	entries int64    // column numbers in the recording

	mutex sync.Mutex
	idle  []*replay
}

type extent struct{ offset, length int }

// replay is the memory for one run of a program. Each coefficient is a word for each lane.
type replay struct {
	sweeper
	program *program
	store   []uint64
	polys   [][]uint64
	failed  [Lanes]bool
	pivots  []sparse
	scratch sparse // the pivots of the current step, before back substitution
}

func newProgram(inputs []poly.Sparse[uint64], r recording, polys int, results []int32) *program {
	p := &program{inputs: inputs, units: r.units, entries: r.entries, extent: make([]extent, polys)}
	lastUse := make([]int, polys) // counted from the end, starting at 1; 0 for never
	for _, g := range results {
		lastUse[g] = 1
	}
	for _, s := range slices.Backward(r.steps) {
		if s = s.pruned(lastUse); len(s.results) == 0 {
			continue
		}
		p.steps = append(p.steps, s)
		for _, used := range s.reducers {
			lastUse[used.poly] = cmp.Or(lastUse[used.poly], len(p.steps)+1)
		}
		for _, used := range slices.Concat(s.rows, s.results) {
			lastUse[used.poly] = cmp.Or(lastUse[used.poly], len(p.steps)+1)
		}
	}
	slices.Reverse(p.steps)
	p.place(lastUse)
	return p
}

// pruned drops the normal forms that nothing uses, and a step of F4 if none of its results is used.
func (s step) pruned(lastUse []int) step {
	if s.leads != nil {
		if !slices.ContainsFunc(s.results, func(r row) bool { return lastUse[r.poly] > 0 }) {
			return step{}
		}
		return s
	}
	rows, results := s.rows, s.results
	s.rows, s.results = nil, nil
	for i, r := range results {
		if lastUse[r.poly] > 0 {
			s.rows, s.results = append(s.rows, rows[i]), append(s.results, r)
		}
	}
	return s
}

// place gives each polynomial the first gap in the store that is free while it is needed.
func (p *program) place(lastUse []int) {
	var live, placed []int32 // live is sorted by offset
	gaps := []extent(nil)
	take := func(length int) extent {
		i := slices.IndexFunc(gaps, func(gap extent) bool { return gap.length >= length })
		if i < 0 {
			p.terms += length
			return extent{p.terms - length, length}
		}
		gaps[i] = extent{gaps[i].offset + length, gaps[i].length - length}
		return extent{gaps[i].offset - length, length}
	}
	put := func(g int32, length int) { p.extent[g], placed = take(length), append(placed, g) }
	for g, input := range p.inputs {
		put(int32(g), len(input))
	}
	for _, g := range p.units {
		put(g, 1)
	}
	for i, s := range p.steps {
		live = slices.DeleteFunc(append(live, placed...), func(g int32) bool {
			return lastUse[g] == 0 || lastUse[g] > len(p.steps)-i+1 || p.extent[g].length == 0
		})
		slices.SortFunc(live, func(a, b int32) int { return p.extent[a].offset - p.extent[b].offset })
		gaps, placed = gaps[:0], placed[:0]
		end := 0
		for _, g := range live {
			if e := p.extent[g]; e.offset > end {
				gaps = append(gaps, extent{end, e.offset - end})
			}
			end = p.extent[g].offset + p.extent[g].length
		}
		gaps = append(gaps, extent{end, p.terms - end})
		for _, r := range s.results {
			put(r.poly, len(r.cols))
		}
		p.steps[i].scratch = take(s.scratch.length)
	}
}

func (p *program) bytes() (held, replay int64) {
	for _, s := range p.steps {
		held += 32 * int64(len(s.reducers)+len(s.rows)+len(s.results))
	}
	columns, scratch := p.largest()
	return held + 4*p.entries, int64(columns)*(256+48) + 4*int64(scratch) + 8*Lanes*int64(p.terms)
}

// largest returns the most columns, and the most terms of scratch, in any step.
func (p *program) largest() (columns, scratch int) {
	for _, s := range p.steps {
		columns, scratch = max(columns, s.columns), max(scratch, s.scratch.length)
	}
	return columns, scratch
}

// acquire reuses the memory of a finished replay, which is large and would have to be cleared anew.
func (p *program) acquire() *replay {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if last := len(p.idle) - 1; last >= 0 {
		r := p.idle[last]
		p.idle = p.idle[:last]
		return r
	}
	r := &replay{program: p, store: make([]uint64, Lanes*p.terms), polys: make([][]uint64, len(p.extent))}
	for g, e := range p.extent {
		r.polys[g] = r.at(e)
	}
	columns, scratch := p.largest()
	r.Accumulator, r.pivots = new(lanes.Accumulator), make([]sparse, 0, columns)
	r.scratch.cols = make([]uint32, 0, scratch)
	r.Resize(columns)
	return r
}

func (r *replay) at(e extent) []uint64 { return slices.Clip(r.store[Lanes*e.offset:][:Lanes*e.length]) }

func (r *replay) release() {
	r.program.mutex.Lock()
	defer r.program.mutex.Unlock()
	r.program.idle = append(r.program.idle, r)
}

func (r *replay) coefs(poly int32) []uint64 { return r.polys[poly] }

// run replays the program. The caller releases the result.
func (p *program) run(ctx context.Context, images []Image) (*replay, error) {
	if len(images) == 0 || len(images) > Lanes {
		return nil, fmt.Errorf("a replay takes between 1 and %d systems, not %d", Lanes, len(images))
	}
	primes := make([]uint64, len(images))
	for lane, image := range images {
		if primes[lane] = image.Field.P(); primes[lane] < 2 || primes[lane] >= 1<<ReplayBits {
			return nil, fmt.Errorf("a replay takes primes below 2^%d, not %d", ReplayBits, primes[lane])
		}
	}
	r := p.acquire()
	r.Mix(primes)
	for lane := range Lanes {
		r.failed[lane] = !r.load(lane, images[min(lane, len(images)-1)])
	}
	for i := range p.steps {
		if err := r.step(ctx, &p.steps[i]); err != nil {
			return nil, err
		}
	}
	return r, nil
}

func (r *replay) load(lane int, image Image) bool {
	for _, g := range r.program.units {
		r.polys[g][lane] = 1
	}
	if len(image.Polys) != len(r.program.inputs) {
		return false
	}
	for g, pattern := range r.program.inputs {
		coefs := align(pattern, image.Polys[g])
		if coefs == nil {
			return false
		}
		for i, c := range coefs {
			r.polys[g][i*Lanes+lane] = c % image.Field.P()
		}
	}
	return true
}

func (r *replay) step(ctx context.Context, s *step) error {
	r.Resize(s.columns)
	r.pivots = append(r.pivots[:0], make([]sparse, s.columns)...)
	for _, g := range s.reducers {
		r.pivots[g.lead] = sparse{g.tail, r.polys[g.poly][Lanes:]}
	}
	if s.leads == nil {
		for i, g := range s.rows {
			if err := r.reduceInto(ctx, s.results[i], r.entriesOf(g), s.keep); err != nil {
				return err
			}
		}
		return nil
	}
	r.scratch = sparse{r.scratch.cols[:0], r.at(s.scratch)[:0]}
	found := make(map[uint32]sparse, len(s.rows))
	for i, g := range s.rows {
		if err := r.reduce(ctx, r.entriesOf(g)); err != nil {
			return err
		}
		pivot := r.makePivot(s.leads[i])
		found[s.leads[i]], r.pivots[s.leads[i]] = pivot, pivot.tail(Lanes)
	}
	for _, g := range s.results {
		if err := r.reduceInto(ctx, g, found[g.cols[0]], 1); err != nil {
			return err
		}
		r.pivots[g.cols[0]] = r.entriesOf(g).tail(Lanes)
	}
	return nil
}

func (r *replay) entriesOf(g row) sparse { return sparse{g.cols, r.polys[g.poly]} }

func (r *replay) reduce(ctx context.Context, entries sparse) error {
	from := len(r.pivots)
	if len(entries.cols) > 0 {
		from = int(slices.Min(entries.cols))
	}
	r.LoadAll(entries.cols, entries.coefs)
	return r.sweep(ctx, r.pivots, from)
}

// reject fails the lanes in which a residue that should be zero is not.
func (r *replay) reject(residue *lanes.Cell) {
	for lane := range r.failed {
		r.failed[lane] = r.failed[lane] || residue[lane] != 0
	}
}

// makePivot makes the swept row monic, and fails the lanes in which it leads elsewhere.
func (r *replay) makePivot(lead uint32) sparse {
	first := 0
	for ; first < len(r.cols) && r.cols[first] < lead; first++ {
		r.reject(&r.residues[first])
	}
	var inverse lanes.Cell
	if first < len(r.cols) && r.cols[first] == lead {
		inverse = r.residues[first]
		first++
	}
	start := len(r.scratch.cols)
	r.scratch.cols = append(append(r.scratch.cols, lead), r.cols[first:]...)
	r.scratch.coefs = slices.Grow(r.scratch.coefs, Lanes*(len(r.scratch.cols)-start))[:Lanes*len(r.scratch.cols)]
	pivot := sparse{r.scratch.cols[start:], r.scratch.coefs[Lanes*start:]}
	for lane := range Lanes {
		r.failed[lane] = r.failed[lane] || inverse[lane] == 0
		inverse[lane] = modp.Inv(inverse[lane], r.Modulus(lane).P())
		pivot.coefs[lane] = 1
	}
	r.Scale(pivot.coefs[Lanes:], r.residues[first:], &inverse)
	return pivot
}

// reduceInto stores the normal form of a row, but for its first keep terms, as a polynomial.
func (r *replay) reduceInto(ctx context.Context, result row, entries sparse, keep int) error {
	if err := r.reduce(ctx, sparse{entries.cols[keep:], entries.coefs[keep*Lanes:]}); err != nil {
		return err
	}
	coefs := r.polys[result.poly]
	copy(coefs, entries.coefs[:keep*Lanes])
	i := 0
	for j := keep; j < len(result.cols); j++ {
		for ; i < len(r.cols) && r.cols[i] < result.cols[j]; i++ {
			r.reject(&r.residues[i])
		}
		coef := (*[Lanes]uint64)(coefs[j*Lanes:])
		if i < len(r.cols) && r.cols[i] == result.cols[j] {
			*coef = [Lanes]uint64(r.residues[i][:])
			i++
		} else {
			*coef = [Lanes]uint64{}
		}
	}
	for ; i < len(r.cols); i++ {
		r.reject(&r.residues[i])
	}
	return nil
}
