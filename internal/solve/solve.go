// Package solve chooses a method for a system and runs it.
package solve

import (
	"context"
	"fmt"
	"runtime"
	"strings"

	"github.com/slpc-dev/slpc/internal/solve/answer"
	"github.com/slpc-dev/slpc/internal/solve/problem"
)

// Method is one way to solve a system. It gets options with every default filled in, and refuses
// those that it cannot honour.
type Method func(ctx context.Context, p *problem.Problem, options answer.Options) (*answer.Answer, error)

type namedMethod struct {
	name   string
	method Method
}

// methods lists what --method may name.
func methods() []namedMethod {
	return []namedMethod{}
}

// MethodNames returns the names that [Named] knows.
func MethodNames() (names []string) {
	for _, m := range methods() {
		names = append(names, m.name)
	}
	return names
}

// Named returns the method with the given name.
func Named(name string) (Method, error) {
	for _, m := range methods() {
		if m.name == name {
			return m.method, nil
		}
	}
	return nil, fmt.Errorf("unknown method %q; the methods are %s", name, strings.Join(MethodNames(), ", "))
}

// Run solves p by a method.
func Run(ctx context.Context, p *problem.Problem, method Method, options answer.Options) (*answer.Answer, error) {
	if options.Digits < 0 || options.Digits > answer.MaxDigits {
		return nil, fmt.Errorf("%d digits are outside the limits of 1 and %d", options.Digits, answer.MaxDigits)
	}
	if options.Digits == 0 {
		options.Digits = answer.DefaultDigits
	}
	if options.Threads <= 0 {
		options.Threads = runtime.GOMAXPROCS(0)
	}
	if options.Progress == nil {
		options.Progress = func(string, int, int) {}
	}
	return method(ctx, p, options)
}
