package templates

import (
	"slices"

	"github.com/slpc-dev/slpc/algebra/matrix"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/ir"
)

const (
	// largestUnrolledBox is the size up to which a black box is best replaced by its entries.
	largestUnrolledBox = 16
	// laplaceProducts bounds an expansion in minors, which is never a loop.
	laplaceProducts = 1 << 14
	// largestDifferentiated is the size up to which an adjugate is the gradient of a determinant written out.
	largestDifferentiated = 10
)

// matrixMethod computes something of a matrix and further values, or returns nil if it does not apply.
type matrixMethod func(b *ir.Builder, a valueMatrix, more []ir.Value) []ir.Value

// cheapest builds each method aside, with the constants and the repeats of the operands, and copies
// into b the one with fewest operations.
func (u algebraUse) cheapest(b *ir.Builder, a valueMatrix, more []ir.Value, methods ...matrixMethod) []ir.Value {
	operands, place := slices.Concat(a.Data, more), map[ir.Value]int{}
	var args []ir.Value
	for _, v := range operands {
		if _, seen := place[v]; !seen {
			place[v], args = len(args), append(args, v)
		}
	}
	var best *ir.Func
	for _, method := range methods {
		f := u.program(b.Domain(), len(args), func(aside *ir.Builder, inputs []ir.Value) []ir.Value {
			values := make([]ir.Value, len(operands))
			for i, v := range operands {
				if values[i] = inputs[place[v]]; b.Instr(v).Op == ir.OpConst {
					q, _ := b.Constant(v)
					values[i] = aside.Const(q)
				}
			}
			return method(aside, valueMatrix{Rows: a.Rows, Cols: a.Cols, Data: values[:len(a.Data)]}, values[len(a.Data):])
		})
		if len(f.Outputs) > 0 && (best == nil || operationsOf(f) < operationsOf(best)) {
			best = f
		}
	}
	if best == nil {
		return nil
	}
	return b.Inline(best, args)
}

// operationsOf counts what a run executes, but for changes of sign outside loops.
func operationsOf(f *ir.Func) int64 {
	count := f.UnrolledLen()
	for _, in := range f.Code {
		if in.Op == ir.OpNeg {
			count--
		}
	}
	return count
}

// byMinors returns the expansions by rows and by columns, for at most limit products.
func byMinors(limit int) []matrixMethod {
	rows := func(b *ir.Builder, a valueMatrix, _ []ir.Value) []ir.Value {
		if det, ok := matrix.Laplace(b, a, limit); ok {
			return []ir.Value{det}
		}
		return nil
	}
	return []matrixMethod{rows, func(b *ir.Builder, a valueMatrix, _ []ir.Value) []ir.Value { return rows(b, a.Transpose(), nil) }}
}

func negatedIfOdd(b *ir.Builder, k int, x ir.Value) ir.Value {
	if k%2 == 1 {
		return b.Neg(x)
	}
	return x
}

func (u algebraUse) charPoly(a matrixOperand) (coefficients []ir.Value) {
	var err error
	if a.black && a.Rows > largestUnrolledBox {
		coefficients, err = matrix.BerkowitzBox(u.ctx, a.b, a.Box)
	} else {
		coefficients, err = matrix.Berkowitz(u.ctx, a.b, u.entries(a))
	}
	u.check(u, err)
	return coefficients
}

// charPolyByMinors expands det(tI - a) over the polynomials, which pays for a banded or very sparse matrix.
func charPolyByMinors(b *ir.Builder, a valueMatrix, _ []ir.Value) []ir.Value {
	const products = 256
	polys := poly.Over(b)
	coefficients, _ := matrix.Laplace(polys, matrix.Tabulate(a.Rows, a.Rows, func(i, j int) []ir.Value {
		if i == j {
			return []ir.Value{b.Neg(a.At(i, j)), b.One()}
		}
		return polys.Const(b.Neg(a.At(i, j)))
	}), products)
	return coefficients
}

// polynomialDet returns the determinant with no division and no selection.
func (u algebraUse) polynomialDet(a matrixOperand) ir.Value {
	if a.black && a.Rows > largestUnrolledBox {
		return negatedIfOdd(a.b, a.Rows, u.charPoly(a)[0])
	}
	return u.cheapest(a.b, u.entries(a), nil, append(byMinors(laplaceProducts), func(b *ir.Builder, a valueMatrix, _ []ir.Value) []ir.Value {
		return []ir.Value{negatedIfOdd(b, a.Rows, u.charPoly(entriesOperand(b, a))[0])}
	})...)[0]
}

// determinant is polynomialDet, except in floating point, where all but short expansions cancel too much.
func (u algebraUse) determinant(a matrixOperand) ir.Value {
	if a.b.Domain().Exact() {
		return u.polynomialDet(a)
	}
	dense := u.entries(a)
	if det := u.cheapest(a.b, dense, nil, byMinors(2*a.Rows*a.Rows)...); det != nil {
		return det[0]
	}
	det, err := matrix.Det(u.ctx, a.b, dense)
	u.check(u, err)
	return det
}

