//go:build !linux

package kernel

func preferHugePages([]uint64) {}
