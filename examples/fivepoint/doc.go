// Package fivepoint finds the relative pose of two calibrated cameras from five pairs of bearing vectors.
package fivepoint

//go:generate go tool slpc gen fivepoint.slp
