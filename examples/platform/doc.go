// Package platform is the forward kinematics of a planar platform on three legs (3-RPR).
package platform

//go:generate go tool slpc gen platform.slp
