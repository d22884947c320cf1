package templates

import (
	"slices"

	"github.com/slpc-dev/slpc/algebra/matrix"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/ir"
)

// withVector is [use.transform] for a template that also needs a vector of size(f) values. A function
// gets it as a new last parameter. An expression takes it as an argument, after skip others.
func (u algebraUse) withVector(name string, skip int, size func(*ir.Func) int,
	build func(b *ir.Builder, f *ir.Func, inputs, v []ir.Value) value,
) value {
	if u.isFunction(0) {
		if len(u.Args) > 1+skip {
			u.failf(u.Args[1+skip], "%s of a function takes the %s at run time, as its last parameter", u.name, name)
		}
		f := u.functionArg(0)
		signature := f.Signature
		signature.Params = append(slices.Clip(f.Params), ir.Var{Name: unusedName(name, f.Params), Shape: []int{size(f)}})
		return u.derive(signature, func(b *ir.Builder, inputs []ir.Value) value {
			return build(b, f, inputs[:f.NumInputs()], inputs[f.NumInputs():])
		})
	}
	f, inputs := u.abstract()
	if len(u.Args) != 3+skip {
		u.failf(u, "%s of an expression needs the %s, %s, as its last argument", u.name, name, describeShape([]int{size(f)}))
	}
	_, v := u.elements(u.Args[2+skip], u.arg(2+skip))
	if len(v) != size(f) {
		u.reject(2+skip, describeShape([]int{size(f)}))
	}
	return build(u.b, f, inputs, v)
}

func (u algebraUse) jvp() value {
	return u.withVector("direction", 0, (*ir.Func).NumUnknowns, func(b *ir.Builder, f *ir.Func, inputs, v []ir.Value) value {
		return grouped(f.Results, u.record(b, f, inputs).Forward(v))
	})
}

func (u algebraUse) vjp() value {
	outputs := func(f *ir.Func) int { return len(f.Outputs) }
	return u.withVector("weights", 0, outputs, func(b *ir.Builder, f *ir.Func, inputs, w []ir.Value) value {
		return vector(u.record(b, f, inputs).Reverse(w)[:f.NumUnknowns()])
	})
}

// valueAndDerivatives returns the one value of f and its derivatives up to the first or second order.
func (u algebraUse) valueAndDerivatives(b *ir.Builder, f *ir.Func, inputs []ir.Value, order int) tuple {
	if len(f.Outputs) != 1 {
		u.failf(u, "%s needs one value, but %s has %d", u.name, f.Name, len(f.Outputs))
	}
	n := f.NumUnknowns()
	first := u.program(b.Domain(), len(inputs), func(b *ir.Builder, inputs []ir.Value) []ir.Value {
		tape := u.record(b, f, inputs)
		return append(tape.Reverse([]ir.Value{b.One()})[:n], tape.Values()...)
	})
	tape := u.record(b, first, inputs)
	values := tape.Values()
	t := tuple{[]value{scalar{v: values[n]}, vector(values[:n])}, []string{"value", "gradient", "hessian"}[:1+order]}
	if order == 2 {
		u.check(u, ir.CheckShape([]int{n, n}))
		// Each entry is taken from one side of the diagonal, so the matrix is symmetric after rounding too.
		entries := tape.Jacobian(n)
		t.items = append(t.items, matrixValue(matrix.Tabulate(n, n, func(i, j int) ir.Value { return entries[min(i, j)*n+max(i, j)] })))
	}
	return t
}

func (u algebraUse) upToOrder(order int, pick func(tuple) value) value {
	u.noMoreArguments()
	return u.transform(func(b *ir.Builder, f *ir.Func, inputs []ir.Value) value {
		return pick(u.valueAndDerivatives(b, f, inputs, order))
	})
}

func (u algebraUse) hessian() value { return u.upToOrder(2, func(t tuple) value { return t.items[2] }) }

func (u algebraUse) valueAndGradient() value { return u.upToOrder(1, func(t tuple) value { return t }) }

func (u algebraUse) valueAndHessian() value { return u.upToOrder(2, func(t tuple) value { return t }) }

func (u algebraUse) valueAndJacobian() value {
	u.noMoreArguments()
	return u.transform(func(b *ir.Builder, f *ir.Func, inputs []ir.Value) value {
		values, jacobian := u.linearize(b, f, inputs)
		return tuple{[]value{vector(values), matrixValue(jacobian)}, []string{"value", "jacobian"}}
	})
}

// sparseJacobian returns the entries that are not identically zero as written, row by row, with their places.
// Unknowns that share no output share a sweep (Curtis, Powell and Reid).
func (u algebraUse) sparseJacobian() value {
	u.noMoreArguments()
	return u.transform(func(b *ir.Builder, f *ir.Func, inputs []ir.Value) value {
		tape, pattern := u.record(b, f, inputs), u.dependencies(u.flattened(f))
		colours, count := colourColumns(pattern, f.NumUnknowns())
		sweeps := make([][]ir.Value, count)
		for c := range sweeps {
			u.spend(u, len(f.Code)/8)
			seed := ring.Zeros(b, len(colours))
			for j := range seed {
				if colours[j] == c {
					seed[j] = b.One()
				}
			}
			sweeps[c] = tape.Forward(seed)
		}
		var values, rows, columns []ir.Value
		for i, row := range pattern {
			for _, j := range row {
				if entry := sweeps[colours[j]][i]; !b.IsZero(entry) {
					values, rows, columns = append(values, entry), append(rows, b.Count(i)), append(columns, b.Count(j))
				}
			}
		}
		return tuple{[]value{vector(values), vector(rows), vector(columns)}, []string{"values", "rows", "columns"}}
	})
}

// dependencies returns, for each output of a flat function, the unknowns that its derivative may involve.
func (u algebraUse) dependencies(f *ir.Func) [][]int {
	pattern, visitor := make([][]int, len(f.Outputs)), make([]int, len(f.Code))
	for i, output := range f.Outputs {
		for pending := []ir.Value{output}; len(pending) > 0; {
			v := pending[len(pending)-1]
			if pending = pending[:len(pending)-1]; visitor[v] == i+1 || f.Code[v].Type != ir.Element {
				continue
			}
			u.spend(u, 1)
			visitor[v], pending = i+1, slices.AppendSeq(pending, f.Operands(v))
			if in := f.Code[v]; in.Op == ir.OpInput && int(in.A) < f.NumUnknowns() {
				pattern[i] = append(pattern[i], int(in.A))
			}
		}
		slices.Sort(pattern[i])
	}
	return pattern
}

// colourColumns greedily gives different colours to columns that meet in a row.
func colourColumns(pattern [][]int, n int) (colours []int, count int) {
	rowsOf, takenFor := make([][]int, n), make([]int, n+1)
	for i, row := range pattern {
		for _, j := range row {
			rowsOf[j] = append(rowsOf[j], i)
		}
	}
	colours = make([]int, n)
	for j := range n {
		for _, i := range rowsOf[j] {
			for k := 0; pattern[i][k] < j; k++ {
				takenFor[colours[pattern[i][k]]] = j + 1
			}
		}
		for takenFor[colours[j]] == j+1 {
			colours[j]++
		}
		count = max(count, colours[j]+1)
	}
	return colours, count
}
