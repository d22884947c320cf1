package templates

import (
	"github.com/slpc-dev/slpc/algebra/matrix"
	"github.com/slpc-dev/slpc/ir"
)

// algebraUse is a call of one of the templates listed here.
type algebraUse struct {
	*use
	// boxes remembers how the matrices that templates made can be applied without their entries.
	boxes map[*array]structuredMatrix
}

func algebraTemplates() (list []template) {
	boxes := map[*array]structuredMatrix{}
	add := func(name string, least, most int, apply func(algebraUse) value) {
		list = append(list, template{name, least, most, func(u *use) value { return apply(algebraUse{u, boxes}) }})
	}
	add("berkowitz", 1, 1, algebraUse.berkowitz)
	add("det", 1, 1, algebraUse.det)
	add("laplace", 1, 1, algebraUse.laplace)
	add("adjugate", 1, 1, algebraUse.adjugate)
	add("trace", 1, 1, algebraUse.trace)
	add("inverse", 1, 1, algebraUse.inverse)
	add("linsolve", 2, 2, algebraUse.linsolve)

	add("rank", 1, 1, algebraUse.rank)
	add("mulmuley", 1, 1, algebraUse.mulmuley)
	add("kaltofen_saunders", 1, 2, algebraUse.kaltofenSaunders)
	add("wiedemann", 1, 2, algebraUse.wiedemann)
	add("wiedemann_scaled", 1, 2, algebraUse.wiedemannScaled)
	add("wiedemann_det", 1, 2, algebraUse.wiedemannDet)
	add("wiedemann_solve", 2, 3, algebraUse.wiedemannSolve)
	add("pseudodet", 1, 2, algebraUse.pseudodet)
	add("pseudoadjugate", 1, 2, algebraUse.pseudoadjugate)

	add("toeplitz", 1, 2, algebraUse.toeplitz)
	add("hankel", 1, 2, algebraUse.hankel)
	add("vandermonde", 1, 2, algebraUse.vandermonde)
	add("companion", 1, 1, algebraUse.companion)
	add("sylvester", 2, 2, algebraUse.sylvester)
	add("bezout", 2, 2, algebraUse.bezout)
	add("sparse", 4, 4, algebraUse.sparse)
	add("blackbox", 1, -1, algebraUse.blackbox)
	add("transposed", 1, 1, algebraUse.transposed)

	add("resultant", 2, 2, algebraUse.resultant)
	add("resultant_cofactors", 2, 2, algebraUse.resultantCofactors)
	add("discriminant", 1, 1, algebraUse.discriminant)
	add("polymul", 2, 2, algebraUse.polymul)
	add("polyval", 2, 2, algebraUse.polyval)
	add("interpolate", 2, 2, algebraUse.interpolate)

	add("newton", 1, 3, algebraUse.newton)
	add("gauss_newton", 1, 3, algebraUse.gaussNewton)
	add("newton_operator", 1, 2, algebraUse.newtonOperator)
	add("refine", 1, 4, algebraUse.refine)

	add("homogenize", 1, 3, algebraUse.homogenize)
	add("components", 2, 3, algebraUse.components)
	add("taylor", 2, 4, algebraUse.taylor)
	add("remove_divisions", 2, 3, algebraUse.removeDivisions)
	add("degree", 1, 2, algebraUse.degree)

	add("hessian", 1, 2, algebraUse.hessian)
	add("jvp", 1, 3, algebraUse.jvp)
	add("vjp", 1, 3, algebraUse.vjp)
	add("sparse_jacobian", 1, 2, algebraUse.sparseJacobian)
	add("value_and_gradient", 1, 2, algebraUse.valueAndGradient)
	add("value_and_jacobian", 1, 2, algebraUse.valueAndJacobian)
	add("value_and_hessian", 1, 2, algebraUse.valueAndHessian)

	add("compose", 2, 2, algebraUse.compose)
	add("partial", 3, -1, algebraUse.partial)
	add("extend", 2, 2, algebraUse.extend)
	return list
}

// valueMatrix is a matrix of values of a program.
type valueMatrix = matrix.Dense[ir.Value]

func matrixValue(a valueMatrix) value { return shaped(a.Data, a.Rows, a.Cols) }

// needDivision refuses a ring without division. advice may name a template that does without.
func (u algebraUse) needDivision(advice string) {
	if err := u.b.Domain().Check(ir.OpDiv); err != nil {
		u.failf(u, "%s divides, and %w%s", u.name, err, advice)
	}
}

// atMost refuses arguments from the given one on.
func (u algebraUse) atMost(count int, form string) {
	if len(u.Args) > count {
		u.failf(u.Args[count], "too many arguments: write %s%s", u.name, form)
	}
}

// optionalSize returns argument i, or otherwise if the call ends before it.
func (u algebraUse) optionalSize(i, otherwise int) int {
	if i >= len(u.Args) {
		return otherwise
	}
	return u.sizeArg(i)
}

// flattened returns f without calls or loops.
func (u algebraUse) flattened(f *ir.Func) *ir.Func {
	flat, err := f.Flattened()
	u.check(u, err)
	return flat
}

// program returns a function on flat vectors, made by build in a builder of its own.
func (u algebraUse) program(domain ir.Domain, inputs int, build func(b *ir.Builder, inputs []ir.Value) []ir.Value) *ir.Func {
	b := ir.NewBuilder(domain)
	outputs := build(b, b.Inputs(inputs))
	f, err := b.Finish(ir.Flat(u.name, inputs, len(outputs)), outputs)
	u.check(u, err)
	return f
}
