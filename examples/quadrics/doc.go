// Package quadrics intersects three general quadrics in space, in up to eight points.
package quadrics

//go:generate go tool slpc gen quadrics.slp
