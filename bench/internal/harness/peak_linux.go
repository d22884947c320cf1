package harness

import (
	"os"
	"syscall"
)

func peakBytes(state *os.ProcessState) int64 {
	if usage, ok := state.SysUsage().(*syscall.Rusage); ok {
		return 1024 * int64(int(usage.Maxrss))
	}
	return 0
}
