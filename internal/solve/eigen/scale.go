package eigen

import (
	"context"
	"math"
	"math/big"

	"github.com/slpc-dev/slpc/algebra/matrix"
	"github.com/slpc-dev/slpc/algebra/numeric"
	"github.com/slpc-dev/slpc/algebra/poly"
	"github.com/slpc-dev/slpc/algebra/ring"
)

// scaled is a system whose coefficients have been brought near 1 by powers of two, exactly.
// Unknown j of the user's system is 2^shifts[j] times unknown j here.
type scaled struct {
	vars   int
	polys  []poly.Sparse[*big.Rat]
	shifts []int
}

// scale chooses the shifts that minimise the variance of the logarithms of the coefficients within
// the equations, which is a least-squares problem. It drops equations that are zero.
func scale(ctx context.Context, system System) (*scaled, error) {
	n, floats := system.Vars, ring.Float[float64]{}
	normal, right := matrix.New(floats, n, n), matrix.New(floats, n, 1)
	for _, p := range system.Polys {
		mean, centred := make([]float64, n), make([]float64, n)
		for _, term := range p {
			for j, e := range term.Exp {
				mean[j] += float64(e) / float64(len(p))
			}
		}
		for _, term := range p {
			for j, e := range term.Exp {
				centred[j] = float64(e) - mean[j]
			}
			for j, c := range centred {
				ring.Axpy(floats, normal.Row(j), c, centred)
			}
			ring.Axpy(floats, right.Data, -log2Rat(term.Coef), centred)
		}
	}
	shifts, err := numeric.LeastSquares(ctx, normal, right, 1e-10)
	if err != nil {
		return nil, err
	}
	s := &scaled{vars: n, shifts: mapSlice(shifts.Data, func(x float64) int { return int(math.Round(x)) })}
	for _, p := range system.Polys {
		if len(p) > 0 {
			s.polys = append(s.polys, s.equation(p))
		}
	}
	return s, nil
}

// equation returns p in the scaled unknowns, with its largest coefficient near 1.
func (s *scaled) equation(p poly.Sparse[*big.Rat]) poly.Sparse[*big.Rat] {
	gains, largest := make([]int, len(p)), math.MinInt
	for k, term := range p {
		for j, e := range term.Exp {
			gains[k] += int(e) * s.shifts[j]
		}
		largest = max(largest, gains[k]+int(log2Rat(term.Coef)))
	}
	result := make(poly.Sparse[*big.Rat], len(p))
	for k, term := range p {
		factor, _ := new(big.Float).SetMantExp(big.NewFloat(1), gains[k]-largest).Rat(nil)
		result[k] = poly.Term[*big.Rat]{Coef: factor.Mul(factor, term.Coef), Exp: term.Exp}
	}
	return result
}

func log2Rat(q *big.Rat) float64 { return log2Big(new(big.Float).SetPrec(53).SetRat(q)) }

// point returns a root in the user's unknowns, or false if float64 cannot hold it.
func (s *scaled) point(r *root) (Point, bool) {
	p := Point{Multiplicity: r.multiplicity, Real: r.isReal(), Residual: r.residual, Condition: r.condition}
	fits := true
	for j, z := range r.at {
		unscale := func(a *big.Float) float64 {
			x, _ := new(big.Float).SetMantExp(a, s.shifts[j]).Float64()
			fits = fits && (a.Sign() == 0 || math.Abs(x) >= 0x1p-1022 && !math.IsInf(x, 0))
			return x
		}
		p.Coordinates = append(p.Coordinates, complex(unscale(z.Re), unscale(z.Im)))
	}
	return p, fits
}
