package matrix

import (
	"math/big"
	"slices"

	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
)

// extension is base[x] modulo a monic polynomial with integer coefficients. Unlike [poly.Quotient],
// its elements all have the same length, so that it can select among them and carry them through loops.
type extension[T any] struct {
	base ring.Ring[T]
	// tail holds the coefficients of the modulus below the leading one.
	tail []int64
}

func (e extension[T]) degree() int { return len(e.tail) }

// isExtension reports whether a product in r is a program of its own.
func isExtension[T any](r ring.Ring[T]) bool {
	_, ok := r.(interface{ degree() int })
	return ok
}

// embed returns elements of the base as elements.
func (e extension[T]) embed(constants ...T) (elements [][]T) {
	for _, c := range constants {
		elements = append(elements, e.reduce([]T{c}))
	}
	return elements
}

func (e extension[T]) reduce(a []T) []T {
	n := e.degree()
	a = poly.Over(e.base).Padded(a, max(len(a), n))
	for i := len(a) - 1; i >= n; i-- {
		for j, c := range e.tail {
			if c != 0 {
				a[i-n+j] = e.base.Sub(a[i-n+j], e.base.Mul(e.base.FromInt(c), a[i]))
			}
		}
	}
	return a[:n:n]
}

func (e extension[T]) Zero() []T           { return e.reduce(nil) }
func (e extension[T]) One() []T            { return e.FromInt(1) }
func (e extension[T]) FromInt(n int64) []T { return e.reduce([]T{e.base.FromInt(n)}) }
func (e extension[T]) Add(a, b []T) []T    { return e.reduce(poly.Over(e.base).Add(a, b)) }
func (e extension[T]) Sub(a, b []T) []T    { return e.reduce(poly.Over(e.base).Sub(a, b)) }
func (e extension[T]) Mul(a, b []T) []T    { return e.reduce(poly.Over(e.base).Mul(a, b)) }
func (e extension[T]) Neg(a []T) []T       { return e.Sub(nil, a) }
func (e extension[T]) IsZero(a []T) bool   { return isZeroVector(e.base, a) }

func (e extension[T]) FromRat(q *big.Rat) ([]T, bool) {
	c, ok := e.base.FromRat(q)
	return e.reduce([]T{c}), ok
}

func (e extension[T]) Convolve(a, b [][]T, n int) [][]T {
	if keepsLoops(e.base) {
		// Each round finishes one coefficient. One long product over the base would be a long program.
		high, low := e.Scan(len(b), ring.Zeros(e, len(a)-1), a, b, func(r ring.Ring[[]T], carried, a, c [][]T) (next, done [][]T) {
			sum := append(slices.Clone(carried), r.Zero())
			ring.Axpy(r, sum, c[0], a)
			return sum[1:], sum[:1]
		})
		return slices.Concat(low, high)[:n]
	}
	product := poly.Over(e.base).Convolve(a, b, n)
	for i, c := range product {
		product[i] = e.reduce(c)
	}
	return product
}

// Dot and Axpy are loops, since each product is a program of its own.

func (e extension[T]) Dot(a, b [][]T) []T {
	sum, _ := e.Scan(len(a), [][]T{e.Zero()}, nil, paired(a, b), func(r ring.Ring[[]T], sum, _, pair [][]T) (next, _ [][]T) {
		return [][]T{r.Add(sum[0], r.Mul(pair[0], pair[1]))}, nil
	})
	return sum[0]
}

func (e extension[T]) Axpy(y [][]T, c []T, x [][]T) {
	_, sums := e.Scan(len(x), nil, [][]T{c}, paired(x, y), func(r ring.Ring[[]T], _, c, pair [][]T) (_, sum [][]T) {
		return nil, [][]T{r.Add(pair[1], r.Mul(c[0], pair[0]))}
	})
	copy(y, sums)
}

// paired returns a[0], b[0], a[1], b[1] and so on, to the end of a.
func paired[T any](a, b []T) (pairs []T) {
	for i, x := range a {
		pairs = append(pairs, x, b[i])
	}
	return pairs
}

// witness returns an element of the base that is zero exactly if a is.
func (e extension[T]) witness(a []T) T {
	witness := a[0]
	for _, c := range a[1:] {
		witness = ring.IfZero(e.base, witness, c, witness)
	}
	return witness
}

func (e extension[T]) IfZero(c, a, b []T) []T { return choose(e.base, e.witness(c), a, b) }

func (e extension[T]) split(flat []T) [][]T { return slices.Collect(slices.Chunk(flat, e.degree())) }

func (e extension[T]) Scan(count int, state, shared, each [][]T, step ring.Step[[]T]) (final, emitted [][]T) {
	last, out := ring.Scan(e.base, count, slices.Concat(state...), slices.Concat(shared...), slices.Concat(each...),
		func(base ring.Ring[T], state, shared, each []T) (next, emitted []T) {
			last, out := step(extension[T]{base, e.tail}, e.split(state), e.split(shared), e.split(each))
			return slices.Concat(last...), slices.Concat(out...)
		})
	return e.split(last), e.split(out)
}

// lift returns a over the extension, where it acts on each coefficient alone.
func lift[T any](e extension[T], a Box[T]) Box[[]T] {
	degree := e.degree()
	return Box[[]T]{Rows: a.Rows, Cols: a.Cols, Data: e.embed(a.Data...), Apply: func(r ring.Ring[[]T], data, v [][]T) [][]T {
		constants := Tabulate(len(data), 1, func(i, _ int) T { return data[i][0] }).Data
		coefficients := Dense[T]{a.Cols, degree, slices.Concat(v...)}.Transpose().Data
		_, products := ring.Scan(r.(extension[T]).base, degree, nil, constants, coefficients,
			func(base ring.Ring[T], _, data, v []T) (_, product []T) { return nil, a.Apply(base, data, v) })
		return e.split(Dense[T]{degree, a.Rows, products}.Transpose().Data)
	}}
}
