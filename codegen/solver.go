package codegen

import "errors"

// Solver is a compiled solver to emit.
type Solver struct{}

func (g *generator) declareSolver(Solver) error { return errors.New("solvers cannot be generated") }
