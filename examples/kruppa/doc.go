// Package kruppa calibrates a camera from its own pictures, by Kruppa's equations:
//
//	slpc solve kruppa.slp --method eigen
//
// The one solution is W = K·Kᵀ, from which a Cholesky factorisation gives the focal lengths, the
// skew and the principal point in K. The example does both steps through the library.
package kruppa
