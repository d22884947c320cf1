package harness

import (
	"fmt"
	"math"
)

// Row prints figures that have no target.
func (s *Suite) Row(name, ours, peer string) {
	fmt.Printf("| %s | %s | %s | | | |\n", name, ours, peer)
}

// Target prints figures with a target and whether it is met.
func (s *Suite) Target(name, ours, peer, ratio, target string, met bool) {
	verdict := "met"
	if !met {
		verdict = "MISSED"
	}
	fmt.Printf("| %s | %s | %s | %s | %s | %s |\n", name, ours, peer, ratio, target, verdict)
}

// Speed prints two times in seconds, and returns how many times faster slpc is. atLeast is the target
// for that ratio, or 0 for none.
func (s *Suite) Speed(name string, ours float64, peerName string, peer, atLeast float64) float64 {
	ratio, theirs := peer/ours, peerName+" "+Time(peer)
	if atLeast == 0 {
		fmt.Printf("| %s | %s | %s | %.2fx | | |\n", name, Time(ours), theirs, ratio)
	} else {
		s.Target(name, Time(ours), theirs, fmt.Sprintf("%.2fx", ratio), fmt.Sprintf("%gx", atLeast), ratio >= atLeast)
	}
	return ratio
}

// Mean prints the geometric mean of ratios beside its target.
func (s *Suite) Mean(name string, ratios []float64, atLeast float64) {
	if len(ratios) == 0 {
		return
	}
	sum := 0.0
	for _, r := range ratios {
		sum += math.Log(r)
	}
	mean := math.Exp(sum / float64(len(ratios)))
	s.Target(name+", geometric mean", "", "", fmt.Sprintf("%.2fx", mean), fmt.Sprintf("%gx", atLeast), mean >= atLeast)
}

// Time spells seconds with three digits and a fitting unit.
func Time(seconds float64) string {
	for _, unit := range []string{"s", "ms", "µs"} {
		if seconds >= 999.5 {
			return fmt.Sprintf("%.0f %s", seconds, unit)
		}
		if seconds >= 0.9995 {
			return fmt.Sprintf("%.3g %s", seconds, unit)
		}
		seconds *= 1000
	}
	return fmt.Sprintf("%.3g ns", seconds)
}

// Bytes spells a size in megabytes.
func Bytes(n int64) string { return fmt.Sprintf("%.0f MB", float64(n)/1e6) }
