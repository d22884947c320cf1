// Package hexapod finds every pose of one Stewart platform from the lengths of its six legs:
//
//	slpc solve hexapod.slp --method eigen
//
// There are 40 over the complex numbers. Package stewart compiles a solver for all platforms instead.
package hexapod
