// Package solve chooses a method for a system and runs it.
package solve

import (
	"context"
	"errors"
	"fmt"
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
	return []namedMethod{
		{"rur", Exact(nil)},
		{"kronecker", Kronecker},
		{"eigen", Eigen{}.Solve},
	}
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

// Run solves p by a method, or by the one that suits it if method is nil.
func Run(ctx context.Context, p *problem.Problem, method Method, options answer.Options) (*answer.Answer, error) {
	options, err := options.Completed()
	if err != nil {
		return nil, err
	}
	// A faulty expression is reported before the long work.
	if _, err := options.Fractions(p); err != nil {
		return nil, err
	}
	if method == nil {
		method = automatic
	}
	ctx, stop := watchMemory(ctx, options.MaxMemory)
	defer stop()
	a, err := method(ctx, p, options)
	if err != nil && errors.Is(context.Cause(ctx), ErrMemory) {
		return nil, context.Cause(ctx)
	}
	return a, err
}
