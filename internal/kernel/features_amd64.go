//go:build !purego

package kernel

import "github.com/slpc-dev/slpc/runtime/cpu"

var hasAVX2, hasAVX512, hasIFMA = cpu.HasAVX2(), cpu.HasAVX512(), cpu.HasIFMA()
