package main

import (
	"errors"
	"math"
	"os"
	"runtime"
	"runtime/debug"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
)

// byteSize is the flag --max-memory.
type byteSize int64

func (b *byteSize) add(c *cobra.Command) {
	c.Flags().Var(b, "max-memory", "refuse to use more memory than this, as 500M or 8G")
}

// ballast is never touched, so it takes no memory. It keeps a small heap from being collected hundreds
// of times a second, and grows with the threads, since each collection stops them all.
var ballast []byte

// limit returns the size, and sets the garbage collector up for a computation that it bounds. The heap
// of such a one is large arrays without pointers, so that collecting often costs little.
func (b byteSize) limit() int64 {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(20)
	}
	if b > 0 {
		debug.SetMemoryLimit(int64(b))
	} else if ballast == nil {
		ballast = make([]byte, min(runtime.GOMAXPROCS(0)*48-32, 256)<<20)
	}
	return int64(b)
}

func (b *byteSize) Type() string { return "size" }

func (b *byteSize) String() string {
	if *b == 0 {
		return ""
	}
	return strconv.FormatInt(int64(*b), 10)
}

func (b *byteSize) Set(text string) error {
	number, scale := strings.TrimSuffix(strings.TrimSuffix(strings.ToUpper(text), "B"), "I"), 1.0
	if i := strings.IndexAny(number, "KMGT"); i >= 0 && i == len(number)-1 {
		number, scale = number[:i], math.Pow(1024, float64(1+strings.IndexByte("KMGT", number[i])))
	}
	value, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if value *= scale; err != nil || !(value >= 1 && value < 1<<62) {
		return errors.New("it must be a size such as 500M or 8G")
	}
	*b = byteSize(value)
	return nil
}