// adjugateTimes returns det(a) and adj(a)*sides, with no division and no selection.
func (u algebraUse) adjugateTimes(a matrixOperand, sides valueMatrix) (ir.Value, valueMatrix) {
	n := a.Rows
	withData := func(data []ir.Value) valueMatrix { return valueMatrix{Rows: n, Cols: sides.Cols, Data: data} }
	byCharPoly := func(a matrixOperand, data []ir.Value) []ir.Value {
		coefficients := u.charPoly(a)
		product, err := matrix.AdjugateTimes(u.ctx, a.b, a.Box, coefficients, withData(data))
		u.check(u, err)
		return append(product.Data, negatedIfOdd(a.b, n, coefficients[0]))
	}
	from := func(adjugate func(*ir.Builder, valueMatrix) valueMatrix) matrixMethod {
		return func(b *ir.Builder, a valueMatrix, data []ir.Value) []ir.Value {
			whole := adjugate(b, a)
			product, err := matrix.Mul(b, whole, withData(data))
			u.check(u, err)
			return append(product.Data, ring.Dot(b, whole.Row(n-1), a.Transpose().Row(n-1)))
		}
	}
	var results []ir.Value
	if n == 0 || n > largestDifferentiated {
		results = byCharPoly(a, sides.Data)
	} else {
		results = u.cheapest(a.b, u.entries(a), sides.Data, from(cofactorMatrix), from(u.determinantGradient),
			func(b *ir.Builder, a valueMatrix, data []ir.Value) []ir.Value {
				return byCharPoly(entriesOperand(b, a), data)
			})
	}
	return results[len(sides.Data)], withData(results[:len(sides.Data)])
}

// cofactorMatrix is the adjugate by its definition. The builder shares the minors.
func cofactorMatrix(b *ir.Builder, a valueMatrix) valueMatrix {
	skip := func(i, gap int) int { return i + min(max(i-gap+1, 0), 1) }
	return matrix.Tabulate(a.Rows, a.Rows, func(col, row int) ir.Value {
		minor, _ := matrix.Laplace(b, matrix.Tabulate(a.Rows-1, a.Rows-1, func(i, j int) ir.Value {
			return a.At(skip(i, row), skip(j, col))
		}), laplaceProducts)
		return negatedIfOdd(b, row+col, minor)
	})
}

// determinantGradient is the adjugate at a small multiple of the cost of the determinant (Baur and Strassen).
func (u algebraUse) determinantGradient(b *ir.Builder, a valueMatrix) valueMatrix {
	det := u.program(b.Domain(), len(a.Data), func(b *ir.Builder, entries []ir.Value) []ir.Value {
		return []ir.Value{u.polynomialDet(entriesOperand(b, valueMatrix{Rows: a.Rows, Cols: a.Cols, Data: entries}))}
	})
	a.Data = u.record(b, det, a.Data).Reverse([]ir.Value{b.One()})
	return a.Transpose()
}

func (u algebraUse) berkowitz() value {
	return u.onSquare(func(a matrixOperand) value {
		if a.Rows > largestUnrolledBox {
			return vector(u.charPoly(a))
		}
		forwards := func(b *ir.Builder, a valueMatrix, _ []ir.Value) []ir.Value { return u.charPoly(entriesOperand(b, a)) }
		// Bordering from the other corner meets the zeros in another order.
		reversed := func(b *ir.Builder, a valueMatrix, _ []ir.Value) []ir.Value {
			a.Data = backwards(a.Data)
			return forwards(b, a, nil)
		}
		return vector(u.cheapest(a.b, u.entries(a), nil, forwards, reversed, charPolyByMinors))
	})
}

func (u algebraUse) det() value {
	return u.onSquare(func(a matrixOperand) value { return scalar{v: u.determinant(a)} })
}

func (u algebraUse) laplace() value {
	return u.onSquare(func(a matrixOperand) value {
		// Minors cancel nothing, so they expand and round better than a method with fewer operations.
		if !a.black || a.Rows <= largestUnrolledBox {
			if det := u.cheapest(a.b, u.entries(a), nil, byMinors(laplaceProducts)...); det != nil {
				return scalar{v: det[0]}
			}
		}
		return scalar{v: u.polynomialDet(a)}
	})
}

func (u algebraUse) adjugate() value {
	return u.onSquare(func(a matrixOperand) value {
		_, adjugate := u.adjugateTimes(a, u.identitySides(a))
		return matrixValue(adjugate)
	})
}

// identitySides returns the right-hand sides that give a whole matrix.
func (u algebraUse) identitySides(a matrixOperand) valueMatrix {
	if a.Rows*a.Rows > MaxDenseEntries {
		u.failf(u, "the result of %s would have %d entries, and the limit is %d", u.name, a.Rows*a.Rows, MaxDenseEntries)
	}
	return matrix.Identity(a.b, a.Rows)
}

func (u algebraUse) trace() value {
	return u.onSquare(func(a matrixOperand) value { return scalar{v: matrix.Trace(a.b, a.Dense(a.b))} })
}
