package templates

import (
	"slices"

	"github.com/slpc-dev/slpc/ir"
	"github.com/slpc-dev/slpc/passes"
)

func derivativeTemplates() []template {
	return []template{{"jacobian", 1, 2, jacobian}, {"gradient", 1, 2, gradient}}
}

// record copies f into b, ready to be differentiated.
func (u *use) record(b *ir.Builder, f *ir.Func, inputs []ir.Value) *passes.Tape {
	if slices.ContainsFunc(f.Results, func(r ir.Var) bool { return r.Count }) {
		u.failf(u, "%s returns a count, which has no derivative", f.Name)
	}
	tape, err := passes.Record(b, f, inputs)
	u.check(u, err)
	return tape
}

// noMoreArguments refuses variables after a function, which declares its own.
func (u *use) noMoreArguments() {
	if extra := u.afterSubject(); extra < len(u.Args) {
		u.failf(u.Args[extra], "%s of a function takes no other argument: its unknowns are those before the semicolon", u.name)
	}
}

func jacobian(u *use) value {
	u.noMoreArguments()
	return u.transform(func(b *ir.Builder, f *ir.Func, inputs []ir.Value) value {
		m, n := len(f.Outputs), f.NumUnknowns()
		u.check(u, ir.CheckShape([]int{m, n}))
		return shaped(u.record(b, f, inputs).Jacobian(n), m, n)
	})
}

func gradient(u *use) value {
	u.noMoreArguments()
	return u.transform(func(b *ir.Builder, f *ir.Func, inputs []ir.Value) value {
		if len(f.Outputs) != 1 {
			u.failf(u, "gradient needs one value, but %s has %d; use jacobian", f.Name, len(f.Outputs))
		}
		return vector(u.record(b, f, inputs).Reverse([]ir.Value{b.One()})[:f.NumUnknowns()])
	})
}
