// Package batch checks the arguments of generated batch functions.
package batch

// Check panics unless every slice has length n. It runs before anything is written.
func Check[T any](function string, n int, slices ...[]T) {
	for _, s := range slices {
		if len(s) != n {
			panic(function + ": the slices of a batch must have the same length")
		}
	}
}
