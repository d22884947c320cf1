package cpu

import (
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"
)

func TestCeiling(t *testing.T) {
	for setting, want := range map[string]tier{
		"go": tierGo, "avx2": tierAVX2, "avx512": tierAVX512, "": tierIFMA, "unknown": tierIFMA,
	} {
		if got := ceiling(setting); got != want {
			t.Errorf("ceiling(%q) = %d, want %d", setting, got, want)
		}
	}
}

func TestDetectAgreesWithLinux(t *testing.T) {
	info, err := os.ReadFile("/proc/cpuinfo")
	if err != nil || runtime.GOARCH != "amd64" || detect() == tierGo {
		t.Skip("needs Linux on amd64 with assembly")
	}
	flags := strings.Fields(string(info))
	for flag, level := range map[string]tier{"avx2": tierAVX2, "avx512dq": tierAVX512, "avx512ifma": tierIFMA} {
		if got, want := detect() >= level, slices.Contains(flags, flag); got != want {
			t.Errorf("%s: detected %v, the kernel says %v", flag, got, want)
		}
	}
}
