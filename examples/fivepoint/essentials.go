package fivepoint

// Essentials writes to out[:n] the essential matrices, up to scale, with second[k]·E·first[k] = 0.
func Essentials(out *[WeightsMaxSolutions][3][3]float64, first, second *[5][3]float64) (n int, err error) {
	var span [4][9]float64
	if !Span(&span, first, second) {
		return 0, ErrWeightsDegenerate
	}
	var weights [WeightsMaxSolutions][3]float64
	n, err = Weights(&weights, &span)
	for k := range n {
		Combine(&out[k], &weights[k], &span)
	}
	return n, err
}

// piece is how many instances of a batch are worked on at once, in memory on the stack.
const piece = 64

// EssentialsBatch is [Essentials] for many instances, with a slice for each coordinate.
func EssentialsBatch(out *[WeightsMaxSolutions][3][3][]float64, first, second *[5][3][]float64, n []int, err []error) {
	var (
		spanCells   [4][9][piece]float64
		weightCells [WeightsMaxSolutions][3][piece]float64
		independent [piece]bool

		from, to [5][3][]float64
		span     [4][9][]float64
		weights  [WeightsMaxSolutions][3][]float64
		matrix   [3][3][]float64
	)
	for start := 0; start < len(n); start += piece {
		end := min(start+piece, len(n))
		for k := range 15 {
			from[k/3][k%3], to[k/3][k%3] = first[k/3][k%3][start:end], second[k/3][k%3][start:end]
		}
		for k := range 36 {
			span[k/9][k%9] = spanCells[k/9][k%9][:end-start]
		}
		for k := range 3 * WeightsMaxSolutions {
			weights[k/3][k%3] = weightCells[k/3][k%3][:end-start]
		}
		SpanBatch(&span, &from, &to, independent[:end-start])
		WeightsBatch(&weights, &span, n[start:end], err[start:end])
		most := 0
		for i := start; i < end; i++ {
			if !independent[i-start] {
				n[i], err[i] = 0, ErrWeightsDegenerate
			}
			most = max(most, n[i])
		}
		for s := range most {
			for k := range 9 {
				matrix[k/3][k%3] = out[s][k/3][k%3][start:end]
			}
			CombineBatch(&matrix, &weights[s], &span)
		}
	}
}
