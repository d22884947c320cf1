//go:build !(amd64 || arm64) || !gc || purego

package cpu

func detect() tier { return tierGo }
