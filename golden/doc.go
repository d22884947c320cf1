// Package golden holds inputs with the output that slpc is expected to give, a testscript in each
// .txtar file. "go test ./golden -update" rewrites the expected output.
package golden
