// Package determinant holds a system that is short as a program and has over a billion terms.
// slpc solves it by evaluation alone:
//
//	slpc solve determinant.slp
//	slpc solve determinant.slp --char 1073741827
package determinant

import _ "embed"

// Program is the text of determinant.slp.
//
//go:embed determinant.slp
var Program string
