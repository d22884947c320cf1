package p3p

// MaxPoses bounds the poses: of two opposite solutions, at most one is ahead of the camera.
const MaxPoses = DepthsMaxSolutions / 2

// Poses writes to out[:n] the poses [R | t] from which each point is seen ahead along its unit ray.
func Poses(out *[MaxPoses][3][4]float64, ray, point *[3][3]float64) (n int, err error) {
	var depths [DepthsMaxSolutions][3]float64
	count, err := Depths(&depths, ray, point)
	for k, d := range depths[:count] {
		if d[0] > 0 && d[1] > 0 && d[2] > 0 && n < MaxPoses {
			Pose(&out[n], &depths[k], ray, point)
			n++
		}
	}
	return n, err
}

// piece is how many instances of a batch are worked on at once, in memory on the stack.
const piece = 128

// PosesBatch is [Poses] for many instances, with a slice for each coordinate.
func PosesBatch(out *[MaxPoses][3][4][]float64, ray, point *[3][3][]float64, n []int, err []error) {
	var (
		cells        [DepthsMaxSolutions][3][piece]float64
		depths       [DepthsMaxSolutions][3][]float64
		rays, points [3][3][]float64
		pose         [3][4][]float64
	)
	for start := 0; start < len(n); start += piece {
		end := min(start+piece, len(n))
		for k := range 9 {
			rays[k/3][k%3], points[k/3][k%3] = ray[k/3][k%3][start:end], point[k/3][k%3][start:end]
		}
		for k := range 3 * DepthsMaxSolutions {
			depths[k/3][k%3] = cells[k/3][k%3][:end-start]
		}
		DepthsBatch(&depths, &rays, &points, n[start:end], err[start:end])
		most := 0
		for i, count := range n[start:end] {
			ahead := 0
			for k := range count {
				if d, kept := &cells[k], &cells[ahead]; min(d[0][i], d[1][i], d[2][i]) > 0 && ahead < MaxPoses {
					kept[0][i], kept[1][i], kept[2][i] = d[0][i], d[1][i], d[2][i]
					ahead++
				}
			}
			n[start+i], most = ahead, max(most, ahead)
		}
		for s := range most {
			for k := range 12 {
				pose[k/4][k%4] = out[s][k/4][k%4][start:end]
			}
			PoseBatch(&pose, &depths[s], &rays, &points)
		}
	}
}
