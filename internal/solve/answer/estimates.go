package answer

import (
	"context"
	"errors"
	"math"
	"math/big"
	"math/cmplx"

	"github.com/slpc-dev/slpc/internal/ball"
	"github.com/slpc-dev/slpc/internal/solve/problem"
	"github.com/slpc-dev/slpc/ir"
)

// floatDigits is the most digits that a float64 can give.
const floatDigits = 16

// Estimated is a solution in floating point, with a coordinate for each unknown of the problem.
type Estimated struct {
	Point        []complex128
	Multiplicity int
	Real         bool
	Quality      Quality
	// Error estimates the relative error of the point, where that is above float64's. It limits the digits shown.
	Error float64
}

// FromEstimates returns the numerical answer that has the given solutions, and counts them as if they were all.
func FromEstimates(p *problem.Problem, points []Estimated, options Options) (*Answer, error) {
	options, err := options.Completed()
	if err != nil {
		return nil, err
	}
	if options.Verify {
		return nil, errors.New("a numerical answer cannot be verified; use --method rur")
	}
	fractions, err := options.Fractions(p)
	if err != nil {
		return nil, err
	}
	var solutions []Solution
	degree, distinct, guessedZero := 0, 0, false
	for _, point := range points {
		if p.Imaginary != 0 && imag(point.Point[p.Imaginary]) < 0 {
			continue
		}
		s := Solution{Real: point.Real, Multiplicity: max(point.Multiplicity, 1), Digits: min(options.Digits, floatDigits), Quality: &point.Quality}
		if digits := 0.5 - math.Log10(point.Error); digits < float64(s.Digits) {
			s.Digits = int(max(digits, 1))
		}
		for i, v := range p.Variables {
			z := point.Point[i]
			if v.IsAngle() {
				z = -1i * cmplx.Log(z+1i*point.Point[v.Sine])
			}
			if cmplx.IsInf(z) || cmplx.IsNaN(z) {
				return nil, errors.New("a solution is outside the range of float64; use an exact method")
			}
			if point.Real {
				z = complex(real(z), 0)
			}
			s.Point = append(s.Point, Estimate(z))
		}
		signs := make([]Sign, len(fractions))
		for i, f := range fractions {
			if signs[i], err = estimatedSign(f, point.Point); err != nil {
				return nil, err
			}
			guessedZero = guessedZero || (signs[i] == Zero || signs[i] == Undefined) && (s.Real || options.Complex)
		}
		if degree, distinct = degree+s.Multiplicity, distinct+1; options.admit(&s, signs) {
			solutions = append(solutions, s)
		}
	}
	a := finite(p, degree, distinct, options)
	sortSolutions(solutions)
	a.Solutions, a.Certainty = solutions, Numerical
	if options.Digits > floatDigits {
		a.Warnings = append(a.Warnings, "floating point gives at most 16 digits; an exact method gives any number")
	}
	if guessedZero {
		a.Warnings = append(a.Warnings, "in --sign or --where, a value too small to tell from zero was taken for zero; an exact method decides it")
	}
	return a, nil
}

// estimatedSign takes a value for zero if an error in the point's tenth digit could make it so.
func estimatedSign(fraction *ir.Func, point []complex128) (Sign, error) {
	const logTolerance = -33
	size := 0.0
	for _, z := range point {
		size = max(size, cmplx.Abs(z))
	}
	if !(size <= math.MaxFloat64) {
		return Undefined, nil
	}
	inputs := make([]ball.Ball, len(point))
	for i, z := range point {
		inputs[i] = ball.Point(big.NewFloat(real(z)), big.NewFloat(imag(z))).Widened(math.Log2(max(cmplx.Abs(z), min(size, 1)*1e-4)) + logTolerance)
	}
	field := ball.Field{Prec: 64}
	parts, err := ir.Eval(context.Background(), fraction, field, inputs)
	if err != nil {
		return 0, err
	}
	switch value, defined := field.Div(parts[0], parts[1]); {
	case !defined:
		return Undefined, nil
	case !value.ExcludesZero():
		return Zero, nil
	case value.ImagPart().ExcludesZero():
		return NotReal, nil
	default:
		return Sign(value.Re.Sign()), nil
	}
}
