// Package circles intersects two circles: the smallest compiled solver.
package circles

//go:generate go tool slpc gen circles.slp
