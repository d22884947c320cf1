package matrix

import (
	"errors"
	"fmt"
	"slices"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
)

// The boxes here multiply by way of polynomials, so over a prime field they take O(n log n) operations.

// window returns n coefficients of a*b, from the given one up.
func window[T any](r ring.Ring[T], a, b []T, from, n int) []T {
	polys := poly.Over(r)
	return polys.Padded(polys.MulLow(a, b, from+n), from+n)[from:]
}

// correlate returns, for i < n, the sum of h[i+j]*v[j].
func correlate[T any](r ring.Ring[T], h, v []T, n int) []T {
	return window(r, h, reversed(v), max(len(v)-1, 0), n)
}

func checkDiagonals(rows, diagonals int) error {
	if rows < 1 || rows > diagonals {
		return fmt.Errorf("a matrix with %d diagonals cannot have %d rows", diagonals, rows)
	}
	return nil
}

// Hankel returns the matrix with h[i+j] in row i and column j. It has len(h)+1-rows columns.
func Hankel[T any](rows int, h []T) (Box[T], error) {
	cols := len(h) + 1 - rows
	return Box[T]{
		Rows: rows, Cols: cols, Data: h,
		Apply:           func(r ring.Ring[T], h, v []T) []T { return correlate(r, h, v, rows) },
		ApplyTransposed: func(r ring.Ring[T], h, v []T) []T { return correlate(r, h, v, cols) },
		entries: func(_ ring.Ring[T], h []T) Dense[T] {
			return Tabulate(rows, cols, func(i, j int) T { return h[i+j] })
		},
	}, checkDiagonals(rows, len(h))
}

// Toeplitz returns the matrix with constant diagonals, which t lists from the top right corner to the
// bottom left. It has len(t)+1-rows columns.
func Toeplitz[T any](rows int, t []T) (Box[T], error) {
	cols := len(t) + 1 - rows
	return Box[T]{
		Rows: rows, Cols: cols, Data: t,
		Apply:           func(r ring.Ring[T], t, v []T) []T { return window(r, t, v, cols-1, rows) },
		ApplyTransposed: func(r ring.Ring[T], t, v []T) []T { return reversed(correlate(r, t, v, cols)) },
		entries: func(_ ring.Ring[T], t []T) Dense[T] {
			return Tabulate(rows, cols, func(i, j int) T { return t[i-j+cols-1] })
		},
	}, checkDiagonals(rows, len(t))
}

// Vandermonde returns the matrix with points[i]^j in row i and column j, for j < cols.
func Vandermonde[T any](points []T, cols int) Box[T] {
	cols = max(cols, 0)
	return Box[T]{
		Rows: len(points), Cols: cols, Data: points,
		Apply: func(r ring.Ring[T], points, v []T) []T {
			if !isFast(r) {
				_, values := ring.Scan(r, len(points), nil, v, points, func(r ring.Ring[T], _, v, x []T) (_, value []T) {
					return nil, []T{poly.Over(r).Eval(v, x[0])}
				})
				return values
			}
			return poly.NewTree(r, points).Eval(v)
		},
		ApplyTransposed: weightedPowerSums[T](cols),
		entries: func(r ring.Ring[T], points []T) Dense[T] {
			a := Dense[T]{Rows: len(points), Cols: cols}
			for _, x := range points {
				for j, power := 0, r.One(); j < cols; j, power = j+1, r.Mul(power, x) {
					a.Data = append(a.Data, power)
				}
			}
			return a
		},
	}
}

// isFast reports whether r has an exact product of polynomials that beats the schoolbook's.
func isFast[T any](r ring.Ring[T]) bool {
	_, floating := r.(ring.Floating[T])
	return !floating && !keepsLoops(r)
}

// weightedPowerSums returns the product whose jth result, for j < n, is the sum of v[i]*points[i]^j.
func weightedPowerSums[T any](n int) Product[T] {
	return func(r ring.Ring[T], points, v []T) []T {
		if !isFast(r) {
			_, sums := ring.Scan(r, n, v, points, nil, func(r ring.Ring[T], terms, points, _ []T) (next, sum []T) {
				return entrywise(r, terms, points), []T{total(r, terms)}
			})
			return sums
		}
		// They are the coefficients of the sum of v[i] / (1 - points[i] x).
		polys, tree := poly.Over(r), poly.NewTree(r, points)
		inverse, _ := polys.InverseSeries(reversed(tree.Product()), n)
		return window(r, polys.Reverse(tree.Combine(v), len(points)), inverse, 0, n)
	}
}

// Companion returns the matrix of multiplication by x modulo x^n + c[n-1] x^(n-1) + ... + c[0].
func Companion[T any](c []T) Box[T] {
	n := len(c)
	return Box[T]{
		Rows: n, Cols: n, Data: c,
		Apply: func(r ring.Ring[T], c, v []T) []T {
			product := pushed(r.Zero(), v)
			if n > 0 {
				ring.Axpy(r, product, r.Neg(v[n-1]), c)
			}
			return product
		},
		ApplyTransposed: func(r ring.Ring[T], c, v []T) []T {
			return append(slices.Clone(v), r.Neg(ring.Dot(r, c, v)))[1:]
		},
	}
}

