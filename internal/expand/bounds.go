package expand

import (
	"math"

	"github.com/slpc-dev/slpc/ir"
)

// Unbounded is the degree bound of an output that is not a rational function, or whose bound passes 2^53.
const Unbounded = -1

// Bound limits the total degrees of a numerator and a denominator of a rational function.
type Bound struct{ Numerator, Denominator int64 }

// degrees is a [Bound] that overflows to infinity.
type degrees struct{ top, bottom float64 }

func (d degrees) bound() Bound {
	if max(d.top, d.bottom) > 1<<53 {
		return Bound{Unbounded, Unbounded}
	}
	return Bound{int64(d.top), int64(d.bottom)}
}

// Degrees returns a bound for each output of f in its first n inputs, which holds whichever way
// selections go. It takes one pass over the program, and misses only cancellation.
func Degrees(f *ir.Func, n int) []Bound {
	inputs := make([]degrees, f.NumInputs())
	for i := range inputs[:n] {
		inputs[i].top = 1
	}
	values, bounds := walkDegrees(f, inputs), make([]Bound, len(f.Outputs))
	for i, v := range f.Outputs {
		bounds[i] = values[v].bound()
	}
	return bounds
}

// Complexity bounds, for every value that f computes, the degree plus the length in bits of the
// coefficients of a numerator and a denominator with integer coefficients. It may be infinite.
func Complexity(f *ir.Func) float64 {
	w, seen := walker{carry: 1}, map[string]bool{}
	for _, g := range ir.Reachable(f) {
		for _, q := range g.Consts {
			if key := q.Denom().Text(32); !q.IsInt() && !seen[key] {
				seen[key], w.denominator = true, w.denominator+float64(q.Denom().BitLen())
			}
		}
	}
	w.walk(f, linear(f.NumInputs()))
	// The degree, the coefficients' sum and the power of the common denominator are each within the largest size.
	return 3 * max(w.largest, 1)
}

// walker bounds degrees. With a carry it bounds sizes: a sum then grows by that much, and a constant
// has the length of its numerator over a denominator that is common to all.
type walker struct{ carry, denominator, largest float64 }

// walkDegrees returns the degrees of every value of f.
func walkDegrees(f *ir.Func, inputs []degrees) []degrees { return new(walker).walk(f, inputs) }

func (w *walker) walk(f *ir.Func, inputs []degrees) []degrees {
	values, arrays := make([]degrees, len(f.Code)), map[ir.Value][]degrees{}
	for i, in := range f.Code {
		switch v := ir.Value(i); {
		case in.Op == ir.OpInput:
			values[v] = inputs[in.A]
		case in.Op == ir.OpElem:
			values[v] = arrays[in.A][in.B]
		case in.Op == ir.OpPack:
			for _, element := range f.Lists[in.A] {
				arrays[v] = append(arrays[v], values[element])
			}
		case in.Op.IsCall():
			arrays[v] = w.call(in.Op, f.Callees[in.B], arrays[in.A])
		case !in.Op.IsLeaf() && in.Type == ir.Element:
			values[v] = scalarDegrees(in.Op, values[in.A], values[in.B], values[in.C])
			values[v].top += w.carry
		case in.Op == ir.OpConst && w.carry > 0:
			values[v].top = float64(f.Consts[in.A].Num().BitLen()) + w.denominator
		}
		w.largest = max(w.largest, values[i].top+values[i].bottom)
	}
	return values
}

func scalarDegrees(op ir.Op, x, y, z degrees) degrees {
	switch op {
	case ir.OpNeg:
		return x
	case ir.OpAdd, ir.OpSub:
		return degrees{max(x.top+y.bottom, y.top+x.bottom), x.bottom + y.bottom}
	case ir.OpMul:
		return degrees{x.top + y.top, x.bottom + y.bottom}
	case ir.OpDiv:
		return degrees{x.top + y.bottom, x.bottom + y.top}
	case ir.OpSelect:
		return degrees{max(y.top, z.top), max(y.bottom, z.bottom)}
	}
	if x == (degrees{}) {
		return x
	}
	return degrees{math.Inf(1), 0}
}

func (w *walker) call(op ir.Op, c ir.Callee, args []degrees) []degrees {
	body := func(inputs []degrees) (outputs []degrees) {
		values := w.walk(c.Func, inputs)
		for _, v := range c.Func.Outputs {
			outputs = append(outputs, values[v])
		}
		return outputs
	}
	if op == ir.OpCall {
		return body(args)
	}
	fixed := c.State + c.Shared()
	inputs, result := append([]degrees(nil), args[:fixed]...), make([]degrees, c.State)
	for i := range c.Count {
		out := body(append(inputs, args[fixed+i*c.Each:][:c.Each]...))
		if op == ir.OpRoutine {
			// The routine may stop after any round.
			for k := range c.State {
				out[k] = scalarDegrees(ir.OpSelect, degrees{}, out[k], inputs[k])
			}
			result = result[:c.State]
		}
		copy(inputs, out[:c.State])
		result = append(result, out[c.State:]...)
	}
	copy(result, inputs[:c.State])
	return result
}

// TermBound returns a bound on the terms in the numerators of all outputs together, from one pass
// over the program. It may be infinite, and is far too large where much cancels.
func TermBound(f *ir.Func) float64 {
	n, total := f.NumInputs(), 0.0
	values, terms := walkDegrees(f, linear(n)), make([]float64, len(f.Code))
	for v, in := range f.Code {
		switch {
		case in.Op.IsLeaf():
			terms[v] = 1
		case in.Op == ir.OpNeg:
			terms[v] = terms[in.A]
		case in.Op == ir.OpMul:
			terms[v] = terms[in.A] * terms[in.B]
		case (in.Op == ir.OpAdd || in.Op == ir.OpSub) && values[v].bottom == 0:
			terms[v] = terms[in.A] + terms[in.B]
		default:
			terms[v] = math.Inf(1)
		}
		if terms[v] > float64(n+1) {
			terms[v] = min(terms[v], monomials(n, values[v].top))
		}
	}
	for _, v := range f.Outputs {
		total += terms[v]
	}
	return total
}

func linear(n int) []degrees {
	inputs := make([]degrees, n)
	for i := range inputs {
		inputs[i].top = 1
	}
	return inputs
}

// monomials returns the number of monomials in n variables of at most the given degree.
func monomials(n int, degree float64) float64 {
	count, low, high := 1.0, min(float64(n), degree), max(float64(n), degree)
	for k := 1.0; k <= low && count < math.MaxFloat64; k++ {
		count *= (high + k) / k
	}
	return math.Round(count)
}
