// Package p3p finds the pose of a calibrated camera from three known points and the rays to them.
package p3p

//go:generate go tool slpc gen p3p.slp
