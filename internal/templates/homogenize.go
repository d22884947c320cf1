package templates

import (
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/internal/equal"
	"github.com/slpc-dev/slpc/internal/expand"
	"github.com/slpc-dev/slpc/ir"
)

// maxFormalDegree keeps degrees clear of overflow.
const maxFormalDegree = 1 << 60

// formalDegrees returns the degree of each value of a flat polynomial in its unknowns, if nothing cancels.
func (u algebraUse) formalDegrees(f *ir.Func) []uint64 {
	degrees, varies := make([]uint64, len(f.Code)), make([]bool, len(f.Code))
	for v, in := range f.Code {
		if in.Op == ir.OpInput && int(in.A) < f.NumUnknowns() {
			degrees[v], varies[v] = 1, true
		}
		for operand := range f.Operands(ir.Value(v)) {
			degrees[v], varies[v] = max(degrees[v], degrees[operand]), varies[v] || varies[operand]
		}
		switch {
		case !varies[v] || in.Op == ir.OpInput || in.Op == ir.OpNeg || in.Op == ir.OpAdd || in.Op == ir.OpSub:
		case in.Op == ir.OpMul:
			if degrees[v] = degrees[in.A] + degrees[in.B]; degrees[v] > maxFormalDegree {
				u.failf(u, "the degree of %s passes the limit of 2^60", f.Name)
			}
		case in.Op == ir.OpDiv && !varies[in.B], in.Op == ir.OpSelect && !varies[in.A]:
		case in.Op == ir.OpDiv || in.Op == ir.OpIsZero && f.CanFail:
			u.failf(u, "%s divides by its unknowns, and %s needs a polynomial; if it is one, use remove_divisions first", f.Name, u.name)
		case in.Type == ir.Bool:
			u.failf(u, "%s makes a choice that depends on its unknowns, and %s needs a polynomial%s", f.Name, u.name, pivotAdvice)
		default:
			u.failf(u, "%s takes %s of its unknowns, and %s needs a polynomial", f.Name, in.Op, u.name)
		}
	}
	return degrees
}

// padWithPowers runs f with each term of a sum multiplied by the power of h that it lacks. other gives
// the instructions that are not ring operations, from their padded operands.
func padWithPowers[T any](r ring.Ring[T], f *ir.Func, degrees []uint64, h T, other func(v ir.Value, values []T, y, z T) T) []T {
	values := make([]T, len(f.Code))
	for i, in := range f.Code {
		v := ir.Value(i)
		padded := func(operand ir.Value) T { return r.Mul(values[operand], ring.Pow(r, h, degrees[v]-degrees[operand])) }
		switch in.Op {
		case ir.OpNeg:
			values[v] = r.Neg(values[in.A])
		case ir.OpAdd:
			values[v] = r.Add(padded(in.A), padded(in.B))
		case ir.OpSub:
			values[v] = r.Sub(padded(in.A), padded(in.B))
		case ir.OpMul:
			values[v] = r.Mul(values[in.A], values[in.B])
		case ir.OpSelect:
			values[v] = other(v, values, padded(in.B), padded(in.C))
		default:
			values[v] = other(v, values, h, h)
		}
	}
	return values
}

// cancelledDegrees returns how far the true degree of each output is below its formal one. That is the
// power of h which divides the padded program, and it is read from a series in h at a random point.
// An output that is zero loses its whole degree and one more.
func cancelledDegrees[T any](u algebraUse, field equal.Field[T], f *ir.Func, degrees []uint64) []uint64 {
	rng := rand.New(rand.NewPCG(defaultTemplateSeed, 1))
	for precision := 1; precision <= MaxSeriesDegree; precision *= 4 {
		u.spend(u, precision*len(f.Code))
		s := poly.Series[T]{Base: field, Precision: precision}
		values := padWithPowers(s, f, degrees, []T{field.Zero(), field.One()}, func(v ir.Value, values [][]T, y, z []T) (x []T) {
			switch in := f.Code[v]; in.Op {
			case ir.OpConst:
				x, _ = s.FromRat(f.Consts[in.A])
			case ir.OpImag:
				x = s.Const(field.(ring.Imaginary[T]).I())
			case ir.OpDiv:
				x, _ = s.Div(values[in.A], values[in.B])
			case ir.OpSelect:
				x = s.Add(z, s.Mul(values[in.A], s.Sub(y, z)))
			default:
				x = s.Const(field.Random(rng))
			}
			return x
		})
		var lost []uint64
		for _, v := range f.Outputs {
			if k := slices.IndexFunc(values[v], func(c T) bool { return !field.IsZero(c) }); k >= 0 {
				lost = append(lost, uint64(k))
			} else if degrees[v] < uint64(precision) {
				lost = append(lost, degrees[v]+1)
			}
		}
		if len(lost) == len(f.Outputs) {
			return lost
		}
	}
	u.failf(u, "more than %d degrees cancel at the top of %s", MaxSeriesDegree, f.Name)
	return nil
}

