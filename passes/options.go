package passes

import (
	"fmt"
	"slices"
	"strings"

	"github.com/slpc-dev/slpc/ir"
)

// DefaultLevel is the level that the command line uses unless it is told another.
const DefaultLevel = 2

// FirstPass is the name under which [Options.Trace] is shown a function as it is given.
const FirstPass = "source"

// MaxEffort bounds [Options.Effort].
const MaxEffort = 1000

// Objective is what the optimiser minimises.
type Objective uint8

// The objectives.
const (
	// Speed is the time on the target, with fused operations: latency for one point plus throughput for a batch.
	Speed Objective = iota
	// Ops is the number of operations.
	Ops
	// Multiplications is the number of products and quotients of two non-constants.
	Multiplications
	// Depth is the longest chain of dependent operations. It may lengthen the program.
	Depth
	// Space is the number of values that are live at once.
	Space
)

var objectiveNames = []string{"speed", "ops", "multiplications", "depth", "space"}

func (o Objective) String() string {
	if int(o) >= len(objectiveNames) {
		return "invalid"
	}
	return objectiveNames[o]
}

// ParseObjective returns the objective that prints as name.
func ParseObjective(name string) (Objective, error) {
	i := slices.Index(objectiveNames, name)
	if i < 0 {
		return Speed, fmt.Errorf("there is no objective %q; choose from %s", name, strings.Join(objectiveNames, ", "))
	}
	return Objective(i), nil
}

// Options steer [Optimize]. The zero value keeps a program as it is written.
type Options struct {
	// Level is 0 to keep the order as written, 1 for one quick try, 2 for a short search and 3 for a long one.
	Level     int
	Objective Objective
	// Effort multiplies the number of search steps. 0 means 1.
	Effort int
	// MaxLive, unless 0, bounds the values live at once in each function, at the price of recomputing some.
	MaxLive int
	// Threads bounds the goroutines that search; 0 means one for each core. The result does not depend on it.
	Threads int
	// Seed picks the random choices of the search. 0 means 1.
	Seed uint64
	// Trace, unless nil, is shown the function as it is given and after each pass. Callees are not shown.
	Trace func(pass string, f *ir.Func)
	// Progress, unless nil, is told how far a pass has come. It is called by one goroutine at a time.
	Progress func(pass string, done, total int)
}

// Validate returns an error if an option is out of range.
func (o Options) Validate() error {
	switch {
	case o.Level < 0 || o.Level > 3:
		return fmt.Errorf("the optimisation level is %d; it must be 0, 1, 2 or 3", o.Level)
	case int(o.Objective) >= len(objectiveNames):
		return fmt.Errorf("there is no objective %d", o.Objective)
	case o.Effort < 0 || o.Effort > MaxEffort:
		return fmt.Errorf("the effort is %d; it must lie between 1 and %d", o.Effort, MaxEffort)
	case o.MaxLive < 0:
		return fmt.Errorf("the bound on live values is %d; it must be positive", o.MaxLive)
	case o.Threads < 0:
		return fmt.Errorf("the number of threads is %d; it must be positive", o.Threads)
	}
	return nil
}
