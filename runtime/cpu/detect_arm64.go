//go:build gc && !purego

package cpu

// Go itself requires NEON of every arm64 processor.
func detect() tier { return tierNEON }