func (u algebraUse) lostDegrees(f *ir.Func, degrees []uint64) []uint64 {
	const fieldBits = 128 + 12 // against degrees of up to 2^60, and unlucky primes
	if p := f.Domain.Modulus; p != 0 {
		field, err := equal.NewExtension(p, fieldBits)
		u.check(u, err)
		return cancelledDegrees(u, field, f, degrees)
	}
	return cancelledDegrees(u, equal.NewResidues(rand.New(rand.NewPCG(defaultTemplateSeed, 0)), fieldBits), f, degrees)
}

func (u algebraUse) homogenize() value {
	if !u.isFunction(0) {
		if len(u.Args) != 3 {
			u.failf(u, "homogenize takes a function, or an expression, its variables and the new one, as in homogenize(x*y + 1, [x, y], h)")
		}
		f, inputs := u.abstract()
		return u.homogeneous(u.b, f, u.scalarArg(2), inputs)
	}
	u.noMoreArguments()
	f := u.functionArg(0)
	signature, name := f.Signature, unusedName("h", f.Params)
	if signature.Params = slices.Clone(f.Params); f.Unknowns == 1 && len(f.Params[0].Shape) == 1 {
		x := &signature.Params[0]
		if x.Shape = []int{x.Shape[0] + 1}; x.Labels != nil {
			x.Labels = append([]string{name}, x.Labels...)
		}
	} else {
		signature.Params, signature.Unknowns = slices.Insert(signature.Params, 0, ir.Var{Name: name}), f.Unknowns+1
	}
	return u.derive(signature, func(b *ir.Builder, inputs []ir.Value) value { return u.homogeneous(b, f, inputs[0], inputs[1:]) })
}

func (u algebraUse) homogeneous(b *ir.Builder, f *ir.Func, h ir.Value, inputs []ir.Value) value {
	f = u.flattened(f)
	degrees := u.formalDegrees(f)
	values := padWithPowers(b, f, degrees, h, func(v ir.Value, values []ir.Value, y, z ir.Value) ir.Value {
		switch in := f.Code[v]; in.Op {
		case ir.OpInput:
			return inputs[in.A]
		case ir.OpSelect:
			return b.Select(values[in.A], y, z)
		}
		return b.Copy(f, v, values)
	})
	if f.CanFail {
		b.Guard(values[f.OK])
	}
	n, outputs := f.NumUnknowns(), make([]ir.Value, len(f.Outputs))
	for i, lost := range u.lostDegrees(f, degrees) {
		switch v := f.Outputs[i]; {
		case lost == 0:
			outputs[i] = values[v]
		case lost > degrees[v]:
			outputs[i] = b.Zero()
		default:
			// The padded program is a multiple of h, so the result is put together from homogeneous parts.
			parts := u.alongLine(b, f, append(ring.Zeros(b, n), inputs[n:]...), inputs[:n], int(min(degrees[v]-lost, 1<<30)))[i]
			outputs[i] = poly.Over(b).Eval(backwards(parts), h)
		}
	}
	return grouped(f.Results, outputs)
}

// degree returns bounds on the total degrees in the unknowns, as numbers known at compile time.
func (u algebraUse) degree() value {
	u.noMoreArguments()
	var f *ir.Func
	if u.isFunction(0) {
		f = u.functionArg(0)
	} else {
		f, _ = u.abstract()
	}
	var bounds []scalar
	for _, bound := range expand.Degrees(f, f.NumUnknowns()) {
		if bound.Denominator != 0 {
			u.failf(u, "%s is not written as a polynomial in its unknowns with a degree below 2^53", f.Name)
		}
		bounds = append(bounds, scalar{exact: big.NewRat(bound.Numerator, 1), position: true})
	}
	if len(f.Results) == 1 {
		return fromElems(f.Results[0].Shape, bounds)
	}
	return fromElems([]int{len(bounds)}, bounds)
}
