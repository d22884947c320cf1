package templates

import (
	"slices"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/resultant"
	"github.com/slpc-dev/slpc/internal/solve/eliminate"
	"github.com/slpc-dev/slpc/internal/terms"
	"github.com/slpc-dev/slpc/ir"
)

const (
	// maxResultantSize bounds the matrix of a template.
	maxResultantSize = 500
	// largestPolynomialFloat is the size of three conics' matrix. Past it, a characteristic polynomial
	// cancels too much in floating point, and costs more than elimination.
	largestPolynomialFloat = 15
)

// resultantUse is a call of a template that eliminates the unknowns of n+1 polynomials.
type resultantUse struct {
	algebraUse
	method eliminate.Method
	system *eliminate.System
	matrix *eliminate.Matrix
}

func resultantTemplates() (list []template) {
	for name, method := range map[string]eliminate.Method{"macaulay": eliminate.Macaulay, "toric": eliminate.Toric, "bezoutian": eliminate.Bezout} {
		add := func(suffix string, most int, apply func(resultantUse) value) {
			list = append(list, template{name + suffix, 1, most, func(u *use) value {
				return apply(resultantUse{algebraUse: algebraUse{use: u}, method: method})
			}})
		}
		add("", 2, func(u resultantUse) value { return u.ofParameters(resultantUse.value) })
		add("_matrix", 2, func(u resultantUse) value { return u.ofParameters(resultantUse.whole) })
		add("_box", 1, resultantUse.box)
		if method != eliminate.Bezout {
			add("_minor", 2, func(u resultantUse) value { return u.ofParameters(resultantUse.minor) })
		}
	}
	return list
}

// exactFunction returns the argument without rounded constants where it can, so that terms cancel.
func (u resultantUse) exactFunction() *ir.Func {
	if u.scope == nil && !u.b.Domain().Exact() {
		return u.functionIn(0, ir.Domain{})
	}
	return u.functionArg(0)
}

func (u *resultantUse) construct(f *ir.Func) {
	chosen := make([]bool, f.NumInputs())
	for i := range f.NumUnknowns() {
		chosen[i] = true
	}
	var err error
	u.system, err = eliminate.New(u.ctx, f, chosen)
	u.check(u, err)
	if u.system.Cleared {
		u.failf(u.Args[0], "%s needs polynomials; multiply the denominators out", u.name)
	}
	u.matrix, err = u.system.Matrix(u.ctx, u.method, resultant.Options{MaxSize: maxResultantSize})
	u.check(u, err)
}

// at returns the matrix with its entries computed in b.
func (u resultantUse) at(b *ir.Builder, parameters []ir.Value) *resultant.Matrix[ir.Value] {
	coefs, defined := terms.Convert(b, u.matrix.Coefs)
	if !defined {
		u.failf(u, "a coefficient of the resultant matrix has no value in %s", b.Domain())
	}
	values := make([]ir.Value, len(coefs))
	for k, p := range coefs {
		values[k] = poly.SparseRing[ir.Value]{Base: b, Vars: len(parameters)}.Eval(p, parameters)
	}
	return resultant.Specialize(u.matrix, values)
}

// ofParameters returns a function of the parameters for t(F), and a value for t(polynomials, variables).
func (u resultantUse) ofParameters(build func(resultantUse, *ir.Builder, *resultant.Matrix[ir.Value]) value) value {
	u.noMoreArguments()
	if !u.isFunction(0) {
		f, inputs := u.abstract()
		u.construct(f)
		return build(u, u.b, u.at(u.b, inputs[f.NumUnknowns():]))
	}
	f := u.exactFunction()
	u.construct(f)
	signature := ir.Signature{Name: f.Name, Params: f.Params[f.Unknowns:], Unknowns: len(f.Params) - f.Unknowns}
	return u.derive(signature, func(b *ir.Builder, parameters []ir.Value) value { return build(u, b, u.at(b, parameters)) })
}

func (u resultantUse) whole(b *ir.Builder, m *resultant.Matrix[ir.Value]) value {
	return matrixValue(m.Dense(b))
}

func (u resultantUse) minor(b *ir.Builder, m *resultant.Matrix[ir.Value]) value {
	if len(m.Extraneous) == 0 {
		return shaped([]ir.Value{b.One()}, 1, 1)
	}
	return u.whole(b, m.Minor())
}

// value is the resultant. It divides, and so can fail, only where no polynomial formula serves.
func (u resultantUse) value(b *ir.Builder, m *resultant.Matrix[ir.Value]) value {
	whole := entriesOperand(b, m.Dense(b))
	if len(m.Extraneous) == 0 {
		return scalar{v: u.determinant(whole)}
	}
	vanishes, err := u.system.MinorVanishes(u.ctx, u.matrix)
	u.check(u, err)
	minor := u.determinant(entriesOperand(b, m.Minor().Dense(b)))
	_, constant := b.Constant(minor)
	kind := b.Domain().Kind
	mayDivide := !vanishes && kind != ir.Integer && kind != ir.Generic
	switch {
	case u.method == eliminate.Macaulay && (!mayDivide || !constant && (b.Domain().Exact() || len(m.Rows) <= largestPolynomialFloat)):
		v, err := m.DivisionFree(u.ctx, b)
		u.check(u, err)
		return scalar{v: v}
	case !mayDivide || !b.Require(minor):
		u.failf(u, "the extraneous minor of this toric matrix is always zero, or %s cannot divide by it; use macaulay or bezoutian", b.Domain())
	}
	return scalar{v: b.Quo(u.determinant(whole), minor)}
}

// box is the product of the matrix with a vector, as a function of that vector and the parameters.
func (u resultantUse) box() value {
	f := u.exactFunction()
	u.construct(f)
	size, vectorName := len(u.matrix.Rows), "v"
	for slices.ContainsFunc(f.Params, func(p ir.Var) bool { return p.Name == vectorName }) {
		vectorName += "_"
	}
	signature := ir.Signature{Name: f.Name, Params: append([]ir.Var{{Name: vectorName, Shape: []int{size}}}, f.Params[f.Unknowns:]...), Unknowns: 1}
	return u.derive(signature, func(b *ir.Builder, inputs []ir.Value) value {
		return vector(u.at(b, inputs[size:]).Box().MulVec(b, inputs[:size]))
	})
}
