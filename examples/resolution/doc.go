// Package resolution is a compiled geometric resolution: the solutions of a system, as polynomials
// in its parameters.
package resolution

//go:generate go tool slpc gen parabolas.slp
