package slpc

import (
	"context"

	"github.com/slpc-dev/slpc/codegen"
)

// deriveSolvers turns the module's solver declarations into what codegen emits.
func (m *Module) deriveSolvers(ctx context.Context, report func(line string)) (solvers []codegen.Solver, err error) {
	for _, declared := range m.solvers {
		s, err := codegen.DeriveSolver(ctx, declared.System, declared.Instance, m.Type, m.optimize)
		if err != nil {
			return nil, declared.Place(err)
		}
		s.Name, s.Doc = declared.Name, declared.Doc
		for _, line := range s.Report() {
			report(s.Name + ": " + line)
		}
		solvers = append(solvers, s)
	}
	return solvers, nil
}
