package templates

import (
	"slices"

	"github.com/slpc-dev/slpc/algebra/matrix"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/ir"
)

// linearFunction returns the first argument, which is a function that is linear in its unknowns.
func (u algebraUse) linearFunction() *ir.Func {
	f := u.functionArg(0)
	u.checkMatrixSize(len(f.Outputs), f.NumUnknowns())
	if !isLinearInUnknowns(u.flattened(f)) {
		u.failf(u.Args[0], "%s is not a matrix: as written, it is not linear in its unknowns (those before the semicolon)", f.Name)
	}
	return f
}

// isLinearInUnknowns reports whether each output is a combination of the unknowns whose coefficients do not depend on them.
func isLinearInUnknowns(f *ir.Func) bool {
	linear := make([]bool, len(f.Code))
	linearOrZero := func(v ir.Value) bool {
		return linear[v] || f.Code[v].Op == ir.OpConst && f.Consts[f.Code[v].A].Sign() == 0
	}
	for i, in := range f.Code {
		v := ir.Value(i)
		linear[v] = in.Op == ir.OpInput && int(in.A) < f.NumUnknowns()
		for operand := range f.Operands(v) {
			linear[v] = linear[v] || linear[operand]
		}
		switch {
		case !linear[v] || in.Op == ir.OpInput || in.Op == ir.OpNeg:
		case (in.Op == ir.OpAdd || in.Op == ir.OpSub) && linear[in.A] && linear[in.B]:
		case in.Op == ir.OpMul && linear[in.A] != linear[in.B]:
		case in.Op == ir.OpDiv && !linear[in.B]:
		case in.Op == ir.OpSelect && linearOrZero(in.B) && linearOrZero(in.C):
		case in.Op == ir.OpFinite || in.Op == ir.OpAnd: // a guard against overflow
		default:
			return false
		}
	}
	return !slices.ContainsFunc(f.Outputs, func(v ir.Value) bool { return !linearOrZero(v) })
}

// functionBox returns the matrix of a linear function at given parameters.
func (u algebraUse) functionBox(f *ir.Func, params []ir.Value) matrix.Box[ir.Value] {
	return matrix.Box[ir.Value]{
		Rows: len(f.Outputs), Cols: f.NumUnknowns(), Data: params,
		Apply: func(r ring.Ring[ir.Value], params, v []ir.Value) []ir.Value {
			u.spend(u, len(f.Code))
			return r.(*ir.Builder).Inline(f, slices.Concat(v, params))
		},
		// The gradient of w·f is the same everywhere, and at zero the forward sweep folds away.
		ApplyTransposed: func(r ring.Ring[ir.Value], params, w []ir.Value) []ir.Value {
			origin := ring.Zeros(r, f.NumUnknowns())
			return u.record(r.(*ir.Builder), f, append(origin, params...)).Reverse(w)[:len(origin)]
		},
	}
}

// blackbox is the matrix of a linear function, given the arguments for its parameters.
func (u algebraUse) blackbox() value {
	f := u.linearFunction()
	params := f.Params[f.Unknowns:]
	u.checkCount(u.Call, "blackbox of "+f.Name, 1+len(params))
	var data []ir.Value
	for i, p := range params {
		u.checkShape(u.Args[1+i], f.Name, p.Name, p.Shape, u.arg(1+i))
		_, values := u.elements(u.Args[1+i], u.arg(1+i))
		data = append(data, values...)
	}
	return u.remember(u.functionBox(f, data), nil)
}

func (u algebraUse) transposed() value {
	if !u.isFunction(0) {
		a := u.matrixOperand()
		if !a.black {
			return u.transpose(u, u.arg(0))
		}
		return u.remember(a.Transpose(), nil)
	}
	f := u.linearFunction()
	m, params := len(f.Outputs), f.Params[f.Unknowns:]
	signature := ir.Signature{Name: f.Name, Unknowns: 1, Params: slices.Concat([]ir.Var{{Name: unusedName("w", params), Shape: []int{m}}}, params)}
	return u.derive(signature, func(b *ir.Builder, inputs []ir.Value) value {
		return vector(u.functionBox(f, inputs[m:]).Transpose().MulVec(b, inputs[:m]))
	})
}

// unusedName returns name, with a number after it if a parameter or a label has it already.
func unusedName(name string, params []ir.Var) string {
	for slices.ContainsFunc(params, func(p ir.Var) bool { return p.Name == name || slices.Contains(p.Labels, name) }) {
		name += "0"
	}
	return name
}
