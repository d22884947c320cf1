// Package gmp is a thin binding to libgmp, built only with cgo and the build tag gmp. It works in
// place on the magnitudes that math/big holds: little-endian words, the highest not zero.
package gmp
