package cpu_test

import (
	"fmt"

	"github.com/slpc-dev/slpc/runtime/cpu"
)

func Example() {
	// Each instruction set implies the narrower ones, so a kernel tests only the one that it needs.
	fmt.Println(cpu.HasAVX2() || !cpu.HasAVX512())
	// Output: true
}
