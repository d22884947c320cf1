// Package nullstellensatz holds the systems of Masser and Philippon, which have no solution and no
// short proof of that:
//
//	slpc certify masser.slp --define n=4,d=2
package nullstellensatz

import _ "embed"

// Program is the text of masser.slp.
//
//go:embed masser.slp
var Program string
