// Package implicit turns a parametric surface into an implicit one, by eliminating the parameters.
// The generated [Implicit] evaluates the determinant of a 9×9 minor of the Bezoutian, and
//
//	slpc resultant implicit.slp --func incidence
//
// prints the same polynomial, up to a constant, expanded.
package implicit

//go:generate go tool slpc gen implicit.slp --no-asm
