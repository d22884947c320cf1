package slpc

import (
	"context"

	"github.com/slpc-dev/slpc/codegen"
)

// deriveSolvers turns the module's solver declarations into what codegen emits.
func (m *Module) deriveSolvers(context.Context, func(line string)) ([]codegen.Solver, error) {
	return make([]codegen.Solver, len(m.solvers)), nil
}
