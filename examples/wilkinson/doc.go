// Package wilkinson is the classic warning about roots in floating point. The polynomial has the
// roots 1 to 20, and a change in the tenth digit of one coefficient takes ten of them off the axis:
//
//	slpc roots wilkinson.slp --func Perturbed
//	slpc roots wilkinson.slp --func Wilkinson --method companion
package wilkinson
