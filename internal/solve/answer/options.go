package answer

import (
	"fmt"
	"runtime"
)

// Limits on the number of significant digits.
const (
	DefaultDigits = 16
	MaxDigits     = 100_000
)

// Options says what is wanted of an answer, and what a method may spend on it.
type Options struct {
	// Complex asks for all solutions, and not only the real ones.
	Complex bool
	// Digits is the number of significant digits to which bounds agree.
	Digits int
	// Verify asks for an exact check against the input.
	Verify bool
	// Signs are expressions whose signs are wanted at each solution.
	Signs []Expression
	// Where are conditions that each listed solution must meet.
	Where []Condition

	Threads int
	Seed    uint64
	// MaxMemory is a limit in bytes, or 0 for none.
	MaxMemory int64
	// Progress is told the phase, and how much of it is done. A total of 0 is unknown.
	Progress func(phase string, done, total int)
}

// Completed returns the options with every default filled in, or an error if one is past its limit.
func (o Options) Completed() (Options, error) {
	if o.Digits < 0 || o.Digits > MaxDigits {
		return o, fmt.Errorf("%d digits are outside the limits of 1 and %d", o.Digits, MaxDigits)
	}
	if o.Digits == 0 {
		o.Digits = DefaultDigits
	}
	if o.Threads <= 0 {
		o.Threads = runtime.GOMAXPROCS(0)
	}
	if o.Progress == nil {
		o.Progress = func(string, int, int) {}
	}
	return o, nil
}
