// Package camera is a pinhole camera with lens distortion and its Jacobian, generated from camera.slp.
package camera

//go:generate go tool slpc gen camera.slp --tests
