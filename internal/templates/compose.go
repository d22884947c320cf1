package templates

import (
	"slices"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/internal/syntax"
	"github.com/slpc-dev/slpc/ir"
)

// MaxExtensionDegree bounds the degree of the modulus of extend.
const MaxExtensionDegree = 256

// compose returns x ↦ F(G(x)). The parameters are G's and then F's; those of one name and shape are one.
func (u algebraUse) compose() value {
	f, g := u.functionArg(0), u.functionArg(1)
	if len(g.Outputs) != f.NumUnknowns() || slices.ContainsFunc(g.Results, func(r ir.Var) bool { return r.Count }) {
		u.failf(u, "%s takes %d unknowns, but %s returns %d values or a count", f.Name, f.NumUnknowns(), g.Name, len(g.Outputs))
	}
	signature, places := g.Signature, []int(nil)
	signature.Params = slices.Clone(g.Params)
	for _, p := range f.Params[f.Unknowns:] {
		k := slices.IndexFunc(g.Params, func(q ir.Var) bool { return q.Name == p.Name && slices.Equal(q.Shape, p.Shape) })
		if k < g.Unknowns {
			p.Name = unusedName(p.Name, signature.Params)
			k, signature.Params = len(signature.Params), append(signature.Params, p)
		}
		for i := range p.Size() {
			places = append(places, ir.Signature{Params: signature.Params[:k]}.NumInputs()+i)
		}
	}
	return u.derive(signature, func(b *ir.Builder, inputs []ir.Value) value {
		args := b.Inline(g, inputs[:g.NumInputs()])
		for _, k := range places {
			args = append(args, inputs[k])
		}
		return grouped(f.Results, b.Inline(f, args))
	})
}

// partial returns F with the named inputs fixed at constants.
func (u algebraUse) partial() value {
	f, fixed := u.functionArg(0), map[string]int{}
	for i := 1; i < len(u.Args); i += 2 {
		name, ok := u.Args[i].(*syntax.Name)
		if !ok || i+1 == len(u.Args) {
			u.failf(u.Args[i], "partial takes a function, then names of its inputs with their values, as in partial(F, a, 2, b, 3)")
		}
		k := slices.IndexFunc(f.Params, func(p ir.Var) bool { return p.Name == name.Text })
		if k < 0 || fixed[name.Text] != 0 {
			u.failf(name, "%s has no input %s that is still free", f.Name, name.Text)
		}
		u.checkShape(u.Args[i+1], f.Name, name.Text, f.Params[k].Shape, u.arg(i+1))
		fixed[name.Text] = i + 1
	}
	signature := ir.Signature{Name: f.Name}
	for k, p := range f.Params {
		if fixed[p.Name] == 0 {
			if signature.Params = append(signature.Params, p); k < f.Unknowns {
				signature.Unknowns++
			}
		}
	}
	return u.derive(signature, func(b *ir.Builder, inputs []ir.Value) value {
		var args []ir.Value
		for _, p := range f.Params {
			if i := fixed[p.Name]; i != 0 {
				args = append(args, u.constantIn(b, i)...)
			} else {
				args, inputs = append(args, inputs[:p.Size()]...), inputs[p.Size():]
			}
		}
		return grouped(f.Results, b.Inline(f, args))
	})
}

// extend runs F over the polynomials modulo a monic one. Each scalar becomes a vector of coefficients.
func (u algebraUse) extend() value {
	f, modulus := u.functionArg(0), u.vectorArg(1)
	n := len(modulus) - 1
	if n < 1 || n > MaxExtensionDegree || modulus[n] != u.b.One() {
		u.failf(u.Args[1], "the modulus must have between 2 and %d coefficients, constant first, and end in 1", MaxExtensionDegree+1)
	}
	if f.CanFail || f.Uses(ir.OpDiv, ir.OpSelect) {
		u.failf(u.Args[0], "%s divides or selects, and extend serves only sums and products%s", f.Name, pivotAdvice)
	}
	widen := func(vars []ir.Var) (wide []ir.Var) {
		for _, v := range vars {
			wide = append(wide, ir.Var{Name: v.Name, Shape: append(slices.Clip(v.Shape), n)})
			u.check(u, ir.CheckShape(wide[len(wide)-1].Shape))
		}
		return wide
	}
	return u.derive(ir.Signature{Name: f.Name, Params: widen(f.Params), Unknowns: f.Unknowns}, func(b *ir.Builder, inputs []ir.Value) value {
		quotient, err := poly.NewQuotient(b, u.constantIn(b, 1))
		u.check(u, err)
		elements, err := ir.Eval(u.ctx, u.flattened(f), quotient, slices.Collect(slices.Chunk(inputs, n)))
		u.check(u, err)
		var outputs []ir.Value
		for _, x := range elements {
			outputs = append(outputs, poly.Over(b).Padded(x, n)...)
		}
		return grouped(widen(f.Results), outputs)
	})
}
