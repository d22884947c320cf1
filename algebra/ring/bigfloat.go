package ring

import (
	"math/big"

	"github.com/slpc-dev/slpc/runtime/bigfloat"
)

// BigFloat is binary floating point with Prec bits of mantissa, rounded to nearest.
//
// math/big has no NaN, so an undefined result is an infinity, and so is all that follows from one.
type BigFloat struct{ Prec uint }

func (r BigFloat) fresh() *big.Float                     { return new(big.Float).SetPrec(r.Prec) }
func (r BigFloat) Zero() *big.Float                      { return r.fresh() }
func (r BigFloat) One() *big.Float                       { return r.FromInt(1) }
func (r BigFloat) FromInt(n int64) *big.Float            { return r.fresh().SetInt64(n) }
func (r BigFloat) FromRat(q *big.Rat) (*big.Float, bool) { return r.fresh().SetRat(q), true }
func (r BigFloat) Add(a, b *big.Float) *big.Float        { return bigfloat.Add(r.fresh(), a, b) }
func (r BigFloat) Sub(a, b *big.Float) *big.Float        { return bigfloat.Sub(r.fresh(), a, b) }
func (r BigFloat) Mul(a, b *big.Float) *big.Float        { return bigfloat.Mul(r.fresh(), a, b) }
func (r BigFloat) Neg(a *big.Float) *big.Float           { return r.fresh().Neg(a) }
func (r BigFloat) Abs(a *big.Float) *big.Float           { return r.fresh().Abs(a) }
func (r BigFloat) Sqrt(a *big.Float) *big.Float          { return bigfloat.Sqrt(r.fresh(), a) }
func (r BigFloat) Sin(a *big.Float) *big.Float           { return bigfloat.Sin(r.fresh(), a) }
func (r BigFloat) Cos(a *big.Float) *big.Float           { return bigfloat.Cos(r.fresh(), a) }
func (r BigFloat) Exp(a *big.Float) *big.Float           { return bigfloat.Exp(r.fresh(), a) }
func (r BigFloat) Log(a *big.Float) *big.Float           { return bigfloat.Log(r.fresh(), a) }
func (BigFloat) IsZero(a *big.Float) bool                { return a.Sign() == 0 }
func (BigFloat) IsFinite(a *big.Float) bool              { return !a.IsInf() }
func (BigFloat) IfLess(x, y, a, b *big.Float) *big.Float { return pick(x.Cmp(y) < 0, a, b) }

func (r BigFloat) Div(a, b *big.Float) (*big.Float, bool) {
	return bigfloat.Quo(r.fresh(), a, b), b.Sign() != 0
}

func (BigFloat) IfPivot(candidate, current, a, b *big.Float) *big.Float {
	return pick(bigfloat.BetterPivot(candidate, current), a, b)
}
