package templates

import (
	"github.com/slpc-dev/slpc/internal/solve/geometry"
	"github.com/slpc-dev/slpc/ir"
)

func resolutionTemplates() []template {
	return []template{
		{"resolution", 2, 2, func(u *use) value { return resolution(u, 2) }},
		{"minimal_polynomial", 2, 2, func(u *use) value { return resolution(u, 1) }},
	}
}

// resolution returns the function of a system's parameters that has the first results of [geometry.Resolution].
func resolution(u *use, results int) value {
	domain := ir.Domain{Kind: ir.Rational}
	if own := u.b.Domain(); own.Kind == ir.Modular {
		domain = own
	}
	system := u.functionIn(0, domain)
	shape, coefs, ok := numeric(u.arg(1))
	if !ok || len(shape) != 1 {
		u.reject(1, "the coefficients of a linear form, such as [1, 2]")
	}
	form := make([]int64, len(coefs))
	for i, c := range coefs {
		if c.exact == nil || !c.exact.IsInt() || !c.exact.Num().IsInt64() {
			u.failf(u.Args[1], "the coefficients of the form must be whole numbers below 2^63, known at compile time")
		}
		form[i] = c.exact.Num().Int64()
	}
	program, err := geometry.Resolution(u.ctx, system, form)
	u.check(u, err)
	return u.derive(program.Signature, func(b *ir.Builder, inputs []ir.Value) value {
		return grouped(program.Results[:results], b.Inline(program, inputs))
	})
}
