package roots

import (
	"math"
	"math/big"

	"github.com/slpc-dev/slpc/internal/ball"
)

func coefficientLogs(f []*big.Int) []float64 {
	logs := make([]float64, len(f))
	for k, c := range f {
		drop := max(0, c.BitLen()-64)
		logs[k] = ball.Log(ball.Dyadic(shifted(c, -drop), drop))
	}
	return logs
}

// logRadii estimates the logarithm of each non-zero root's magnitude, in ascending order, from the
// slopes of the Newton polygon. Every non-zero root is within a factor of 3 of some estimate,
// because farther from all of them one term outweighs the rest.
func logRadii(logs []float64) (radii []float64) {
	slope := func(i, j int) float64 { return (logs[i] - logs[j]) / float64(j-i) }
	var hull []int
	for k, log := range logs {
		if math.IsInf(log, -1) {
			continue
		}
		for n := len(hull); n > 1 && slope(hull[n-2], hull[n-1]) >= slope(hull[n-1], k); n-- {
			hull = hull[:n-1]
		}
		hull = append(hull, k)
	}
	for i := 1; i < len(hull); i++ {
		for range hull[i] - hull[i-1] {
			radii = append(radii, slope(hull[i-1], hull[i]))
		}
	}
	return radii
}

// startingAngles spreads points over the given share of a turn, evenly among those with one radius.
// Offsets by the golden ratio break any symmetry that the polynomial has.
func startingAngles(radii []float64, turns float64) []float64 {
	angles := make([]float64, len(radii))
	for first, circle := 0, 1.0; first < len(radii); circle++ {
		end := first
		for end < len(radii) && radii[end] == radii[first] {
			end++
		}
		offset := 0.1 + 0.8*math.Mod(circle*math.Phi, 1)
		for i := first; i < end; i++ {
			angles[i] = 2 * math.Pi * turns * (float64(i-first) + offset) / float64(end-first)
		}
		first = end
	}
	return angles
}

// candidateOctaves returns, in ascending order, each k such that f may have a root from 2^k to 2^(k+1).
func candidateOctaves(f []*big.Int) (octaves []int) {
	const logThree = 1.6
	logs, next := coefficientLogs(f), math.MinInt
	for _, radius := range logRadii(logs) {
		for next = max(next, int(math.Floor(radius-logThree))); float64(next) < radius+logThree; next++ {
			if !oneSignDominates(f, logs, float64(next)) {
				octaves = append(octaves, next)
			}
		}
	}
	return octaves
}

// oneSignDominates reports whether one term outweighs all of the other sign, from 2^k to 2^(k+1).
// Their ratio is convex in log x, so the two ends decide.
func oneSignDominates(f []*big.Int, logs []float64, k float64) bool {
	top := 0
	for j := range logs {
		if logs[j]+float64(j)*(k+0.5) > logs[top]+float64(top)*(k+0.5) {
			top = j
		}
	}
	for _, end := range []float64{k, k + 1} {
		against := 0.0
		for j, c := range f {
			if c.Sign() == -f[top].Sign() {
				against += math.Exp2(logs[j] - logs[top] + float64(j-top)*end)
			}
		}
		if against > 0.99 {
			return false
		}
	}
	return true
}