var errNoCoefficients = errors.New("a polynomial needs at least one coefficient")

// Sylvester returns the matrix whose determinant is the resultant of a and b, of the formal degrees
// m = len(a)-1 and n = len(b)-1. Its rows hold x^(n-1) a, ..., a, x^(m-1) b, ..., b, highest power first.
func Sylvester[T any](a, b []T) (Box[T], error) {
	m, n := len(a)-1, len(b)-1
	if m < 0 || n < 0 {
		return Box[T]{}, errNoCoefficients
	}
	return Box[T]{
		Rows: m + n, Cols: m + n, Data: slices.Concat(reversed(a), reversed(b)),
		Apply: func(r ring.Ring[T], data, v []T) []T {
			return slices.Concat(window(r, reversed(data[:m+1]), v, m, n), window(r, reversed(data[m+1:]), v, n, m))
		},
		ApplyTransposed: func(r ring.Ring[T], data, v []T) []T {
			polys := poly.Over(r)
			return polys.Padded(polys.Add(polys.Mul(data[:m+1], v[:n]), polys.Mul(data[m+1:], v[n:])), m+n)
		},
		entries: func(r ring.Ring[T], data []T) Dense[T] {
			s := New(r, m+n, m+n)
			for i := range n {
				copy(s.Row(i)[i:], data[:m+1])
			}
			for i := range m {
				copy(s.Row(n + i)[i:], data[m+1:])
			}
			return s
		},
	}, nil
}

// Bezout returns the symmetric matrix that holds, in row i and column j, the coefficient of x^i y^j in
// (a(x) b(y) - a(y) b(x)) / (x - y). Its size is the greater formal degree.
func Bezout[T any](r ring.Ring[T], a, b []T) (Box[T], error) {
	if len(a) == 0 || len(b) == 0 {
		return Box[T]{}, errNoCoefficients
	}
	n := max(len(a), len(b)) - 1
	apply := func(r ring.Ring[T], data, v []T) []T {
		polys, a, b := poly.Over(r), data[:n+1], data[n+1:]
		return polys.Padded(polys.Sub(polys.MulLow(b, correlate(r, a[1:], v, n), n), polys.MulLow(a, correlate(r, b[1:], v, n), n)), n)
	}
	return Box[T]{
		Rows: n, Cols: n, Data: slices.Concat(poly.Over(r).Padded(a, n+1), poly.Over(r).Padded(b, n+1)),
		Apply: apply, ApplyTransposed: apply,
		entries: func(r ring.Ring[T], data []T) Dense[T] {
			a, b, m := data[:n+1], data[n+1:], New(r, n, n)
			for i := range n {
				for j := i; j < n; j++ {
					entry := r.Sub(r.Mul(a[j+1], b[i]), r.Mul(a[i], b[j+1]))
					if i > 0 && j+1 < n {
						entry = r.Add(entry, m.At(i-1, j+1))
					}
					m.Set(i, j, entry)
					m.Set(j, i, entry)
				}
			}
			return m
		},
	}, nil
}

// Entry is an element of a sparse matrix.
type Entry[T any] struct {
	Row, Col int
	Value    T
}

// Sparse returns the matrix with the given entries, of which those in one place add up.
func Sparse[T any](rows, cols int, entries []Entry[T]) (Box[T], error) {
	if rows < 0 || cols < 0 {
		return Box[T]{}, fmt.Errorf("a matrix cannot be %dx%d", rows, cols)
	}
	is, js, values := make([]int, len(entries)), make([]int, len(entries)), make([]T, len(entries))
	for k, e := range entries {
		if e.Row < 0 || e.Row >= rows || e.Col < 0 || e.Col >= cols {
			return Box[T]{}, fmt.Errorf("row %d, column %d is outside a %dx%d matrix", e.Row, e.Col, rows, cols)
		}
		is[k], js[k], values[k] = e.Row, e.Col, e.Value
	}
	product := func(n int, to, from []int) Product[T] {
		return func(r ring.Ring[T], values, v []T) []T {
			sums := ring.Zeros(r, n)
			for k, c := range values {
				sums[to[k]] = r.Add(sums[to[k]], r.Mul(c, v[from[k]]))
			}
			return sums
		}
	}
	return Box[T]{
		Rows: rows, Cols: cols, Data: values, Apply: product(rows, is, js), ApplyTransposed: product(cols, js, is),
		entries: func(r ring.Ring[T], values []T) Dense[T] {
			a := New(r, rows, cols)
			for k, c := range values {
				a.Set(is[k], js[k], r.Add(a.At(is[k], js[k]), c))
			}
			return a
		},
	}, nil
}

// Compressed returns a as a black box that skips the entries known to be zero, if they are the most.
func Compressed[T any](r ring.Ring[T], a Dense[T]) Box[T] {
	var entries []Entry[T]
	for k, x := range a.Data {
		if !r.IsZero(x) {
			entries = append(entries, Entry[T]{k / a.Cols, k % a.Cols, x})
		}
	}
	if box, err := Sparse(a.Rows, a.Cols, entries); err == nil && 4*len(entries) <= len(a.Data) {
		return box
	}
	return a.Box()
}
