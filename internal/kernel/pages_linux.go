package kernel

import (
	"syscall"
	"unsafe"
)

// preferHugePages asks for large pages under a long slice that has not been touched yet. With small
// ones, page faults take several times as long as a transform.
func preferHugePages(words []uint64) {
	const hugePage, adviceHugePage = 2 << 20, 14
	if len(words) >= 2*hugePage/8 {
		bytes := unsafe.Slice((*byte)(unsafe.Pointer(&words[0])), 8*len(words))
		_ = syscall.Madvise(bytes[-uintptr(unsafe.Pointer(&bytes[0]))%hugePage:], adviceHugePage) // a refusal costs only time
	}
}
