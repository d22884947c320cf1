// Package cpu says which vector instructions the assembly kernels may use.
//
// The answer is decided once, at start-up. The environment variable SLPC_CPU caps it: "go" allows
// no assembly, "avx2" no more than AVX2, and "avx512" no IFMA; any other value is ignored. Under the
// build tag purego every answer is false.
package cpu

import "os"

// tier orders the instruction sets. On amd64 each includes those before it.
type tier uint8

const (
	tierGo tier = iota
	tierNEON
	tierAVX2
	tierAVX512
	tierIFMA
)

var allowed = min(detect(), ceiling(os.Getenv("SLPC_CPU")))

func ceiling(setting string) tier {
	switch setting {
	case "go":
		return tierGo
	case "avx2":
		return tierAVX2
	case "avx512":
		return tierAVX512
	}
	return tierIFMA
}

// HasAVX2 reports whether AVX2, FMA, BMI1, BMI2 and ADX may be used.
func HasAVX2() bool { return allowed >= tierAVX2 }

// HasAVX512 reports whether AVX-512 F, DQ, BW and VL may be used. It implies [HasAVX2].
func HasAVX512() bool { return allowed >= tierAVX512 }

// HasIFMA reports whether AVX-512 IFMA may be used. It implies [HasAVX512].
func HasIFMA() bool { return allowed >= tierIFMA }

// HasNEON reports whether the Advanced SIMD instructions of arm64 may be used.
func HasNEON() bool { return allowed == tierNEON }
