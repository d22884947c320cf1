package groebner

import (
	"context"

	"github.com/slpc-dev/slpc/algebra/internal/lanes"
)

// sparse is a row with its own coefficients.
type sparse struct {
	cols  []uint32
	coefs []uint64
}

// tail drops the leading term of a row that has stride words for each coefficient. The result is
// not nil even if it is empty, which is how a pivot is told from no pivot.
func (r sparse) tail(stride int) sparse { return sparse{r.cols[1:], r.coefs[stride:]} }

// sweeper reduces what has been put in its accumulator.
type sweeper struct {
	*lanes.Accumulator
	// What the last sweep left, in ascending columns.
	cols     []uint32
	residues []lanes.Cell
	// If record is set, the pivots that the sweeps have applied.
	record bool
	used   []use
}

// use says which lanes needed the pivot of a column.
type use struct {
	col   uint32
	lanes uint16
}

// sweep eliminates every column that has a pivot, given as the tail of a monic row, and empties the
// accumulator, in which the columns before from must be zero.
func (s *sweeper) sweep(ctx context.Context, pivots []sparse, from int) error {
	s.cols, s.residues = s.cols[:0], s.residues[:0]
	m, work := new(lanes.Cell), 0
	for c := s.Next(from, m); c < len(pivots); c = s.Next(c+1, m) {
		pivot := &pivots[c]
		if pivot.cols == nil {
			s.cols, s.residues = append(s.cols, uint32(c)), append(s.residues, *m)
			continue
		}
		s.Sub(pivot.cols, pivot.coefs, m)
		if s.record {
			s.used = append(s.used, use{uint32(c), nonZeroLanes(m)})
		}
		if work += len(pivot.cols); work > 1<<20 {
			if work = 0; ctx.Err() != nil {
				break
			}
		}
	}
	return ctx.Err()
}

func nonZeroLanes(m *lanes.Cell) (set uint16) {
	for lane, x := range m {
		set |= uint16((x|-x)>>63) << lane
	}
	return set
}

// lane returns what the last sweep left in one lane, after the terms of prefix.
func (s *sweeper) lane(lane int, prefix sparse) sparse {
	count := len(prefix.cols)
	for i := range s.residues {
		if s.residues[i][lane] != 0 {
			count++
		}
	}
	r := sparse{append(make([]uint32, 0, count), prefix.cols...), append(make([]uint64, 0, count), prefix.coefs...)}
	for i := range s.residues {
		if x := s.residues[i][lane]; x != 0 {
			r.cols, r.coefs = append(r.cols, s.cols[i]), append(r.coefs, x)
		}
	}
	return r
}
