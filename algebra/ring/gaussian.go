package ring

import "math/big"

// Pair is the number Re + Im*i.
type Pair[T any] struct{ Re, Im T }

// Gaussian adjoins a square root of -1 to a field. Over [Q] it gives the Gaussian rationals.
type Gaussian[T any] struct{ Base Field[T] }

func (g Gaussian[T]) real(a T) Pair[T]        { return Pair[T]{a, g.Base.Zero()} }
func (g Gaussian[T]) Zero() Pair[T]           { return g.real(g.Base.Zero()) }
func (g Gaussian[T]) One() Pair[T]            { return g.real(g.Base.One()) }
func (g Gaussian[T]) I() Pair[T]              { return Pair[T]{g.Base.Zero(), g.Base.One()} }
func (g Gaussian[T]) FromInt(n int64) Pair[T] { return g.real(g.Base.FromInt(n)) }
func (g Gaussian[T]) Neg(a Pair[T]) Pair[T]   { return Pair[T]{g.Base.Neg(a.Re), g.Base.Neg(a.Im)} }
func (g Gaussian[T]) IsZero(a Pair[T]) bool   { return g.Base.IsZero(a.Re) && g.Base.IsZero(a.Im) }
func (g Gaussian[T]) Characteristic() uint64  { return Characteristic(g.Base) }

func (g Gaussian[T]) FromRat(q *big.Rat) (Pair[T], bool) {
	re, ok := g.Base.FromRat(q)
	return g.real(re), ok
}

func (g Gaussian[T]) Add(a, b Pair[T]) Pair[T] {
	return Pair[T]{g.Base.Add(a.Re, b.Re), g.Base.Add(a.Im, b.Im)}
}

func (g Gaussian[T]) Sub(a, b Pair[T]) Pair[T] {
	return Pair[T]{g.Base.Sub(a.Re, b.Re), g.Base.Sub(a.Im, b.Im)}
}

func (g Gaussian[T]) Mul(a, b Pair[T]) Pair[T] {
	r := g.Base
	return Pair[T]{r.Sub(r.Mul(a.Re, b.Re), r.Mul(a.Im, b.Im)), r.Add(r.Mul(a.Re, b.Im), r.Mul(a.Im, b.Re))}
}

func (g Gaussian[T]) Div(a, b Pair[T]) (Pair[T], bool) {
	conjugate := Pair[T]{b.Re, g.Base.Neg(b.Im)}
	top, norm := g.Mul(a, conjugate), g.Mul(b, conjugate).Re
	re, ok := g.Base.Div(top.Re, norm)
	im, _ := g.Base.Div(top.Im, norm)
	return Pair[T]{re, im}, ok
}
