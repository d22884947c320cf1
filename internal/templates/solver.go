package templates

import "github.com/slpc-dev/slpc/ir"

// Solver is a declaration "func Name = solve(F)".
type Solver struct {
	Name, Doc string
	// System is F over the exact domain: unknowns, then parameters.
	System *ir.Func
	// Instance, if there is one, maps free values to valid parameters.
	Instance *ir.Func
	// Place gives an error the position of the declaration.
	Place func(error) error
}

func (*Solver) describe() string { return "a solver" }

func solverTemplates() []template {
	return []template{{"solve", 1, 2, solve}, {"nullspace", 1, 1, nullspace}}
}

func solve(u *use) value {
	var exact ir.Domain
	if d := u.b.Domain(); d.Kind == ir.Modular {
		exact = d
	}
	for i := range u.Args {
		if d := u.b.Domain(); !d.Exact() && u.functionIn(i, d).Uses(ir.OpSqrt, ir.OpSin, ir.OpCos, ir.OpExp, ir.OpLog) {
			u.failf(u.Args[i], "solve needs a rational function, without sqrt, sin, cos, exp or log; compute such values outside and pass them as "+
				"parameters, or make a cosine and a sine two unknowns with c^2 + s^2 = 1")
		}
	}
	s := &Solver{System: u.functionIn(0, exact)}
	if len(u.Args) > 1 {
		s.Instance = u.functionIn(1, exact)
	}
	return s
}
