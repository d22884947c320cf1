package solve

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/cmplx"
	"slices"

	"github.com/slpc-dev/slpc/algebra/ring"
	"github.com/slpc-dev/slpc/algebra/roots"
	"github.com/slpc-dev/slpc/internal/solve/answer"
	"github.com/slpc-dev/slpc/internal/solve/problem"
	"github.com/slpc-dev/slpc/ir"
)

// Roots returns a method for one polynomial in one unknown: a finder in float64, or the certified
// multiprecision method if finder is nil.
func Roots(finder roots.Finder) Method {
	return func(ctx context.Context, p *problem.Problem, options answer.Options) (*answer.Answer, error) {
		if err := checkUnivariate(p); err != nil {
			return nil, err
		}
		if count := len(p.Source.Outputs); count != 1 {
			return nil, fmt.Errorf("roots takes one polynomial or its coefficients, and this is a list of %d expressions; slpc solve takes systems", count)
		}
		if finder != nil {
			return approximateRoots(ctx, p, finder, options)
		}
		options.Verify = true
		return Exact(nil)(ctx, p, options)
	}
}

type gaussian = ring.Pair[*big.Rat]

// A floatFactor is a polynomial in float64 whose roots have one multiplicity.
type floatFactor struct {
	coefficients []gaussian
	multiplicity int
}

// floatFactors splits a rational polynomial exactly by multiplicity, which spares the finders the
// roots that they do worst on. It reports false for the zero polynomial.
func floatFactors(ctx context.Context, p *problem.Problem) (factors []floatFactor, finite bool, err error) {
	if p.Source.Uses(ir.OpImag) {
		if len(p.NonZero.Outputs) != 0 {
			return nil, false, errors.New("with complex coefficients this method takes no denominators; the default method does")
		}
		dense, err := densePolynomials[gaussian](ctx, p.Equations, ring.Gaussian[*big.Rat]{Base: ring.Q{}})
		if err != nil {
			return nil, false, err
		}
		return []floatFactor{{dense[0], 1}}, len(dense[0]) > 0, nil
	}
	exact, finite, err := univariateFactors(ctx, p)
	for _, factor := range exact {
		coefficients := make([]gaussian, len(factor.Poly))
		for k, c := range factor.Poly {
			coefficients[k] = gaussian{Re: new(big.Rat).SetInt(c), Im: new(big.Rat)}
		}
		factors = append(factors, floatFactor{coefficients, factor.Multiplicity})
	}
	return factors, finite, err
}

// rounded returns the coefficients, scaled by the power of two that centres their range.
func (f floatFactor) rounded() ([]complex128, error) {
	const widest = 1800
	low, high := math.MaxInt, math.MinInt
	for _, c := range f.coefficients {
		for _, part := range []*big.Rat{c.Re, c.Im} {
			if log := part.Num().BitLen() - part.Denom().BitLen(); part.Sign() != 0 {
				low, high = min(low, log), max(high, log)
			}
		}
	}
	if high-low > widest {
		return nil, errors.New("the coefficients span more than the range of float64; the default method has no such limit")
	}
	scaled := func(part *big.Rat) float64 {
		x := new(big.Float).SetPrec(53).SetRat(part)
		value, _ := x.SetMantExp(x, -(low+high)/2).Float64()
		return value
	}
	rounded := make([]complex128, len(f.coefficients))
	for k, c := range f.coefficients {
		rounded[k] = complex(scaled(c.Re), scaled(c.Im))
	}
	return rounded, nil
}

func approximateRoots(ctx context.Context, p *problem.Problem, finder roots.Finder, options answer.Options) (*answer.Answer, error) {
	if p.Characteristic() != 0 || p.HasAngles() {
		return nil, errors.New("the floating-point methods take neither prime fields nor sin and cos; the default method does")
	}
	factors, finite, err := floatFactors(ctx, p)
	if err != nil {
		return nil, err
	}
	if !finite {
		return answer.Infinite(p, 1), nil
	}
	var points []answer.Estimated
	degree, distinct, doubtful := 0, 0, 0
	for _, factor := range factors {
		f, err := factor.rounded()
		if err != nil {
			return nil, err
		}
		found, err := finder.Find(ctx, f)
		if err != nil {
			return nil, fmt.Errorf("%w; the default method has no such limit", err)
		}
		degree, distinct = degree+factor.multiplicity*(len(f)-1), distinct+len(f)-1
		for _, point := range tidied(f, found, !p.Source.Uses(ir.OpImag)) {
			if point.Multiplicity = factor.multiplicity; point.Error > trusted {
				doubtful++
			}
			points = append(points, point)
		}
	}
	a, err := answer.FromEstimates(p, points, options)
	if err != nil {
		return nil, err
	}
	// A search of a box lists fewer roots than there are.
	if a.Degree, a.Distinct = degree, distinct; degree > 0 {
		a.Dimension = 0
	}
	if doubtful > 0 {
		a.Warnings = append(a.Warnings, fmt.Sprintf("some roots are ill-conditioned: %d may have fewer than 8 correct digits, and be real or not by rounding alone; the default method certifies them", doubtful))
	}
	return a, nil
}

// trusted is the largest relative error that passes without a warning.
const trusted = 1e-8

func assess(f []complex128, z complex128) answer.Estimated {
	residual, condition := roots.Conditioning(f, z)
	return answer.Estimated{
		Point: []complex128{z}, Real: imag(z) == 0,
		Quality: answer.Quality{Residual: residual, Condition: condition}, Error: condition * max(residual, 0x1p-52),
	}
}

// tidied drops the parts of roots that are mere rounding. If f is real, it also makes each root
// real or the exact conjugate of another, as far as their errors allow.
func tidied(f, found []complex128, symmetric bool) (points []answer.Estimated) {
	for len(found) > 0 {
		z, rest := found[0], found[1:]
		relative := min(4*assess(f, z).Error, 1)
		if relative < trusted && math.Abs(real(z)) <= relative*cmplx.Abs(z) {
			z = complex(0, imag(z))
		}
		reach := relative * cmplx.Abs(z)
		if symmetric {
			reach *= float64(len(f))
		}
		// A root is nearer to the conjugate of its twin than to its own.
		twin, gap := -1, min(2*math.Abs(imag(z)), 2*reach)
		for j := 0; symmetric && j < len(rest); j++ {
			if d := math.Abs(real(rest[j])-real(z)) + math.Abs(imag(rest[j])+imag(z)); d < gap {
				twin, gap = j, d
			}
		}
		if twin >= 0 {
			points, rest = append(points, assess(f, cmplx.Conj(z))), slices.Delete(rest, twin, twin+1)
		} else if math.Abs(imag(z)) <= reach {
			z = complex(real(z), 0)
		}
		points, found = append(points, assess(f, z)), rest
	}
	return points
}
